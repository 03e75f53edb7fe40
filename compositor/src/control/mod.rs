//! The control socket, through which `transom ctl` looks at and drives the compositor.
//!
//! A connection has one request served in each turn of the loop, so none can hog it. The reply
//! goes out at the end of the turn, after the request's effects have been sent to clients.

mod commands;
mod connection;
mod inject;
mod message;
mod remote;
mod report;

use std::collections::{BTreeMap, VecDeque};
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::time::Duration;

use anyhow::anyhow;
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction, RegistrationToken};
use rustix::process::geteuid;
use transom_policy::Refusal;

use self::connection::Connection;
pub(crate) use self::message::*;
pub(crate) use self::remote::Remote;
use crate::clock::monotonic;
use crate::limits;
use crate::state::State;

const REFUSALS_KEPT: usize = 256;

#[derive(Default)]
pub(crate) struct Control {
    peers: BTreeMap<u64, Peer>,
    last_peer: u64,
    refusals: VecDeque<RefusalRecord>,
}

struct Peer {
    connection: Connection,
    source: RegistrationToken,
    wants_events: bool,
    /// What its reply waits for, and when it stops waiting.
    waiting: Option<(Wait, Duration)>,
}

/// What came of a request.
enum Outcome {
    Done(Reply),
    Subscribed,
    Wait(Wait),
}

#[derive(Clone)]
enum Wait {
    /// For this output to have drawn all that has happened, and any fade to end.
    Screenshot(String),
    /// For every client to answer a ping.
    Sync,
}

impl Wait {
    fn patience(&self) -> Duration {
        Duration::from_secs(match self {
            Self::Screenshot(_) => 1,
            Self::Sync => 10,
        })
    }
}

impl Control {
    pub(crate) fn publish(&mut self, happening: &Happening<'_>) {
        let subscribers = self.peers.values_mut().filter(|peer| peer.wants_events);
        subscribers.for_each(|peer| peer.connection.offer(happening));
    }

    pub(crate) fn record_refusal(&mut self, package: String, title: String, refusal: Refusal) {
        let record = RefusalRecord { package, title, refusal };
        self.publish(&Happening::Refused(&record));
        if self.refusals.len() == REFUSALS_KEPT {
            self.refusals.pop_front();
        }
        self.refusals.push_back(record);
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        let deadline = |peer: &Peer| match peer.waiting {
            Some((_, until)) => Some(until),
            None => peer.connection.may_have_request().then_some(Duration::ZERO),
        };
        self.peers.values().filter_map(deadline).min()
    }
}

impl State {
    pub(crate) fn accept_control(&mut self, stream: UnixStream) {
        // The socket's mode says the same, but only from a moment after it is made.
        let peer = rustix::net::sockopt::socket_peercred(&stream);
        let is_allowed = peer.is_ok_and(|peer| peer.uid.is_root() || peer.uid == geteuid());
        let stream = Rc::new(stream);
        let mut connection = Connection::new(stream.clone());
        if !is_allowed || self.control.peers.len() >= limits::CONTROL_CONNECTIONS {
            connection.send(&Reply::error(&match is_allowed {
                true => {
                    anyhow!("over the limit of {} control connections", limits::CONTROL_CONNECTIONS)
                }
                false => anyhow!("only the compositor's user and root may control it"),
            }));
            return connection.flush();
        }
        self.control.last_peer += 1;
        let id = self.control.last_peer;
        let source = Generic::new(stream, Interest::BOTH, Mode::Edge);
        let inserted = self.event_loop.insert_source(source, move |_, _, state| {
            state.control.peers.entry(id).and_modify(|peer| peer.connection.readable = true);
            Ok(PostAction::Continue)
        });
        if let Ok(source) = inserted {
            self.control
                .peers
                .insert(id, Peer { connection, source, wants_events: false, waiting: None });
        }
    }

    /// Carries out the next request of each connection that has one.
    pub(crate) fn serve_control(&mut self) {
        let is_ready = |peer: &Peer| peer.waiting.is_none() && peer.connection.may_have_request();
        let ready = self.control.peers.iter_mut().filter(|(_, peer)| is_ready(peer));
        let requests: Vec<_> =
            ready.filter_map(|(&id, peer)| Some((id, peer.connection.next_request()?))).collect();
        for (id, request) in requests {
            let outcome = request.and_then(|request| self.execute(request));
            self.hear_backend();
            self.settle();
            let Some(peer) = self.control.peers.get_mut(&id) else { continue };
            match outcome {
                Ok(Outcome::Done(reply)) => peer.connection.send(&reply),
                Ok(Outcome::Subscribed) => {
                    peer.connection.send(&Reply::default());
                    peer.wants_events = true;
                }
                Ok(Outcome::Wait(wait)) => {
                    peer.waiting = Some((wait.clone(), monotonic() + wait.patience()))
                }
                Err(cause) => peer.connection.send(&Reply::error(&cause)),
            }
        }
    }

    /// Sends the replies that are ready, and drops the connections that are done with.
    pub(crate) fn answer_control(&mut self) {
        let waiting =
            self.control.peers.iter().filter_map(|(&id, peer)| Some((id, peer.waiting.clone()?)));
        for (id, (wait, until)) in waiting.collect::<Vec<_>>() {
            self.end_wait(id, &wait, until <= monotonic());
        }
        self.control.peers.retain(|_, peer| {
            peer.connection.flush();
            let is_over = peer.connection.is_broken()
                || peer.connection.is_finished() && peer.waiting.is_none();
            if is_over {
                self.event_loop.remove(peer.source);
            }
            !is_over
        });
    }

    fn end_wait(&mut self, id: u64, wait: &Wait, timed_out: bool) {
        let (reply, picture) = match wait {
            Wait::Sync if self.protocols.xdg.all_have_answered() => (Reply::default(), None),
            Wait::Sync if timed_out => (Reply::error(&anyhow!("a client does not answer")), None),
            Wait::Screenshot(name)
                if timed_out || self.screen.output(name).is_none_or(|it| it.is_up_to_date()) =>
            {
                match self.screenshot(name) {
                    Ok(picture) => {
                        let (width, height) = picture.size().to_tuple();
                        (Reply::of(PictureHeader { width, height }, ""), Some(picture))
                    }
                    Err(cause) => (Reply::error(&cause), None),
                }
            }
            Wait::Sync | Wait::Screenshot(_) => return,
        };
        let Some(peer) = self.control.peers.get_mut(&id) else { return };
        peer.waiting = None;
        peer.connection.send(&reply);
        picture.iter().for_each(|picture| peer.connection.send_bytes(picture.bytes()));
    }
}
