//! Turns touch, pointer and keyboard events into [`WindowEvent`]s.
//!
//! Touch and pointer events are passed on one by one, not gathered into frames, so that they keep
//! their order among the `frame` and `obscured_touch` events that give them their meaning.

use std::collections::BTreeMap;
use std::mem;

use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::seat::keyboard::{
    KeyEvent, KeyboardHandler, Keysym, Modifiers, RawModifiers,
};
use smithay_client_toolkit::seat::{Capability, SeatHandler, SeatState};
use wayland_client::protocol::wl_keyboard::WlKeyboard;
use wayland_client::protocol::wl_pointer::{self, WlPointer};
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::protocol::wl_touch::{self, WlTouch};
use wayland_client::{Connection, QueueHandle, WEnum};
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_device_v1::Shape;

use crate::state::{Silent, State};
use crate::{Key, Obscured, Position, WindowEvent, WindowId};

/// Transom has one seat.
#[derive(Default)]
pub(crate) struct Seat {
    keyboard: Option<WlKeyboard>,
    pointer: Option<WlPointer>,
    touch: Option<WlTouch>,
    focus: Option<WindowId>,
    modifiers: Modifiers,
    hover: Option<(WindowId, Position)>,
    fingers: BTreeMap<i32, (WindowId, Position)>,
    /// The mark for the next press.
    pub(crate) obscured: Obscured,
}

impl SeatHandler for State {
    fn seat_state(&mut self) -> &mut SeatState {
        &mut self.seats
    }

    fn new_seat(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlSeat) {}

    fn remove_seat(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlSeat) {}

    fn new_capability(
        &mut self,
        _: &Connection,
        qh: &QueueHandle<Self>,
        seat: WlSeat,
        c: Capability,
    ) {
        match c {
            Capability::Keyboard => {
                self.seat.keyboard = self.seats.get_keyboard(qh, &seat, None).ok()
            }
            Capability::Pointer => self.seat.pointer = Some(seat.get_pointer(qh, Device)),
            Capability::Touch => self.seat.touch = Some(seat.get_touch(qh, Device)),
            _ => {}
        }
    }

    fn remove_capability(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: WlSeat,
        c: Capability,
    ) {
        match c {
            Capability::Keyboard => self.seat.keyboard.take().iter().for_each(WlKeyboard::release),
            Capability::Pointer => self.seat.pointer.take().iter().for_each(WlPointer::release),
            Capability::Touch => self.seat.touch.take().iter().for_each(WlTouch::release),
            _ => {}
        }
    }
}

struct Device;

impl Dispatch2<WlTouch, State> for Device {
    fn event(
        &self,
        state: &mut State,
        _: &WlTouch,
        event: wl_touch::Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        match event {
            wl_touch::Event::Down { surface, id, x, y, .. } => {
                let obscured = mem::take(&mut state.seat.obscured);
                if let Some(window) = WindowId::of(&surface) {
                    let at = Position { x, y };
                    state.seat.fingers.insert(id, (window, at));
                    state.emit(window, WindowEvent::TouchDown { id, at, obscured });
                }
            }
            wl_touch::Event::Motion { id, x, y, .. } => {
                if let Some(finger) = state.seat.fingers.get_mut(&id) {
                    finger.1 = Position { x, y };
                    let (window, at) = *finger;
                    state.emit(window, WindowEvent::TouchMove { id, at });
                }
            }
            wl_touch::Event::Up { id, .. } => {
                if let Some((window, at)) = state.seat.fingers.remove(&id) {
                    state.emit(window, WindowEvent::TouchUp { id, at });
                }
            }
            wl_touch::Event::Cancel => {
                let fingers = mem::take(&mut state.seat.fingers);
                let mut windows: Vec<_> = fingers.into_values().map(|finger| finger.0).collect();
                windows.sort();
                windows.dedup();
                for window in windows {
                    state.emit(window, WindowEvent::TouchCancel);
                }
            }
            _ => {}
        }
    }
}

impl Dispatch2<WlPointer, State> for Device {
    fn event(
        &self,
        state: &mut State,
        pointer: &WlPointer,
        event: wl_pointer::Event,
        _: &Connection,
        qh: &QueueHandle<State>,
    ) {
        use wl_pointer::{Axis, ButtonState, Event};

        if let Event::Enter { serial, surface, .. } = &event {
            state.seat.hover = WindowId::of(surface).map(|window| (window, Position::default()));
            if let Some(shapes) = &state.cursor_shapes {
                let cursor = shapes.get_pointer(pointer, qh, Silent);
                cursor.set_shape(*serial, Shape::Default);
                cursor.destroy();
            }
        }
        let Some((window, at)) = state.seat.hover else { return };
        let event = match event {
            Event::Enter { surface_x: x, surface_y: y, .. }
            | Event::Motion { surface_x: x, surface_y: y, .. } => {
                state.seat.hover = Some((window, Position { x, y }));
                WindowEvent::PointerMove(Position { x, y })
            }
            Event::Leave { .. } => {
                state.seat.hover = None;
                WindowEvent::PointerLeave
            }
            Event::Button { button, state: change, .. } => {
                let pressed = change == WEnum::Value(ButtonState::Pressed);
                let obscured = mem::take(&mut state.seat.obscured);
                WindowEvent::Button { button, pressed, at, obscured }
            }
            Event::Axis { axis: WEnum::Value(Axis::HorizontalScroll), value, .. } => {
                WindowEvent::Scroll { dx: value, dy: 0.0 }
            }
            Event::Axis { value, .. } => WindowEvent::Scroll { dx: 0.0, dy: value },
            _ => return,
        };
        state.emit(window, event);
    }
}

impl State {
    fn key(&mut self, event: KeyEvent, pressed: bool) {
        let Some(window) = self.seat.focus else { return };
        let Modifiers { ctrl: control, alt, shift, .. } = self.seat.modifiers;
        let key = Key {
            code: event.raw_code,
            name: xkbcommon::xkb::keysym_get_name(event.keysym),
            text: event.utf8.unwrap_or_default(),
            pressed,
            control,
            alt,
            shift,
        };
        self.emit(window, WindowEvent::Key(key));
    }
}

impl KeyboardHandler for State {
    fn enter(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        surface: &WlSurface,
        _: u32,
        _: &[u32],
        _: &[Keysym],
    ) {
        self.seat.focus = WindowId::of(surface);
        if let Some(window) = self.seat.focus {
            self.emit(window, WindowEvent::Focus(true));
        }
    }

    fn leave(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        _: &WlSurface,
        _: u32,
    ) {
        if let Some(window) = self.seat.focus.take() {
            self.emit(window, WindowEvent::Focus(false));
        }
    }

    fn press_key(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        _: u32,
        e: KeyEvent,
    ) {
        self.key(e, true);
    }

    fn repeat_key(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        _: u32,
        e: KeyEvent,
    ) {
        self.key(e, true);
    }

    fn release_key(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        _: u32,
        e: KeyEvent,
    ) {
        self.key(e, false);
    }

    fn update_modifiers(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlKeyboard,
        _: u32,
        modifiers: Modifiers,
        _: RawModifiers,
        _: u32,
    ) {
        self.seat.modifiers = modifiers;
    }
}
