//! Who gets the keys.

use crate::device::*;

#[test]
fn a_dialog_takes_focus_unless_it_is_not_focusable() {
    let mut d = Device::new();
    let activity = d.show_app(Params::default());
    let dialog = d.show_with(activity, T::APPLICATION, Params::default());
    assert_eq!(d.focus(), Some(dialog));
    d.take_events();
    d.update_window(dialog, flags(F::NOT_FOCUSABLE));
    assert_eq!(d.take_events(), [Event::FocusChanged { from: Some(dialog), to: Some(activity) }]);
}

#[test]
fn a_focusable_system_window_takes_focus_from_any_app_even_if_untouchable() {
    let mut d = Device::new();
    let overlay = d.show_system(T::APPLICATION_OVERLAY, flags(F::NOT_TOUCHABLE));
    let app = d.show_app(Params::default());
    d.touched(app);
    assert_eq!(d.focus(), Some(overlay));
    d.remove_window(overlay);
    assert_eq!(d.focus(), Some(app));
}

#[test]
fn a_window_that_has_not_drawn_or_has_no_input_channel_takes_no_keys() {
    let mut d = Device::new();
    let (app, system) = (d.show_app(Params::default()), d.system);
    d.add(system, T::SYSTEM_DIALOG).unwrap();
    d.show_system(
        T::PHONE,
        Params { input_features: InputFeatures::NO_INPUT_CHANNEL, ..Params::default() },
    );
    assert_eq!(d.focus(), Some(app));
    d.set_content(app, None);
    assert_eq!(d.focus(), None);
}

#[test]
fn keys_meant_for_an_activity_that_is_starting_reach_no_other() {
    let mut d = Device::new();
    let behind = d.show_app(Params::default());
    let starting = d.show_system(T::APPLICATION_STARTING, flags(F::NOT_FOCUSABLE));
    assert_eq!(d.focus(), None);
    assert_eq!(
        d.explain_window(behind).unwrap().unfocused,
        Some(Unfocused::BehindStartingActivity)
    );
    let real = d.show_with(starting, T::BASE_APPLICATION, Params::default());
    assert_eq!(d.focus(), Some(real));
}

#[test]
fn an_activity_with_no_focusable_window_leaves_focus_where_it_was() {
    let mut d = Device::new();
    let behind = d.show_app(Params::default());
    d.show_app(flags(F::NOT_FOCUSABLE));
    assert_eq!(d.focus(), Some(behind));
}

#[test]
fn focus_on_demand_lasts_from_a_touch_until_another_window_is_touched() {
    let mut d = Device::new();
    let panel = d
        .show_system(T::APPLICATION_OVERLAY, Params { focus_on_demand: true, ..Params::default() });
    assert_eq!(d.focus(), Some(panel));
    let (app, keyboard) = (d.show_app(Params::default()), d.show_keyboard());
    assert_eq!(d.focus(), Some(app));
    for (touched, focused) in [(panel, panel), (keyboard, panel), (app, app)] {
        d.touched(touched);
        assert_eq!(d.focus(), Some(focused));
    }
}

#[test]
fn a_change_that_changes_nothing_leaves_the_revision_alone() {
    let mut d = Device::new();
    let id = d.show_app(Params::default());
    d.touched(id);
    let before = d.revision();
    d.draw(id, 800, 600);
    d.update_window(id, Params::default());
    d.set_cursor_rect(id, Some(rect(1, 2, 3, 4)));
    d.touched(id);
    d.user_activity();
    d.wait(1_000_000);
    assert_eq!((d.revision(), d.next_deadline()), (before, None));
    d.draw(id, 10, 10);
    assert!(d.revision() > before);
}
