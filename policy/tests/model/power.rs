//! Idleness, and what windows ask of the screen.

use std::time::Duration;

use crate::device::*;

/// Dreams after 10 s, and goes dark after 30.
fn sleepy() -> Device {
    let after = |seconds| Some(Duration::from_secs(seconds));
    Device::with(Settings {
        dream_after: after(10),
        screen_off_after: after(30),
        ..Settings::default()
    })
}

#[test]
fn an_idle_device_dreams_then_goes_dark_and_input_wakes_it() {
    let mut d = sleepy();
    let (app, dream) =
        (d.show_app(Params::default()), d.show_system(T::DREAM, flags(F::NOT_FOCUSABLE)));
    d.wait(9_999);
    d.user_activity();
    d.wait(9_999);
    assert_eq!(d.get(dream).hidden, Some(Hidden::NotDreaming));
    d.take_events();
    d.wait(1);
    assert!(d.visible(dream) && d.is_dormant(d.screen) && d.shown_on().screen_on);
    d.wait(20_000);
    assert_eq!(
        d.take_events(),
        [Event::DreamStarted, Event::DreamStopped, Event::ScreenChanged { on: false }]
    );
    assert_eq!((d.shown_on().screen_on, d.next_deadline()), (false, None));
    d.user_activity();
    assert!(d.shown_on().screen_on && d.visible(app) && !d.is_dormant(d.screen));
}

#[test]
fn keep_screen_on_holds_the_timers_while_its_window_is_in_sight() {
    let mut d = sleepy();
    d.show_app(flags(F::KEEP_SCREEN_ON));
    d.wait(100_000);
    assert_eq!((d.is_idle_inhibited(), d.next_deadline()), (true, None));
    d.show_app(Params::default());
    assert_eq!(
        d.next_deadline(),
        Some(Duration::from_secs(110)),
        "they start afresh once it is covered"
    );
}

#[test]
fn allow_lock_while_screen_on_lets_the_device_idle_with_its_screen_lit() {
    let mut d = sleepy();
    d.show_app(flags(F::KEEP_SCREEN_ON | F::ALLOW_LOCK_WHILE_SCREEN_ON));
    d.wait(100_000);
    assert!(d.is_dreaming() && d.is_screen_on() && !d.is_idle_inhibited());
}

#[test]
fn turn_screen_on_wakes_the_device_once_when_its_window_appears() {
    let mut d = sleepy();
    let dream = d.show_system(T::DREAM, Params::default());
    d.start_dream();
    let alarm = d.show_app(flags(F::TURN_SCREEN_ON | F::KEEP_SCREEN_ON));
    assert_eq!((d.visible(dream), d.focus()), (false, Some(alarm)));
    d.set_screen_on(false);
    d.draw(alarm, 5, 5);
    assert!(!d.shown_on().screen_on);
    d.set_content(alarm, None);
    d.draw(alarm, 5, 5);
    assert!(d.shown_on().screen_on);
}

#[test]
fn the_window_in_front_sets_the_idle_timeout_but_not_below_a_second() {
    for (asked, given) in [(5_000, 5_000), (0, 1_000)] {
        let mut d = Device::new();
        d.wait(60_000);
        d.show_app(Params {
            user_activity_timeout: Some(Duration::from_millis(asked)),
            ..Params::default()
        });
        d.wait(given - 1);
        assert!(d.is_screen_on());
        d.wait(1);
        assert!(!d.is_screen_on());
    }
}

#[test]
fn new_timeouts_count_from_when_they_are_set() {
    let mut d = Device::new();
    d.wait(60_000);
    d.set_settings(Settings {
        screen_off_after: Some(Duration::from_secs(5)),
        ..Settings::default()
    });
    assert_eq!(d.next_deadline(), Some(Duration::from_secs(65)));
}

#[test]
fn a_display_that_is_switched_off_stays_dark_through_input() {
    let mut d = Device::new();
    let second = d.add_display(DisplaySpec::new("second", SCREEN));
    d.set_display_on(second, false);
    d.user_activity();
    assert!(d.is_dormant(second) && !d.is_dormant(d.screen));
    d.set_screen_on(true);
    assert!(!d.is_dormant(second));
}

#[test]
fn the_topmost_window_in_sight_sets_the_brightness() {
    let mut d = Device::new();
    d.show_app(Params { brightness: Some(0.25), ..Params::default() });
    d.show_bars();
    assert_eq!(d.shown_on().brightness, Some(0.25));
    d.show_app(Params::default());
    assert_eq!(d.shown_on().brightness, None);
}

#[test]
fn the_front_activity_sets_the_orientation_unless_it_defers() {
    let mut d = Device::new();
    let facing = |orientation| Params { orientation, ..Params::default() };
    let app = d.show_app(facing(Orientation::Portrait));
    d.show_with(app, T::APPLICATION, Params::default());
    d.show_bars();
    assert_eq!(d.shown_on().orientation, Orientation::Portrait);
    let front = d.show_app(facing(Orientation::Behind));
    assert_eq!(d.shown_on().orientation, Orientation::Portrait);
    d.update_window(front, Params::default());
    assert_eq!(d.shown_on().orientation, Orientation::Unspecified);
}
