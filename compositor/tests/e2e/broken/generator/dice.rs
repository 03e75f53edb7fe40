//! SplitMix64. It is written out so that a seed means the same whatever crates are updated.

use std::cell::Cell;

pub(super) struct Dice(Cell<u64>);

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        Self(Cell::new(seed))
    }

    pub(super) fn word(&self) -> u32 {
        self.0.set(self.0.get().wrapping_add(0x9e37_79b9_7f4a_7c15));
        let mix = |bits: u64, shift: u32, by: u64| (bits ^ bits >> shift).wrapping_mul(by);
        let bits = mix(mix(self.0.get(), 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb);
        (bits >> 32) as u32
    }

    pub(super) fn below(&self, bound: u32) -> u32 {
        self.word() % bound
    }

    pub(super) fn percent(&self, chance: u32) -> bool {
        self.below(100) < chance
    }

    pub(super) fn pick<T: Clone>(&self, from: &[T]) -> T {
        from[self.word() as usize % from.len()].clone()
    }

    /// One of the last few as often as any of all, so that requests build on each other.
    pub(super) fn pick_recent<T: Clone>(&self, from: &[T]) -> Option<T> {
        let first = if self.percent(50) { from.len().saturating_sub(2) } else { 0 };
        (!from.is_empty()).then(|| self.pick(&from[first..]))
    }
}
