//! Clients that say too much, or listen too little.

use std::io::Write;
use std::os::fd::OwnedFd;

use rustix::process::Resource;
use serde_json::{Value, json};
use transom_policy::{Flags, Orientation, WindowType};

use super::device::{Control, Device, HEIGHT, WIDTH, cap};
use super::limits;
use super::recipes::memory;
use super::wire::{Id, Wire};
use crate::harness::eventually;

const TOO_SLOW: &str = "milliseconds of holding up other clients";

#[test]
fn a_flood_of_commits_leaves_time_for_frames_and_input() {
    Device::start().outlast(|wire| {
        let (window, (buffer, _)) = (wire.toplevel(), wire.buffer(WIDTH, HEIGHT, 0));
        wire.map(window, buffer);
        (0..5000).for_each(|_| wire.show(window.surface, buffer));
    });
}

#[test]
fn requests_that_are_dear_to_serve_end_their_client_and_reconnecting_gains_nothing() {
    let mut device = Device::start();
    // Each commit of the root visits every subsurface.
    let hog = |wire: &mut Wire| {
        let root = wire.surface();
        (0..300).for_each(|_| _ = wire.subsurface(root));
        while wire.end.is_none() {
            call!(wire, root.commit());
        }
    };
    device.endure(|wire| {
        hog(wire);
        wire.expect_end(TOO_SLOW);
    });
    device.outlast(hog);
}

#[test]
fn a_toast_whose_text_keeps_changing_ends_its_client() {
    Device::start().endure(|wire| {
        let manager = wire.global("transom_manager_v1");
        let toast = call!(wire, manager.create_toast());
        for count in 0.. {
            call!(wire, toast.show_text(format!("{count} ﷽ 字 🙂").as_str(), 0));
            if wire.end.is_some() {
                break;
            }
        }
        wire.expect_end(TOO_SLOW);
    });
}

#[test]
fn a_client_that_never_reads_is_dropped_and_holds_nothing() {
    let mut device = Device::start();
    let before = device.stats();
    device.endure(|wire| {
        wire.app(9, 9, 0);
        wire.deaf = true;
        while wire.end.is_none() {
            let seat = wire.bind_again("wl_seat");
            call!(wire, seat.release());
        }
    });
    device.expect_stats(&before);
}

/// An app that has focus and owns the clipboard. Gives its keyboard and its source.
fn app_with_clipboard(wire: &mut Wire) -> (Id, Id) {
    let (seat, manager) = (wire.global("wl_seat"), wire.global("wl_data_device_manager"));
    let keyboard = call!(wire, seat.get_keyboard());
    call!(wire, seat.get_pointer());
    let (window, _) = wire.typed(WindowType::APPLICATION, Flags::empty(), -1);
    let (buffer, _) = wire.buffer(WIDTH, HEIGHT, 0);
    assert!(wire.map(window, buffer));
    let device = call!(wire, manager.get_data_device(seat));
    let source = call!(wire, manager.create_data_source());
    call!(wire, source.offer("text/plain"));
    call!(wire, device.set_selection(source, 0));
    wire.expect_alive();
    wire.events.clear();
    (keyboard, source)
}

#[test]
fn an_app_that_is_busy_cannot_be_drowned_in_changes_of_focus() {
    let mut device = Device::start();
    let mut busy = device.client_of("other");
    let (keyboard, _) = app_with_clipboard(&mut busy);
    let mut wire = device.stranger();
    device.control.ask(json!({ "command": "pointer", "action": "move", "x": 80, "y": 60 }));
    let (window, _) = wire.typed(WindowType::PRESENTATION, Flags::empty(), -1);
    let (buffer, _) = wire.buffer(WIDTH, HEIGHT, 0);
    assert!(wire.map(window, buffer));
    for shown in [buffer, 0].repeat(1000) {
        wire.show(window.surface, shown);
        wire.expect_alive();
    }
    // Once it has caught up, it hears that it has focus.
    eventually("focus", || {
        busy.expect_alive();
        busy.events
            .iter()
            .rfind(|it| it.object == keyboard && it.name != "modifiers")
            .filter(|it| it.name == "enter")
            .map(drop)
    });
    device.witness.check();
}

/// Gives an app that is not reading far more motion than its socket holds, ending at 150, 60. It
/// must learn of that place whether or not the gesture ends before it reads again.
fn outlast_motion(request: &str, press: Value, moves: impl Fn(i32) -> Vec<Value>, lift: Value) {
    for lifts in [false, true] {
        // The clock stands still, so the app is never given up on.
        let mut device = Device::start_with("", &["--clock", "virtual"]);
        let mut busy = device.stranger();
        let seat = busy.global("wl_seat");
        let object = busy.call(seat, request, vec![]);
        busy.app(WIDTH, HEIGHT, 0);

        let motion = (40..140).cycle().take(1000).chain([150]).flat_map(&moves);
        for command in [press.clone()].into_iter().chain(motion).chain(lifts.then(|| lift.clone()))
        {
            device.control.ask(command);
        }
        eventually("the last position", || {
            busy.expect_alive();
            let motion = busy.events.iter().rfind(|it| it.is(object, "motion"))?;
            motion.words.ends_with(&[150 << 8, 60 << 8]).then_some(())
        });
        let last = busy.events.iter().rfind(|it| it.object == object && it.name != "frame");
        assert_eq!(last.unwrap().name != "motion", lifts);
    }
}

#[test]
fn an_app_that_is_busy_cannot_be_drowned_by_a_mouse() {
    let button = |action| json!({ "command": "pointer", "action": action });
    let wheel = json!({ "command": "pointer", "action": "scroll", "notches": 1 });
    let to = |x| json!({ "command": "pointer", "action": "move", "x": x, "y": 60 });
    outlast_motion("get_pointer", button("down"), |x| vec![to(x), wheel.clone()], button("up"));
}

#[test]
fn an_app_that_is_busy_cannot_be_drowned_by_a_finger() {
    let at = |action, x| json!({ "command": "touch", "action": action, "id": 0, "x": x, "y": 60 });
    let lift = json!({ "command": "touch", "action": "up", "id": 0 });
    outlast_motion("get_touch", at("down", 80), |x| vec![at("move", x)], lift);
}

#[test]
fn an_app_that_is_busy_cannot_be_drowned_in_turns_of_the_display() {
    let mut device = Device::start();
    let (mut busy, mut wire) = (device.client_of("other"), device.stranger());
    busy.global("wl_output");
    busy.expect_alive();
    let (window, typed) = wire.typed(WindowType::APPLICATION, Flags::empty(), -1);
    let (buffer, _) = wire.buffer(WIDTH, HEIGHT, 0);
    assert!(wire.map(window, buffer));
    let turns = [Orientation::Landscape, Orientation::Portrait].repeat(500);
    for orientation in turns.into_iter().chain([Orientation::ReversePortrait]) {
        call!(wire, typed.set_screen_orientation(orientation.number()));
        wire.call(window.surface, "commit", vec![]);
        wire.expect_alive();
    }
    // The last wish is granted, however late: three quarter turns.
    eventually("the last turn", || {
        busy.expect_alive();
        let geometry = busy.events.iter().rfind(|it| it.name == "geometry")?;
        (geometry.words.last() == Some(&3)).then_some(())
    });
}

#[test]
fn a_stalled_clipboard_owner_stalls_nobody_and_cannot_be_drowned_in_pastes() {
    let mut device = Device::start();
    let mut owner = device.client_of("other");
    let (_, source) = app_with_clipboard(&mut owner);
    device.endure(|wire| {
        let (seat, manager) = (wire.global("wl_seat"), wire.global("wl_data_device_manager"));
        call!(wire, manager.get_data_device(seat));
        wire.app(9, 9, 0);
        let offer = wire.events.iter().rfind(|it| it.name == "selection").unwrap().words[0];
        let file = memory(0, &[]);
        for _ in 0..2000 {
            call!(wire, offer.receive("text/plain", &file));
            wire.expect_alive();
        }
    });
    owner.expect_alive();
    assert!(owner.events.iter().any(|it| it.is(source, "send")));
}

#[test]
fn a_stalled_control_client_stalls_nobody_and_is_dropped_once_far_behind() {
    let mut device = Device::start();
    let before = device.descriptors();
    let [mut greedy, mut mute, mut subscriber] =
        [(); 3].map(|()| Control::connect(&device.transom));
    greedy.0.get_mut().write_all(&b"{\"command\":\"screenshot\"}\n".repeat(500)).unwrap();
    mute.0.get_mut().write_all(b"{\"command\":").unwrap();
    subscriber.ask(json!({ "command": "events" }));
    device.endure(|wire| {
        let title = "a".repeat(limits::TEXT);
        (0..2 * limits::CONTROL_BACKLOG / limits::TEXT).for_each(|_| be_refused(wire, &title));
    });
    assert!(std::io::copy(&mut subscriber.0, &mut std::io::sink()).is_ok());
    drop((greedy, mute));
    eventually("their descriptors to close", || (device.descriptors() <= before).then_some(()));
}

fn be_refused(wire: &mut Wire, title: &str) {
    let (window, typed) = wire.typed(WindowType::STATUS_BAR, Flags::empty(), 9);
    wire.call(window.role, "set_title", vec![title.into()]);
    wire.call(window.surface, "commit", vec![]);
    assert!(wire.wait(typed, "refused").is_some(), "{:?}", wire.end);
    for object in [typed, window.role, window.xdg, window.surface] {
        call!(wire, object.destroy());
    }
    wire.events.clear();
}

#[test]
fn the_log_escapes_a_clients_text_and_leaves_out_most_of_a_flood() {
    let device = Device::start();
    let start = std::time::Instant::now();
    be_refused(&mut device.stranger(), "a\nforged line\x1b[2J");
    for _ in 0..1000 {
        let mut wire = device.stranger();
        wire.send(9999, 0, vec![]);
        wire.expect_end("invalid object");
    }
    let log = device.transom.log();
    assert!(log.contains(r"a\nforged line\u{1b}[2J") && log.contains("invalid object"), "{log}");
    // A burst of 200 lines, then ten a second.
    assert!(log.lines().count() as u128 <= 201 + start.elapsed().as_millis() / 100, "{log}");
}

#[test]
fn out_of_descriptors_it_turns_newcomers_away_and_recovers() {
    let mut device = Device::start();
    let (before, file) = (device.descriptors(), memory(0, &[]));
    cap(&device.transom, Resource::Nofile, before as u64 + 100);
    // libwayland keeps descriptors that no request takes.
    let mut hoarder = device.stranger();
    for _ in 0..5 {
        let spare: Vec<OwnedFd> = (0..28).map(|_| file.try_clone().unwrap().into()).collect();
        hoarder.bind_again("wp_viewporter");
        hoarder.flush_with(&spare);
        hoarder.expect_alive();
    }
    assert!(!device.stranger().sync());
    device.witness.check();
    drop(hoarder);
    eventually("the descriptors to close", || (device.descriptors() <= before).then_some(()));
    device.stranger().app(9, 9, 0);
    assert!(device.transom.log().contains("out of file descriptors"));
}
