//! Screen capture: grim, wayvnc, and request by request.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::FileExt;

use transom_render::{Pixmap, png};
use wayland_client::protocol::wl_output::WlOutput;
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_frame_v1::{
    Event, ZwlrScreencopyFrameV1,
};
use wayland_protocols_wlr::screencopy::v1::client::zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1;

use crate::harness::raw::Buffer;
use crate::harness::{PATIENCE, Process, Raw, Transom, count, eventually};

const CONFIG: &str = r#"
[package.camera]
permissions = ["capture_screen", "inject_input"]
[package.overlay]
permissions = ["system_alert_window"]
"#;
const PATCH: &str =
    "--type application_overlay --flags not_focusable --size 100x80 --at 20,30 --gravity top,left";

/// A blue app under a red patch.
fn scene(config: &str) -> (Transom, Process, Process) {
    let transom = Transom::start(&format!("{CONFIG}{config}"));
    let app = transom.window("", "--type base_application --color 0000ff");
    let patch = transom.window("overlay", &format!("{PATCH} --color ff0000"));
    (transom, app, patch)
}

#[track_caller]
fn grim(transom: &Transom, options: &[&str]) -> Pixmap {
    let mut command = transom.command_as("camera", "grim");
    let status =
        Process::spawn(command.args(["-l", "0"]).args(options).arg("grim.png")).wait_for_exit();
    assert_eq!(status, Some(0));
    png::load(transom.path("grim.png")).unwrap()
}

struct Camera {
    raw: Raw,
    manager: ZwlrScreencopyManagerV1,
    output: WlOutput,
}

impl Camera {
    fn new(transom: &Transom) -> Self {
        let raw = transom.raw("camera");
        Self { manager: raw.bind(), output: raw.bind(), raw }
    }

    fn frame(&self, [x, y, width, height]: [i32; 4]) -> ZwlrScreencopyFrameV1 {
        self.manager.capture_output_region(
            0,
            &self.output,
            x,
            y,
            width,
            height,
            &self.raw.handle,
            (),
        )
    }

    /// Asks for a copy once there is damage, into a buffer that starts out grey.
    fn watch(&mut self, region: [i32; 4]) -> (ZwlrScreencopyFrameV1, Buffer) {
        let frame = self.frame(region);
        let buffer = match self.raw.take(&frame)[..] {
            [Event::Buffer { width, height, .. }, Event::BufferDone] => {
                self.raw.buffer(width as i32, height as i32, 0x777777)
            }
            ref other => panic!("{other:?}"),
        };
        frame.copy_with_damage(&buffer.wl);
        self.raw.roundtrip();
        (frame, buffer)
    }

    /// The damage of a copy, unless it failed.
    fn outcome(&mut self, frame: &ZwlrScreencopyFrameV1) -> Option<Vec<[u32; 4]>> {
        let mut damage = Vec::new();
        let is_ready = self.raw.wait(frame, |event| {
            if let Event::Damage { x, y, width, height } = event {
                damage.push([x, y, width, height]);
            }
            matches!(event, Event::Ready { .. } | Event::Failed)
                .then_some(!matches!(event, Event::Failed))
        });
        is_ready.then_some(damage)
    }
}

fn colors(buffer: &Buffer) -> Vec<u32> {
    let mut bytes = vec![0; buffer.file.metadata().unwrap().len() as usize];
    buffer.file.read_exact_at(&mut bytes, 0).unwrap();
    bytes.as_chunks().0.iter().map(|pixel| u32::from_le_bytes(*pixel) & 0xff_ffff).collect()
}

#[test]
fn grim_sees_the_screen_or_a_region_with_secure_windows_black() {
    let (transom, _app, mut patch) = scene("");
    let whole = grim(&transom, &[]);
    assert_eq!((count(&whole, 0xff0000), count(&whole, 0x0000ff)), (8000, 800 * 600 - 8000));
    let region = grim(&transom, &["-g", "110,100 40x30"]);
    assert_eq!((count(&region, 0xff0000), count(&region, 0x0000ff)), (10 * 10, 40 * 30 - 100));

    patch.send(r#"{"flags": ["not_focusable", "secure"]}"#);
    transom.wait_for_pixel(50, 50, 0);
    let whole = grim(&transom, &[]);
    assert_eq!((count(&whole, 0), count(&whole, 0x0000ff)), (8000, 800 * 600 - 8000));
}

#[test]
fn grim_sees_a_turned_or_scaled_output_upright() {
    for settings in ["rotate = 90", "rotate = 180", "rotate = 270\nflip = true", "scale = 2"] {
        let (transom, _app, _patch) = scene(&format!("[output.'*']\n{settings}"));
        assert!(grim(&transom, &[]).data() == transom.screenshot().data(), "{settings}");
    }
}

#[test]
fn the_cursor_is_in_a_capture_only_on_request() {
    let (transom, _app, _patch) = scene("");
    transom.ctl("click 400 300");
    let plain =
        |picture: Pixmap| count(&picture, 0x0000ff) + count(&picture, 0xff0000) == 800 * 600;
    assert!(plain(grim(&transom, &[])) && !plain(grim(&transom, &["-c"])));
}

#[test]
fn a_region_of_a_turned_and_scaled_output_comes_as_it_is_scanned_out() {
    let (transom, _app, _patch) = scene("[output.'*']\nrotate = 90\nscale = 2");
    let mut camera = Camera::new(&transom);
    // Two points across the patch's left edge. Turned clockwise, left is up.
    let (frame, buffer) = camera.watch([19, 30, 2, 1]);
    assert_eq!(camera.outcome(&frame), Some(vec![[0, 0, 2, 4]]));
    assert_eq!(colors(&buffer), [[0x0000ff; 4], [0xff0000; 4]].concat());
}

#[test]
fn a_copy_with_damage_waits_for_a_change_in_its_region_and_reports_it() {
    let (transom, _app, patch) = scene("");
    let mut camera = Camera::new(&transom);
    let (first, _) = camera.watch([10, 10, 200, 200]);
    assert_eq!(camera.outcome(&first), Some(vec![[0, 0, 200, 200]]));

    let (second, buffer) = camera.watch([10, 10, 200, 200]);
    let _elsewhere = transom.window("overlay", &PATCH.replace("top,left", "bottom,right"));
    // Copies are made in order, so the waiting one has been looked at by the end of this.
    grim(&transom, &[]);
    assert!(camera.raw.take(&second).is_empty());
    drop(patch);
    assert_eq!(camera.outcome(&second), Some(vec![[10, 20, 100, 80]]));
    assert_eq!(colors(&buffer), [0x0000ff; 200 * 200]);
}

#[test]
fn nothing_is_captured_without_the_right_or_once_it_is_revoked() {
    let (transom, _app, _patch) = scene("");
    assert_ne!(Process::spawn(transom.command("grim").arg("no.png")).wait_for_exit(), Some(0));
    assert!(!transom.path("no.png").exists());

    let mut camera = Camera::new(&transom);
    let (first, _) = camera.watch([0, 0, 10, 10]);
    camera.outcome(&first).unwrap();
    let (waiting, buffer) = camera.watch([0, 0, 10, 10]);
    transom.ctl("revoke camera capture_screen");
    assert_eq!(camera.outcome(&waiting), None);
    assert_eq!(colors(&buffer), [0x777777; 100]);
    let later = camera.frame([0, 0, 10, 10]);
    assert_eq!(camera.raw.names(&later), ["Failed"]);
}

#[test]
fn another_packages_private_display_cannot_be_captured() {
    let transom = Transom::start(&format!("{CONFIG}[output.'*']\nprivate_to = 'overlay'"));
    let mut camera = Camera::new(&transom);
    let frame = camera.frame([0, 0, 10, 10]);
    assert_eq!(camera.raw.names(&frame), ["Failed"]);
}

#[test]
fn a_bad_region_or_buffer_fails_and_a_flood_is_cut_off() {
    let transom = Transom::start(CONFIG);
    let mut camera = Camera::new(&transom);
    for region in [[900, 0, 10, 10], [0, 0, -5, 10], [i32::MIN; 4], [i32::MAX; 4]] {
        let frame = camera.frame(region);
        assert_eq!(camera.raw.names(&frame), ["Failed"], "{region:?}");
    }
    let (frame, truncated) = (camera.frame([0, 0, 99, 99]), camera.raw.buffer(99, 99, 0));
    truncated.file.set_len(0).unwrap();
    frame.copy(&truncated.wl);
    assert_eq!(camera.outcome(&frame), None);
    let (frame, small) = (camera.frame([0, 0, 10, 10]), camera.raw.buffer(10, 10, 0));
    camera.raw.roundtrip();
    transom.ctl("output set HEADLESS-1 --rotate 90");
    frame.copy(&small.wl);
    assert_eq!(camera.outcome(&frame), None);
    frame.copy(&small.wl);
    assert_eq!(camera.raw.error(), ("zwlr_screencopy_frame_v1".into(), 0));

    let mut camera = Camera::new(&transom);
    camera.frame([0, 0, 10, 10]).copy(&camera.raw.buffer(9, 10, 0).wl);
    assert_eq!(camera.raw.error(), ("zwlr_screencopy_frame_v1".into(), 1));

    let mut camera = Camera::new(&transom);
    let buffer = camera.raw.buffer(1, 1, 0);
    (0..70).for_each(|_| camera.frame([0, 0, 1, 1]).copy_with_damage(&buffer.wl));
    camera.raw.error();
    assert!(transom.log().contains("limit of 64 screen captures"));
}

/// Just enough of the remote framebuffer protocol to look at an 800x600 screen and click on it.
struct Viewer {
    stream: TcpStream,
    screen: Vec<u32>,
}

impl Viewer {
    fn connect(port: u16) -> Self {
        let stream =
            eventually("wayvnc to listen", || TcpStream::connect((Ipv4Addr::LOCALHOST, port)).ok());
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        let mut viewer = Self { stream, screen: vec![0; 800 * 600] };
        assert_eq!(viewer.read(12), b"RFB 003.008\n");
        viewer.send(b"RFB 003.008\n");
        let kinds = viewer.read(1)[0];
        assert_eq!(viewer.read(kinds.into()), [1], "it asks for no password");
        viewer.send(&[1]);
        assert_eq!(viewer.read(4), [0; 4]);
        viewer.send(&[1]);
        assert_eq!([viewer.number(), viewer.number()], [800, 600]);
        viewer.read(16 + 2);
        let name = viewer.number();
        viewer.read(name);
        // Little-endian XRGB8888, not encoded.
        viewer.send(&[0, 0, 0, 0, 32, 24, 0, 1, 0, 255, 0, 255, 0, 255, 16, 8, 0, 0, 0, 0]);
        viewer.send(&[2, 0, 0, 1, 0, 0, 0, 0]);
        viewer
    }

    fn send(&mut self, bytes: &[u8]) {
        self.stream.write_all(bytes).unwrap();
    }

    fn read(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.stream.read_exact(&mut bytes).unwrap();
        bytes
    }

    fn number(&mut self) -> usize {
        self.read(2).into_iter().fold(0, |number, byte| number << 8 | usize::from(byte))
    }

    /// Takes updates until so many pixels are of this colour.
    fn wait_for(&mut self, color: u32, pixels: usize, is_incremental: bool) {
        while self.screen.iter().filter(|&&pixel| pixel == color).count() != pixels {
            self.send(&[3, is_incremental.into(), 0, 0, 0, 0, 3, 32, 2, 88]);
            assert_eq!(self.read(2)[0], 0, "an update");
            for _ in 0..self.number() {
                let [x, y, width, height] = [(); 4].map(|()| self.number());
                assert_eq!(self.read(4), [0; 4]);
                for (index, pixel) in self.read(width * height * 4).as_chunks().0.iter().enumerate()
                {
                    self.screen[(y + index / width) * 800 + x + index % width] =
                        u32::from_le_bytes(*pixel) & 0xff_ffff;
                }
            }
        }
    }

    fn click(&mut self, x: u8, y: u8) {
        self.send(&[5, 0, 0, x, 0, y, 5, 1, 0, x, 0, y, 5, 0, 0, x, 0, y]);
    }
}

fn free_port() -> u16 {
    TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap().port()
}

#[test]
fn wayvnc_shows_the_screen_as_it_changes_and_passes_on_a_click() {
    let (transom, mut app, mut patch) = scene("");
    let port = free_port();
    let _wayvnc = Process::spawn(
        transom.command_as("camera", "wayvnc").args(["127.0.0.1", &port.to_string()]),
    );
    let mut viewer = Viewer::connect(port);
    viewer.wait_for(0xff0000, 8000, false);
    assert_eq!([viewer.screen[30 * 800 + 20], viewer.screen[29 * 800 + 20]], [0xff0000, 0x0000ff]);
    patch.send(r#"{"flags": ["not_focusable", "secure"]}"#);
    viewer.wait_for(0, 8000, true);

    viewer.click(200, 200);
    app.expect("button");
}

#[test]
fn wayvnc_does_not_start_without_the_right() {
    let transom = Transom::start(CONFIG);
    let mut command = transom.command("wayvnc");
    command.args(["--disable-input", "127.0.0.1", &free_port().to_string()]);
    assert_ne!(Process::spawn(&mut command).wait_for_exit(), Some(0));
}
