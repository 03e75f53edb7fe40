//! When a surface hears that it may draw, and that what it drew was shown.
//!
//! A busy machine can only make frames later, so these check how soon they come, not how late.

use std::time::{Duration, Instant};

use wayland_client::protocol::wl_callback;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_protocols::wp::presentation_time::client::wp_presentation::WpPresentation;
use wayland_protocols::wp::presentation_time::client::wp_presentation_feedback::Event;

use crate::harness::{Raw, Transom};

/// Commits with a frame callback, and gives the milliseconds that the answer is stamped with.
fn next_frame(raw: &mut Raw, surface: &WlSurface) -> u32 {
    let callback = surface.frame(&raw.handle, ());
    surface.commit();
    raw.wait(&callback, |event| match event {
        wl_callback::Event::Done { callback_data } => Some(callback_data),
        _ => None,
    })
}

#[test]
fn a_shown_surface_is_called_back_by_the_next_frame_and_once_a_refresh() {
    let transom = Transom::start("");
    let mut raw = transom.raw("");
    let surface = raw.toplevel("app", 0).surface;
    let times: Vec<_> = (0..32).map(|_| next_frame(&mut raw, &surface)).collect();
    // Thirty whole refreshes, which are half a second, lie between the first and the last.
    assert!(times[31].wrapping_sub(times[0]) >= 500, "{times:?}");

    let callback = surface.frame(&raw.handle, ());
    raw.paint(&surface, 800, 600, 0xff0000);
    transom.screenshot();
    assert_eq!(raw.names(&callback), ["Done"]);
}

#[test]
fn a_hidden_surface_is_called_back_about_once_a_second() {
    let transom = Transom::start("[appearance]\nfades = false");
    let mut raw = transom.raw("");
    let hidden = raw.toplevel("behind", 0).surface;
    raw.toplevel("in front", 0xffffff);
    for _ in 0..2 {
        let asked = Instant::now();
        next_frame(&mut raw, &hidden);
        assert!(asked.elapsed() >= Duration::from_secs(1), "{:?}", asked.elapsed());
    }
}

#[test]
fn a_frame_is_reported_as_presented_unless_it_was_replaced_or_hidden() {
    let transom = Transom::start("[appearance]\nfades = false");
    let mut raw = transom.raw("");
    let (presentation, surface) = (raw.bind::<WpPresentation>(), raw.toplevel("app", 0).surface);
    let now = || Duration::try_from(rustix::time::clock_gettime(rustix::time::ClockId::Monotonic));
    let before = now().unwrap();

    // Both commits arrive in one message, so no frame comes between them.
    let [replaced, shown] =
        [0xff0000, 0x00ff00].map(|color| raw.buffer(800, 600, color)).map(|it| {
            let feedback = presentation.feedback(&surface, &raw.handle, ());
            surface.attach(Some(&it.wl), 0, 0);
            surface.damage_buffer(0, 0, 800, 600);
            surface.commit();
            feedback
        });
    let (at, refresh) = raw.wait(&shown, |event| match event {
        Event::Presented { tv_sec_lo, tv_nsec, refresh, .. } => {
            Some((Duration::new(tv_sec_lo.into(), tv_nsec), refresh))
        }
        Event::Discarded => panic!("discarded"),
        _ => None,
    });
    assert!((before..=now().unwrap()).contains(&at), "{at:?} is not just after {before:?}");
    assert_eq!(refresh, 1_000_000_000 / 60);
    assert_eq!(raw.names(&replaced), ["Discarded"]);

    raw.toplevel("in front", 0xffffff);
    let hidden = presentation.feedback(&surface, &raw.handle, ());
    raw.paint(&surface, 800, 600, 0x0000ff);
    assert!(matches!(raw.wait(&hidden, Some), Event::Discarded));
}
