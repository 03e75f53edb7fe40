//! `zwp_input_method_v2`, for one holder of an `input_method` token at a time.

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::{
    zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as KeyboardGrab,
    zwp_input_method_manager_v2::{self as manager, ZwpInputMethodManagerV2 as Manager},
    zwp_input_method_v2::{Request, ZwpInputMethodV2},
};
use transom_policy::{ClientId, WindowType};
use wayland_server::DisplayHandle;

use super::popup::Popup;
use super::text_input::{Edit, Field, Surrounding, TextInput};
use crate::clients::Identity;
use crate::limits;
use crate::protocols::Call;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, visible: |identity: &Identity| identity.account.is_input_method());
handle!(Manager, () => on_manager);
handle!(ZwpInputMethodV2, () => on_input_method, destroyed: destroyed);
handle!(KeyboardGrab, () => |_, _, _| (), destroyed: grab_destroyed);

pub(super) struct InputMethod {
    object: ZwpInputMethodV2,
    pub client: ClientId,
    /// How many `done` events it has been sent.
    dones: u32,
    session: Option<Session>,
    pending: Edit,
    pub popups: Vec<Popup>,
}

/// From one `activate` to the next, or to `deactivate`.
struct Session {
    /// The count of `done` events that it began with.
    since: u32,
    told: Field,
}

impl InputMethod {
    pub(super) fn is_active(&self) -> bool {
        self.session.is_some()
    }

    /// Passes on a change to the field that it is serving.
    pub(super) fn describe(&mut self, field: &Field) {
        // It does not hear where the cursor is, which changes far more often.
        let field = Field { cursor: None, ..field.clone() };
        if let Some(session) = self.session.as_mut().filter(|it| it.told != field) {
            session.told = field.clone();
            self.send(field);
        }
    }

    fn activate(&mut self, field: Field) {
        self.object.activate();
        self.send(field.clone());
        self.session = Some(Session { since: self.dones, told: Field { cursor: None, ..field } });
    }

    fn deactivate(&mut self) {
        if self.session.take().is_some() {
            self.object.deactivate();
            self.done();
        }
    }

    fn send(&mut self, field: Field) {
        if let Some(Surrounding { text, cursor, anchor }) = field.surrounding {
            self.object.surrounding_text(text, cursor, anchor);
        }
        self.object.text_change_cause(field.cause);
        self.object.content_type(field.hint, field.purpose);
        self.done();
    }

    fn done(&mut self) {
        self.dones = self.dones.wrapping_add(1);
        self.object.done();
    }

    /// Whether a commit with this serial was made for the field that has focus now. A fast typist's
    /// may be a few `done` events behind.
    fn is_current(&self, serial: u32) -> bool {
        let age = |count: u32| self.dones.wrapping_sub(count);
        self.session.as_ref().is_some_and(|session| age(serial) <= age(session.since))
    }
}

impl State {
    /// Starts the input method afresh on the field that has focus, or stops it.
    pub(super) fn set_input_method_active(&mut self, active: bool) {
        let text = &mut self.protocols.text;
        if let Some(input) = text.enabled() {
            TextInput::of(input).abandon_preedit(input);
        }
        let field = text.field().unwrap_or_default();
        let Some(method) = &mut text.method else { return };
        // One that is far behind stays inactive, and is tried again at the next change.
        let active = active && !self.clients.is_congested(method.client);
        if active {
            method.activate(field)
        } else {
            method.deactivate()
        }
        self.seat.keyboard.interception.set_active(active);
        self.show_input_popups(active);
    }

    /// Ends an input method whose token has been taken away.
    pub(super) fn check_input_method(&mut self) {
        let method = self.protocols.text.method.as_ref();
        if let Some(method) = method.filter(|it| !self.holds_input_method_token(it.client)) {
            let object = method.object.clone();
            self.end_input_method();
            object.unavailable();
        }
    }

    fn holds_input_method_token(&self, client: ClientId) -> bool {
        let package = self.policy.package_of(client);
        package.and_then(|it| self.policy.service_token(it, WindowType::INPUT_METHOD)).is_some()
    }

    fn end_input_method(&mut self) {
        self.set_input_method_active(false);
        self.seat.keyboard.interception = Default::default();
        self.protocols.text.method = None;
    }
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    let manager::Request::GetInputMethod { input_method, .. } = request else { return };
    let (object, client) = (call.init(input_method, ()), call.identity().client);
    if state.protocols.text.method.is_some() || !state.holds_input_method_token(client) {
        return object.unavailable();
    }
    let (pending, popups) = Default::default();
    state.protocols.text.method =
        Some(InputMethod { object, client, dones: 0, session: None, pending, popups });
    state.relay_text();
}

fn on_input_method(state: &mut State, mut call: Call<ZwpInputMethodV2>, request: Request) {
    let text = &mut state.protocols.text;
    let method = text.method.as_mut().filter(|it| it.object == *call.resource);
    let fitting = |text: String| (text.len() <= limits::FIELD_TEXT).then_some(text);
    match (request, method) {
        (Request::GetInputPopupSurface { id, surface }, method) => {
            let (popup, is_served) = (call.init(id, ()), method.is_some());
            if is_served {
                state.add_input_popup(call.resource, popup, surface);
            }
        }
        (Request::GrabKeyboard { keyboard }, method) => {
            let grab = call.init(keyboard, ());
            if let Some(method) = method {
                state.seat.keyboard.intercept(method.client, grab);
            }
        }
        (Request::CommitString { text }, Some(method)) => method.pending.insert = fitting(text),
        (Request::SetPreeditString { text, cursor_begin, cursor_end }, Some(method)) => {
            method.pending.preedit = fitting(text).map(|text| (text, cursor_begin, cursor_end))
        }
        (Request::DeleteSurroundingText { before_length, after_length }, Some(method)) => {
            method.pending.delete = Some((before_length, after_length))
        }
        (Request::Commit { serial }, Some(method)) => {
            let edit = std::mem::take(&mut method.pending);
            if method.is_current(serial)
                && let Some(input) = text.enabled()
            {
                TextInput::of(input).apply(input, edit);
            }
        }
        _ => {}
    }
}

fn destroyed(state: &mut State, object: &ZwpInputMethodV2, (): &()) {
    if state.protocols.text.method.as_ref().is_some_and(|it| it.object == *object) {
        state.end_input_method();
        state.settle();
    }
}

fn grab_destroyed(state: &mut State, grab: &KeyboardGrab, (): &()) {
    state.seat.keyboard.interception.release(grab);
}
