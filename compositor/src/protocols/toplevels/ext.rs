//! `ext_foreign_toplevel_list_v1`: the list alone.

pub(super) use list::ExtForeignToplevelListV1 as List;
use smithay::reexports::wayland_protocols::ext::foreign_toplevel_list::v1::server::{
    ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1 as Handle,
    ext_foreign_toplevel_list_v1 as list,
};
use transom_policy::WindowId;
use wayland_server::{Client, DisplayHandle, Resource};

use super::{Entry, Watcher, may_list};
use crate::protocols::Call;
use crate::state::State;

global!(List, bound: bound, visible: may_list);
handle!(List, () => on_list);
handle!(Handle, ());

fn bound(state: &mut State, list: List) {
    state.protocols.toplevels.prune();
    let watcher = Watcher::start(state, list);
    state.protocols.toplevels.ext.extend(watcher);
}

fn on_list(state: &mut State, call: Call<List>, request: list::Request) {
    if let list::Request::Stop = request {
        let watchers = state.protocols.toplevels.ext.iter_mut();
        watchers.filter(|watcher| watcher.list == *call.resource).for_each(Watcher::stop);
    }
}

impl super::List for List {
    type Handle = Handle;

    fn announce(
        &self,
        client: &Client,
        display: &DisplayHandle,
        window: WindowId,
    ) -> Option<Handle> {
        let handle =
            client.create_resource::<Handle, _, State>(display, self.version(), ()).ok()?;
        self.toplevel(&handle);
        // The number that `transom ctl` knows the window by. None is ever used twice.
        handle.identifier(window.number().to_string());
        Some(handle)
    }

    fn describe(handle: &Handle, old: Option<&Entry>, new: &Entry, _: Option<&Handle>) {
        if old.is_none_or(|old| (&old.title, &old.app_id) != (&new.title, &new.app_id)) {
            handle.title(new.title.clone());
            handle.app_id(new.app_id.clone());
            handle.done();
        }
    }

    fn close(handle: &Handle) {
        handle.closed();
    }

    fn finish(&self) {
        self.finished();
    }
}
