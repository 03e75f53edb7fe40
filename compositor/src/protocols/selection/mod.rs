//! The clipboard and the primary selection, which four protocols share, and drag and drop.
//!
//! The data never passes through the compositor: it hands the reader's pipe to the source. An
//! ordinary client may set or read a selection only while it has keyboard focus, and nobody has
//! that right while the device is locked. A clipboard manager needs `read_clipboard` instead.

#[macro_use]
mod source;

mod control;
mod data_device;
mod drag;
mod drag_icon;
mod drag_offer;
mod primary;

use std::os::fd::{AsFd, OwnedFd};

use transom_policy::{ClientId, Permissions};
use wayland_server::backend::ObjectId;
use wayland_server::{Dispatch, DisplayHandle, Resource};

use self::drag::Drag;
use self::source::{Offered, Source};
use crate::clients::{Identity, OverLimit, owner};
use crate::limits;
use crate::state::State;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Clipboard,
    Primary,
}

const KINDS: [Kind; 2] = [Kind::Clipboard, Kind::Primary];

/// How a client comes to use the selections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Access {
    Focus,
    Permission,
}

/// An object through which a client hears of selections, whatever its protocol.
trait Device {
    fn object(&self) -> ObjectId;

    /// Makes an offer of these types or, without any, says that the selection is empty.
    fn announce(&self, display: &DisplayHandle, ticket: Ticket, types: Option<&[String]>);

    /// Its client has lost the permission that it was made with.
    fn finish(&self) {}
}

struct Listener {
    client: ClientId,
    access: Access,
    device: Box<dyn Device>,
}

/// The data of an offer. It is honoured only while nothing that it names has changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Ticket {
    kind: Kind,
    access: Access,
    /// Which of the selection's successive contents.
    edition: u64,
    /// Which spell of focus, if it was offered for that.
    tenure: u64,
}

#[derive(Default)]
struct Selection {
    source: Option<Box<dyn Source>>,
    edition: u64,
}

#[derive(Default)]
pub(super) struct Selections {
    clipboard: Selection,
    primary: Selection,
    listeners: Vec<Listener>,
    /// The client whose focus lets it use the selections.
    user: Option<ClientId>,
    tenure: u64,
    drag: Option<Drag>,
}

impl Selections {
    pub(super) fn advertise(display: &DisplayHandle) -> Self {
        data_device::advertise(display);
        primary::advertise(display);
        control::advertise(display);
        Self::default()
    }

    pub(super) fn forget(&mut self, client: ClientId) {
        self.listeners.retain(|listener| listener.client != client);
    }

    fn get(&self, kind: Kind) -> &Selection {
        match kind {
            Kind::Clipboard => &self.clipboard,
            Kind::Primary => &self.primary,
        }
    }

    fn ticket(&self, kind: Kind, access: Access) -> Ticket {
        let tenure = if access == Access::Focus { self.tenure } else { 0 };
        Ticket { kind, access, edition: self.get(kind).edition, tenure }
    }

    fn allows(&self, identity: &Identity, access: Access) -> bool {
        match access {
            Access::Focus => self.user == Some(identity.client),
            Access::Permission => identity.holds(Permissions::READ_CLIPBOARD),
        }
    }
}

impl State {
    /// Tells of a selection, to those of the `chosen` listeners that may hear.
    fn announce_selection(&self, kind: Kind, chosen: impl Fn(&Listener) -> bool) {
        let selections = &self.protocols.selections;
        let types = selections.get(kind).source.as_ref().map(|source| source.offered().types());
        let may_hear = |listener: &Listener| match listener.access {
            Access::Focus => selections.user == Some(listener.client),
            Access::Permission => !self.clients.is_congested(listener.client),
        };
        for listener in selections.listeners.iter().filter(|it| chosen(it) && may_hear(it)) {
            let ticket = selections.ticket(kind, listener.access);
            listener.device.announce(&self.display, ticket, types.as_deref());
        }
    }

    fn replace_selection(&mut self, kind: Kind, source: Option<Box<dyn Source>>) {
        let selection = match kind {
            Kind::Clipboard => &mut self.protocols.selections.clipboard,
            Kind::Primary => &mut self.protocols.selections.primary,
        };
        let object = |source: &Option<Box<dyn Source>>| source.as_ref().map(|it| it.object());
        if object(&selection.source) == object(&source) {
            return;
        }
        if let Some(replaced) = std::mem::replace(&mut selection.source, source) {
            replaced.cancel();
        }
        selection.edition += 1;
        self.announce_selection(kind, |_| true);
    }

    fn is_swamped(&self, source: &dyn Source) -> bool {
        source.owner().is_some_and(|client| self.clients.is_congested(client))
    }

    /// Hands the selections to the client that has keyboard focus.
    pub(super) fn offer_selections(&mut self) {
        let focus = self.seat.keyboard.focus().filter(|_| !self.policy.is_locked());
        let (user, selections) = (focus.map(|it| it.client), &mut self.protocols.selections);
        if std::mem::replace(&mut selections.user, user) != user {
            selections.tenure += 1;
            for kind in KINDS {
                self.announce_selection(kind, |it| it.access == Access::Focus);
            }
        }
    }

    /// Ends the devices of clipboard managers that have lost their permission.
    pub(super) fn dismiss_clipboard_managers(&mut self) {
        let holds = |client| {
            let package = self.policy.package_of(client);
            package
                .is_some_and(|it| self.policy.permissions(it).contains(Permissions::READ_CLIPBOARD))
        };
        let is_lost = |it: &mut Listener| it.access == Access::Permission && !holds(it.client);
        let listeners = &mut self.protocols.selections.listeners;
        listeners.extract_if(.., is_lost).for_each(|listener| listener.device.finish());
    }

    fn add_selection_device<D: Device + Resource + 'static>(&mut self, device: &D, access: Access) {
        let (Some(client), selections) = (owner(device), &mut self.protocols.selections) else {
            return;
        };
        let held = selections.listeners.iter().filter(|it| it.client == client).count();
        if let Err(limit) = OverLimit::check("selection devices", limits::TWINS, held) {
            return self.expel(device, limit);
        }
        selections.listeners.push(Listener { client, access, device: Box::new(device.clone()) });
        for kind in KINDS {
            self.announce_selection(kind, |it| it.device.object() == device.id());
        }
    }

    fn set_selection(
        &mut self,
        identity: &Identity,
        access: Access,
        kind: Kind,
        source: Option<impl Source + 'static>,
    ) {
        if self.protocols.selections.allows(identity, access) {
            self.replace_selection(kind, source.map(|it| Box::new(it) as _));
        } else if let Some(source) = source {
            source.cancel();
        }
    }

    /// Passes a pipe on to the source. One that is dropped instead reads as empty.
    fn receive_selection(&self, identity: &Identity, ticket: Ticket, of: String, pipe: OwnedFd) {
        let selections = &self.protocols.selections;
        if selections.allows(identity, ticket.access)
            && selections.ticket(ticket.kind, ticket.access) == ticket
            && let Some(source) = &selections.get(ticket.kind).source
            && source.offered().has(&of)
            && !self.is_swamped(source.as_ref())
        {
            source.transfer(of, pipe.as_fd());
        }
    }
}

fn device_destroyed(state: &mut State, device: &impl Resource, (): &()) {
    state.protocols.selections.listeners.retain(|it| it.device.object() != device.id());
}

fn source_destroyed(state: &mut State, source: &impl Resource, _: &Offered) {
    for kind in KINDS {
        let held = state.protocols.selections.get(kind).source.as_ref();
        if held.is_some_and(|it| it.object() == source.id()) {
            state.replace_selection(kind, None);
        }
    }
}

/// A new offer for the client of a device, unless that has gone.
fn new_offer<Offer: Resource + 'static, Data: Send + Sync + 'static>(
    display: &DisplayHandle,
    device: &impl Resource,
    data: Data,
) -> Option<Offer>
where
    State: Dispatch<Offer, Data>,
{
    device.client()?.create_resource::<Offer, Data, State>(display, device.version(), data).ok()
}
