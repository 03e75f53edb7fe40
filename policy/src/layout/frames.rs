//! The frames that a window is laid out in, by its type and flags.

use super::Areas;
use crate::geometry::shrink;
use crate::{
    Flags, MAX_COORDINATE, Origin, Policy, Rect, SoftInputAdjust, Window, WindowType as T,
};

const UNLIMITED: Rect =
    euclid::rect(-MAX_COORDINATE, -MAX_COORDINATE, 2 * MAX_COORDINATE, 2 * MAX_COORDINATE);

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Frames {
    /// Gravity works in this.
    pub(crate) parent: Rect,
    /// The window is kept inside this.
    pub(crate) limit: Rect,
    /// What lies outside this is reported as insets.
    pub(crate) content: Rect,
    /// The window's sub-windows are kept inside this.
    outer: Rect,
}

impl Frames {
    fn new(parent: Rect, limit: Rect, content: Rect) -> Self {
        Self { parent, limit, content, outer: limit }
    }

    fn all(area: Rect) -> Self {
        Self::new(area, area, area)
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.limit != UNLIMITED
    }
}

impl Policy {
    pub(super) fn frames_for(&self, window: &Window, areas: &Areas) -> Frames {
        let mut frames = match window.parent.map(|parent| &self.windows[parent]) {
            Some(parent) if window.origin == Origin::Popup => {
                Frames::new(parent.frame, UNLIMITED, UNLIMITED)
            }
            Some(parent) if window.window_type != T::APPLICATION_ATTACHED_DIALOG => {
                let target = self.display(window.display).and_then(|d| d.input_method_target);
                attached(window, parent, target == Some(parent.id), areas)
            }
            _ => top_level(window, areas),
        };
        frames.parent = shrink(frames.parent, window.params.padding);
        let is_free_main_window = window.freeform
            && window.origin == Origin::Typed
            && window.window_type == T::BASE_APPLICATION;
        if window.has(Flags::LAYOUT_NO_LIMITS) && window.window_type != T::SYSTEM_ERROR {
            frames.limit = UNLIMITED;
            if window.window_type != T::WALLPAPER {
                frames.content = UNLIMITED;
            }
        } else if window.origin == Origin::Layer || is_free_main_window {
            frames.limit = UNLIMITED;
        }
        frames
    }
}

fn top_level(window: &Window, areas: &Areas) -> Frames {
    let Areas { full, restricted, stable, dock, content } = *areas;
    let reads_insets = window.origin == Origin::Typed;
    let resizes = matches!(
        window.params.soft_input.adjust,
        SoftInputAdjust::Resize | SoftInputAdjust::Unspecified
    );
    let inside = if resizes { content } else { dock };
    let in_screen = window.has(Flags::LAYOUT_IN_SCREEN);

    let mut frames = match window.window_type {
        T::WALLPAPER | T::UNIVERSE_BACKGROUND | T::NAVIGATION_BAR | T::DRAG | T::POINTER => {
            return Frames::all(full);
        }
        T::STATUS_BAR => return Frames::all(restricted),
        T::KEYGUARD | T::KEYGUARD_SCRIM | T::DREAM | T::BOOT_PROGRESS => {
            return Frames::new(full, full, inside);
        }
        T::INPUT_METHOD if !reads_insets => return Frames::all(dock),
        T::INPUT_METHOD => {
            let down_to = |bottom: i32| {
                euclid::rect(
                    dock.min_x(),
                    dock.min_y(),
                    dock.width(),
                    (bottom - dock.min_y()).max(0),
                )
            };
            return Frames::new(
                down_to(full.max_y()),
                down_to(full.max_y()),
                down_to(stable.max_y()),
            );
        }
        _ if in_screen && window.has(Flags::LAYOUT_IN_OVERSCAN) => Frames::all(full),
        _ if in_screen && window.has(Flags::LAYOUT_INSET_DECOR) => {
            let draws_bars = window.is_app() && window.has(Flags::DRAWS_SYSTEM_BAR_BACKGROUNDS);
            let area = if draws_bars { full } else { restricted };
            let content = if window.has(Flags::FULLSCREEN) { restricted } else { inside };
            Frames { outer: full, ..Frames::new(area, area, content) }
        }
        _ if in_screen => Frames::all(restricted),
        T::TOAST | T::SYSTEM_ALERT => Frames::all(stable),
        _ => Frames::new(content, inside, inside),
    };
    if window.origin == Origin::Toplevel {
        (frames.parent, frames.limit) = (frames.content, frames.content);
    }
    let under_bars = if window.has(Flags::TRANSLUCENT_NAVIGATION) {
        full
    } else if window.has(Flags::TRANSLUCENT_STATUS) {
        frames.limit.union(&restricted)
    } else {
        return frames;
    };
    Frames { parent: under_bars, limit: under_bars, outer: full, ..frames }
}

fn attached(window: &Window, parent: &Window, parent_is_target: bool, areas: &Areas) -> Frames {
    let in_decor = window.has(Flags::LAYOUT_ATTACHED_IN_DECOR)
        || window.params.soft_input.adjust == SoftInputAdjust::Resize;
    // A sub-window that is not the target lies above the input method, so it need not avoid it.
    let or_dock = |area| if parent_is_target { areas.dock } else { area };
    let content = or_dock(parent.frames.content);
    match (window.has(Flags::LAYOUT_IN_SCREEN), window.has(Flags::LAYOUT_INSET_DECOR)) {
        (false, _) if in_decor => Frames::new(parent.frame, content, content),
        (false, _) => Frames::new(parent.frame, or_dock(parent.frames.outer), content),
        (true, false) => top_level(window, areas),
        (true, true) => {
            let limit =
                or_dock(if parent.frames.is_limited() { parent.frames.limit } else { areas.full });
            Frames::new(limit, limit, content)
        }
    }
}
