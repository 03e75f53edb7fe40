//! KDE's forerunner of xdg-decoration. It is the only way to tell GTK to draw no title bar.

use smithay::reexports::wayland_protocols_misc::server_decoration::server::{
    org_kde_kwin_server_decoration::{
        self as decoration, OrgKdeKwinServerDecoration as Decoration,
    },
    org_kde_kwin_server_decoration_manager::{
        self as manager, OrgKdeKwinServerDecorationManager as Manager,
    },
};
use transom_policy::AppLayout;
use wayland_server::{DisplayHandle, WEnum};

use super::Call;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, bound: introduce);
handle!(Manager, () => on_manager);
handle!(Decoration, () => on_decoration);

/// Only a freeform window has a use for a title bar, and Transom draws none.
fn clients_decorate(state: &State) -> bool {
    state.config.policy.app_layout == AppLayout::Freeform
}

fn introduce(state: &mut State, manager: Manager) {
    use manager::Mode;
    manager.default_mode(if clients_decorate(state) { Mode::Client } else { Mode::Server });
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    use decoration::Mode;
    if let manager::Request::Create { id, .. } = request {
        call.init(id, ()).mode(if clients_decorate(state) { Mode::Client } else { Mode::Server });
    }
}

fn on_decoration(_: &mut State, call: Call<Decoration>, request: decoration::Request) {
    // A client that is refused only asks again.
    if let decoration::Request::RequestMode { mode: WEnum::Value(mode) } = request {
        call.resource.mode(mode);
    }
}
