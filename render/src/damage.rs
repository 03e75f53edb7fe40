//! The set of pixels that need drawing.

use arrayvec::ArrayVec;

use crate::geometry::{Area, area, pixel_count, subtract};
use crate::{Point, Rect, Size, Transform};

const CAPACITY: usize = 32;

/// A set of pixels, held as at most 32 rectangles that do not overlap. It never allocates.
///
/// When more rectangles would be needed, neighbours are merged, so the set may hold more than was
/// added, never less. Any rectangle may be added: coordinates are cut off at ±2²⁹.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    rects: ArrayVec<Rect, CAPACITY>,
}

/// Room for every rectangle cut in four, and a new one.
type Pieces = ArrayVec<Area, { 4 * CAPACITY + 1 }>;

impl Damage {
    /// The empty set.
    pub const fn new() -> Self {
        Self { rects: ArrayVec::new_const() }
    }

    /// All of a picture of this size.
    pub fn full(size: Size) -> Self {
        Rect::from_size(size).into()
    }

    /// The rectangles, in no particular order. None is empty.
    pub fn rects(&self) -> &[Rect] {
        &self.rects
    }

    /// Whether there is no pixel in the set.
    pub fn is_empty(&self) -> bool {
        self.rects.is_empty()
    }

    /// Whether the pixel is in the set.
    pub fn contains(&self, pixel: Point) -> bool {
        self.rects.iter().any(|rect| rect.contains(pixel))
    }

    /// The smallest rectangle around the set.
    pub fn bounds(&self) -> Rect {
        self.areas().fold(Area::zero(), |all, area| all.union(&area)).to_rect()
    }

    /// Empties the set.
    pub fn clear(&mut self) {
        self.rects.clear();
    }

    /// Adds a rectangle.
    pub fn add(&mut self, rect: Rect) {
        self.add_area(area(rect));
    }

    /// Adds all of another set.
    pub fn add_all(&mut self, other: &Self) {
        other.areas().for_each(|area| self.add_area(area));
    }

    /// Drops what lies outside `bounds`.
    pub fn clip(&mut self, bounds: Rect) {
        let bounds = area(bounds);
        self.rects = self
            .areas()
            .filter_map(|area| area.intersection(&bounds))
            .map(|area| area.to_rect())
            .collect();
    }

    /// The part of this set inside an upright picture of size `within`, in its buffer's pixels.
    pub fn transformed(&self, transform: Transform, within: Size) -> Self {
        let mut damage = self.clone();
        damage.clip(Rect::from_size(within));
        for rect in &mut damage.rects {
            *rect = transform.map_rect(*rect, within);
        }
        damage
    }

    pub(crate) fn areas(&self) -> impl Iterator<Item = Area> {
        self.rects.iter().map(Rect::to_box2d)
    }

    pub(crate) fn add_area(&mut self, mut new: Area) {
        if new.is_empty() || self.areas().any(|old| old.contains_box(&new)) {
            return;
        }
        let mut pieces = Pieces::new();
        for old in self.areas() {
            if old.intersects(&new) { pieces.extend(subtract(old, new)) } else { pieces.push(old) }
        }
        while let Some(index) = pieces.iter().position(|&piece| waste(piece, new) == 0) {
            new = new.union(&pieces.swap_remove(index));
        }
        while pieces.len() >= CAPACITY {
            new = absorb_nearest(new, &mut pieces);
        }
        pieces.push(new);
        self.rects = pieces.iter().map(Area::to_rect).collect();
    }
}

/// How many pixels the box around two disjoint areas adds to them.
fn waste(a: Area, b: Area) -> i64 {
    pixel_count(a.union(&b)) - pixel_count(a) - pixel_count(b)
}

/// Grows `area` over the piece that costs least, and over all that it then runs into.
fn absorb_nearest(mut area: Area, pieces: &mut Pieces) -> Area {
    let mut next = (0..pieces.len()).min_by_key(|&index| waste(pieces[index], area));
    while let Some(index) = next {
        area = area.union(&pieces.swap_remove(index));
        next = pieces.iter().position(|piece| piece.intersects(&area));
    }
    area
}

impl From<Rect> for Damage {
    fn from(rect: Rect) -> Self {
        Self::from_iter([rect])
    }
}

impl Extend<Rect> for Damage {
    fn extend<T: IntoIterator<Item = Rect>>(&mut self, rects: T) {
        rects.into_iter().for_each(|rect| self.add(rect));
    }
}

impl FromIterator<Rect> for Damage {
    fn from_iter<T: IntoIterator<Item = Rect>>(rects: T) -> Self {
        let mut damage = Self::new();
        damage.extend(rects);
        damage
    }
}
