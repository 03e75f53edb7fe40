//! Sandboxes: `wp_security_context_v1`, and who the clients inside one are.

use std::io::{PipeWriter, pipe};
use std::os::fd::AsFd;
use std::os::unix::net::{UnixListener, UnixStream};

use wayland_protocols::wp::security_context::v1::client::wp_security_context_manager_v1::WpSecurityContextManagerV1;
use wayland_protocols::wp::security_context::v1::client::wp_security_context_v1::WpSecurityContextV1;
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1;

use crate::harness::{Raw, Transom, eventually};

const CONFIG: &str = r#"
[package.camera]
sandbox_app_id = "org.example.Camera"
permissions = ["capture_screen"]
[package.game]
sandbox_app_id = "org.example.Game"
"#;

/// A context for a new socket of this name. It listens until the pipe is dropped.
fn context(transom: &Transom, engine: &Raw, name: &str) -> (WpSecurityContextV1, PipeWriter) {
    let (listener, (ours, theirs)) =
        (UnixListener::bind(transom.path(name)).unwrap(), pipe().unwrap());
    let manager = engine.bind::<WpSecurityContextManagerV1>();
    (manager.create_listener(listener.as_fd(), ours.as_fd(), &engine.handle, ()), theirs)
}

fn sandbox(transom: &Transom, package: &str, app_id: &str) -> (Raw, PipeWriter) {
    let mut engine = transom.raw(package);
    let (context, lifeline) = context(transom, &engine, app_id);
    context.set_sandbox_engine("org.example.Engine".into());
    context.set_app_id(app_id.into());
    context.commit();
    engine.roundtrip();
    drop(engine);
    (Raw::connect(&transom.path(app_id)), lifeline)
}

#[test]
fn a_sandboxed_client_is_the_package_that_was_attested_until_the_sandbox_ends() {
    let transom = Transom::start(CONFIG);
    let (mut camera, lifeline) = sandbox(&transom, "", "org.example.Camera");
    assert!(camera.sees::<ZwlrScreencopyManagerV1>());
    drop(lifeline);
    eventually("its socket to close", || {
        UnixStream::connect(transom.path("org.example.Camera")).err()
    });
    camera.toplevel("still connected", 0xff0000);
    assert_eq!(transom.windows()[0]["package"], "camera");
}

#[test]
fn a_sandboxed_client_cannot_claim_another_identity() {
    let transom = Transom::start(CONFIG);
    let (mut game, _lifeline) = sandbox(&transom, "", "org.example.Game");
    assert!(!game.sees::<WpSecurityContextManagerV1>() && !game.sees::<ZwlrScreencopyManagerV1>());
    let window = game.new_toplevel("camera");
    window.toplevel.set_app_id("org.example.Camera".into());
    game.map(&window, 0xff0000);
    assert_eq!(transom.windows()[0]["package"], "game");

    // Nor does a global work because its number is known.
    game.bind_as_seen_by::<WpSecurityContextManagerV1>(&transom.raw(""));
    assert_eq!(game.error().0, "wl_registry");
}

#[test]
fn a_sandbox_inherits_nothing_from_the_package_that_set_it_up() {
    let transom = Transom::start(CONFIG);
    let (mut stranger, _lifeline) = sandbox(&transom, "camera", "org.example.Stranger");
    assert!(!stranger.sees::<ZwlrScreencopyManagerV1>());
    stranger.toplevel("stranger", 0xff0000);
    assert!(transom.windows()[0]["package"].as_str().unwrap().starts_with("uid:"));
}

#[test]
fn each_mistake_in_a_context_gets_the_protocols_error() {
    let transom = Transom::start(CONFIG);
    let (mut engine, (reader, _writer)) = (transom.raw(""), pipe().unwrap());
    let manager = engine.bind::<WpSecurityContextManagerV1>();
    manager.create_listener(reader.as_fd(), reader.as_fd(), &engine.handle, ());
    assert_eq!(engine.error(), ("wp_security_context_manager_v1".into(), 1));

    for code in [1, 2] {
        let mut engine = transom.raw("");
        let (context, _lifeline) = context(&transom, &engine, &code.to_string());
        if code == 1 {
            context.commit()
        } else {
            context.set_app_id("first".into())
        }
        context.set_app_id("second".into());
        assert_eq!(engine.error(), ("wp_security_context_v1".into(), code));
    }
}

#[test]
fn a_package_has_only_so_many_sandboxes_however_it_reconnects() {
    let transom = Transom::start(CONFIG);
    let mut engine = transom.raw("game");
    let _lifelines: [_; 64] = std::array::from_fn(|number| {
        let (context, lifeline) = context(&transom, &engine, &number.to_string());
        context.commit();
        engine.roundtrip();
        lifeline
    });
    drop(engine);
    let mut engine = transom.raw("game");
    context(&transom, &engine, "one more");
    engine.error();
    assert!(transom.log().contains("limit of 64 sandboxes"));
    let (camera, _lifeline) = sandbox(&transom, "", "org.example.Camera");
    assert!(camera.sees::<ZwlrScreencopyManagerV1>());
}

/// Sets up a sandbox for the camera's app id, and prints whether a client in it sees screencopy.
const ENGINE: &str = r#"
import os, socket, struct
def send(to, target, opcode, body, fds=()):
    socket.send_fds(to, [struct.pack("IHH", target, opcode, len(body) + 8) + body], fds)
def text(it):
    return struct.pack("I", len(it) + 1) + it + bytes(4 - len(it) % 4)
def connect(name):
    to, found = socket.socket(socket.AF_UNIX), {}
    to.connect(name)
    send(to, 1, 1, struct.pack("I", 2))
    send(to, 1, 0, struct.pack("I", 3))
    events = to.makefile("rb")
    while (head := struct.unpack("IHH", events.read(8)))[0] == 2:
        body = events.read(head[2] - 8)
        found[body[8:].split(bytes(1))[0]] = body[:4]
    return to, found
os.chdir(os.environ["XDG_RUNTIME_DIR"])
engine, found = connect(os.environ["WAYLAND_DISPLAY"])
listener, lifeline = socket.create_server("inside", family=socket.AF_UNIX), os.pipe()
manager = b"wp_security_context_manager_v1"
send(engine, 2, 0, found[manager] + text(manager) + struct.pack("II", 1, 4))
send(engine, 4, 1, struct.pack("I", 5), [listener.fileno(), lifeline[0]])
send(engine, 5, 2, text(b"org.example.Camera"))
send(engine, 5, 4, b"")
sees = b"zwlr_screencopy_manager_v1" in connect("inside")[1]
print(f"{os.environ['WHO']} captures: {sees}")
"#;

#[test]
fn another_users_word_for_an_app_id_does_not_count() {
    let engine = |user| {
        let exec = format!("exec = ['/usr/bin/python3', '-c', '''{ENGINE}''']");
        format!("[package.{user}]\nuser = '{user}'\nenv.WHO = '{user}'\n{exec}\n")
    };
    let transom =
        Transom::start_as_root(&format!("{CONFIG}{}{}", engine("root"), engine("nobody")), |_| ());
    let log = eventually("both answers", || {
        Some(transom.log()).filter(|it| it.matches("captures: ").count() == 2)
    });
    assert!(log.contains("root captures: True") && log.contains("nobody captures: False"), "{log}");
}
