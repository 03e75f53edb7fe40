//! Reads rows of pixels in blocks of vectors: a colour, a picture, or a blended stack of them.

use fearless_simd::prelude::*;

use super::arch::prefetch;
use super::vector::{ALPHA, CACHE_LINE, WIDEST, Wide, load};
use crate::{Color, Format, Pixels};

/// The most layers in one pass.
pub(crate) const MAX_INPUTS: usize = 8;
/// The vectors that are worked on together, to share the cost of choosing what to do.
pub(super) const BLOCK: usize = 4;
/// How many bytes ahead to ask for. The processor's own guesses stop at the end of each page.
const LOOKAHEAD: usize = 512;

/// One layer, as large as the target.
#[derive(Clone, Copy)]
pub(crate) enum Input<'a> {
    Solid(Color),
    /// Pixels of 32 bits, and their opacity.
    Pixels(Pixels<'a>, u8),
}

/// Something that yields rows of pixels. Their alpha does not matter.
pub(super) trait Source {
    fn seek(&mut self, y: i32);

    /// `N` vectors from byte `at` of the row. `SHORT` says that the row is less than one.
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N];
}

impl Source for u32 {
    #[inline(always)]
    fn seek(&mut self, _: i32) {}

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, _: usize) -> [S::u32s; N] {
        [S::u32s::splat(simd, *self); N]
    }
}

/// One layer of a stack.
pub(super) trait Layer {
    fn seek(&mut self, y: i32);

    /// As [`Source::get`], with alpha.
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [Wide<S>; N];

    /// Whether the `mask` bits of all of a block's pixels are known to be those of `value`.
    fn all<S: Simd>(&self, simd: S, at: usize, mask: u32, value: u32) -> bool;
}

/// Reads a picture as it is. As a layer, it is ARGB at full opacity.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    pixels: Pixels<'a>,
    row: &'a [u8],
    /// How far on in memory the pixels are that will be read about `LOOKAHEAD` bytes later.
    ahead: usize,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    pub(super) fn new(pixels: Pixels<'a>) -> Self {
        let (row, stride) = (pixels.row(0), pixels.stride());
        let is_contiguous = stride - row.len() <= 2 * CACHE_LINE;
        let rows = LOOKAHEAD.div_ceil(row.len());
        let ahead = if is_contiguous { LOOKAHEAD } else { stride.wrapping_mul(rows) };
        Self { pixels, row, ahead }
    }

    #[inline(always)]
    fn load<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N] {
        if SHORT {
            let mut padded = [0; WIDEST];
            padded[..self.row.len()].copy_from_slice(self.row);
            return [load(simd, &padded); N];
        }
        let bytes = &self.row[at..at + N * S::u8s::LEN];
        for line in 0..(N * S::u8s::LEN).div_ceil(CACHE_LINE) {
            prefetch(bytes.as_ptr().wrapping_add(self.ahead).wrapping_add(line * CACHE_LINE));
        }
        let mut vectors = [S::u32s::splat(simd, 0); N];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = load(simd, &bytes[index * S::u8s::LEN..]);
        }
        vectors
    }
}

impl Layer for Cursor<'_> {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        self.row = self.pixels.row(y);
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [Wide<S>; N] {
        widen(simd, self.load::<S, N, SHORT>(simd, at), 0)
    }

    #[inline(always)]
    fn all<S: Simd>(&self, simd: S, at: usize, mask: u32, value: u32) -> bool {
        // Looking at the first alpha alone is nearly free, and nearly always tells.
        if self.row[at..at + BLOCK * S::u8s::LEN][3] != (value >> 24) as u8 {
            return false;
        }
        let mut differences = S::u32s::splat(simd, 0);
        for pixels in self.load::<S, BLOCK, false>(simd, at) {
            differences |= pixels ^ value;
        }
        (differences & mask).simd_eq(0).all_true()
    }
}

/// A layer of any kind, which chooses what to do anew for each block.
pub(super) enum AnyLayer<'a> {
    Solid(u32),
    Plain(Cursor<'a>),
    Other(Cursor<'a>, u8),
}

impl<'a> AnyLayer<'a> {
    #[inline(always)]
    pub(super) fn new(input: Input<'a>) -> Self {
        match input {
            Input::Solid(color) => Self::Solid(color.to_argb()),
            Input::Pixels(pixels, 255) if pixels.format() == Format::Argb8888 => {
                Self::Plain(Cursor::new(pixels))
            }
            Input::Pixels(pixels, opacity) => Self::Other(Cursor::new(pixels), opacity),
        }
    }
}

impl Layer for AnyLayer<'_> {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        if let Self::Plain(cursor) | Self::Other(cursor, _) = self {
            cursor.seek(y);
        }
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [Wide<S>; N] {
        match self {
            Self::Solid(color) => widen(simd, color.get::<S, N, SHORT>(simd, at), 0),
            Self::Plain(cursor) => cursor.get::<S, N, SHORT>(simd, at),
            Self::Other(cursor, opacity) => {
                let format = cursor.pixels.format();
                let alpha = if format.has_alpha() { 0 } else { ALPHA };
                let mut block = widen(simd, cursor.load::<S, N, SHORT>(simd, at), alpha);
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

    #[inline(always)]
    fn all<S: Simd>(&self, simd: S, at: usize, mask: u32, value: u32) -> bool {
        matches!(self, Self::Plain(cursor) if cursor.all(simd, at, mask, value))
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
impl<L: Layer> Source for [L] {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        for layer in self {
            layer.seek(y);
        }
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N] {
        // Nothing is read beneath an opaque run, and a clear run is not blended.
        let mut base = self.len() - 1;
        while base > 0 && !(N == BLOCK && self[base].all(simd, at, ALPHA, ALPHA)) {
            base -= 1;
        }
        let mut result = self[base].get::<S, N, SHORT>(simd, at);
        for layer in &self[base + 1..] {
            if N == BLOCK && layer.all(simd, at, !0, 0) {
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

/// One picture, as it is.
pub(super) struct Copied<'a>(pub(super) Cursor<'a>);

impl Source for Copied<'_> {
    #[inline(always)]
    fn seek(&mut self, y: i32) {
        self.0.seek(y);
    }

    #[inline(always)]
    fn get<S: Simd, const N: usize, const SHORT: bool>(&self, simd: S, at: usize) -> [S::u32s; N] {
        self.0.load::<S, N, SHORT>(simd, at)
    }
}
