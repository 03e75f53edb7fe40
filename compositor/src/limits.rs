//! How much anything outside may ask of the compositor. `docs/security.md` lists these.
//!
//! All are far above real use. Those on windows, tokens and toasts are the policy's own.

use std::ops::RangeInclusive;

/// Pixels along one side of a buffer or an output.
pub(crate) const SIDE: i32 = 16_384;
/// The scale of an output.
pub(crate) const SCALE: RangeInclusive<f64> = 0.25..=8.0;
