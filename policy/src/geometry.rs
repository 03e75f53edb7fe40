//! Coordinates. All are logical pixels from the top left corner of a display.

/// The unit of layout: pixels before an output's scale and rotation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Logical {}

/// A position on a display.
pub type Point = euclid::Point2D<i32, Logical>;
/// A width and a height.
pub type Size = euclid::Size2D<i32, Logical>;
/// An area of a display.
pub type Rect = euclid::Rect<i32, Logical>;
/// A distance in from each side.
pub type Insets = euclid::SideOffsets2D<i32, Logical>;

/// Every position and length is clamped to this magnitude on entry, so that layout cannot overflow.
pub const MAX_COORDINATE: i32 = 100_000;

pub(crate) fn clamp_offset(offset: i32) -> i32 {
    offset.clamp(-MAX_COORDINATE, MAX_COORDINATE)
}

pub(crate) fn clamp_length(length: i32) -> i32 {
    length.clamp(0, MAX_COORDINATE)
}
