//! Keeps from Smithay's shell the numbers that it would overflow or assert on.

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_popup::XdgPopup;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_positioner::{
    self, XdgPositioner,
};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_surface::{self, XdgSurface};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::{self, XdgToplevel};
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_wm_base::XdgWmBase;
use smithay::wayland::shell::xdg::{
    XdgPositionerUserData, XdgShellState, XdgShellSurfaceUserData, XdgSurfaceUserData,
    XdgWmBaseUserData,
};
use wayland_server::{Resource, delegate_dispatch, delegate_global_dispatch};

use crate::protocols::{Call, shortened};
use crate::state::State;
use crate::surface::clamped_offset;

delegate_global_dispatch!(State: [XdgWmBase: ()] => XdgShellState);
delegate_dispatch!(State: [XdgWmBase: XdgWmBaseUserData] => XdgShellState);
delegate_dispatch!(State: [XdgPopup: XdgShellSurfaceUserData] => XdgShellState);
handle!(XdgPositioner, XdgPositionerUserData => on_positioner);
handle!(XdgSurface, XdgSurfaceUserData => on_surface, destroyed_by: XdgShellState);
handle!(XdgToplevel, XdgShellSurfaceUserData => on_toplevel, destroyed_by: XdgShellState);

fn clamp<const N: usize>(numbers: [&mut i32; N]) {
    numbers.into_iter().for_each(|number| *number = clamped_offset(*number));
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
