//! `assets/kiosk.toml`: Chromium, squeekboard and waybar together.

use serde_json::json;

use crate::harness::{Transom, eventually, project_file};

/// A test needs no network and has no GPU.
const OFFLINE: &str = r#""--disable-gpu", "--disable-quic", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND","#;
const BAR: u32 = 0x10202b;
const BUTTON: u32 = 0xf2a541;

fn kiosk() -> Transom {
    let sandbox = if rustix::process::geteuid().is_root() { r#""--no-sandbox","# } else { "" };
    let config = std::fs::read_to_string(project_file("assets/kiosk.toml")).unwrap();
    let config = config.replace(r#""--kiosk","#, &format!(r#""--kiosk", {OFFLINE} {sandbox}"#));
    Transom::start_with(&config, &["--size", "1280x800"], |command| {
        let link = command.get_current_dir().unwrap().join("kiosk");
        std::os::unix::fs::symlink(project_file("assets/kiosk"), link).unwrap();
    })
}

#[track_caller]
fn await_keyboard(transom: &Transom, is_up: bool) {
    let (height, button) = if is_up { (364, 330) } else { (764, 530) };
    let frame = json!({"x": 0, "y": 36, "width": 1280, "height": height});
    transom
        .wait_for_window("the browser's size", |it| it["focused"] == true && it["frame"] == frame);
    transom.wait_for_pixel(600, button, BUTTON);
    assert_eq!(transom.pixel(640, 18), BAR);
}

/// Taps a key of squeekboard's, and waits for the field to show more than it did.
#[track_caller]
fn tap_key(transom: &Transom, key: &str, x: i32) {
    transom.ctl(&format!("tap {key}"));
    eventually("a letter", || {
        let shot = transom.screenshot();
        let is_ink = |x, y| shot.pixel(x, y).unwrap().to_argb() & 0xff < 0x80;
        (x..x + 6).any(|x| (125..145).any(|y| is_ink(x, y))).then_some(())
    });
}

#[test]
fn a_visitor_checks_in_by_touch() {
    let transom = kiosk();
    await_keyboard(&transom, false);

    transom.ctl("tap 900 445");
    let list = transom.wait_for_window("the drop-down", |it| it["type"] == 1000);
    assert_eq!((&list["frame"]["x"], &list["frame"]["y"]), (&json!(568), &json!(475)));
    transom.ctl("tap 900 525");
    eventually("the drop-down to close", || {
        transom.windows().iter().all(|it| it["type"] != 1000).then_some(())
    });

    transom.ctl("tap 900 335");
    await_keyboard(&transom, true);
    transom.ctl("back");
    await_keyboard(&transom, false);
    transom.ctl("tap 1100 335");
    await_keyboard(&transom, true);

    tap_key(&transom, "190 450", 594);
    tap_key(&transom, "320 450", 610);
    transom.ctl("type B");
    transom.ctl("tap 900 330");
    transom.wait_for_window("the result", |it| {
        it["title"].as_str().unwrap().starts_with("weB: A delivery")
    });
    await_keyboard(&transom, false);

    assert_eq!(transom.ask_window("", "--type base_application").expect("refused")["code"], -8);
}
