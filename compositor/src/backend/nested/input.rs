//! The host's keys, pointer and touches, passed on as a device's.

use std::collections::HashSet;
use std::fs::File;
use std::os::unix::fs::FileExt;

use anyhow::ensure;
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::seat::pointer::{
    AxisScroll, PointerEvent, PointerEventKind, PointerHandler, ThemeSpec, ThemedPointer,
};
use smithay_client_toolkit::seat::{Capability, SeatHandler, SeatState};
use smithay_client_toolkit::shell::WaylandSurface;
use tracing::warn;
use wayland_client::protocol::wl_keyboard::{self, KeyState, KeymapFormat, WlKeyboard};
use wayland_client::protocol::wl_pointer::{AxisSource, WlPointer};
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_touch::{self, WlTouch};
use wayland_client::{Connection, Proxy, QueueHandle, WEnum};

use super::host::Host;
use crate::backend::{Event, Input, Position, ScrollSource};

/// In bytes; real ones have about 70,000.
const MAX_KEYMAP: u32 = 1 << 20;

/// The devices of the host's first seat, and what is held on them.
#[derive(Default)]
pub(super) struct Devices {
    seat: Option<WlSeat>,
    keyboard: Option<WlKeyboard>,
    pointer: Option<ThemedPointer>,
    touch: Option<WlTouch>,
    keys: HashSet<u32>,
    buttons: HashSet<u32>,
    fingers: HashSet<i32>,
}

impl Host {
    fn emit(&self, input: Input) {
        self.events.send(Event::Input(input));
    }

    fn position(&self, (x, y): (f64, f64)) -> Position {
        let size = self.size.to_f64();
        let (x, y) = ((x / size.width).clamp(0.0, 1.0), (y / size.height).clamp(0.0, 1.0));
        Position::Panel { output: None, x, y }
    }

    /// The host sends no release once the focus is elsewhere, as after Alt+Tab.
    fn release_keys(&mut self) {
        for code in std::mem::take(&mut self.devices.keys) {
            self.emit(Input::Key { code, pressed: false });
        }
    }

    fn lose_pointer(&mut self) {
        for code in std::mem::take(&mut self.devices.buttons) {
            self.emit(Input::Button { code, pressed: false });
        }
        self.emit(Input::PointerLeft);
    }

    fn cancel_fingers(&mut self) {
        if self.devices.fingers.drain().len() > 0 {
            self.emit(Input::TouchCancel);
        }
    }

    fn pointer_inside(&mut self, event: &PointerEvent) {
        match event.kind {
            PointerEventKind::Enter { .. } => {
                // The compositor draws its own. This fails only once the pointer has left again.
                let _ = self.devices.pointer.as_ref().map(ThemedPointer::hide_cursor);
                self.emit(Input::PointerTo(self.position(event.position)));
            }
            PointerEventKind::Motion { .. } => {
                self.emit(Input::PointerTo(self.position(event.position)));
            }
            PointerEventKind::Leave { .. } => self.lose_pointer(),
            PointerEventKind::Press { button, .. } if self.devices.buttons.insert(button) => {
                self.emit(Input::Button { code: button, pressed: true });
            }
            PointerEventKind::Release { button, .. } if self.devices.buttons.remove(&button) => {
                self.emit(Input::Button { code: button, pressed: false });
            }
            PointerEventKind::Axis { horizontal, vertical, source, .. } => {
                // Older hosts count whole notches.
                let notches = |axis: AxisScroll| match axis.value120 {
                    0 => axis.discrete.saturating_mul(120),
                    fine => fine,
                };
                let source = match source {
                    Some(AxisSource::Finger) => ScrollSource::Fingers,
                    Some(AxisSource::Continuous) => ScrollSource::Continuous,
                    _ if horizontal.stop || vertical.stop => ScrollSource::Fingers,
                    _ => ScrollSource::Wheel(notches(horizontal), notches(vertical)),
                };
                self.emit(Input::Scroll {
                    delta: (horizontal.absolute, vertical.absolute),
                    source,
                });
            }
            PointerEventKind::Press { .. } | PointerEventKind::Release { .. } => {}
        }
    }
}

impl SeatHandler for Host {
    fn seat_state(&mut self) -> &mut SeatState {
        &mut self.seats
    }

    fn new_seat(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlSeat) {}

    fn new_capability(
        &mut self,
        _: &Connection,
        queue: &QueueHandle<Self>,
        seat: WlSeat,
        capability: Capability,
    ) {
        if *self.devices.seat.get_or_insert_with(|| seat.clone()) != seat {
            return;
        }
        match capability {
            Capability::Keyboard => self.devices.keyboard = Some(seat.get_keyboard(queue, Raw)),
            Capability::Touch => self.devices.touch = Some(seat.get_touch(queue, Raw)),
            Capability::Pointer => {
                let (shm, cursor) = (self.shm.wl_shm(), self.compositor.create_surface(queue));
                let theme = ThemeSpec::System;
                self.devices.pointer = self
                    .seats
                    .get_pointer_with_theme::<_, ()>(queue, &seat, shm, cursor, theme)
                    .ok();
            }
            _ => {}
        }
    }

    fn remove_capability(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        seat: WlSeat,
        capability: Capability,
    ) {
        if self.devices.seat.as_ref() != Some(&seat) {
            return;
        }
        let can_release = seat.version() >= 3;
        match capability {
            Capability::Keyboard => {
                self.devices.keyboard.take().filter(|_| can_release).inspect(WlKeyboard::release);
                self.release_keys();
            }
            Capability::Touch => {
                self.devices.touch.take().filter(|_| can_release).inspect(WlTouch::release);
                self.cancel_fingers();
            }
            Capability::Pointer => {
                self.devices.pointer = None;
                self.lose_pointer();
            }
            _ => {}
        }
    }

    fn remove_seat(&mut self, _: &Connection, _: &QueueHandle<Self>, seat: WlSeat) {
        if self.devices.seat == Some(seat) {
            self.devices = Devices::default();
            self.events.send(Event::InputLost);
        }
    }
}

impl PointerHandler for Host {
    fn pointer_frame(
        &mut self,
        connection: &Connection,
        _: &QueueHandle<Self>,
        _: &WlPointer,
        events: &[PointerEvent],
    ) {
        for event in events {
            if event.surface == *self.window.wl_surface() {
                self.pointer_inside(event);
            } else if let Devices { seat: Some(seat), pointer: Some(pointer), .. } = &self.devices
                && let Some(icon) =
                    self.decorations.pointer(event, &self.window, seat, &self.events)
            {
                // Without a cursor theme, the frame works all the same.
                let _ = pointer.set_cursor(connection, icon);
            }
        }
    }
}

/// Marks devices whose events are taken as they come. The toolkit would turn keys into text.
struct Raw;

impl Dispatch2<WlKeyboard, Host> for Raw {
    fn event(
        &self,
        host: &mut Host,
        _: &WlKeyboard,
        event: wl_keyboard::Event,
        _: &Connection,
        _: &QueueHandle<Host>,
    ) {
        match event {
            wl_keyboard::Event::Key { key, state: WEnum::Value(state), .. } => {
                let (keys, pressed) = (&mut host.devices.keys, state != KeyState::Released);
                if if pressed { keys.insert(key) } else { keys.remove(&key) } {
                    host.emit(Input::Key { code: key, pressed });
                }
            }
            wl_keyboard::Event::Keymap { format: WEnum::Value(KeymapFormat::XkbV1), fd, size } => {
                match read_keymap(&fd.into(), size) {
                    Ok(text) => host.events.send(Event::HostKeymap(text)),
                    Err(error) => warn!("cannot read the host's keymap: {error:#}"),
                }
            }
            wl_keyboard::Event::Modifiers {
                mods_depressed,
                mods_latched,
                mods_locked,
                group,
                ..
            } => {
                host.events.send(Event::HostModifiers([
                    mods_depressed,
                    mods_latched,
                    mods_locked,
                    group,
                ]));
            }
            wl_keyboard::Event::Leave { .. } => host.release_keys(),
            _ => {}
        }
    }
}

fn read_keymap(file: &File, size: u32) -> anyhow::Result<String> {
    ensure!(size <= MAX_KEYMAP, "it has {size} bytes");
    let mut bytes = vec![0; size as usize];
    // Other clients share the file's position.
    file.read_exact_at(&mut bytes, 0)?;
    Ok(str::from_utf8(bytes.split(|&byte| byte == 0).next().unwrap_or_default())?.into())
}

impl Dispatch2<WlTouch, Host> for Raw {
    fn event(
        &self,
        host: &mut Host,
        _: &WlTouch,
        event: wl_touch::Event,
        _: &Connection,
        _: &QueueHandle<Host>,
    ) {
        match event {
            wl_touch::Event::Down { surface, id, x, y, .. }
                if surface == *host.window.wl_surface() =>
            {
                host.devices.fingers.insert(id);
                host.emit(Input::TouchDown(id, host.position((x, y))));
            }
            wl_touch::Event::Motion { id, x, y, .. } if host.devices.fingers.contains(&id) => {
                host.emit(Input::TouchMove(id, host.position((x, y))));
            }
            wl_touch::Event::Up { id, .. } if host.devices.fingers.remove(&id) => {
                host.emit(Input::TouchUp(id));
            }
            wl_touch::Event::Frame => host.emit(Input::TouchFrame),
            wl_touch::Event::Cancel => host.cancel_fingers(),
            _ => {}
        }
    }
}
