//! Vectors of pixels, and arithmetic on their channels.

use fearless_simd::prelude::*;

use super::arch::{divide_by_255, mix};

/// The bytes in the widest vector.
pub(super) const WIDEST: usize = 64;
pub(super) const CACHE_LINE: usize = 64;
pub(super) const ALPHA: u32 = 0xff00_0000;

/// The first vector of `bytes`.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, bytes: &[u8]) -> S::u32s {
    S::u8s::from_slice(simd, &bytes[..S::u8s::LEN]).bitcast()
}

#[inline(always)]
pub(super) fn store<S: Simd>(vector: S::u32s, bytes: &mut [u8]) {
    vector.to_bytes().store_slice(&mut bytes[..S::u8s::LEN]);
}

/// Pixels with each channel in 16 bits, where products fit. Masks and shifts get them there,
/// which every instruction set does faster than it shuffles.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd> {
    simd: S,
    blue_red: S::u16s,
    green_alpha: S::u16s,
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub(super) fn new(simd: S, pixels: S::u32s) -> Self {
        let halves: S::u16s = pixels.bitcast();
        Self { simd, blue_red: halves & 0xff, green_alpha: halves >> 8 }
    }

    #[inline(always)]
    pub(super) fn pixels(self) -> S::u32s {
        (self.blue_red | (self.green_alpha << 8)).bitcast()
    }

    #[inline(always)]
    pub(super) fn swap_red_and_blue(self) -> Self {
        let pairs: S::u32s = self.blue_red.bitcast();
        Self { blue_red: ((pairs << 16) | (pairs >> 16)).bitcast(), ..self }
    }

    /// Each channel times `factor / 255`.
    #[inline(always)]
    pub(super) fn times(self, factor: S::u16s) -> Self {
        let blue_red = divide_by_255(self.simd, self.blue_red * factor);
        Self { blue_red, green_alpha: divide_by_255(self.simd, self.green_alpha * factor), ..self }
    }

    #[inline(always)]
    pub(super) fn over(self, below: Self) -> Self {
        let alpha = self.green_alpha.bitcast::<S::u32s>() >> 16;
        let below = below.times((alpha | (alpha << 16)).bitcast::<S::u16s>() ^ 0xff);
        let blue_red = self.blue_red.to_bytes().saturating_add(below.blue_red.to_bytes());
        let green_alpha = self.green_alpha.to_bytes().saturating_add(below.green_alpha.to_bytes());
        Self { blue_red: blue_red.bitcast(), green_alpha: green_alpha.bitcast(), ..self }
    }

    /// Goes `weight / 256` of the way to `other`.
    #[inline(always)]
    pub(super) fn mix(self, other: Self, weight: S::u16s) -> Self {
        let blue_red = mix(self.simd, self.blue_red, other.blue_red, weight);
        let green_alpha = mix(self.simd, self.green_alpha, other.green_alpha, weight);
        Self { blue_red, green_alpha, ..self }
    }
}
