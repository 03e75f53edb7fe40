//! The Wayland protocols, one to a file.
//!
//! A handler checks its arguments, translates, and calls the part that decides. Where Smithay
//! implements a protocol, the handler guards the requests that it would trust too far.

#[macro_use]
mod dispatch;

mod buffers;
mod compositor;
mod configures;
mod cursor_shape;
mod layer_shell;
mod pointer_capture;
mod seat;
mod selection;
mod shm;
mod text;
mod transom;
mod virtual_input;
mod xdg;

use smithay::wayland::compositor::CompositorState;
use smithay::wayland::dmabuf::DmabufState;
use transom_policy::{ClientId, Event, PackageId};
use wayland_server::DisplayHandle;
use wayland_server::protocol::wl_output::WlOutput;

pub(crate) use self::dispatch::{Call, lock};
use crate::backend::Backend;
use crate::limits;
use crate::seat::Focus;
use crate::state::State;

/// What the protocols remember, besides their objects' own data.
pub(crate) struct Protocols {
    compositor: CompositorState,
    dmabuf: DmabufState,
    selections: selection::Selections,
    text: text::Text,
    virtual_devices: virtual_input::VirtualDevices,
    pub xdg: xdg::Shell,
    transom: transom::Objects,
}

impl Protocols {
    pub(crate) fn advertise(display: &DisplayHandle, backend: &mut dyn Backend) -> Self {
        shm::advertise(display);
        seat::advertise(display);
        cursor_shape::advertise(display);
        pointer_capture::advertise(display);
        layer_shell::advertise(display);
        Self {
            compositor: compositor::advertise(display),
            dmabuf: buffers::advertise(display, backend),
            selections: selection::Selections::advertise(display),
            text: text::Text::advertise(display),
            virtual_devices: virtual_input::VirtualDevices::advertise(display),
            xdg: xdg::Shell::advertise(display),
            transom: transom::Objects::advertise(display),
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
    }
}

impl State {
    /// The policy has changed, and windows and the seat have caught up with it.
    pub(crate) fn tell_protocols(&mut self) {
        self.offer_selections();
        self.aim_drag();
        self.relay_text();
    }

    /// Keyboard focus has left `_before`, and the new window is about to be told that it has it.
    pub(crate) fn focus_moved(&mut self, _before: Option<&Focus>) {
        self.offer_selections();
    }

    /// The permissions of these packages have changed.
    pub(crate) fn tell_rights(&mut self, changed: &[PackageId]) {
        self.dismiss_clipboard_managers();
        self.disarm_virtual_devices();
        self.relay_text();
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
