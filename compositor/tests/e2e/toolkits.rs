//! GTK and Qt applications, by touch and by mouse. Their sources are in `programs/`.

use serde_json::Value;

use crate::harness::{Process, Transom, eventually, project_file};

const CONFIG: &str = r#"
appearance.fades = false
input.cursor.show = "never"
[package.manager]
permissions = ["read_clipboard"]
[package.keyboard]
tokens = ["input_method"]
[package.app]
[package.panning]
window = [{ soft_input = ["adjust_pan"] }]
"#;
const PANEL: i32 = 1000;
const GREEN: u32 = 0x00ff00;

fn run(transom: &Transom, package: &str, script: &str) -> Process {
    // Debian's own Python, which has Debian's bindings.
    let mut command = transom.command_as(package, "/usr/bin/python3");
    command.arg(project_file("compositor/tests/e2e/programs").join(script));
    Process::spawn(command.env("NO_AT_BRIDGE", "1"))
}

fn gtk(package: &str) -> (Process, Transom) {
    let transom = Transom::start(CONFIG);
    let app = run(&transom, package, "gtk.py");
    // Its rows are here only if it has no title bar.
    transom.wait_for_pixel(400, 200, GREEN);
    (app, transom)
}

#[track_caller]
fn await_line(app: &mut Process, line: &str) {
    while app.line() != line {}
}

/// Waits until there are so many popups, and gives them topmost first.
#[track_caller]
fn popups(transom: &Transom, count: usize) -> Vec<Value> {
    eventually(&format!("{count} popups"), || {
        let mut windows = transom.windows();
        windows.retain(|it| it["type"] == PANEL && it["visible"] == true);
        (windows.len() == count).then_some(windows)
    })
}

/// The point that lies these fractions across and down a window.
fn within(window: &Value, across: f64, down: f64) -> (i32, i32) {
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|key| window["frame"][key].as_f64().unwrap());
    ((x + width * across) as i32, (y + height * down) as i32)
}

fn press(transom: &Transom, how: &str, (x, y): (i32, i32)) {
    transom.ctl(&format!("{how} {x} {y}"));
}

/// Taps an item until it is chosen: toolkits ignore a tap on a menu that has only just opened.
#[track_caller]
fn choose(transom: &Transom, app: &mut Process, item: (i32, i32), answer: &str) {
    eventually(answer, || {
        if transom.windows().iter().any(|it| it["type"] == PANEL) {
            press(transom, "tap", item);
        }
        // The first answer to a ping may overtake the application's own reaction.
        transom.ctl("sync");
        transom.ctl("sync");
        std::iter::from_fn(|| app.try_line()).find(|line| line == answer)
    });
}

#[test]
fn a_nested_gtk_menu_is_chosen_from_and_closes_on_a_touch_or_click_outside() {
    let (mut app, transom) = gtk("app");
    for (how, chooses) in [("tap", true), ("tap", false), ("click", false)] {
        press(&transom, how, (400, 50));
        let menu = popups(&transom, 1).remove(0);
        let (x, y) = within(&menu, 0.9, 0.8);
        transom.wait_for_pixel(x, y, 0xffff00);
        press(&transom, how, within(&menu, 0.5, 0.25));
        let submenu = popups(&transom, 2).remove(0);
        assert!(within(&submenu, 0.1, 0.0).0 > within(&menu, 1.0, 0.0).0, "{submenu} {menu}");

        if chooses {
            choose(&transom, &mut app, within(&submenu, 0.5, 0.5), "chose Deep");
        } else {
            // Here is the button that would open the dialog.
            press(&transom, how, (700, 150));
            assert_eq!(app.line(), "menu closed");
        }
        popups(&transom, 0);
        assert_eq!(transom.windows().len(), 1);
    }
}

#[test]
fn a_gtk_dialog_is_centred_over_its_dimmed_parent_and_keeps_touches_from_it() {
    let (mut app, transom) = gtk("app");
    transom.ctl("tap 400 150");
    let dialog = transom.wait_for_window("the dialog", |it| it["title"] == "Question");
    assert_eq!((within(&dialog, 0.5, 0.5), &dialog["focused"]), ((400, 300), &true.into()));
    transom.wait_for_pixel(400, 300, 0xff00ff);
    assert!([0x007f00, 0x008000].contains(&transom.pixel(50, 250)));

    transom.ctl("tap 50 50");
    press(&transom, "tap", within(&dialog, 0.9, 0.92));
    assert_eq!(app.line(), "answered");
    transom.wait_for_pixel(50, 250, GREEN);
    assert_eq!(transom.windows().len(), 1);
}

#[test]
fn gtk_pastes_both_selections_and_copies() {
    let (mut app, transom) = gtk("app");
    let paste = |args: &[&str], text: &str| {
        eventually(text, || {
            let output = transom.command_as("manager", "wl-paste").arg("-n").args(args).output();
            (output.unwrap().stdout == text.as_bytes()).then_some(())
        })
    };
    let _copies = [(&[][..], "one"), (&["--primary"], "two")].map(|(args, text)| {
        let mut command = transom.command_as("manager", "wl-copy");
        let copy = Process::spawn(command.args(args).args(["--foreground", text]));
        paste(args, text);
        copy
    });
    transom.ctl("click 400 550 --button middle");
    await_line(&mut app, "text two");
    transom.ctl("key ctrl+v");
    await_line(&mut app, "text twoone");
    transom.ctl("key ctrl+a");
    transom.ctl("key ctrl+c");
    paste(&[], "twoone");
}

#[test]
fn gtk_drags_and_drops_by_finger_and_by_mouse() {
    let (mut app, transom) = gtk("app");
    for [down, to, up] in [
        ["touch down 0 400 250", "touch move 0", "touch up 0"],
        ["pointer down", "pointer move", "pointer up"],
    ] {
        transom.ctl("pointer move 400 250");
        transom.ctl(down);
        // GTK may overlook a move that arrives together with the press.
        let mut wiggle = [280, 290].into_iter().cycle();
        eventually("the icon", || {
            transom.ctl(&format!("{to} 400 {}", wiggle.next()?));
            transom.windows().iter().any(|it| it["type"] == 2016).then_some(())
        });
        transom.ctl(&format!("{to} 400 350"));
        await_line(&mut app, "over");
        // The first answer to a ping may overtake its acceptance, but the second cannot.
        transom.ctl("sync");
        transom.ctl("sync");
        transom.ctl(up);
        await_line(&mut app, "got cargo");
        await_line(&mut app, "drag ended");
    }
}

#[test]
fn a_keyboard_rises_for_a_gtk_entry_which_is_panned_clear_of_it() {
    let (mut app, transom) = gtk("panning");
    let example = crate::client_library::example("input_method");
    let _keyboard = Process::spawn(&mut transom.command_as("keyboard", example));
    transom.ctl("tap 400 550");
    let keyboard = transom.wait_for_window("the keyboard", |it| it["type"] == 2011);
    let top = within(&keyboard, 0.0, 0.0).1;
    let window = transom.wait_for_window("the pan", |it| it["frame"]["y"].as_i64() < Some(0));
    // The entry's text is about 550 down.
    assert!((top - 60..top).contains(&(within(&window, 0.0, 0.0).1 + 550)), "{window}");
    assert_eq!(window["frame"]["height"], 600);

    for (across, down, text) in
        [(0.05, 0.4, "text q"), (0.15, 0.4, "text qw"), (0.95, 0.6, "text q")]
    {
        press(&transom, "tap", within(&keyboard, across, down));
        assert_eq!(app.line(), text);
    }
    transom.ctl("key Tab");
    eventually("the keyboard to go", || (transom.windows().len() == 1).then_some(()));
    transom.wait_for_pixel(400, 200, GREEN);
}

#[test]
fn a_qt_application_works_by_touch() {
    let transom = Transom::start(CONFIG);
    let mut app = run(&transom, "app", "qt.py");
    transom.wait_for_pixel(700, 20, GREEN);
    transom.ctl("tap 400 100");
    assert_eq!(app.line(), "clicked");
    transom.wait_for_pixel(700, 20, 0xff0000);

    transom.ctl("tap 400 300");
    popups(&transom, 1);
    transom.ctl("tap 400 100");
    popups(&transom, 0);
    transom.ctl("tap 400 300");
    let list = popups(&transom, 1).remove(0);
    choose(&transom, &mut app, within(&list, 0.5, 0.75), "chose two");

    popups(&transom, 0);
    transom.ctl("tap 400 500");
    transom.ctl("type ok");
    await_line(&mut app, "text ok");
}
