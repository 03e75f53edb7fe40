//! Starts each compositor headless on the CPU, and reads what the kernel knows of it.

use std::fs::{self, File};
use std::os::unix::fs::chown;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use tempfile::TempDir;
use transom_render::{Pixmap, png};

use crate::client::Client;
use crate::scene::{DIALOG_ALPHA, DIM, Scene};

/// sway takes this one, and the others are told to.
const SOCKET: &str = "wayland-1";
const NOBODY: u32 = 65_534;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Weston,
    Sway,
    Transom,
}

pub(crate) struct Compositor {
    child: Child,
    folder: TempDir,
    /// From its start to its first answer to a client.
    pub start_up: Duration,
}

/// The binary that was built with this one.
fn transom() -> anyhow::Result<PathBuf> {
    Ok(std::env::current_exe()?.with_file_name("transom"))
}

impl Kind {
    pub(crate) const ALL: [Self; 3] = [Self::Weston, Self::Sway, Self::Transom];

    /// Weston offers no way to set a window's alpha.
    pub(crate) fn can_run(self, scene: &Scene) -> bool {
        self != Self::Weston || !scene.has_dialog()
    }

    pub(crate) fn version(self) -> anyhow::Result<String> {
        let output = self.program()?.arg("--version").output();
        Ok(String::from_utf8(output.with_context(|| format!("{self:?} is not installed"))?.stdout)?
            .trim()
            .into())
    }

    fn program(self) -> anyhow::Result<Command> {
        Ok(match self {
            Self::Weston => Command::new("weston"),
            Self::Sway => Command::new("sway"),
            Self::Transom => Command::new(transom()?),
        })
    }

    fn command(self, scene: &Scene, folder: &Path) -> anyhow::Result<Command> {
        let (degrees, scale) = (if scene.rotated { 90 } else { 0 }, scene.scale);
        let mut command = self.program()?;
        let config = match self {
            Self::Weston => {
                // Its width and height are before scale.
                let size = crate::scene::OUTPUT / scale;
                command.args(["--backend=headless-backend.so", "--use-pixman", "--idle-time=0"]);
                command
                    .args([format!("--width={}", size.width), format!("--height={}", size.height)]);
                command.args([format!("--scale={scale}"), format!("--socket={SOCKET}")]);
                command.args(scene.rotated.then_some("--transform=rotate-90"));
                "[shell]\npanel-position=none\nbackground-color=0xff000000\nstartup-animation=none\n".into()
            }
            Self::Sway => {
                command.envs([("WLR_BACKENDS", "headless"), ("WLR_RENDERER", "pixman")]);
                // It refuses to run as root.
                if geteuid().is_root() {
                    chown(folder, Some(NOBODY), Some(NOBODY))?;
                    command.uid(NOBODY).gid(NOBODY);
                }
                format!(
                    "xwayland disable\nswaybg_command -\n\
                     output * mode 1920x1080 transform {degrees} scale {scale} scale_filter linear\n\
                     for_window [app_id=dialog] floating enable, border none, opacity {DIALOG_ALPHA}\n"
                )
            }
            Self::Transom => {
                command.args([
                    "run",
                    "--backend=headless",
                    "--renderer=cpu",
                    "--size=1920x1080",
                    "--socket",
                    SOCKET,
                ]);
                format!(
                    "output.'*' = {{ rotate = {degrees}, scale = {scale} }}\n\
                     [package.bench]\nuid = {}\n\
                     window = [{{ app_id = 'dialog', alpha = {DIALOG_ALPHA}, dim_amount = {DIM} }}]",
                    geteuid().as_raw()
                )
            }
        };
        fs::write(folder.join("config"), config)?;
        command.arg("--config").arg(folder.join("config"));
        Ok(command)
    }
}

impl Compositor {
    pub(crate) fn start(kind: Kind, scene: &Scene) -> anyhow::Result<(Self, Client)> {
        let folder = tempfile::tempdir()?;
        let (mut command, log) = (kind.command(scene, folder.path())?, folder.path().join("log"));
        command.env("XDG_RUNTIME_DIR", folder.path()).env("HOME", folder.path());
        command.env_remove("WAYLAND_DISPLAY").env_remove("DISPLAY");
        command.process_group(0).stderr(File::create(&log)?);

        let start = Instant::now();
        let mut compositor = Self { child: command.spawn()?, folder, start_up: Duration::ZERO };
        let socket = loop {
            match UnixStream::connect(compositor.path(SOCKET)) {
                Ok(socket) => break socket,
                Err(_) if compositor.child.try_wait()?.is_none() => {
                    std::thread::sleep(Duration::from_micros(200))
                }
                Err(_) => bail!("{kind:?} did not start:\n{}", fs::read_to_string(log)?),
            }
        };
        let client = Client::connect(socket)?;
        compositor.start_up = start.elapsed();
        Ok((compositor, client))
    }

    /// The CPU time of all its threads.
    pub(crate) fn cpu_time(&self) -> anyhow::Result<Duration> {
        self.scheduler_total(0).map(Duration::from_nanos)
    }

    /// How many times any of its threads has been run.
    pub(crate) fn wake_ups(&self) -> anyhow::Result<u64> {
        self.scheduler_total(2)
    }

    fn scheduler_total(&self, field: usize) -> anyhow::Result<u64> {
        let of_thread = |thread: std::io::Result<fs::DirEntry>| {
            let line = fs::read_to_string(thread?.path().join("schedstat"))?;
            Ok(line.split_whitespace().nth(field).context("a short schedstat")?.parse::<u64>()?)
        };
        fs::read_dir(format!("/proc/{}/task", self.child.id()))?.map(of_thread).sum()
    }

    pub(crate) fn resident_megabytes(&self) -> anyhow::Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
        Ok(kilobytes.context("no VmRSS")?.trim().parse::<f64>()? / 1024.0)
    }

    /// Transom's alone.
    pub(crate) fn screenshot(&self) -> anyhow::Result<Pixmap> {
        let mut ctl = Command::new(transom()?);
        ctl.args(["ctl", "screenshot"])
            .arg(self.path("shot.png"))
            .env("WAYLAND_DISPLAY", self.path(SOCKET));
        ensure!(ctl.status()?.success(), "no screenshot");
        Ok(png::load(self.path("shot.png"))?)
    }

    /// Transom's alone.
    pub(crate) fn control(&self) -> anyhow::Result<UnixStream> {
        Ok(UnixStream::connect(self.path(&format!("{SOCKET}.control")))?)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

impl Drop for Compositor {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        let _ = self.child.wait();
    }
}
