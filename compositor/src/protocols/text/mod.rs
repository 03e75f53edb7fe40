//! Text fields and the input method, and the relay between them.
//!
//! The policy says whether the input method is wanted. It hears of a field only while that field
//! has focus, and what it types reaches only the field that it was typed for.

mod input_method;
mod popup;
mod text_input;

use smithay::reexports::wayland_protocols::wp::text_input::zv3::server::zwp_text_input_v3::ZwpTextInputV3;
use transom_policy::{ClientId, WindowId};
use wayland_server::DisplayHandle;
use wayland_server::protocol::wl_surface::WlSurface;

use self::input_method::InputMethod;
use self::text_input::{Field, TextInput};
use crate::clients::PerClient;
use crate::state::State;

#[derive(Default)]
pub(super) struct Text {
    inputs: PerClient<ZwpTextInputV3>,
    entered: Option<Entered>,
    method: Option<InputMethod>,
}

/// The window that text inputs have been told has focus.
struct Entered {
    window: WindowId,
    client: ClientId,
    surface: WlSurface,
    /// The one of its client's text inputs that is enabled.
    enabled: Option<ZwpTextInputV3>,
}

impl Text {
    pub(super) fn advertise(display: &DisplayHandle) -> Self {
        text_input::advertise(display);
        input_method::advertise(display);
        Self::default()
    }

    pub(super) fn forget(&mut self, client: ClientId) {
        self.inputs.forget(client);
    }

    fn enabled(&self) -> Option<&ZwpTextInputV3> {
        self.entered.as_ref()?.enabled.as_ref()
    }

    /// What the field that has focus last said of itself.
    fn field(&self) -> Option<Field> {
        Some(TextInput::of(self.enabled()?).current.clone())
    }
}

impl State {
    /// Follows keyboard focus, and the policy's word on whether the input method is wanted.
    pub(super) fn relay_text(&mut self) {
        self.move_text_focus();
        self.check_input_method();
        let is_wanted = self.policy.input_method_wanted();
        if self.protocols.text.method.as_ref().is_some_and(|it| it.is_active() != is_wanted) {
            self.set_input_method_active(is_wanted);
        }
        if let Some(field) = self.protocols.text.field()
            && let Some(method) = &mut self.protocols.text.method
            && !self.clients.is_congested(method.client)
        {
            method.describe(&field);
        }
        self.place_input_popups();
    }

    fn move_text_focus(&mut self) {
        let (focus, text) = (self.seat.keyboard.focus(), &mut self.protocols.text);
        if text.entered.as_ref().map(|it| it.window) == focus.map(|it| it.window) {
            return;
        }
        let entered = focus.map(|focus| Entered {
            window: focus.window,
            client: focus.client,
            surface: focus.surface.clone(),
            enabled: None,
        });
        let left = std::mem::replace(&mut text.entered, entered);
        if let Some(left) = &left {
            for input in text.inputs.of(left.client) {
                TextInput::of(input).reset();
                input.leave(&left.surface);
            }
        }
        if let Some(entered) = &text.entered {
            text.inputs.of(entered.client).for_each(|input| input.enter(&entered.surface));
        }
        if let Some(left) = left.filter(|it| it.enabled.is_some()) {
            self.report_no_field(left.window);
        }
    }

    fn report_no_field(&mut self, window: WindowId) {
        self.policy.set_text_input_active(window, false);
        self.policy.set_cursor_rect(window, None);
        self.set_input_method_active(false);
    }

    /// Follows the commit of a text input that has focus. It `begins` a new field with `enable`.
    fn field_committed(&mut self, input: &ZwpTextInputV3, field: Option<&Field>, begins: bool) {
        let Some(entered) = &mut self.protocols.text.entered else { return };
        if entered.enabled.as_ref().is_some_and(|other| other != input) {
            return;
        }
        let window = entered.window;
        let was_enabled = std::mem::replace(&mut entered.enabled, field.map(|_| input.clone()));
        match field {
            Some(field) => {
                let origin = self.windows.placed(window).map(|it| it.origin()).unwrap_or_default();
                self.policy.set_cursor_rect(window, field.cursor.map(|it| it.translate(origin)));
                if begins || was_enabled.is_none() {
                    self.policy.set_text_input_active(window, true);
                    self.set_input_method_active(self.policy.input_method_wanted());
                }
            }
            None if was_enabled.is_some() => self.report_no_field(window),
            None => {}
        }
        self.relay_text();
        self.settle();
    }
}
