//! Clients that die at the worst moment leave nothing behind.

use serde_json::json;
use transom_policy::{Flags, WindowType};

use super::device::{Control, Device, HEIGHT, WIDTH};
use super::recipes::Window;
use super::wire::{Id, Wire};
use crate::harness::eventually;

/// What the steps of a story hand on to each other.
#[derive(Default)]
struct Props {
    window: Option<Window>,
    object: Id,
}

type Step = fn(&mut Wire, &mut Control, &mut Props);

/// Plays ever more of the steps, and dies after the last: at once, and once it has been answered.
fn die_at_each_of(config: &str, steps: &[Step]) {
    let mut device = Device::start_with(config, &["--clock", "virtual"]);
    let before = device.stats();
    for (count, waits) in (1..=steps.len()).flat_map(|count| [(count, false), (count, true)]) {
        let (mut wire, mut props) = (device.stranger(), Props::default());
        for step in &steps[..count] {
            wire.expect_alive();
            step(&mut wire, &mut device.control, &mut props);
        }
        if waits {
            wire.expect_alive()
        } else {
            wire.flush()
        }
        drop(wire);
        // The finger that was down goes on.
        _ = device
            .control
            .try_ask(json!({ "command": "touch", "action": "up", "id": 7, "x": 99, "y": 99 }));
        device.expect_stats(&before);
        device.witness.check();
    }
}

const SHOW: Step = |wire, _, props| {
    let seat = wire.global("wl_seat");
    call!(wire, seat.get_touch());
    props.window = Some(wire.app(WIDTH, HEIGHT, 0xff));
};
const PRESS: Step = |_, control, _| {
    control.ask(json!({ "command": "touch", "action": "down", "id": 7, "x": 80, "y": 60 }));
};
const MOVE: Step = |_, control, _| {
    control.ask(json!({ "command": "touch", "action": "move", "id": 7, "x": 90, "y": 70 }));
};
const LIFT: Step =
    |_, control, _| _ = control.ask(json!({ "command": "touch", "action": "up", "id": 7 }));
const COMMIT: Step =
    |wire, _, props| _ = wire.call(props.window.unwrap().surface, "commit", vec![]);
const DRAW: Step = |wire, _, props| {
    let (buffer, _) = wire.buffer(40, 40, 0xff);
    assert!(wire.map(props.window.unwrap(), buffer));
};

fn serial_of_press(wire: &Wire) -> u32 {
    wire.events.iter().rfind(|it| it.name == "down").unwrap().words[0]
}

#[test]
fn at_any_step_of_an_add() {
    die_at_each_of(
        "",
        &[
            |wire, _, props| {
                let manager = wire.global("transom_manager_v1");
                props.object = call!(wire, manager.create_activity());
            },
            |wire, _, props| {
                let token = wire.wait(props.object, "token").unwrap().texts.remove(0);
                let (window, typed) = wire.typed(WindowType::APPLICATION, Flags::DIM_BEHIND, 40);
                call!(wire, typed.set_token(token.as_str()));
                props.window = Some(window);
            },
            |wire, _, props| {
                let toplevel = props.window.unwrap().role;
                let (dialogs, decorations) =
                    (wire.global("xdg_wm_dialog_v1"), wire.global("zxdg_decoration_manager_v1"));
                call!(wire, dialogs.get_xdg_dialog(toplevel));
                call!(wire, decorations.get_toplevel_decoration(toplevel));
            },
            COMMIT,
            DRAW,
            |wire, _, props| {
                let positioner = wire.positioner();
                props.window = Some(wire.popup(props.window.unwrap().xdg, positioner));
            },
            COMMIT,
            DRAW,
        ],
    );
}

#[test]
fn at_any_step_of_a_gesture_that_moves_a_window() {
    let take_over: Step = |wire, _, props| {
        let (toplevel, seat) = (props.window.unwrap().role, wire.global("wl_seat"));
        wire.call(toplevel, "move", vec![seat.into(), serial_of_press(wire).into()]);
    };
    die_at_each_of("policy.app_layout = 'freeform'", &[SHOW, PRESS, MOVE, take_over, MOVE, LIFT]);
}

#[test]
fn at_any_step_of_a_drag() {
    let start: Step = |wire, _, props| {
        let (seat, manager) = (wire.global("wl_seat"), wire.global("wl_data_device_manager"));
        let device = call!(wire, manager.get_data_device(seat));
        let source = call!(wire, manager.create_data_source());
        call!(wire, source.offer("text/plain"));
        call!(wire, source.set_actions(1));
        props.object = wire.surface();
        let (origin, serial) = (props.window.unwrap().surface, serial_of_press(wire));
        call!(wire, device.start_drag(source, origin, props.object, serial));
    };
    let draw_icon: Step = |wire, _, props| {
        let (buffer, _) = wire.buffer(9, 9, 0);
        wire.show(props.object, buffer);
    };
    let accept: Step = |wire, _, _| {
        let offer = wire.events.iter().rfind(|it| it.name == "data_offer").unwrap().words[0];
        call!(wire, offer.accept(0, "text/plain"));
        call!(wire, offer.set_actions(1, 1));
    };
    die_at_each_of("", &[SHOW, PRESS, start, draw_icon, MOVE, accept, LIFT]);
}

#[test]
fn at_any_step_of_a_toast() {
    let create: Step = |wire, _, props| {
        let manager = wire.global("transom_manager_v1");
        props.object = call!(wire, manager.create_toast());
    };
    die_at_each_of(
        "",
        &[
            create,
            |wire, _, props| _ = wire.call(props.object, "show_custom", vec![0.into()]),
            |wire, _, props| {
                let token = wire.wait(props.object, "turn").unwrap().texts.remove(0);
                let (window, typed) = wire.typed(WindowType::TOAST, Flags::empty(), 40);
                call!(wire, typed.set_token(token.as_str()));
                props.window = Some(window);
            },
            COMMIT,
            DRAW,
            create,
            |wire, _, props| _ = wire.call(props.object, "show_text", vec!["a".into(), 0.into()]),
        ],
    );
}

#[test]
fn ten_thousand_clients_that_show_and_die_leave_memory_descriptors_and_tokens_flat() {
    let mut device = Device::start();
    let (stats, socket) = (device.stats(), device.transom.path("wayland-test"));
    let cycles = |count| {
        for _ in 0..count {
            let mut wire = Wire::connect(&socket);
            wire.app(9, 9, 0xff);
        }
    };
    // Several at once, so that each turn of the loop has more than one thing to do.
    let mut soak = |count: usize| {
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(|| cycles(count / 4))));
        device.expect_stats(&stats);
        device.witness.check();
        (device.descriptors(), device.memory())
    };
    let (descriptors, memory) = soak(1000);
    let (_, memory_after) = soak(9000);
    eventually("descriptors to close", || (device.descriptors() == descriptors).then_some(()));
    // A leak of 32 bytes for each client would be more.
    assert!(memory_after < memory + 256, "from {memory} to {memory_after} KiB");
}
