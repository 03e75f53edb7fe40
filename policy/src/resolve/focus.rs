//! Which window gets the keys: the topmost that can take them, on the display in use.

use std::fmt;

use serde::Serialize;

use crate::{DisplayId, PackageId, Policy, Window, WindowId, WindowType};

#[derive(Debug, Default)]
pub(crate) struct Focus {
    window: Option<WindowId>,
    /// The display that the user last turned to.
    pub(crate) display: Option<DisplayId>,
    /// The one window with `focus_on_demand` that may have focus.
    pub(crate) on_demand: Option<WindowId>,
}

/// Why a window does not have focus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "cause", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Unfocused {
    /// It is not visible.
    NotVisible,
    /// It has `NOT_FOCUSABLE` or no input channel.
    NotFocusable,
    /// It takes focus on demand, and another window has been used since.
    NotDemanded,
    /// It is wallpaper, and the device is locked.
    Locked,
    /// An activity in front of its own is starting.
    BehindStartingActivity,
    /// Another window comes first: one above it, or on the display in use.
    Outranked {
        /// That window.
        by: WindowId,
    },
}

impl fmt::Display for Unfocused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotVisible => write!(f, "it is not visible"),
            Self::NotFocusable => write!(f, "it has not_focusable or no_input_channel"),
            Self::NotDemanded => write!(f, "it takes focus only when touched"),
            Self::Locked => write!(f, "the device is locked"),
            Self::BehindStartingActivity => write!(f, "an activity in front of it is starting"),
            Self::Outranked { by } => {
                write!(f, "window {by} is above it, or on the display in use")
            }
        }
    }
}

impl Policy {
    /// The window that gets the keys.
    pub fn focus(&self) -> Option<WindowId> {
        self.focus.window
    }

    pub(crate) fn focused_window(&self) -> Option<&Window> {
        self.window(self.focus.window?)
    }

    pub(crate) fn focused_package(&self) -> Option<PackageId> {
        self.focused_window().map(|window| window.package)
    }

    pub(crate) fn display_in_use(&self) -> Option<DisplayId> {
        self.focus.display.filter(|id| self.display(*id).is_some()).or(self.default_display())
    }

    /// Records that a window appeared or was chosen, for the sake of focus on demand.
    pub(crate) fn note_attention(&mut self, id: WindowId) {
        let root = &self.windows[self.windows[id].root];
        if root.focusable() {
            self.focus.on_demand = root.params.focus_on_demand.then_some(root.id);
        }
    }

    pub(crate) fn why_unfocused(&self, window: &Window) -> Option<Unfocused> {
        let starting = starting_window(self.stack(window.display));
        let rival = self.focus().filter(|id| *id != window.id);
        self.focus_obstacle(window, starting).or(rival.map(|by| Unfocused::Outranked { by }))
    }

    /// Returns whether focus moved.
    pub(super) fn choose_focus(&mut self) -> bool {
        let in_use = self.display_in_use();
        let others = self.displays().iter().map(|d| d.id).filter(|id| Some(*id) != in_use);
        let chosen = in_use.into_iter().chain(others).find_map(|display| {
            let stack = self.stack(display);
            let starting = starting_window(stack);
            stack.iter().find(|w| self.focus_obstacle(w, starting).is_none()).map(|w| w.id)
        });
        if chosen == self.focus.window {
            return false;
        }
        let before = std::mem::replace(&mut self.focus.window, chosen);
        if let Some(window) = before.and_then(|id| self.windows.get_mut(id)) {
            window.focused = false;
        }
        if let Some(id) = chosen {
            self.windows[id].focused = true;
            self.apply_soft_input_state(id);
        }
        true
    }

    fn focus_obstacle(&self, window: &Window, starting: Option<&Window>) -> Option<Unfocused> {
        let is_behind =
            |starting: &Window| window.activity.is_some() && window.activity != starting.activity;
        if !window.visible() {
            Some(Unfocused::NotVisible)
        } else if !window.focusable() {
            Some(Unfocused::NotFocusable)
        } else if self.windows[window.root].params.focus_on_demand
            && self.focus.on_demand != Some(window.root)
        {
            Some(Unfocused::NotDemanded)
        } else if window.is_background() && self.is_locked() {
            Some(Unfocused::Locked)
        } else {
            starting.is_some_and(is_behind).then_some(Unfocused::BehindStartingActivity)
        }
    }
}

/// The starting window of the activity in front. Keys meant for that app must not reach another.
fn starting_window(stack: &[Window]) -> Option<&Window> {
    let front = stack.iter().find(|window| window.is_app() && window.visible());
    front.filter(|window| window.window_type == WindowType::APPLICATION_STARTING)
}
