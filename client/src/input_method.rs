//! The text side of an on-screen keyboard, over input-method v2.

use smithay_client_toolkit::dispatch2::Dispatch2;
use wayland_client::{Connection, QueueHandle};
use wayland_protocols_misc::zwp_input_method_v2::client::zwp_input_method_manager_v2::ZwpInputMethodManagerV2;
use wayland_protocols_misc::zwp_input_method_v2::client::zwp_input_method_v2::{
    self, ZwpInputMethodV2,
};

use crate::state::{Silent, State};
use crate::{Client, Error, Event, InputMethodEvent, Result, text};

pub(crate) struct InputMethod {
    object: ZwpInputMethodV2,
    /// How many `done` events there have been, which each commit must quote.
    serial: u32,
    pending: Option<InputMethodEvent>,
    /// The length in bytes of the character before the cursor, if the field has said.
    last_character: Option<u32>,
}

impl Client {
    /// Makes this client the input method, which gets [`Event::InputMethod`] as text fields gain
    /// and lose focus. The package needs an `input_method` token.
    pub fn become_input_method(&mut self) -> Result<()> {
        let State { globals, qh, seats, input_method: None, .. } = &self.state else {
            return Ok(());
        };
        let unsupported = || Error::Unsupported {
            interface: "zwp_input_method_manager_v2",
            hint: "the package needs tokens = [\"input_method\"]",
        };
        let manager: ZwpInputMethodManagerV2 =
            globals.bind(qh, 1..=1, Silent).map_err(|_| unsupported())?;
        let seat = seats.seats().next().ok_or_else(unsupported)?;
        let object = manager.get_input_method(&seat, qh, Field);
        manager.destroy();
        self.state.input_method =
            Some(InputMethod { object, serial: 0, pending: None, last_character: None });
        Ok(())
    }

    /// As the input method, types into the focused text field.
    pub fn commit_text(&self, text: &str) -> Result<()> {
        if let Some(method) = &self.state.input_method {
            method.object.commit_string(text::exact("the text", text)?);
            method.object.commit(method.serial);
        }
        Ok(())
    }

    /// As the input method, deletes the character before the cursor.
    pub fn delete_character(&self) {
        if let Some(method) = &self.state.input_method {
            method.object.delete_surrounding_text(method.last_character.unwrap_or(1), 0);
            method.object.commit(method.serial);
        }
    }
}

struct Field;

impl Dispatch2<ZwpInputMethodV2, State> for Field {
    fn event(
        &self,
        state: &mut State,
        _: &ZwpInputMethodV2,
        event: zwp_input_method_v2::Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        use zwp_input_method_v2::Event::{
            Activate, Deactivate, Done, SurroundingText, Unavailable,
        };

        let Some(method) = &mut state.input_method else { return };
        match event {
            Activate => {
                method.pending = Some(InputMethodEvent::Activated);
                method.last_character = None;
            }
            Deactivate => method.pending = Some(InputMethodEvent::Deactivated),
            SurroundingText { text, cursor, .. } => {
                let last = |before: &str| before.chars().next_back().map_or(0, char::len_utf8);
                method.last_character = text.get(..cursor as usize).map(|text| last(text) as u32);
            }
            Done => {
                method.serial = method.serial.wrapping_add(1);
                state.events.extend(method.pending.take().map(Event::InputMethod));
            }
            Unavailable => {
                state.events.push_back(Event::InputMethod(InputMethodEvent::Unavailable))
            }
            _ => {}
        }
    }
}
