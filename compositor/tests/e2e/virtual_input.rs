//! Virtual keyboards and pointers, relative motion and pointer constraints.

use std::io::Write;
use std::os::fd::AsFd;

use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_keyboard::{self, KeyState, WlKeyboard};
use wayland_client::protocol::wl_pointer::{self, Axis, ButtonState, WlPointer};
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::{Proxy, WEnum};
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_device_v1 as shape;
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_manager_v1::WpCursorShapeManagerV1;
use wayland_protocols::wp::pointer_constraints::zv1::client::zwp_pointer_constraints_v1::{
    Lifetime, ZwpPointerConstraintsV1,
};
use wayland_protocols::wp::relative_pointer::zv1::client::zwp_relative_pointer_manager_v1::ZwpRelativePointerManagerV1;
use wayland_protocols::wp::relative_pointer::zv1::client::zwp_relative_pointer_v1 as relative;
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1;
use wayland_protocols_misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_v1::ZwpVirtualKeyboardV1;
use wayland_protocols_wlr::virtual_pointer::v1::client::zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1;
use wayland_protocols_wlr::virtual_pointer::v1::client::zwlr_virtual_pointer_v1::ZwlrVirtualPointerV1;

use crate::harness::{Raw, Transom, count};

const CONFIG: &str = r#"
[package.remote]
permissions = ["inject_input"]
[package.system]
system = true
"#;
const BTN_LEFT: u32 = 0x110;

fn bare_keyboard(raw: &Raw) -> ZwpVirtualKeyboardV1 {
    raw.bind::<ZwpVirtualKeyboardManagerV1>().create_virtual_keyboard(&raw.bind(), &raw.handle, ())
}

/// One whose key 1 has this symbol.
pub(crate) fn virtual_keyboard(raw: &Raw, symbol: &str) -> ZwpVirtualKeyboardV1 {
    let text = format!(
        "xkb_keymap {{ xkb_keycodes {{ <K> = 9; }}; xkb_types {{ include \"complete\" }}; \
         xkb_compat {{ include \"complete\" }}; xkb_symbols {{ key <K> {{ [ {symbol} ] }}; }}; }};"
    );
    let (keyboard, mut file) = (bare_keyboard(raw), tempfile::tempfile().unwrap());
    file.write_all(text.as_bytes()).unwrap();
    keyboard.keymap(1, file.as_fd(), text.len() as u32 + 1);
    keyboard
}

/// The keys that have arrived, as `+30 -30`, and each change of keymap after focus came.
pub(crate) fn keys(raw: &mut Raw, keyboard: &WlKeyboard) -> String {
    let mut words = Vec::new();
    for event in raw.take(keyboard) {
        match event {
            wl_keyboard::Event::Enter { .. } => words.clear(),
            wl_keyboard::Event::Keymap { .. } => words.push("keymap".into()),
            wl_keyboard::Event::Key { key, state, .. } => {
                let is_down = state == WEnum::Value(KeyState::Pressed);
                words.push(format!("{}{key}", if is_down { '+' } else { '-' }));
            }
            _ => {}
        }
    }
    words.join(" ")
}

fn listener(transom: &Transom) -> (Raw, WlKeyboard) {
    let mut raw = transom.raw("");
    let keyboard = raw.bind::<WlSeat>().get_keyboard(&raw.handle, ());
    raw.toplevel("listener", 0);
    raw.take(&keyboard);
    (raw, keyboard)
}

#[test]
fn each_virtual_keyboard_has_a_keymap_that_only_the_focused_client_sees() {
    let transom = Transom::start(CONFIG);
    let [(mut behind, unheard), (mut front, heard)] = [(); 2].map(|()| listener(&transom));
    let mut remote = transom.raw("remote");
    let [x, y] = ["x", "y"].map(|symbol| virtual_keyboard(&remote, symbol));
    for keyboard in [&x, &x, &y] {
        keyboard.key(0, 1, 1);
        keyboard.key(0, 1, 0);
    }
    remote.roundtrip();
    transom.ctl("key a");
    assert_eq!(keys(&mut front, &heard), "keymap +1 -1 +1 -1 keymap +1 -1 keymap +30 -30");
    assert_eq!(keys(&mut behind, &unheard), "");
}

#[test]
fn a_virtual_key_only_wakes_a_dark_screen() {
    let transom = Transom::start(CONFIG);
    let ((mut app, heard), mut remote) = (listener(&transom), transom.raw("remote"));
    let keyboard = virtual_keyboard(&remote, "x");
    transom.ctl("power off");
    for state in [1, 0, 1] {
        keyboard.key(0, 1, state);
    }
    remote.roundtrip();
    assert_eq!(keys(&mut app, &heard), "keymap +1");
}

#[test]
fn held_keys_are_released_when_their_keyboard_or_its_permission_goes() {
    let transom = Transom::start(CONFIG);
    let ((mut app, heard), mut remote) = (listener(&transom), transom.raw("remote"));
    let [first, second] = ["x", "y"].map(|symbol| virtual_keyboard(&remote, symbol));
    first.key(0, 1, 1);
    first.destroy();
    second.key(0, 1, 1);
    remote.roundtrip();
    transom.ctl("revoke remote inject_input");
    second.key(0, 2, 1);
    remote.roundtrip();
    assert_eq!(keys(&mut app, &heard), "keymap +1 -1 keymap +1 -1");
}

#[test]
fn a_keymap_that_is_missing_endless_or_nonsense_is_a_protocol_error() {
    let transom = Transom::start(CONFIG);
    let ((pipe, _writer), mut file) = (std::io::pipe().unwrap(), tempfile::tempfile().unwrap());
    file.write_all(b"nonsense").unwrap();
    for keymap in [None, Some((pipe.as_fd(), 9)), Some((file.as_fd(), 9)), Some((file.as_fd(), !0))]
    {
        let mut remote = transom.raw("remote");
        let keyboard = bare_keyboard(&remote);
        keymap.into_iter().for_each(|(file, size)| keyboard.keymap(1, file, size));
        keyboard.key(0, 1, 1);
        assert_eq!(remote.error(), ("zwp_virtual_keyboard_v1".into(), 0));
    }
}

/// A virtual pointer.
struct Mouse(Raw, ZwlrVirtualPointerV1);

impl Mouse {
    /// One that is at 200, 150.
    fn new(transom: &Transom) -> Self {
        let mut raw = transom.raw("remote");
        let manager = raw.bind::<ZwlrVirtualPointerManagerV1>();
        let pointer = manager.create_virtual_pointer(None, &raw.handle, ());
        pointer.motion_absolute(0, 1, 1, 4, 4);
        pointer.motion_absolute(0, 1, 1, 0, 0);
        pointer.frame();
        raw.roundtrip();
        Self(raw, pointer)
    }

    fn nudge(&mut self, dx: f64, dy: f64) {
        self.1.motion(0, dx, dy);
        self.1.frame();
        self.0.roundtrip();
    }
}

/// Where the pointer was last reported, in whole pixels.
fn position(raw: &mut Raw, pointer: &WlPointer) -> Option<(i32, i32)> {
    raw.take(pointer).into_iter().rev().find_map(|event| match event {
        wl_pointer::Event::Enter { surface_x, surface_y, .. }
        | wl_pointer::Event::Motion { surface_x, surface_y, .. } => {
            Some((surface_x as i32, surface_y as i32))
        }
        _ => None,
    })
}

#[test]
fn a_virtual_pointer_moves_clicks_and_scrolls_until_its_permission_is_revoked() {
    let transom = Transom::start(CONFIG);
    let (mut app, mut mouse) = (transom.raw(""), Mouse::new(&transom));
    let pointer = app.bind::<WlSeat>().get_pointer(&app.handle, ());
    app.toplevel("app", 0);
    mouse.nudge(10.0, -10.0);
    assert_eq!(position(&mut app, &pointer), Some((210, 140)));

    mouse.1.axis_discrete(0, Axis::VerticalScroll, 15.0, 1);
    mouse.1.frame();
    mouse.1.button(0, BTN_LEFT, ButtonState::Pressed);
    mouse.1.frame();
    mouse.0.roundtrip();
    let heard = ["AxisSource", "AxisValue120", "Axis", "Frame", "Button", "Frame"];
    assert_eq!(app.names(&pointer), heard);

    transom.ctl("revoke remote inject_input");
    mouse.nudge(10.0, 10.0);
    assert_eq!(app.names(&pointer), ["Button", "Frame"]);
}

#[test]
fn a_locked_pointer_reports_only_relative_motion_and_is_freed_by_focus_or_the_lock_screen() {
    let transom = Transom::start(CONFIG);
    let (mut app, mut mouse) = (transom.raw(""), Mouse::new(&transom));
    let handle = &app.handle.clone();
    let pointer = app.bind::<WlSeat>().get_pointer(handle, ());
    let motion =
        app.bind::<ZwpRelativePointerManagerV1>().get_relative_pointer(&pointer, handle, ());
    let (surface, constraints) =
        (app.toplevel("game", 0).surface, app.bind::<ZwpPointerConstraintsV1>());
    let lock = constraints.lock_pointer(&surface, &pointer, None, Lifetime::Persistent, handle, ());
    assert_eq!(app.names(&lock), ["Locked"]);
    app.take(&pointer);
    mouse.nudge(5.0, 7.0);
    assert_eq!(position(&mut app, &pointer), None);
    assert!(matches!(
        app.take(&motion)[..],
        [relative::Event::RelativeMotion { dx: 5.0, dy: 7.0, .. }]
    ));

    let beside = "--type application_overlay --flags not_touch_modal --size 50x50 --at 700,0";
    for thief in [beside, "--type keyguard --flags not_touch_modal"] {
        let mut window = transom.window("system", thief);
        assert_eq!(app.names(&lock), ["Unlocked"], "{thief}");
        if thief == beside {
            window.signal(rustix::process::Signal::KILL);
            window.wait_for_exit();
            app.wait(&lock, Some);
        }
    }
}

#[test]
fn the_pointer_is_left_where_the_client_drew_it_when_a_lock_ends() {
    let transom = Transom::start(CONFIG);
    let (mut app, _mouse) = (transom.raw(""), Mouse::new(&transom));
    let pointer = app.bind::<WlSeat>().get_pointer(&app.handle, ());
    let (surface, constraints) =
        (app.toplevel("game", 0).surface, app.bind::<ZwpPointerConstraintsV1>());
    let lock =
        constraints.lock_pointer(&surface, &pointer, None, Lifetime::Oneshot, &app.handle, ());
    lock.set_cursor_position_hint(30.0, 40.0);
    surface.commit();
    lock.destroy();
    assert_eq!(position(&mut app, &pointer), Some((30, 40)));

    for _ in 0..2 {
        constraints.lock_pointer(&surface, &pointer, None, Lifetime::Oneshot, &app.handle, ());
    }
    assert_eq!(app.error(), ("zwp_pointer_constraints_v1".into(), 1));
}

#[test]
fn a_confined_pointer_slides_along_the_edge_of_its_region_until_a_touch() {
    let transom = Transom::start(CONFIG);
    let (mut app, mut mouse) = (transom.raw(""), Mouse::new(&transom));
    let handle = &app.handle.clone();
    let pointer = app.bind::<WlSeat>().get_pointer(handle, ());
    let region = app.bind::<WlCompositor>().create_region(handle, ());
    region.add(100, 100, 200, 200);
    let (surface, constraints) =
        (app.toplevel("game", 0).surface, app.bind::<ZwpPointerConstraintsV1>());
    let fence = constraints.confine_pointer(
        &surface,
        &pointer,
        Some(&region),
        Lifetime::Oneshot,
        handle,
        (),
    );
    assert_eq!(app.names(&fence), ["Confined"]);
    mouse.nudge(500.0, 20.0);
    assert_eq!(position(&mut app, &pointer), Some((299, 170)));
    mouse.nudge(-500.0, -500.0);
    assert_eq!(position(&mut app, &pointer), Some((100, 100)));

    transom.ctl("tap 5 5");
    mouse.nudge(1.0, 1.0);
    mouse.nudge(400.0, 0.0);
    assert_eq!(app.names(&fence), ["Unconfined"]);
    assert_eq!(position(&mut app, &pointer), Some((501, 101)));
}

#[test]
fn a_cursor_shape_replaces_a_hidden_cursor_and_an_unknown_one_is_an_error() {
    let transom = Transom::start(CONFIG);
    let (mut app, _mouse) = (transom.raw(""), Mouse::new(&transom));
    let pointer = app.bind::<WlSeat>().get_pointer(&app.handle, ());
    let device = app.bind::<WpCursorShapeManagerV1>().get_pointer(&pointer, &app.handle, ());
    app.toplevel("app", 0x0000ff);
    let is_drawn = |app: &mut Raw| {
        app.roundtrip();
        count(&transom.screenshot(), 0x0000ff) < 800 * 600
    };
    pointer.set_cursor(0, None, 0, 0);
    assert!(!is_drawn(&mut app));
    device.set_shape(0, shape::Shape::Text);
    assert!(is_drawn(&mut app));

    let unknown = shape::Request::SetShape { serial: 0, shape: WEnum::Unknown(99) };
    device.send_request(unknown).unwrap();
    assert_eq!(app.error(), ("wp_cursor_shape_device_v1".into(), 1));
}
