//! Several displays, coming and going, turned, scaled and mirrored.

use serde_json::json;
use transom_render::Size;

use crate::harness::{Transom, count, eventually, rgb};

#[test]
fn each_display_has_its_own_stack_and_its_windows_outlive_it() {
    let transom = Transom::start("");
    transom.ctl("output add DP-1 --size 320x200");
    let _first = transom.window("", "--type base_application --color ff0000");
    let mut second =
        transom.window("", "--type base_application --color 0000ff --display DP-1 --title second");
    let mut slides = transom.window(
        "",
        "--type presentation --flags not_focusable --size 10x10 --color 00ff00 --display DP-1",
    );
    assert_eq!(count(&transom.screenshot(), 0xff0000), 800 * 600);
    assert_eq!(count(&transom.screenshot_with("--display DP-1"), 0x0000ff), 320 * 200 - 100);
    transom.ctl("tap 7 8 --display DP-1");
    assert_eq!(second.expect("touch_down")["x"], 7);

    transom.ctl("output remove DP-1");
    slides.expect("removed");
    transom.wait_for_pixel(799, 599, 0x0000ff);
    transom.ctl("output add DP-1 --size 320x200");
    transom
        .wait_for_window("it to return", |it| it["title"] == "second" && it["display"] == "DP-1");
}

#[test]
fn with_no_monitor_there_is_still_an_output_and_clients_live_on() {
    let transom = Transom::start("");
    transom.ctl("output remove HEADLESS-1");
    assert_eq!(transom.json("outputs")[0]["connected"], false);
    let _app = transom.window("", "--type base_application --color ff0000");

    transom.ctl("output add HDMI-A-1 --size 300x200");
    assert_eq!(transom.json("outputs").as_array().unwrap().len(), 1);
    eventually("the app to fill it", || {
        (count(&transom.screenshot(), 0xff0000) == 300 * 200).then_some(())
    });
}

#[test]
fn settings_stay_with_the_connector_and_frames_are_in_logical_pixels() {
    let transom = Transom::start("[output.DSI-1]\nrotate = 90\nscale = 1.5\nprimary = true");
    for _ in 0..2 {
        transom.ctl("output add DSI-1 --size 600x300");
        let _app = transom.window("", "--type base_application --color ff0000 --title app");
        let _card = transom.window("", "--type application --size 20x40 --at 10,10 --color 0000ff");
        let app = transom.wait_for_window("the app", |it| it["title"] == "app");
        assert_eq!(app["frame"], json!({"x": 0, "y": 0, "width": 200, "height": 400}));
        let shot = transom.screenshot();
        assert_eq!((shot.size(), count(&shot, 0x0000ff)), (Size::new(300, 600), 30 * 60));
        assert_eq!([14, 15].map(|at| rgb(shot.pixel(at, at).unwrap())), [0xff0000, 0x0000ff]);

        drop((_app, _card));
        eventually("its windows to go", || transom.windows().is_empty().then_some(()));
        transom.ctl("output remove DSI-1");
    }
}

#[test]
fn a_mirror_shows_its_source_as_large_as_fits() {
    let transom = Transom::start("[output.DP-1]\nmirror = 'HEADLESS-1'");
    transom.ctl("output add DP-1 --size 400x400");
    let _app = transom.window("", "--type base_application --color ff0000");
    let shot = transom.screenshot_with("--display DP-1");
    assert_eq!(count(&shot, 0xff0000), 400 * 300);
    assert_eq!([49, 50].map(|y| rgb(shot.pixel(0, y).unwrap())), [0, 0xff0000]);
    assert_eq!(
        transom.ask_window("", "--type application --display DP-1").expect("refused")["code"],
        -9
    );
}

#[test]
fn a_private_display_is_for_its_package_alone() {
    let transom = Transom::start("[package.till]\n[output.DP-1]\nprivate_to = 'till'");
    transom.ctl("output add DP-1");
    let code =
        |package, options| transom.ask_window(package, options).expect("refused")["code"].clone();
    assert_eq!(code("", "--type application --display DP-1"), -9);
    assert_eq!(code("till", "--type private_presentation"), -8);
    transom.window("till", "--type private_presentation --display DP-1");
}

#[test]
fn the_app_in_front_may_turn_the_display() {
    let transom = Transom::start("");
    let app = transom.window("", "--type base_application --orientation portrait");
    assert_eq!(transom.screenshot().size(), Size::new(600, 800));
    drop(app);
    eventually("it to turn back", || {
        (transom.screenshot().size() == Size::new(800, 600)).then_some(())
    });
}
