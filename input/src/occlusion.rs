//! Tapjacking: what lies between the user and the window that a touch would reach.

use std::fmt;

use serde::Serialize;
use transom_policy::{Flags, PackageId, Policy, Window, WindowId};

use crate::Position;
use crate::hit::{above, holds};

/// Whether untrusted windows of other packages lie over the window that is touched.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Obscured {
    /// One covers the point.
    pub at_point: bool,
    /// None covers the point, but one covers some other part of the window.
    pub partially: bool,
}

impl Obscured {
    /// Neither flag.
    pub const CLEAR: Self = Self { at_point: false, partially: false };
    /// Both flags, as on the wallpaper's copy of a touch.
    pub const BOTH: Self = Self { at_point: true, partially: true };

    /// Android's bits: 1 for `WINDOW_IS_OBSCURED`, 2 for `WINDOW_IS_PARTIALLY_OBSCURED`.
    pub const fn number(self) -> u32 {
        self.at_point as u32 | (self.partially as u32) << 1
    }
}

/// What a window does to a touch that goes to a window below it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "effect", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstruction {
    /// It covers part of the target, away from the point.
    Overlaps,
    /// It covers the point, and only marks the touch.
    Marks,
    /// It is an overlay over the point, and counts towards its package's opacity there.
    Veils {
        /// Its opacity.
        alpha: f32,
    },
    /// It covers the point, and is of a type that no touch may pass through.
    Blocks,
}

impl fmt::Display for Obstruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overlaps => write!(f, "marks the touch as partially obscured"),
            Self::Marks => write!(f, "marks the touch as obscured"),
            Self::Veils { alpha } => write!(f, "obscures the point with opacity {alpha}"),
            Self::Blocks => write!(f, "blocks the touch: it is another package's, and no overlay"),
        }
    }
}

/// The window that stops a touch, and the opacity of its package's windows at the point.
pub(crate) struct Blocker {
    pub(crate) window: WindowId,
    pub(crate) opacity: Option<f32>,
}

/// Frames are compared, not input regions or pixels: those are the attacker's to choose.
pub(crate) fn obstruction(window: &Window, target: &Window, at: Position) -> Option<Obstruction> {
    let is_inert = window.alpha == 0.0 && window.has(Flags::NOT_TOUCHABLE);
    if !window.visible() || window.trusted_overlay || window.package == target.package || is_inert {
        None
    } else if !holds(window.frame, at) {
        window.frame.intersects(&target.frame).then_some(Obstruction::Overlaps)
    } else if window.alpha == 0.0 || window.activity.is_some() && window.activity == target.activity
    {
        Some(Obstruction::Marks)
    } else if window.root_type.is_alert() {
        Some(Obstruction::Veils { alpha: window.alpha })
    } else {
        Some(Obstruction::Blocks)
    }
}

/// The flags for a touch on `target`, and what blocks it, if anything does.
pub(crate) fn occlusion(
    policy: &Policy,
    target: &Window,
    at: Position,
) -> (Obscured, Option<Blocker>) {
    let mut obscured = Obscured::CLEAR;
    let mut blocker = None;
    // How much light gets through each package's overlays. Packages are not combined.
    let mut clearness: Vec<(PackageId, f32)> = Vec::new();
    for window in above(policy, target) {
        let Some(obstruction) = obstruction(window, target, at) else { continue };
        obscured.at_point |= obstruction != Obstruction::Overlaps;
        obscured.partially = !obscured.at_point;
        let opacity = match obstruction {
            Obstruction::Overlaps | Obstruction::Marks => continue,
            Obstruction::Blocks => None,
            Obstruction::Veils { alpha } => {
                let known = clearness.iter().position(|(package, _)| *package == window.package);
                let place = known.unwrap_or_else(|| {
                    clearness.push((window.package, 1.0));
                    clearness.len() - 1
                });
                clearness[place].1 *= 1.0 - alpha;
                // A lone overlay is taken at its word, so that rounding cannot tip it over.
                Some(if known.is_some() { 1.0 - clearness[place].1 } else { alpha })
            }
        };
        if opacity.is_none_or(|opacity| opacity > policy.settings().max_obscuring_opacity) {
            blocker = Some(Blocker { window: window.id, opacity });
            break;
        }
    }
    (obscured, blocker)
}
