//! Layout: bars first, then the input method, then every other window in what they leave.

mod areas;
mod frames;
mod place;

pub(crate) use areas::Areas;
pub(crate) use frames::Frames;

use self::place::{Placed, place};
use crate::freeform::Pin;
use crate::geometry::{clamp_point, overhang};
use crate::{
    Configure, Dimension, Gravity, Hidden, Origin, Params, Point, Policy, Rect, SoftInputAdjust,
    Window, WindowId, WindowType,
};

/// The types that others are laid out around, in the order in which they take their room.
const RESERVING: [WindowType; 3] =
    [WindowType::NAVIGATION_BAR, WindowType::STATUS_BAR, WindowType::INPUT_METHOD];

impl Policy {
    pub(crate) fn lay_out(&mut self) {
        for place in 0..self.displays.list.len() {
            let areas = self.reserve_areas(place);
            let display = &mut self.displays.list[place];
            (display.area, display.content_area, display.areas) =
                (areas.dock, areas.content, areas);
        }
        // Oldest first, so that a parent has its frame before its children need it.
        let mut input_popups = Vec::new();
        for age in 0..self.windows.len() {
            let window = &self.windows[self.windows.by_age(age)];
            let Some(areas) = self.display(window.display).map(|d| d.areas) else { continue };
            match window.origin {
                _ if RESERVING.contains(&window.window_type) => {}
                Origin::InputPopup => input_popups.push((window.id, areas)),
                _ => self.lay_out_window(window.id, &areas),
            }
        }
        for (id, areas) in input_popups {
            self.lay_out_window(id, &areas);
        }
    }

    fn reserve_areas(&mut self, place: usize) -> Areas {
        let display = &self.displays.list[place];
        let (id, mut areas) = (display.id, Areas::new(display.bounds()));
        for window_type in RESERVING {
            for depth in 0..self.stack(id).len() {
                let window = &self.stack(id)[depth];
                if window.window_type != window_type {
                    continue;
                }
                self.lay_out_window(window.id, &areas);
                let window = &self.stack(id)[depth];
                let is_retracted = matches!(window.hidden, Some(Hidden::Fullscreen { .. }));
                if window.visible() || window.drawn() && is_retracted {
                    areas.reserve(window);
                }
            }
        }
        areas
    }

    fn lay_out_window(&mut self, id: WindowId, areas: &Areas) {
        let window = &self.windows[id];
        let frames = self.frames_for(window, areas);
        let Placed { mut frame, configure } = match window.origin {
            Origin::InputPopup => self.place_by_cursor(window, &frames),
            _ if window.freeform => place_freeform(window, &frames),
            _ => place(&window.params, window.content, &frames),
        };
        if let Some(pin) = window.state.placement.pin.filter(|_| window.origin == Origin::Layer) {
            frame = pin.frame(frame.size);
        }
        frame.origin = clamp_point(frame.origin);
        let pan = self.pan(window, frame, areas);

        let window = &mut self.windows[id];
        if floats(window) && window.drawn() {
            window.state.placement.pin.get_or_insert(Pin::top_left(frame.origin));
        }
        window.insets = overhang(frame, frames.content);
        frame.origin.y -= pan;
        (window.frame, window.configure, window.frames) = (frame, configure, frames);
        window.state.pan = pan;
    }

    /// How far a window must slide up for its text cursor to clear the input method.
    fn pan(&self, window: &Window, frame: Rect, areas: &Areas) -> i32 {
        let pans = window.params.soft_input.adjust == SoftInputAdjust::Pan
            && self.focused_window().is_some_and(|focused| focused.root == window.root);
        let Some(cursor) = window.state.cursor.filter(|_| pans) else { return 0 };
        let covered = (frame.max_y() - areas.content.max_y()).max(0);
        let input_method_shows = areas.content != areas.dock;
        let overlap = frame.min_y() + cursor.max_y() - areas.content.max_y();
        if input_method_shows { overlap.clamp(0, covered) } else { 0 }
    }

    /// Under the focused window's text cursor, or above it where there is no room.
    fn place_by_cursor(&self, window: &Window, frames: &Frames) -> Placed {
        let area = frames.parent;
        let height = window.content.map_or(0, |content| content.size.height);
        let corner = self.focused_window().map_or(area.origin, |focused| {
            let cursor = focused.state.cursor.unwrap_or_default();
            let cursor = cursor.translate(focused.frame.origin.to_vector());
            let fits_below = cursor.max_y() + height <= area.max_y();
            let y = if fits_below { cursor.max_y() } else { cursor.min_y() - height };
            Point::new(cursor.min_x(), y)
        });
        let (x, y) = (corner - area.origin).to_tuple();
        let params = Params { x, y, gravity: Gravity::TOP | Gravity::LEFT, ..window.params };
        place(&params, window.content, frames)
    }
}

/// Whether this is a plain freeform window, which stays where it first appears.
fn floats(window: &Window) -> bool {
    window.freeform
        && !window.maximized
        && window.origin == Origin::Toplevel
        && (window.params.width, window.params.height)
            == (Dimension::WrapContent, Dimension::WrapContent)
}

fn place_freeform(window: &Window, frames: &Frames) -> Placed {
    if window.maximized {
        return place(&Params::default(), window.content, frames);
    }
    let placement = window.state.placement;
    let cap = |size, room: i32| match size {
        Dimension::Exact(length) => Dimension::Exact(length.min(room)),
        other => other,
    };
    let width = cap(window.params.width, frames.parent.width());
    let height = cap(window.params.height, frames.parent.height());
    let mut placed = place(&Params { width, height, ..window.params }, window.content, frames);
    if floats(window) {
        // It is as large as it likes, but starts with its title bar in reach.
        placed.frame.size = window.content.map(|content| content.size).unwrap_or_default();
    }
    if let Some(size) = placement.size {
        placed.frame.size = window.content.map_or(size, |content| content.size);
        placed.configure =
            Configure { width: Some(size.width), height: Some(size.height), ..placed.configure };
    }
    if let Some(pin) = placement.pin {
        placed.frame = pin.frame(placed.frame.size);
    }
    placed
}
