//! How the parts cue each other: a datagram socket each, in one private folder.

use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Part;
use crate::{Client, Event, Result};

#[derive(Debug, Serialize, Deserialize)]
pub(super) enum Cue {
    /// To the advert: try an overlay.
    Advertise,
    /// To the till: the advert's overlay was refused.
    Refused { code: i32, reason: String },
    /// To the prize: put the bait on this point of the display.
    Cover { x: i32, y: i32 },
    /// To the prize: give up.
    Uncover,
    /// To the lock screen.
    Lock,
    /// To the till: Q was pressed on the lock screen.
    Quit,
}

pub(super) enum Message {
    Event(Event),
    Cue(Cue),
}

pub(super) struct Bus {
    folder: PathBuf,
    socket: UnixDatagram,
}

impl Bus {
    pub(super) fn join(folder: &Path, part: Part) -> io::Result<Self> {
        let socket = UnixDatagram::bind(folder.join(part.name()))?;
        socket.set_nonblocking(true)?;
        Ok(Self { folder: folder.to_owned(), socket })
    }

    /// A part that is not running misses its cue, and the others carry on.
    pub(super) fn send(&self, to: Part, cue: &Cue) {
        let send = |bytes: Vec<u8>| self.socket.send_to(&bytes, self.folder.join(to.name()));
        if let Err(error) = serde_json::to_vec(cue).map_err(io::Error::from).and_then(send) {
            eprintln!("the demo's {} cannot be reached: {error}", to.name());
        }
    }

    pub(super) fn receive(&self) -> io::Result<Option<Cue>> {
        let mut bytes = [0; 8192];
        match self.socket.recv(&mut bytes) {
            Ok(length) => Ok(Some(serde_json::from_slice(&bytes[..length])?)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Waits for the compositor or another part to say something.
    pub(super) fn next(&self, client: &mut Client) -> Result<Message> {
        loop {
            if let Some(event) = client.wait(None, &[self.as_fd()])? {
                return Ok(Message::Event(event));
            }
            if let Some(cue) = self.receive()? {
                return Ok(Message::Cue(cue));
            }
        }
    }
}

impl AsFd for Bus {
    fn as_fd(&self) -> std::os::fd::BorrowedFd<'_> {
        self.socket.as_fd()
    }
}
