//! Hover, buttons and scrolling.

use crate::seat::*;

const BOX: Rect = rect(100, 100, 100, 100);

fn button(pressed: bool, x: i32, y: i32) -> Action {
    Button { button: LEFT_BUTTON, pressed, position: at(x, y), obscured: Obscured::CLEAR }
}

#[test]
fn nothing_is_hovered_until_the_pointer_moves_or_after_it_leaves() {
    let mut s = Seat::new();
    assert_eq!([s.changed(), s.button(true), s.button(false)].concat(), []);
    assert_eq!(s.point(1, 2), [(s.app, Enter { position: at(1, 2) })]);
    assert_eq!(s.point(3, 4), [(s.app, Motion { position: at(3, 4) })]);
    assert_eq!(s.run(|router, _| router.pointer_leave()), [(s.app, Leave)]);
    assert_eq!(s.changed(), []);
}

#[test]
fn hover_follows_windows_that_come_move_and_go_under_a_still_pointer() {
    let mut s = Seat::new();
    s.point(150, 150);
    let overlay = s.overlay("app", BOX, F::NOT_FOCUSABLE);
    assert_eq!(s.changed(), [(s.app, Leave), (overlay, Enter { position: at(50, 50) })]);
    s.policy.update_window(overlay, placed(rect(110, 100, 100, 100), F::NOT_FOCUSABLE));
    assert_eq!(s.changed(), [(overlay, Motion { position: at(40, 50) })]);
    assert_eq!(s.changed(), []);
    s.policy.remove_window(overlay);
    assert_eq!(s.changed(), [(overlay, Leave), (s.app, Enter { position: at(150, 150) })]);
}

#[test]
fn a_pressed_button_keeps_the_pointer_on_its_window() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", BOX, F::NOT_FOCUSABLE);
    s.point(150, 150);
    assert_eq!(s.button(true), [(overlay, button(true, 50, 50))]);
    assert_eq!(s.point(10, 10), [(overlay, Motion { position: at(-90, -90) })]);
    assert_eq!(
        s.run(|router, policy| router.pointer_scroll(policy, &WholeFrames)),
        [(overlay, Scroll)]
    );
    let expected = [
        (overlay, button(false, -90, -90)),
        (overlay, Leave),
        (s.app, Enter { position: at(10, 10) }),
    ];
    assert_eq!(s.button(false), expected);
}

#[test]
fn a_release_is_not_delivered_to_a_window_that_saw_no_press() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", BOX, F::NOT_FOCUSABLE);
    s.point(150, 150);
    s.button(true);
    s.policy.remove_window(overlay);
    s.changed();
    assert_eq!(s.button(false), []);
}

#[test]
fn a_click_is_an_outside_touch_too() {
    let mut s = Seat::new();
    let watcher = s.overlay("app", BOX, F::NOT_FOCUSABLE | F::WATCH_OUTSIDE_TOUCH);
    s.point(50, 50);
    assert_eq!(
        s.button(true),
        [(watcher, Outside { position: at(-50, -50) }), (s.app, button(true, 50, 50))]
    );
}

#[test]
fn a_pointer_that_the_compositor_takes_comes_back_on_release() {
    let mut s = Seat::new();
    s.point(5, 5);
    s.button(true);
    assert_eq!(s.run(|router, _| router.take_pointer()), [(s.app, Leave)]);
    assert_eq!([s.point(6, 6), s.changed()].concat(), []);
    assert_eq!(s.button(false), [(s.app, Enter { position: at(6, 6) })]);
}
