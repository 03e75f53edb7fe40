//! Lays one layer over pixels that are already in the cache.

use fearless_simd::{Level, dispatch, prelude::*};

use super::source::{AnyLayer, Input, Layer};
use super::vector::{WIDEST, Wide, load, store};
use super::{Stores, blend};
use crate::{Canvas, Color};

/// Lays `input` over a 32-bit target, which is read, and so must be scratch memory.
pub(crate) fn overlay(level: Level, input: Input<'_>, target: &mut Canvas<'_>) {
    match input {
        Input::Solid(Color { a: 255, .. }) => blend(level, &[input], target, Stores::Cached),
        Input::Pixels(pixels, 255) if !pixels.format().has_alpha() => {
            blend(level, &[input], target, Stores::Cached);
        }
        _ => dispatch!(level, simd => overlay_rows(simd, AnyLayer::new(input), target)),
    }
}

#[inline(always)]
fn overlay_rows<S: Simd>(simd: S, mut layer: AnyLayer<'_>, target: &mut Canvas<'_>) {
    let vector = S::u8s::LEN;
    for y in 0..target.size().height {
        layer.seek(y);
        let row = target.row(y);
        let Some(last) = row.len().checked_sub(vector) else {
            let mut padded = [0; WIDEST];
            padded[..row.len()].copy_from_slice(row);
            store::<S>(over::<S, true>(simd, &layer, &padded, 0), &mut padded);
            row.copy_from_slice(&padded[..row.len()]);
            continue;
        };
        // The last vector may overlap the one before, so it is read before that is changed.
        let end = over::<S, false>(simd, &layer, row, last);
        let mut at = 0;
        while at < last {
            store::<S>(over::<S, false>(simd, &layer, row, at), &mut row[at..]);
            at += vector;
        }
        store::<S>(end, &mut row[last..]);
    }
}

#[inline(always)]
fn over<S: Simd, const SHORT: bool>(
    simd: S,
    layer: &AnyLayer<'_>,
    row: &[u8],
    at: usize,
) -> S::u32s {
    let [above] = layer.get::<S, 1, SHORT>(simd, at);
    above.over(Wide::new(simd, load(simd, &row[at..]))).pixels()
}
