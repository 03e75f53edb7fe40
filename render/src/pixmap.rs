//! A picture in memory of its own.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::image::check_buffer;
use crate::{BufferError, Canvas, Color, Damage, Image, Pixels, Rect, Size};

/// An owned picture of premultiplied `0xAARRGGBB` pixels, with no padding between rows.
///
/// Every new or changed pixmap gets a version that no other has had, so one can replace another
/// under the same key. Two are equal if their pixels are.
#[derive(Clone)]
pub struct Pixmap {
    size: Size,
    data: Vec<u32>,
    version: u64,
}

fn fresh_version() -> u64 {
    // Far from the small numbers that other images count their commits with.
    static NEXT: AtomicU64 = AtomicU64::new(1 << 63);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Pixmap {
    /// The most pixels that [`new`](Self::new) will allocate.
    pub const MAX_PIXELS: usize = 1 << 28;

    /// A transparent picture.
    pub fn new(size: Size) -> Result<Self, BufferError> {
        check_buffer(Self::MAX_PIXELS, size, size.width as usize, 1)
            .map_err(|_| BufferError::Size(size))?;
        Ok(Self::from_parts(size, vec![0; size.area() as usize]))
    }

    /// A picture of one colour.
    pub fn filled(size: Size, color: Color) -> Result<Self, BufferError> {
        let mut pixmap = Self::new(size)?;
        pixmap.data.fill(color.to_argb());
        Ok(pixmap)
    }

    pub(crate) fn from_parts(size: Size, data: Vec<u32>) -> Self {
        Self { size, data, version: fresh_version() }
    }

    /// The size, which is never empty.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The colour at (`x`, `y`), if that is inside.
    pub fn pixel(&self, x: i32, y: i32) -> Option<Color> {
        let inside = Rect::from_size(self.size).contains((x, y).into());
        inside.then(|| Color::from_argb(self.data[(y * self.size.width + x) as usize]))
    }

    /// The pixels, row by row.
    pub fn data(&self) -> &[u32] {
        &self.data
    }

    /// The pixels, to change.
    pub fn data_mut(&mut self) -> &mut [u32] {
        self.version = fresh_version();
        &mut self.data
    }

    /// The pixels as the bytes of an ARGB8888 buffer.
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.data)
    }

    /// A view to read from.
    pub fn view(&self) -> Pixels<'_> {
        Pixels::of_words(&self.data, self.size, self.size.width as usize)
    }

    /// A target to draw on. What is drawn is opaque.
    pub fn canvas(&mut self) -> Canvas<'_> {
        let size = self.size;
        Canvas::of_words(self.data_mut(), size, size.width as usize)
    }
}

impl From<&tiny_skia::Pixmap> for Pixmap {
    fn from(source: &tiny_skia::Pixmap) -> Self {
        let pixels = source.pixels().iter();
        let data = pixels.map(|p| u32::from_be_bytes([p.alpha(), p.red(), p.green(), p.blue()]));
        Self::from_parts(Size::new(source.width() as i32, source.height() as i32), data.collect())
    }
}

impl From<tiny_skia::Pixmap> for Pixmap {
    fn from(source: tiny_skia::Pixmap) -> Self {
        Self::from(&source)
    }
}

impl Image for Pixmap {
    fn size(&self) -> Size {
        self.size
    }

    fn pixels(&self) -> Option<Pixels<'_>> {
        Some(self.view())
    }

    fn version(&self) -> u64 {
        self.version
    }

    fn damage_since(&self, version: u64, _: &mut Damage) -> bool {
        version == self.version
    }

    fn opaque(&self) -> &[Rect] {
        &[]
    }
}

impl PartialEq for Pixmap {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size && self.data == other.data
    }
}

impl Eq for Pixmap {}

impl fmt::Debug for Pixmap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pixmap({:?})", self.size)
    }
}
