//! Data control, for clipboard managers. The wlroots protocol and its successor differ only in
//! their names.

use wayland_server::DisplayHandle;

use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, wlr::Manager, ()>(2, ());
    display.create_global::<State, ext::Manager, ()>(1, ());
}

macro_rules! data_control {
    () => {
        use transom_policy::Permissions;
        use wayland_server::backend::ObjectId;
        use wayland_server::{DisplayHandle, Resource};

        use crate::clients::Identity;
        use crate::protocols::Call;
        use crate::protocols::selection::{
            Access, Device, Kind, Offered, Source, Ticket, device_destroyed, new_offer,
            source_destroyed,
        };
        use crate::state::State;

        global!(Manager, visible: may_control);
        handle!(Manager, () => on_manager);
        handle!(ControlDevice, () => on_device, destroyed: device_destroyed);
        handle!(ControlSource, Offered => on_source, destroyed: source_destroyed);
        handle!(Offer, Ticket => on_offer);
        source!(ControlSource);

        fn may_control(identity: &Identity) -> bool {
            identity.holds(Permissions::READ_CLIPBOARD)
        }

        impl Device for ControlDevice {
            fn object(&self) -> ObjectId {
                self.id()
            }

            fn announce(&self, display: &DisplayHandle, ticket: Ticket, types: Option<&[String]>) {
                let knows_primary = self.version() >= device::EVT_PRIMARY_SELECTION_SINCE;
                if ticket.kind == Kind::Primary && !knows_primary {
                    return;
                }
                let offer = types.and_then(|types| {
                    let offer: Offer = new_offer(display, self, ticket)?;
                    self.data_offer(&offer);
                    types.iter().for_each(|name| offer.offer(name.clone()));
                    Some(offer)
                });
                match ticket.kind {
                    Kind::Clipboard => self.selection(offer.as_ref()),
                    Kind::Primary => self.primary_selection(offer.as_ref()),
                }
            }

            fn finish(&self) {
                self.finished();
            }
        }

        fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
            match request {
                manager::Request::CreateDataSource { id } => _ = call.init(id, Offered::default()),
                manager::Request::GetDataDevice { id, .. } if may_control(call.identity()) => {
                    state.add_selection_device(&call.init(id, ()), Access::Permission)
                }
                manager::Request::GetDataDevice { id, .. } => call.init(id, ()).finish(),
                _ => {}
            }
        }

        fn on_device(state: &mut State, call: Call<ControlDevice>, request: device::Request) {
            let (kind, source) = match request {
                device::Request::SetSelection { source } => (Kind::Clipboard, source),
                device::Request::SetPrimarySelection { source } => (Kind::Primary, source),
                _ => return,
            };
            state.set_selection(call.identity(), Access::Permission, kind, source);
        }

        fn on_source(
            state: &mut State,
            call: Call<ControlSource, Offered>,
            request: source::Request,
        ) {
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
    };
}

mod wlr {
    use smithay::reexports::wayland_protocols_wlr::data_control::v1::server::{
        zwlr_data_control_device_v1::{self as device, ZwlrDataControlDeviceV1 as ControlDevice},
        zwlr_data_control_manager_v1 as manager,
        zwlr_data_control_offer_v1::{self as offer, ZwlrDataControlOfferV1 as Offer},
        zwlr_data_control_source_v1::{self as source, ZwlrDataControlSourceV1 as ControlSource},
    };

    pub(super) type Manager = manager::ZwlrDataControlManagerV1;

    data_control!();
}

mod ext {
    use smithay::reexports::wayland_protocols::ext::data_control::v1::server::{
        ext_data_control_device_v1::{self as device, ExtDataControlDeviceV1 as ControlDevice},
        ext_data_control_manager_v1 as manager,
        ext_data_control_offer_v1::{self as offer, ExtDataControlOfferV1 as Offer},
        ext_data_control_source_v1::{self as source, ExtDataControlSourceV1 as ControlSource},
    };

    pub(super) type Manager = manager::ExtDataControlManagerV1;

    data_control!();
}
