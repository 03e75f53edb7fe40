//! libinput's events as the compositor's.

use std::collections::HashMap;
use std::rc::Rc;

use smithay::reexports::input::event::keyboard::{KeyState, KeyboardEventTrait};
use smithay::reexports::input::event::pointer::{Axis, ButtonState, PointerScrollEvent};
use smithay::reexports::input::event::tablet_tool::{
    ProximityState, TabletToolEventTrait, TipState,
};
use smithay::reexports::input::event::touch::{TouchEventPosition, TouchEventSlot};
use smithay::reexports::input::event::{
    EventTrait, KeyboardEvent, PointerEvent, TabletToolEvent, TouchEvent,
};
use smithay::reexports::input::{self, Device};

use crate::backend::{Event, Events, Input, Position, ScrollSource};

const BTN_LEFT: u32 = 0x110;
const BTN_RIGHT: u32 = 0x111;

/// The output that a device lies on.
type Output = Option<Rc<str>>;

pub(super) struct Translator {
    /// The fingers that are down, by libinput's seat slot, which is unique across devices.
    fingers: HashMap<u32, Device>,
    events: Events,
}

impl Translator {
    pub(super) fn new(events: &Events) -> Self {
        Self { fingers: HashMap::new(), events: events.clone() }
    }

    pub(super) fn send(&mut self, event: input::Event, output: Output) {
        match event {
            input::Event::Keyboard(KeyboardEvent::Key(key)) => {
                let pressed = key.key_state() == KeyState::Pressed;
                if changes_the_seat(pressed, key.seat_key_count()) {
                    self.emit(Input::Key { code: key.key(), pressed });
                }
            }
            input::Event::Pointer(event) => {
                pointer(event, output).into_iter().for_each(|it| self.emit(it))
            }
            input::Event::Touch(event) => self.touch(event, output),
            input::Event::Tablet(event) => self.pen(event, output),
            _ => {}
        }
    }

    /// Ends a device's gesture without the lift that would make it a tap. Wayland can only cancel
    /// all fingers at once, so those on other devices are ignored until they land again.
    pub(super) fn cancel_fingers_of(&mut self, device: &Device) {
        if self.fingers.values().any(|owner| owner == device) {
            self.fingers.clear();
            self.emit(Input::TouchCancel);
        }
    }

    fn touch(&mut self, event: TouchEvent, output: Output) {
        match event {
            TouchEvent::Down(finger) => {
                self.fingers.insert(finger.seat_slot(), finger.device());
                let at = panel(output, finger.x_transformed(1), finger.y_transformed(1));
                self.emit(Input::TouchDown(finger.seat_slot() as i32, at));
            }
            TouchEvent::Motion(finger) if self.fingers.contains_key(&finger.seat_slot()) => {
                let at = panel(output, finger.x_transformed(1), finger.y_transformed(1));
                self.emit(Input::TouchMove(finger.seat_slot() as i32, at));
            }
            TouchEvent::Up(finger) if self.fingers.remove(&finger.seat_slot()).is_some() => {
                self.emit(Input::TouchUp(finger.seat_slot() as i32));
            }
            TouchEvent::Cancel(finger) => self.cancel_fingers_of(&finger.device()),
            TouchEvent::Frame(_) => self.emit(Input::TouchFrame),
            _ => {}
        }
    }

    /// A pen works the pointer: its tip is the left button, and those on its barrel the right.
    fn pen(&self, event: TabletToolEvent, output: Output) {
        if matches!(&event, TabletToolEvent::Proximity(it) if it.proximity_state() == ProximityState::Out)
        {
            return;
        }
        self.emit(Input::PointerTo(panel(output, event.x_transformed(1), event.y_transformed(1))));
        let (code, pressed) = match event {
            TabletToolEvent::Tip(tip) => (BTN_LEFT, tip.tip_state() == TipState::Down),
            TabletToolEvent::Button(it) => (BTN_RIGHT, it.button_state() == ButtonState::Pressed),
            _ => return,
        };
        self.emit(Input::Button { code, pressed });
    }

    fn emit(&self, input: Input) {
        self.events.send(Event::Input(input));
    }
}

fn pointer(event: PointerEvent, output: Output) -> Option<Input> {
    Some(match event {
        PointerEvent::Motion(it) => Input::PointerBy {
            delta: (it.dx(), it.dy()),
            unaccelerated: (it.dx_unaccelerated(), it.dy_unaccelerated()),
        },
        PointerEvent::MotionAbsolute(it) => {
            let (x, y) = (it.absolute_x_transformed(1), it.absolute_y_transformed(1));
            Input::PointerTo(panel(output, x, y))
        }
        PointerEvent::Button(button) => {
            let pressed = button.button_state() == ButtonState::Pressed;
            let input = Input::Button { code: button.button(), pressed };
            changes_the_seat(pressed, button.seat_button_count()).then_some(input)?
        }
        PointerEvent::ScrollWheel(wheel) => {
            let (x, y) = axes(&wheel, |axis| wheel.scroll_value_v120(axis));
            scroll(&wheel, ScrollSource::Wheel(x as i32, y as i32))
        }
        PointerEvent::ScrollFinger(fingers) => scroll(&fingers, ScrollSource::Fingers),
        PointerEvent::ScrollContinuous(stick) => scroll(&stick, ScrollSource::Continuous),
        _ => return None,
    })
}

fn scroll(event: &impl PointerScrollEvent, source: ScrollSource) -> Input {
    Input::Scroll { delta: axes(event, |axis| event.scroll_value(axis)), source }
}

fn axes(event: &impl PointerScrollEvent, value: impl Fn(Axis) -> f64) -> (f64, f64) {
    let along = |axis| if event.has_axis(axis) { value(axis) } else { 0.0 };
    (along(Axis::Horizontal), along(Axis::Vertical))
}

/// A key that is held on two keyboards goes down with the first, and up with the last.
fn changes_the_seat(pressed: bool, now_held: u32) -> bool {
    now_held == u32::from(pressed)
}

/// A calibration can take a point off the panel.
fn panel(output: Output, x: f64, y: f64) -> Position {
    Position::Panel { output, x: x.clamp(0.0, 1.0), y: y.clamp(0.0, 1.0) }
}
