//! Bilinear scaling: two buffer rows are mixed into one, then its neighbouring pixels are mixed.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::{permute, permute_two, prefetch};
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
    columns: Columns,
    picked: [Vec<[u8; 4]>; 2],
    mixed: Vec<u32>,
    pairs: Vec<[u32; 2]>,
}

/// How each pixel of a row of the result is made from the mixed row.
#[derive(Default)]
struct Columns {
    /// What the tables are for. Tiles above each other share them.
    made_for: Option<(Axis, Range<i32>, bool)>,
    taps: Vec<Tap>,
    /// Where the left neighbour is.
    indices: Vec<u32>,
    /// The share of the right neighbour, in both halves.
    weights: Vec<u32>,
    /// For each vector of the result, where its left neighbours start.
    windows: Vec<usize>,
    /// The numbers of the left neighbour's bytes, from the start of its window.
    shuffles: Vec<u32>,
    /// How many vectors the widest window takes, if this processor can shuffle them.
    window_size: Option<usize>,
}

impl Columns {
    /// If `dense`, the mixed row has all pixels in reach; if not, two for each tap.
    fn prepare(&mut self, level: Level, axis: &Axis, range: Range<i32>, dense: bool) {
        let wanted = Some((*axis, range.clone(), dense));
        if self.made_for == wanted {
            return;
        }
        self.made_for = wanted;
        let (count, first) = (range.len(), axis.reach(range.clone()).start);
        self.taps.clear();
        self.taps.extend(range.map(|x| axis.tap(x)));
        self.indices.clear();
        if dense {
            self.indices.extend(self.taps.iter().map(|tap| (tap.low - first) as u32));
        } else {
            self.indices.extend((0..count as u32).map(|index| 2 * index));
        }
        self.weights.clear();
        self.weights.extend(self.taps.iter().map(|tap| u32::from(tap.weight) * 0x1_0001));
        self.weights.resize(count + SPARE, 0);

        let lanes = dispatch!(level, simd => shuffled_lanes(simd));
        self.window_size = lanes.map(|lanes| self.prepare_shuffles(lanes));
    }

    fn prepare_shuffles(&mut self, lanes: usize) -> usize {
        let mut widest = 0;
        self.windows.clear();
        self.shuffles.clear();
        for indices in self.indices.chunks(lanes) {
            let (first, last) = (indices[0], indices[indices.len() - 1]);
            let start = first.min(last);
            widest = widest.max(first.abs_diff(last) as usize);
            self.windows.push(start as usize);
            let bytes = |index: &u32| (index - start) % 32 * 0x0404_0404 + 0x0302_0100;
            self.shuffles.extend(indices.iter().map(bytes));
        }
        self.shuffles.resize(self.weights.len(), 0);
        widest / lanes + 1
    }
}

impl Scaler {
    /// Fills `target` with the samples for a range of each axis, where `across` is the axis that
    /// runs along the buffer's rows. Channels keep their order, and RGB565 becomes XRGB8888.
    pub(crate) fn scale(
        &mut self,
        level: Level,
        source: Pixels<'_>,
        (across, range): (&Axis, Range<i32>),
        (down, rows): (&Axis, Range<i32>),
        target: &mut Canvas<'_>,
    ) {
        let Self { columns, picked, mixed, pairs } = self;
        let (count, reach) = (range.len(), across.reach(range.clone()));
        let dense = reach.len() <= MAX_DENSE_STEP * count && source.format() != Format::Rgb565;
        columns.prepare(level, across, range, dense);
        pairs.resize(count + SPARE, [0; 2]);
        mixed.resize(if dense { reach.len() } else { 2 * count } + 2 * SPARE + 1, 0);

        for (y, tap) in (0..).zip(rows.map(|y| down.tap(y))) {
            let neighbours = [tap.low, tap.high()];
            let neighbours = if dense {
                neighbours.map(|y| source.run(reach.start, y, reach.len()))
            } else {
                for (picked, y) in picked.iter_mut().zip(neighbours) {
                    pick(source, y, &columns.taps, picked);
                }
                picked.each_ref().map(|picked| picked.as_flattened())
            };
            let (row, columns) = (target.row(y), &*columns);
            dispatch!(level, simd => {
                mix_rows(simd, neighbours, tap.weight, source.stride(), cast_slice_mut(mixed));
                match columns.window_size {
                    Some(1) => mix_shuffled::<_, false>(simd, mixed, columns, row),
                    Some(2) => mix_shuffled::<_, true>(simd, mixed, columns, row),
                    _ => {
                        gather_pairs(mixed, &columns.indices, pairs);
                        mix_pairs(simd, pairs, &columns.weights, row);
                    }
                }
            });
        }
    }
}

/// The pixels in a vector, if the instruction set can shuffle bytes.
#[inline(always)]
fn shuffled_lanes<S: Simd>(simd: S) -> Option<usize> {
    match simd.level() {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        Level::Sse2(_) => None,
        level => (!level.is_fallback()).then_some(S::u32s::LEN),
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
        prefetch(lower.as_ptr().wrapping_add(stride));
        prefetch(lower.as_ptr().wrapping_add(stride).wrapping_add(stride));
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
        store_up_to::<S>(mix(simd, left, right, load(simd, weights).bitcast()), to);
    }
}

/// Does the work of [`gather_pairs`] and [`mix_pairs`] with shuffles.
#[inline(always)]
fn mix_shuffled<S: Simd, const TWO: bool>(simd: S, row: &[u32], columns: &Columns, to: &mut [u8]) {
    let (lanes, vector) = (S::u32s::LEN, S::u8s::LEN);
    let tables = columns.shuffles.chunks_exact(lanes).zip(columns.weights.chunks_exact(lanes));
    let steps = columns.windows.iter().zip(tables).zip(to.chunks_mut(vector));
    for ((&start, (shuffle, weights)), to) in steps {
        let window: &[u8] = cast_slice(&row[start..][..2 * lanes + 1]);
        let shuffle = S::u32s::from_slice(simd, shuffle);
        let left = shuffled::<S, TWO>(simd, window, shuffle);
        let right = shuffled::<S, TWO>(simd, &window[4..], shuffle);
        store_up_to::<S>(mix(simd, left, right, S::u32s::from_slice(simd, weights).bitcast()), to);
    }
}

#[inline(always)]
fn shuffled<S: Simd, const TWO: bool>(simd: S, window: &[u8], shuffle: S::u32s) -> S::u32s {
    if TWO {
        permute_two(simd, [load(simd, window), load(simd, &window[S::u8s::LEN..])], shuffle)
    } else {
        permute(simd, load(simd, window), shuffle)
    }
}

#[inline(always)]
fn store_up_to<S: Simd>(pixels: S::u32s, to: &mut [u8]) {
    if to.len() == S::u8s::LEN {
        store::<S>(pixels, to);
    } else {
        to.copy_from_slice(&pixels.to_bytes().as_slice()[..to.len()]);
    }
}

#[inline(always)]
fn mix<S: Simd>(simd: S, from: S::u32s, to: S::u32s, weight: S::u16s) -> S::u32s {
    Wide::new(simd, from).mix(Wide::new(simd, to), weight).pixels()
}
