//! The dismissal of menus.

use crate::seat::*;

fn popup(s: &mut Seat, parent: WindowId, grab: bool) -> WindowId {
    let template = unmodified::popup(parent, rect(100, 100, 100, 100), grab);
    s.open(template.request(s.client_of(parent), None))
}

fn dismissed(s: &Seat) -> Option<WindowId> {
    s.reports.iter().find_map(|report| match report {
        Report::DismissPopup(id) => Some(*id),
        _ => None,
    })
}

#[test]
fn a_touch_or_a_click_on_a_menus_own_window_only_closes_the_whole_chain() {
    let mut s = Seat::new();
    let app = s.app;
    let menu = popup(&mut s, app, true);
    popup(&mut s, menu, true);
    assert_eq!((s.tap(10, 10), dismissed(&s)), (vec![], Some(menu)));
    s.point(10, 10);
    assert_eq!((s.button(true), dismissed(&s)), (vec![], Some(menu)));
}

#[test]
fn a_press_in_the_chain_or_on_the_keyboard_dismisses_nothing() {
    let mut s = Seat::new();
    let app = s.app;
    let menu = popup(&mut s, app, true);
    let submenu = popup(&mut s, menu, true);
    let keyboard = s.show("ime", T::INPUT_METHOD, placed(rect(0, 0, 800, 100), F::NOT_FOCUSABLE));
    for (x, y, window) in [(150, 150, menu), (250, 250, submenu), (5, 595, keyboard)] {
        assert_eq!((s.tap(x, y)[0].0, dismissed(&s)), (window, None));
    }
}

#[test]
fn a_press_on_another_window_closes_the_menu_and_is_delivered() {
    let mut s = Seat::new();
    let app = s.app;
    let (menu, bubble) =
        (popup(&mut s, app, true), s.overlay("other", rect(0, 0, 50, 50), F::NOT_FOCUSABLE));
    assert_eq!((s.tap(10, 10)[0].0, dismissed(&s)), (bubble, Some(menu)));
}

#[test]
fn a_popup_without_a_grab_is_left_alone() {
    let mut s = Seat::new();
    let app = s.app;
    popup(&mut s, app, false);
    assert_eq!((s.tap(10, 10)[0].0, dismissed(&s)), (app, None));
}

#[test]
fn a_menu_closes_once_when_focus_goes_to_another_window() {
    let mut s = Seat::new();
    let app = s.app;
    let menu = popup(&mut s, app, true);
    s.changed();
    popup(&mut s, menu, true);
    s.changed();
    assert_eq!(dismissed(&s), None);
    s.show("other", T::APPLICATION, Params::default());
    s.changed();
    assert_eq!(dismissed(&s), Some(menu));
    s.changed();
    assert_eq!(dismissed(&s), None);
}

#[test]
fn a_menu_can_be_chosen_from_without_letting_go_of_the_button_that_opened_it() {
    let mut s = Seat::new();
    let app = s.app;
    s.point(10, 10);
    s.button(true);
    let menu = popup(&mut s, app, true);
    assert_eq!(s.point(150, 150), [(app, Leave), (menu, Enter { position: at(50, 50) })]);
    assert!(
        matches!(s.button(false)[..], [(window, Button { pressed: false, .. })] if window == menu)
    );
}
