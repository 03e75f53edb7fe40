//! The permission table, the order of the checks, singletons and limits.

use crate::device::*;

const OLD_ALERTS: [T; 5] =
    [T::PHONE, T::PRIORITY_PHONE, T::SYSTEM_ALERT, T::SYSTEM_ERROR, T::SYSTEM_OVERLAY];
const OF_THE_BARS: [T; 6] = [
    T::STATUS_BAR,
    T::NAVIGATION_BAR,
    T::STATUS_BAR_PANEL,
    T::STATUS_BAR_SUB_PANEL,
    T::NAVIGATION_BAR_PANEL,
    T::VOICE_INTERACTION_STARTING,
];

fn result(api_level: u32, target_sdk: u32, permissions: P, mode: AppOpMode, of: T) -> i32 {
    let mut d = Device::at_level(api_level);
    let client = d.client_targeting("it", permissions, target_sdk);
    let package = d.owner(client);
    d.set_app_op(package, AppOp::SystemAlertWindow, mode);
    code(d.add(client, of))
}

fn result_with(permissions: P, of: T) -> i32 {
    result(34, 34, permissions, AppOpMode::Default, of)
}

#[test]
fn a_rounded_corner_overlay_needs_the_internal_permission_even_to_be_told_its_type_is_bad() {
    let mut d = Device::new();
    let params = private(PrivateFlags::IS_ROUNDED_CORNERS_OVERLAY);
    for (client, of, expected) in
        [(d.app, T::APPLICATION, -8), (d.app, T(0), -8), (d.system, T::APPLICATION, 0)]
    {
        assert_eq!(
            code(d.add_window(AddWindow { params, ..AddWindow::new(client, of) })),
            expected
        );
    }
}

#[test]
fn a_type_outside_the_three_ranges_is_invalid() {
    for number in [i32::MIN, -1, 0, 100, 999, 3000, i32::MAX] {
        assert_eq!(result_with(P::all(), T(number)), -10, "{number}");
    }
}

#[test]
fn any_application_or_sub_window_number_needs_no_permission() {
    let mut d = Device::new();
    let (app, parent) = (d.app, d.show_app(Params::default()));
    for number in [1, 2, 3, 4, 50, 99] {
        assert_eq!(code(d.add(app, T(number))), 0, "{number}");
    }
    for number in [1000, 1001, 1002, 1003, 1004, 1005, 1999] {
        assert_eq!(code(d.add_on(app, T(number), TokenChoice::ChildOf(parent))), 0, "{number}");
    }
}

#[test]
fn toasts_services_and_presentations_pass_the_permission_check_with_no_permission() {
    let mut d = Device::new();
    for of in SERVICES.into_iter().chain([T::TOAST]) {
        assert_eq!(result_with(P::empty(), of), -1, "{of} gets as far as its token");
    }
    assert_eq!(result_with(P::empty(), T::PRESENTATION), 0);
    let app = d.app;
    assert_eq!(
        d.add(app, T::PRIVATE_PRESENTATION).unwrap_err().reason(),
        &Reason::DisplayNotPrivate
    );
}

#[test]
fn every_other_system_type_needs_the_internal_permission() {
    let elsewhere = [T::TOAST, T::PRESENTATION, T::PRIVATE_PRESENTATION, T::APPLICATION_OVERLAY];
    let elsewhere = [&elsewhere[..], &SERVICES, &OLD_ALERTS].concat();
    for of in (2000..=2042).chain([2999]).map(T).filter(|of| !elsewhere.contains(of)) {
        assert_eq!(result_with(P::all() - P::INTERNAL_SYSTEM_WINDOW, of), -8, "{of}");
        let expected = if OF_THE_BARS.contains(&of) { -8 } else { 0 };
        assert_eq!(result_with(P::INTERNAL_SYSTEM_WINDOW, of), expected, "{of}");
        assert_eq!(result_with(P::INTERNAL_SYSTEM_WINDOW | P::STATUS_BAR_SERVICE, of), 0, "{of}");
    }
}

#[test]
fn the_system_may_add_every_alert_type_whatever_its_app_op() {
    let mut d = Device::new();
    let (system, package) = (d.system, d.owner(d.system));
    d.set_app_op(package, AppOp::SystemAlertWindow, AppOpMode::Errored);
    for of in OLD_ALERTS.into_iter().chain([T::APPLICATION_OVERLAY]) {
        assert_eq!(code(d.add(system, of)), 0, "{of}");
    }
}

#[test]
fn from_sdk_26_the_old_alert_types_need_the_internal_permission() {
    let (saw, internal) = (P::SYSTEM_ALERT_WINDOW, P::INTERNAL_SYSTEM_WINDOW);
    for of in OLD_ALERTS {
        for (api_level, target_sdk, permissions, expected) in [
            (34, 26, saw, -8),
            (34, 26, internal, 0),
            (34, 25, saw, 0),
            (34, 25, internal, -8),
            (26, 34, saw, -8),
            (25, 34, saw, 0),
            (23, 34, saw, 0),
            (23, 34, P::empty(), -8),
        ] {
            let got = result(api_level, target_sdk, permissions, AppOpMode::Default, of);
            assert_eq!(got, expected, "{of} at {api_level}, target {target_sdk}, {permissions}");
        }
        assert_eq!(result(34, 26, saw, AppOpMode::Allowed, of), -8);
    }
}

#[test]
fn the_app_op_decides_an_overlay_before_the_permission_does() {
    use AppOpMode::{Allowed, Default, Errored, Ignored};
    for (mode, api_level, target_sdk, permissions, expected) in [
        (Allowed, 34, 34, P::empty(), 0),
        (Ignored, 34, 34, P::empty(), 0),
        (Errored, 34, 23, P::SYSTEM_ALERT_WINDOW, -8),
        (Errored, 34, 22, P::empty(), 0),
        (Errored, 22, 34, P::empty(), 0),
        (Default, 34, 34, P::SYSTEM_ALERT_WINDOW, 0),
        (Default, 34, 34, P::empty(), -8),
        (Default, 34, 34, P::INTERNAL_SYSTEM_WINDOW, -8),
    ] {
        let got = result(api_level, target_sdk, permissions, mode, T::APPLICATION_OVERLAY);
        assert_eq!(got, expected, "{mode} at {api_level}, target {target_sdk}, {permissions}");
    }
}

#[test]
fn the_first_check_to_fail_gives_the_code() {
    let mut d = Device::new();
    let existing = Some(d.show_app(Params::default()));
    let display = Some("absent".to_owned());
    let mut request = AddWindow { display, existing, ..AddWindow::new(d.app, T::POINTER) };
    request.token = TokenChoice::None;
    assert_eq!(code(d.add_window(request.clone())), -8);
    request.window_type = T::APPLICATION_PANEL;
    assert_eq!(code(d.add_window(request.clone())), -9);
    request.display = None;
    assert_eq!(code(d.add_window(request.clone())), -5);
    request.existing = None;
    assert_eq!(code(d.add_window(request.clone())), -2);
    request.window_type = T::APPLICATION;
    request.params = private(PrivateFlags::TRUSTED_OVERLAY);
    assert_eq!(code(d.add_window(request.clone())), -1);
    request.token = TokenChoice::Auto;
    assert_eq!(d.add_window(request).unwrap_err().reason(), &Reason::UntrustedOverlay);
}

#[test]
fn a_removed_window_may_be_added_again() {
    let mut d = Device::new();
    let id = d.show_app(Params::default());
    d.remove_window(id);
    let request = AddWindow { existing: Some(id), ..AddWindow::new(d.app, T::APPLICATION) };
    assert_eq!(code(d.add_window(request)), 0);
}

#[test]
fn a_client_that_has_gone_is_exiting() {
    let mut d = Device::new();
    let app = d.app;
    d.disconnect(app);
    assert_eq!(code(d.add(app, T::APPLICATION)), -4);
}

#[test]
fn each_display_has_one_of_each_bar_and_one_lock_screen() {
    for of in [T::STATUS_BAR, T::NAVIGATION_BAR, T::KEYGUARD] {
        let mut d = Device::new();
        let system = d.system;
        d.add_display(DisplaySpec::new("second", SCREEN));
        let first = d.add(system, of).unwrap();
        assert_eq!(code(d.add(system, of)), -7, "{of}");
        let elsewhere = AddWindow { display: Some("second".into()), ..AddWindow::new(system, of) };
        assert_eq!(code(d.add_window(elsewhere)), 0, "{of}");
        d.remove_window(first.id());
        assert_eq!(code(d.add(system, of)), 0, "{of}");
    }
}

#[test]
fn the_bar_permission_is_tested_before_the_singleton() {
    let mut d = Device::new();
    d.show_bars();
    let client = d.client("half", P::INTERNAL_SYSTEM_WINDOW);
    assert_eq!(code(d.add(client, T::STATUS_BAR)), -8);
}

#[test]
fn input_methods_and_wallpapers_are_not_singletons() {
    let mut d = Device::new();
    let system = d.system;
    for of in [T::INPUT_METHOD, T::INPUT_METHOD, T::WALLPAPER, T::WALLPAPER] {
        assert_eq!(code(d.add(system, of)), 0);
    }
}

#[test]
fn unlisted_clients_show_apps_until_the_settings_refuse_them() {
    let mut d = Device::new();
    let package = d.unlisted_package(0);
    assert_eq!((d.unlisted_package(0), d.package(package).name.as_str()), (package, "uid:0"));
    let root = d.connect(package);
    let window = d.show(root, T::APPLICATION, Params::default());
    assert_eq!(code(d.add(root, T::APPLICATION_OVERLAY)), -8);

    d.set_settings(Settings { unlisted: Unlisted::Refuse, ..Settings::default() });
    assert!(!d.visible(window));
    assert_eq!(code(d.add(root, T::APPLICATION)), -8);
    assert_eq!(d.create_activity(root), Err(TokenError::Unlisted));
    assert_eq!(
        d.enqueue_toast(root, ToastContent::Custom, ToastDuration::Short),
        Err(ToastError::Unlisted)
    );
}

#[test]
fn limits_count_per_package_so_a_second_connection_gains_nothing() {
    let limits = Limits { windows: 3, activities: 2, tokens: 1 };
    let mut d = Device::with(Settings { limits, ..Settings::default() });
    let (first, second) =
        (d.client("it", P::MANAGE_APP_TOKENS), d.client("it", P::MANAGE_APP_TOKENS));
    let parent = d.add(first, T::APPLICATION).unwrap().id();
    d.add(first, T::APPLICATION).unwrap();
    assert_eq!(d.create_activity(second), Err(TokenError::Limit(2)));
    assert_eq!(
        d.add(second, T::APPLICATION).unwrap_err().reason(),
        &Reason::TooManyActivities { limit: 2 }
    );
    let child = TokenChoice::ChildOf(parent);
    d.add_on(second, T::APPLICATION_PANEL, child).unwrap();
    let refusal = d.add_on(second, T::APPLICATION_PANEL, child).unwrap_err();
    assert_eq!(refusal.reason(), &Reason::TooManyWindows { limit: 3 });
    d.add_token(Authority::Client(first), T::DREAM).unwrap();
    assert_eq!(d.add_token(Authority::Client(second), T::DREAM), Err(TokenError::Limit(1)));

    let other = d.app;
    assert_eq!(code(d.add(other, T::APPLICATION)), 0);
}

#[test]
fn the_compositors_own_windows_pass_the_same_gate() {
    let mut d = Device::new();
    let id = d.add_own_window(T::BOOT_PROGRESS, None, Params::default()).unwrap().id();
    assert_eq!((d.get(id).client, d.get(id).trusted_overlay), (None, true));
    assert_eq!(code(d.add_own_window(T::DRAG, Some("absent"), Params::default())), -9);
    assert_eq!(d.package_named("transom"), None, "no client can be given its package");
}
