//! `zwp_primary_selection_v1`: the text that was last selected, for a middle click.

use smithay::reexports::wayland_protocols::wp::primary_selection::zv1::server::{
    zwp_primary_selection_device_manager_v1::{
        self as manager, ZwpPrimarySelectionDeviceManagerV1 as Manager,
    },
    zwp_primary_selection_device_v1::{
        self as device, ZwpPrimarySelectionDeviceV1 as PrimaryDevice,
    },
    zwp_primary_selection_offer_v1::{self as offer, ZwpPrimarySelectionOfferV1 as Offer},
    zwp_primary_selection_source_v1::{
        self as source, ZwpPrimarySelectionSourceV1 as PrimarySource,
    },
};
use wayland_server::backend::ObjectId;
use wayland_server::{DisplayHandle, Resource};

use super::{
    Access, Device, Kind, Offered, Source, Ticket, device_destroyed, new_offer, source_destroyed,
};
use crate::protocols::Call;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager);
handle!(Manager, () => on_manager);
handle!(PrimaryDevice, () => on_device, destroyed: device_destroyed);
handle!(PrimarySource, Offered => on_source, destroyed: source_destroyed);
handle!(Offer, Ticket => on_offer);
source!(PrimarySource);

impl Device for PrimaryDevice {
    fn object(&self) -> ObjectId {
        self.id()
    }

    fn announce(&self, display: &DisplayHandle, ticket: Ticket, types: Option<&[String]>) {
        if ticket.kind != Kind::Primary {
            return;
        }
        let offer = types.and_then(|types| {
            let offer: Offer = new_offer(display, self, ticket)?;
            self.data_offer(&offer);
            types.iter().for_each(|name| offer.offer(name.clone()));
            Some(offer)
        });
        self.selection(offer.as_ref());
    }
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    match request {
        manager::Request::CreateSource { id } => _ = call.init(id, Offered::default()),
        manager::Request::GetDevice { id, .. } => {
            state.add_selection_device(&call.init(id, ()), Access::Focus)
        }
        _ => {}
    }
}

fn on_device(state: &mut State, call: Call<PrimaryDevice>, request: device::Request) {
    if let device::Request::SetSelection { source, .. } = request {
        state.set_selection(call.identity(), Access::Focus, Kind::Primary, source);
    }
}

fn on_source(state: &mut State, call: Call<PrimarySource, Offered>, request: source::Request) {
    if let source::Request::Offer { mime_type } = request
        && let Err(limit) = call.data.add(mime_type, call.identity())
    {
        state.expel(call.resource, limit);
    }
}

fn on_offer(state: &mut State, call: Call<Offer, Ticket>, request: offer::Request) {
    if let offer::Request::Receive { mime_type, fd } = request {
        state.receive_selection(call.identity(), *call.data, mime_type, fd);
    }
}
