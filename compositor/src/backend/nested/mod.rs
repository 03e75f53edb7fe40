//! A window on another Wayland compositor, the host. It is drawn in shared memory, so it needs
//! no GPU, and at the pace of the host's frame callbacks.

mod decorations;
mod host;
mod input;

use std::cell::RefCell;
use std::io::ErrorKind;
use std::os::fd::AsFd;
use std::rc::Rc;

use anyhow::{Context as _, anyhow, ensure};
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};
use wayland_client::backend::WaylandError;
use wayland_client::globals::registry_queue_init;
use wayland_client::{Connection, EventQueue};

use self::host::Host;
use super::sources::Sources;
use super::{Backend, Context, Event, Frame, Painter, Presented};

const OUTPUT: &str = "NESTED-1";

pub(super) struct Nested {
    _sources: Sources,
    host: Rc<RefCell<Host>>,
    connection: Connection,
    painter: Painter,
}

impl Nested {
    pub(super) fn start(context: &Context<'_>) -> anyhow::Result<Self> {
        let connection = connect()?;
        let (globals, mut queue) = registry_queue_init(&connection)?;
        let painter = Painter::for_memory(context.choice.renderer)?;
        let mut host = Host::new(&globals, queue.handle(), context)?;
        while !host.is_configured() {
            queue.blocking_dispatch(&mut host).context("the host gives no window")?;
        }
        flush(&connection)?;

        let host = Rc::new(RefCell::new(host));
        let mut sources = Sources::new(context.event_loop);
        let socket = connection.as_fd().try_clone_to_owned()?;
        sources.add(Generic::new(socket, Interest::READ, Mode::Level), {
            let (host, connection, events) =
                (host.clone(), connection.clone(), context.events.clone());
            move |_, _| match dispatch(&connection, &mut queue, &mut host.borrow_mut()) {
                Ok(()) => Ok(PostAction::Continue),
                Err(error) => {
                    events.send(Event::Failed(error.context("the host compositor is gone")));
                    Ok(PostAction::Disable)
                }
            }
        })?;
        Ok(Self { _sources: sources, host, connection, painter })
    }
}

impl Backend for Nested {
    fn present(&mut self, _output: &str, frame: &Frame<'_>) -> Presented {
        let mut host = self.host.borrow_mut();
        let shown = host.present(frame, &mut self.painter);
        shown.and_then(|presented| flush(&self.connection).map(|()| presented)).unwrap_or_else(
            |e| {
                host.events.send(Event::Failed(e.context("cannot draw the window")));
                Presented::Dropped
            },
        )
    }

    fn with_painter(&mut self, paint: &mut dyn FnMut(&mut Painter)) {
        paint(&mut self.painter);
    }

    fn set_power(&mut self, _output: &str, on: bool) {
        self.host.borrow_mut().set_dark(!on);
        // A host that is gone is noticed when its socket is read.
        let _ = flush(&self.connection);
    }
}

fn connect() -> anyhow::Result<Connection> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
    let display = variable("WAYLAND_DISPLAY").or_else(|| variable("WAYLAND_SOCKET"));
    ensure!(display.is_some(), "there is no host compositor (WAYLAND_DISPLAY is not set)");
    Connection::connect_to_env().map_err(|_| {
        anyhow!("no host compositor answers at {}", display.unwrap_or_default().display())
    })
}

fn dispatch(
    connection: &Connection,
    queue: &mut EventQueue<Host>,
    host: &mut Host,
) -> anyhow::Result<()> {
    if let Some(read) = queue.prepare_read() {
        unless_blocked(read.read().map(drop))?;
    }
    queue.dispatch_pending(host)?;
    host.catch_up();
    flush(connection)
}

/// What a full socket does not take now goes with the next flush.
fn flush(connection: &Connection) -> anyhow::Result<()> {
    unless_blocked(connection.flush())
}

fn unless_blocked(result: Result<(), WaylandError>) -> anyhow::Result<()> {
    match result {
        Err(WaylandError::Io(error)) if error.kind() == ErrorKind::WouldBlock => Ok(()),
        result => Ok(result?),
    }
}
