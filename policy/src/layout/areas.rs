//! The areas of a display that the bars and the input method leave.

use super::place::{Pull, pulls};
use crate::geometry::shrink;
use crate::{Dimension, Insets, Rect, Window, WindowType};

/// Android's names for them.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Areas {
    pub(super) full: Rect,
    /// `full` less the navigation bar.
    pub(super) restricted: Rect,
    /// `full` less both bars, even a status bar that a full-screen app has hidden.
    pub(super) stable: Rect,
    /// `full` less the visible bars.
    pub(super) dock: Rect,
    /// `dock` less the input method.
    pub(super) content: Rect,
}

impl Areas {
    pub(super) fn new(full: Rect) -> Self {
        Self { full, restricted: full, stable: full, dock: full, content: full }
    }

    /// Takes out the room of a bar or an input method that has been laid out.
    pub(super) fn reserve(&mut self, window: &Window) {
        if window.window_type == WindowType::INPUT_METHOD {
            let top = window.frame.max_y() - window.params.reserve.unwrap_or(window.frame.height());
            // One that would leave no room covers the windows instead.
            if top > self.content.min_y() && top < window.frame.max_y() {
                self.content.size.height = self.content.height().min(top - self.content.min_y());
            }
            return;
        }
        self.stable = shrink(self.stable, bar_insets(window, self.stable));
        if window.window_type == WindowType::NAVIGATION_BAR {
            self.restricted = self.stable;
        }
        if window.visible() {
            (self.dock, self.content) = (self.stable, self.stable);
        }
    }
}

/// The strip that a bar takes from the edge of `area` that its gravity pulls it to.
fn bar_insets(bar: &Window, area: Rect) -> Insets {
    let (frame, params) = (bar.frame, &bar.params);
    let (across, down) = pulls(params.gravity);
    let at_edge =
        |pull, size| matches!(pull, Pull::Start | Pull::End) && size != Dimension::MatchParent;
    let horizontal = match (at_edge(across, params.width), at_edge(down, params.height)) {
        (false, false) => return Insets::zero(),
        (true, true) => frame.width() >= frame.height(),
        (_, at_top_or_bottom) => at_top_or_bottom,
    };
    let depth = |gap: i32, thickness: i32, room: i32| match params.reserve.unwrap_or(thickness) {
        // A bar that has grown over most of the display is a shade, and apps stay as they were.
        zone if zone == 0 || gap + zone > room / 2 => 0,
        zone => (gap + zone).max(0),
    };
    let (width, height) = frame.size.to_tuple();
    let mut insets = Insets::zero();
    match (horizontal, across, down) {
        (true, _, Pull::Start) => {
            insets.top = depth(frame.min_y() - area.min_y(), height, area.height())
        }
        (true, ..) => insets.bottom = depth(area.max_y() - frame.max_y(), height, area.height()),
        (false, Pull::Start, _) => {
            insets.left = depth(frame.min_x() - area.min_x(), width, area.width())
        }
        (false, ..) => insets.right = depth(area.max_x() - frame.max_x(), width, area.width()),
    }
    insets
}
