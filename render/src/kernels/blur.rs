//! Blurs with running sums, whose cost does not depend on the radius.

use std::mem;

use fearless_simd::{Level, dispatch};

use super::{Input, Scratch, orient, overlay};
use crate::geometry::Area;
use crate::{Canvas, Format, Pixels, Transform};

/// The working memory for blurs.
#[derive(Default)]
pub(crate) struct Blur {
    /// The latest result.
    front: Scratch,
    sums: Vec<u16>,
}

impl Blur {
    /// Lays a blurred copy of a part of `picture` over that part. `back` is overwritten.
    pub(crate) fn apply(
        &mut self,
        level: Level,
        picture: &mut Scratch,
        part: Area,
        (radius, opacity): (i32, u8),
        back: &mut Scratch,
    ) {
        let Self { front, sums } = self;
        let sharp = picture.pixels().crop(part);
        // Columns sum well in vectors and rows do not, so the picture is transposed, twice.
        let mut size = part.size();
        for is_first in [true, false] {
            size = Transform::Flipped90.map_size(size);
            let source = if is_first { sharp } else { front.pixels() };
            orient(level, source, Transform::Flipped90, &mut back.resize(size));
            mem::swap(front, back);
            for reach in [radius / 3, (radius + 1) / 3, (radius + 2) / 3] {
                let (source, mut target) = (front.pixels(), back.resize(size));
                dispatch!(level, _ => average_columns(source, reach, sums, &mut target));
                mem::swap(front, back);
            }
        }
        let blurred = Input::Pixels(front.pixels().with_format(Format::Xrgb8888), opacity);
        overlay(level, blurred, &mut picture.canvas().crop(part));
    }
}

/// Makes each byte the mean of those up to `reach` rows above and below it. The reach is at most
/// 85, so sums fit 16 bits, and multiplying by the reciprocal divides them exactly.
#[inline(always)]
fn average_columns(source: Pixels<'_>, reach: i32, sums: &mut Vec<u16>, target: &mut Canvas<'_>) {
    let last = source.size().height - 1;
    let count = 2 * reach as u32 + 1;
    let reciprocal = (1_u32 << 24).div_ceil(count);
    sums.clear();
    sums.resize(source.row(0).len(), count as u16 / 2);
    for y in -reach..=reach {
        for (sum, &value) in sums.iter_mut().zip(source.row(y.clamp(0, last))) {
            *sum = sum.wrapping_add(value.into());
        }
    }
    for y in 0..=last {
        let (entering, leaving) =
            (source.row(last.min(y + reach + 1)), source.row(0.max(y - reach)));
        let changes = entering.iter().zip(leaving);
        for ((mean, sum), (&plus, &minus)) in target.row(y).iter_mut().zip(&mut *sums).zip(changes)
        {
            *mean = (u32::from(*sum).wrapping_mul(reciprocal) >> 24) as u8;
            *sum = sum.wrapping_add(plus.into()).wrapping_sub(minus.into());
        }
    }
}
