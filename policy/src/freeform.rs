//! Where the user has put a window in the freeform layout.

use crate::geometry::{clamp_point, clamp_size};
use crate::{Gravity, Origin, Point, Policy, Rect, Size, Window, WindowId};

/// Overrides a window's parameters, until its client changes those.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Placement {
    pub(crate) pin: Option<Pin>,
    pub(crate) size: Option<Size>,
    pub(crate) maximized: bool,
}

/// The corner of a window that stays put when its size changes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pin {
    at: Point,
    right: bool,
    bottom: bool,
}

impl Pin {
    pub(crate) fn top_left(at: Point) -> Self {
        Self { at: clamp_point(at), right: false, bottom: false }
    }

    pub(crate) fn frame(self, size: Size) -> Rect {
        let x = self.at.x - if self.right { size.width } else { 0 };
        let y = self.at.y - if self.bottom { size.height } else { 0 };
        Rect::new(Point::new(x, y), size)
    }
}

impl Policy {
    /// Puts the top left corner of a freeform window or a layer surface at `to`, which may be off
    /// the screen. Returns whether the window is one of those.
    pub fn move_window(&mut self, id: WindowId, to: Point) -> bool {
        let movable = self.window(id).filter(|w| w.freeform || w.origin == Origin::Layer);
        let Some(placement) = movable.map(|window| window.state.placement) else { return false };
        let pin = Some(Pin::top_left(to));
        self.set_placement(id, Placement { pin, maximized: false, ..placement });
        true
    }

    /// Asks a freeform window to be `size`; its frame follows when it has drawn. Its top left
    /// corner stays put, unless `fixed` names the right or the bottom edge. Returns whether the
    /// window is one that can be resized.
    pub fn resize_window(&mut self, id: WindowId, size: Size, fixed: Gravity) -> bool {
        let (right, bottom) = (fixed.contains(Gravity::RIGHT), fixed.contains(Gravity::BOTTOM));
        self.place(id, |Window { frame, state, .. }| {
            let x = if right { frame.max_x() } else { frame.min_x() };
            let y = if bottom { frame.max_y() } else { frame.min_y() };
            Placement {
                pin: Some(Pin { at: clamp_point(Point::new(x, y + state.pan)), right, bottom }),
                size: Some(clamp_size(size).max(Size::splat(1))),
                maximized: false,
            }
        })
    }

    /// Makes a freeform window fill the area inside the bars, or puts it back. Returns whether the
    /// window is one that can be maximized.
    pub fn set_maximized(&mut self, id: WindowId, maximized: bool) -> bool {
        self.place(id, |window| {
            let placement = window.state.placement;
            // The client has to be told the size to go back to.
            let restored = window.content.filter(|_| maximized && !window.maximized);
            Placement { maximized, size: restored.map(|c| c.size).or(placement.size), ..placement }
        })
    }

    fn place(&mut self, id: WindowId, placement: impl FnOnce(&Window) -> Placement) -> bool {
        let Some(window) = self.window(id).filter(|w| w.freeform) else { return false };
        self.set_placement(id, placement(window));
        true
    }

    fn set_placement(&mut self, id: WindowId, placement: Placement) {
        if std::mem::replace(&mut self.windows[id].state.placement, placement) != placement {
            self.resolve();
        }
    }
}
