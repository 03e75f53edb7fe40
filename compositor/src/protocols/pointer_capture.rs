//! Relative motion and pointer constraints, which games and remote desktops use together.

use smithay::reexports::wayland_protocols::wp::pointer_constraints::zv1::server::{
    zwp_confined_pointer_v1::{self as confined, ZwpConfinedPointerV1 as Confined},
    zwp_locked_pointer_v1::{self as locked, ZwpLockedPointerV1 as Locked},
    zwp_pointer_constraints_v1::{self as constraints, Lifetime, ZwpPointerConstraintsV1},
};
use smithay::reexports::wayland_protocols::wp::relative_pointer::zv1::server::{
    zwp_relative_pointer_manager_v1::{self as relative, ZwpRelativePointerManagerV1},
    zwp_relative_pointer_v1::ZwpRelativePointerV1,
};
use transom_input::Position;
use wayland_server::protocol::wl_region::WlRegion;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DisplayHandle, Resource, WEnum};

use super::Call;
use super::compositor::copy_region;
use crate::seat::{Constraint, Hold};
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ZwpRelativePointerManagerV1, ()>(1, ());
    display.create_global::<State, ZwpPointerConstraintsV1, ()>(1, ());
}

global!(ZwpRelativePointerManagerV1);
global!(ZwpPointerConstraintsV1);
handle!(ZwpRelativePointerManagerV1, () => on_relative);
handle!(ZwpRelativePointerV1, ());
handle!(ZwpPointerConstraintsV1, () => on_constraints);
handle!(Locked, WlSurface => on_locked, destroyed: destroyed);
handle!(Confined, WlSurface => on_confined, destroyed: destroyed);

fn on_relative(
    state: &mut State,
    mut call: Call<ZwpRelativePointerManagerV1>,
    request: relative::Request,
) {
    if let relative::Request::GetRelativePointer { id, .. } = request
        && let Err(limit) = state.seat.pointer.relative.insert(call.init(id, ()))
    {
        state.expel(call.resource, limit);
    }
}

fn on_constraints(
    state: &mut State,
    mut call: Call<ZwpPointerConstraintsV1>,
    request: constraints::Request,
) {
    let (hold, surface, region, lifetime) = match request {
        constraints::Request::LockPointer { id, surface, region, lifetime, .. } => {
            (Hold::Lock(call.init(id, surface.clone())), surface, region, lifetime)
        }
        constraints::Request::ConfinePointer { id, surface, region, lifetime, .. } => {
            (Hold::Confine(call.init(id, surface.clone())), surface, region, lifetime)
        }
        _ => return,
    };
    let region = match copy_region(region.as_ref(), call.identity()) {
        Ok(region) => region,
        Err(limit) => return state.expel(call.resource, limit),
    };
    let persists = lifetime == WEnum::Value(Lifetime::Persistent);
    if !state.add_constraint(surface, Constraint::new(hold, region, persists)) {
        let error = constraints::Error::AlreadyConstrained;
        call.resource.post_error(error, "the surface already has a lock or a confinement");
    }
}

fn on_locked(state: &mut State, call: Call<Locked, WlSurface>, request: locked::Request) {
    match request {
        locked::Request::SetRegion { region } => set_region(state, &call, region.as_ref()),
        locked::Request::SetCursorPositionHint { surface_x, surface_y } => {
            if let Some(constraint) = state.seat.constraints.of(call.data) {
                constraint.pending.hint = Some(Position::new(surface_x, surface_y));
            }
        }
        _ => {}
    }
}

fn on_confined(state: &mut State, call: Call<Confined, WlSurface>, request: confined::Request) {
    if let confined::Request::SetRegion { region } = request {
        set_region(state, &call, region.as_ref());
    }
}

fn set_region(state: &mut State, call: &Call<impl Resource, WlSurface>, to: Option<&WlRegion>) {
    match (copy_region(to, call.identity()), state.seat.constraints.of(call.data)) {
        (Ok(region), Some(constraint)) => constraint.pending.region = region,
        (Ok(_), None) => {}
        (Err(limit), _) => state.expel(call.resource, limit),
    }
}

fn destroyed(state: &mut State, object: &impl Resource, surface: &WlSurface) {
    state.remove_constraint(surface, &object.id());
    state.settle();
}
