//! The few instructions that pay and that portable vectors lack. All unsafe code is here.

use fearless_simd::Simd;

pub(super) use imp::{divide_by_255, mix, permute, permute_two, prefetch, stream};

/// How results go to memory.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stores {
    /// Through the cache, for what is small or will soon be read.
    Cached,
    /// Around the cache, which saves reading each line before it is overwritten.
    Streamed,
}

impl Stores {
    /// Orders the stores made so far before any that follow, such as a page flip's.
    pub(crate) fn finish(self) {
        if self == Self::Streamed {
            imp::fence();
        }
    }
}

/// Goes `weight / 256` of the way from one byte to another. The difference wraps, and the sum
/// wraps back.
#[inline(always)]
fn portable_mix<S: Simd>(from: S::u16s, to: S::u16s, weight: S::u16s) -> S::u16s {
    ((from << 8) + (to - from) * weight + 128) >> 8
}

#[cfg(target_arch = "x86_64")]
mod imp {
    use std::arch::x86_64::*;

    use fearless_simd::{Level, prelude::*};

    /// A vector as a register, or back.
    ///
    /// # Safety
    ///
    /// Both types must be vectors of integers, and the processor must support them.
    #[inline(always)]
    unsafe fn recast<A, B>(value: A) -> B {
        assert!(size_of::<A>() == size_of::<B>());
        // SAFETY: the sizes are equal, and any bits are valid integers.
        unsafe { std::mem::transmute_copy(&value) }
    }

    /// Divides products of two bytes by 255, to the nearest.
    #[inline(always)]
    pub(crate) fn divide_by_255<S: Simd>(simd: S, product: S::u16s) -> S::u16s {
        let (a, b) = (product + 128, S::u16s::splat(simd, 257));
        // SAFETY: a level is proof that the processor has its instructions, and all have SSE2.
        unsafe {
            match simd.level() {
                Level::Avx512(_) => recast(_mm512_mulhi_epu16(recast(a), recast(b))),
                Level::Avx2(_) => recast(_mm256_mulhi_epu16(recast(a), recast(b))),
                _ => recast(_mm_mulhi_epu16(recast(a), recast(b))),
            }
        }
    }

    /// See [`portable_mix`](super::portable_mix).
    #[inline(always)]
    pub(crate) fn mix<S: Simd>(simd: S, from: S::u16s, to: S::u16s, weight: S::u16s) -> S::u16s {
        let (a, b) = (to - from, weight << 7);
        // SAFETY: a level is proof that the processor has its instructions.
        let step: S::u16s = unsafe {
            match simd.level() {
                Level::Avx512(_) => recast(_mm512_mulhrs_epi16(recast(a), recast(b))),
                Level::Avx2(_) => recast(_mm256_mulhrs_epi16(recast(a), recast(b))),
                Level::Sse4_2(_) => recast(_mm_mulhrs_epi16(recast(a), recast(b))),
                _ => return super::portable_mix::<S>(from, to, weight),
            }
        };
        from + step
    }

    /// Picks whole pixels by the numbers of their four bytes.
    #[inline(always)]
    pub(crate) fn permute<S: Simd>(simd: S, pixels: S::u32s, bytes: S::u32s) -> S::u32s {
        match simd.level() {
            // SAFETY: a level is proof that the processor has its instructions.
            Level::Avx2(_) => unsafe {
                recast(_mm256_permutevar8x32_epi32(recast(pixels), recast(bytes >> 2)))
            },
            _ => pixels.swizzle_dyn(bytes.to_bytes()),
        }
    }

    /// The same, from two vectors.
    #[inline(always)]
    pub(crate) fn permute_two<S: Simd>(
        simd: S,
        [low, high]: [S::u32s; 2],
        bytes: S::u32s,
    ) -> S::u32s {
        match simd.level() {
            Level::Avx2(_) => (bytes & 32)
                .simd_eq(0)
                .select(permute(simd, low, bytes), permute(simd, high, bytes)),
            _ => low.concat_swizzle_dyn(high, bytes.to_bytes()),
        }
    }

    /// Stores around the cache to an aligned vector's worth of bytes.
    #[inline(always)]
    pub(crate) fn stream<S: Simd>(simd: S, vector: S::u32s, to: &mut [u8]) {
        let address = to.as_mut_ptr();
        assert!(to.len() == S::u8s::LEN && address.addr().is_multiple_of(S::u8s::LEN));
        // SAFETY: a level is proof of its instructions. `recast` checks that the register is as
        // long as the vector, and `to` has that length and alignment. The renderer touches these
        // bytes no more until it has called `Stores::finish`.
        unsafe {
            match simd.level() {
                Level::Avx512(_) => _mm512_stream_si512(address.cast(), recast(vector)),
                Level::Avx2(_) => _mm256_stream_si256(address.cast(), recast(vector)),
                _ => _mm_stream_si128(address.cast(), recast(vector)),
            }
        }
    }

    /// Asks for a cache line, at any address.
    #[inline(always)]
    pub(crate) fn prefetch(address: *const u8) {
        // SAFETY: all have SSE, and a prefetch never faults, whatever its address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
    }

    pub(super) fn fence() {
        // SAFETY: all have SSE.
        unsafe { _mm_sfence() }
    }
}

/// ARM cores notice by themselves when whole lines are overwritten, and then do not read them.
#[cfg(not(target_arch = "x86_64"))]
mod imp {
    use fearless_simd::prelude::*;

    #[inline(always)]
    pub(crate) fn divide_by_255<S: Simd>(_: S, product: S::u16s) -> S::u16s {
        let biased = product + 128;
        (biased + (biased >> 8)) >> 8
    }

    #[inline(always)]
    pub(crate) fn mix<S: Simd>(_: S, from: S::u16s, to: S::u16s, weight: S::u16s) -> S::u16s {
        super::portable_mix::<S>(from, to, weight)
    }

    #[inline(always)]
    pub(crate) fn permute<S: Simd>(_: S, pixels: S::u32s, bytes: S::u32s) -> S::u32s {
        pixels.swizzle_dyn(bytes.to_bytes())
    }

    #[inline(always)]
    pub(crate) fn permute_two<S: Simd>(_: S, [low, high]: [S::u32s; 2], bytes: S::u32s) -> S::u32s {
        low.concat_swizzle_dyn(high, bytes.to_bytes())
    }

    #[inline(always)]
    pub(crate) fn stream<S: Simd>(_: S, vector: S::u32s, to: &mut [u8]) {
        vector.to_bytes().store_slice(to);
    }

    #[inline(always)]
    pub(crate) fn prefetch(_: *const u8) {}

    pub(super) fn fence() {}
}
