//! Bilinear scaling: two buffer rows are mixed into one, then its neighbouring pixels are mixed.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::prefetch;
use super::pack::widen_565;
use super::vector::{WIDEST, Wide, load, store};
use crate::mapping::{Axis, Tap};
use crate::{Canvas, Format, Pixels};

/// When shrinking by more than this, picking out the pixels to use beats mixing whole rows.
const MAX_DENSE_STEP: usize = 4;
/// Buffers have a vector's worth of pixels to spare, so that loops need no special last step.
const SPARE: usize = WIDEST / 4;

/// Scales pictures, and keeps its tables and rows from one to the next.
#[derive(Default)]
pub(crate) struct Scaler {
    taps: Vec<Tap>,
    /// For each pixel of the result, where its left neighbour is in `mixed`.
    indices: Vec<u32>,
    /// For each pixel of the result, the share of its right neighbour, in both halves.
    weights: Vec<u32>,
    picked: [Vec<[u8; 4]>; 2],
    mixed: Vec<u32>,
    pairs: Vec<[u32; 2]>,
}

impl Scaler {
    /// Fills `target` with the samples for a range of each axis, where `across` is the axis that
    /// runs along the buffer's rows. Channels keep their order, and RGB565 becomes XRGB8888.
    pub(crate) fn scale(
        &mut self,
        level: Level,
        source: Pixels<'_>,
        (across, columns): (&Axis, Range<i32>),
        (down, rows): (&Axis, Range<i32>),
        target: &mut Canvas<'_>,
    ) {
        let (count, reach) = (columns.len(), across.reach(columns.clone()));
        let dense = reach.len() <= MAX_DENSE_STEP * count && source.format() != Format::Rgb565;
        self.taps.clear();
        self.taps.extend(columns.map(|x| across.tap(x)));
        self.indices.clear();
        if dense {
            self.indices.extend(self.taps.iter().map(|tap| (tap.low - reach.start) as u32));
        } else {
            self.indices.extend((0..count as u32).map(|index| 2 * index));
        }
        self.weights.clear();
        self.weights.extend(self.taps.iter().map(|tap| u32::from(tap.weight) * 0x1_0001));
        self.weights.resize(count + SPARE, 0);
        self.pairs.resize(count + SPARE, [0; 2]);
        self.mixed.resize(if dense { reach.len() } else { 2 * count } + SPARE, 0);

        for (y, tap) in (0..).zip(rows.map(|y| down.tap(y))) {
            let neighbours = [tap.low, tap.high()];
            let [upper, lower] = if dense {
                neighbours.map(|y| source.run(reach.start, y, reach.len()))
            } else {
                for (picked, y) in self.picked.iter_mut().zip(neighbours) {
                    pick(source, y, &self.taps, picked);
                }
                self.picked.each_ref().map(|picked| picked.as_flattened())
            };
            let (mixed, pairs, row) = (&mut self.mixed[..], &mut self.pairs[..], target.row(y));
            dispatch!(level, simd => {
                mix_rows(simd, [upper, lower], tap.weight, source.stride(), cast_slice_mut(mixed));
                gather_pairs(mixed, &self.indices, pairs);
                mix_pairs(simd, pairs, &self.weights, row);
            });
        }
    }
}

/// Collects the two pixels of each tap from one row.
fn pick(source: Pixels<'_>, y: i32, taps: &[Tap], picked: &mut Vec<[u8; 4]>) {
    let row = source.row(y);
    let columns = taps.iter().flat_map(|tap| [tap.low as usize, tap.high() as usize]);
    picked.clear();
    if source.format() == Format::Rgb565 {
        picked.extend(columns.map(|x| widen_565(row.as_chunks().0[x])));
    } else {
        picked.extend(columns.map(|x| row.as_chunks().0[x]));
    }
}

#[inline(always)]
fn mix_rows<S: Simd>(
    simd: S,
    [upper, lower]: [&[u8]; 2],
    weight: u8,
    stride: usize,
    to: &mut [u8],
) {
    let vector = S::u8s::LEN;
    let weight = S::u16s::splat(simd, u16::from(weight));
    let (mut upper, mut lower) = (upper.chunks_exact(vector), lower.chunks_exact(vector));
    let mut to = to.chunks_exact_mut(vector);
    for ((upper, lower), to) in upper.by_ref().zip(lower.by_ref()).zip(to.by_ref()) {
        prefetch(lower, stride);
        store::<S>(mix(simd, load(simd, upper), load(simd, lower), weight), to);
    }
    if let Some(to) = to.next() {
        let mut padded = [[0; WIDEST]; 2];
        for (padded, rest) in padded.iter_mut().zip([upper.remainder(), lower.remainder()]) {
            padded[..rest.len()].copy_from_slice(rest);
        }
        store::<S>(mix(simd, load(simd, &padded[0]), load(simd, &padded[1]), weight), to);
    }
}

#[inline(always)]
fn gather_pairs(row: &[u32], indices: &[u32], pairs: &mut [[u32; 2]]) {
    for (pair, &index) in pairs.iter_mut().zip(indices) {
        pair.copy_from_slice(&row[index as usize..index as usize + 2]);
    }
}

#[inline(always)]
fn mix_pairs<S: Simd>(simd: S, pairs: &[[u32; 2]], weights: &[u32], to: &mut [u8]) {
    let vector = S::u8s::LEN;
    let pairs = cast_slice::<_, u8>(pairs).chunks_exact(2 * vector);
    let weights = cast_slice::<_, u8>(weights).chunks_exact(vector);
    for ((pairs, weights), to) in pairs.zip(weights).zip(to.chunks_mut(vector)) {
        let (left, right) = load(simd, pairs).deinterleave(load(simd, &pairs[vector..]));
        let pixels = mix(simd, left, right, load(simd, weights).bitcast());
        if to.len() == vector {
            store::<S>(pixels, to);
        } else {
            to.copy_from_slice(&pixels.to_bytes().as_slice()[..to.len()]);
        }
    }
}

#[inline(always)]
fn mix<S: Simd>(simd: S, from: S::u32s, to: S::u32s, weight: S::u16s) -> S::u32s {
    Wide::new(simd, from).mix(Wide::new(simd, to), weight).pixels()
}
