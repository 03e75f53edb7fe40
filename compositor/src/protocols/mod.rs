//! The Wayland protocols, one to a file.
//!
//! A handler checks its arguments, translates, and calls the part that decides. Where Smithay
//! implements a protocol, the handler guards the requests that it would trust too far.

#[macro_use]
mod dispatch;

mod activation;
mod buffers;
mod compositor;
mod configures;
mod cursor_shape;
mod idle_inhibit;
mod idle_notify;
mod kde_decoration;
mod layer_shell;
mod output;
mod output_control;
mod pace;
mod pointer_capture;
mod screencopy;
mod seat;
mod security_context;
mod selection;
mod session_lock;
mod shm;
mod subcompositor;
mod text;
mod toplevels;
mod transom;
mod virtual_input;
mod xdg;

use std::time::Duration;

use smithay::wayland::compositor::CompositorState;
use transom_policy::{ClientId, Event, PackageId, Permissions};
use wayland_server::protocol::wl_output::WlOutput;
use wayland_server::{DisplayHandle, Resource};

pub(crate) use self::dispatch::{Call, lock};
use crate::backend::Backend;
use crate::clients::Identity;
use crate::limits;
use crate::state::State;

/// What the protocols remember, besides their objects' own data.
pub(crate) struct Protocols {
    compositor: CompositorState,
    dmabuf: buffers::Dmabufs,
    output_objects: output::Charges,
    selections: selection::Selections,
    text: text::Text,
    virtual_devices: virtual_input::VirtualDevices,
    pub xdg: xdg::Shell,
    transom: transom::Objects,
    locker: Option<session_lock::Locker>,
    copier: screencopy::Copier,
    toplevels: toplevels::Toplevels,
    outputs: output_control::Outputs,
    inhibitors: idle_inhibit::Inhibitors,
    idle_notifications: idle_notify::Notifications,
}

impl Protocols {
    pub(crate) fn advertise(display: &DisplayHandle, backend: &mut dyn Backend) -> Self {
        shm::advertise(display);
        seat::advertise(display);
        cursor_shape::advertise(display);
        kde_decoration::advertise(display);
        pointer_capture::advertise(display);
        layer_shell::advertise(display);
        session_lock::advertise(display);
        screencopy::advertise(display);
        toplevels::advertise(display);
        output_control::advertise(display);
        idle_inhibit::advertise(display);
        idle_notify::advertise(display);
        activation::advertise(display);
        security_context::advertise(display);
        Self {
            compositor: compositor::advertise(display),
            output_objects: output::advertise(display),
            dmabuf: buffers::advertise(display, backend),
            selections: selection::Selections::advertise(display),
            text: text::Text::advertise(display),
            virtual_devices: virtual_input::VirtualDevices::advertise(display),
            xdg: xdg::Shell::advertise(display),
            transom: transom::Objects::advertise(display),
            locker: None,
            copier: Default::default(),
            toplevels: Default::default(),
            outputs: Default::default(),
            inhibitors: Default::default(),
            idle_notifications: Default::default(),
        }
    }

    pub(crate) fn on_policy_event(&mut self, event: &Event) {
        self.transom.on_policy_event(event);
    }

    /// Drops all that was kept for a client that has gone.
    pub(crate) fn forget(&mut self, client: ClientId) {
        self.selections.forget(client);
        self.text.forget(client);
        self.xdg.forget(client);
        self.transom.forget(client);
        self.outputs.forget(client);
        self.output_objects.forget(client);
        self.inhibitors.forget(client);
        self.idle_notifications.forget(client);
    }
}

impl State {
    /// The policy has changed, and windows and the seat have caught up with it.
    pub(crate) fn tell_protocols(&mut self) {
        self.offer_selections();
        self.aim_drag();
        self.relay_text();
        self.tell_outputs();
        self.protocols.toplevels.mark_stale();
        self.list_toplevels();
    }

    /// The end of a turn: does what waits for a frame, or for its time.
    pub(crate) fn serve_protocols(&mut self) {
        self.confirm_lock();
        self.notify_idleness();
        self.list_toplevels();
        self.copy_frames();
    }

    /// When, by the monotonic clock, [`serve_protocols`](Self::serve_protocols) next has work.
    pub(crate) fn protocols_due(&self) -> Option<Duration> {
        let due = [self.idleness_due(), self.protocols.toplevels.due(), self.copies_due()];
        due.into_iter().flatten().min()
    }

    /// Keyboard focus has moved, and the new window is about to be told that it has it.
    pub(crate) fn focus_moved(&mut self) {
        self.offer_selections();
    }

    /// The permissions of these packages have changed.
    pub(crate) fn tell_rights(&mut self, changed: &[PackageId]) {
        self.dismiss_clipboard_managers();
        self.disarm_virtual_devices();
        self.relay_text();
        self.dismiss_locker();
        self.protocols.toplevels.prune();
        self.protocols.transom.tell_rights(&self.policy, changed);
    }
}

/// As much of a text as is kept, or fits in an event.
fn shortened(mut text: String) -> String {
    text.truncate((0..=limits::TEXT).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0));
    text.replace('\0', " ")
}

/// The name of an output and its display. That of one that has gone names nothing.
fn output_name(output: &WlOutput) -> String {
    smithay::output::Output::from_resource(output).map(|it| it.name()).unwrap_or_default()
}

/// Whether an object is alive, and its client holds these permissions now.
fn holds(resource: &impl Resource, permissions: Permissions) -> bool {
    resource.client().is_some_and(|client| Identity::of(&client).holds(permissions))
}
