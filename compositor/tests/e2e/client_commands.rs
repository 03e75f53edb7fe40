//! `transom window` and `transom toast`, to the letter of their manual.

use serde_json::{Value, json};

use crate::harness::{BINARY, Process, Transom, count, eventually};

const CONFIG: &str = r#"
[appearance]
fades = false
[package.overlay]
permissions = ["system_alert_window"]
"#;
const TOAST: i32 = 2005;

fn frame_of(transom: &Transom, options: &str) -> Value {
    let _window = transom.window("", &format!("--type application --title it {options}"));
    let windows = transom.windows();
    windows.iter().find(|window| window["title"] == "it").unwrap()["frame"].clone()
}

fn frame(x: i32, y: i32, width: i32, height: i32) -> Value {
    json!({"x": x, "y": y, "width": width, "height": height})
}

#[test]
fn options_place_a_window() {
    let transom = Transom::start(CONFIG);
    for (options, expected) in [
        ("", frame(0, 0, 800, 600)),
        ("--size 200x100", frame(300, 250, 200, 100)),
        ("--size 200x100 --at 10,20", frame(10, 20, 200, 100)),
        ("--size 200x100 --at 10,20 --gravity bottom,right", frame(590, 480, 200, 100)),
        ("--size 200x100 --at -10,-20 --flags layout_no_limits", frame(-10, -20, 200, 100)),
        ("--size matchx40 --gravity bottom", frame(0, 560, 800, 40)),
        ("--size wrap --gravity top,left --margins 0.25,0.5", frame(200, 300, 100, 100)),
    ] {
        assert_eq!(frame_of(&transom, options), expected, "{options}");
    }
}

#[test]
fn added_is_the_first_line_and_the_exact_fill_is_on_screen_by_then() {
    let transom = Transom::start(CONFIG);
    let mut window = transom.window("", "--type application --size 30x20 --at 5,6 --color 123456");
    assert_eq!(window.seen.len(), 1);
    assert_eq!(count(&transom.screenshot(), 0x123456), 30 * 20);
    let expected = json!({"event": "frame", "x": 5, "y": 6, "width": 30, "height": 20});
    assert_eq!(window.expect("frame"), expected);
}

#[test]
fn a_fill_covers_its_frame_at_a_fractional_scale() {
    let transom = Transom::start(&format!("{CONFIG}[output.\"*\"]\nscale = 1.5"));
    let _window = transom.window("", "--type application --size 40x20 --at 10,10 --color 123456");
    assert_eq!(count(&transom.screenshot(), 0x123456), 60 * 30);
}

#[test]
fn a_card_shows_its_text() {
    let transom = Transom::start(CONFIG);
    let _card = transom.window("", "--type application --size wrap --color 000080 --text Hello");
    let shot = transom.screenshot();
    assert!(count(&shot, 0x000080) > 1000 && count(&shot, 0xffffff) > 20);
}

#[test]
fn input_is_reported_in_the_windows_own_coordinates() {
    let transom = Transom::start(CONFIG);
    let mut window = transom.window("", "--type application --size 200x100 --at 100,50");
    assert_eq!(window.expect("focus")["focused"], true);
    for command in
        ["touch down 0 110 70", "touch move 0 120 80", "touch up 0", "click 130 90", "key a"]
    {
        transom.ctl(command);
    }
    for (event, x, y) in
        [("touch_down", 10, 20), ("touch_move", 20, 30), ("touch_up", 20, 30), ("button", 30, 40)]
    {
        let line = window.expect(event);
        assert_eq!((&line["x"], &line["y"]), (&json!(x), &json!(y)), "{event}");
    }
    assert_eq!(window.saw("touch_down").unwrap()["obscured"], false);
    let key = window.expect("key");
    assert_eq!((&key["key"], &key["pressed"]), (&json!("a"), &json!(true)));
}

#[test]
fn a_touch_passes_an_overlay_of_exactly_0_8_and_is_marked() {
    let transom = Transom::start(CONFIG);
    let mut app = transom.window("", "--type application");
    let _overlay = transom.window(
        "overlay",
        "--type application_overlay --flags not_focusable,not_touchable --alpha 0.8 --size 99x99 --at 0,0",
    );
    for (command, at_point) in [("tap 50 50", true), ("tap 500 500", false)] {
        transom.ctl(command);
        let down = app.expect("touch_down");
        assert_eq!(down["obscured"], at_point);
        assert_eq!(down["partially_obscured"], !at_point);
    }
}

#[test]
fn a_line_of_input_updates_the_window_and_a_bad_one_changes_nothing() {
    let transom = Transom::start(CONFIG);
    let mut window = transom.window("", "--type application --size 30x20 --at 0,0 --color ff0000");
    let long = "x".repeat(100_000);
    for bad in
        ["{", "[]", r#"{"x": 9, "flags": ["nope"]}"#, r#"{"type": 1}"#, r#"{"colour": 1}"#, &long]
    {
        window.send(bad);
        assert_eq!(window.expect_any(&["error", "updated"])["event"], "error");
    }
    window.send(r#"{"size": "50x40", "y": 7, "color": "00ff00", "title": "new", "flags": ["not_touchable"]}"#);
    window.expect("updated");

    let listed = &transom.windows()[0];
    assert_eq!((&listed["frame"], &listed["title"]), (&frame(0, 7, 50, 40), &json!("new")));
    assert_eq!(listed["flags"], json!(["not_touchable"]));
    assert_eq!(count(&transom.screenshot(), 0x00ff00), 50 * 40);
}

#[test]
fn the_end_of_input_leaves_the_window_up() {
    let transom = Transom::start(CONFIG);
    let script = r#"printf '{"title": "last"}' | transom window --type application"#;
    let mut window = Process::spawn(transom.command("sh").args(["-c", script]));
    window.expect("updated");
    transom.ctl("tap 1 1");
    window.expect("touch_down");
    assert_eq!(transom.windows()[0]["title"], "last");
}

#[test]
fn a_removed_or_closed_window_says_so_and_exits_with_0() {
    let transom = Transom::start(CONFIG);
    let mut parent = transom.window("", "--type application");
    let handle = parent.seen[0]["handle"].as_str().unwrap();
    let mut child = transom.window("", &format!("--type application_panel --token {handle}"));
    transom.ctl("close");
    for window in [&mut parent, &mut child] {
        window.expect("removed");
        assert_eq!(window.wait_for_exit(), Some(0));
    }
}

#[test]
fn a_bad_option_is_a_usage_error_that_names_it() {
    let transom = Transom::start(CONFIG);
    for (option, value) in [
        ("--size", "12"),
        ("--at", "1"),
        ("--alpha", "NaN"),
        ("--token", "xyz"),
        ("--color", "red!"),
    ] {
        let mut command = transom.command(BINARY);
        let output = command.args(["window", "--type", "2", option, value]).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{option}");
        assert!(String::from_utf8_lossy(&output.stderr).contains(option));
    }
}

#[test]
fn a_toast_window_waits_for_its_turn_and_goes_when_that_ends() {
    let transom = Transom::start_with(CONFIG, &["--clock", "virtual"], |_| ());
    assert!(transom.command(BINARY).args(["toast", "first"]).status().unwrap().success());
    transom.wait_for_window("the text toast", |window| window["type"] == TOAST);
    let mut window = transom.ask_window("", "--type toast --size 99x40 --title second");
    let is_up = || transom.windows().iter().any(|window| window["title"] == "second");
    assert!(!is_up());

    transom.ctl("advance 3000");
    window.expect("added");
    assert!(is_up());
    transom.ctl("advance 4000");
    window.expect("removed");
    assert_eq!(window.wait_for_exit(), Some(0));
}

#[test]
fn a_sixth_queued_toast_is_refused_with_status_3() {
    let transom = Transom::start_with(CONFIG, &["--clock", "virtual"], |_| ());
    // Longer than a Wayland message.
    let text = "é".repeat(5000);
    let toast = || transom.command(BINARY).args(["toast", "--long", &text]).output().unwrap();
    let statuses: Vec<_> = (0..6).map(|_| toast().status.code().unwrap()).collect();
    assert_eq!(statuses, [0, 0, 0, 0, 0, 3]);

    let mut window = transom.ask_window("", "--type toast");
    assert_eq!(window.expect("refused")["result"], "toast_refused");
    assert_eq!(window.wait_for_exit(), Some(3));
    eventually("the first to show", || (!transom.windows().is_empty()).then_some(()));
}
