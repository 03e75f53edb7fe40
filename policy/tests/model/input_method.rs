//! The input method's target, its stacking, and the soft-input modes.

use crate::device::*;

#[test]
fn with_no_target_the_input_method_lies_between_apps_and_bars() {
    let mut d = Device::new();
    let (status, navigation) = d.show_bars();
    let dialog = d.show_system(T::INPUT_METHOD_DIALOG, Params::default());
    let (keyboard, app) = (d.show_keyboard(), d.show_app(flags(F::NOT_FOCUSABLE)));
    assert_eq!(d.shown_on().input_method_target, None);
    assert_eq!(d.order(), [navigation, status, dialog, keyboard, app]);
}

#[test]
fn the_input_method_rises_above_a_status_bar_that_is_its_target() {
    let mut d = Device::new();
    let (keyboard, (status, navigation)) = (d.show_keyboard(), d.show_bars());
    d.update_window(status, sized(-1, 30, Gravity::TOP));
    assert_eq!(d.order(), [navigation, keyboard, status]);
}

#[test]
fn a_window_is_the_target_if_it_has_both_focus_flags_or_neither() {
    let (not, alt) = (F::NOT_FOCUSABLE, F::ALT_FOCUSABLE_IM);
    for (asked, has_keys, is_target) in [
        (F::empty(), true, true),
        (alt, true, false),
        (not, false, false),
        (not | alt, false, true),
    ] {
        let mut d = Device::new();
        let (keyboard, app) = (d.show_keyboard(), d.show_app(Params::default()));
        let overlay = d.show_system(T::APPLICATION_OVERLAY, flags(asked));
        let expected = if is_target { [keyboard, overlay, app] } else { [overlay, keyboard, app] };
        assert_eq!((d.order(), d.get(overlay).focused), (expected.to_vec(), has_keys), "{asked}");
    }
}

#[test]
fn each_soft_input_state_acts_on_first_focus_and_on_return() {
    // Whether the keyboard shows: at first focus, then on return, having been shown or put away.
    for (state, from_shown, from_away) in [
        ("state_unspecified", [true, true], [true, true]),
        ("state_unchanged", [true, true], [false, false]),
        ("state_hidden", [false, true], [false, false]),
        ("state_hidden,is_forward_navigation", [false, false], [false, false]),
        ("state_always_hidden", [false, false], [false, false]),
        ("state_visible", [true, true], [true, false]),
        ("state_always_visible", [true, true], [true, true]),
    ] {
        for (before, expected) in
            [("state_always_visible", from_shown), ("state_always_hidden", from_away)]
        {
            let mut d = Device::new();
            let (keyboard, other) = (d.show_keyboard(), d.show_app(soft_input(before)));
            let window = d.show_app(soft_input(state));
            let at_first = d.visible(keyboard);
            d.activate(other);
            d.activate(window);
            assert_eq!([at_first, d.visible(keyboard)], expected, "{state} after {before}");
        }
    }
}

#[test]
fn a_text_field_or_a_visible_state_asks_for_the_input_method() {
    let mut d = Device::new();
    let plain = d.show_app(Params::default());
    assert!(!d.input_method_wanted());
    d.set_text_input_active(plain, true);
    assert!(d.input_method_wanted());
    d.show_app(Params::default());
    assert!(!d.input_method_wanted(), "the field has lost focus");
    d.show_app(soft_input("state_visible"));
    assert!(d.input_method_wanted());
}

#[test]
fn back_puts_the_keyboard_away_until_a_focused_field_asks_or_it_maps_again() {
    let mut d = Device::new();
    let (behind, app, keyboard) =
        (d.show_app(Params::default()), d.show_app(Params::default()), d.show_keyboard());
    d.take_events();
    assert!(d.navigate(Navigation::Back));
    assert_eq!(
        (d.get(keyboard).hidden, d.get(app).frame.height()),
        (Some(Hidden::InputMethodDismissed), 600)
    );
    assert_eq!(d.take_events(), []);
    d.set_text_input_active(behind, true);
    assert!(!d.visible(keyboard));
    d.set_text_input_active(app, true);
    assert!(d.visible(keyboard));

    d.navigate(Navigation::Back);
    d.set_content(keyboard, None);
    d.draw(keyboard, 800, 200);
    assert!(d.visible(keyboard));
}

#[test]
fn a_tap_on_the_line_of_the_text_cursor_brings_the_keyboard_back() {
    let mut d = Device::new();
    let (app, keyboard) = (d.show_app(Params::default()), d.show_keyboard());
    d.set_text_input_active(app, true);
    d.set_cursor_rect(app, Some(rect(10, 100, 2, 20)));
    d.navigate(Navigation::Back);
    for (y, is_back) in [(79, false), (140, false), (139, true)] {
        d.note_tap(app, (700, y).into());
        assert_eq!(d.visible(keyboard), is_back, "{y}");
    }
}

#[test]
fn back_puts_away_even_a_keyboard_that_had_focus() {
    let mut d = Device::new();
    let app = d.show_app(Params::default());
    let keyboard = d.show_system(T::INPUT_METHOD, sized(-1, 200, Gravity::NONE));
    d.navigate(Navigation::Back);
    assert_eq!((d.visible(keyboard), d.focus()), (false, Some(app)));
}

#[test]
fn an_unmodified_app_shrinks_pans_or_is_covered() {
    for (adjust, expected) in [
        ("adjust_unspecified", rect(0, 0, 800, 400)),
        ("adjust_resize", rect(0, 0, 800, 400)),
        ("adjust_pan", rect(0, -120, 800, 600)),
        ("adjust_nothing", rect(0, 0, 800, 600)),
    ] {
        let mut d = Device::new();
        let template = unmodified::Template {
            params: soft_input(adjust),
            ..unmodified::toplevel(AppLayout::Fullscreen)
        };
        let app = d.show_template(d.app, template);
        d.set_cursor_rect(app, Some(rect(10, 500, 2, 20)));
        let keyboard = d.show_keyboard();
        assert_eq!(d.get(app).frame, expected, "{adjust}");
        d.set_cursor_rect(app, Some(rect(10, 100, 2, 20)));
        assert_eq!(d.get(app).frame.min_y(), 0);
        d.set_cursor_rect(app, Some(rect(10, 500, 2, 20)));
        d.remove_window(keyboard);
        assert_eq!(d.get(app).frame, rect(0, 0, 800, 600));
    }
}

#[test]
fn an_input_popup_needs_only_the_input_method_token_and_follows_the_cursor() {
    let mut d = Device::new();
    let package =
        d.define_package(Package { tokens: vec![T::INPUT_METHOD], ..Package::new("ime") });
    let (ime, app) = (d.connect(package), d.show_app(Params::default()));
    let request = unmodified::input_popup().request(d.app, None);
    assert_eq!(code(d.add_window(request)), -8);
    assert_eq!(code(d.add(ime, T::INPUT_METHOD_DIALOG)), -8, "a typed dialog follows the table");

    let popup = d.show_template(ime, unmodified::input_popup());
    for (cursor, expected) in [(rect(50, 60, 2, 20), (50, 80)), (rect(790, 560, 2, 20), (700, 460))]
    {
        d.set_cursor_rect(app, Some(cursor));
        assert_eq!(d.get(popup).frame.origin.to_tuple(), expected);
    }
}
