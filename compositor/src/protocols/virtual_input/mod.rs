//! Keyboards and pointers that are programs. Their input is routed like any device's.

mod keyboard;
mod keymap;
mod pointer;

use std::collections::HashMap;

use wayland_server::DisplayHandle;
use wayland_server::backend::ObjectId;

use crate::state::State;

#[derive(Default)]
pub(super) struct VirtualDevices {
    /// Those that have a keymap.
    keyboards: HashMap<ObjectId, keyboard::Keyboard>,
    pointers: HashMap<ObjectId, pointer::Pointer>,
}

impl VirtualDevices {
    pub(super) fn advertise(display: &DisplayHandle) -> Self {
        keyboard::advertise(display);
        pointer::advertise(display);
        Self::default()
    }
}

impl State {
    /// Lets go of the keys and buttons that are held by devices that have lost their right.
    pub(super) fn disarm_virtual_devices(&mut self) {
        self.disarm_virtual_keyboards();
        self.disarm_virtual_pointers();
    }
}
