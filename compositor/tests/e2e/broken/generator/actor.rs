//! One made-up client, and what it remembers.

use std::collections::HashMap;
use std::path::Path;

use transom_policy::WindowType;

use super::dice::Dice;
use crate::broken::wire::{Event, Id, Wire};

pub(super) struct Actor<'a> {
    pub wire: Wire,
    pub dice: &'a Dice,
    pub wildness: u32,
    /// Which numbers of its next request, as bits, are to have this value.
    pub extreme: Option<(u32, i32)>,
    /// What it has done, for the report of a failure.
    pub trace: Vec<String>,
    pub made: Vec<Id>,
    /// What the compositor has told it that a request might quote.
    pub serials: Vec<u32>,
    pub secrets: Vec<String>,
    pub last_press: u32,
    pub output_serial: u32,
    pub is_dragged_over: bool,
    configures: HashMap<Id, std::cell::Cell<Option<u32>>>,
}

impl<'a> Actor<'a> {
    /// Connects, and gets the devices that a toolkit would. None if it is turned away.
    pub(super) fn new(socket: &Path, dice: &'a Dice, wildness: u32) -> Option<Self> {
        let mut wire = Wire::connect(socket);
        if wire.end.is_some() {
            return None;
        }
        let seat = wire.global("wl_seat");
        for device in ["get_touch", "get_pointer", "get_keyboard"] {
            wire.call(seat, device, Vec::new());
        }
        let manager = wire.global("wl_data_device_manager");
        call!(wire, manager.get_data_device(seat));
        let (trace, made, serials, secrets, configures) = Default::default();
        Some(Self {
            wire,
            dice,
            wildness,
            extreme: None,
            last_press: 0,
            output_serial: 0,
            is_dragged_over: false,
            trace,
            made,
            serials,
            secrets,
            configures,
        })
    }

    /// Waits for the compositor, and takes what it has said.
    pub(super) fn listen(&mut self) -> Vec<Event> {
        self.wire.sync();
        let events = std::mem::take(&mut self.wire.events);
        for event in &events {
            match (event.interface, event.name) {
                ("xdg_toplevel" | "xdg_popup", _) => {}
                ("wl_data_device", "enter" | "leave") => {
                    self.is_dragged_over = event.name == "enter"
                }
                (_, "configure") => {
                    self.configures.insert(event.object, event.words.first().copied().into());
                }
                (_, "down" | "button") => {
                    self.last_press = event.words[0];
                    self.serials.push(self.last_press);
                }
                (_, "enter" | "key") => self.serials.extend(event.words.first()),
                ("zwlr_output_manager_v1", "done") => self.output_serial = event.words[0],
                (_, "added" | "token" | "turn" | "done") => {
                    self.secrets.extend(event.texts.clone())
                }
                _ => {}
            }
        }
        events
    }

    pub(super) fn unacknowledged(&self, object: Id) -> Option<u32> {
        self.configures.get(&object)?.take()
    }

    pub(super) fn any_type(&self) -> WindowType {
        let open = [WindowType::APPLICATION, WindowType::TOAST, WindowType::PRESENTATION];
        self.dice.pick(if self.dice.percent(30) { &open } else { WindowType::ALL })
    }
}
