//! The nested backend, judged by its host: a headless sway, or another Transom.

use std::fs;
use std::os::unix::fs::chown;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;
use transom_render::{Pixmap, png};

use crate::harness::{BINARY, Process, Transom, count, eventually, rgb};

const CONFIG: &str = "[package.helpdesk]\npermissions = ['system_alert_window']\n";
const OVERLAY: &str = "--type application_overlay --flags not_focusable --size 100x80 --at 20,30";
const SWAY_CONFIG: &str = r#"
xwayland disable
swaybg_command -
output * resolution 1000x800
for_window [app_id="transom"] floating enable, border none, move position 40 50
"#;

struct Sway {
    _process: Process,
    folder: TempDir,
}

impl Sway {
    fn start() -> Self {
        const NOBODY: u32 = 65_534;
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("config"), SWAY_CONFIG).unwrap();
        let mut command = command_in(folder.path(), "sway");
        command.args(["--config", "config"]).stderr(Stdio::null());
        command.env("WLR_BACKENDS", "headless").env("WLR_RENDERER", "pixman");
        // It refuses to run as root.
        if rustix::process::geteuid().is_root() {
            chown(folder.path(), Some(NOBODY), Some(NOBODY)).unwrap();
            command.uid(NOBODY).gid(NOBODY);
        }
        let sway = Self { _process: Process::spawn(&mut command), folder };
        eventually("sway to start", || sway.try_run("swaymsg", &["nop"]).then_some(()));
        sway
    }

    fn socket(&self) -> PathBuf {
        self.folder.path().join("wayland-1")
    }

    fn try_run(&self, program: &str, args: &[&str]) -> bool {
        let mut command = command_in(self.folder.path(), program);
        let output = command.args(args).env("WAYLAND_DISPLAY", self.socket()).output();
        output.expect("run scripts/setup test").status.success()
    }

    #[track_caller]
    fn run(&self, program: &str, args: &[&str]) {
        assert!(self.try_run(program, args), "{program} {args:?}");
    }

    /// Waits until the screen has so many pixels of each colour.
    #[track_caller]
    fn wait_for(&self, areas: &[(u32, usize)]) -> Pixmap {
        eventually(&format!("these colours and areas: {areas:x?}"), || {
            self.run("grim", &["-l", "0", "shot.png"]);
            let shot = png::load(self.folder.path().join("shot.png")).unwrap();
            areas.iter().all(|&(color, area)| count(&shot, color) == area).then_some(shot)
        })
    }
}

fn command_in(folder: &Path, program: &str) -> Command {
    let mut command = Command::new(program);
    command.env_clear().env("PATH", "/usr/bin:/bin").env("LANG", "C.UTF-8").current_dir(folder);
    command.env("XDG_RUNTIME_DIR", folder).env("SWAYSOCK", folder.join("ipc"));
    command
}

/// An 800x600 window, by way of `auto`.
fn nested_in(host: &Path, config: &str, args: &[&str]) -> Transom {
    Transom::start_with(config, &[&["--backend", "auto"], args].concat(), |command| {
        command.env("WAYLAND_DISPLAY", host);
    })
}

fn place(event: &Value) -> [i32; 2] {
    ["x", "y"].map(|axis| event[axis].as_f64().unwrap().round() as i32)
}

#[test]
fn in_sway_a_terminal_takes_typing_under_an_overlay_and_a_rogue_never_shows() {
    let sway = Sway::start();
    let foot =
        ["--", "foot", "-c/dev/null", "-o", "colors.background=204060", "sh", "-c", "cat > typed"];
    let transom = nested_in(&sway.socket(), CONFIG, &foot);
    transom.wait_for_pixel(500, 500, 0x204060);
    let _overlay = transom.window("helpdesk", &format!("{OVERLAY} --color ffc000"));
    let mut rogue = transom.ask_window("", &format!("{OVERLAY} --color ff00ff"));
    assert_eq!(rogue.expect("refused")["code"], -8);

    let shot = sway.wait_for(&[(0xffc000, 100 * 80)]);
    let pixel = |x, y| rgb(shot.pixel(40 + x, 50 + y).unwrap());
    assert_eq!([pixel(20, 30), pixel(119, 109), pixel(120, 110)], [0xffc000, 0xffc000, 0x204060]);
    assert_eq!(count(&shot, 0xff00ff), 0);

    // wtype makes up a keymap, so this needs the host's. It also is the host's only keyboard, and
    // keys are lost until we have heard of it: hence the harmless ones first.
    eventually("the typing", || {
        sway.run("wtype", &["-d", "30", "       Grüße\n"]);
        fs::read_to_string(transom.path("typed")).ok()?.contains("Grüße\n").then_some(())
    });
}

#[test]
fn the_window_follows_the_hosts_size_scale_and_wish_to_close() {
    let sway = Sway::start();
    let mut transom = nested_in(&sway.socket(), "", &[]);
    let _app = transom.window("", "--type base_application --color 0000ff");
    sway.wait_for(&[(0x0000ff, 800 * 600)]);

    sway.run("swaymsg", &["resize set 300 200, move position 40 50"]);
    sway.wait_for(&[(0x0000ff, 300 * 200)]);
    assert_eq!(transom.windows()[0]["frame"]["width"], 300);

    sway.run("swaymsg", &["output * scale 2; move position 40 50"]);
    eventually("twice the pixels", || (transom.screenshot().size().width == 600).then_some(()));
    sway.wait_for(&[(0x0000ff, 600 * 400)]);
    assert_eq!(transom.windows()[0]["frame"]["width"], 300);

    transom.ctl("power off");
    sway.wait_for(&[(0x0000ff, 0)]);
    transom.ctl("power on");
    sway.wait_for(&[(0x0000ff, 600 * 400)]);

    // The toolkit's frame has borders of 4 pixels, and a title bar of 24.
    sway.run("swaymsg", &["output * scale 1; border csd, resize set 508 432, move position 40 50"]);
    sway.wait_for(&[(0x0000ff, 500 * 400)]);

    sway.run("swaymsg", &["kill"]);
    assert_eq!(transom.wait_for_exit(), Some(0));
}

#[test]
fn pointer_and_fingers_pass_through_and_turn_with_the_picture() {
    let host = Transom::start("");
    let transom = nested_in(&host.path("wayland-test"), "[output.NESTED-1]\nrotate = 90", &[]);
    let mut app = transom.window("", "--type base_application --color 0000ff");
    host.wait_for_pixel(400, 300, 0x0000ff);

    // Turned clockwise, the picture's top edge is the host's right one.
    host.ctl("touch down 0 700 50");
    host.ctl("touch down 1 100 200");
    let fingers = [app.expect("touch_down"), app.expect("touch_down")];
    assert_eq!(fingers.each_ref().map(place), [[50, 100], [200, 700]]);
    host.ctl("touch move 1 110 220");
    assert_eq!(place(&app.expect("touch_move")), [220, 690]);
    for (number, finger) in fingers.iter().enumerate() {
        host.ctl(&format!("touch up {number}"));
        assert_eq!(app.expect("touch_up")["id"], finger["id"]);
    }

    host.ctl("click 500 400");
    assert_eq!(place(&app.expect("button")), [400, 300]);
    // One cursor is drawn, and it is the inner one, which is turned.
    eventually("the host to show our cursor alone", || {
        let shot = host.screenshot();
        let is_cursor = |x, y| rgb(shot.pixel(x, y).unwrap()) != 0x0000ff;
        (is_cursor(492, 403) && !is_cursor(503, 410)).then_some(())
    });
}

#[test]
fn losing_the_host_ends_it_with_the_reason() {
    let host = Transom::start("");
    let mut transom = nested_in(&host.path("wayland-test"), "", &[]);
    drop(host);
    assert_eq!(transom.wait_for_exit(), Some(1));
    assert!(transom.log().contains("the host compositor is gone"), "{}", transom.log());
}

#[test]
fn a_backend_that_cannot_start_says_what_is_missing() {
    let folder = tempfile::tempdir().unwrap();
    for (options, cause) in [
        ("--backend nested", "no host compositor answers at nowhere"),
        ("--backend drm --device /dev/null", "/dev/null is not a DRM device"),
        ("--backend fbdev --device /dev/null", "/dev/null is not a framebuffer device"),
        ("--device missing", "there is no device missing"),
    ] {
        let mut command = command_in(folder.path(), BINARY);
        command.arg("run").args(options.split(' ')).env("WAYLAND_DISPLAY", "nowhere");
        let output = command.output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(1) && said.contains(cause), "{options}: {said}");
    }
}
