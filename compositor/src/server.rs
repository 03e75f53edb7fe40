//! The compositor as a whole: its start, one turn of its loop, and its end.

use std::ffi::OsString;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::task::{Wake, Waker};
use std::time::Duration;

use anyhow::{Context, anyhow};
use calloop::generic::Generic;
use calloop::signals::{Signal, Signals};
use calloop::{EventLoop, Interest, LoopSignal, Mode, PostAction};
use tracing::{info, warn};
use transom_policy::{ClientId, Point, Policy, WindowId};
use wayland_server::{Display, Resource};

use crate::backend::{self, BackendKind, Choice, Events, Input};
use crate::clients::{Clients, Identity, Route};
use crate::clock::{Clock, ClockKind, monotonic};
use crate::config::Config;
use crate::protocols::Protocols;
use crate::sockets::Sockets;
use crate::state::State;
use crate::systemd::ServiceManager;

/// All that a start needs besides a configuration.
#[derive(Debug, Clone, Default)]
pub(crate) struct Options {
    pub choice: Choice,
    pub socket: Option<PathBuf>,
    pub clock: ClockKind,
}

/// A running compositor. It does its work on the thread that calls [`turn`](Self::turn).
pub struct Server {
    // In this order: the state outlives no object that it refers to.
    state: State,
    display: Display<State>,
    event_loop: EventLoop<'static, State>,
    backend: BackendKind,
}

impl Server {
    /// Starts a compositor with one headless output, listening on `socket`. It leaves the
    /// process's signals alone, so it can live inside another program.
    pub fn headless(config: Config, socket: &Path) -> anyhow::Result<Self> {
        let choice = Choice { backend: BackendKind::Headless, ..Choice::default() };
        Self::start(config, &Options { choice, socket: Some(socket.into()), ..Options::default() })
    }

    /// Starts a compositor that the process is for: it answers signals and the service manager,
    /// and looks after all the process's children. Call it before starting any thread.
    pub(crate) fn for_process(config: Config, options: &Options) -> anyhow::Result<Self> {
        let signals =
            Signals::new(&[Signal::SIGTERM, Signal::SIGINT, Signal::SIGHUP, Signal::SIGCHLD])?;
        crate::launcher::raise_file_limit();
        // Orphans then end as our children, so we learn when a package's last process has gone.
        rustix::process::set_child_subreaper(Some(rustix::process::getpid()))?;

        let mut server = Self::start(config, options)?;
        let on_signal = |signal, state: &mut State| match signal {
            Signal::SIGCHLD => state.reap_children(),
            Signal::SIGHUP => {
                state.reload().unwrap_or_else(|cause| warn!("not reloaded: {cause:#}"))
            }
            _ => state.launcher.stop(0),
        };
        let handle = server.event_loop.handle();
        let watched =
            handle.insert_source(signals, move |event, (), state| on_signal(event.signal(), state));
        watched.map_err(|error| anyhow!("cannot watch signals: {}", error.error))?;
        server.state.service_manager = ServiceManager::from_environment();
        Ok(server)
    }

    fn start(config: Config, options: &Options) -> anyhow::Result<Self> {
        let event_loop = EventLoop::try_new()?;
        let display = Display::new().context("cannot make a Wayland display")?;
        // This only wakes the loop. Clients are dispatched in `turn`, at a time of its choosing.
        let readable =
            Generic::new(display.as_fd().try_clone_to_owned()?, Interest::READ, Mode::Level);
        let watched =
            event_loop.handle().insert_source(readable, |_, _, _| Ok(PostAction::Continue));
        watched.map_err(|error| anyhow!("cannot watch clients: {}", error.error))?;

        // Before the sockets, or a nested backend could connect to this very compositor.
        let (config, backend_events) = (Rc::new(config), Events::default());
        let (kind, mut backend) = backend::start(&backend::Context {
            choice: &options.choice,
            config: &config,
            event_loop: &event_loop.handle(),
            events: &backend_events,
        })?;
        let mut state = State {
            config: config.clone(),
            clock: Clock::new(options.clock),
            policy: Policy::new(config.settings()),
            settled: None,
            clients: Clients::new(&display.handle()),
            surfaces: Default::default(),
            windows: Default::default(),
            seat: Default::default(),
            screen: Default::default(),
            protocols: Protocols::advertise(&display.handle(), &mut *backend),
            control: Default::default(),
            launcher: Default::default(),
            sockets: Sockets::listen(&event_loop.handle(), options.socket.as_deref())?,
            service_manager: ServiceManager::default(),
            backend,
            backend_events,
            display: display.handle(),
            event_loop: event_loop.handle(),
        };
        state.configure(config);
        info!("listening on {}", state.sockets.public().socket.display());
        Ok(Self { state, display, event_loop, backend: kind })
    }

    /// The public Wayland socket.
    pub fn socket(&self) -> &Path {
        &self.state.sockets.public().socket
    }

    pub(crate) fn backend(&self) -> BackendKind {
        self.backend
    }

    /// A new connection that belongs to a configured package: its id, and the client's end.
    pub fn connect(&mut self, package: &str) -> anyhow::Result<(ClientId, UnixStream)> {
        self.state.config.require_package(package)?;
        let (ours, theirs) = UnixStream::pair()?;
        let client = self.state.accept(ours, &Route::Private(package.into()));
        Ok((Identity::of(&client.context("cannot connect")?).client, theirs))
    }

    /// The window of a client whose `wl_surface` has this object id.
    pub fn window(&self, client: ClientId, surface: u32) -> Option<WindowId> {
        let own = self.state.policy.windows().iter().filter(|it| it.client == Some(client));
        own.map(|window| window.id).find(|&id| {
            self.state.windows.placed(id).is_some_and(|it| it.surface.id().protocol_id() == surface)
        })
    }

    /// Puts the top left corner of a freeform window or a layer surface at a point of its display,
    /// until its client asks for another place. Returns whether the window is one of those.
    pub fn move_window(&mut self, window: WindowId, x: i32, y: i32) -> bool {
        let moved = self.state.policy.move_window(window, Point::new(x, y));
        self.state.settle();
        self.flush();
        moved
    }

    /// Lets any thread end the wait of the [`turn`](Self::turn) under way, or else of the next.
    pub fn waker(&self) -> Waker {
        Arc::new(LoopWaker(self.event_loop.get_signal())).into()
    }

    /// Acts on input as if a device had sent it.
    pub fn inject(&mut self, input: Input) {
        self.state.inject([input]);
        self.flush();
    }

    /// Runs until it is stopped or `command` ends, and returns the status to exit with.
    pub(crate) fn run(mut self, command: &[OsString]) -> anyhow::Result<u8> {
        if !command.is_empty() {
            self.state.launcher.run(command, &self.state.sockets);
        }
        self.state.service_manager.notify("READY=1");
        while !self.state.launcher.is_stopping() {
            self.turn(None)?;
        }
        self.state.service_manager.notify("STOPPING=1");
        loop {
            match self.state.launcher.stopped() {
                Some(status) => return Ok(status),
                None => self.turn(None)?,
            }
        }
    }

    /// Waits for something to do, for no longer than `timeout`, and does it.
    pub fn turn(&mut self, timeout: Option<Duration>) -> anyhow::Result<()> {
        let until_due = self.next_deadline().map(|deadline| deadline.saturating_sub(monotonic()));
        self.event_loop.dispatch(until_due.into_iter().chain(timeout).min(), &mut self.state)?;

        let state = &mut self.state;
        state.tick();
        state.hear_backend();
        state.serve_clients(&mut self.display)?;
        state.start_due_packages();
        state.settle();
        // After clients, so that a command sees all that they sent before it was given.
        state.serve_control();
        // Input should not wait for a frame to be drawn.
        self.flush();

        if self.state.draw_due_frames() {
            // Frame callbacks are freed by a dispatch. Left to itself, wayland-rs would wake us
            // for that a millisecond from now, which costs more than a small frame does.
            self.state.serve_clients(&mut self.display)?;
            self.state.settle();
        }
        self.state.hear_backend();
        self.state.serve_protocols();
        self.flush();
        self.state.answer_control();
        self.state.service_manager.feed_watchdog();
        Ok(())
    }

    fn flush(&mut self) {
        // A client that cannot be written to is disconnected, which the next turn deals with.
        let _ = self.display.flush_clients();
    }

    /// When, by the monotonic clock, there is work to do even if nothing happens.
    fn next_deadline(&self) -> Option<Duration> {
        let state = &self.state;
        let by_policy = [state.policy.next_deadline(), state.seat.next_deadline()];
        let by_policy = by_policy.map(|deadline| state.clock.reaches(deadline?));
        let others = [
            state.clients.next_deadline(),
            state.screen.next_deadline(),
            state.surfaces.frames.next_deadline(),
            state.protocols_due(),
            state.control.next_deadline(),
            state.launcher.next_deadline(),
            state.service_manager.next_deadline(),
        ];
        by_policy.into_iter().chain(others).flatten().min()
    }
}

struct LoopWaker(LoopSignal);

impl Wake for LoopWaker {
    fn wake(self: Arc<Self>) {
        self.0.wakeup();
    }
}

impl State {
    fn start_due_packages(&mut self) {
        for name in self.launcher.start_due(&mut self.sockets) {
            if let Some(package) = self.policy.package_named(&name) {
                self.policy.show_splash(package);
            }
        }
        self.show_diagnosis();
    }

    fn reap_children(&mut self) {
        for name in self.launcher.reap() {
            if let Some(package) = self.policy.package_named(&name) {
                self.policy.hide_splash(package);
            }
        }
    }
}
