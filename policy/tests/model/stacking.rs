//! The layer and sub-layer tables, and the rules for ties.

use crate::device::*;

/// Bottom to top, by Android's number, for an owner that holds `internal_system_window`.
#[rustfmt::skip]
const LAYERS: [(i32, i32); 44] = [
    (2025, 0), (2013, 1), (2, 2), (2037, 2), (2034, 2), (2035, 2), (2028, 2), (2039, 2), (2040, 2),
    (2041, 2), (2999, 2), (2002, 3), (2001, 4), (2033, 4), (2031, 5), (2022, 6), (2008, 7),
    (2005, 8), (2007, 9), (2003, 11), (2038, 12), (2023, 13), (2011, 14), (2012, 15), (2029, 16),
    (2004, 16), (2000, 17), (2014, 18), (2017, 19), (2009, 20), (2020, 21), (2006, 22), (2019, 23),
    (2024, 24), (2036, 25), (2010, 26), (2027, 27), (2026, 28), (2016, 29), (2032, 30), (2015, 31),
    (2021, 32), (2018, 33), (2030, 2),
];

#[test]
fn every_type_has_its_layer_and_is_stacked_by_it() {
    let mut d = Device::new();
    d.add_display(DisplaySpec {
        private_to: Some("system".into()),
        ..DisplaySpec::new("own", SCREEN)
    });
    let system = d.system;
    for (number, layer) in LAYERS.into_iter().rev() {
        let request =
            AddWindow { display: Some("own".into()), ..AddWindow::new(system, T(number)) };
        let id = d.add_window(request).unwrap().id();
        assert_eq!(d.get(id).layer, layer, "{}", T(number));
    }
    assert!(d.windows().is_sorted_by(|upper, lower| upper.layer >= lower.layer));
    let untested =
        T::ALL.iter().filter(|t| t.is_system() && !LAYERS.iter().any(|row| row.0 == t.0));
    assert_eq!(untested.count(), 0);
}

#[test]
fn old_alert_types_lie_under_an_application_overlay_without_the_internal_permission() {
    let mut d = Device::new();
    let old = d.client_targeting("old", P::SYSTEM_ALERT_WINDOW, 25);
    let rows = [
        (T::APPLICATION_OVERLAY, 12),
        (T::SYSTEM_OVERLAY, 11),
        (T::SYSTEM_ERROR, 10),
        (T::PRIORITY_PHONE, 9),
        (T::PHONE, 3),
        (T::BASE_APPLICATION, 2),
    ];
    let ids = rows.map(|(of, _)| d.show(old, of, Params::default()));
    assert_eq!(d.order(), ids);
    assert_eq!(ids.map(|id| d.get(id).layer), rows.map(|row| row.1));
    let alert = d.show(old, T::SYSTEM_ALERT, Params::default());
    assert_eq!(d.get(alert).layer, 10);
}

#[test]
fn sub_windows_stack_by_sub_layer_around_their_parent() {
    let mut d = Device::new();
    let parent = d.show_app(Params::default());
    let [above_sub, sub, panel, unknown, overlay, media] =
        [1005, 1002, 1000, 1500, 1004, 1001].map(|n| d.show_with(parent, T(n), Params::default()));
    let dialog = d.show_with(parent, T::APPLICATION_ATTACHED_DIALOG, Params::default());
    assert_eq!(d.order(), [above_sub, sub, dialog, panel, unknown, parent, overlay, media]);
    assert!(d.windows().iter().all(|window| window.layer == 2));
}

#[test]
fn the_later_of_two_media_windows_goes_below() {
    let mut d = Device::new();
    let parent = d.show_app(Params::default());
    let [first, second] =
        [(); 2].map(|()| d.show_with(parent, T::APPLICATION_MEDIA, Params::default()));
    assert_eq!(d.order(), [parent, first, second]);
}

#[test]
fn sub_windows_move_with_their_parent() {
    let mut d = Device::new();
    let first = d.show_app(Params::default());
    let second = d.show_app(Params::default());
    let panel = d.show_with(first, T::APPLICATION_ABOVE_SUB_PANEL, Params::default());
    assert_eq!(d.order(), [second, panel, first]);
    d.activate(first);
    assert_eq!(d.order(), [panel, first, second]);
}

#[test]
fn in_an_activity_base_windows_are_lowest_and_the_starting_window_highest() {
    let mut d = Device::new();
    let app = d.app;
    let token = TokenChoice::Given(d.create_activity(app).unwrap());
    let [starting, dialog, later_dialog, base, later_base] =
        [3, 2, 4, 1, 1].map(|n| d.add_on(app, T(n), token).unwrap().id());
    assert_eq!(d.order(), [starting, later_dialog, dialog, later_base, base]);
}

#[test]
fn within_a_layer_the_later_token_is_on_top_whichever_window_is_later() {
    let mut d = Device::new();
    let [first, second] =
        [(); 2].map(|()| d.show_system(T::APPLICATION_OVERLAY, Params::default()));
    let with_first = d.show_with(first, T::APPLICATION_OVERLAY, Params::default());
    assert_eq!(d.order(), [second, with_first, first]);
}

#[test]
fn a_window_that_joins_a_token_is_stacked_at_the_tokens_layer() {
    let mut d = Device::new();
    let phone = d.show_system(T::PHONE, Params::default());
    let pointer = d.show_with(phone, T::POINTER, Params::default());
    let dialog = d.show_with(phone, T::SYSTEM_DIALOG, Params::default());
    let search = d.show_system(T::SEARCH_BAR, Params::default());
    assert_eq!(d.order(), [search, pointer, dialog, phone]);
}

#[test]
fn a_system_type_on_layer_two_is_above_every_activity() {
    let mut d = Device::new();
    let divider = d.show_system(T::DOCK_DIVIDER, Params::default());
    let app = d.show_app(Params::default());
    assert_eq!(d.order(), [divider, app]);
}

#[test]
fn the_scrim_lies_directly_under_the_lock_screen() {
    let mut d = Device::new();
    let system = d.system;
    let ids = [T::KEYGUARD, T::KEYGUARD_SCRIM, T::INPUT_METHOD_DIALOG]
        .map(|of| d.add(system, of).unwrap().id());
    assert_eq!(d.order(), ids);
}
