//! `zwp_idle_inhibit_manager_v1`: an inhibitor gives its surface's window `KEEP_SCREEN_ON`.

use smithay::reexports::wayland_protocols::wp::idle_inhibit::zv1::server::{
    zwp_idle_inhibit_manager_v1::{Request, ZwpIdleInhibitManagerV1},
    zwp_idle_inhibitor_v1::ZwpIdleInhibitorV1,
};
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DisplayHandle, Resource};

use super::Call;
use crate::clients::{PerClient, owner};
use crate::state::State;

pub(super) type Inhibitors = PerClient<ZwpIdleInhibitorV1>;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ZwpIdleInhibitManagerV1, ()>(1, ());
}

global!(ZwpIdleInhibitManagerV1);
handle!(ZwpIdleInhibitManagerV1, () => on_manager);
handle!(ZwpIdleInhibitorV1, WlSurface => |_, _, _| (), destroyed: changed);

fn on_manager(state: &mut State, mut call: Call<ZwpIdleInhibitManagerV1>, request: Request) {
    let Request::CreateInhibitor { id, surface } = request else { return };
    let inhibitor = call.init(id, surface.clone());
    match state.protocols.inhibitors.insert(inhibitor.clone()) {
        Ok(()) => changed(state, &inhibitor, &surface),
        Err(limit) => state.expel(&inhibitor, limit),
    }
}

fn changed(state: &mut State, _: &ZwpIdleInhibitorV1, surface: &WlSurface) {
    state.update(&state.surfaces.root(surface).clone());
    state.settle();
}

impl State {
    /// Whether any surface in the tree of `root` has an inhibitor.
    pub(crate) fn inhibits_idle(&self, root: &WlSurface) -> bool {
        let own = owner(root).into_iter().flat_map(|client| self.protocols.inhibitors.of(client));
        own.filter_map(Resource::data).any(|surface| self.surfaces.root(surface) == root)
    }
}
