//! foot, with overlays and keyboards.

use serde_json::json;

use crate::harness::{Process, Transom, count, eventually, rgb};

const CONFIG: &str = r#"
appearance.fades = false
[package.helpdesk]
permissions = ["system_alert_window"]
[package.remote]
permissions = ["inject_input"]
[package.keyboard]
tokens = ["input_method"]
window = [{ type = "input_method" }]
[package.impostor]
window = [{ type = "input_method" }]
"#;
const BLUE: u32 = 0x000080;
const GREEN: u32 = 0x008000;
/// Saves the first line that is typed and turns green, and ends after the second.
const FOOT: [&str; 6] = [
    "foot",
    "--override=colors.background=000080",
    "--override=colors.foreground=ffffff",
    "sh",
    "-c",
    r#"read -r line; printf %s "$line" >typed; printf '\033]11;#008000\007'; read -r _; exit 7"#,
];
const WVKBD: [&str; 6] = ["-H", "240", "-L", "240", "--fg", "ff00ffff"];

fn terminal() -> Transom {
    let transom = Transom::start_with(CONFIG, &[&["--"], &FOOT[..]].concat(), |_| ());
    transom.wait_for_pixel(799, 300, BLUE);
    transom
}

#[track_caller]
fn typed(transom: &Transom) -> String {
    transom.wait_for_pixel(700, 300, GREEN);
    std::fs::read_to_string(transom.path("typed")).unwrap()
}

#[test]
fn foot_takes_typing_under_a_permitted_overlay_and_nobody_elses() {
    let mut transom = terminal();
    let overlay = "--type application_overlay --flags not_focusable --size 100x80 --at 0,200";
    let _allowed = transom.window("helpdesk", &format!("{overlay} --color ff0000"));
    let mut intruder = transom.ask_window("", &format!("{overlay} --color ffff00"));
    assert_eq!(intruder.expect("refused")["code"], -8);

    transom.ctl_args(&["type", "Hello, wörld"]);
    eventually("the text to show", || {
        let shot = transom.screenshot();
        (0..16).any(|y| (40..70).any(|x| rgb(shot.pixel(x, y).unwrap()) > 0xc00000)).then_some(())
    });
    transom.ctl("key Return");
    assert_eq!(typed(&transom), "Hello, wörld");
    let shot = transom.screenshot();
    assert_eq!((count(&shot, 0xff0000), count(&shot, 0xffff00)), (100 * 80, 0));

    transom.try_ctl(&["key", "Return"]);
    assert_eq!(transom.wait_for_exit(), Some(7));
}

#[test]
fn wtype_types_only_with_permission() {
    let transom = terminal();
    assert!(!transom.command("wtype").arg("stolen").output().unwrap().status.success());
    let keys = ["oops", "-M", "ctrl", "u", "-m", "ctrl", "Grüße €", "-k", "Return"];
    assert!(transom.command_as("remote", "wtype").args(keys).status().unwrap().success());
    assert_eq!(typed(&transom), "Grüße €");
}

#[test]
fn wvkbd_shrinks_a_fullscreen_app_and_types_into_it_without_taking_focus() {
    let transom = terminal();
    let keyboard = Process::spawn(transom.command_as("keyboard", "wvkbd-mobintl").args(WVKBD));
    let listed = transom.wait_for_window("the keyboard", |it| it["type"] == 2011);
    assert_eq!(listed["frame"], json!({"x": 0, "y": 360, "width": 800, "height": 240}));
    let app = transom.wait_for_window("foot", |it| it["focused"] == true);
    assert_eq!(app["frame"], json!({"x": 0, "y": 0, "width": 800, "height": 360}));
    transom.wait_for_pixel(190, 490, 0xff00ff);

    // Shift, h, i, Enter.
    for key in ["60 540", "495 500", "610 460", "720 580"] {
        transom.ctl(&format!("tap {key}"));
    }
    assert_eq!(typed(&transom), "Hi");
    drop(keyboard);
    transom.wait_for_pixel(799, 599, GREEN);
}

#[test]
fn wvkbd_gets_no_window_without_the_token() {
    let transom = terminal();
    let mut keyboard = Process::spawn(transom.command_as("impostor", "wvkbd-mobintl").args(WVKBD));
    assert_ne!(keyboard.wait_for_exit(), Some(0));
    assert_eq!((transom.windows().len(), transom.pixel(190, 490)), (1, BLUE));
}
