//! `wl_output` and `zxdg_output_v1`. Smithay serves them, and walks a list of all clients' objects
//! whenever one is destroyed, so their number has a limit.

use std::collections::HashMap;

use smithay::output::Output;
use smithay::reexports::wayland_protocols::xdg::xdg_output::zv1::server::{
    zxdg_output_manager_v1::{Request, ZxdgOutputManagerV1},
    zxdg_output_v1::ZxdgOutputV1,
};
use smithay::wayland::output::{
    OutputHandler, OutputManagerState, OutputUserData, WlOutputData, XdgOutputUserData,
};
use transom_policy::ClientId;
use wayland_server::protocol::wl_output::WlOutput;
use wayland_server::{DisplayHandle, Resource, delegate_global_dispatch};

use super::Call;
use crate::clients::{Charge, Identity};
use crate::state::State;

/// One for each such object that a client holds.
#[derive(Default)]
pub(super) struct Charges(HashMap<ClientId, Vec<Charge>>);

impl Charges {
    pub(super) fn forget(&mut self, client: ClientId) {
        self.0.remove(&client);
    }

    fn give_back(&mut self, identity: &Identity) {
        self.0.get_mut(&identity.client).and_then(Vec::pop);
    }
}

pub(super) fn advertise(display: &DisplayHandle) -> Charges {
    OutputManagerState::new_with_xdg_output::<State>(display);
    Charges::default()
}

delegate_global_dispatch!(State: [WlOutput: WlOutputData] => OutputManagerState);
delegate_global_dispatch!(State: [ZxdgOutputManagerV1: ()] => OutputManagerState);
handle!(ZxdgOutputManagerV1, () => on_manager);
handle!(WlOutput, OutputUserData => on_release, destroyed_by: OutputManagerState);
handle!(ZxdgOutputV1, XdgOutputUserData => on_release, destroyed_by: OutputManagerState);
handle!(ZxdgOutputV1, ());

impl State {
    /// Says whether the client of `resource` may have one more, having ended it if not.
    fn charge_output_object(&mut self, resource: &impl Resource) -> bool {
        let Some(client) = resource.client() else { return false };
        let identity = Identity::of(&client);
        let charged = identity.account.output_objects.charge(1);
        let charged = charged.map_err(|limit| self.expel(resource, limit));
        let held = self.protocols.output_objects.0.entry(identity.client).or_default();
        charged.map(|charge| held.push(charge)).is_ok()
    }
}

impl OutputHandler for State {
    fn output_bound(&mut self, _: Output, object: WlOutput) {
        self.charge_output_object(&object);
        self.protocols.toplevels.mark_stale();
    }
}

fn on_manager(state: &mut State, mut call: Call<ZxdgOutputManagerV1>, request: Request) {
    match request {
        // The output has been unplugged, which the client may not know yet. Smithay would panic.
        Request::GetXdgOutput { id, output } if Output::from_resource(&output).is_none() => {
            call.init(id, ());
        }
        Request::GetXdgOutput { .. } if state.charge_output_object(call.resource) => {
            call.delegate::<OutputManagerState>(state, request)
        }
        _ => {}
    }
}

/// The one request of either interface.
fn on_release<R: Resource, Data>(state: &mut State, call: Call<R, Data>, _: R::Request) {
    state.protocols.output_objects.give_back(call.identity());
}
