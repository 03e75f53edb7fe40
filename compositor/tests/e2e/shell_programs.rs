//! Debian's bar, wallpaper and notification daemon, each as the type that its rule gives it.

use std::fs;

use serde_json::json;

use crate::harness::{Bus, Process, Transom, count, eventually};

const CONFIG: &str = r#"
[package.plain]
[package.wallpaper]
tokens = ["wallpaper"]

[package.bar]
permissions = ["internal_system_window", "status_bar_service"]
[[package.bar.window]]
type = "status_bar"

[package.notifications]
[[package.notifications.window]]
type = "toast"
"#;

fn waybar(transom: &Transom, package: &str) -> Process {
    let config = json!({
        "layer": "top", "height": 30, "modules-left": ["custom/button"],
        "custom/button": {"format": "button", "tooltip": false, "on-click": "touch pressed"},
    });
    fs::write(transom.path("bar.json"), config.to_string()).unwrap();
    fs::write(transom.path("bar.css"), "window#waybar { background: #00ff00; }").unwrap();
    Process::spawn(
        transom
            .command_as(package, "waybar")
            .args(["-l", "off", "-c", "bar.json", "-s", "bar.css"]),
    )
}

#[track_caller]
fn wait_for_refusal(transom: &Transom, code: i32) {
    let refusal = eventually("a refusal", || transom.json("refusals").get(0).cloned());
    assert_eq!((&refusal["package"], &refusal["code"]), (&json!("plain"), &json!(code)));
    assert_eq!(count(&transom.screenshot(), 0), 800 * 600);
}

#[test]
fn waybar_is_the_status_bar_and_apps_shrink_while_it_shows() {
    let transom = Transom::start(CONFIG);
    let _app =
        Process::spawn(transom.command("foot").args(["-o", "colors.background=0000ff", "cat"]));
    let app_at = |y: i32| {
        let frame = json!({"x": 0, "y": y, "width": 800, "height": 600 - y});
        transom.wait_for_window("the app to fit", |it| it["type"] == 1 && it["frame"] == frame);
        transom.wait_for_pixel(400, y, 0x0000ff);
    };
    app_at(0);
    let _bar = waybar(&transom, "bar");
    transom.wait_for_window("the bar", |it| it["type"] == 2000);
    app_at(30);
    transom.wait_for_pixel(400, 29, 0x00ff00);
    transom.ctl("tap 10 15");
    eventually("its button to act", || transom.path("pressed").exists().then_some(()));
    assert_eq!(transom.windows()[1]["focused"], true);

    transom.ctl("revoke bar status_bar_service");
    app_at(0);
}

#[test]
fn waybar_shows_nothing_without_its_rights() {
    let transom = Transom::start(CONFIG);
    let _bar = waybar(&transom, "plain");
    wait_for_refusal(&transom, -8);
}

#[test]
fn swaybg_is_the_wallpaper_of_each_output_and_needs_its_token() {
    let transom = Transom::start(CONFIG);
    let swaybg =
        |package| Process::spawn(transom.command_as(package, "swaybg").args(["-c", "#ff0000"]));
    let _refused = swaybg("plain");
    wait_for_refusal(&transom, -1);

    let _wallpaper = swaybg("wallpaper");
    transom.wait_for_window("the wallpaper", |it| it["type"] == 2013);
    assert_eq!(count(&transom.screenshot(), 0xff0000), 800 * 600);
    let mut app = transom.window("", "--type base_application --size 100x100 --color 0000ff");
    assert_eq!([transom.pixel(400, 300), transom.pixel(10, 10)], [0x0000ff, 0]);
    app.send(r#"{"flags": ["show_wallpaper"]}"#);
    transom.wait_for_pixel(10, 10, 0xff0000);

    transom.ctl("output add HEADLESS-2 --size 320x200");
    transom.wait_for_window("a second wallpaper", |it| it["frame"]["width"] == 320);
    transom.ctl("output remove HEADLESS-2");
    assert_eq!(transom.windows().iter().filter(|it| it["type"] == 2013).count(), 1);
}

#[test]
fn each_of_makos_notifications_shows_as_a_toast() {
    let transom = Transom::start_with(CONFIG, &["--clock", "virtual"], |_| ());
    let bus = Bus::start();
    let colors = "[summary=red]\nbackground-color=#ff0000\n[summary=green]\nbackground-color=#00ff00\n\
        [summary=blue]\nbackground-color=#0000ff\n";
    fs::write(transom.path("mako.conf"), colors).unwrap();
    let mut command = transom.command_as("notifications", "mako");
    let _mako = Process::spawn(bus.serve(&mut command).args(["-c", "mako.conf"]));

    let shows = |color| count(&transom.screenshot(), color) > 1000;
    let notify = |summary| {
        let mut command = transom.command("notify-send");
        bus.serve(&mut command).arg(summary);
        eventually("mako to answer", || command.output().unwrap().status.success().then_some(()));
    };
    let wait_for = |color| eventually("a notification", || shows(color).then_some(()));
    notify("red");
    wait_for(0xff0000);
    assert_eq!(transom.windows()[0]["type"], 2005);

    // One that comes late in the first's turn gets a turn of its own.
    transom.ctl("advance 3000");
    notify("green");
    wait_for(0x00ff00);
    transom.ctl("advance 3999");
    assert!(shows(0x00ff00));
    transom.ctl("advance 1");
    assert_eq!(count(&transom.screenshot(), 0), 800 * 600);

    // As does one that comes to a window that is hidden.
    notify("blue");
    wait_for(0x0000ff);
    transom.ctl("appop notifications toast_window ignored");
    assert!(!shows(0x0000ff));
}
