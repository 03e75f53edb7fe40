//! A reusable picture for results on their way from one kernel to the next.

use crate::{Canvas, Pixels, Size};

/// The pixels in a cache line.
const LINE: usize = 16;

/// Grows to the largest size asked of it. Its rows start on cache lines.
#[derive(Default)]
pub(crate) struct Scratch {
    words: Vec<u32>,
    start: usize,
    size: Size,
    pitch: usize,
}

impl Scratch {
    /// Makes it a picture of this size, with any contents.
    pub(crate) fn resize(&mut self, size: Size) -> Canvas<'_> {
        // An odd number of lines to a row spreads a column over all sets of the cache.
        self.pitch = ((size.width as usize).div_ceil(LINE) | 1) * LINE;
        self.size = size;
        let needed = self.pitch * size.height as usize + LINE;
        if self.words.len() < needed {
            self.words = vec![0; needed];
            self.start = self.words.as_ptr().addr().wrapping_neg() / 4 % LINE;
        }
        self.canvas()
    }

    pub(crate) fn canvas(&mut self) -> Canvas<'_> {
        Canvas::of_words(&mut self.words[self.start..], self.size, self.pitch)
    }

    pub(crate) fn pixels(&self) -> Pixels<'_> {
        Pixels::of_words(&self.words[self.start..], self.size, self.pitch)
    }
}
