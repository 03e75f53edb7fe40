//! Memory to draw into, and how it stores a pixel.

use std::fmt;

use crate::geometry::Area;
use crate::image::check_buffer;
use crate::{BufferError, Size};

/// Where a colour channel lies in a pixel's little-endian word, as a framebuffer reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Channel {
    /// The number of its lowest bit.
    pub offset: u32,
    /// How many bits it has.
    pub length: u32,
}

impl Channel {
    /// `length` bits, from bit `offset` upwards.
    pub const fn new(offset: u32, length: u32) -> Self {
        Self { offset, length }
    }

    fn mask(self) -> u32 {
        ((1 << self.length) - 1) << self.offset
    }
}

/// How a canvas stores a pixel. Bits of no channel are set, so that any alpha there is opaque.
///
/// A channel of fewer than 8 bits is dithered with a pattern that is fixed to the canvas, so a
/// partial redraw leaves no seams. A colour that the layout can hold exactly is not dithered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    bytes_per_pixel: usize,
    channels: [Channel; 3],
}

impl Layout {
    /// 32 bits with blue in the first byte. It serves for ARGB8888 too.
    pub const XRGB8888: Self = Self::known(4, [(16, 8), (8, 8), (0, 8)]);
    /// 32 bits with red in the first byte.
    pub const XBGR8888: Self = Self::known(4, [(0, 8), (8, 8), (16, 8)]);
    /// 24 bits with blue in the first byte.
    pub const RGB888: Self = Self::known(3, [(16, 8), (8, 8), (0, 8)]);
    /// 16 bits with red at the top.
    pub const RGB565: Self = Self::known(2, [(11, 5), (5, 6), (0, 5)]);

    const fn known(bytes_per_pixel: usize, [r, g, b]: [(u32, u32); 3]) -> Self {
        let channels = [Channel::new(r.0, r.1), Channel::new(g.0, g.1), Channel::new(b.0, b.1)];
        Self { bytes_per_pixel, channels }
    }

    /// Any true-colour layout of 16, 24 or 32 bits.
    pub fn new(
        bits_per_pixel: u32,
        red: Channel,
        green: Channel,
        blue: Channel,
    ) -> Result<Self, BufferError> {
        let channels = [red, green, blue];
        let problem = if ![16, 24, 32].contains(&bits_per_pixel) {
            "a pixel must have 16, 24 or 32 bits"
        } else if channels.iter().any(|channel| !(4..=16).contains(&channel.length)) {
            "a channel must have 4 to 16 bits"
        } else if channels.iter().any(|channel| channel.offset > bits_per_pixel - channel.length) {
            "a channel lies outside the pixel"
        } else if red.mask() & green.mask() != 0 || (red.mask() | green.mask()) & blue.mask() != 0 {
            "two channels overlap"
        } else {
            return Ok(Self { bytes_per_pixel: bits_per_pixel as usize / 8, channels });
        };
        Err(BufferError::Layout(problem))
    }

    /// The size of a pixel.
    pub const fn bytes_per_pixel(self) -> usize {
        self.bytes_per_pixel
    }

    /// The bits that belong to no channel.
    pub(crate) fn spare_bits(self) -> u32 {
        self.channels.iter().fold(!0, |spare, channel| spare & !channel.mask())
    }

    /// Red, green and blue.
    pub const fn channels(self) -> [Channel; 3] {
        self.channels
    }
}

/// Borrowed memory to draw into, of any stride and alignment. It is only ever written, so it may
/// be uncached scan-out memory.
pub struct Canvas<'a> {
    bytes: &'a mut [u8],
    size: Size,
    stride: usize,
    layout: Layout,
}

impl<'a> Canvas<'a> {
    /// Takes `bytes` as rows that start `stride` bytes apart. `size` is the buffer's own, not
    /// turned upright.
    pub fn new(
        bytes: &'a mut [u8],
        size: Size,
        stride: usize,
        layout: Layout,
    ) -> Result<Self, BufferError> {
        check_buffer(bytes.len(), size, stride, layout.bytes_per_pixel)?;
        Ok(Self { bytes, size, stride, layout })
    }

    /// Takes words that are known to hold a picture of `size`, `pitch` words to a row.
    pub(crate) fn of_words(words: &'a mut [u32], size: Size, pitch: usize) -> Self {
        let stride = pitch * 4;
        Self { bytes: bytemuck::cast_slice_mut(words), size, stride, layout: Layout::XRGB8888 }
    }

    /// The size of the buffer.
    pub fn size(&self) -> Size {
        self.size
    }

    /// How a pixel is stored.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub(crate) fn stride(&self) -> usize {
        self.stride
    }

    /// A part, which must lie inside.
    pub(crate) fn crop(&mut self, part: Area) -> Canvas<'_> {
        let (x, y) = part.min.to_usize().into();
        let bytes = &mut self.bytes[y * self.stride + x * self.layout.bytes_per_pixel..];
        Canvas { bytes, size: part.size(), stride: self.stride, layout: self.layout }
    }

    #[inline]
    pub(crate) fn row(&mut self, y: i32) -> &mut [u8] {
        self.run(0, y, self.size.width as usize)
    }

    /// The bytes of `count` pixels from (`x`, `y`) rightwards.
    #[inline]
    pub(crate) fn run(&mut self, x: i32, y: i32, count: usize) -> &mut [u8] {
        let depth = self.layout.bytes_per_pixel;
        &mut self.bytes[y as usize * self.stride + x as usize * depth..][..count * depth]
    }
}

impl fmt::Debug for Canvas<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Canvas({:?}, {:?}, stride {})", self.size, self.layout, self.stride)
    }
}
