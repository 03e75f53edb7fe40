//! One connection to the control socket. It never blocks, and holds a bounded amount.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::rc::Rc;

use anyhow::{Context, anyhow};
use serde::Serialize;

use super::Request;
use crate::limits;

pub(super) struct Connection {
    stream: Rc<UnixStream>,
    unread: Vec<u8>,
    unsent: VecDeque<u8>,
    /// Whether reading may find something. The socket only says when that changes.
    pub readable: bool,
    /// Nothing more will be read.
    ended: bool,
    /// Nothing more can be sent.
    broken: bool,
}

impl Connection {
    pub(super) fn new(stream: Rc<UnixStream>) -> Self {
        Self {
            stream,
            unread: Vec::new(),
            unsent: VecDeque::new(),
            readable: true,
            ended: false,
            broken: false,
        }
    }

    /// Whether [`next_request`](Self::next_request) is worth a call. A peer that does not read
    /// its replies is not listened to, so they cannot pile up.
    pub(super) fn may_have_request(&self) -> bool {
        self.unsent.is_empty() && (self.readable && !self.ended || self.unread.contains(&b'\n'))
    }

    pub(super) fn next_request(&mut self) -> Option<anyhow::Result<Request>> {
        if !self.unread.contains(&b'\n') {
            self.read();
        }
        let Some(end) = self.unread.iter().position(|&byte| byte == b'\n') else {
            let is_too_long = self.unread.len() > limits::CONTROL_REQUEST;
            return is_too_long.then(|| {
                (self.ended, self.unread) = (true, Vec::new());
                Err(anyhow!("a request is over the limit of {} bytes", limits::CONTROL_REQUEST))
            });
        };
        let line: Vec<u8> = self.unread.drain(..=end).collect();
        let is_blank = line.trim_ascii().is_empty();
        (!is_blank).then(|| serde_json::from_slice(&line).context("not a request"))
    }

    fn read(&mut self) {
        let mut chunk = [0; 4096];
        match (&*self.stream).read(&mut chunk) {
            Ok(count @ 1..) => self.unread.extend_from_slice(&chunk[..count]),
            Err(error) if error.kind() == ErrorKind::WouldBlock => self.readable = false,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(0) | Err(_) => {
                self.ended = true;
                // The last line needs no newline.
                self.unread.extend((!self.unread.is_empty()).then_some(b'\n'));
            }
        }
    }

    pub(super) fn send(&mut self, message: &impl Serialize) {
        let _ = serde_json::to_writer(&mut self.unsent, message);
        self.unsent.push_back(b'\n');
    }

    pub(super) fn send_bytes(&mut self, bytes: &[u8]) {
        self.unsent.extend(bytes);
    }

    /// Sends something unasked for, unless the peer has let too much of that pile up.
    pub(super) fn offer(&mut self, message: &impl Serialize) {
        self.broken |= self.unsent.len() > limits::CONTROL_BACKLOG;
        if !self.broken {
            self.send(message);
        }
    }

    pub(super) fn flush(&mut self) {
        while !self.broken && !self.unsent.is_empty() {
            match (&*self.stream).write(self.unsent.as_slices().0) {
                Ok(count) => drop(self.unsent.drain(..count)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => return,
                Err(error) => self.broken = error.kind() != ErrorKind::Interrupted,
            }
        }
        // Gives back the memory of a screenshot.
        self.unsent = VecDeque::new();
    }

    pub(super) fn is_broken(&self) -> bool {
        self.broken
    }

    /// Whether the peer has said all that it will, and has had every reply.
    pub(super) fn is_finished(&self) -> bool {
        self.ended && self.unread.is_empty() && self.unsent.is_empty()
    }
}
