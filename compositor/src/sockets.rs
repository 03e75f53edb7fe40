//! The sockets that Transom listens on, and their names.
//!
//! Beside the public socket `wayland-N` lie `wayland-N.control` and, for each package that runs
//! as Transom's own user, a private `wayland-N@K`. A package that runs as another user gets a
//! runtime directory that only that user can enter, with its socket inside.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs::{self, File, Permissions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow, bail};
use calloop::generic::Generic;
use calloop::{Interest, LoopHandle, Mode, PostAction, RegistrationToken};
use rustix::io::Errno;
use rustix::net::SocketFlags;
use tempfile::TempDir;
use tracing::warn;
use wayland_server::{BindError, ListeningSocket};

use crate::clients::Route;
use crate::launcher::User;
use crate::state::State;

/// How a program finds its socket.
#[derive(Debug, Clone)]
pub(crate) struct Address {
    pub runtime_dir: PathBuf,
    pub socket: PathBuf,
}

impl Address {
    /// The value for `WAYLAND_DISPLAY`: a bare name where it can be, as some sandboxes need.
    pub(crate) fn display(&self) -> &Path {
        self.socket.strip_prefix(&self.runtime_dir).unwrap_or(&self.socket)
    }
}

/// The control socket of the compositor that listens on `socket`, public or private.
pub(crate) fn control_path(socket: &Path) -> PathBuf {
    let name = socket.file_name().unwrap_or_default().to_string_lossy();
    let public = name.split('@').next().unwrap_or_default();
    socket.with_file_name(format!("{public}.control"))
}

pub(crate) struct Sockets {
    event_loop: LoopHandle<'static, State>,
    public: Address,
    /// By package, and the other user that it runs as.
    private: HashMap<(String, Option<u32>), Address>,
    sources: Vec<RegistrationToken>,
    files: Vec<PathBuf>,
    folders: Vec<TempDir>,
}

impl Sockets {
    /// Listens on the public socket, called `name` or else the first free `wayland-N`, and on
    /// the control socket.
    pub(crate) fn listen(
        event_loop: &LoopHandle<'static, State>,
        name: Option<&Path>,
    ) -> anyhow::Result<Self> {
        let mut folders = Vec::new();
        let runtime_dir = match std::env::var_os("XDG_RUNTIME_DIR").filter(|dir| !dir.is_empty()) {
            Some(dir) => std::path::absolute(dir)?,
            None => {
                folders.push(new_folder(0o700).context("XDG_RUNTIME_DIR is not set")?);
                folders[0].path().to_owned()
            }
        };
        let (listener, socket) = bind_public(&runtime_dir, name)?;
        let mut sockets = Self {
            event_loop: event_loop.clone(),
            public: Address { runtime_dir, socket },
            private: HashMap::new(),
            sources: Vec::new(),
            files: Vec::new(),
            folders,
        };
        let control = sockets.bind(control_path(&sockets.public.socket), None)?;
        sockets.serve(control, State::accept_control)?;
        // Anyone who can reach it may connect: the package decides what they may then do.
        fs::set_permissions(&sockets.public.socket, Permissions::from_mode(0o666))?;
        sockets.serve(listener, |state, stream| _ = state.accept(stream, &Route::Public))?;
        Ok(sockets)
    }

    pub(crate) fn public(&self) -> &Address {
        &self.public
    }

    /// The private socket of a package, for Transom's own user or for `user`.
    pub(crate) fn private(
        &mut self,
        package: &str,
        user: Option<&User>,
    ) -> anyhow::Result<Address> {
        let key = (package.to_owned(), user.map(|user| user.uid));
        if let Some(address) = self.private.get(&key) {
            return Ok(address.clone());
        }
        let (address, listener) = match user {
            None => {
                let mut socket = self.public.socket.clone().into_os_string();
                socket.push(format!("@{}", self.private.len()));
                let address = Address { socket: socket.into(), ..self.public.clone() };
                (address.clone(), self.bind(address.socket, None)?)
            }
            Some(user) => {
                let folder = new_folder(0o700)?;
                let runtime_dir = folder.path().to_owned();
                let socket = runtime_dir.join("wayland-0");
                let listener = self.bind(socket.clone(), Some(user))?;
                // Last, so that the user cannot swap the socket while it is being handed over.
                hand_over(&runtime_dir, user)?;
                self.folders.push(folder);
                (Address { runtime_dir, socket }, listener)
            }
        };
        let route = Route::Private(package.to_owned());
        self.serve(listener, move |state, stream| _ = state.accept(stream, &route))?;
        self.private.insert(key, address.clone());
        Ok(address)
    }

    fn bind(&mut self, path: PathBuf, owner: Option<&User>) -> anyhow::Result<UnixListener> {
        // The public socket's lock is ours, so whatever lies here was left by a crash.
        let _ = fs::remove_file(&path);
        let listener = UnixListener::bind(&path)
            .with_context(|| format!("cannot listen on {}", path.display()))?;
        fs::set_permissions(&path, Permissions::from_mode(0o600))?;
        match owner {
            Some(user) => hand_over(&path, user)?,
            None => self.files.push(path),
        }
        Ok(listener)
    }

    fn serve(
        &mut self,
        listener: impl AsFd + 'static,
        accept: impl FnMut(&mut State, UnixStream) + 'static,
    ) -> anyhow::Result<()> {
        self.sources.push(serve(&self.event_loop, listener, accept)?);
        Ok(())
    }
}

impl Drop for Sockets {
    fn drop(&mut self) {
        for file in &self.files {
            let _ = fs::remove_file(file);
        }
        for source in self.sources.drain(..) {
            self.event_loop.remove(source);
        }
    }
}

fn bind_public(dir: &Path, name: Option<&Path>) -> anyhow::Result<(ListeningSocket, PathBuf)> {
    let names = match name {
        Some(name) if name.file_name().is_none_or(|name| name.to_string_lossy().contains('@')) => {
            bail!("{name:?} cannot name a socket: `@` marks the private ones")
        }
        Some(name) => vec![name.to_owned()],
        None => (0..64).map(|number| format!("wayland-{number}").into()).collect(),
    };
    let mut path = PathBuf::new();
    for name in names {
        path = dir.join(name);
        match ListeningSocket::bind_absolute(path.clone()) {
            Ok(listener) => return Ok((listener, path)),
            Err(BindError::AlreadyInUse) => {}
            Err(BindError::Io(cause)) => bail!("cannot listen on {}: {cause}", path.display()),
            Err(_) => {
                bail!("cannot listen on {}: its folder is missing or read-only", path.display())
            }
        }
    }
    bail!("another compositor listens on {}", path.display())
}

fn new_folder(mode: u32) -> anyhow::Result<TempDir> {
    let mut folder = tempfile::Builder::new();
    folder.prefix("transom-").permissions(Permissions::from_mode(mode));
    let made = folder.tempdir_in("/run").or_else(|_| folder.tempdir_in("/tmp"));
    made.context("cannot make a runtime directory in /run or /tmp")
}

fn hand_over(path: &Path, user: &User) -> anyhow::Result<()> {
    chown(path, Some(user.uid), Some(user.gid)).with_context(|| {
        format!("launching as the user {} needs Transom to run as root", user.name)
    })
}

/// Calls `accept` with each connection to `listener`, one a turn.
pub(crate) fn serve(
    event_loop: &LoopHandle<'static, State>,
    listener: impl AsFd + 'static,
    mut accept: impl FnMut(&mut State, UnixStream) + 'static,
) -> anyhow::Result<RegistrationToken> {
    rustix::io::ioctl_fionbio(&listener, true)?;
    SPARE.with_borrow_mut(keep_spare);
    let source = Generic::new(listener, Interest::READ, Mode::Level);
    let inserted = event_loop.insert_source(source, move |_, listener, state| {
        match next_connection(listener.as_fd()) {
            Ok(Some(stream)) => accept(state, stream),
            Ok(None) => {}
            Err(cause) => {
                warn!("a socket stopped taking connections: {cause}");
                return Ok(PostAction::Remove);
            }
        }
        Ok(PostAction::Continue)
    });
    inserted.map_err(|error| anyhow!("cannot watch a socket: {}", error.error))
}

thread_local! {
    /// Given up for a moment when descriptors run out, so that a connection can be turned away.
    /// Left waiting, it would keep its listener readable and the loop spinning.
    static SPARE: RefCell<Option<File>> = const { RefCell::new(None) };
}

fn keep_spare(spare: &mut Option<File>) {
    *spare = spare.take().or_else(|| File::open("/dev/null").ok());
}

fn next_connection(listener: impl AsFd) -> io::Result<Option<UnixStream>> {
    let accept =
        || rustix::net::accept_with(&listener, SocketFlags::CLOEXEC | SocketFlags::NONBLOCK);
    match accept() {
        Ok(stream) => Ok(Some(stream.into())),
        Err(Errno::MFILE | Errno::NFILE) => SPARE.with_borrow_mut(|spare| {
            warn!("out of file descriptors; a connection was turned away");
            *spare = None;
            drop(accept());
            keep_spare(spare);
            Ok(None)
        }),
        Err(Errno::AGAIN | Errno::INTR | Errno::CONNABORTED | Errno::NOMEM | Errno::NOBUFS) => {
            Ok(None)
        }
        Err(cause) => Err(cause.into()),
    }
}
