//! Whether the input method shows, and which window it serves.

use crate::geometry::{clamp_point, clamp_size};
use crate::{
    Flags, Origin, Point, Policy, Rect, SoftInputAdjust, SoftInputState, Window, WindowId,
    WindowType,
};

#[derive(Debug, Default)]
pub(crate) struct InputMethod {
    /// Back or a soft-input state has put it away.
    pub(crate) dismissed: bool,
    /// A soft-input state has asked for it.
    summoned: bool,
    /// The top-level window whose soft-input state was last applied.
    served: Option<WindowId>,
}

impl Window {
    /// Whether the input method may sit directly above this window.
    pub(crate) fn can_be_input_method_target(&self) -> bool {
        let wants_it = self.has(Flags::NOT_FOCUSABLE) == self.has(Flags::ALT_FOCUSABLE_IM);
        self.visible()
            && (wants_it || self.window_type == WindowType::APPLICATION_STARTING)
            && !self.root_type.is_input_method()
            && !self.is_background()
    }
}

impl Policy {
    /// Records whether a text field of a window is taking input. If the window has focus, that
    /// brings back an input method that was put away.
    pub fn set_text_input_active(&mut self, id: WindowId, active: bool) {
        let Some(window) = self.windows.get_mut(id) else { return };
        let changed = std::mem::replace(&mut window.state.text_input_active, active) != active;
        let recalled = active && window.focused && std::mem::take(&mut self.input_method.dismissed);
        if changed || recalled {
            self.resolve();
        }
    }

    /// Records where a window's text cursor is, from the corner of its frame.
    pub fn set_cursor_rect(&mut self, id: WindowId, cursor: Option<Rect>) {
        let cursor = cursor.map(|rect| Rect::new(clamp_point(rect.origin), clamp_size(rect.size)));
        let Some(window) = self.windows.get_mut(id).filter(|w| w.state.cursor != cursor) else {
            return;
        };
        window.state.cursor = cursor;
        // The cursor moves with every key, and usually nothing depends on it.
        if window.params.soft_input.adjust == SoftInputAdjust::Pan
            || self.windows.iter().any(|window| window.origin == Origin::InputPopup)
        {
            self.resolve();
        }
    }

    /// Records a tap or click at a point of a window's frame. One on the line of its text cursor
    /// brings back an input method that was put away, since few programs ask a second time.
    pub fn note_tap(&mut self, id: WindowId, at: Point) {
        let Some(window) = self.window(id).filter(|_| self.input_method.dismissed) else { return };
        let is_on_line = window.state.cursor.is_none_or(|cursor| {
            // A field is taller than its text.
            cursor.inflate(0, cursor.height()).y_range().contains(&at.y)
        });
        if window.state.text_input_active && is_on_line {
            self.set_text_input_active(id, true);
        }
    }

    /// Whether the input method should be activated: a text field or a soft-input state of the
    /// focused window asks for it, and nothing has put it away since.
    pub fn input_method_wanted(&self) -> bool {
        let asks = |window: &Window| window.state.text_input_active || self.input_method.summoned;
        !self.input_method.dismissed && self.focused_window().is_some_and(asks)
    }

    /// Puts away a visible input method. Returns whether there was one.
    pub(crate) fn dismiss_input_method(&mut self) -> bool {
        let shown =
            self.windows.iter().any(|w| w.window_type == WindowType::INPUT_METHOD && w.visible());
        if shown {
            self.input_method.dismissed = true;
            self.input_method.summoned = false;
            self.resolve();
        }
        shown
    }

    /// Applies the soft-input state of a window that has gained focus. Focus that moves within one
    /// family, or to the input method itself, changes nothing.
    pub(crate) fn apply_soft_input_state(&mut self, focused: WindowId) {
        let root = self.windows[focused].root;
        let window = &mut self.windows[root];
        let state = &mut self.input_method;
        if window.root_type.is_input_method() || state.served.replace(root) == Some(root) {
            return;
        }
        let mode = window.params.soft_input;
        let returning = std::mem::replace(&mut window.state.has_had_focus, true);
        (state.dismissed, state.summoned) = match mode.state {
            SoftInputState::Unchanged => return,
            SoftInputState::Hidden | SoftInputState::Visible
                if returning && !mode.forward_navigation =>
            {
                return;
            }
            SoftInputState::Unspecified => (false, false),
            SoftInputState::Hidden | SoftInputState::AlwaysHidden => (true, false),
            SoftInputState::Visible | SoftInputState::AlwaysVisible => (false, true),
        };
    }
}
