//! Buffers that take turns on screen, each knowing what it has missed.

use transom_render::{Damage, Size};

/// One on screen, one on its way there, and two for a host that is slow to return them.
const MAX_BUFFERS: usize = 4;

pub(super) struct Swapchain<B> {
    slots: Vec<Slot<B>>,
}

struct Slot<B> {
    buffer: B,
    stale: Damage,
}

impl<B> Default for Swapchain<B> {
    fn default() -> Self {
        Self { slots: Vec::new() }
    }
}

impl<B> Swapchain<B> {
    /// A buffer for a frame of `size` that differs from the last by `damage`, and the part of it
    /// that the caller must draw. Buffers are made only when needed. `None` if all are busy.
    pub(super) fn next(
        &mut self,
        size: Size,
        damage: &Damage,
        is_free: impl Fn(&B) -> bool,
        create: impl FnOnce() -> anyhow::Result<B>,
    ) -> anyhow::Result<Option<(&mut B, Damage)>> {
        self.slots.iter_mut().for_each(|slot| slot.stale.add_all(damage));
        if self.slots.len() < MAX_BUFFERS && !self.any(&is_free) {
            self.slots.push(Slot { buffer: create()?, stale: Damage::full(size) });
        }
        let free = self.slots.iter_mut().find(|slot| is_free(&slot.buffer));
        Ok(free.map(|slot| (&mut slot.buffer, std::mem::take(&mut slot.stale))))
    }

    pub(super) fn any(&self, test: impl Fn(&B) -> bool) -> bool {
        self.slots.iter().any(|slot| test(&slot.buffer))
    }
}

#[cfg(test)]
mod tests {
    use transom_render::{Rect, rect};

    use super::*;

    const SIZE: Size = Size::new(100, 100);

    /// Draws a frame while the buffers in `busy` are held. A new buffer is called `new`.
    fn frame(
        chain: &mut Swapchain<char>,
        damage: Rect,
        busy: &str,
        new: char,
    ) -> Option<(char, Damage)> {
        let next = chain.next(SIZE, &damage.into(), |name| !busy.contains(*name), || Ok(new));
        next.unwrap().map(|(name, stale)| (*name, stale))
    }

    #[test]
    fn a_buffer_is_redrawn_wherever_frames_changed_since_its_turn() {
        let mut chain = Swapchain::default();
        let (one, two, three) = (rect(0, 0, 5, 5), rect(20, 0, 5, 5), rect(40, 0, 5, 5));
        assert_eq!(frame(&mut chain, one, "", 'a'), Some(('a', Damage::full(SIZE))));
        assert_eq!(frame(&mut chain, two, "a", 'b'), Some(('b', Damage::full(SIZE))));
        let missed = Damage::from_iter([two, three]);
        assert_eq!(frame(&mut chain, three, "b", 'c'), Some(('a', missed)));
        assert_eq!(frame(&mut chain, one, "", 'c'), Some(('a', one.into())));
    }

    #[test]
    fn a_host_that_keeps_every_buffer_gets_no_more_than_four() {
        let mut chain = Swapchain::default();
        let made = "abcde".chars().filter_map(|new| {
            frame(&mut chain, rect(0, 0, 1, 1), &"abcde"[..new as usize - 'a' as usize], new)
        });
        assert_eq!(made.map(|(name, _)| name).collect::<String>(), "abcd");
    }
}
