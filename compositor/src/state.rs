//! Everything that the event loop owns, and how its parts are kept in step.
//!
//! Data flows one way. A request or an input event changes the policy. [`State::settle`] then
//! carries the policy's new window list to clients, to the seat and to the screen.

use std::rc::Rc;

use calloop::LoopHandle;
use transom_policy::{Event, Policy};
use wayland_server::DisplayHandle;

use crate::backend::{self, Backend, Events};
use crate::clients::Clients;
use crate::clock::Clock;
use crate::config::Config;
use crate::control::{Control, Happening};
use crate::launcher::Launcher;
use crate::protocols::Protocols;
use crate::screen::Screen;
use crate::seat::Seat;
use crate::sockets::Sockets;
use crate::surface::Surfaces;
use crate::systemd::ServiceManager;
use crate::windows::{Notice, Windows};

pub(crate) struct State {
    pub config: Rc<Config>,
    pub clock: Clock,
    pub policy: Policy,
    /// The revision of the policy that everything else has caught up with, if any.
    pub settled: Option<u64>,

    pub clients: Clients,
    pub surfaces: Surfaces,
    pub windows: Windows,
    pub seat: Seat,
    pub screen: Screen,
    pub protocols: Protocols,

    pub control: Control,
    pub launcher: Launcher,
    pub sockets: Sockets,
    pub service_manager: ServiceManager,

    pub backend: Box<dyn Backend>,
    pub backend_events: Events,
    pub display: DisplayHandle,
    pub event_loop: LoopHandle<'static, State>,
}

impl State {
    /// Brings everything up to date with the policy. It costs little when nothing has changed.
    ///
    /// A handler calls it before it returns, so that a client that follows a request with a
    /// round trip has the answer by then.
    pub(crate) fn settle(&mut self) {
        self.part_with_gone_clients();
        loop {
            let events = self.policy.take_events();
            if events.is_empty() && self.settled == Some(self.policy.revision()) {
                return;
            }
            for event in events {
                self.on_policy_event(&event);
            }
            self.follow_displays();
            self.show_diagnosis();
            self.draw_own_windows();
            self.settled = Some(self.policy.revision());
            debug_assert_eq!(self.policy.check_invariants(), Ok(()));

            self.tell_windows();
            self.follow_focus();
            self.reroute();
            self.tell_protocols();
            self.screen.queue_all();
        }
    }

    fn on_policy_event(&mut self, event: &Event) {
        match *event {
            Event::WindowRemoved { id, reason } => self.window_removed(id, reason),
            Event::OwnWindowAdded { id } => self.announce_admission(id),
            Event::CloseRequested { id } => self.close_window(id),
            Event::BackRequested { id } => self.go_back(id),
            Event::DismissKeyguardRequested { locker: Some(locker), .. } => {
                for window in self.policy.windows().iter().filter(|w| w.client == Some(locker)) {
                    self.windows.tell(window, Notice::DismissKeyguard);
                }
            }
            Event::FocusChanged { to, .. } => self.control.publish(&Happening::Focus { id: to }),
            Event::LockChanged { locked } => self.control.publish(&Happening::Lock { locked }),
            Event::ScreenChanged { on } => self.control.publish(&Happening::Screen { on }),
            _ => {}
        }
        self.protocols.on_policy_event(event);
    }

    /// Acts on all that the backend has reported.
    pub(crate) fn hear_backend(&mut self) {
        while let Some(event) = self.backend_events.next() {
            match event {
                backend::Event::Output(info) => self.connect_output(info),
                backend::Event::OutputRemoved(name) => self.disconnect_output(&name),
                backend::Event::Vblank { output, at } => self.screen.vblank(&output, at),
                backend::Event::Invalidated(name) => self.screen.invalidate(&name),
                backend::Event::InputLost => self.release_all_input(),
                backend::Event::Input(input) => self.handle_input(input),
                backend::Event::HostKeymap(text) => self.adopt_host_keymap(text),
                backend::Event::HostModifiers(modifiers) => self.adopt_host_modifiers(modifiers),
                backend::Event::Closed => self.launcher.stop(0),
                backend::Event::Failed(cause) => {
                    tracing::warn!("the backend cannot go on: {cause:#}");
                    self.launcher.stop(1);
                }
            }
            self.settle();
        }
    }

    /// Moves the policy and the gestures on to the present.
    pub(crate) fn tick(&mut self) {
        self.clock.tick();
        self.policy.advance(self.clock.now());
        self.expire_input();
        self.settle();
    }

    /// Puts a configuration in force. Clients stay, and their windows follow the new rules.
    pub(crate) fn configure(&mut self, config: Rc<Config>) {
        config.apply_to(&mut self.policy);
        self.backend.configure(&config);
        self.launcher.configure(&config);
        self.seat.configure(&config.input);
        self.config = config;
        self.rights_changed();
        self.screen.forget_overrides();
        self.hear_backend();
        self.arrange_outputs();
        self.reapply_rules();
        self.settle();
    }

    /// Reads the configuration's file again. If it is wrong, the old one stays in force.
    pub(crate) fn reload(&mut self) -> anyhow::Result<()> {
        anyhow::ensure!(!self.launcher.is_stopping(), "Transom is stopping");
        self.configure(Rc::new(self.config.reread()?));
        tracing::info!("reloaded the configuration");
        Ok(())
    }

    /// Follows a grant, a revocation or a new configuration.
    pub(crate) fn rights_changed(&mut self) {
        let changed = self.clients.refresh_rights(&self.policy);
        self.tell_rights(&changed);
    }
}
