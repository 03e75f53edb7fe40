//! The three instructions that pay and that portable vectors lack. All unsafe code is here.

pub(super) use imp::{divide_by_255, prefetch, stream};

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
    pub(in super::super) fn divide_by_255<S: Simd>(simd: S, product: S::u16s) -> S::u16s {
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

    /// Stores around the cache to an aligned vector's worth of bytes.
    #[inline(always)]
    pub(in super::super) fn stream<S: Simd>(simd: S, vector: S::u32s, to: &mut [u8]) {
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

    /// Asks for the cache line `offset` bytes on, which may lie past the end.
    #[inline(always)]
    pub(in super::super) fn prefetch(bytes: &[u8], offset: usize) {
        // SAFETY: all have SSE, and a prefetch never faults, whatever its address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(offset).cast()) }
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
    pub(in super::super) fn divide_by_255<S: Simd>(_: S, product: S::u16s) -> S::u16s {
        let biased = product + 128;
        (biased + (biased >> 8)) >> 8
    }

    #[inline(always)]
    pub(in super::super) fn stream<S: Simd>(_: S, vector: S::u32s, to: &mut [u8]) {
        vector.to_bytes().store_slice(to);
    }

    #[inline(always)]
    pub(in super::super) fn prefetch(_: &[u8], _: usize) {}

    pub(super) fn fence() {}
}
