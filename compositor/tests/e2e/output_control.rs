//! Outputs as `manage_displays` controls them: wlr-randr, and request by request.

use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::{Proxy, WEnum};
use wayland_protocols_wlr::output_management::v1::client::zwlr_output_head_v1::ZwlrOutputHeadV1;
use wayland_protocols_wlr::output_management::v1::client::zwlr_output_manager_v1::{
    Event, ZwlrOutputManagerV1,
};
use wayland_protocols_wlr::output_power_management::v1::client::zwlr_output_power_manager_v1::ZwlrOutputPowerManagerV1;
use wayland_protocols_wlr::output_power_management::v1::client::zwlr_output_power_v1::{
    self as power, Mode,
};

use crate::harness::{Raw, Transom};

const CONFIG: &str = "[package.settings]\npermissions = ['manage_displays']\n[package.plain]";

/// What wlr-randr printed, if it succeeded.
fn randr(transom: &Transom, package: &str, options: &str) -> Option<String> {
    let mut command = transom.command_as(package, "wlr-randr");
    let output = command.args(options.split_whitespace()).output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

fn manager(raw: &mut Raw) -> (ZwlrOutputManagerV1, ZwlrOutputHeadV1, u32) {
    let manager = raw.bind::<ZwlrOutputManagerV1>();
    match &raw.take(&manager)[..] {
        [Event::Head { head }, Event::Done { serial }] => (manager, head.clone(), *serial),
        other => panic!("{other:?}"),
    }
}

#[test]
fn wlr_randr_lists_sets_up_and_switches_an_output() {
    let transom = Transom::start(CONFIG);
    let _app = transom.window("", "--type base_application --color 0000ff");
    let run = |options| randr(&transom, "settings", options).unwrap();
    let listing = run("");
    assert!(listing.starts_with("HEADLESS-1") && listing.contains("800x600 px, 60.0"), "{listing}");

    run("--output HEADLESS-1 --custom-mode 1200x600 --transform 90 --scale 1.2");
    assert_eq!(transom.screenshot().size().to_tuple(), (600, 1200));
    let frame = &transom.windows()[0]["frame"];
    assert!(frame["width"] == 500 && frame["height"] == 1000, "{frame}");
    let listing = run("");
    assert!(listing.contains("1200x600 px") && listing.contains("Transform: 90"), "{listing}");

    run("--output HEADLESS-1 --off");
    transom.ctl("tap 10 10");
    assert!(transom.pixel(10, 10) == 0 && run("").contains("Enabled: no"));
    run("--output HEADLESS-1 --on");
    transom.wait_for_pixel(10, 10, 0x0000ff);
}

#[test]
fn wlr_randr_changes_nothing_in_a_dry_run_with_a_bad_setting_or_without_the_right() {
    let transom = Transom::start(CONFIG);
    let before = transom.json("outputs");
    for (package, more, succeeds) in [
        ("settings", "--dryrun", true),
        ("settings", "--scale 100", false),
        ("settings", "--pos 10,10", false),
        ("settings", "--custom-mode 99999x10", false),
        ("plain", "", false),
    ] {
        let outcome =
            randr(&transom, package, &format!("--output HEADLESS-1 --transform 90 {more}"));
        assert_eq!(
            (outcome.is_some(), transom.json("outputs")),
            (succeeds, before.clone()),
            "{more}"
        );
    }
}

#[test]
fn a_manager_hears_of_hotplug_and_its_stale_configuration_is_cancelled() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("settings");
    let (manager, head, serial) = manager(&mut raw);
    transom.ctl("output add HEADLESS-2");
    assert_eq!(raw.names(&manager), ["Head", "Done"]);
    transom.ctl("output remove HEADLESS-1");
    assert_eq!(raw.names(&head).last().unwrap(), "Finished");

    let stale = manager.create_configuration(serial, &raw.handle, ());
    stale.disable_head(&head);
    stale.apply();
    assert_eq!(raw.names(&stale), ["Cancelled"]);
    manager.stop();
    assert_eq!(raw.names(&manager), ["Done", "Finished"]);
}

#[test]
fn each_mistake_in_a_configuration_gets_the_protocols_error() {
    let transom = Transom::start(CONFIG);
    for (mistake, code) in [("twice", 1), ("left out", 2), ("used", 3), ("mode", 3), ("scale", 5)] {
        let mut raw = transom.raw("settings");
        let (manager, head, serial) = manager(&mut raw);
        let configuration = manager.create_configuration(serial, &raw.handle, ());
        if mistake != "left out" {
            let settings = configuration.enable_head(&head, &raw.handle, ());
            match mistake {
                "twice" => configuration.disable_head(&head),
                "used" => configuration.test(),
                "mode" => settings.set_custom_mode(i32::MIN, 1, 0),
                _ => settings.set_scale(-1.0),
            }
        }
        configuration.apply();
        assert_eq!(raw.error().1, code, "{mistake}");
    }
}

#[test]
fn an_output_is_switched_off_and_on_until_the_right_is_revoked() {
    let transom = Transom::start(CONFIG);
    let _app = transom.window("", "--type base_application --color 0000ff");
    let mut raw = transom.raw("settings");
    let output = raw.bind::<WlOutput>();
    let switch = raw.bind::<ZwlrOutputPowerManagerV1>().get_output_power(&output, &raw.handle, ());
    for (mode, color) in [(Mode::On, 0x0000ff), (Mode::Off, 0), (Mode::On, 0x0000ff)] {
        switch.set_mode(mode);
        assert!(
            matches!(raw.take(&switch)[..], [power::Event::Mode { mode: told }] if told == WEnum::Value(mode))
        );
        assert_eq!(transom.pixel(10, 10), color);
    }

    let (manager, head, serial) = manager(&mut raw);
    let configuration = manager.create_configuration(serial, &raw.handle, ());
    configuration.disable_head(&head);
    raw.roundtrip();
    transom.ctl("revoke settings manage_displays");
    switch.set_mode(Mode::Off);
    configuration.apply();
    assert_eq!([raw.names(&switch), raw.names(&configuration)], [["Failed"], ["Failed"]]);
    assert!(!manager.is_alive());
    assert_eq!(transom.pixel(10, 10), 0x0000ff);
}
