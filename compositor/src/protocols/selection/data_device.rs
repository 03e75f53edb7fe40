//! `wl_data_device`: the clipboard, and the start of a drag.

use smithay::wayland::compositor::give_role;
use wayland_server::backend::ObjectId;
use wayland_server::protocol::wl_data_device::{self, WlDataDevice};
use wayland_server::protocol::wl_data_device_manager::{self as manager, WlDataDeviceManager};
use wayland_server::protocol::wl_data_offer::{self, WlDataOffer};
use wayland_server::protocol::wl_data_source::{self, WlDataSource};
use wayland_server::{DisplayHandle, Resource, WEnum};

use super::{
    Access, Device, Kind, Offered, Source, Ticket, device_destroyed, new_offer, source_destroyed,
};
use crate::protocols::{Call, lock};
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, WlDataDeviceManager, ()>(3, ());
}

global!(WlDataDeviceManager);
handle!(WlDataDeviceManager, () => on_manager);
handle!(WlDataDevice, () => on_device, destroyed: device_destroyed);
handle!(WlDataSource, Offered => on_source, destroyed: data_source_destroyed);
handle!(WlDataOffer, Ticket => on_offer);
source!(WlDataSource);

impl Device for WlDataDevice {
    fn object(&self) -> ObjectId {
        self.id()
    }

    fn announce(&self, display: &DisplayHandle, ticket: Ticket, types: Option<&[String]>) {
        if ticket.kind != Kind::Clipboard {
            return;
        }
        let offer = types.and_then(|types| {
            let offer: WlDataOffer = new_offer(display, self, ticket)?;
            self.data_offer(&offer);
            types.iter().for_each(|name| offer.offer(name.clone()));
            Some(offer)
        });
        self.selection(offer.as_ref());
    }
}

fn on_manager(state: &mut State, mut call: Call<WlDataDeviceManager>, request: manager::Request) {
    match request {
        manager::Request::CreateDataSource { id } => _ = call.init(id, Offered::default()),
        manager::Request::GetDataDevice { id, .. } => {
            state.add_selection_device(&call.init(id, ()), Access::Focus)
        }
        _ => {}
    }
}

fn on_device(state: &mut State, call: Call<WlDataDevice>, request: wl_data_device::Request) {
    match request {
        wl_data_device::Request::SetSelection { source: Some(source), .. }
            if lock(&source.offered().actions).is_some() =>
        {
            source.post_error(wl_data_source::Error::InvalidSource, "this source is for a drag")
        }
        wl_data_device::Request::SetSelection { source, .. } => {
            state.set_selection(call.identity(), Access::Focus, Kind::Clipboard, source)
        }
        wl_data_device::Request::StartDrag { icon: Some(icon), .. }
            if give_role(&icon, "dnd_icon").is_err() =>
        {
            call.resource.post_error(wl_data_device::Error::Role, "the icon has another role")
        }
        wl_data_device::Request::StartDrag { source, origin, icon, serial } => {
            state.start_drag(call.identity().client, serial, source, &origin, icon)
        }
        _ => {}
    }
}

fn on_source(
    state: &mut State,
    call: Call<WlDataSource, Offered>,
    request: wl_data_source::Request,
) {
    match request {
        wl_data_source::Request::Offer { mime_type } => {
            if let Err(limit) = call.data.add(mime_type, call.identity()) {
                state.expel(call.resource, limit);
            }
        }
        wl_data_source::Request::SetActions { dnd_actions: WEnum::Value(actions) } => {
            *lock(&call.data.actions) = Some(actions)
        }
        wl_data_source::Request::SetActions { .. } => {
            call.resource.post_error(wl_data_source::Error::InvalidActionMask, "no such action")
        }
        _ => {}
    }
}

fn data_source_destroyed(state: &mut State, source: &WlDataSource, offered: &Offered) {
    source_destroyed(state, source, offered);
    if state.protocols.selections.drag.as_ref().is_some_and(|drag| drag.is_of(source)) {
        state.end_drag(false);
        state.settle();
    }
}

fn on_offer(state: &mut State, call: Call<WlDataOffer, Ticket>, request: wl_data_offer::Request) {
    match request {
        wl_data_offer::Request::Receive { mime_type, fd } => {
            state.receive_selection(call.identity(), *call.data, mime_type, fd)
        }
        wl_data_offer::Request::Finish => {
            call.resource.post_error(wl_data_offer::Error::InvalidFinish, "this is not a drag")
        }
        wl_data_offer::Request::SetActions { .. } => {
            call.resource.post_error(wl_data_offer::Error::InvalidOffer, "this is not a drag")
        }
        _ => {}
    }
}
