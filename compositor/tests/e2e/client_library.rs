//! The client library, its examples, and the client in C.

use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Instant;

use transom_client::{
    Client, Error, Event, Permissions, RefusalCode, ToastDuration, ToastEvent, WindowEvent,
    WindowSpec, WindowType,
};

use crate::harness::{BINARY, PATIENCE, Process, Transom, count, eventually, project_file};

const CONFIG: &str = r#"
[appearance]
fades = false
[package.overlay]
permissions = ["system_alert_window"]
"#;
const AMBER: u32 = 0xffb000;

pub(crate) fn example(name: &str) -> PathBuf {
    let path = Path::new(BINARY).with_file_name("examples").join(name);
    assert!(path.exists(), "{} is missing; run `cargo build --examples`", path.display());
    path
}

/// A compositor, and a client of the package `me`, which has these permissions.
fn connect(permissions: &str) -> (Transom, Client) {
    let uid = rustix::process::geteuid().as_raw();
    let config = format!("[package.me]\nuid = {uid}\npermissions = [{permissions}]");
    let transom = Transom::start_with(&config, &["--clock", "virtual"], |_| ());
    let socket = UnixStream::connect(transom.path("wayland-test")).unwrap();
    (transom, Client::from_socket(socket).unwrap())
}

#[track_caller]
fn await_event(client: &mut Client, fits: impl Fn(&Event) -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !fits(&client.wait(Some(deadline), &[]).unwrap().expect("the event in time")) {}
}

fn refusal<T>(result: transom_client::Result<T>) -> Option<RefusalCode> {
    match result {
        Err(Error::Refused(refusal)) => refusal.kind(),
        _ => None,
    }
}

#[test]
fn a_refused_client_hears_of_a_grant_and_can_try_again() {
    let (transom, mut client) = connect("");
    assert_eq!((client.package(), client.permissions()), ("me", Permissions::empty()));
    let overlay = WindowSpec::new(WindowType::APPLICATION_OVERLAY);
    assert_eq!(refusal(client.add_window(&overlay)), Some(RefusalCode::PermissionDenied));
    assert_eq!(client.try_event().unwrap(), None);

    transom.ctl("grant me system_alert_window");
    await_event(&mut client, |event| *event == Event::PermissionsChanged);
    assert_eq!(client.permissions(), Permissions::SYSTEM_ALERT_WINDOW);
    let window = client.add_window(&overlay).unwrap();
    assert_eq!(client.frame(window).unwrap().size.to_tuple(), (800, 600));
}

#[test]
fn finishing_an_activity_removes_its_windows_and_refuses_more() {
    let (_transom, mut client) = connect("");
    let (activity, token) = client.start_activity().unwrap();
    let spec = WindowSpec::new(WindowType::APPLICATION).token(token);
    let window = client.add_window(&spec).unwrap();
    assert_eq!(client.token(window), Some(token));

    client.finish_activity(activity);
    client.sync().unwrap();
    let events: Vec<_> = std::iter::from_fn(|| client.try_event().unwrap()).collect();
    assert!(events.contains(&Event::ActivityFinished(activity)));
    assert!(events.iter().any(|event| matches!(event, Event::Window(_, WindowEvent::Removed(_)))));
    assert_eq!(client.frame(window), None);
    assert_eq!(refusal(client.add_window(&spec)), Some(RefusalCode::AppExiting));
}

#[test]
fn a_service_token_admits_windows_until_it_is_removed() {
    let (transom, mut client) = connect(r#""manage_app_tokens""#);
    let token = client.add_token(WindowType::WALLPAPER).unwrap();
    let spec = WindowSpec::new(WindowType::WALLPAPER).token(token);
    client.add_window(&spec).unwrap();

    client.remove_token(token).unwrap();
    await_event(&mut client, |event| matches!(event, Event::Window(_, WindowEvent::Removed(_))));
    assert_eq!(refusal(client.add_window(&spec)), Some(RefusalCode::BadAppToken));
    assert_eq!(refusal(client.remove_token(token)), Some(RefusalCode::BadAppToken));
    transom.ctl("revoke me manage_app_tokens");
    assert_eq!(
        refusal(client.add_token(WindowType::WALLPAPER)),
        Some(RefusalCode::PermissionDenied)
    );
}

#[test]
fn cancelling_a_toast_gives_the_next_its_turn_and_an_update_keeps_its_place() {
    let (_transom, mut client) = connect("");
    let [first, second, _third] =
        ["1", "2", "3"].map(|text| client.toast(text, ToastDuration::Short).unwrap());
    client.update_toast(second, Some("two"), ToastDuration::Long);
    client.cancel_toast(first);
    client.sync().unwrap();

    let events: Vec<_> = std::iter::from_fn(|| client.try_event().unwrap()).collect();
    let turn = |toast| Event::Toast(toast, ToastEvent::Turn(None));
    assert_eq!(events, [turn(first), Event::Toast(first, ToastEvent::Done), turn(second)]);
}

#[test]
fn a_window_too_large_to_draw_is_an_error_that_the_connection_survives() {
    let (_transom, mut client) = connect("");
    let spec =
        WindowSpec::new(WindowType::APPLICATION).flags(transom_client::Flags::LAYOUT_NO_LIMITS);
    let window = client.add_window(&spec.size(19_000, 19_000)).unwrap();
    assert!(matches!(client.draw(window, |_| ()), Err(Error::Buffer { .. })));
    client.sync().unwrap();
}

#[test]
fn the_overlay_example_changes_corner_when_touched() {
    let transom = Transom::start(CONFIG);
    let _example = Process::spawn(&mut transom.command_as("overlay", example("overlay")));
    transom.wait_for_pixel(700, 40, AMBER);
    transom.ctl("tap 700 40");
    transom.wait_for_pixel(100, 40, AMBER);
    assert_eq!(count(&transom.screenshot(), AMBER), 200 * 60);
}

#[test]
fn the_dialog_example_dims_its_application_until_tapped() {
    let transom = Transom::start(CONFIG);
    let _example = Process::spawn(&mut transom.command(example("dialog")));
    transom.wait_for_pixel(400, 240, 0xffffff);
    // 40% of each of 2c, 58 and 72.
    transom.wait_for_pixel(5, 5, 0x12232e);
    transom.ctl("tap 5 5");
    transom.wait_for_pixel(400, 240, 0x2c5872);
}

#[test]
fn the_toast_example_shows_a_text_toast_and_then_its_own() {
    let transom = Transom::start_with(CONFIG, &["--clock", "virtual"], |_| ());
    let mut example = Process::spawn(&mut transom.command(example("toast")));
    transom.wait_for_window("the text toast", |window| window["type"] == 2005);
    transom.ctl("advance 2500");
    transom.wait_for_pixel(400, 510, 0x0e8a7d);
    transom.ctl("advance 2500");
    assert_eq!(example.wait_for_exit(), Some(0));
}

#[test]
fn the_c_client_shows_an_overlay_only_with_the_permission() {
    let transom = Transom::start(CONFIG);
    let mut make = transom.command("make");
    make.arg("-f").arg(project_file("assets/examples/Makefile")).arg("CFLAGS=-Werror");
    let built = make.output().expect("make; run scripts/setup");
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));

    let refused = transom.command(transom.path("overlay")).output().unwrap();
    assert_eq!(refused.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&refused.stderr).starts_with("refused (-8): "));

    let _overlay = Process::spawn(&mut transom.command_as("overlay", transom.path("overlay")));
    eventually("the overlay", || (count(&transom.screenshot(), AMBER) == 240 * 64).then_some(()));
}
