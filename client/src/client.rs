//! The connection and its stream of events.

use std::io::ErrorKind;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;
use wayland_client::backend::WaylandError;
use wayland_client::globals::registry_queue_init;
use wayland_client::{Connection, EventQueue};

use crate::protocol::transom_manager_v1;
use crate::state::State;
use crate::{Error, Event, Permissions, Result};

/// A connection to Transom, and the owner of the windows, activities and toasts made through it.
///
/// Calls that the compositor can refuse wait for its answer. All others are sent when the client
/// next looks for events, which is also when it answers the compositor's pings.
pub struct Client {
    pub(crate) state: State,
    queue: EventQueue<State>,
    connection: Connection,
    #[cfg(feature = "paint")]
    pub(crate) fonts: transom_render::text::Fonts,
}

/// A screen.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Display {
    /// Its name, such as `HDMI-A-1`.
    pub name: String,
    /// Its width in logical pixels.
    pub width: i32,
    /// Its height in logical pixels.
    pub height: i32,
}

/// A button of a navigation bar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Navigation {
    /// Ask the focused window to go back.
    Back,
    /// Bring the home activity to the front.
    Home,
    /// Ask the front activity to close.
    Close,
}

impl Client {
    /// Connects to the compositor that `WAYLAND_DISPLAY` or `WAYLAND_SOCKET` names.
    pub fn connect() -> Result<Self> {
        Self::start(Connection::connect_to_env().map_err(|e| Error::Connect(e.to_string()))?)
    }

    /// Talks to the compositor at the other end of `socket`.
    pub fn from_socket(socket: UnixStream) -> Result<Self> {
        Self::start(Connection::from_socket(socket).map_err(|e| Error::Connect(e.to_string()))?)
    }

    fn start(connection: Connection) -> Result<Self> {
        let (globals, queue) = registry_queue_init(&connection).map_err(Error::disconnected)?;
        let state = State::new(globals, queue.handle())?;
        let mut client = Self {
            state,
            queue,
            connection,
            #[cfg(feature = "paint")]
            fonts: Default::default(),
        };
        // The first trip brings the identity, displays and seats; the second, the keymap.
        client.sync()?;
        client.sync()?;
        client.state.events.clear();
        Ok(client)
    }

    /// The package that the compositor takes this client for.
    pub fn package(&self) -> &str {
        &self.state.package
    }

    /// What the package may do.
    pub fn permissions(&self) -> Permissions {
        self.state.permissions
    }

    /// The screens, in the order in which the compositor announced them.
    pub fn displays(&self) -> Vec<Display> {
        let outputs = &self.state.outputs;
        let infos = outputs.outputs().filter_map(|output| outputs.info(&output));
        infos
            .map(|info| {
                let mode = info.modes.iter().find(|mode| mode.current);
                let (width, height) =
                    info.logical_size.or(mode.map(|mode| mode.dimensions)).unwrap_or_default();
                Display { name: info.name.unwrap_or_default(), width, height }
            })
            .collect()
    }

    /// Presses back, home or close. Without the permission `manage_windows` it does nothing.
    pub fn navigate(&self, to: Navigation) {
        self.state.manager.navigate(match to {
            Navigation::Back => transom_manager_v1::Navigation::Back,
            Navigation::Home => transom_manager_v1::Navigation::Home,
            Navigation::Close => transom_manager_v1::Navigation::Close,
        });
    }

    /// Waits until the compositor has acted on everything asked of it so far.
    pub fn sync(&mut self) -> Result<()> {
        self.queue.roundtrip(&mut self.state).map(drop).map_err(Error::disconnected)
    }

    /// Waits for the next event.
    pub fn next_event(&mut self) -> Result<Event> {
        loop {
            if let Some(event) = self.wait(None, &[])? {
                return Ok(event);
            }
        }
    }

    /// Returns the next event if there is one, without waiting.
    ///
    /// To use another event loop, call this until it gives `None`, then wait for the client's
    /// [file descriptor](AsFd) to be readable.
    pub fn try_event(&mut self) -> Result<Option<Event>> {
        self.queue.dispatch_pending(&mut self.state).map_err(Error::disconnected)?;
        if self.state.events.is_empty() {
            if let Some(guard) = self.queue.prepare_read() {
                match guard.read() {
                    Err(error) if !would_block(&error) => return Err(Error::disconnected(error)),
                    _ => {}
                }
            }
            self.queue.dispatch_pending(&mut self.state).map_err(Error::disconnected)?;
        }
        self.flush()?;
        Ok(self.state.events.pop_front())
    }

    /// Waits for the next event, but gives `None` at `deadline` or once one of `others` is
    /// readable. That is all a program needs for timers and sockets of its own.
    pub fn wait(
        &mut self,
        deadline: Option<Instant>,
        others: &[BorrowedFd<'_>],
    ) -> Result<Option<Event>> {
        loop {
            if let Some(event) = self.try_event()? {
                return Ok(Some(event));
            }
            let left = deadline.map(|at| at.saturating_duration_since(Instant::now()));
            let all = std::iter::once(self.as_fd()).chain(others.iter().copied());
            let mut fds: Vec<_> =
                all.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
            poll_for(&mut fds, left)?;
            let other_is_ready = fds[1..].iter().any(|fd| !fd.revents().is_empty());
            if other_is_ready || deadline.is_some_and(|at| at <= Instant::now()) {
                return Ok(None);
            }
        }
    }

    fn flush(&self) -> Result<()> {
        loop {
            match self.connection.flush() {
                Err(error) if would_block(&error) => {
                    poll_for(&mut [PollFd::new(self, PollFlags::OUT)], None)?;
                }
                result => return result.map_err(Error::disconnected),
            }
        }
    }
}

impl AsFd for Client {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.connection.as_fd()
    }
}

fn would_block(error: &WaylandError) -> bool {
    matches!(error, WaylandError::Io(error) if error.kind() == ErrorKind::WouldBlock)
}

fn poll_for(fds: &mut [PollFd<'_>], timeout: Option<Duration>) -> Result<()> {
    let timeout = timeout.and_then(|left| Timespec::try_from(left).ok());
    match poll(fds, timeout.as_ref()) {
        Ok(_) | Err(Errno::INTR) => Ok(()),
        Err(errno) => Err(Error::Io(errno.into())),
    }
}
