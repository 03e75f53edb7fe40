//! The pointer: where it is, and which surface has been told that it is there.

use smithay::reexports::wayland_protocols::wp::relative_pointer::zv1::server::zwp_relative_pointer_v1::ZwpRelativePointerV1;
use transom_input::Position;
use transom_policy::{ClientId, DisplayId, WindowId};
use wayland_server::Resource;
use wayland_server::protocol::wl_pointer::{self, Axis, AxisSource, ButtonState, WlPointer};
use wayland_server::protocol::wl_surface::WlSurface;

use super::grab::Holder;
use super::{Seat, next_serial};
use crate::backend::ScrollSource;
use crate::clients::{PerClient, is_congested, owner};
use crate::clock::{monotonic, stamp};
use crate::screen::Shape;
use crate::state::State;

#[derive(Default)]
pub(crate) struct Pointer {
    pub objects: PerClient<WlPointer>,
    pub relative: PerClient<ZwpRelativePointerV1>,
    /// Kept while it is hidden, so that it comes back where it was.
    location: Option<(DisplayId, Position)>,
    /// From when it moves until the next touch.
    present: bool,
    hover: Option<Hover>,
    /// The buttons that are down, each with the serial that a client was told of it with.
    buttons: Vec<(u32, Option<u32>)>,
    /// The 120ths of a notch that old clients have not been told of yet, across and down.
    part_notches: [i32; 2],
}

pub(crate) struct Hover {
    pub window: WindowId,
    pub client: ClientId,
    pub surface: WlSurface,
    /// In the window's frame.
    pub(super) position: Position,
    /// On the surface.
    pub local: Position,
    /// Differs from that while its client is behind with its events.
    told: Position,
    serial: u32,
}

impl Pointer {
    pub(crate) fn hover(&self) -> Option<&Hover> {
        self.hover.as_ref()
    }

    pub(super) fn has_button_down(&self) -> bool {
        !self.buttons.is_empty()
    }

    /// Tells a new object where the pointer already is.
    pub(crate) fn greet(&self, pointer: &WlPointer) {
        if let Some(hover) = self.hover.as_ref().filter(|it| Some(it.client) == owner(pointer)) {
            pointer.enter(hover.serial, &hover.surface, hover.local.x, hover.local.y);
            frame(pointer);
        }
    }

    /// Where the pointer is, if a client was told of a button that is still down with this serial.
    pub(super) fn pressed_with(
        &self,
        client: ClientId,
        serial: u32,
    ) -> Option<(DisplayId, Position)> {
        let is_held = self.buttons.iter().any(|(_, told)| *told == Some(serial));
        self.location
            .filter(|_| is_held && self.hover.as_ref().is_some_and(|it| it.client == client))
    }

    pub(super) fn send_button(&mut self, button: u32, pressed: bool) {
        self.send_motion();
        let serial = next_serial();
        if let Some((_, told)) = self.buttons.iter_mut().find(|(held, _)| *held == button) {
            *told = Some(serial);
        }
        let state = if pressed { ButtonState::Pressed } else { ButtonState::Released };
        self.send(|pointer| pointer.button(serial, stamp(), button, state));
    }

    /// Whether the client that it is over must be spared what a mouse sends by the hundred.
    fn is_over_congested(&self) -> bool {
        self.hover.as_ref().is_some_and(|hover| is_congested(&hover.surface.id()))
    }

    fn send_motion(&mut self) {
        let Some(hover) = self.hover.as_mut().filter(|it| it.told != it.local) else { return };
        let local = hover.local;
        hover.told = local;
        self.send(|pointer| pointer.motion(stamp(), local.x, local.y));
    }

    /// Sends one frame of events to the client that the pointer is over.
    fn send(&self, events: impl Fn(&WlPointer)) {
        for pointer in self.hover.iter().flat_map(|hover| self.objects.of(hover.client)) {
            events(pointer);
            frame(pointer);
        }
    }

    /// Tells the client that the pointer is over how the mouse moved, even if the pointer cannot.
    fn send_relative(&self, (dx, dy): (f64, f64), (raw_dx, raw_dy): (f64, f64)) {
        let Some(hover) = &self.hover else { return };
        let time = monotonic().as_micros() as u64;
        let mut objects = self.relative.of(hover.client).peekable();
        if objects.peek().is_some() && !self.is_over_congested() {
            let (high, low) = ((time >> 32) as u32, time as u32);
            objects.for_each(|it| it.relative_motion(high, low, dx, dy, raw_dx, raw_dy));
            self.send(|_| ());
        }
    }

    fn send_scroll(&mut self, delta: [f64; 2], source: ScrollSource) {
        // No distance means that the fingers have lifted, which a client must not miss.
        if delta != [0.0; 2] && self.is_over_congested() {
            return;
        }
        let (source, parts) = match source {
            ScrollSource::Wheel(across, down) => (AxisSource::Wheel, [across, down]),
            ScrollSource::Fingers => (AxisSource::Finger, [0; 2]),
            ScrollSource::Continuous => (AxisSource::Continuous, [0; 2]),
        };
        let whole = [0, 1].map(|axis| {
            let sum = self.part_notches[axis].saturating_add(parts[axis]);
            self.part_notches[axis] = sum % 120;
            sum / 120
        });
        self.send(|pointer| {
            let (version, time) = (pointer.version(), stamp());
            let has_sources = version >= wl_pointer::EVT_AXIS_SOURCE_SINCE;
            if has_sources {
                pointer.axis_source(source);
            }
            for (index, axis) in
                [Axis::HorizontalScroll, Axis::VerticalScroll].into_iter().enumerate()
            {
                if parts[index] != 0 && version >= wl_pointer::EVT_AXIS_VALUE120_SINCE {
                    pointer.axis_value120(axis, parts[index]);
                } else if whole[index] != 0 && has_sources {
                    pointer.axis_discrete(axis, whole[index]);
                }
                if delta[index] != 0.0 {
                    pointer.axis(time, axis, delta[index]);
                } else if delta == [0.0; 2] && source != AxisSource::Wheel && has_sources {
                    pointer.axis_stop(time, axis);
                }
            }
        });
    }
}

fn frame(pointer: &WlPointer) {
    if pointer.version() >= wl_pointer::EVT_FRAME_SINCE {
        pointer.frame();
    }
}

impl Seat {
    /// Where the cursor is, if there is one to draw.
    pub(crate) fn pointer_location(&self) -> Option<(DisplayId, Position)> {
        self.pointer.location.filter(|_| self.pointer.present)
    }
}

impl State {
    /// Where the pointer was last, or else in the middle of the default display.
    fn pointer_or_middle(&self) -> Option<(DisplayId, Position)> {
        let last = self.seat.pointer.location.filter(|(on, _)| self.policy.display(*on).is_some());
        last.or_else(|| {
            let display = self.policy.display(self.output_or_primary(None)?.shows?)?;
            Some((display.id, display.bounds().to_f64().center()))
        })
    }

    pub(super) fn move_pointer_by(&mut self, delta: (f64, f64), unaccelerated: (f64, f64)) {
        self.seat.pointer.send_relative(delta, unaccelerated);
        let Some((display, at)) = self.pointer_or_middle() else { return };
        let Some(from) = self.screen.output_of(display) else { return };
        // Outputs stand in a row, so only the horizontal says which one the pointer is on.
        let among_all = at + from.position.to_vector().to_f64() + euclid::Vector2D::from(delta);
        let own = self.screen.outputs().iter().filter(|output| output.own_display.is_some());
        let to =
            own.rev().find(|output| f64::from(output.position.x) <= among_all.x).unwrap_or(from);
        if let Some(display) = to.own_display.filter(|_| among_all.is_finite()) {
            self.move_pointer(display, among_all - to.position.to_vector().to_f64());
        }
    }

    pub(crate) fn move_pointer(&mut self, display: DisplayId, at: Position) {
        if self.seat.constraints.is_locked() {
            return self.policy.user_activity();
        }
        let (display, at) = self.confine(display, at);
        let Some(size) = self.policy.display(display).map(|it| it.size.to_f64()) else { return };
        // The last position that `wl_fixed` can tell from the edge.
        let at = at.clamp(
            Position::zero(),
            Position::new(size.width, size.height) - euclid::Vector2D::splat(1.0 / 256.0),
        );
        self.queue_cursor();
        (self.seat.pointer.location, self.seat.pointer.present) = (Some((display, at)), true);
        self.queue_cursor();
        self.route(|router, policy, regions| router.pointer_move(policy, regions, display, at));
        self.follow_constraints();
        self.move_grab(Holder::Pointer, display, at);
    }

    pub(super) fn hide_pointer(&mut self) {
        self.queue_cursor();
        if std::mem::take(&mut self.seat.pointer.present) {
            self.seat.pointer.buttons.clear();
            self.route(|router, _, _| router.pointer_leave());
            self.end_grab(Holder::Pointer, false);
        }
    }

    /// A button or a wheel brings a hidden pointer back where it was.
    fn reveal_pointer(&mut self) {
        if let Some((display, at)) = self.pointer_or_middle().filter(|_| !self.seat.pointer.present)
        {
            self.move_pointer(display, at);
        }
    }

    pub(super) fn press_button(&mut self, button: u32, pressed: bool) {
        const MOST_BUTTONS: usize = 64;
        if pressed {
            self.reveal_pointer();
        }
        let buttons = &mut self.seat.pointer.buttons;
        buttons.retain(|(held, _)| *held != button);
        if pressed && buttons.len() < MOST_BUTTONS {
            buttons.push((button, None));
        }
        if buttons.is_empty() {
            self.end_grab(Holder::Pointer, true);
        }
        self.route(|router, policy, regions| {
            router.pointer_button(policy, regions, button, pressed)
        });
        self.refresh_hover();
    }

    pub(super) fn scroll(&mut self, delta: (f64, f64), source: ScrollSource) {
        self.reveal_pointer();
        if self.route(|router, policy, regions| router.pointer_scroll(policy, regions)).is_some() {
            self.seat.pointer.send_scroll(delta.into(), source);
        }
    }

    /// Changes the cursor, if the pointer is over this client.
    pub(crate) fn set_cursor(&mut self, client: ClientId, shape: Shape) {
        if self.seat.pointer.hover.as_ref().is_some_and(|hover| hover.client == client) {
            self.screen.cursor.shape = shape;
            self.queue_cursor();
        }
    }

    pub(crate) fn queue_cursor(&mut self) {
        if let Some((display, _)) = self.seat.pointer_location() {
            self.screen.queue(display);
        }
    }

    /// Follows the pointer to a position of a window, and from one of its surfaces to another.
    pub(super) fn hover(&mut self, window: WindowId, position: Position) {
        let before = self.seat.pointer.hover.as_ref().filter(|hover| hover.window == window);
        let held = before
            .map(|it| &it.surface)
            .filter(|it| self.seat.router.is_button_held() && it.is_alive());
        let root = self.windows.placed(window).map(|placed| &placed.surface);
        let surface =
            held.or_else(|| self.regions().surface_at(window, position)).or(root).cloned();
        let Some((client, surface)) = surface.as_ref().and_then(owner).zip(surface) else {
            return self.end_hover();
        };
        let local = self.regions().local(window, &surface, position);

        if let Some(hover) = self.seat.pointer.hover.as_mut().filter(|it| it.surface == surface) {
            (hover.position, hover.local) = (position, local);
            if !self.seat.pointer.is_over_congested() {
                self.seat.pointer.send_motion();
            }
            return;
        }
        self.end_hover();
        if is_congested(&surface.id()) {
            return;
        }
        let serial = next_serial();
        self.seat.pointer.hover = Some(Hover {
            window,
            client,
            surface: surface.clone(),
            position,
            local,
            told: local,
            serial,
        });
        self.seat.pointer.send(|pointer| pointer.enter(serial, &surface, local.x, local.y));
    }

    /// Catches up with surfaces that have moved under a pointer that has not.
    pub(super) fn refresh_hover(&mut self) {
        if let Some(Hover { window, position, .. }) = self.seat.pointer.hover {
            self.hover(window, position);
        }
    }

    pub(super) fn end_hover(&mut self) {
        let Some(hover) = &self.seat.pointer.hover else { return };
        let serial = next_serial();
        self.seat.pointer.send(|pointer| pointer.leave(serial, &hover.surface));
        self.seat.pointer.hover = None;
        self.follow_constraints();
        self.screen.cursor.shape = Shape::default();
        self.queue_cursor();
    }
}
