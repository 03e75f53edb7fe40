//! Points, sizes and rectangles in pixels, and the eight ways to turn and flip them.

use std::ops::{Add, Sub};

use euclid::{Box2D, Point2D, Size2D};

/// The unit of all geometry here: one pixel of an output or a buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pixel {}

/// A corner between pixels.
pub type Point = Point2D<i32, Pixel>;
/// A size in whole pixels.
pub type Size = Size2D<i32, Pixel>;
/// A rectangle of whole pixels.
pub type Rect = euclid::Rect<i32, Pixel>;
/// A position anywhere in a pixel.
pub type PointF = Point2D<f64, Pixel>;
/// A size in fractions of pixels.
pub type SizeF = Size2D<f64, Pixel>;
/// A rectangle in fractions of pixels.
pub type RectF = euclid::Rect<f64, Pixel>;

/// A rectangle by its edges, which lie within [`LIMIT`], so that no size or sum overflows.
pub(crate) type Area = Box2D<i32, Pixel>;

const LIMIT: i32 = 1 << 29;

/// The edges of any rectangle. One with a negative size is empty.
pub(crate) fn area(rect: Rect) -> Area {
    let Rect { origin, size } = rect;
    let far = Point::new(origin.x.saturating_add(size.width), origin.y.saturating_add(size.height));
    let bounded = |point: Point| point.clamp(Point::splat(-LIMIT), Point::splat(LIMIT));
    if size.is_empty() { Area::zero() } else { Area::new(bounded(origin), bounded(far)) }
}

/// The pixels in both areas.
pub(crate) fn overlap(a: Area, b: Area) -> Area {
    a.intersection(&b).unwrap_or_default()
}

pub(crate) fn pixel_count(area: Area) -> i64 {
    i64::from(area.width()) * i64::from(area.height())
}

/// What is left of `whole` around `hole`, as up to four disjoint areas.
pub(crate) fn subtract(whole: Area, hole: Area) -> impl Iterator<Item = Area> {
    let Area { min, max } = whole;
    let hole = whole.intersection(&hole).unwrap_or(Area::new(max, max));
    [
        Area::new(min, Point::new(max.x, hole.min.y)),
        Area::new(Point::new(min.x, hole.min.y), Point::new(hole.min.x, hole.max.y)),
        Area::new(Point::new(hole.max.x, hole.min.y), Point::new(max.x, hole.max.y)),
        Area::new(Point::new(min.x, hole.max.y), max),
    ]
    .into_iter()
    .filter(|piece| !piece.is_empty())
}

/// How a buffer holds an upright picture: `wl_output.transform`, with its numbers.
///
/// The picture is first flipped left to right, if at all, then turned counter-clockwise. The `map`
/// methods go from the upright picture to the buffer; [`invert`](Self::invert) goes back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Transform {
    /// As it is.
    #[default]
    Normal = 0,
    /// The picture's top right corner is the buffer's top left.
    Rotate90 = 1,
    /// Upside down.
    Rotate180 = 2,
    /// The picture's bottom left corner is the buffer's top left.
    Rotate270 = 3,
    /// Left and right swapped.
    Flipped = 4,
    /// Rows and columns swapped.
    Flipped90 = 5,
    /// Top and bottom swapped.
    Flipped180 = 6,
    /// Mirrored in the diagonal through the top right corner.
    Flipped270 = 7,
}

impl Transform {
    /// Every transform, in the order of their numbers.
    pub const ALL: [Self; 8] = [
        Self::Normal,
        Self::Rotate90,
        Self::Rotate180,
        Self::Rotate270,
        Self::Flipped,
        Self::Flipped90,
        Self::Flipped180,
        Self::Flipped270,
    ];

    /// The transform that has this number in the Wayland protocol.
    pub fn from_number(number: u32) -> Option<Self> {
        Self::ALL.get(number as usize).copied()
    }

    /// The transform that undoes this one.
    pub fn invert(self) -> Self {
        match self {
            Self::Rotate90 => Self::Rotate270,
            Self::Rotate270 => Self::Rotate90,
            other => other,
        }
    }

    /// Whether rows become columns.
    pub fn swaps_axes(self) -> bool {
        self as u8 % 2 == 1
    }

    /// Whether the picture's x and y axes run backwards in the buffer.
    pub(crate) fn reverses(self) -> (bool, bool) {
        match self {
            Self::Normal | Self::Flipped90 => (false, false),
            Self::Rotate90 | Self::Flipped => (true, false),
            Self::Rotate270 | Self::Flipped180 => (false, true),
            Self::Rotate180 | Self::Flipped270 => (true, true),
        }
    }

    /// The size of the buffer for a picture of `size`, or the other way round.
    pub fn map_size<T>(self, size: Size2D<T, Pixel>) -> Size2D<T, Pixel> {
        if self.swaps_axes() { Size2D::new(size.height, size.width) } else { size }
    }

    /// Where a point of a picture of size `within` lies in the buffer.
    pub fn map_point<T>(self, at: Point2D<T, Pixel>, within: Size2D<T, Pixel>) -> Point2D<T, Pixel>
    where
        T: Sub<Output = T>,
    {
        let (reverse_x, reverse_y) = self.reverses();
        let x = if reverse_x { within.width - at.x } else { at.x };
        let y = if reverse_y { within.height - at.y } else { at.y };
        if self.swaps_axes() { Point2D::new(y, x) } else { Point2D::new(x, y) }
    }

    /// Where a rectangle inside a picture of size `within` lies in the buffer.
    pub fn map_rect<T>(
        self,
        rect: euclid::Rect<T, Pixel>,
        within: Size2D<T, Pixel>,
    ) -> euclid::Rect<T, Pixel>
    where
        T: Copy + PartialOrd + Add<Output = T> + Sub<Output = T>,
    {
        let (a, b) = (self.map_point(rect.min(), within), self.map_point(rect.max(), within));
        euclid::Rect::new(a.min(b), self.map_size(rect.size))
    }

    pub(crate) fn map_area(self, area: Area, within: Size) -> Area {
        self.map_rect(area.to_rect(), within).to_box2d()
    }
}
