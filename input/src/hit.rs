//! The walk from the top of the stack to the first window that takes a point.

use std::fmt;

use serde::Serialize;
use transom_policy::{DisplayId, Flags, Hidden, Logical, Policy, Rect, Window, WindowId};

/// A position, to a fraction of a pixel.
pub type Position = euclid::Point2D<f64, Logical>;

/// How far outside its frame a freeform window may take input, for its resize handles. As on
/// Android, it is wide enough for a finger.
pub const RESIZE_MARGIN: i32 = 30;

/// The part of each window that its client wants input in.
pub trait Regions {
    /// Whether `window` takes input at `position`, from the corner of its frame.
    fn accepts(&self, window: &Window, position: Position) -> bool;
}

impl<F: Fn(&Window, Position) -> bool> Regions for F {
    fn accepts(&self, window: &Window, position: Position) -> bool {
        self(window, position)
    }
}

/// Every window takes input in all of its frame, and nowhere else.
#[derive(Debug, Clone, Copy)]
pub struct WholeFrames;

impl Regions for WholeFrames {
    fn accepts(&self, window: &Window, position: Position) -> bool {
        holds(Rect::from_size(window.frame.size), position)
    }
}

/// What one window makes of a point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "verdict", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// It has not drawn.
    NotDrawn,
    /// It is hidden.
    Hidden {
        /// Why.
        why: Hidden,
    },
    /// It has `NO_INPUT_CHANNEL`.
    NoInputChannel,
    /// It is wallpaper, and the device is locked.
    Locked,
    /// It has `NOT_TOUCHABLE`.
    NotTouchable,
    /// The point is outside its frame.
    OutsideFrame,
    /// The point is outside its input region.
    OutsideRegion,
    /// It takes the point.
    Takes,
    /// The point misses it, but it is modal.
    TakesAsModal,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotDrawn => write!(f, "passes: it has not drawn"),
            Self::Hidden { why } => write!(f, "passes: hidden, as {why}"),
            Self::NoInputChannel => write!(f, "passes: it has no_input_channel"),
            Self::Locked => write!(f, "passes: the device is locked"),
            Self::NotTouchable => write!(f, "passes: it has not_touchable"),
            Self::OutsideFrame => write!(f, "passes: the point is outside its frame"),
            Self::OutsideRegion => write!(f, "passes: the point is outside its input region"),
            Self::Takes => write!(f, "takes it"),
            Self::TakesAsModal => write!(f, "takes it: the point misses it, but it is modal"),
        }
    }
}

/// The window that takes a point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The window.
    pub window: WindowId,
    /// The point, from the corner of its frame.
    pub position: Position,
    /// Whether it takes the point only by being modal.
    pub modal: bool,
}

/// The topmost window that takes a point, before any question of trust. To know whether input
/// there would be delivered, ask [`Router::decide`](crate::Router::decide).
pub fn hit_test(
    policy: &Policy,
    regions: &impl Regions,
    display: DisplayId,
    at: Position,
) -> Option<Hit> {
    policy.stack(display).iter().find_map(|window| {
        let modal = match verdict(policy, regions, window, at) {
            Verdict::Takes => false,
            Verdict::TakesAsModal => true,
            _ => return None,
        };
        Some(Hit { window: window.id, position: relative(window, at), modal })
    })
}

pub(crate) fn verdict(
    policy: &Policy,
    regions: &impl Regions,
    window: &Window,
    at: Position,
) -> Verdict {
    if let Some(verdict) = out_of_reach(policy, window) {
        return verdict;
    }
    let margin = if window.freeform && !window.maximized { RESIZE_MARGIN } else { 0 };
    let in_frame = holds(window.frame.inflate(margin, margin), at);
    if in_frame && regions.accepts(window, relative(window, at)) {
        Verdict::Takes
    } else if window.modal_area.is_some_and(|area| holds(area, at)) {
        Verdict::TakesAsModal
    } else if in_frame {
        Verdict::OutsideRegion
    } else {
        Verdict::OutsideFrame
    }
}

/// Why a window can be touched nowhere.
pub(crate) fn out_of_reach(policy: &Policy, window: &Window) -> Option<Verdict> {
    deaf(policy, window).or(window.has(Flags::NOT_TOUCHABLE).then_some(Verdict::NotTouchable))
}

/// Why a window hears nothing, not even of touches outside it.
pub(crate) fn deaf(policy: &Policy, window: &Window) -> Option<Verdict> {
    match window.hidden {
        Some(why) => Some(Verdict::Hidden { why }),
        None if !window.drawn() => Some(Verdict::NotDrawn),
        None if !window.has_input_channel() => Some(Verdict::NoInputChannel),
        None if window.is_background() && policy.is_locked() => Some(Verdict::Locked),
        None => None,
    }
}

/// The windows above `target`, topmost first.
pub(crate) fn above<'a>(
    policy: &'a Policy,
    target: &'a Window,
) -> impl Iterator<Item = &'a Window> {
    policy.stack(target.display).iter().take_while(|window| window.id != target.id)
}

pub(crate) fn holds(area: Rect, at: Position) -> bool {
    area.to_f64().contains(at)
}

pub(crate) fn relative(window: &Window, at: Position) -> Position {
    at - window.frame.origin.to_f64().to_vector()
}
