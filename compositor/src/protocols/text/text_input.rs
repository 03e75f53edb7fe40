//! `zwp_text_input_v3`: what an application says of its text field.

use std::sync::{Mutex, MutexGuard};

use smithay::reexports::wayland_protocols::wp::text_input::zv3::server::{
    zwp_text_input_manager_v3::{self as manager, ZwpTextInputManagerV3 as Manager},
    zwp_text_input_v3::{ChangeCause, ContentHint, ContentPurpose, Request, ZwpTextInputV3},
};
use transom_policy::Rect;
use wayland_server::{DisplayHandle, Resource};

use crate::limits;
use crate::protocols::{Call, lock};
use crate::state::State;
use crate::surface::clamped;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager);
handle!(Manager, () => on_manager);
handle!(ZwpTextInputV3, Mutex<TextInput> => on_text_input, destroyed: destroyed);

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Field {
    pub surrounding: Option<Surrounding>,
    pub cause: ChangeCause,
    pub hint: ContentHint,
    pub purpose: ContentPurpose,
    /// In the surface that has focus.
    pub cursor: Option<Rect>,
}

impl Default for Field {
    fn default() -> Self {
        Self {
            surrounding: None,
            cause: ChangeCause::InputMethod,
            hint: ContentHint::None,
            purpose: ContentPurpose::Normal,
            cursor: None,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Surrounding {
    pub text: String,
    pub cursor: u32,
    pub anchor: u32,
}

impl Surrounding {
    /// An input method slices the text at these offsets, so a bad one must not reach it.
    fn new(text: String, cursor: i32, anchor: i32) -> Option<Self> {
        let boundary = |offset: i32| {
            let offset = usize::try_from(offset).unwrap_or(0).min(text.len());
            (0..=offset).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0) as u32
        };
        let (cursor, anchor) = (boundary(cursor), boundary(anchor));
        (text.len() <= limits::FIELD_TEXT).then_some(Self { text, cursor, anchor })
    }
}

/// What the input method does to a field in one step.
#[derive(Default)]
pub(super) struct Edit {
    /// The text being composed, and the two ends of the cursor in it.
    pub preedit: Option<(String, i32, i32)>,
    pub insert: Option<String>,
    /// Bytes before and after the cursor.
    pub delete: Option<(u32, u32)>,
}

#[derive(Default)]
pub(super) struct TextInput {
    pub current: Field,
    pending: Field,
    is_enabled: bool,
    /// An `enable` or `disable` that waits for its commit.
    switch: Option<bool>,
    commits: u32,
    preedit: Option<(String, i32, i32)>,
}

impl TextInput {
    pub(super) fn of(input: &ZwpTextInputV3) -> MutexGuard<'_, Self> {
        lock(input.data().expect("every text input is made with this data"))
    }

    pub(super) fn reset(&mut self) {
        *self = Self { commits: self.commits, ..Self::default() };
    }

    pub(super) fn apply(&mut self, input: &ZwpTextInputV3, edit: Edit) {
        if let Some((before, after)) = edit.delete {
            input.delete_surrounding_text(before, after);
        }
        if edit.insert.is_some() {
            input.commit_string(edit.insert);
        }
        self.preedit = edit.preedit;
        self.send_done(input);
    }

    /// Takes away text that was being composed.
    pub(super) fn abandon_preedit(&mut self, input: &ZwpTextInputV3) {
        if self.preedit.take().is_some() {
            self.send_done(input);
        }
    }

    fn send_done(&self, input: &ZwpTextInputV3) {
        // Each `done` clears the preedit unless it is repeated.
        if let Some((text, begin, end)) = self.preedit.clone() {
            input.preedit_string(Some(text), begin, end);
        }
        input.done(self.commits);
    }
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    let manager::Request::GetTextInput { id, .. } = request else { return };
    let (input, text) = (call.init(id, Mutex::<TextInput>::default()), &mut state.protocols.text);
    if let Some(entered) = text.entered.as_ref().filter(|it| it.client == call.identity().client) {
        input.enter(&entered.surface);
    }
    if let Err(limit) = text.inputs.insert(input) {
        state.expel(call.resource, limit);
    }
}

fn on_text_input(
    state: &mut State,
    call: Call<ZwpTextInputV3, Mutex<TextInput>>,
    request: Request,
) {
    let entered = state.protocols.text.entered.as_ref();
    let has_focus = entered.is_some_and(|it| it.client == call.identity().client);
    let mut input = lock(call.data);
    if matches!(request, Request::Commit) {
        input.commits = input.commits.wrapping_add(1);
    }
    // Values that a later version may define count as the default.
    match request {
        _ if !has_focus => {}
        Request::Enable => (input.switch, input.pending) = (Some(true), Field::default()),
        Request::Disable => input.switch = Some(false),
        Request::SetSurroundingText { text, cursor, anchor } => {
            input.pending.surrounding = Surrounding::new(text, cursor, anchor)
        }
        Request::SetTextChangeCause { cause } => {
            input.pending.cause = cause.into_result().unwrap_or(ChangeCause::Other)
        }
        Request::SetContentType { hint, purpose } => {
            input.pending.hint = ContentHint::from_bits_truncate(hint.into());
            input.pending.purpose = purpose.into_result().unwrap_or(ContentPurpose::Normal);
        }
        Request::SetCursorRectangle { x, y, width, height } => {
            input.pending.cursor = Some(clamped(x, y, width, height))
        }
        Request::Commit => {
            let switch = input.switch.take();
            if let Some(is_enabled) = switch {
                (input.is_enabled, input.preedit) = (is_enabled, None);
            }
            input.current = input.pending.clone();
            input.pending.cause = ChangeCause::InputMethod;
            // Chromium holds back its next state until this one has been answered.
            input.send_done(call.resource);
            let field = input.is_enabled.then(|| input.current.clone());
            drop(input);
            state.field_committed(call.resource, field.as_ref(), switch.is_some());
        }
        _ => {}
    }
}

fn destroyed(state: &mut State, input: &ZwpTextInputV3, _: &Mutex<TextInput>) {
    if state.protocols.text.enabled() == Some(input) {
        state.field_committed(input, None, false);
    }
}
