//! `wl_subcompositor`.
//!
//! Smithay never learns of a parent. Its own trees apply what a child has not committed yet, and
//! keep every commit that waits for a parent's, so [ours](crate::surface) take their place.

use smithay::wayland::compositor::{SUBSURFACE_ROLE, give_role};
use wayland_server::Resource;
use wayland_server::protocol::wl_subcompositor::{self, WlSubcompositor};
use wayland_server::protocol::wl_subsurface::{self, WlSubsurface};
use wayland_server::protocol::wl_surface::WlSurface;

use super::Call;
use crate::state::State;
use crate::surface::{Mode, Side, Vector, clamped_offset};

global!(WlSubcompositor);
handle!(WlSubcompositor, () => on_subcompositor);
handle!(WlSubsurface, WlSurface => on_subsurface, destroyed: destroyed);

fn on_subcompositor(
    state: &mut State,
    mut call: Call<WlSubcompositor>,
    request: wl_subcompositor::Request,
) {
    use wl_subcompositor::{Error, Request};
    let Request::GetSubsurface { id, surface, parent } = request else { return };
    if state.surfaces.is_subsurface(&surface) || give_role(&surface, SUBSURFACE_ROLE).is_err() {
        return call.resource.post_error(Error::BadSurface, "the surface already has a role");
    }
    if *state.surfaces.root(&parent) == surface {
        return call.resource.post_error(Error::BadParent, "the surface would be its own ancestor");
    }
    match state.surfaces.adopt(&surface, &parent) {
        Ok(()) => _ = call.init(id, surface),
        Err(limit) => state.expel(call.resource, limit),
    }
}

fn on_subsurface(
    state: &mut State,
    call: Call<WlSubsurface, WlSurface>,
    request: wl_subsurface::Request,
) {
    use wl_subsurface::{Error, Request};
    let surface = call.data;
    let mut restack = |side, reference: WlSurface| {
        if !state.surfaces.restack(surface, side, &reference) {
            let cause = "the reference is neither a sibling nor the parent";
            call.resource.post_error(Error::BadSurface, cause);
        }
    };
    match request {
        Request::PlaceAbove { sibling } => restack(Side::Above, sibling),
        Request::PlaceBelow { sibling } => restack(Side::Below, sibling),
        Request::SetPosition { x, y } => {
            state.surfaces.position(surface, Vector::new(clamped_offset(x), clamped_offset(y)));
        }
        Request::SetSync => state.surfaces.set_mode(surface, Mode::Synchronised),
        Request::SetDesync => {
            state.surfaces.set_mode(surface, Mode::Desynchronised);
            state.apply_commits(surface);
        }
        _ => {}
    }
}

fn destroyed(state: &mut State, _: &WlSubsurface, surface: &WlSurface) {
    let root = state.surfaces.root(surface).clone();
    state.lift_fingers_from(surface);
    state.surfaces.unparent(surface);
    state.tree_changed(&root);
}
