//! Each limit admits all that it says, and refuses one more with its reason.

use std::collections::BTreeSet;

use serde_json::json;
use transom_policy::{Flags, Limits, WindowType};

use super::device::{Device, HEIGHT, WIDTH};
use super::limits::*;
use super::recipes::{Window, memory};
use super::wire::Wire;
use crate::harness::{eventually, project_file};

/// Takes one thing `most` times, and is disconnected for taking it once more. It pauses now and
/// then, or a slow build would first meet the limit on time.
#[track_caller]
fn exceed(wire: &mut Wire, most: usize, what: &str, mut take: impl FnMut(&mut Wire)) {
    for taken in 1..=most {
        take(wire);
        if taken % 32 == 0 || taken == most {
            wire.expect_alive();
            wire.events.clear();
        }
    }
    take(wire);
    wire.expect_end(what);
}

fn over(limit: usize, what: &str) -> String {
    format!("over the limit of {limit} {what}")
}

#[test]
fn the_manual_lists_every_limit_with_its_value() {
    macro_rules! values {
        ($($name:ident),*) => { [$((stringify!($name), format!("{:?}", $name))),*] };
    }
    #[rustfmt::skip]
    let values = values![
        SIDE, SCALE, COORDINATE, CONNECTIONS, OBJECTS, SURFACES, POOLS, POOL_BYTES, PLANES,
        SHOWN_BYTES,
        OUTPUT_OBJECTS, ALL_RECTANGLES, ALL_MIME_BYTES, VIRTUAL_DEVICES,
        CAPTURES, WATCHERS, SANDBOXES, OVERDRAW, TIME_SLICE, TIME_DEBT, TWINS, RECTANGLES, DAMAGE,
        NESTING, TREE, MIME_BYTES, FIELD_TEXT, KEYMAP, TEXT, CONTROL_CONNECTIONS,
        CONTROL_REQUEST, CONTROL_BACKLOG, TYPED
    ];
    // A row's first cell is the first sentence of the constant's comment.
    let read = |path| std::fs::read_to_string(project_file(path)).unwrap();
    let source = read("compositor/src/limits.rs");
    let items = source.split("\n/// ").skip(1).map(|item| {
        let name = item.split(" const ").nth(1).unwrap().split(':').next().unwrap();
        let (_, value) = values.iter().find(|it| it.0 == name).expect("add the limit to this test");
        (item.split('.').next().unwrap(), value.replace("..=", " to "))
    });
    let Limits { windows, activities, tokens } = Limits::default();
    let policy = [
        ("Windows of one package", windows),
        ("Activities of one package", activities),
        ("Service tokens of one package", tokens),
    ];
    let code =
        BTreeSet::from_iter(items.chain(policy.map(|(what, most)| (what, most.to_string()))));
    let manual = read("docs/security.md");
    let rows = manual.split("\n## Limits").nth(1).unwrap().split("\n#").next().unwrap().lines();
    let rows = rows.filter_map(|row| {
        let cells: Vec<_> = row.split('|').map(str::trim).collect();
        let value = cells.get(2).filter(|it| it.starts_with(|c: char| c.is_ascii_digit()))?;
        Some((cells[1], value.replace(',', "").replace(" ms", "ms").replace(" s", "s")))
    });
    let differences: Vec<_> = code.symmetric_difference(&rows.collect()).cloned().collect();
    assert_eq!(differences, []);
}

#[test]
fn connections_count_per_package_and_a_place_comes_free_when_one_ends() {
    let mut device = Device::start();
    let mut held: Vec<_> = (0..CONNECTIONS).map(|_| device.stranger()).collect();
    held.iter_mut().for_each(Wire::expect_alive);
    device.stranger().expect_end(&over(CONNECTIONS, "connections"));
    device.client_of("other").expect_alive();
    device.witness.check();
    held.pop();
    eventually("a place", || device.stranger().sync().then_some(()));
}

#[test]
fn a_second_connection_gains_no_surfaces_and_neither_does_destroying_them_under_their_roles() {
    let mut device = Device::start();
    let (before, mut first) = (device.stats(), device.stranger());
    for _ in 0..10 {
        let surface = first.toplevel().surface;
        call!(first, surface.destroy());
    }
    first.expect_alive();
    device.endure(|wire| {
        exceed(wire, SURFACES - 10, &over(SURFACES, "surfaces"), |it| _ = it.surface());
    });
    drop(first);
    device.expect_stats(&before);
}

#[test]
fn objects_of_any_kind_count_over_all_of_a_packages_connections() {
    let mut device = Device::start();
    let make = |wire: &mut Wire, count| {
        let compositor = wire.global("wl_compositor");
        (0..count).for_each(|_| _ = call!(wire, compositor.create_region()));
    };
    let mut first = device.stranger();
    make(&mut first, OBJECTS / 2);
    first.expect_alive();
    device.endure(|wire| {
        make(wire, OBJECTS / 2 - 20);
        wire.expect_alive();
        make(wire, 20);
        wire.expect_end(&over(OBJECTS, "objects"));
    });
    first.expect_alive();
}

#[test]
fn shared_memory_is_limited_in_pools_bytes_and_the_size_of_a_buffer() {
    let (mut device, file) = (Device::start(), memory(1 << 30, &[]));
    let before = device.stats();
    device.endure(|wire| {
        exceed(wire, POOLS, &over(POOLS, "shared-memory pools"), |it| _ = it.pool(&file, 1));
    });
    device.expect_stats(&before);
    device.endure(|wire| {
        let why = over(POOL_BYTES, "bytes of shared memory");
        exceed(wire, POOL_BYTES >> 30, &why, |it| _ = it.pool(&file, 1 << 30));
    });
    device.expect_stats(&before);
    device.endure(|wire| {
        let (pool, why) = (wire.pool(&file, 1 << 30), over(SHOWN_BYTES, "bytes shown by surfaces"));
        let buffer = call!(wire, pool.create_buffer(0, SIDE, SIDE, SIDE * 4, 0));
        exceed(wire, SHOWN_BYTES >> 30, &why, |wire| {
            let surface = wire.surface();
            wire.show(surface, buffer);
        });
    });
    device.expect_stats(&before);
    device.endure(|wire| {
        let (pool, mut width) = (wire.pool(&file, 1 << 20), SIDE - 1);
        exceed(wire, 1, "pixels a side", |wire| {
            width += 1;
            call!(wire, pool.create_buffer(0, width, 1, width * 4, 0));
        });
    });
}

#[test]
fn rectangles_are_limited_in_a_region_and_in_all_its_copies() {
    let mut device = Device::start();
    let (before, region) = (device.stats(), |wire: &mut Wire| {
        let compositor = wire.global("wl_compositor");
        call!(wire, compositor.create_region())
    });
    device.endure(|wire| {
        let (region, why) = (region(wire), over(RECTANGLES, "rectangles in a region"));
        exceed(wire, RECTANGLES, &why, |wire| _ = call!(wire, region.add(0, 0, 1, 1)));
    });
    device.expect_stats(&before);
    device.endure(|wire| {
        let (region, why) = (region(wire), over(ALL_RECTANGLES, "rectangles in regions"));
        (0..RECTANGLES).for_each(|_| _ = call!(wire, region.subtract(0, 0, 1, 1)));
        exceed(wire, ALL_RECTANGLES / RECTANGLES - 1, &why, |wire| {
            let surface = wire.surface();
            call!(wire, surface.set_input_region(region));
        });
    });
}

#[test]
fn a_tree_of_subsurfaces_is_limited_in_depth_from_either_end_and_in_size() {
    let (mut device, too_deep) = (Device::start(), over(NESTING, "levels of subsurfaces"));
    device.endure(|wire| {
        let mut last = wire.app(9, 9, 0).surface;
        exceed(wire, NESTING - 1, &too_deep, |wire| last = wire.subsurface(last).0);
    });
    device.endure(|wire| {
        let (mut top, subcompositor) = (wire.surface(), wire.global("wl_subcompositor"));
        exceed(wire, NESTING - 1, &too_deep, |wire| {
            let above = wire.surface();
            call!(wire, subcompositor.get_subsurface(top, above));
            top = above;
        });
    });
    device.endure(|wire| {
        let root = wire.surface();
        exceed(wire, TREE - 1, &over(TREE, "surfaces in a window"), |it| _ = it.subsurface(root));
    });
}

#[test]
fn objects_that_each_get_every_event_are_limited() {
    let mut device = Device::start();
    for request in ["get_pointer", "get_keyboard", "get_touch"] {
        device.endure(|wire| {
            let seat = wire.global("wl_seat");
            exceed(wire, TWINS, &over(TWINS, "wl_"), |it| _ = it.call(seat, request, vec![]));
        });
    }
    device.endure(|wire| {
        let manager = wire.global("zxdg_output_manager_v1");
        for _ in 0..10 {
            let output = wire.bind_again("wl_output");
            call!(wire, output.release());
        }
        exceed(wire, OUTPUT_OBJECTS / 2, &over(OUTPUT_OBJECTS, "objects for outputs"), |wire| {
            let output = wire.bind_again("wl_output");
            call!(wire, manager.get_xdg_output(output));
        });
    });
}

#[test]
fn text_is_cut_short_and_mime_types_are_limited() {
    let mut device = Device::start();
    let mut wire = device.stranger();
    let toplevel = wire.app(9, 9, 0).role;
    call!(wire, toplevel.set_title("é".repeat(1500).as_str()));
    wire.expect_alive();
    assert_eq!(device.control.windows()[1]["title"], "é".repeat(TEXT / 2));

    device.endure(|wire| {
        // Each type counts as 32 bytes longer than it is.
        let (manager, name) = (wire.global("wl_data_device_manager"), "a".repeat(1024 - 32));
        let why = over(ALL_MIME_BYTES, "bytes of MIME types");
        exceed(wire, ALL_MIME_BYTES / MIME_BYTES, &why, |wire| {
            let source = call!(wire, manager.create_data_source());
            (0..=MIME_BYTES / 1024).for_each(|_| _ = call!(wire, source.offer(name.as_str())));
        });
    });
}

#[test]
fn activities_and_tokens_beyond_the_limit_are_refused_and_the_client_stays() {
    let (mut device, limits) = (Device::start(), Limits::default());
    let mut wire = device.client_of("system");
    let manager = wire.global("transom_manager_v1");
    let mut answers = |count, request, args: &dyn Fn() -> Vec<_>| {
        let answer = |_| {
            let object = wire.call(manager, request, args());
            wire.expect_alive();
            wire.events.drain(..).rfind(|it| it.object == object).unwrap().name
        };
        (0..count).map(answer).collect::<Vec<_>>()
    };
    let activities = answers(limits.activities + 1, "create_activity", &Vec::new);
    assert_eq!(activities[limits.activities - 1..], ["token", "finished"]);
    let tokens =
        answers(limits.tokens + 1, "add_token", &|| vec![WindowType::DREAM.number().into()]);
    assert_eq!([tokens[limits.tokens - 10], tokens[limits.tokens]], ["added", "refused"]);
    device.witness.check();
}

#[test]
fn a_window_beyond_the_limit_is_refused_on_any_connection_until_one_goes() {
    let (mut device, most) = (Device::start(), Limits::default().windows);
    let add = |wire: &mut Wire| {
        let (Window { surface, role, .. }, typed) =
            wire.typed(WindowType::APPLICATION_OVERLAY, Flags::NOT_FOCUSABLE, 1);
        call!(wire, surface.commit());
        // No sync follows, for a request after a slow build's commit meets the limit on time.
        let answer = wire.wait_for(|it| it.object == typed).unwrap();
        wire.events.clear();
        (role, answer)
    };
    let [mut first, mut second] = ["system"; 2].map(|package| device.client_of(package));
    let (one, _) = add(&mut first);
    (1..most).for_each(|_| assert_eq!(add(&mut first).1.name, "added"));

    let (_, refusal) = add(&mut second);
    assert_eq!(refusal.name, "refused");
    assert!(refusal.texts[0].contains(&format!("has {most} windows")), "{refusal:?}");
    device.witness.check();

    call!(first, one.destroy());
    first.flush();
    eventually("a place", || (add(&mut second).1.name == "added").then_some(()));
}

#[test]
fn what_only_a_trusted_package_can_make_is_limited_too() {
    let mut device = Device::start();
    let mut wire = device.client_of("system");
    let manager = wire.global("zwlr_virtual_pointer_manager_v1");
    exceed(&mut wire, VIRTUAL_DEVICES, &over(VIRTUAL_DEVICES, "virtual input devices"), |wire| {
        call!(wire, manager.create_virtual_pointer(0));
    });
    let mut wire = device.client_of("system");
    let (manager, seat) = (wire.global("zwp_virtual_keyboard_manager_v1"), wire.global("wl_seat"));
    let keyboard = call!(wire, manager.create_virtual_keyboard(seat));
    call!(wire, keyboard.keymap(1, &memory(0, &[]), KEYMAP + 1));
    wire.expect_end(&over(KEYMAP as usize, "bytes"));
    exceed(&mut device.client_of("system"), WATCHERS, &over(WATCHERS, "lists"), |wire| {
        wire.bind_again("zwlr_foreign_toplevel_manager_v1");
    });
    device.endure(|wire| {
        let (manager, (lifeline, _held)) =
            (wire.global("wp_security_context_manager_v1"), std::io::pipe().unwrap());
        let folder = tempfile::tempdir().unwrap();
        let socket = std::os::unix::net::UnixListener::bind(folder.path().join("sandbox")).unwrap();
        let [socket, lifeline]: [std::os::fd::OwnedFd; 2] = [socket.into(), lifeline.into()];
        let [socket, lifeline] = [socket, lifeline].map(std::fs::File::from);
        exceed(wire, SANDBOXES, &over(SANDBOXES, "sandboxes"), |wire| {
            call!(wire, manager.create_listener(&socket, &lifeline));
        });
    });
}

#[test]
fn only_a_packages_topmost_translucent_layers_are_drawn() {
    let mut device = Device::start_with("appearance.fades = false", &[]);
    let mut wire = device.stranger();
    let (window, _) = wire.typed(WindowType::APPLICATION, Flags::empty(), -1);
    let (black, _) = wire.buffer(WIDTH, HEIGHT, 0);
    assert!(wire.map(window, black));
    let pixels = wire.global("wp_single_pixel_buffer_manager_v1");
    let viewporter = wire.global("wp_viewporter");
    let mut add_veil = |red: u32, alpha: u32| {
        let ((surface, _), root) = (wire.subsurface(window.surface), window.surface);
        let viewport = call!(wire, viewporter.get_viewport(surface));
        call!(wire, viewport.set_destination(WIDTH, HEIGHT));
        let buffer = call!(wire, pixels.create_u32_rgba_buffer(red, 0, 0, alpha));
        wire.show(surface, buffer);
        call!(wire, root.commit());
        wire.expect_alive();
    };
    add_veil(u32::MAX / 2, u32::MAX / 2);
    (1..OVERDRAW).for_each(|_| add_veil(0, u32::MAX / 255));
    assert!(device.control.screenshot()[60][80] > 0x50_0000);
    add_veil(0, u32::MAX / 255);
    assert_eq!(device.control.screenshot()[60][80], 0);
    device.witness.check();
}

#[test]
fn control_connections_and_their_requests_are_limited() {
    use std::io::Write;

    use super::device::Control;

    let mut device = Device::start();
    let text = "a".repeat(TYPED + 1);
    let refusal = device.control.try_ask(json!({ "command": "type", "text": text })).unwrap_err();
    assert!(refusal.to_string().contains(&TYPED.to_string()), "{refusal}");

    // The device has two of its own.
    let mut held: Vec<_> =
        (2..CONTROL_CONNECTIONS).map(|_| Control::connect(&device.transom)).collect();
    let reply = Control::connect(&device.transom).reply();
    assert_eq!(reply["error"], over(CONTROL_CONNECTIONS, "control connections"));
    held[0].0.get_mut().write_all(&vec![b' '; CONTROL_REQUEST + 1]).unwrap();
    assert_eq!(
        held[0].reply()["error"],
        format!("a request is {}", over(CONTROL_REQUEST, "bytes"))
    );
    device.witness.check();
}
