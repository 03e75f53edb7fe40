//! Blends a stack of layers in registers: each is read once, and the result is written once.

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::{Stores, prefetch, stream};
use super::source::{AnyLayer, BLOCK, Copied, Cursor, Input, MAX_INPUTS, Source};
use super::vector::{ALPHA, CACHE_LINE, store};
use crate::{Canvas, Color, Format};

/// In a shorter row, streaming gains less than the partial cache lines at its ends cost.
const MIN_STREAMED_ROW: usize = 128;

/// Lays `inputs`, bottom first, over black, and writes the opaque result to a 32-bit target.
pub(crate) fn blend(level: Level, inputs: &[Input<'_>], target: &mut Canvas<'_>, stores: Stores) {
    // The usual layers need no conversion. The alpha of the lowest never matters.
    let plain = inputs.iter().enumerate().map(|(index, input)| match *input {
        Input::Pixels(pixels, 255) => match (index, pixels.format()) {
            (_, Format::Argb8888) | (0, Format::Xrgb8888) => Some(Cursor::new(pixels)),
            _ => None,
        },
        _ => None,
    });
    let mut plain: Option<ArrayVec<_, MAX_INPUTS>> = plain.collect();
    match (inputs, plain.as_deref_mut()) {
        ([], _) => run(level, &mut Color::BLACK.to_argb(), target, stores),
        ([Input::Solid(color)], _) => run(level, &mut color.to_argb(), target, stores),
        (_, Some([only])) => run(level, &mut Copied(*only), target, stores),
        (_, Some(layers)) => run(level, layers, target, stores),
        (_, None) => {
            let layers = inputs.iter().copied().map(AnyLayer::new);
            run(level, &mut layers.collect::<ArrayVec<_, MAX_INPUTS>>()[..], target, stores);
        }
    }
}

fn run(level: Level, source: &mut (impl Source + ?Sized), target: &mut Canvas<'_>, stores: Stores) {
    dispatch!(level, simd => write(simd, source, target, stores));
}

#[inline(always)]
fn write<S: Simd>(
    simd: S,
    source: &mut (impl Source + ?Sized),
    target: &mut Canvas<'_>,
    stores: Stores,
) {
    let (vector, block) = (S::u8s::LEN, BLOCK * S::u8s::LEN);
    for y in 0..target.size().height {
        source.seek(y);
        if stores == Stores::Streamed {
            // A line that is written only in part has to be read first.
            let below = target.stride().wrapping_mul(8);
            let row = target.row(y).as_ptr_range();
            for edge in [row.start, row.end].map(|edge| edge.wrapping_add(below)) {
                if !edge.addr().is_multiple_of(CACHE_LINE) {
                    prefetch(edge);
                }
            }
        }
        let row = target.row(y);
        let length = row.len();
        let to_line = row.as_ptr().addr().wrapping_neg() % CACHE_LINE;
        let mut at = 0;
        if length < vector {
            let [pixels] = source.get::<S, 1, true>(simd, 0);
            row.copy_from_slice(&(pixels | ALPHA).to_bytes().as_slice()[..length]);
            continue;
        } else if stores == Stores::Streamed
            && length >= MIN_STREAMED_ROW
            && to_line.is_multiple_of(4)
        {
            write_span(simd, source, row, 0, to_line);
            at = to_line;
            while at + block <= length {
                let (vectors, to) =
                    (source.get::<S, BLOCK, false>(simd, at), &mut row[at..][..block]);
                for (index, pixels) in vectors.into_iter().enumerate() {
                    stream(simd, pixels | ALPHA, &mut to[index * vector..][..vector]);
                }
                at += block;
            }
            let last_line = length - (length - at) % CACHE_LINE;
            while at < last_line {
                let [pixels] = source.get::<S, 1, false>(simd, at);
                stream(simd, pixels | ALPHA, &mut row[at..][..vector]);
                at += vector;
            }
        } else {
            while at + block <= length {
                let (vectors, to) =
                    (source.get::<S, BLOCK, false>(simd, at), &mut row[at..][..block]);
                for (index, pixels) in vectors.into_iter().enumerate() {
                    store::<S>(pixels | ALPHA, &mut to[index * vector..]);
                }
                at += block;
            }
        }
        write_span(simd, source, row, at, length);
    }
}

/// Writes just the bytes from `at` to `end` of a row that is at least a vector long.
#[inline(always)]
fn write_span<S: Simd>(
    simd: S,
    source: &(impl Source + ?Sized),
    row: &mut [u8],
    mut at: usize,
    end: usize,
) {
    let vector = S::u8s::LEN;
    while at < end {
        let from = at.min(row.len() - vector);
        let [pixels] = source.get::<S, 1, false>(simd, from);
        if at + vector <= end {
            store::<S>(pixels | ALPHA, &mut row[at..]);
        } else {
            row[at..end]
                .copy_from_slice(&(pixels | ALPHA).to_bytes().as_slice()[at - from..end - from]);
        }
        at += vector;
    }
}
