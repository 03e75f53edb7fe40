//! Readiness and the watchdog, for a service manager that asks for them.

use std::os::linux::net::SocketAddrExt;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::{SocketAddr, UnixDatagram};
use std::time::Duration;

use crate::clock::monotonic;

#[derive(Default)]
pub(crate) struct ServiceManager {
    socket: Option<(UnixDatagram, SocketAddr)>,
    /// How often to feed the watchdog, and when next.
    watchdog: Option<(Duration, Duration)>,
}

impl ServiceManager {
    pub(crate) fn from_environment() -> Self {
        let number = |name| std::env::var(name).ok()?.parse::<u64>().ok();
        let for_us = number("WATCHDOG_PID").is_none_or(|pid| pid == u64::from(std::process::id()));
        let timeout = number("WATCHDOG_USEC").filter(|&micros| for_us && micros > 0);
        let watchdog = timeout.map(|micros| (Duration::from_micros(micros) / 2, Duration::ZERO));
        Self { socket: connect(), watchdog }
    }

    /// Sends a line of `sd_notify`'s, such as `READY=1`. It never blocks.
    pub(crate) fn notify(&self, message: &str) {
        if let Some((socket, address)) = &self.socket {
            let _ = socket.send_to_addr(message.as_bytes(), address);
        }
    }

    /// Called from the event loop, so that a loop that hangs is noticed.
    pub(crate) fn feed_watchdog(&mut self) {
        if let Some((period, _)) = self.watchdog.filter(|&(_, due)| due <= monotonic()) {
            self.watchdog = Some((period, monotonic() + period));
            self.notify("WATCHDOG=1");
        }
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.watchdog.map(|(_, due)| due)
    }
}

fn connect() -> Option<(UnixDatagram, SocketAddr)> {
    let name = std::env::var_os("NOTIFY_SOCKET")?;
    let address = match name.as_bytes() {
        [b'@', name @ ..] => SocketAddr::from_abstract_name(name),
        _ => SocketAddr::from_pathname(&name),
    };
    let socket = UnixDatagram::unbound().ok()?;
    socket.set_nonblocking(true).ok()?;
    Some((socket, address.ok()?))
}
