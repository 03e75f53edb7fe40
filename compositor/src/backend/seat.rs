//! The seat: the right to a virtual terminal and its devices, granted by seatd or logind.
//!
//! They also put the terminal in graphics mode, and back when we disconnect. So the console
//! returns however the compositor ends. This uses libseat directly: Smithay's wrapper panics when
//! the daemon goes, and gives the terminal away before drawing has stopped.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::io;
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::path::Path;
use std::rc::Rc;

use anyhow::{Context as _, anyhow, ensure};
use calloop::generic::Generic;
use calloop::ping::{Ping, make_ping};
use calloop::{Interest, Mode, PostAction};
use libseat::SeatEvent;
use tracing::warn;

use super::sources::Sources;
use super::{Event, Events};

/// A start waits a second for the seat to become ours.
const POLLS: u32 = 50;
const POLL_MILLIS: i32 = 20;

#[derive(Clone)]
pub(super) struct Seat(Rc<RefCell<Connection>>);

struct Connection {
    seat: libseat::Seat,
    changes: Rc<RefCell<VecDeque<SeatEvent>>>,
    devices: HashMap<RawFd, libseat::Device>,
    /// While libseat waits for a reply it may read events too, which then wake no poll.
    wake: Option<Ping>,
}

impl Seat {
    /// Takes the seat, and waits until it is active.
    pub(super) fn take() -> anyhow::Result<Self> {
        let changes = Rc::new(RefCell::new(VecDeque::new()));
        let queue = changes.clone();
        let opened = libseat::Seat::open(move |_, change| queue.borrow_mut().push_back(change));
        let mut seat = opened.map_err(|_| no_seat())?;
        let is_ours = |seat: &mut libseat::Seat| {
            seat.dispatch(POLL_MILLIS).is_ok()
                && changes.borrow_mut().drain(..).any(|it| matches!(it, SeatEvent::Enable))
        };
        // Where no daemon will serve us, libseat starts one of its own, which without privileges
        // never grants the seat. So silence has to count as no.
        if !(0..POLLS).any(|_| is_ours(&mut seat)) {
            // This is refused, but a daemon that was merely slow has spoken by then.
            let _ = seat.open_device(&"/dev/null");
            ensure!(is_ours(&mut seat), no_seat());
        }
        let connection = Connection { seat, changes, devices: HashMap::new(), wake: None };
        Ok(Self(Rc::new(RefCell::new(connection))))
    }

    /// Calls `set_active` when the seat is about to leave, and when it is back.
    pub(super) fn watch(
        &self,
        sources: &mut Sources,
        events: &Events,
        set_active: impl Fn(bool) + 'static,
    ) -> anyhow::Result<()> {
        let (seat, events) = (self.clone(), events.clone());
        let dispatch = Rc::new(move || match seat.dispatch(&set_active) {
            Ok(()) => PostAction::Continue,
            Err(error) => {
                events.send(Event::Failed(anyhow!(error).context("the seat's daemon is gone")));
                PostAction::Disable
            }
        });
        let socket = self.request(|seat| Ok(seat.get_fd()?.try_clone_to_owned()))??;
        let on_readable = dispatch.clone();
        sources.add(Generic::new(socket, Interest::READ, Mode::Level), move |_, _| {
            Ok(on_readable())
        })?;
        let (wake, woken) = make_ping()?;
        wake.ping();
        self.0.borrow_mut().wake = Some(wake);
        sources.add(woken, move |(), ()| _ = dispatch())
    }

    fn dispatch(&self, set_active: &impl Fn(bool)) -> io::Result<()> {
        self.0.borrow_mut().seat.dispatch(0)?;
        let next = || self.0.borrow().changes.borrow_mut().pop_front();
        while let Some(change) = next() {
            let active = matches!(change, SeatEvent::Enable);
            set_active(active);
            if !active {
                self.request(|seat| Ok(seat.disable()?))?;
            }
        }
        Ok(())
    }

    fn request<T>(&self, send: impl FnOnce(&mut libseat::Seat) -> io::Result<T>) -> io::Result<T> {
        let connection = &mut *self.0.borrow_mut();
        connection.wake.iter().for_each(Ping::ping);
        send(&mut connection.seat)
    }

    pub(super) fn name(&self) -> String {
        self.0.borrow_mut().seat.name().to_owned()
    }

    pub(super) fn open(&self, path: &Path) -> io::Result<OwnedFd> {
        // The bindings panic on any other path.
        let path = path.to_str().ok_or(io::ErrorKind::InvalidFilename)?;
        let device = self.request(|seat| Ok(seat.open_device(&path)?))?;
        let fd = device.as_fd().as_raw_fd();
        self.0.borrow_mut().devices.insert(fd, device);
        // SAFETY: libseat hands over an open descriptor, and leaves closing it to the caller.
        Ok(unsafe { OwnedFd::from_raw_fd(fd) })
    }

    pub(super) fn close(&self, fd: OwnedFd) {
        let device = self.0.borrow_mut().devices.remove(&fd.as_raw_fd());
        if let Some(device) = device {
            // This fails for a device that the daemon has forgotten already, which is as good.
            let _ = self.request(|seat| Ok(seat.close_device(device)?));
        }
    }

    pub(super) fn switch_vt(&self, number: i32) {
        let switched = self.request(|seat| Ok(seat.switch_session(number)?));
        if let Err(error) = switched.with_context(|| format!("cannot switch to VT {number}")) {
            warn!("{error:#}");
        }
    }
}

/// libseat's own error is that of the last way it tried, which says little.
fn no_seat() -> anyhow::Error {
    let socket = std::env::var_os("SEATD_SOCK").unwrap_or_else(|| "/run/seatd.sock".into());
    let socket = Path::new(&socket);
    match rustix::fs::access(socket, rustix::fs::Access::WRITE_OK) {
        Ok(()) => anyhow!("no seat: seatd gives none; is another compositor on this terminal?"),
        Err(rustix::io::Errno::ACCESS) => anyhow!("no seat: {}", denied(socket)),
        Err(_) => anyhow!(
            "no seat: seatd is not running (there is no {}), and this is no logind session on a \
             local terminal",
            socket.display()
        ),
    }
}

/// Says that `path` is closed to this user, and which group would open it.
pub(super) fn denied(path: &Path) -> String {
    let group = rustix::fs::stat(path).ok().filter(|file| file.st_mode & 0o020 != 0);
    let name = group.filter(|file| file.st_gid != 0).map(|file| {
        let groups = std::fs::read_to_string("/etc/group").unwrap_or_default();
        let id = file.st_gid.to_string();
        let line = groups.lines().find(|line| line.split(':').nth(2) == Some(&id));
        line.and_then(|line| line.split(':').next()).map_or(id, str::to_owned)
    });
    let remedy = match name {
        Some(name) => format!("add this user to the group {name}"),
        None => "give it a group that may write to it, and add this user to that".into(),
    };
    format!("no permission to open {}; {remedy}", path.display())
}
