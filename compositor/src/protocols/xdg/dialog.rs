//! `xdg_wm_dialog_v1`. Its hint changes nothing, as the policy alone says what is modal. Smithay's
//! version keeps a dialog and its toplevel alive for ever if their client dies.

use smithay::reexports::wayland_protocols::xdg::dialog::v1::server::xdg_dialog_v1::XdgDialogV1;
use smithay::reexports::wayland_protocols::xdg::dialog::v1::server::xdg_wm_dialog_v1::{
    Error, Request, XdgWmDialogV1,
};
use wayland_server::{DisplayHandle, Resource};

use super::Toplevel;
use crate::protocols::Call;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, XdgWmDialogV1, ()>(1, ());
}

global!(XdgWmDialogV1);
handle!(XdgWmDialogV1, () => on_manager);
handle!(XdgDialogV1, ());

fn on_manager(state: &mut State, mut call: Call<XdgWmDialogV1>, request: Request) {
    let Request::GetXdgDialog { id, toplevel } = request else { return };
    let (dialog, toplevel) = (call.init(id, ()), state.protocols.xdg.state.get_toplevel(&toplevel));
    let role = toplevel.and_then(|it| state.windows.role_mut::<Toplevel>(it.wl_surface()));
    if role.and_then(|role| role.dialog.replace(dialog)).is_some_and(|old| old.is_alive()) {
        call.resource.post_error(Error::AlreadyUsed, "the toplevel has a dialog already");
    }
}
