//! The processes of one scenario: its compositor and its programs. All end with it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, bail};
use clap::ValueEnum;
use rustix::process::{Pid, Signal, kill_process_group, set_parent_process_death_signal};
use tempfile::TempDir;

use super::file::{Program, Scenario};
use crate::control::{AddressInfo, Remote, Request};
use crate::launcher::connected_command;
use crate::sockets::Address;

/// Calls `check` until it gives something or the time is up.
pub(super) fn poll<T>(
    timeout: Duration,
    mut check: impl FnMut() -> anyhow::Result<Option<T>>,
) -> anyhow::Result<Option<T>> {
    let start = Instant::now();
    loop {
        match check()? {
            None if start.elapsed() < timeout => std::thread::sleep(Duration::from_millis(10)),
            outcome => return Ok(outcome),
        }
    }
}

pub(super) struct Stage {
    pub remote: Remote,
    // In this order: programs end before their compositor, and that before its folder goes.
    programs: Vec<(Option<String>, Running)>,
    compositor: Running,
    public: Address,
    folder: PathBuf,
    scratch: TempDir,
}

/// A process group, and the file that has its output.
pub(super) struct Running {
    pub child: Child,
    output: PathBuf,
}

impl Stage {
    pub(super) fn new(scenario: &Scenario) -> anyhow::Result<Self> {
        let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
        let public =
            Address { runtime_dir: scratch.path().into(), socket: scratch.path().join("wayland") };
        let mut run = connected_command(&[std::env::current_exe()?.into()], &public);
        run.args(["run", "--backend", "headless", "--clock", "virtual", "--socket", "wayland"]);
        // Not the user's own configuration: a scenario must mean the same on every machine.
        run.arg("--config").arg(scenario.config.as_deref().unwrap_or(Path::new("/dev/null")));
        run.args(scenario.size.map(|size| format!("--size={size}")));
        run.args(
            scenario.renderer.to_possible_value().map(|it| format!("--renderer={}", it.get_name())),
        );
        let mut compositor = Running::spawn(run, &scenario.folder, scratch.path().join("log"))?;

        let remote = poll(scenario.timeout.max(Duration::from_secs(20)), || {
            match compositor.child.try_wait()? {
                Some(_) => bail!("the compositor did not start:\n{}", compositor.output()),
                None => Ok(Remote::connect(&public.socket).ok()),
            }
        })?;
        let remote = remote.context("the compositor did not start in time")?;
        Ok(Self {
            remote,
            programs: Vec::new(),
            compositor,
            public,
            folder: scenario.folder.clone(),
            scratch,
        })
    }

    pub(super) fn start(
        &mut self,
        program: &Program,
        name: Option<String>,
    ) -> anyhow::Result<&mut Running> {
        let address = match program.package.clone() {
            Some(package) => {
                let AddressInfo { runtime_dir, socket } =
                    self.remote.ask(&Request::Address { package })?;
                Address { runtime_dir, socket }
            }
            None => self.public.clone(),
        };
        let words: Vec<OsString> = program.words.iter().map(OsString::from).collect();
        let (index, command) = (self.programs.len(), connected_command(&words, &address));
        let output = self.scratch.path().join(format!("output-{index}"));
        self.programs.push((name, Running::spawn(command, &self.folder, output)?));
        Ok(&mut self.programs[index].1)
    }

    pub(super) fn program(&mut self, name: &str) -> anyhow::Result<&mut Running> {
        let found = self.programs.iter_mut().rfind(|(named, _)| named.as_deref() == Some(name));
        found.map(|(_, running)| running).with_context(|| format!("{name} was never started"))
    }

    /// All that the compositor and the programs have printed.
    pub(super) fn log(&self) -> String {
        let programs = self.programs.iter().map(|(_, running)| running);
        std::iter::once(&self.compositor).chain(programs).map(Running::output).collect()
    }
}

impl Running {
    fn spawn(mut command: Command, folder: &Path, output: PathBuf) -> anyhow::Result<Self> {
        // So that `transom` in a scenario or its configuration is this very program.
        let ours = std::env::current_exe()?.parent().map(PathBuf::from);
        let others = std::env::var_os("PATH").unwrap_or_default();
        command.env(
            "PATH",
            std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&others)))?,
        );

        let file = File::create(&output)?;
        command
            .current_dir(folder)
            .process_group(0)
            .stdin(Stdio::null())
            .stdout(file.try_clone()?)
            .stderr(file);
        // SAFETY: the closure makes one system call, and neither locks nor allocates.
        unsafe { command.pre_exec(|| Ok(set_parent_process_death_signal(Some(Signal::TERM))?)) };
        let child =
            command.spawn().with_context(|| format!("cannot run {:?}", command.get_program()))?;
        Ok(Self { child, output })
    }

    pub(super) fn output(&self) -> String {
        String::from_utf8_lossy(&fs::read(&self.output).unwrap_or_default()).into()
    }

    pub(super) fn stop(&mut self) {
        // The compositor gives its own children five seconds.
        for (signal, seconds) in [(Signal::TERM, 6), (Signal::KILL, 1)] {
            if matches!(self.child.try_wait(), Ok(None)) {
                let _ = kill_process_group(Pid::from_child(&self.child), signal);
                let _ = poll(Duration::from_secs(seconds), || Ok(self.child.try_wait()?));
            }
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop();
    }
}
