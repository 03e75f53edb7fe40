//! The toast queue, its limits, and toast windows.

use crate::device::*;
use ToastDuration::{Long, Short};

fn post(d: &mut Device, client: ClientId, text: &str, duration: ToastDuration) -> ToastId {
    d.enqueue_toast(client, ToastContent::Text(text.into()), duration).expect("queued")
}

fn showing(d: &Device) -> Option<String> {
    d.windows().iter().find_map(|window| match &window.own_content {
        Some(OwnContent::Toast(text)) => Some(text.to_string()),
        _ => None,
    })
}

fn turn_token(d: &mut Device) -> Option<Token> {
    d.take_events().into_iter().find_map(|event| match event {
        Event::ToastTurn { token, .. } => token,
        _ => None,
    })
}

/// Posts a toast at each of these seconds, and says which were shown.
fn shown_at<const N: usize>(d: &mut Device, client: ClientId, seconds: [u64; N]) -> [bool; N] {
    seconds.map(|second| {
        d.advance(std::time::Duration::from_secs(second));
        post(d, client, "x", Short);
        showing(d).is_some()
    })
}

#[test]
fn toasts_show_one_at_a_time_in_order_for_their_duration() {
    let mut d = Device::new();
    let (app, system) = (d.app, d.system);
    post(&mut d, app, "first", Short);
    post(&mut d, system, "second", Long);
    for (wait, expected) in
        [(1999, Some("first")), (1, Some("second")), (3499, Some("second")), (1, None)]
    {
        d.wait(wait);
        assert_eq!(showing(&d).as_deref(), expected);
    }
    assert_eq!(d.next_deadline(), None);
}

#[test]
fn a_text_toast_outlives_its_client_and_belongs_to_its_package() {
    let mut d = Device::new();
    let (app, package) = (d.app, d.owner(d.app));
    post(&mut d, app, "saved", Short);
    d.disconnect(app);
    let id = d.order()[0];
    assert!(d.saw(Event::OwnWindowAdded { id }));
    d.draw(id, 200, 40);
    let window = d.get(id);
    assert_eq!(
        (window.package, window.client, window.frame),
        (package, None, rect(300, 496, 200, 40))
    );
    assert!(window.visible() && window.has(F::NOT_TOUCHABLE | F::NOT_FOCUSABLE));
}

#[test]
fn long_text_is_cut_between_characters() {
    let mut d = Device::new();
    let app = d.app;
    post(&mut d, app, &"語".repeat(5000), Short);
    assert_eq!(showing(&d), Some("語".repeat(1024)));
}

#[test]
fn a_sixth_toast_is_dropped_and_the_five_all_show() {
    let mut d = Device::new();
    let (app, other) = (d.app, d.system);
    d.show_app(Params::default());
    let queued = [(); 5].map(|()| post(&mut d, app, "x", Short));
    assert_eq!(d.enqueue_toast(app, ToastContent::Custom, Short), Err(ToastError::QueueFull));
    post(&mut d, other, "another package is not affected", Short);
    d.wait(10_000);
    let events = d.take_events();
    assert!(queued.iter().all(|&toast| {
        events.contains(&Event::ToastDone { toast, outcome: ToastOutcome::Expired })
    }));
}

#[test]
fn each_rate_limit_drops_the_one_too_many_from_the_background() {
    let shown = |seconds| {
        let mut d = Device::new();
        let app = d.app;
        shown_at::<7>(&mut d, app, seconds)
    };
    assert_eq!(shown([0, 3, 6, 19, 20, 100, 200]), [true, true, true, false, true, true, true]);
    assert_eq!(shown([0, 8, 16, 24, 32, 40, 43]), [true, true, true, true, true, false, true]);
    assert_eq!(shown([0, 11, 22, 33, 44, 55, 66]), [true, true, true, true, true, true, false]);
}

#[test]
fn the_app_in_front_is_neither_limited_nor_counted() {
    let mut d = Device::new();
    let app = d.app;
    d.show_app(Params::default());
    assert_eq!(shown_at(&mut d, app, [0, 2, 4, 6]), [true; 4]);
    d.show_system(T::APPLICATION, Params::default());
    assert_eq!(shown_at(&mut d, app, [8, 10, 12, 14]), [true, true, true, false]);
}

#[test]
fn a_permission_lifts_the_rate_limits() {
    let mut d = Device::new();
    let client = d.client("chatty", P::UNLIMITED_TOASTS);
    assert_eq!(shown_at(&mut d, client, [0, 2, 4, 6, 8, 10, 12]), [true; 7]);
}

#[test]
fn a_custom_toast_gets_a_token_at_its_turn_and_loses_it_after() {
    let mut d = Device::new();
    let app = d.app;
    let first = post(&mut d, app, "first", Long);
    d.enqueue_toast(app, ToastContent::Custom, Short).unwrap();
    assert_eq!((turn_token(&mut d), code(d.add(app, T::TOAST))), (None, -1));
    d.cancel_toast(first);
    let token = TokenChoice::Given(turn_token(&mut d).unwrap());
    let id = d.add_on(app, T::TOAST, token).unwrap().id();
    d.wait(2000);
    assert!(d.saw(Event::WindowRemoved { id, reason: RemovalReason::ToastDone }));
    assert_eq!(code(d.add_on(app, T::TOAST, token)), -1);
}

#[test]
fn a_dead_clients_custom_toast_gives_way_to_the_next() {
    let mut d = Device::new();
    let (app, system) = (d.app, d.system);
    d.enqueue_toast(app, ToastContent::Custom, Long).unwrap();
    assert_eq!(code(d.add(app, T::TOAST)), 0, "the automatic token is that of its turn");
    post(&mut d, system, "next", Short);
    d.disconnect(app);
    assert_eq!(showing(&d).as_deref(), Some("next"));
}

#[test]
fn an_update_keeps_a_toasts_place_and_restarts_its_time_unless_another_package_waits() {
    let mut d = Device::new();
    let (app, system) = (d.app, d.system);
    let toast = post(&mut d, app, "1%", Short);
    d.wait(1500);
    d.update_toast(toast, Some("2%"), Short);
    d.wait(1500);
    assert_eq!(showing(&d).as_deref(), Some("2%"));
    let waiting = post(&mut d, system, "old", Short);
    d.update_toast(waiting, Some("new"), Long);
    d.update_toast(toast, Some("3%"), Short);
    d.wait(500 + 3499);
    assert_eq!(showing(&d).as_deref(), Some("new"));
}

#[test]
fn an_old_app_may_have_two_toast_windows_only_with_focus_or_after_the_timeout() {
    for api_level in [13, 19, 25, 34] {
        let mut d = Device::at_level(api_level);
        let old = d.client_targeting("old", P::empty(), 25);
        let first = d.show(old, T::TOAST, flags(F::NOT_FOCUSABLE));
        assert_eq!(code(d.add(old, T::TOAST)), -5);
        d.wait(3500);
        assert_eq!(d.get(first).hidden, Some(Hidden::ToastExpired));
        assert_eq!(code(d.add(old, T::TOAST)), 0);
        d.show(old, T::APPLICATION, Params::default());
        assert_eq!(code(d.add(old, T::TOAST)), 0);
    }
}

#[test]
fn an_old_focused_apps_toast_stays_until_focus_leaves_and_then_hides_for_good() {
    let mut d = Device::new();
    let old = d.client_targeting("old", P::empty(), 25);
    let activity = d.show(old, T::APPLICATION, Params::default());
    let toast = d.show(old, T::TOAST, Params::default());
    assert_eq!(d.next_deadline(), None);
    d.wait(60_000);
    d.show_app(Params::default());
    d.wait(3499);
    assert!(d.visible(toast));
    d.activate(activity);
    d.wait(1);
    d.update_window(toast, flags(F::KEEP_SCREEN_ON));
    assert!(!d.visible(toast) && !d.is_idle_inhibited());
}

#[test]
fn a_toast_that_is_focusable_or_needs_a_token_is_timed_even_with_focus() {
    for (api_level, asked) in [(25, F::empty()), (28, F::NOT_FOCUSABLE)] {
        let mut d = Device::at_level(api_level);
        d.show_system(T::APPLICATION, Params::default());
        let toast = d.show_system(T::TOAST, flags(asked));
        d.wait(3500);
        assert!(!d.visible(toast), "{api_level}");
    }
}

/// A layer surface that a rule has made a toast, drawn.
fn notification(d: &mut Device, client: ClientId) -> WindowId {
    let surface = unmodified::LayerSurface { size: Size::new(200, 40), ..Default::default() };
    d.show_template(
        client,
        unmodified::Template { window_type: T::TOAST, ..unmodified::layer(surface) },
    )
}

#[test]
fn an_unmodified_toast_waits_its_turn_and_gives_it_up_when_it_goes() {
    let mut d = Device::new();
    let (app, system) = (d.app, d.system);
    post(&mut d, system, "before", Short);
    let id = notification(&mut d, app);
    post(&mut d, system, "after", Short);
    assert_eq!(d.get(id).hidden, Some(Hidden::AwaitingTurn));
    d.wait(2000);
    assert!(d.visible(id) && showing(&d).is_none());
    d.remove_window(id);
    assert_eq!(showing(&d).as_deref(), Some("after"));
}

#[test]
fn each_new_picture_of_an_unmodified_toast_gets_at_least_two_seconds() {
    for (drawn_at, hidden_at) in [(1500, 3500), (1501, 7000), (5000, 8500)] {
        let mut d = Device::new();
        let app = d.app;
        let id = notification(&mut d, app);
        d.wait(drawn_at);
        d.note_new_picture(id);
        d.note_new_picture(id);
        d.wait(hidden_at - drawn_at - 1);
        assert!(d.visible(id), "{drawn_at}");
        d.wait(1);
        assert!(!d.visible(id), "{drawn_at}");
    }
}

#[test]
fn an_unmodified_toast_that_never_stops_drawing_meets_the_rate_limit() {
    for (permissions, seconds) in [(P::empty(), 11), (P::UNLIMITED_TOASTS, 20)] {
        let mut d = Device::new();
        let client = d.client("chatty", permissions);
        let id = notification(&mut d, client);
        let shown = (0..20).filter(|_| {
            d.note_new_picture(id);
            let is_visible = d.visible(id);
            d.wait(1000);
            is_visible
        });
        assert_eq!(shown.count(), seconds);
    }
}
