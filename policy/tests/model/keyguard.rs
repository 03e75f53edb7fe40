//! The lock, and what it hides.

use crate::device::*;

fn locked(d: &mut Device) -> WindowId {
    d.show_system(T::KEYGUARD, Params::default())
}

#[test]
fn the_lock_hides_every_layer_below_its_own_and_none_above() {
    let mut d = Device::new();
    let hideable =
        [T::APPLICATION, T::PRESENTATION, T::TOAST, T::APPLICATION_OVERLAY, T::SYSTEM_ALERT];
    let spared = [
        T::STATUS_BAR,
        T::NAVIGATION_BAR,
        T::SYSTEM_ERROR,
        T::SYSTEM_OVERLAY,
        T::KEYGUARD_DIALOG,
        T::KEYGUARD_SCRIM,
    ];
    let hideable = hideable.map(|of| d.show_system(of, flags(F::NOT_FOCUSABLE)));
    let spared = spared.map(|of| d.show_system(of, flags(F::NOT_FOCUSABLE)));
    let keyguard = locked(&mut d);
    assert_eq!(hideable.map(|id| d.get(id).hidden), [Some(Hidden::Locked); 5]);
    assert_eq!(spared.map(|id| d.visible(id)), [true; 6]);
    assert_eq!((d.focus(), d.shown_on().keyguard_occluded), (Some(keyguard), false));

    d.remove_window(keyguard);
    assert!(!d.is_locked() && hideable.iter().all(|id| d.visible(*id)));
}

#[test]
fn a_show_when_locked_activity_occludes_the_lock_screen_with_its_dialog() {
    let mut d = Device::new();
    let activity = d.show_app(flags(F::SHOW_WHEN_LOCKED));
    let dialog = d.show_with(activity, T::APPLICATION, sized(100, 100, Gravity::NONE));
    let keyguard = locked(&mut d);
    assert!(d.visible(activity) && d.visible(dialog) && d.is_locked());
    assert_eq!((d.get(keyguard).hidden, d.focus()), (Some(Hidden::KeyguardOccluded), Some(dialog)));

    d.show_app(Params::default());
    assert!(d.visible(keyguard) && !d.visible(activity), "it is no longer the top activity");
}

#[test]
fn a_translucent_show_when_locked_activity_shows_the_wallpaper_and_not_the_app_behind() {
    let mut d = Device::new();
    let (wallpaper, plain) =
        (d.show_system(T::WALLPAPER, Params::default()), d.show_app(Params::default()));
    let over = d.show_app(flags(F::SHOW_WHEN_LOCKED));
    locked(&mut d);
    assert!(!d.visible(wallpaper));
    d.set_content(over, Some(Content { size: SCREEN, opaque: false }));
    assert_eq!([over, plain, wallpaper].map(|id| d.visible(id)), [true, false, true]);
    assert!(d.shown_on().keyguard_occluded);
}

#[test]
fn an_overlay_that_asks_to_show_when_locked_does_so_only_while_the_lock_screen_is_occluded() {
    for params in [flags(F::SHOW_WHEN_LOCKED), private(PrivateFlags::SYSTEM_ERROR)] {
        let mut d = Device::new();
        let [asking, plain] =
            [params, Params::default()].map(|p| d.show_system(T::APPLICATION_OVERLAY, p));
        locked(&mut d);
        assert!(!d.visible(asking));
        d.show_app(flags(F::SHOW_WHEN_LOCKED));
        assert!(d.visible(asking) && !d.visible(plain));
    }
}

#[test]
fn the_keyboard_shows_while_locked_only_above_a_visible_target() {
    let mut d = Device::new();
    let (system, keyboard) = (d.system, d.show_keyboard());
    d.show_app(Params::default());
    d.lock(system).unwrap();
    assert_eq!(d.get(keyboard).hidden, Some(Hidden::Locked));
    let keyguard = d.show_template(system, unmodified::session_lock());
    assert!(d.visible(keyboard));
    assert_eq!(d.order()[..2], [keyboard, keyguard]);
}

#[test]
fn dismiss_keyguard_only_asks_a_secure_lock_screen_and_asks_once() {
    let mut d = Device::new();
    let (keyguard, locker) = (locked(&mut d), Some(d.system));
    let id = d.show_app(flags(F::DISMISS_KEYGUARD));
    assert!(d.saw(Event::DismissKeyguardRequested { id, locker }));
    d.draw(id, 5, 5);
    assert_eq!(d.take_events(), []);
    assert!(d.visible(keyguard) && !d.visible(id));
}

#[test]
fn dismiss_keyguard_occludes_an_insecure_lock_screen() {
    let mut d = Device::with(Settings { secure_keyguard: false, ..Settings::default() });
    let (keyguard, id) = (locked(&mut d), d.show_app(flags(F::DISMISS_KEYGUARD)));
    assert!(!d.visible(keyguard) && d.visible(id) && d.is_locked());
}

#[test]
fn a_dream_occludes_the_lock_screen_and_shows_no_app() {
    let mut d = Device::new();
    let (app, keyguard) = (d.show_app(Params::default()), locked(&mut d));
    let dream = d.show_system(T::DREAM, Params::default());
    assert_eq!([dream, keyguard, app].map(|id| d.visible(id)), [true, false, false]);
}

#[test]
fn only_a_client_that_may_add_a_lock_screen_locks_and_only_the_holder_unlocks() {
    let mut d = Device::new();
    let (app, system, rival) = (d.app, d.system, d.client("rival", P::INTERNAL_SYSTEM_WINDOW));
    assert!(matches!(d.lock(app), Err(LockError::Refused(_))));
    assert_eq!(code(d.add_window(unmodified::session_lock().request(system, None))), -8);
    d.lock(system).unwrap();
    assert!(d.saw(Event::LockChanged { locked: true }));
    assert_eq!(
        (d.lock(rival), d.unlock(rival)),
        (Err(LockError::AlreadyLocked), Err(LockError::NotHolder))
    );
    assert_eq!(code(d.add(rival, T::KEYGUARD)), -7);

    let first = d.show_template(system, unmodified::session_lock());
    d.remove_window(first);
    assert!(d.is_locked(), "a session lock outlasts its surfaces");
    let id = d.show_template(system, unmodified::session_lock());
    d.unlock(system).unwrap();
    assert!(!d.is_locked() && d.saw(Event::WindowRemoved { id, reason: RemovalReason::Unlocked }));
}

#[test]
fn a_locker_that_dies_leaves_the_device_locked_and_blank_for_another_to_take_over() {
    for by_session in [true, false] {
        let mut d = Device::new();
        let (app, heir) = (d.show_app(Params::default()), d.system);
        d.show_system(T::WALLPAPER, Params::default());
        let locker = d.client("locker", P::INTERNAL_SYSTEM_WINDOW);
        if by_session {
            d.lock(locker).unwrap();
        }
        let keyguard = d.show(locker, T::KEYGUARD, Params::default());
        d.disconnect(locker);
        d.remove_window(keyguard);
        assert!(d.is_locked() && d.windows().iter().all(|window| !window.visible()));
        assert_eq!(d.unlock(heir), Err(LockError::NotHolder));
        d.lock(heir).unwrap();
        d.unlock(heir).unwrap();
        assert!(d.visible(app));
    }
}

#[test]
fn losing_the_lock_screen_any_other_way_does_not_unlock() {
    let mut d = Device::new();
    let (system, package) = (d.system, d.owner(d.system));
    let keyguard = locked(&mut d);
    d.set_content(keyguard, None);
    d.revoke(package, P::INTERNAL_SYSTEM_WINDOW);
    d.release_lock(system);
    assert!(d.is_locked() && d.lock_holder().is_none() && d.window(keyguard).is_none());
}

#[test]
fn the_lock_covers_every_display() {
    let mut d = Device::new();
    d.add_display(DisplaySpec::new("second", SCREEN));
    let far = d.open(AddWindow {
        display: Some("second".into()),
        ..AddWindow::new(d.app, T::APPLICATION)
    });
    locked(&mut d);
    d.show_app(flags(F::SHOW_WHEN_LOCKED));
    assert_eq!(d.get(far).hidden, Some(Hidden::Locked));
}
