//! Requests that make no sense. The client may be ended for them; nobody else may notice.

use serde_json::json;

use super::device::{Device, HEIGHT, WIDTH};
use super::wire::Arg;

#[test]
fn a_client_that_truncates_a_buffer_on_the_screen_is_ended() {
    Device::start().endure(|wire| {
        let (window, (buffer, file)) = (wire.toplevel(), wire.buffer(WIDTH, HEIGHT, 0xff));
        assert!(wire.map(window, buffer) && wire.sync());
        file.set_len(0).unwrap();
        wire.show(window.surface, buffer);
        // An error that comes between requests must stop the very next, though it be a `bind`.
        while wire.end.is_none() {
            let bound = wire.bind_again("wp_viewporter");
            call!(wire, bound.destroy());
        }
        wire.expect_end("truncated");
    });
}

#[test]
fn a_subsurface_cannot_be_its_own_sibling_parent_or_ancestor() {
    let mut device = Device::start();
    for request in ["place_above", "place_below"] {
        device.endure(|wire| {
            let root = wire.surface();
            let (surface, subsurface) = wire.subsurface(root);
            wire.call(subsurface, request, vec![surface.into()]);
            wire.expect_end("neither a sibling nor the parent");
        });
    }
    for depth in 0..3 {
        device.endure(|wire| {
            let (root, subcompositor) = (wire.surface(), wire.global("wl_subcompositor"));
            let last = (0..depth).fold(root, |parent, _| wire.subsurface(parent).0);
            call!(wire, subcompositor.get_subsurface(root, last));
            wire.expect_end("its own ancestor");
        });
    }
}

#[test]
fn a_cycle_of_toplevels_is_an_error_however_long() {
    let mut device = Device::start();
    for length in [1, 2, 300] {
        device.endure(|wire| {
            let first = wire.toplevel().role;
            let last = (1..length).fold(first, |parent, _| {
                let child = wire.toplevel().role;
                call!(wire, child.set_parent(parent));
                child
            });
            wire.expect_alive();
            call!(wire, first.set_parent(last));
            wire.expect_end("invalid parent");
        });
    }
}

#[test]
fn a_popup_of_itself_is_dismissed() {
    Device::start().endure(|wire| {
        let (surface, shell) = (wire.surface(), wire.global("xdg_wm_base"));
        let (xdg, positioner) = (call!(wire, shell.get_xdg_surface(surface)), wire.positioner());
        let popup = call!(wire, xdg.get_popup(xdg, positioner));
        call!(wire, surface.commit());
        assert!(wire.wait(popup, "popup_done").is_some(), "{:?}", wire.end);
    });
}

#[test]
fn a_deep_chain_of_popups_shows_and_goes_with_its_root() {
    let mut device = Device::start();
    let before = device.stats();
    device.endure(|wire| {
        let (root, positioner, (buffer, _)) =
            (wire.app(9, 9, 0), wire.positioner(), wire.buffer(2, 2, 0));
        let last = (0..150).fold(root, |parent, _| {
            let popup = wire.popup(parent.xdg, positioner);
            assert!(wire.map(popup, buffer), "{:?}", wire.end);
            popup
        });
        wire.call(root.role, "destroy", vec![]);
        assert!(wire.wait(last.role, "popup_done").is_some(), "{:?}", wire.end);
    });
    device.expect_stats(&before);
}

#[test]
fn an_output_that_has_been_unplugged_can_still_be_named() {
    let mut device = Device::start();
    device.control.ask(json!({ "command": "output", "action": "add", "name": "B", "size": "9x9" }));
    let mut wire = device.stranger();
    let last = wire.globals.iter().rfind(|it| it.interface.name == "wl_output").unwrap();
    let output = wire.bind(last.name, last.interface, last.version);
    wire.expect_alive();
    device.control.ask(json!({ "command": "output", "action": "remove", "name": "B" }));
    let manager = wire.global("zxdg_output_manager_v1");
    call!(wire, manager.get_xdg_output(output));
    wire.expect_alive();
}

#[test]
fn bytes_that_are_no_request_end_only_their_client() {
    let mut device = Device::start();
    for args in [vec![], vec![Arg::Word(u32::MAX)], vec![Arg::Array(vec![0xff; 5000])]] {
        device.endure(|wire| {
            let compositor = wire.global("wl_compositor");
            wire.send(compositor, 0, args);
            assert!(!wire.sync());
        });
    }
}
