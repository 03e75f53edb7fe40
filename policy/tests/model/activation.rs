//! Whose activation tokens count, and for how long.

use crate::device::*;

/// The app's window behind the system's, which has focus.
fn two_apps() -> (Device, WindowId, WindowId) {
    let mut d = Device::new();
    let back = d.show_app(Params::default());
    let front = d.show_system(T::BASE_APPLICATION, Params::default());
    (d, back, front)
}

#[test]
fn only_the_focused_clients_token_counts_and_only_once() {
    let (mut d, back, front) = two_apps();
    let [own, given] = [d.app, d.system].map(|client| d.activation_token(client));
    assert!(!d.activate_with(own, back) && d.focus() == Some(front));
    assert!(d.activate_with(given, back) && d.focus() == Some(back));
    assert!(!d.activate_with(given, front));
}

#[test]
fn a_press_entitles_a_client_without_focus_for_five_seconds() {
    for (wait, counts) in [(4999, true), (5000, false)] {
        let (mut d, back, _) = two_apps();
        let dock = d.client("dock", P::SYSTEM_ALERT_WINDOW);
        let button = d.show(dock, T::APPLICATION_OVERLAY, flags(F::NOT_FOCUSABLE));
        d.touched(button);
        d.wait(wait);
        let token = d.activation_token(dock);
        assert_eq!(d.activate_with(token, back), counts);
    }
}

#[test]
fn a_token_is_void_once_the_user_has_moved_on() {
    for (event, counts) in [
        ("a wait", true),
        ("a press on its giver", true),
        ("a long wait", false),
        ("a press elsewhere", false),
        ("home", false),
        ("the lock", false),
    ] {
        let (mut d, back, front) = two_apps();
        let system = d.system;
        let token = d.activation_token(system);
        match event {
            "a wait" => d.wait(29_999),
            "a press on its giver" => d.touched(front),
            "a long wait" => d.wait(30_000),
            "a press elsewhere" => d.touched(back),
            "home" => _ = d.navigate(Navigation::Home),
            _ => d.lock(system).unwrap(),
        }
        assert_eq!(d.activate_with(token, back), counts, "{event}");
    }
}
