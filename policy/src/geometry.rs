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

pub(crate) fn clamp_point(point: Point) -> Point {
    Point::new(clamp_offset(point.x), clamp_offset(point.y))
}

pub(crate) fn clamp_size(size: Size) -> Size {
    Size::new(clamp_length(size.width), clamp_length(size.height))
}

/// What is left of `rect` inside `insets`: perhaps nothing, but never less.
pub(crate) fn shrink(rect: Rect, insets: Insets) -> Rect {
    let origin = Point::new(rect.min_x() + insets.left, rect.min_y() + insets.top);
    let size = Size::new(rect.width() - insets.horizontal(), rect.height() - insets.vertical());
    Rect::new(origin, size.max(Size::zero()))
}

/// How far each side of `frame` lies outside `area`.
pub(crate) fn overhang(frame: Rect, area: Rect) -> Insets {
    Insets::new(
        (area.min_y() - frame.min_y()).clamp(0, frame.height()),
        (frame.max_x() - area.max_x()).clamp(0, frame.width()),
        (frame.max_y() - area.max_y()).clamp(0, frame.height()),
        (area.min_x() - frame.min_x()).clamp(0, frame.width()),
    )
}

/// A [`Rect`] as reports spell it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Frame {
    /// The left edge.
    pub x: i32,
    /// The top edge.
    pub y: i32,
    /// The width.
    pub width: i32,
    /// The height.
    pub height: i32,
}

impl From<Rect> for Frame {
    fn from(rect: Rect) -> Self {
        Self { x: rect.min_x(), y: rect.min_y(), width: rect.width(), height: rect.height() }
    }
}

impl std::fmt::Display for Frame {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}x{} at {},{}", self.width, self.height, self.x, self.y)
    }
}
