//! Launches the packages' programs, starts them again when they end, and stops them with us.

mod backoff;
mod spawn;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io;
use std::process::Stdio;
use std::time::Duration;

use anyhow::Context;
use rustix::process::{self, Pid, Signal, WaitOptions, WaitStatus};
use tracing::{info, warn};

use self::backoff::Backoff;
pub(crate) use self::spawn::{User, connected_command, raise_file_limit};
use crate::clock::monotonic;
use crate::config::{Config, PackageConfig, Restart};
use crate::sockets::Sockets;

/// How long programs have to end by themselves before they are killed.
const GRACE: Duration = Duration::from_secs(5);

#[derive(Default)]
pub(crate) struct Launcher {
    services: BTreeMap<String, Service>,
    /// The program given after `--`.
    command: Option<Pid>,
    /// The process groups that we started and that still have members.
    groups: Vec<Pid>,
    stopping: Option<Stopping>,
}

struct Service {
    config: PackageConfig,
    phase: Phase,
    backoff: Backoff,
    last_end: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    StartsAt(Duration),
    Running { pid: Pid, since: Duration },
    Ended,
}

#[derive(Clone, Copy)]
struct Stopping {
    status: u8,
    kill_at: Duration,
}

impl Launcher {
    /// Queues the packages that are new. Programs that run are left alone: a changed command
    /// applies when it next starts, and a removed one does not start again.
    pub(crate) fn configure(&mut self, config: &Config) {
        let mut before = std::mem::take(&mut self.services);
        for (name, config) in config.packages().filter(|(_, package)| !package.exec.is_empty()) {
            let fresh = |phase| Service {
                config: config.clone(),
                phase,
                backoff: Backoff::default(),
                last_end: String::new(),
            };
            let service = match before.remove(name) {
                Some(old) if old.config.exec == config.exec => {
                    Service { config: config.clone(), ..old }
                }
                Some(Service { phase: running @ Phase::Running { .. }, .. }) => fresh(running),
                _ => fresh(Phase::StartsAt(Duration::ZERO)),
            };
            self.services.insert(name.to_owned(), service);
        }
    }

    /// Starts the program whose end is the compositor's.
    pub(crate) fn run(&mut self, words: &[OsString], sockets: &Sockets) {
        match spawn::spawn(words, sockets.public(), &BTreeMap::new(), None, Stdio::inherit()) {
            Ok(pid) => {
                self.command = Some(pid);
                self.groups.push(pid);
            }
            Err(cause) => {
                warn!("cannot run {:?}: {cause}", words[0]);
                self.stop(status_of_failed_start(Some(&cause)));
            }
        }
    }

    /// Starts what is due, and names the packages that want a splash.
    pub(crate) fn start_due(&mut self, sockets: &mut Sockets) -> Vec<String> {
        let (mut splashes, mut exit) = (Vec::new(), None);
        for (name, service) in &mut self.services {
            if !matches!(service.phase, Phase::StartsAt(time) if time <= monotonic()) {
                continue;
            }
            match service.start(name, sockets) {
                Ok(pid) => {
                    info!("started {name} as process {pid}");
                    service.phase = Phase::Running { pid, since: monotonic() };
                    self.groups.push(pid);
                    let splash = service.config.splash && !service.backoff.keeps_failing();
                    splashes.extend(splash.then(|| name.clone()));
                }
                Err(cause) => {
                    let status = status_of_failed_start(cause.downcast_ref());
                    exit =
                        exit.or(service.ended(name, status, format!("did not start: {cause:#}")));
                }
            }
        }
        if let Some(status) = exit {
            self.stop(status);
        }
        splashes
    }

    /// Collects the children that have ended, and names their packages.
    pub(crate) fn reap(&mut self) -> Vec<String> {
        let mut ended = Vec::new();
        while let Ok(Some((pid, wait))) = process::wait(WaitOptions::NOHANG) {
            let (status, how) = describe(wait);
            let mut exit = (self.command == Some(pid)).then_some(status);
            let runs = |service: &Service| matches!(service.phase, Phase::Running { pid: p, .. } if p == pid);
            if let Some((name, service)) = self.services.iter_mut().find(|(_, s)| runs(s)) {
                exit = service.ended(name, status, how);
                if service.phase != Phase::Ended {
                    // Its helpers would pile up, run after run.
                    let _ = process::kill_process_group(pid, Signal::KILL);
                }
                ended.push(name.clone());
            }
            if let Some(status) = exit {
                self.stop(status);
            }
        }
        self.groups.retain(|&group| process::test_kill_process_group(group).is_ok());
        ended
    }

    /// Asks every program to end. The first `status` given is the compositor's.
    pub(crate) fn stop(&mut self, status: u8) {
        if self.stopping.is_none() {
            self.stopping = Some(Stopping { status, kill_at: monotonic() + GRACE });
            self.services.clear();
            self.signal_all(Signal::TERM);
        }
    }

    /// The status to exit with, once stopping is over.
    pub(crate) fn stopped(&self) -> Option<u8> {
        let over = |stopping: &Stopping| self.groups.is_empty() || stopping.kill_at <= monotonic();
        self.stopping.filter(over).map(|stopping| stopping.status)
    }

    pub(crate) fn is_stopping(&self) -> bool {
        self.stopping.is_some()
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        let starts = self.services.values().filter_map(|service| match service.phase {
            Phase::StartsAt(time) => Some(time),
            _ => None,
        });
        starts.chain(self.stopping.map(|stopping| stopping.kill_at)).min()
    }

    /// A package that keeps failing, the main one first, and how it last ended.
    pub(crate) fn failing(&self) -> Option<(&str, &str)> {
        let failing = self.services.iter().filter(|(_, service)| service.backoff.keeps_failing());
        let (name, service) = failing.min_by_key(|(_, service)| !service.config.main)?;
        Some((name, &service.last_end))
    }

    fn signal_all(&self, signal: Signal) {
        for &group in &self.groups {
            let _ = process::kill_process_group(group, signal);
        }
    }
}

impl Drop for Launcher {
    fn drop(&mut self) {
        self.signal_all(Signal::KILL);
    }
}

impl Service {
    fn start(&self, name: &str, sockets: &mut Sockets) -> anyhow::Result<Pid> {
        let user = self.config.user.as_deref().map(User::other).transpose()?.flatten();
        let address = sockets.private(name, user.as_ref())?;
        let words: Vec<OsString> = self.config.exec.iter().map(OsString::from).collect();
        spawn::spawn(&words, &address, &self.config.env, user, Stdio::null())
            .with_context(|| format!("cannot run {:?}", words[0]))
    }

    /// Plans the next start. If there is none and this is the main package, returns `status`.
    fn ended(&mut self, name: &str, status: u8, how: String) -> Option<u8> {
        let now = monotonic();
        let run = match self.phase {
            Phase::Running { since, .. } => now - since,
            _ => Duration::ZERO,
        };
        self.phase = match (self.config.restart, status) {
            (Restart::Never, _) | (Restart::OnFailure, 0) => Phase::Ended,
            _ => Phase::StartsAt(now + self.backoff.after(run)),
        };
        match self.phase {
            Phase::StartsAt(time) => warn!("{name} {how}; starting it again in {:.2?}", time - now),
            _ if status == 0 => info!("{name} {how}"),
            _ => warn!("{name} {how}"),
        }
        self.last_end = how;
        (self.config.main && self.phase == Phase::Ended).then_some(status)
    }
}

/// The status as a shell would give it, and in words.
fn describe(wait: WaitStatus) -> (u8, String) {
    match (wait.terminating_signal(), wait.exit_status().unwrap_or(0)) {
        (Some(signal), _) => (128 + signal as u8, format!("was killed by signal {signal}")),
        (None, status) => (status as u8, format!("exited with status {status}")),
    }
}

/// As a shell: 127 for a program that is not there, 126 for one that cannot be run.
pub(crate) fn status_of_failed_start(cause: Option<&io::Error>) -> u8 {
    if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::NotFound) { 127 } else { 126 }
}
