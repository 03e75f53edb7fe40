//! `wp_cursor_shape_v1`: a cursor by name, drawn from the compositor's theme.

use smithay::input::pointer::CursorIcon::{self, *};
use smithay::reexports::wayland_protocols::wp::cursor_shape::v1::server::{
    wp_cursor_shape_device_v1::{self as device, WpCursorShapeDeviceV1 as Device},
    wp_cursor_shape_manager_v1::{self as manager, WpCursorShapeManagerV1 as Manager},
};
use wayland_server::{DisplayHandle, Resource};

use super::Call;
use crate::screen::Shape;
use crate::state::State;

/// In the protocol's order, from 1.
#[rustfmt::skip]
const SHAPES: [CursorIcon; 34] = [
    Default, ContextMenu, Help, Pointer, Progress, Wait, Cell, Crosshair, Text, VerticalText,
    Alias, Copy, Move, NoDrop, NotAllowed, Grab, Grabbing, EResize, NResize, NeResize, NwResize,
    SResize, SeResize, SwResize, WResize, EwResize, NsResize, NeswResize, NwseResize, ColResize,
    RowResize, AllScroll, ZoomIn, ZoomOut,
];

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager);
handle!(Manager, () => on_manager);
handle!(Device, () => on_device);

fn on_manager(_: &mut State, mut call: Call<Manager>, request: manager::Request) {
    if let manager::Request::GetPointer { cursor_shape_device, .. }
    | manager::Request::GetTabletToolV2 { cursor_shape_device, .. } = request
    {
        call.init(cursor_shape_device, ());
    }
}

fn on_device(state: &mut State, call: Call<Device>, request: device::Request) {
    let device::Request::SetShape { shape, .. } = request else { return };
    match (u32::from(shape) as usize).checked_sub(1).and_then(|index| SHAPES.get(index)) {
        Some(&icon) => state.set_cursor(call.identity().client, Shape::Named(icon)),
        None => call.resource.post_error(device::Error::InvalidShape, "there is no such shape"),
    }
}
