//! `wl_seat` and its devices. It always offers all three, so clients need not follow hotplug.

use smithay::wayland::compositor::give_role;
use wayland_server::protocol::wl_keyboard::WlKeyboard;
use wayland_server::protocol::wl_pointer::{self, WlPointer};
use wayland_server::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_server::protocol::wl_touch::WlTouch;
use wayland_server::{DisplayHandle, Resource};

use super::Call;
use crate::screen::Shape;
use crate::seat::SentKeymap;
use crate::state::State;
use crate::surface::{Vector, clamped_offset};

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, WlSeat, ()>(9, ());
}

global!(WlSeat, bound: introduce);
handle!(WlSeat, () => on_seat);
handle!(WlPointer, () => on_pointer);
handle!(WlKeyboard, SentKeymap);
handle!(WlTouch, ());

fn introduce(_: &mut State, seat: WlSeat) {
    if seat.version() >= wl_seat::EVT_NAME_SINCE {
        seat.name("seat0".into());
    }
    seat.capabilities(Capability::all());
}

fn on_seat(state: &mut State, mut call: Call<WlSeat>, request: wl_seat::Request) {
    let seat = &mut state.seat;
    let inserted = match request {
        wl_seat::Request::GetPointer { id } => {
            let pointer = call.init(id, ());
            seat.pointer.greet(&pointer);
            seat.pointer.objects.insert(pointer)
        }
        wl_seat::Request::GetKeyboard { id } => {
            let keyboard = call.init(id, SentKeymap::default());
            seat.keyboard.greet(&keyboard);
            seat.keyboard.objects.insert(keyboard)
        }
        wl_seat::Request::GetTouch { id } => seat.touch.objects.insert(call.init(id, ())),
        _ => Ok(()),
    };
    if let Err(limit) = inserted {
        state.expel(call.resource, limit);
    }
}

fn on_pointer(state: &mut State, call: Call<WlPointer>, request: wl_pointer::Request) {
    let wl_pointer::Request::SetCursor { surface, hotspot_x, hotspot_y, .. } = request else {
        return;
    };
    let shape = match surface {
        None => Shape::Hidden,
        Some(surface) if give_role(&surface, "cursor").is_err() => {
            return call
                .resource
                .post_error(wl_pointer::Error::Role, "the surface has another role");
        }
        Some(surface) => {
            let moved = state.surfaces.get(&surface).map(|it| it.offset).unwrap_or_default();
            Shape::Surface(
                surface,
                Vector::new(clamped_offset(hotspot_x), clamped_offset(hotspot_y)) + moved,
            )
        }
    };
    state.set_cursor(call.identity().client, shape);
}
