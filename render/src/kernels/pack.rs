//! Converts between 32-bit pixels and other layouts.

use fearless_simd::{Level, dispatch, prelude::*};

use super::arch::prefetch;
use super::vector::{WIDEST, load};
use super::{Input, Stores, blend};
use crate::{Canvas, Channel, Format, Layout, Pixels, Point};

/// Ordered dithering thresholds, in 16ths of a step.
const BAYER: [[u16; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

/// Writes pixels that have blue in their first byte in the target's layout. The target lies at
/// `origin` in its canvas, which anchors the dithering.
pub(crate) fn pack(
    level: Level,
    source: Pixels<'_>,
    target: &mut Canvas<'_>,
    origin: Point,
    stores: Stores,
) {
    let as_format = |format| [Input::Pixels(source.with_format(format), 255)];
    match target.layout() {
        Layout::XRGB8888 => blend(level, &as_format(Format::Xrgb8888), target, stores),
        // Swapping red and blue on the way in is the same as on the way out.
        Layout::XBGR8888 => blend(level, &as_format(Format::Xbgr8888), target, stores),
        layout if layout.bytes_per_pixel() == 2 => {
            dispatch!(level, simd => pack_16(simd, source, target, origin));
        }
        _ => dispatch!(level, _ => pack_any(source, target, origin)),
    }
}

/// The thresholds from a pixel rightwards.
#[inline(always)]
fn thresholds<const N: usize>(at: Point) -> [u16; N] {
    let row = BAYER[at.y as usize % 4];
    std::array::from_fn(|x| row[(at.x as usize + x) % 4])
}

/// Takes bytes down to a channel's bits, and moves them to its place.
///
/// A narrow value is widened by repeating its top bits below it. Subtracting those first leaves
/// such a colour with no remainder for the threshold to round up, and keeps white from overflowing.
#[inline(always)]
fn narrow<S: Simd>(value: S::u16s, threshold: S::u16s, channel: Channel) -> S::u16s {
    let Channel { offset, length } = channel;
    (value - (value >> length) + (threshold >> (length - 4))) >> (8 - length) << offset
}

#[inline(always)]
fn pack_16<S: Simd>(simd: S, source: Pixels<'_>, target: &mut Canvas<'_>, origin: Point) {
    let layout = target.layout();
    if layout == Layout::RGB565 {
        // The same, with shifts that the compiler knows.
        pack_16_as(simd, Layout::RGB565, source, target, origin);
    } else {
        pack_16_as(simd, layout, source, target, origin);
    }
}

#[inline(always)]
fn pack_16_as<S: Simd>(
    simd: S,
    layout: Layout,
    source: Pixels<'_>,
    target: &mut Canvas<'_>,
    origin: Point,
) {
    let vector = S::u8s::LEN;
    for y in 0..source.size().height {
        let threshold = thresholds::<{ WIDEST / 2 }>(Point::new(origin.x, origin.y + y));
        let threshold = S::u16s::from_slice(simd, &threshold[..S::u16s::LEN]);
        let mut from = source.row(y).chunks_exact(2 * vector);
        let mut to = target.row(y).chunks_exact_mut(vector);
        for (from, to) in from.by_ref().zip(to.by_ref()) {
            prefetch(from.as_ptr().wrapping_add(2048));
            prefetch(from.as_ptr().wrapping_add(2048 + vector));
            pack_vector(simd, layout, from, threshold).store_slice(to);
        }
        let (from, to) = (from.remainder(), to.into_remainder());
        if !to.is_empty() {
            let mut padded = [0; 2 * WIDEST];
            padded[..from.len()].copy_from_slice(from);
            to.copy_from_slice(
                &pack_vector(simd, layout, &padded, threshold).as_slice()[..to.len()],
            );
        }
    }
}

/// Packs two vectors of pixels into one.
#[inline(always)]
fn pack_vector<S: Simd>(simd: S, layout: Layout, from: &[u8], threshold: S::u16s) -> S::u8s {
    let (first, second) = (load(simd, from), load(simd, &from[S::u8s::LEN..]));
    let (blue_green, red_alpha) = (first.narrow(second), (first >> 16).narrow(second >> 16));
    let [red, green, blue] = layout.channels();
    let packed = narrow::<S>(red_alpha & 0xff, threshold, red)
        | narrow::<S>(blue_green >> 8, threshold, green)
        | narrow::<S>(blue_green & 0xff, threshold, blue);
    (packed | layout.spare_bits() as u16).to_bytes()
}

/// Any layout of 24 or 32 bits, in loops that the compiler vectorises.
#[inline(always)]
fn pack_any(source: Pixels<'_>, target: &mut Canvas<'_>, origin: Point) {
    const RUN: usize = 128;
    let layout = target.layout();
    let depth = layout.bytes_per_pixel();
    for y in 0..source.size().height {
        let thresholds = thresholds::<RUN>(Point::new(origin.x, origin.y + y));
        for (from, to) in source.row(y).chunks(4 * RUN).zip(target.row(y).chunks_mut(depth * RUN)) {
            let mut words = [layout.spare_bits(); RUN];
            for (Channel { offset, length }, place) in layout.channels().into_iter().zip([16, 8, 0])
            {
                let pixels = from.as_chunks::<4>().0.iter().zip(&thresholds);
                for (word, (pixel, &threshold)) in words.iter_mut().zip(pixels) {
                    let value = (u32::from_le_bytes(*pixel) >> place) & 0xff;
                    let level = if length < 8 {
                        (value - (value >> length) + (u32::from(threshold) >> (length - 4)))
                            >> (8 - length)
                    } else {
                        (value | (value << 8)) >> (16 - length)
                    };
                    *word |= level << offset;
                }
            }
            if depth == 3 {
                // Four pixels make three words.
                let mut packed = [0; RUN / 4 * 3];
                for (to, &[a, b, c, d]) in
                    packed.as_chunks_mut().0.iter_mut().zip(words.as_chunks().0)
                {
                    *to = [
                        (a & 0xff_ffff) | (b << 24),
                        ((b >> 8) & 0xffff) | (c << 16),
                        ((c >> 16) & 0xff) | (d << 8),
                    ];
                }
                to.copy_from_slice(&bytemuck::cast_slice(&packed)[..to.len()]);
            } else {
                to.copy_from_slice(&bytemuck::cast_slice(&words)[..to.len()]);
            }
        }
    }
}

/// Widens RGB565 pixels to XRGB8888.
pub(crate) fn unpack(level: Level, source: Pixels<'_>, target: &mut Canvas<'_>) {
    dispatch!(level, _ => for y in 0..source.size().height {
        for (to, from) in target.row(y).as_chunks_mut().0.iter_mut().zip(source.row(y).as_chunks().0) {
            *to = widen_565(*from);
        }
    });
}

#[inline(always)]
pub(super) fn widen_565(pixel: [u8; 2]) -> [u8; 4] {
    let pixel = u32::from(u16::from_le_bytes(pixel));
    let (red_blue, green) = (((pixel & 0xf800) << 8) | ((pixel & 0x1f) << 3), (pixel & 0x7e0) << 5);
    (red_blue | ((red_blue >> 5) & 0x07_0007) | green | ((green >> 6) & 0x300)).to_le_bytes()
}
