//! Text fields and input methods, request by request.

use serde_json::json;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::{Proxy, WEnum};
use wayland_protocols::wp::text_input::zv3::client::zwp_text_input_manager_v3::ZwpTextInputManagerV3;
use wayland_protocols::wp::text_input::zv3::client::zwp_text_input_v3::{
    self as field, ContentPurpose, ZwpTextInputV3,
};
use wayland_protocols_misc::zwp_input_method_v2::client::zwp_input_method_manager_v2::ZwpInputMethodManagerV2;
use wayland_protocols_misc::zwp_input_method_v2::client::zwp_input_method_v2::{
    Event, ZwpInputMethodV2,
};
use wayland_protocols_misc::zwp_input_method_v2::client::zwp_input_popup_surface_v2 as popup;

use crate::harness::{Raw, Transom, count};
use crate::virtual_input::{keys, virtual_keyboard};

const CONFIG: &str = r#"
appearance.fades = false
[package.keyboard]
tokens = ["input_method"]
[[package.panning.window]]
soft_input = ["adjust_pan"]
"#;
const ACTIVATION: [&str; 4] = ["Activate", "TextChangeCause", "ContentType", "Done"];

fn text_input(raw: &Raw) -> ZwpTextInputV3 {
    raw.bind::<ZwpTextInputManagerV3>().get_text_input(&raw.bind(), &raw.handle, ())
}

fn input_method(raw: &mut Raw) -> ZwpInputMethodV2 {
    let method =
        raw.bind::<ZwpInputMethodManagerV2>().get_input_method(&raw.bind(), &raw.handle, ());
    raw.roundtrip();
    method
}

/// A new window with focus, and a field in it that is enabled and has its cursor at 100, `y`.
fn focused_field(raw: &mut Raw, y: i32) -> ZwpTextInputV3 {
    raw.toplevel("form", 0x0000ff);
    let input = text_input(raw);
    input.enable();
    input.set_cursor_rectangle(100, y, 2, 20);
    input.commit();
    assert_eq!(raw.names(&input), ["Enter", "Done"]);
    input
}

#[test]
fn every_text_input_of_a_client_hears_of_focus() {
    let transom = Transom::start(CONFIG);
    let mut app = transom.raw("");
    let inputs = [text_input(&app), text_input(&app)];
    app.toplevel("form", 0);
    let _other = transom.window("", "--type base_application");
    for input in inputs {
        assert_eq!(app.names(&input), ["Enter", "Leave"]);
    }
}

#[test]
fn text_reaches_only_the_field_that_it_was_typed_for() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut first, mut second] = ["keyboard", "", ""].map(|it| transom.raw(it));
    let method = input_method(&mut keyboard);
    let old = focused_field(&mut first, 0);
    assert_eq!(keyboard.names(&method), ACTIVATION);
    method.delete_surrounding_text(1, 0);
    method.commit_string("é".into());
    method.set_preedit_string("x".into(), 0, 1);
    method.commit(1);
    keyboard.roundtrip();
    let events = first.take(&old);
    assert!(
        matches!(&events[..], [
        field::Event::DeleteSurroundingText { before_length: 1, after_length: 0 },
        field::Event::CommitString { text: Some(text) },
        field::Event::PreeditString { .. },
        field::Event::Done { serial: 1 },
    ] if text == "é"),
        "{events:?}"
    );

    let new = focused_field(&mut second, 0);
    method.commit_string("late".into());
    method.commit(1);
    assert_eq!(keyboard.names(&method), [&["Deactivate", "Done"], &ACTIVATION[..]].concat());
    assert!(second.names(&new).is_empty());

    old.enable();
    old.commit();
    assert_eq!(first.names(&old), ["Leave"]);
    assert!(keyboard.names(&method).is_empty());
    new.destroy();
    second.roundtrip();
    assert_eq!(keyboard.names(&method), ["Deactivate", "Done"]);
}

#[test]
fn unknown_values_and_wild_offsets_reach_the_input_method_tamed() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let input = focused_field(&mut app, 0);
    let (hint, purpose, cause) = (WEnum::Unknown(!0), WEnum::Unknown(999), WEnum::Unknown(7));
    input.send_request(field::Request::SetContentType { hint, purpose }).unwrap();
    input.send_request(field::Request::SetTextChangeCause { cause }).unwrap();
    let method = input_method(&mut keyboard);
    keyboard.take(&method);
    input.set_surrounding_text("aé".into(), 2, 99);
    input.commit();
    app.roundtrip();
    let events = keyboard.take(&method);
    assert!(
        matches!(
            events[..],
            [
                Event::SurroundingText { cursor: 1, anchor: 3, .. },
                Event::TextChangeCause { cause: WEnum::Value(_) },
                Event::ContentType {
                    hint: WEnum::Value(_),
                    purpose: WEnum::Value(ContentPurpose::Normal)
                },
                Event::Done,
            ]
        ),
        "{events:?}"
    );
}

#[test]
fn a_busy_input_method_is_not_disconnected_by_a_field_that_never_stops_changing() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let (method, input) = (input_method(&mut keyboard), focused_field(&mut app, 0));
    for begins_anew in [false, true] {
        for round in 0..200 {
            if begins_anew {
                input.enable();
            }
            input.set_surrounding_text(format!("{round:3000}"), 0, 0);
            input.commit();
            app.roundtrip();
        }
        // It is spared most of them, but ends up with the last.
        keyboard.wait(&method, |event| {
            matches!(event, Event::SurroundingText { text, .. } if text.ends_with(" 199"))
                .then_some(())
        });
    }
}

#[test]
fn a_second_input_method_is_turned_away_and_the_first_goes_on() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut rival, mut app] = ["keyboard", "keyboard", ""].map(|it| transom.raw(it));
    let (first, second) = (input_method(&mut keyboard), input_method(&mut rival));
    let input = focused_field(&mut app, 0);
    second.commit_string("x".into());
    second.commit(1);
    assert_eq!(rival.names(&second), ["Unavailable"]);
    assert_eq!(keyboard.names(&first), ACTIVATION);
    assert!(app.names(&input).is_empty());
}

#[test]
fn an_input_method_ends_with_its_token() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let manager = keyboard.bind::<ZwpInputMethodManagerV2>();
    let method = input_method(&mut keyboard);
    focused_field(&mut app, 0);
    keyboard.take(&method);
    std::fs::write(transom.path("config.toml"), "[package.keyboard]").unwrap();
    transom.ctl("reload");
    assert_eq!(keyboard.names(&method), ["Deactivate", "Done", "Unavailable"]);
    let again = manager.get_input_method(&keyboard.bind(), &keyboard.handle, ());
    assert_eq!(keyboard.names(&again), ["Unavailable"]);
}

#[test]
fn a_keyboard_grab_gets_keys_only_for_a_text_field_and_can_pass_them_on() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let grab = input_method(&mut keyboard).grab_keyboard(&keyboard.handle, ());
    assert_eq!(keyboard.names(&grab), ["RepeatInfo", "Keymap", "Modifiers"]);
    let heard = app.bind::<WlSeat>().get_keyboard(&app.handle, ());
    let input = focused_field(&mut app, 0);
    transom.ctl("key a");
    assert_eq!(keyboard.names(&grab), ["Key", "Key"]);
    assert_eq!(keys(&mut app, &heard), "");

    let own = virtual_keyboard(&keyboard, "z");
    own.key(0, 1, 1);
    own.key(0, 1, 0);
    assert!(keyboard.names(&grab).is_empty());
    assert_eq!(keys(&mut app, &heard), "keymap +1 -1");

    input.disable();
    input.commit();
    app.roundtrip();
    transom.ctl("key a");
    assert!(keyboard.names(&grab).is_empty());
    assert_eq!(keys(&mut app, &heard), "keymap +30 -30");
}

#[test]
fn a_popup_shows_under_the_text_cursor_only_while_a_field_is_served() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let surface = keyboard.surface();
    let popup = input_method(&mut keyboard).get_input_popup_surface(&surface, &keyboard.handle, ());
    keyboard.paint(&surface, 60, 30, 0xff0000);
    assert_eq!(transom.windows().len(), 0);

    let input = focused_field(&mut app, 200);
    let window = &transom.windows()[0];
    let frame = json!({"x": 100, "y": 220, "width": 60, "height": 30});
    assert_eq!((&window["type"], &window["frame"]), (&json!(2012), &frame));
    assert_eq!(count(&transom.screenshot(), 0xff0000), 60 * 30);
    let told = keyboard.take(&popup).pop();
    assert!(
        matches!(told, Some(popup::Event::TextInputRectangle { x: 0, y: -20, .. })),
        "{told:?}"
    );

    input.disable();
    input.commit();
    app.roundtrip();
    assert_eq!(count(&transom.screenshot(), 0xff0000), 0);
}

#[test]
fn adjust_pan_slides_the_window_until_its_cursor_clears_the_keyboard() {
    let transom = Transom::start(CONFIG);
    let mut app = transom.raw("panning");
    let input = focused_field(&mut app, 500);
    let options = "--type input_method --flags not_focusable --size 800x200";
    let _keyboard = transom.window("keyboard", options);
    let frame = || transom.wait_for_window("the form", |it| it["title"] == "form")["frame"].clone();
    assert_eq!(frame(), json!({"x": 0, "y": 400 - 520, "width": 800, "height": 600}));

    input.set_cursor_rectangle(100, 50, 2, 20);
    input.commit();
    app.roundtrip();
    assert_eq!(frame()["y"], 0);
}

#[test]
fn back_puts_the_input_method_away_until_a_field_is_enabled_again() {
    let transom = Transom::start(CONFIG);
    let [mut keyboard, mut app] = ["keyboard", ""].map(|it| transom.raw(it));
    let (method, input) = (input_method(&mut keyboard), focused_field(&mut app, 0));
    let options = "--type input_method --flags not_focusable --size 800x200";
    let _window = transom.window("keyboard", options);
    keyboard.take(&method);
    transom.ctl("back");
    input.commit();
    app.roundtrip();
    assert_eq!(keyboard.names(&method), ["Deactivate", "Done"]);

    input.enable();
    input.commit();
    app.roundtrip();
    assert_eq!(keyboard.names(&method), ACTIVATION);
}
