//! Keeps from Smithay's shell the numbers that it would overflow or assert on, and posts the
//! errors that it leaves out.

use std::sync::Mutex;

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_popup::XdgPopup;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_positioner::{
    self, XdgPositioner,
};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_surface::{self, XdgSurface};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::{self, XdgToplevel};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_wm_base::{self, XdgWmBase};
use smithay::wayland::compositor::{get_role, with_states};
use smithay::wayland::shell::xdg::{
    XDG_POPUP_ROLE, XDG_TOPLEVEL_ROLE, XdgPositionerUserData, XdgShellState,
    XdgShellSurfaceUserData, XdgSurfaceUserData, XdgWmBaseUserData,
};
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{New, Resource, delegate_dispatch, delegate_global_dispatch};

use crate::protocols::{Call, lock, shortened};
use crate::state::State;
use crate::surface::clamped_offset;

delegate_global_dispatch!(State: [XdgWmBase: ()] => XdgShellState);
delegate_dispatch!(State: [XdgPopup: XdgShellSurfaceUserData] => XdgShellState);
handle!(XdgWmBase, XdgWmBaseUserData => on_shell, destroyed_by: XdgShellState);
handle!(XdgSurface, ());
handle!(XdgPositioner, XdgPositionerUserData => on_positioner);
handle!(XdgSurface, XdgSurfaceUserData => on_surface, destroyed_by: XdgShellState);
handle!(XdgToplevel, XdgShellSurfaceUserData => on_toplevel, destroyed_by: XdgShellState);

fn clamp<const N: usize>(numbers: [&mut i32; N]) {
    numbers.into_iter().for_each(|number| *number = clamped_offset(*number));
}

/// The `xdg_surface` that was last made for a `wl_surface`.
type Latest = Mutex<Option<XdgSurface>>;

fn on_shell(
    state: &mut State,
    mut call: Call<XdgWmBase, XdgWmBaseUserData>,
    request: xdg_wm_base::Request,
) {
    use xdg_wm_base::{Error, Request};
    let Request::GetXdgSurface { id, surface } = request else {
        return call.delegate::<XdgShellState>(state, request);
    };
    if !matches!(get_role(&surface), None | Some(XDG_TOPLEVEL_ROLE | XDG_POPUP_ROLE)) {
        return call.resource.post_error(Error::Role, "the surface has another role");
    }
    if state.surfaces.has_buffer(&surface) {
        return call.resource.post_error(Error::InvalidSurfaceState, "the surface has a buffer");
    }
    // Smithay tells nobody of the new object. So it is made here, and Smithay replaces its data.
    let xdg = call.init(id, ());
    with_states(&surface, |states| {
        *lock(states.data_map.get_or_insert_threadsafe(Latest::default)) = Some(xdg.clone());
    });
    call.delegate::<XdgShellState>(state, Request::GetXdgSurface { id: New::wrap(xdg), surface });
}

/// Posts an error if a buffer is being attached to an `xdg_surface` that has no role yet.
///
/// One that has a role may draw before its first configure. Programs do, and it gains them
/// nothing: the commit that brings the buffer is also the one that goes through admission.
pub(crate) fn refuse_early_buffer(surface: &WlSurface) -> bool {
    let early = with_states(surface, |states| {
        let latest = states.data_map.get::<Latest>().filter(|_| states.role.is_none())?;
        lock(latest).clone().filter(Resource::is_alive)
    });
    let Some(xdg) = early else { return false };
    xdg.post_error(xdg_surface::Error::UnconfiguredBuffer, "a buffer before any configure");
    true
}

fn on_positioner(
    state: &mut State,
    call: Call<XdgPositioner, XdgPositionerUserData>,
    mut request: xdg_positioner::Request,
) {
    use xdg_positioner::Request;
    match &mut request {
        Request::SetSize { width, height } => clamp([width, height]),
        Request::SetOffset { x, y } => clamp([x, y]),
        Request::SetAnchorRect { x, y, width, height } => {
            // The protocol allows an empty rectangle, and Smithay does not.
            [&mut *width, &mut *height]
                .into_iter()
                .filter(|side| **side == 0)
                .for_each(|side| *side = 1);
            clamp([x, y, width, height]);
        }
        // Only a hint, for animations that there are none of.
        Request::SetParentSize { .. } => return,
        _ => {}
    }
    call.delegate::<XdgShellState>(state, request);
}

fn on_surface(
    state: &mut State,
    call: Call<XdgSurface, XdgSurfaceUserData>,
    mut request: xdg_surface::Request,
) {
    if let xdg_surface::Request::SetWindowGeometry { x, y, width, height } = &mut request {
        if *width < 0 || *height < 0 {
            return call
                .resource
                .post_error(xdg_surface::Error::InvalidSize, "a negative window geometry");
        }
        clamp([x, y, width, height]);
    }
    call.delegate::<XdgShellState>(state, request);
}

fn on_toplevel(
    state: &mut State,
    call: Call<XdgToplevel, XdgShellSurfaceUserData>,
    mut request: xdg_toplevel::Request,
) {
    use xdg_toplevel::Request;
    match &mut request {
        Request::SetMinSize { width, height } | Request::SetMaxSize { width, height }
            if *width < 0 || *height < 0 =>
        {
            return call.resource.post_error(xdg_toplevel::Error::InvalidSize, "a negative size");
        }
        Request::SetTitle { title: text } | Request::SetAppId { app_id: text } => {
            *text = shortened(std::mem::take(text));
        }
        _ => {}
    }
    call.delegate::<XdgShellState>(state, request);
}
