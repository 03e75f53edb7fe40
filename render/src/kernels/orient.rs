//! Turns and flips pictures of 32-bit pixels.

use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::prefetch;
use super::vector::{WIDEST, load, store};
use crate::{Canvas, Pixels, Transform};

/// Copies `source` to `target`, which holds it as `transform` says.
pub(crate) fn orient(
    level: Level,
    source: Pixels<'_>,
    transform: Transform,
    target: &mut Canvas<'_>,
) {
    let reverses = transform.reverses();
    if transform.swaps_axes() {
        dispatch!(level, simd => transpose(simd, source, reverses, target));
    } else {
        dispatch!(level, _ => mirror(source, reverses, target));
    }
}

#[inline(always)]
fn counted(index: i32, of: i32, backwards: bool) -> i32 {
    if backwards { of - 1 - index } else { index }
}

#[inline(always)]
fn mirror(source: Pixels<'_>, (reverse_x, reverse_y): (bool, bool), target: &mut Canvas<'_>) {
    let height = source.size().height;
    for y in 0..height {
        let (from, to) = (source.row(counted(y, height, reverse_y)), target.row(y));
        if reverse_x {
            let backwards = from.as_chunks::<4>().0.iter().rev();
            for (to, from) in to.as_chunks_mut::<4>().0.iter_mut().zip(backwards) {
                *to = *from;
            }
        } else {
            to.copy_from_slice(from);
        }
    }
}

/// Works in squares whose side is a vector. The last in each direction overlaps the one before.
#[inline(always)]
fn transpose<S: Simd>(
    simd: S,
    source: Pixels<'_>,
    (reverse_x, reverse_y): (bool, bool),
    target: &mut Canvas<'_>,
) {
    let (width, height) = source.size().into();
    let side = S::u32s::LEN;
    if width.min(height) < side as i32 {
        for y in 0..height {
            for x in 0..width {
                let pixel = source.run(x, counted(y, height, reverse_y), 1);
                target.run(y, counted(x, width, reverse_x), 1)[..4].copy_from_slice(&pixel[..4]);
            }
        }
        return;
    }
    let below = source.stride().wrapping_mul(if reverse_y { side.wrapping_neg() } else { side });
    for top in (0..height).step_by(side) {
        let top = top.min(height - side as i32);
        let mut rows = [&[][..]; WIDEST / 4];
        for (y, row) in (top..).zip(&mut rows[..side]) {
            *row = source.row(counted(y, height, reverse_y));
        }
        for left in (0..width).step_by(side) {
            let left = left.min(width - side as i32);
            let mut square = [S::u32s::splat(simd, 0); WIDEST / 4];
            for index in 0..side {
                let from = &rows[index][left as usize * 4..];
                prefetch(from.as_ptr().wrapping_add(below));
                square[index] = load(simd, from);
            }
            // Each perfect shuffle moves one bit of a pixel's row number into its column number.
            square = shuffle::<S>(shuffle::<S>(square));
            if side >= 8 {
                square = shuffle::<S>(square);
            }
            if side >= 16 {
                square = shuffle::<S>(square);
            }
            for (x, column) in (left..).zip(&square[..side]) {
                store::<S>(*column, target.run(top, counted(x, width, reverse_x), side));
            }
        }
    }
}

#[inline(always)]
fn shuffle<S: Simd>(rows: [S::u32s; WIDEST / 4]) -> [S::u32s; WIDEST / 4] {
    let (mut shuffled, half) = (rows, S::u32s::LEN / 2);
    for index in 0..half {
        (shuffled[2 * index], shuffled[2 * index + 1]) = rows[index].interleave(rows[index + half]);
    }
    shuffled
}
