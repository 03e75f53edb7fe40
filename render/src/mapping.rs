//! Which buffer pixels make which scene pixel.
//!
//! Sampling, damage and opacity all ask the same integer arithmetic, so they cannot disagree.

use std::ops::Range;

use crate::geometry::{Area, area};
use crate::{Point, Rect, RectF, Size, Transform};

/// One pixel in fixed point.
const ONE: i64 = 1 << 32;

/// The two neighbouring buffer rows or columns that a sample mixes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tap {
    pub(crate) low: i32,
    /// The share of `low + 1`, in 256ths. When it is 0, that pixel need not exist.
    pub(crate) weight: u8,
}

impl Tap {
    pub(crate) fn high(self) -> i32 {
        self.low + i32::from(self.weight > 0)
    }
}

/// The mapping along one axis of the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    /// The scene coordinates that the image covers.
    start: i32,
    end: i32,
    /// The buffer position of the sample at `start`, in fixed point, with pixel centres whole.
    origin: i64,
    step: i64,
    /// The outermost buffer pixels that may be read.
    first: i32,
    last: i32,
}

impl Axis {
    fn new(dest: (i32, i32), source: (f64, f64), reversed: bool, buffer: i32) -> Option<Self> {
        const LIMIT: f64 = (1 << 24) as f64;
        let ((start, length), (offset, span)) = (dest, source);
        if !(length > 0 && offset.abs() < LIMIT && span > 0.0 && span < LIMIT) {
            return None;
        }
        let (end, whole) = (start.saturating_add(length), offset as i32);
        // Nearly every image is shown one to one, and rounding is a library call on most targets.
        if !reversed && source == (f64::from(whole), f64::from(length)) {
            let (first, last) = (whole.max(0), (whole + length).min(buffer).saturating_sub(1));
            let origin = i64::from(whole) * ONE;
            return (first <= last).then_some(Self { start, end, origin, step: ONE, first, last });
        }
        // A crop that misses a whole number by a rounding error does not touch the next pixel.
        const SLACK: f64 = 1e-6;
        let first = ((offset + SLACK).floor() as i32).max(0);
        let last = ((offset + span - SLACK).ceil() as i32).min(buffer).saturating_sub(1);
        let step = span / f64::from(length);
        let (edge, step) = if reversed { (offset + span, -step) } else { (offset, step) };
        let fixed = |value: f64| (value * ONE as f64).round() as i64;
        let (origin, step) = (fixed(edge + step / 2.0 - 0.5), fixed(step));
        (first <= last).then_some(Self { start, end, origin, step, first, last })
    }

    /// The position for scene coordinate `at`, in 256ths of a buffer pixel, before clamping.
    #[inline]
    fn position(&self, at: i32) -> i64 {
        // A little over half, so that a tie rounds up even though `step` is itself rounded.
        const HALF: i64 = (1 << 23) + (1 << 11);
        (self.origin + (i64::from(at) - i64::from(self.start)) * self.step + HALF) >> 24
    }

    /// What to read for scene coordinate `at`, which the image must cover.
    #[inline]
    pub(crate) fn tap(&self, at: i32) -> Tap {
        let position =
            self.position(at).clamp(i64::from(self.first) << 8, i64::from(self.last) << 8);
        Tap { low: (position >> 8) as i32, weight: position as u8 }
    }

    /// The buffer pixels that these scene coordinates read.
    pub(crate) fn reach(&self, range: Range<i32>) -> Range<i32> {
        let (a, b) = (self.tap(range.start), self.tap(range.end - 1));
        a.low.min(b.low)..a.high().max(b.high()) + 1
    }

    fn is_reversed(&self) -> bool {
        self.step < 0
    }

    /// Whether each scene pixel is exactly one buffer pixel, and the next is the next.
    fn is_exact(&self) -> bool {
        let hits = |at: i32| self.position(at) == i64::from(self.tap(at).low) << 8;
        self.step.abs() == ONE && hits(self.start) && hits(self.end - 1)
    }

    /// The scene coordinates whose taps are neither `before` nor `after` something in the buffer.
    fn between(&self, before: impl Fn(Tap) -> bool, after: impl Fn(Tap) -> bool) -> Range<i32> {
        if self.is_reversed() {
            self.skip(after)..self.skip(|tap| !before(tap))
        } else {
            self.skip(before)..self.skip(|tap| !after(tap))
        }
    }

    /// The first coordinate whose tap fails `test`. Taps are monotonic, so this can bisect.
    fn skip(&self, test: impl Fn(Tap) -> bool) -> i32 {
        let (mut low, mut high) = (self.start, self.end);
        while low < high {
            let middle = low + (high - low) / 2;
            if test(self.tap(middle)) { low = middle + 1 } else { high = middle }
        }
        low
    }
}

/// Where an item's image lies in the scene.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mapping {
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    /// Whether the scene's x runs down the buffer, and its y across.
    pub(crate) swapped: bool,
}

impl Mapping {
    /// `None` if there is nothing to show.
    pub(crate) fn new(dest: Rect, source: RectF, transform: Transform, size: Size) -> Option<Self> {
        let swapped = transform.swaps_axes();
        let (reverse_x, reverse_y) = transform.reverses();
        let from = if swapped { source.origin.yx() } else { source.origin };
        let (span, size) = (transform.map_size(source.size), transform.map_size(size));
        Some(Self {
            x: Axis::new(
                (dest.origin.x, dest.width()),
                (from.x, span.width),
                reverse_x,
                size.width,
            )?,
            y: Axis::new(
                (dest.origin.y, dest.height()),
                (from.y, span.height),
                reverse_y,
                size.height,
            )?,
            swapped,
        })
    }

    /// Whether a buffer of this size has every pixel that may be read.
    pub(crate) fn fits(&self, size: Size) -> bool {
        let (across, down) = if self.swapped { (self.y, self.x) } else { (self.x, self.y) };
        across.last < size.width && down.last < size.height
    }

    /// How the buffer holds the picture, if each scene pixel is exactly one buffer pixel.
    pub(crate) fn exact(&self) -> Option<Transform> {
        let reverses = (self.x.is_reversed(), self.y.is_reversed());
        let is_it = |it: &Transform| it.swaps_axes() == self.swapped && it.reverses() == reverses;
        Transform::ALL.into_iter().find(is_it).filter(|_| self.x.is_exact() && self.y.is_exact())
    }

    /// The buffer pixels that a part of the scene reads.
    pub(crate) fn source_of(&self, part: Area) -> Area {
        let (x, y) = (self.x.reach(part.x_range()), self.y.reach(part.y_range()));
        let (x, y) = if self.swapped { (y, x) } else { (x, y) };
        Area::new(Point::new(x.start, y.start), Point::new(x.end, y.end))
    }

    /// The scene pixels that read any pixel of this part of the buffer.
    pub(crate) fn touched_by(&self, part: Area) -> Area {
        self.map(part, |axis, min, max| axis.between(|tap| tap.high() < min, |tap| tap.low >= max))
    }

    /// The scene pixels that read nothing outside this part of the buffer.
    pub(crate) fn made_only_of(&self, part: Area) -> Area {
        self.map(part, |axis, min, max| axis.between(|tap| tap.low < min, |tap| tap.high() >= max))
    }

    fn map(&self, part: Area, along: impl Fn(&Axis, i32, i32) -> Range<i32>) -> Area {
        let Area { min, max } = part;
        let (min, max) = if self.swapped { (min.yx(), max.yx()) } else { (min, max) };
        let (x, y) = (along(&self.x, min.x, max.x), along(&self.y, min.y, max.y));
        area(Area::new(Point::new(x.start, y.start), Point::new(x.end, y.end)).to_rect())
    }
}
