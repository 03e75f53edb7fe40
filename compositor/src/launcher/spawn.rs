//! Starts a program with nothing of the compositor's but its socket.

use std::collections::BTreeMap;
use std::ffi::{CString, OsString};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use anyhow::Context;
use rustix::process::{self, Pid, Resource, Rlimit};

use crate::sockets::Address;

/// Variables that would lead a child to the compositor's own display, seat or service manager.
const WITHHELD: [&str; 7] = [
    "DISPLAY",
    "WAYLAND_SOCKET",
    "NOTIFY_SOCKET",
    "WATCHDOG_PID",
    "WATCHDOG_USEC",
    "LISTEN_FDS",
    "LISTEN_PID",
];

static FILE_LIMIT: OnceLock<Rlimit> = OnceLock::new();

/// Lets the compositor open all the files it may. Children get the limit that it started with.
pub(crate) fn raise_file_limit() {
    let limit = *FILE_LIMIT.get_or_init(|| process::getrlimit(Resource::Nofile));
    let _ = process::setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}

/// A user other than the compositor's.
#[derive(Debug, Clone)]
pub(crate) struct User {
    pub name: String,
    pub uid: u32,
    pub gid: u32,
    groups: Vec<u32>,
    home: PathBuf,
}

impl User {
    /// The user of this name or number, or None if that is the compositor's own.
    pub(crate) fn other(name: &str) -> anyhow::Result<Option<Self>> {
        use nix::unistd::{Uid, User, getgrouplist};

        let found = match name.parse() {
            Ok(uid) => User::from_uid(Uid::from_raw(uid))?,
            Err(_) => User::from_name(name)?,
        };
        let user = found.with_context(|| format!("there is no user {name:?}"))?;
        let groups = getgrouplist(&CString::new(user.name.clone())?, user.gid)?;
        Ok((user.uid != Uid::effective()).then(|| Self {
            name: user.name,
            uid: user.uid.as_raw(),
            gid: user.gid.as_raw(),
            groups: groups.iter().map(|group| group.as_raw()).collect(),
            home: user.dir,
        }))
    }
}

/// A command that will connect to `address`.
pub(crate) fn connected_command(words: &[OsString], address: &Address) -> Command {
    let mut command = Command::new(words.first().cloned().unwrap_or_default());
    command.args(words.iter().skip(1));
    for name in WITHHELD {
        command.env_remove(name);
    }
    command
        .env("XDG_RUNTIME_DIR", &address.runtime_dir)
        .env("WAYLAND_DISPLAY", address.display())
        .env("XDG_SESSION_TYPE", "wayland")
        .env("XDG_CURRENT_DESKTOP", "transom");
    command
}

/// Starts the program as the leader of a new session, whose id is the one returned.
pub(super) fn spawn(
    words: &[OsString],
    address: &Address,
    env: &BTreeMap<String, String>,
    user: Option<User>,
    stdin: Stdio,
) -> io::Result<Pid> {
    let mut command = connected_command(words, address);
    if let Some(user) = &user {
        keep_only_harmless_variables(&mut command);
        command.env("HOME", &user.home).env("USER", &user.name).env("LOGNAME", &user.name);
        command.current_dir(if user.home.is_dir() { user.home.as_path() } else { "/".as_ref() });
    }
    command.envs(env).stdin(stdin);
    let file_limit = FILE_LIMIT.get().copied();
    // SAFETY: between fork and exec, `shed` only makes system calls: it takes no lock and
    // allocates nothing.
    unsafe { command.pre_exec(move || shed(user.as_ref(), file_limit)) };
    command.spawn().map(|child| Pid::from_child(&child))
}

fn keep_only_harmless_variables(command: &mut Command) {
    let ours: Vec<OsString> = command.get_envs().map(|(name, _)| name.to_owned()).collect();
    for (name, _) in std::env::vars_os().filter(|(name, _)| !ours.contains(name)) {
        let text = name.to_string_lossy();
        if !(["PATH", "LANG", "LANGUAGE", "TZ"].contains(&&*text) || text.starts_with("LC_")) {
            command.env_remove(name);
        }
    }
}

/// Drops, in the child, what it inherited: session, signal mask, descriptors and privileges.
fn shed(user: Option<&User>, file_limit: Option<Rlimit>) -> io::Result<()> {
    let check = |result: i32| if result < 0 { Err(io::Error::last_os_error()) } else { Ok(()) };
    process::setsid()?;
    nix::sys::signal::SigSet::empty().thread_set_mask()?;
    // SAFETY: these are plain system calls, and `groups` is as long as it is said to be.
    unsafe {
        // Marked, not closed: the standard library reports a failed exec through one of them.
        if libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) < 0 {
            for descriptor in 3..65_536 {
                libc::fcntl(descriptor, libc::F_SETFD, libc::FD_CLOEXEC);
            }
        }
        if let Some(user) = user {
            check(libc::setgroups(user.groups.len(), user.groups.as_ptr()))?;
            check(libc::setgid(user.gid))?;
            check(libc::setuid(user.uid))?;
        }
        libc::prctl(libc::PR_CAP_AMBIENT, libc::PR_CAP_AMBIENT_CLEAR_ALL, 0, 0, 0);
    }
    if let Some(limit) = file_limit {
        process::setrlimit(Resource::Nofile, limit)?;
    }
    // After the change of user, which would clear it.
    Ok(process::set_parent_process_death_signal(Some(process::Signal::TERM))?)
}
