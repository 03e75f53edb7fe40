//! The parameters that a window gets whatever it asks for, on add and on every update.

use std::time::Duration;

use crate::device::*;

const NO_INPUT: F = F::NOT_FOCUSABLE.union(F::NOT_TOUCHABLE);
const WATCH: F = F::WATCH_OUTSIDE_TOUCH;

/// The flags in force for a window that asks only to watch outside touches.
fn flags_in_force(api_level: u32, of: T) -> F {
    let mut d = Device::at_level(api_level);
    let id = d.show_system(of, flags(WATCH));
    let on_add = d.get(id).params.flags;
    d.update_window(id, Params { x: 1, ..flags(WATCH) });
    assert_eq!(d.get(id).params.flags, on_add, "after an update");
    let child = d.show_with(id, T::APPLICATION_PANEL, flags(WATCH));
    assert_eq!(d.get(child).params.flags, on_add, "on a sub-window");
    on_add
}

#[test]
fn a_toasts_input_depends_on_the_api_level() {
    let rows = [
        ([1, 13], NO_INPUT | WATCH),
        ([14, 18], NO_INPUT),
        ([19, 30], WATCH),
        ([31, 35], NO_INPUT | WATCH),
    ];
    for (levels, expected) in rows {
        assert_eq!(
            levels.map(|level| flags_in_force(level, T::TOAST)),
            [expected; 2],
            "{levels:?}"
        );
    }
}

#[test]
fn system_overlays_take_no_input_and_watch_none_after_level_13() {
    for of in [T::SYSTEM_OVERLAY, T::SECURE_SYSTEM_OVERLAY] {
        assert_eq!(
            [13, 14, 28, 34].map(|level| flags_in_force(level, of)),
            [NO_INPUT | WATCH, NO_INPUT, NO_INPUT, NO_INPUT]
        );
    }
}

#[test]
fn a_screenshot_window_takes_no_keys() {
    assert_eq!(flags_in_force(34, T::SCREENSHOT), F::NOT_FOCUSABLE | WATCH);
}

#[test]
fn other_types_get_the_flags_they_ask_for() {
    assert_eq!(
        [T::APPLICATION, T::APPLICATION_OVERLAY].map(|of| flags_in_force(34, of)),
        [WATCH; 2]
    );
}

#[test]
fn a_toasts_hide_timeout_is_at_most_three_and_a_half_seconds() {
    for (asked, given) in [(None, 3500), (Some(7000), 3500), (Some(1000), 1000)] {
        let mut d = Device::new();
        let id = d.show_system(
            T::TOAST,
            Params { hide_timeout: asked.map(Duration::from_millis), ..Params::default() },
        );
        assert_eq!(d.get(id).params.hide_timeout, Some(Duration::from_millis(given)));
    }
}

#[test]
fn slippery_holds_only_while_the_package_has_the_permission() {
    let mut d = Device::new();
    let (id, package) = (d.show_app(flags(F::SLIPPERY)), d.owner(d.app));
    assert!(!d.get(id).has(F::SLIPPERY));
    d.grant(package, P::ALLOW_SLIPPERY_TOUCHES);
    assert!(d.get(id).has(F::SLIPPERY));
    d.revoke(package, P::ALLOW_SLIPPERY_TOUCHES);
    assert!(!d.get(id).has(F::SLIPPERY));
}

#[test]
fn an_update_cannot_gain_a_private_flag_that_needs_a_permission() {
    let mut d = Device::new();
    let guarded = PrivateFlags::TRUSTED_OVERLAY
        | PrivateFlags::SYSTEM_APPLICATION_OVERLAY
        | PrivateFlags::HIDE_NON_SYSTEM_OVERLAY_WINDOWS
        | PrivateFlags::IS_ROUNDED_CORNERS_OVERLAY;
    let (plain, system) =
        (d.show_app(Params::default()), d.show_system(T::APPLICATION, Params::default()));
    for (id, expected) in [(plain, PrivateFlags::empty()), (system, guarded)] {
        d.update_window(id, private(guarded | PrivateFlags::KEYGUARD));
        assert_eq!(
            (d.get(id).params.private_flags, d.get(id).trusted_overlay),
            (expected, id == system)
        );
    }
}

#[test]
fn the_api_level_can_change_under_a_live_toast() {
    let mut d = Device::at_level(28);
    let id = d.show_system(T::TOAST, Params::default());
    assert_eq!(d.focus(), Some(id));
    d.set_settings(Settings::default());
    assert_eq!((d.focus(), d.get(id).params.flags), (None, NO_INPUT));
}

#[test]
fn numbers_out_of_range_are_clamped() {
    let mut d = Device::new();
    let wild = Params {
        x: i32::MIN,
        y: i32::MAX,
        alpha: f32::NAN,
        dim_amount: 7.0,
        vertical_margin: f32::INFINITY,
        brightness: Some(f32::NAN),
        ..sized(i32::MAX, 1, Gravity::NONE)
    };
    let id = d.show_app(wild);
    let tame = Params {
        x: -MAX_COORDINATE,
        y: MAX_COORDINATE,
        vertical_margin: 1.0,
        ..sized(MAX_COORDINATE, 1, Gravity::NONE)
    };
    assert_eq!(d.get(id).params, tame);
}
