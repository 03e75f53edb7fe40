//! Touches, clicks and keys reach the windows that their flags say.

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::harness::{Process, Transom, eventually};

const CONFIG: &str = "[package.helpdesk]\npermissions = ['system_alert_window']";
const APP: &str = "--type base_application --flags split_touch";
const OVERLAY: &str = "--type application_overlay --size 100x100 --at 100,100";

#[track_caller]
fn place(event: Value) -> [f64; 2] {
    [event["x"].as_f64().unwrap(), event["y"].as_f64().unwrap()]
}

/// An unlisted app, under an overlay of `helpdesk` at 100, 100.
fn scene(overlay: &str) -> (Transom, Process, Process) {
    let transom = Transom::start(CONFIG);
    let app = transom.window("", APP);
    let overlay = transom.window("helpdesk", &format!("{OVERLAY} {overlay}"));
    (transom, app, overlay)
}

/// `ctl events`, once it is known to be listening.
fn events(transom: &Transom) -> Process {
    let mut events = Process::spawn(transom.command("transom").args(["ctl", "events"]));
    eventually("the stream to start", || {
        transom.ctl("power off");
        transom.ctl("power on");
        events.has_output().then_some(())
    });
    events
}

#[test]
fn a_press_goes_to_the_window_under_it_in_that_windows_coordinates() {
    let (transom, mut app, mut overlay) = scene("--flags not_focusable");
    for (command, event) in [("tap", "touch_down"), ("click", "button")] {
        transom.ctl(&format!("{command} 110 130"));
        transom.ctl(&format!("{command} 300 20"));
        assert_eq!(place(overlay.expect(event)), [10.0, 30.0]);
        assert_eq!(place(app.expect(event)), [300.0, 20.0]);
    }
}

#[test]
fn a_modal_window_takes_touches_outside_it_until_its_flags_change() {
    let (transom, mut app, mut overlay) = scene("");
    transom.ctl("tap 10 20");
    assert_eq!(place(overlay.expect("touch_down")), [-90.0, -80.0]);

    overlay.send(r#"{"flags": ["not_touch_modal", "watch_outside_touch"]}"#);
    transom.wait_for_window("the update", |it| {
        it["flags"] == json!(["not_touch_modal", "watch_outside_touch"])
    });
    transom.ctl("tap 30 40");
    assert_eq!(place(app.expect("touch_down")), [30.0, 40.0]);
    // The touch was another package's, so the watcher does not learn where.
    assert_eq!(place(overlay.expect("outside")), [0.0, 0.0]);
}

#[test]
fn a_touch_through_an_overlay_is_marked_at_0_8_and_blocked_above_it() {
    let (transom, mut app, _first) = scene("--flags not_focusable,not_touchable --alpha 0.8");
    transom.ctl("tap 150 150");
    assert_eq!(app.expect("touch_down")["obscured"], true);

    let mut events = events(&transom);
    let _second = transom
        .window("helpdesk", &format!("{OVERLAY} --flags not_focusable,not_touchable --alpha 0.1"));
    assert_eq!(transom.json("explain touch 151 151")["outcome"], "blocked");
    transom.ctl("tap 151 151");
    transom.ctl("tap 5 5");
    assert_eq!(place(app.expect("touch_down")), [5.0, 5.0]);
    assert!(events.expect("touch_blocked")["reason"].as_str().unwrap().contains("0.82"));
}

#[test]
fn each_finger_stays_with_its_window_and_is_cancelled_when_that_is_hidden() {
    let (transom, mut app, mut overlay) = scene("--flags not_focusable,split_touch");
    for step in ["down 0 150 150", "down 1 400 400", "move 0 500 500", "move 1 150 150"] {
        transom.ctl(&format!("touch {step}"));
    }
    assert_eq!(place(overlay.expect("touch_move")), [400.0, 400.0]);
    assert_eq!(place(app.expect("touch_move")), [150.0, 150.0]);

    transom.ctl("revoke helpdesk system_alert_window");
    transom.ctl("touch up 0");
    transom.ctl("touch up 1");
    assert_eq!(overlay.expect_any(&["touch_cancel", "touch_up"])["event"], "touch_cancel");
    assert_eq!(app.expect_any(&["touch_cancel", "touch_up"])["id"], 1);
}

#[test]
fn keys_go_to_the_topmost_focusable_window() {
    let (transom, mut app, mut overlay) = scene("--flags not_focusable");
    transom.ctl("tap 150 150");
    transom.ctl("key a");
    assert_eq!(app.expect("key")["key"], "a");

    overlay.send(r#"{"flags": []}"#);
    assert_eq!(overlay.expect("focus")["focused"], true);
    assert_eq!(app.expect("focus")["focused"], false);
    transom.ctl("key Return");
    assert_eq!(overlay.expect("key")["key"], "Return");
}

fn typed(window: &mut Process, characters: usize) -> String {
    let presses =
        std::iter::repeat_with(|| window.expect("key")).filter(|key| key["pressed"] == true);
    let texts = presses
        .filter_map(|key| key["text"].as_str().filter(|it| !it.is_empty()).map(String::from));
    texts.take(characters).collect()
}

#[test]
fn any_text_can_be_typed_whatever_the_layout() {
    let text = format!("Zy-1 é€ 日本語のテキストを入力しますよ {}!", "x".repeat(250));
    for (layout, code_of_z) in [("us", 44), ("de", 21)] {
        let transom = Transom::start(&format!("input.keyboard.layout = '{layout}'"));
        let mut app = transom.window("", APP);
        transom.ctl("key z");
        assert_eq!(app.expect("key")["code"], code_of_z);
        transom.ctl_args(&["type", &text]);
        assert_eq!(typed(&mut app, text.chars().count()), text);
    }
}

#[test]
fn the_cursor_shows_from_a_pointer_move_until_a_touch_or_never() {
    let has_cursor = |transom: &Transom| transom.pixel(203, 208) == 0;
    for (show, expected) in [("auto", true), ("never", false)] {
        let transom = Transom::start(&format!("input.cursor.show = '{show}'"));
        let _app = transom.window("", "--type base_application --color ff0000");
        assert_eq!(crate::harness::count(&transom.screenshot(), 0xff0000), 800 * 600);
        transom.ctl("pointer move 200 200");
        assert_eq!(has_cursor(&transom), expected);
        transom.ctl("tap 1 1");
        assert!(!has_cursor(&transom));
    }
}

#[test]
fn a_wheel_works_where_the_pointer_was_before_a_touch_hid_it() {
    let (transom, _app, mut overlay) = scene("--flags not_focusable");
    for step in ["pointer move 150 150", "tap 5 5", "pointer scroll 2"] {
        transom.ctl(step);
    }
    assert_eq!(overlay.expect("scroll")["dy"], 30);
}

#[test]
fn a_client_that_stops_answering_is_reported_and_the_rest_go_on() {
    let transom = Transom::start_with(CONFIG, &["--clock", "virtual"], |_| ());
    let mut app = transom.window("", APP);
    let mut overlay = transom.window("helpdesk", &format!("{OVERLAY} --flags not_focusable"));
    let mut events = events(&transom);

    overlay.signal(Signal::STOP);
    eventually("the client to stop", || overlay.is_stopped().then_some(()));
    transom.ctl("tap 150 150");
    transom.ctl("advance 4999");
    assert_eq!(transom.json("explain touch 150 150")["outcome"], "delivered");
    transom.ctl("advance 1");
    assert_eq!(events.expect("unresponsive")["package"], "helpdesk");
    transom.ctl("tap 5 5");
    assert_eq!(place(app.expect("touch_down")), [5.0, 5.0]);

    overlay.signal(Signal::CONT);
    events.expect("responsive");
    transom.ctl("tap 101 102");
    assert_eq!([(); 2].map(|()| place(overlay.expect("touch_down"))), [[50.0, 50.0], [1.0, 2.0]]);
}

#[test]
fn an_idle_screen_goes_dark_and_the_touch_that_wakes_it_is_swallowed() {
    let transom = Transom::start_with("power.idle_timeout = 60", &["--clock", "virtual"], |_| ());
    let mut app = transom.window("", "--type base_application --color ff0000");
    transom.ctl("advance 59999");
    assert_eq!(transom.pixel(1, 1), 0xff0000);
    transom.ctl("advance 1");
    assert_eq!((transom.pixel(1, 1), &transom.json("outputs")[0]["on"]), (0, &json!(false)));

    transom.ctl("tap 10 10");
    transom.ctl("tap 20 20");
    assert_eq!(place(app.expect("touch_down")), [20.0, 20.0]);
    app.send(r#"{"flags": ["keep_screen_on"]}"#);
    transom.wait_for_window("the update", |it| it["flags"] == json!(["keep_screen_on"]));
    transom.ctl("advance 600000");
    assert_eq!(transom.pixel(1, 1), 0xff0000);
}

#[test]
fn a_dream_shows_only_while_the_device_is_idle() {
    let config = "power.dream_after = 10\n[package.clock]\ntokens = ['dream']";
    let transom = Transom::start_with(config, &["--clock", "virtual"], |_| ());
    let _app = transom.window("", "--type base_application --color ff0000");
    let _dream = transom.window("clock", "--type dream --color 0000ff");
    assert_eq!(transom.pixel(1, 1), 0xff0000);
    transom.ctl("advance 10000");
    assert_eq!(transom.pixel(1, 1), 0x0000ff);
    transom.ctl("tap 10 10");
    assert_eq!(transom.pixel(1, 1), 0xff0000);
}
