//! Keys, and input to a device that is dark or dreaming.

use std::time::Duration;

use crate::seat::*;

#[test]
fn keys_go_to_the_window_that_has_focus() {
    let mut s = Seat::new();
    s.overlay("other", SCREEN, F::NOT_FOCUSABLE);
    assert_eq!(s.key(true), [(s.app, Key { key: 30, pressed: true })]);
    assert_eq!(s.key(false), [(s.app, Key { key: 30, pressed: false })]);
    s.policy.lock(s.client_of(s.app)).unwrap();
    assert_eq!([s.key(true), s.key(false)].concat(), []);
}

#[test]
fn the_touch_or_key_that_wakes_the_screen_is_swallowed_to_its_end() {
    let mut s = Seat::new();
    s.policy.set_screen_on(false);
    assert_eq!(s.down(0, 5, 5), []);
    assert_eq!(
        (&s.reports[..], s.policy.is_screen_on()),
        (&[Report::Undelivered(Decision::Swallowed)][..], true)
    );
    assert_eq!([s.slide(0, 6, 6), s.up(0)].concat(), []);
    assert_eq!(s.tap(5, 5), [(s.app, down(0, 5, 5))]);

    s.policy.set_screen_on(false);
    assert_eq!([s.key(true), s.key(true), s.key(false)].concat(), []);
    assert_eq!(s.key(true).len(), 1);
}

#[test]
fn the_touch_that_ends_a_dream_is_swallowed_if_a_dream_was_showing() {
    let mut s =
        Seat::with(Settings { dream_after: Some(Duration::from_secs(1)), ..Settings::default() });
    s.policy.start_dream();
    assert_eq!(s.tap(5, 5).len(), 1);
    s.show("saver", T::DREAM, placed(SCREEN, PASS));
    s.wait(1000);
    assert_eq!((s.tap(5, 5), s.policy.is_dreaming()), (vec![], false));
}

#[test]
fn a_window_may_ask_for_the_waking_touch() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", SCREEN, F::TOUCHABLE_WHEN_WAKING);
    s.policy.set_screen_on(false);
    assert_eq!((s.tap(5, 5), s.policy.is_screen_on()), (vec![(overlay, down(0, 5, 5))], true));
}

#[test]
fn lifting_the_finger_that_switched_the_screen_off_does_not_wake_it() {
    let mut s = Seat::new();
    s.down(0, 5, 5);
    s.policy.set_screen_on(false);
    assert_eq!((s.up(0), s.policy.is_screen_on()), (vec![(s.app, Cancel)], false));
}

#[test]
fn input_restarts_the_idle_timer_unless_its_window_opts_out() {
    for (input_features, off_at) in
        [(InputFeatures::empty(), 13), (InputFeatures::DISABLE_USER_ACTIVITY, 10)]
    {
        let mut s = Seat::with(Settings {
            screen_off_after: Some(Duration::from_secs(10)),
            ..Settings::default()
        });
        s.show("app", T::APPLICATION, Params { input_features, ..Params::default() });
        s.wait(3000);
        s.tap(5, 5);
        s.point(5, 5);
        s.key(true);
        assert_eq!(s.policy.next_deadline(), Some(Duration::from_secs(off_at)));
    }
}
