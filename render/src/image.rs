//! What the renderer needs to know about a picture that somebody else owns.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use crate::geometry::Area;
use crate::{Damage, Rect, Size};

/// A picture that can be part of a scene. All coordinates are the buffer's own pixels.
pub trait Image {
    /// The size of the buffer.
    fn size(&self) -> Size;

    /// The pixels, of that size, or `None` if they are on a GPU. The CPU renderer takes such an
    /// image to be transparent, and black where it is declared opaque.
    fn pixels(&self) -> Option<Pixels<'_>>;

    /// A number that differs whenever the pixels shown under an item's key may differ.
    fn version(&self) -> u64;

    /// Adds to `out` what has changed since `version`. False means unknown, so all of it.
    fn damage_since(&self, version: u64, out: &mut Damage) -> bool;

    /// Where the image promises to be opaque. A format without alpha is opaque anyway.
    fn opaque(&self) -> &[Rect];
}

macro_rules! image_behind {
    ($($pointer:ty),*) => {$(
        impl<I: Image + ?Sized> Image for $pointer {
            fn size(&self) -> Size {
                (**self).size()
            }
            fn pixels(&self) -> Option<Pixels<'_>> {
                (**self).pixels()
            }
            fn version(&self) -> u64 {
                (**self).version()
            }
            fn damage_since(&self, version: u64, out: &mut Damage) -> bool {
                (**self).damage_since(version, out)
            }
            fn opaque(&self) -> &[Rect] {
                (**self).opaque()
            }
        }
    )*};
}
image_behind!(&I, Box<I>, Rc<I>, Arc<I>);

/// How an image stores a pixel: a little-endian word, named from its top bits as DRM does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Premultiplied, with blue in the first byte.
    Argb8888,
    /// Opaque, with blue in the first byte.
    Xrgb8888,
    /// Premultiplied, with red in the first byte.
    Abgr8888,
    /// Opaque, with red in the first byte.
    Xbgr8888,
    /// Opaque, in 16 bits.
    Rgb565,
}

impl Format {
    /// The size of a pixel.
    pub const fn bytes_per_pixel(self) -> usize {
        if matches!(self, Self::Rgb565) { 2 } else { 4 }
    }

    pub(crate) const fn is_red_first(self) -> bool {
        matches!(self, Self::Abgr8888 | Self::Xbgr8888)
    }

    /// Whether pixels can be translucent.
    pub const fn has_alpha(self) -> bool {
        matches!(self, Self::Argb8888 | Self::Abgr8888)
    }
}

/// Why some memory cannot be taken as a picture.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BufferError {
    /// The picture is empty or too large.
    #[error("a picture cannot be {}x{} pixels", .0.width, .0.height)]
    Size(Size),
    /// Rows would overlap.
    #[error("a stride of {stride} bytes is less than a row of {row}")]
    Stride {
        /// Bytes from one row to the next.
        stride: usize,
        /// Bytes in a row's pixels.
        row: usize,
    },
    /// The memory ends before the picture does.
    #[error("the picture needs {needed} bytes, but there are {found}")]
    TooShort {
        /// Bytes up to the end of the last pixel.
        needed: usize,
        /// Bytes given.
        found: usize,
    },
    /// The pixel layout is not one that can be drawn.
    #[error("unusable pixel layout: {0}")]
    Layout(&'static str),
}

/// Checks that `found` bytes hold such a picture. The last row needs no padding.
pub(crate) fn check_buffer(
    found: usize,
    size: Size,
    stride: usize,
    bytes_per_pixel: usize,
) -> Result<(), BufferError> {
    const MAX_SIDE: i32 = 1 << 20;
    if size.is_empty() || size.width.max(size.height) > MAX_SIDE {
        return Err(BufferError::Size(size));
    }
    let row = size.width as usize * bytes_per_pixel;
    if stride < row {
        return Err(BufferError::Stride { stride, row });
    }
    let needed = stride.saturating_mul(size.height as usize - 1).saturating_add(row);
    if found < needed { Err(BufferError::TooShort { needed, found }) } else { Ok(()) }
}

/// A borrowed view of an image's memory, of any stride and alignment.
///
/// No address is ever computed from a pixel's value, so a client that writes to shared memory
/// while it is drawn gets a torn picture and nothing worse. Colours above their alpha saturate.
#[derive(Clone, Copy)]
pub struct Pixels<'a> {
    bytes: &'a [u8],
    size: Size,
    stride: usize,
    format: Format,
}

impl<'a> Pixels<'a> {
    /// Views `bytes` as rows that start `stride` bytes apart.
    pub fn new(
        bytes: &'a [u8],
        size: Size,
        stride: usize,
        format: Format,
    ) -> Result<Self, BufferError> {
        check_buffer(bytes.len(), size, stride, format.bytes_per_pixel())?;
        Ok(Self { bytes, size, stride, format })
    }

    /// Views words that are known to hold a picture of `size`, `pitch` words to a row.
    pub(crate) fn of_words(words: &'a [u32], size: Size, pitch: usize) -> Self {
        Self {
            bytes: bytemuck::cast_slice(words),
            size,
            stride: pitch * 4,
            format: Format::Argb8888,
        }
    }

    /// The memory, from the first pixel on.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The size, which is never empty.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Bytes from one row to the next.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// How a pixel is stored.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The same memory, taken as another format of the same depth.
    pub(crate) fn with_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// A part, which must lie inside.
    pub(crate) fn crop(self, part: Area) -> Self {
        let (x, y) = part.min.to_usize().into();
        let bytes = &self.bytes[y * self.stride + x * self.format.bytes_per_pixel()..];
        Self { bytes, size: part.size(), ..self }
    }

    #[inline]
    pub(crate) fn row(&self, y: i32) -> &'a [u8] {
        self.run(0, y, self.size.width as usize)
    }

    /// The bytes of `count` pixels from (`x`, `y`) rightwards.
    #[inline]
    pub(crate) fn run(&self, x: i32, y: i32, count: usize) -> &'a [u8] {
        let depth = self.format.bytes_per_pixel();
        &self.bytes[y as usize * self.stride + x as usize * depth..][..count * depth]
    }
}

/// Leaves the pixels out: they are many, and may be secret.
impl fmt::Debug for Pixels<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pixels({:?}, {:?}, stride {})", self.size, self.format, self.stride)
    }
}
