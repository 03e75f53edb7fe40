//! A compositor under a cap on memory and time, with a well-behaved witness on its screen.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rustix::process::{Resource, Rlimit, prlimit};
use serde_json::{Value, json};
use transom_policy::{Flags, WindowType};

use super::wire::{Id, Wire};
use crate::harness::{PATIENCE, Transom, eventually};

pub(super) const WIDTH: i32 = 160;
pub(super) const HEIGHT: i32 = 120;
/// The witness is a square of this side in the top left corner.
pub(super) const WITNESS_SIDE: i32 = 24;
pub(super) const WITNESS_COLOR: u32 = 0x12_ab34;

const MOST_MEMORY: u64 = 512 << 20;
const MOST_CPU_SECONDS: u64 = 120;
const PACKAGES: &str = "
package.witness.permissions = ['system_alert_window']
package.system.system = true
package.system.tokens = ['input_method', 'wallpaper', 'dream']
package.other = {}
";

pub(super) struct Device {
    pub control: Control,
    pub witness: Witness,
    pub transom: Transom,
}

/// An overlay, which lies above all that a client without rights can show.
pub(super) struct Witness {
    pub wire: Wire,
    surface: Id,
    buffer: Id,
    pub touch: Id,
    control: Control,
}

/// A connection to the control socket, which is far quicker than running `transom ctl`.
pub(super) struct Control(pub BufReader<UnixStream>);

impl Device {
    pub(super) fn start() -> Self {
        Self::start_with("", &[])
    }

    pub(super) fn start_with(config: &str, args: &[&str]) -> Self {
        let size = format!("{WIDTH}x{HEIGHT}");
        let args = [&["--size", &size, "--renderer", "cpu"], args].concat();
        let transom = Transom::launch(&format!("{PACKAGES}{config}"), &args, |_| ());
        cap(&transom, Resource::Data, MOST_MEMORY);
        cap(&transom, Resource::Cpu, MOST_CPU_SECONDS);
        let mut control = Control::connect(&transom);
        let witness = Witness::new(&control.socket_of("witness"), Control::connect(&transom));
        Self { control, witness, transom }
    }

    /// A client that belongs to no configured package.
    pub(super) fn stranger(&self) -> Wire {
        Wire::connect(&self.transom.path("wayland-test"))
    }

    pub(super) fn client_of(&mut self, package: &str) -> Wire {
        Wire::connect(&self.control.socket_of(package))
    }

    /// Does `mischief` with a stranger, while the witness gets frames and input, and once after.
    pub(super) fn endure<T: Send>(&mut self, mischief: impl FnOnce(&mut Wire) -> T + Send) -> T {
        let mut stranger = self.stranger();
        std::thread::scope(|scope| {
            let mischief = scope.spawn(|| mischief(&mut stranger));
            while !mischief.is_finished() {
                self.witness.check();
            }
            self.witness.check();
            mischief.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Repeats `round` on one connection after another, until the witness has had many frames
    /// and touches in the meantime.
    pub(super) fn outlast(&mut self, round: impl Fn(&mut Wire) + Sync) {
        struct Stop<'a>(&'a AtomicBool);
        impl Drop for Stop<'_> {
            fn drop(&mut self) {
                self.0.store(true, Relaxed);
            }
        }
        let (socket, is_over) = (self.transom.path("wayland-test"), AtomicBool::new(false));
        std::thread::scope(|scope| {
            let _stop = Stop(&is_over);
            scope.spawn(|| {
                let mut wire = Wire::connect(&socket);
                while !is_over.load(Relaxed) {
                    match wire.end {
                        Some(_) => wire = Wire::connect(&socket),
                        None => round(&mut wire),
                    }
                    wire.events.clear();
                }
            });
            (0..20).for_each(|_| self.witness.check());
        });
    }

    pub(super) fn stats(&mut self) -> Value {
        self.control.ask(json!({ "command": "stats" }))
    }

    /// Waits until the compositor holds for its clients just what `before` counts.
    #[track_caller]
    pub(super) fn expect_stats(&mut self, before: &Value) {
        let mut last = Value::Null;
        eventually("all that a client held to be let go", || {
            // On a virtual clock, a text toast that outlives its client needs this to end.
            _ = self.control.try_ask(json!({ "command": "advance", "milliseconds": 100_000 }));
            let mut now = self.stats();
            now.as_object_mut().unwrap().retain(|key, _| before.get(key).is_some());
            if now != *before && now != last {
                eprintln!("held {before}, and now {now}");
            }
            last = now;
            (last == *before).then_some(())
        });
    }

    pub(super) fn descriptors(&self) -> usize {
        std::fs::read_dir(format!("/proc/{}/fd", self.transom.pid())).unwrap().count()
    }

    /// Kilobytes of the compositor's own memory in use.
    pub(super) fn memory(&self) -> usize {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.transom.pid()));
        let status = status.unwrap();
        let line = status.lines().find(|line| line.starts_with("RssAnon:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

pub(super) fn cap(transom: &Transom, resource: Resource, most: u64) {
    prlimit(Some(transom.pid()), resource, Rlimit { current: Some(most), maximum: Some(most) })
        .unwrap();
}

impl Witness {
    fn new(socket: &std::path::Path, control: Control) -> Self {
        let mut wire = Wire::connect(socket);
        let seat = wire.global("wl_seat");
        let touch = call!(wire, seat.get_touch());
        let flags = Flags::NOT_FOCUSABLE | Flags::LAYOUT_IN_SCREEN | Flags::SPLIT_TOUCH;
        let (window, _) = wire.typed(WindowType::APPLICATION_OVERLAY, flags, WITNESS_SIDE);
        let (buffer, _) = wire.buffer(WITNESS_SIDE, WITNESS_SIDE, WITNESS_COLOR);
        assert!(wire.map(window, buffer) && wire.sync());
        Self { wire, surface: window.surface, buffer, touch, control }
    }

    /// Draws a frame and hears that it was shown, then is touched and hears of that.
    #[track_caller]
    pub(super) fn check(&mut self) {
        let (wire, surface) = (&mut self.wire, self.surface);
        let presentation = wire.global("wp_presentation");
        let feedback = call!(wire, presentation.feedback(surface));
        wire.show(surface, self.buffer);
        let fate = wire.wait_for(|it| it.object == feedback && it.name != "sync_output");
        let fate = fate.unwrap_or_else(|| panic!("ended with {:?}", wire.end));
        assert_eq!(fate.name, "presented", "{}", self.control.ask(json!({ "command": "outputs" })));
        self.control.ask(json!({ "command": "tap", "x": 5, "y": 5 }));
        assert!(wire.wait(self.touch, "up").is_some(), "ended with {:?}", wire.end);
        wire.events.clear();
    }
}

impl Control {
    pub(super) fn connect(transom: &Transom) -> Self {
        let path = transom.path("wayland-test.control");
        let socket = eventually("the control socket", || UnixStream::connect(&path).ok());
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        Self(BufReader::new(socket))
    }

    pub(super) fn reply(&mut self) -> Value {
        let mut line = String::new();
        self.0.read_line(&mut line).expect("the compositor does not answer");
        serde_json::from_str(&line).expect("the compositor hung up")
    }

    /// The data of the reply, or its error.
    pub(super) fn try_ask(&mut self, request: Value) -> Result<Value, Value> {
        self.0.get_mut().write_all(format!("{request}\n").as_bytes()).unwrap();
        let mut reply = self.reply();
        if reply["error"].is_null() { Ok(reply["data"].take()) } else { Err(reply["error"].take()) }
    }

    #[track_caller]
    pub(super) fn ask(&mut self, request: Value) -> Value {
        self.try_ask(request).unwrap()
    }

    pub(super) fn socket_of(&mut self, package: &str) -> PathBuf {
        self.ask(json!({ "command": "address", "package": package }))["socket"]
            .as_str()
            .unwrap()
            .into()
    }

    /// Topmost first.
    pub(super) fn windows(&mut self) -> Vec<Value> {
        serde_json::from_value(self.ask(json!({ "command": "windows" }))).unwrap()
    }

    /// Rows of `0xRRGGBB`.
    pub(super) fn screenshot(&mut self) -> Vec<Vec<u32>> {
        let header = self.ask(json!({ "command": "screenshot" }));
        let [width, height] = ["width", "height"].map(|it| header[it].as_u64().unwrap() as usize);
        let mut bytes = vec![0; width * height * 4];
        self.0.read_exact(&mut bytes).unwrap();
        let pixel = |bytes: &[u8; 4]| u32::from_le_bytes(*bytes) & 0xff_ffff;
        bytes.as_chunks().0.chunks(width).map(|row| row.iter().map(pixel).collect()).collect()
    }
}
