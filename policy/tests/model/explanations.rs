//! What the policy says when asked why.

use serde_json::json;

use crate::device::*;

fn explain(d: &Device, package: PackageId, of: T) -> AddExplanation {
    d.explain_add(package, of, TokenChoice::Auto, None, &Params::default())
}

#[test]
fn a_dry_run_agrees_with_a_real_add_for_every_type_and_changes_nothing() {
    for permissions in [P::empty(), P::SYSTEM_ALERT_WINDOW, P::INTERNAL_SYSTEM_WINDOW, P::all()] {
        let mut d = Device::new();
        let client = d.client("it", permissions);
        for &of in T::ALL {
            let revision = d.revision();
            let foretold = explain(&d, d.owner(client), of).refusal;
            assert_eq!(d.revision(), revision);
            assert_eq!(foretold, d.add(client, of).err(), "{of} with {permissions}");
        }
    }
}

#[test]
fn a_dry_run_gives_the_least_configuration_that_admits_the_window() {
    let mut d = Device::new();
    let client = d.client("it", P::CAPTURE_SCREEN);
    let lines = |of| explain(&d, d.owner(client), of).configuration.join("\n");
    let with = |rest: &str| format!("[package.it]\n{rest}");
    assert_eq!(
        lines(T::APPLICATION_OVERLAY),
        with(r#"permissions = ["system_alert_window", "capture_screen"]"#)
    );
    assert_eq!(
        lines(T::STATUS_BAR),
        with(r#"permissions = ["internal_system_window", "status_bar_service", "capture_screen"]"#)
    );
    assert_eq!(lines(T::PHONE), lines(T::APPLICATION_OVERLAY) + "\ntarget_sdk = 25");
    assert_eq!(lines(T::WALLPAPER), with(r#"tokens = ["wallpaper"]"#));
    assert_eq!([T::APPLICATION, T::APPLICATION_PANEL, T(0)].map(lines), ["", "", ""]);
}

#[test]
fn a_dry_run_for_an_unlisted_client_lists_it_by_uid() {
    let mut d = Device::new();
    let package = d.unlisted_package(1001);
    assert_eq!(
        explain(&d, package, T::APPLICATION_OVERLAY).to_string(),
        "uid:1001 adds a window of type application_overlay:\n  \
           FAIL  the package may add this type\n\
         It would be refused with permission_denied (-8): this type needs the system_alert_window \
         permission; add it to the package's permissions.\n\n\
         This would admit it:\n\n\
         [package.uid-1001]\nuid = 1001\npermissions = [\"system_alert_window\"]"
    );
}

#[test]
fn a_dry_run_lists_the_checks_up_to_the_one_that_fails() {
    let d = Device::new();
    let checks = |of| explain(&d, d.owner(d.app), of).checks;
    let passed: Vec<_> = checks(T::WALLPAPER).iter().map(|outcome| outcome.passed).collect();
    assert_eq!(passed, [true, true, true, true, true, false]);
    assert_eq!(checks(T::APPLICATION).len(), Check::ALL.len());
}

#[test]
fn a_refusal_is_json_and_keeps_a_clients_text_as_text() {
    let mut d = Device::new();
    let request =
        AddWindow { display: Some("\x1b[2J\n".into()), ..AddWindow::new(d.app, T::APPLICATION) };
    let refusal = d.add_window(request).unwrap_err();
    assert!(!refusal.to_string().contains(char::is_control));
    let expected = json!({
        "result": "invalid_display", "code": -9, "reason": refusal.to_string(), "type": 2,
        "detail": { "cause": "no_such_display", "display": "\x1b[2J\n" },
    });
    assert_eq!(serde_json::to_value(&refusal).unwrap(), expected);
}

#[test]
fn a_window_explains_its_place_and_why_it_is_hidden_or_unfocused() {
    let mut d = Device::new();
    let app = d.show_app(flags(F::SLIPPERY));
    let front = d.show_app(Params::default());
    let explanation = d.explain_window(app).unwrap();
    assert_eq!(explanation.unfocused, Some(Unfocused::Outranked { by: front }));
    assert_eq!((explanation.below, explanation.above), (Some(front), None));
    assert_eq!(explanation.cleared_flags, ["slippery"]);
    assert_eq!(explanation.stacking, "in an activity with 1 more in front of it");
    assert_eq!(d.explain_window(front).unwrap().unfocused, None);

    d.show_system(T::KEYGUARD, Params::default());
    let explanation = d.explain_window(app).unwrap();
    assert!(explanation.to_string().contains("visible:  no, the device is locked"));
    let value = serde_json::to_value(explanation).unwrap();
    assert_eq!(value["hidden"], json!({ "cause": "locked" }));
    assert_eq!(value["frame"], json!({ "x": 0, "y": 0, "width": 800, "height": 600 }));
    assert_eq!(d.explain_window(WindowId::from_number(999)), None);
}

#[test]
fn a_packages_summary_does_not_depend_on_what_is_on_screen() {
    let mut d = Device::new();
    let package = d.define_package(Package {
        permissions: P::SYSTEM_ALERT_WINDOW,
        tokens: vec![T::DREAM],
        ..Package::new("it")
    });
    let expected = [T::DREAM, T::PRIVATE_PRESENTATION, T::PRESENTATION, T::APPLICATION_OVERLAY];
    assert_eq!(d.summarize_package(package).system_types, expected);
    d.show_bars();
    assert!(d.summarize_package(d.owner(d.system)).system_types.contains(&T::STATUS_BAR));
}
