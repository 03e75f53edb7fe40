//! `zwlr_foreign_toplevel_manager_v1`: the list, and requests to activate and close.

pub(super) use manager::ZwlrForeignToplevelManagerV1 as Manager;
use smithay::reexports::wayland_protocols_wlr::foreign_toplevel::v1::server::{
    zwlr_foreign_toplevel_handle_v1::{self as handle, ZwlrForeignToplevelHandleV1 as Handle},
    zwlr_foreign_toplevel_manager_v1 as manager,
};
use transom_policy::{Hidden, WindowId};
use wayland_server::{Client, DisplayHandle, Resource};

use super::{Entry, List, Watcher, may_list};
use crate::protocols::Call;
use crate::protocols::xdg::Toplevel;
use crate::state::State;

global!(Manager, bound: bound, visible: may_list);
handle!(Manager, () => on_manager);
handle!(Handle, WindowId => on_handle);

fn bound(state: &mut State, manager: Manager) {
    state.protocols.toplevels.prune();
    let watcher = Watcher::start(state, manager);
    state.protocols.toplevels.wlr.extend(watcher);
}

/// The one request is `stop`.
fn on_manager(state: &mut State, call: Call<Manager>, _: manager::Request) {
    let watchers = state.protocols.toplevels.wlr.iter_mut();
    watchers.filter(|watcher| watcher.list == *call.resource).for_each(Watcher::stop);
}

fn on_handle(state: &mut State, call: Call<Handle, WindowId>, request: handle::Request) {
    use handle::Request;
    let Some(id) = state.managed_window(call.resource, *call.data) else { return };
    match request {
        Request::Activate { .. } | Request::UnsetMinimized => state.policy.activate(id),
        Request::SetMinimized => state.policy.minimize(id),
        Request::SetMaximized => fill(state, id, |it| it.wish_maximized(true)),
        Request::SetFullscreen { .. } => fill(state, id, |it| it.wish_fullscreen(true, None)),
        Request::UnsetMaximized => state.wish_for(id, |it| it.wish_maximized(false)),
        Request::UnsetFullscreen => state.wish_for(id, |it| it.wish_fullscreen(false, None)),
        Request::Close => state.close_window(id),
        Request::SetRectangle { width, height, .. } if width < 0 || height < 0 => {
            call.resource.post_error(handle::Error::InvalidRectangle, "a negative size");
        }
        _ => {}
    }
    state.settle();
}

/// Whoever asks for a window to fill the screen wants to see it.
fn fill(state: &mut State, id: WindowId, wish: impl FnOnce(&mut Toplevel)) {
    if state.policy.window(id).is_some_and(|window| window.hidden == Some(Hidden::Minimized)) {
        state.policy.activate(id);
    }
    state.wish_for(id, wish);
}

impl List for Manager {
    type Handle = Handle;

    fn announce(
        &self,
        client: &Client,
        display: &DisplayHandle,
        window: WindowId,
    ) -> Option<Handle> {
        let handle = client.create_resource::<Handle, _, State>(display, self.version(), window);
        handle.ok().inspect(|handle| self.toplevel(handle))
    }

    fn describe(handle: &Handle, old: Option<&Entry>, new: &Entry, parent: Option<&Handle>) {
        if old.is_none_or(|old| old.title != new.title) {
            handle.title(new.title.clone());
        }
        if old.is_none_or(|old| old.app_id != new.app_id) {
            handle.app_id(new.app_id.clone());
        }
        let before = old.map_or(&[][..], |old| &old.outputs);
        let left = before.iter().filter(|it| it.is_alive() && !new.outputs.contains(it));
        left.for_each(|output| handle.output_leave(output));
        let entered = new.outputs.iter().filter(|it| !before.contains(it));
        entered.for_each(|output| handle.output_enter(output));

        let states = [
            (new.is_maximized, handle::State::Maximized),
            (new.is_minimized, handle::State::Minimized),
            (new.is_active, handle::State::Activated),
            (new.is_fullscreen && handle.version() >= 2, handle::State::Fullscreen),
        ];
        let states = states.into_iter().filter(|(holds, _)| *holds);
        handle.state(states.flat_map(|(_, state)| (state as u32).to_ne_bytes()).collect());
        if handle.version() >= handle::EVT_PARENT_SINCE
            && old.and_then(|it| it.parent) != new.parent
        {
            handle.parent(parent.filter(|parent| parent.is_alive()));
        }
        handle.done();
    }

    fn close(handle: &Handle) {
        handle.closed();
    }

    fn finish(&self) {
        self.finished();
    }
}
