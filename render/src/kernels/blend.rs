//! Blends a stack of layers in registers: each is read once, and the result is written once.

use arrayvec::ArrayVec;
use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::{Stores, prefetch, stream};
use super::vector::{ALPHA, WIDEST, Wide, load, store};
use crate::{Canvas, Color, Format, Pixels};

/// The most layers in one pass.
pub(crate) const MAX_INPUTS: usize = 8;
/// The vectors that are worked on together, to share the cost of choosing what to do.
const BLOCK: usize = 4;
const CACHE_LINE: usize = 64;
/// How many bytes ahead to ask for. The processor's own guesses stop at the end of each page.
const LOOKAHEAD: usize = 1024;
/// In a shorter row, streaming gains less than the partial cache lines at its ends cost.
const MIN_STREAMED_ROW: usize = 512;

/// One layer, as large as the target.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Solid(Color),
    /// Pixels of 32 bits, and their opacity.
    Pixels(Pixels<'a>, u8),
}

/// Lays `inputs`, bottom first, over black, and writes the opaque result to a 32-bit target.
pub(crate) fn blend(level: Level, inputs: &[Input<'_>], target: &mut Canvas<'_>, stores: Stores) {
    dispatch!(level, simd => match *inputs {
        [] => write(simd, &mut Color::BLACK.to_argb(), target, stores),
        [Input::Solid(color)] => write(simd, &mut color.to_argb(), target, stores),
        [Input::Pixels(pixels, 255)] if !pixels.format().is_red_first() => {
            write(simd, &mut Cursor::new(pixels), target, stores);
        }
        _ => write(simd, &mut Stack::new(inputs), target, stores),
    });
}

/// Something that yields rows of pixels. Their alpha does not matter.
trait Source {
    fn seek(&mut self, y: i32);

    /// `N` vectors from byte `at` of the row. `SHORT` says that the row is less than one.
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N];
}

#[inline(always)]
fn write<S: Simd>(simd: S, source: &mut impl Source, target: &mut Canvas<'_>, stores: Stores) {
    let (vector, block) = (S::u8s::LEN, BLOCK * S::u8s::LEN);
    for y in 0..target.size().height {
        source.seek(y);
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
fn write_span<S: Simd>(simd: S, source: &impl Source, row: &mut [u8], mut at: usize, end: usize) {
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

impl Source for u32 {
    #[inline(always)]
    fn seek(&mut self, _: i32) {}

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, _: usize) -> [S::u32s; N] {
        [S::u32s::splat(simd, *self); N]
    }
}

/// Reads a picture as it is.
struct Cursor<'a> {
    pixels: Pixels<'a>,
    row: &'a [u8],
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn new(pixels: Pixels<'a>) -> Self {
        Self { pixels, row: &[] }
    }

    /// Whether the `mask` bits of all of a block's pixels are those of `value`. Looking at the
    /// first pixel alone is nearly free, and nearly always tells.
    #[inline(always)]
    fn all<S: Simd, const N: usize>(&self, simd: S, at: usize, mask: u32, value: u32) -> bool {
        if N < BLOCK || self.row[at + 3] != (value >> 24) as u8 {
            return false;
        }
        let mut differences = S::u32s::splat(simd, 0);
        for pixels in self.get::<S, N, false>(simd, at) {
            differences |= pixels ^ value;
        }
        (differences & mask).simd_eq(0).all_true()
    }
}

impl Source for Cursor<'_> {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        self.row = self.pixels.row(y);
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N] {
        if SHORT {
            let mut padded = [0; WIDEST];
            padded[..self.row.len()].copy_from_slice(self.row);
            return [load(simd, &padded); N];
        }
        let bytes = &self.row[at..][..N * S::u8s::LEN];
        // Past the end of the row, what comes next is the start of the row below.
        let gap =
            if at + LOOKAHEAD < self.row.len() { 0 } else { self.pixels.stride() - self.row.len() };
        for line in 0..bytes.len() / CACHE_LINE {
            prefetch(bytes, gap.wrapping_add(LOOKAHEAD + line * CACHE_LINE));
        }
        let mut vectors = [S::u32s::splat(simd, 0); N];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = load(simd, &bytes[index * S::u8s::LEN..]);
        }
        vectors
    }
}

enum Layer<'a> {
    Solid(u32),
    /// Premultiplied ARGB at full opacity: the usual case, with nothing to do before blending.
    Plain(Cursor<'a>),
    Other(Cursor<'a>, u8),
}

impl Layer<'_> {
    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [Wide<S>; N] {
        match self {
            Self::Solid(color) => widen(simd, color.get::<S, N, SHORT>(simd, at), 0),
            Self::Plain(cursor) => widen(simd, cursor.get::<S, N, SHORT>(simd, at), 0),
            Self::Other(cursor, opacity) => {
                let format = cursor.pixels.format();
                let alpha = if format.has_alpha() { 0 } else { ALPHA };
                let mut block = widen(simd, cursor.get::<S, N, SHORT>(simd, at), alpha);
                if format.is_red_first() {
                    for pixels in &mut block {
                        *pixels = pixels.swap_red_and_blue();
                    }
                }
                if *opacity < 255 {
                    for pixels in &mut block {
                        *pixels = pixels.times(S::u16s::splat(simd, u16::from(*opacity)));
                    }
                }
                block
            }
        }
    }
}

#[inline(always)]
fn widen<S: Simd, const N: usize>(simd: S, vectors: [S::u32s; N], alpha: u32) -> [Wide<S>; N] {
    let mut block = [Wide::new(simd, vectors[0]); N];
    for index in 0..N {
        block[index] = Wide::new(simd, vectors[index] | alpha);
    }
    block
}

/// At least one layer, bottom first.
struct Stack<'a>(ArrayVec<Layer<'a>, MAX_INPUTS>);

impl<'a> Stack<'a> {
    fn new(inputs: &[Input<'a>]) -> Self {
        let layers = inputs.iter().map(|input| match *input {
            Input::Solid(color) => Layer::Solid(color.to_argb()),
            Input::Pixels(pixels, 255) if pixels.format() == Format::Argb8888 => {
                Layer::Plain(Cursor::new(pixels))
            }
            Input::Pixels(pixels, opacity) => Layer::Other(Cursor::new(pixels), opacity),
        });
        Self(layers.collect())
    }
}

impl Source for Stack<'_> {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        for layer in &mut self.0 {
            if let Layer::Plain(cursor) | Layer::Other(cursor, _) = layer {
                cursor.seek(y);
            }
        }
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N] {
        // Nothing is read beneath an opaque run.
        let mut base = self.0.len() - 1;
        while base > 0
            && !matches!(&self.0[base], Layer::Plain(it) if it.all::<S, N>(simd, at, ALPHA, ALPHA))
        {
            base -= 1;
        }
        let mut result = self.0[base].get::<S, N, SHORT>(simd, at);
        for layer in &self.0[base + 1..] {
            if matches!(layer, Layer::Plain(it) if it.all::<S, N>(simd, at, !0, 0)) {
                continue;
            }
            let above = layer.get::<S, N, SHORT>(simd, at);
            for index in 0..N {
                result[index] = above[index].over(result[index]);
            }
        }
        let mut vectors = [S::u32s::splat(simd, 0); N];
        for index in 0..N {
            vectors[index] = result[index].pixels();
        }
        vectors
    }
}
