//! Starts a headless compositor in a folder of its own, and runs programs against it.

mod bus;
mod process;
pub(crate) mod raw;

use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use tempfile::TempDir;
use transom_render::{Color, Pixmap, png};

pub(crate) use self::bus::Bus;
pub(crate) use self::process::Process;
pub(crate) use self::raw::Raw;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_transom");
/// Far longer than anything takes, as the machine may be busy. Only a failing test waits it out.
pub(crate) const PATIENCE: Duration = Duration::from_secs(60);

/// Polls until `check` gives something.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let (start, mut pause) = (Instant::now(), Duration::from_millis(5));
    loop {
        match check() {
            Some(found) => return found,
            None => assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}"),
        }
        std::thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(200));
    }
}

/// A file of the project, from its root.
pub(crate) fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

pub(crate) struct Transom {
    child: Child,
    /// Its runtime directory, and its programs' home and working directory.
    folder: TempDir,
}

impl Transom {
    /// An 800x600 compositor with this configuration.
    pub(crate) fn start(config: &str) -> Self {
        Self::start_with(config, &[], |_| ())
    }

    /// The same, with more arguments to `run` and a chance to change its environment.
    pub(crate) fn start_with(
        config: &str,
        args: &[&str],
        adjust: impl FnOnce(&mut Command),
    ) -> Self {
        Self::launch(config, args, adjust).started()
    }

    /// A compositor that can change users: if we are not root, it is in a user namespace.
    pub(crate) fn start_as_root(config: &str, adjust: impl FnOnce(&mut Command)) -> Self {
        let program: &[&str] = match rustix::process::geteuid().is_root() {
            true => &[BINARY],
            false => &["unshare", "--map-root-user", "--map-auto", BINARY],
        };
        Self::launch_by(program, config, &[], adjust).started()
    }

    fn started(self) -> Self {
        eventually("the compositor to start", || {
            self.try_ctl(&["stats"]).status.success().then_some(())
        });
        self
    }

    /// Starts one without waiting for it to answer.
    pub(crate) fn launch(config: &str, args: &[&str], adjust: impl FnOnce(&mut Command)) -> Self {
        Self::launch_by(&[BINARY], config, args, adjust)
    }

    fn launch_by(
        program: &[&str],
        config: &str,
        args: &[&str],
        adjust: impl FnOnce(&mut Command),
    ) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("config.toml"), config).unwrap();
        let mut command = command_in(folder.path(), program[0]);
        command.args(&program[1..]);
        command.args(["run", "--config", "config.toml", "--socket", "wayland-test"]);
        for (flag, default) in [("--backend", "headless"), ("--size", "800x600")] {
            command.args((!args.contains(&flag)).then_some([flag, default]).into_iter().flatten());
        }
        let log = File::create(folder.path().join("log")).unwrap();
        command
            .args(args)
            .env_remove("WAYLAND_DISPLAY")
            .stdout(log.try_clone().unwrap())
            .stderr(log);
        adjust(&mut command);
        Self { child: command.spawn().unwrap(), folder }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// All that it and the programs that it launched have printed.
    pub(crate) fn log(&self) -> String {
        String::from_utf8_lossy(&fs::read(self.path("log")).unwrap()).into()
    }

    pub(crate) fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    pub(crate) fn wait_for_exit(&mut self) -> Option<i32> {
        eventually("the compositor to exit", || self.child.try_wait().unwrap()).code()
    }

    /// A program that will connect as an unlisted client. `transom` is on its `PATH`.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        command_in(self.folder.path(), program)
    }

    /// A program that will connect as a package.
    pub(crate) fn command_as(&self, package: &str, program: impl AsRef<OsStr>) -> Command {
        let mut command = self.command(BINARY);
        command.args(["exec", "--as", package, "--"]).arg(program);
        command
    }

    /// Starts `transom window` as a package or, with "", as an unlisted client.
    pub(crate) fn ask_window(&self, package: &str, options: &str) -> Process {
        let mut command = if package.is_empty() {
            self.command(BINARY)
        } else {
            self.command_as(package, BINARY)
        };
        Process::spawn(command.arg("window").args(options.split_whitespace()))
    }

    /// The same, and waits until the window has drawn.
    #[track_caller]
    pub(crate) fn window(&self, package: &str, options: &str) -> Process {
        let mut window = self.ask_window(package, options);
        window.expect("added");
        window
    }

    pub(crate) fn try_ctl(&self, args: &[&str]) -> Output {
        self.command(BINARY).arg("ctl").args(args).output().unwrap()
    }

    /// Runs `transom ctl`, which must succeed, and returns what it printed.
    #[track_caller]
    pub(crate) fn ctl_args(&self, args: &[&str]) -> String {
        let output = self.try_ctl(args);
        assert!(
            output.status.success(),
            "ctl {args:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap().trim_end().into()
    }

    #[track_caller]
    pub(crate) fn ctl(&self, words: &str) -> String {
        self.ctl_args(&words.split_whitespace().collect::<Vec<_>>())
    }

    #[track_caller]
    pub(crate) fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.ctl(&format!("{words} --json"))).unwrap()
    }

    /// Topmost first.
    pub(crate) fn windows(&self) -> Vec<Value> {
        serde_json::from_value(self.json("windows")).unwrap()
    }

    /// Waits for a visible window that fits, and returns its listing.
    #[track_caller]
    pub(crate) fn wait_for_window(&self, what: &str, fits: impl Fn(&Value) -> bool) -> Value {
        eventually(what, || self.windows().into_iter().find(|it| it["visible"] == true && fits(it)))
    }

    pub(crate) fn screenshot(&self) -> Pixmap {
        self.screenshot_with("")
    }

    pub(crate) fn screenshot_with(&self, options: &str) -> Pixmap {
        self.ctl(&format!("screenshot shot.png {options}"));
        png::load(self.path("shot.png")).unwrap()
    }

    /// As `0xRRGGBB`.
    pub(crate) fn pixel(&self, x: i32, y: i32) -> u32 {
        rgb(self.screenshot().pixel(x, y).unwrap())
    }

    #[track_caller]
    pub(crate) fn wait_for_pixel(&self, x: i32, y: i32, color: u32) {
        eventually(&format!("{color:06x} at {x}, {y}"), || {
            (self.pixel(x, y) == color).then_some(())
        });
    }
}

pub(crate) fn rgb(color: Color) -> u32 {
    color.to_argb() & 0xff_ffff
}

/// How many pixels are `0xRRGGBB`.
pub(crate) fn count(picture: &Pixmap, color: u32) -> usize {
    picture.data().iter().filter(|&pixel| pixel & 0xff_ffff == color).count()
}

fn command_in(folder: &Path, program: impl AsRef<OsStr>) -> Command {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut command = Command::new(program);
    command.env_clear().current_dir(folder).stdin(Stdio::null());
    command.env("PATH", path).env("LANG", "C.UTF-8").env("RUST_BACKTRACE", "1");
    // No program under test may reach the machine's own services, such as logind.
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    command
        .env("HOME", folder)
        .env("XDG_RUNTIME_DIR", folder)
        .env("WAYLAND_DISPLAY", "wayland-test");
    command
}

/// Every test also checks that the compositor neither crashed nor blamed itself for anything.
impl Drop for Transom {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.signal(Signal::TERM);
        }
        let start = Instant::now();
        while matches!(self.child.try_wait(), Ok(None)) && start.elapsed() < PATIENCE {
            std::thread::sleep(Duration::from_millis(5));
        }
        let _ = self.child.kill();
        let (status, log) = (self.child.wait().unwrap(), self.log());
        if std::thread::panicking() {
            return eprintln!("the compositor's log:\n{log}");
        }
        let is_sound =
            status.code().is_some() && !log.contains("panicked") && !log.contains("Z ERROR ");
        assert!(is_sound, "the compositor ended with {status}:\n{log}");
    }
}
