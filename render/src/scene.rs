//! What a frame shows: a flat list of fills, images and blurs.

use arrayvec::ArrayVec;

use crate::color::opacity_byte;
use crate::geometry::{Area, area, overlap};
use crate::mapping::Mapping;
use crate::{Color, Image, Rect, RectF, Size, Transform};

/// One frame of one output, in the output's upright pixels.
#[derive(Clone, Debug)]
pub struct Scene<I> {
    /// The upright size of the output.
    pub size: Size,
    /// What is drawn over black, bottom first.
    pub items: Vec<Item<I>>,
}

impl<I> Scene<I> {
    /// A black scene.
    pub const fn new(size: Size) -> Self {
        Self { size, items: Vec::new() }
    }

    /// Empties the scene for the next frame, keeping its memory.
    pub fn reset(&mut self, size: Size) {
        self.size = size;
        self.items.clear();
    }

    pub(crate) fn area(&self) -> Area {
        area(Rect::from_size(self.size))
    }
}

impl<I> Default for Scene<I> {
    fn default() -> Self {
        Self::new(Size::zero())
    }
}

/// One rectangle of a scene. Its numbers may be anything; what makes no sense is not drawn.
///
/// Its premultiplied pixels are multiplied by `alpha` and laid over what is beneath, in sRGB
/// values. Each product is rounded to the nearest of 256 steps, and each sum saturates.
#[derive(Clone, Debug)]
pub struct Item<I> {
    /// Tells the damage tracker that this is the same thing as in the last frame. Items that
    /// share a key are drawn correctly, but anew in every frame.
    pub key: u64,
    /// The rectangle that the content fills.
    pub dest: Rect,
    /// Nothing is drawn outside this.
    pub clip: Rect,
    /// Opacity, from 0 to 1.
    pub alpha: f32,
    /// What is drawn.
    pub content: Content<I>,
}

/// What an item shows.
#[derive(Clone, Debug)]
pub enum Content<I> {
    /// One colour.
    Fill(Color),
    /// A part of an image, turned upright and stretched over the item's `dest`.
    ///
    /// The centre of each scene pixel is mapped into the buffer, and the four buffer pixels whose
    /// centres surround it are mixed bilinearly, with weights in 256ths, first down the buffer and
    /// then across it. Pixels that `source` does not touch are never read: the nearest that it
    /// touches stands in. So an image that is shown one to one is copied exactly.
    Image {
        /// The picture.
        image: I,
        /// The part that is shown, in buffer pixels.
        source: RectF,
        /// How the buffer holds the upright picture: `wl_surface.set_buffer_transform`.
        transform: Transform,
    },
    /// What lies beneath the item's [`bounds`](Item::bounds), blurred. Nothing outside them is
    /// read: the pixels at their edges repeat.
    ///
    /// It is three box filters across and then three down, which reach `radius / 3`,
    /// `(radius + 1) / 3` and `(radius + 2) / 3` pixels to either side: near to a Gaussian with
    /// σ = `radius / 3`.
    Blur {
        /// How far a pixel spreads. More than 255 counts as 255.
        radius: u32,
    },
}

impl<I> Item<I> {
    /// An item at full opacity, with no clip.
    pub fn new(key: u64, dest: Rect, content: Content<I>) -> Self {
        Self { key, dest, clip: dest, alpha: 1.0, content }
    }

    /// A rectangle of one colour.
    pub fn fill(key: u64, dest: Rect, color: Color) -> Self {
        Self::new(key, dest, Content::Fill(color))
    }

    /// The same item at another opacity.
    pub fn with_alpha(self, alpha: f32) -> Self {
        Self { alpha, ..self }
    }

    /// The same item, drawn only inside `clip`.
    pub fn with_clip(self, clip: Rect) -> Self {
        Self { clip, ..self }
    }

    pub(crate) fn opacity(&self) -> u8 {
        opacity_byte(self.alpha)
    }

    /// How far the item spreads what is beneath it, if it is a blur.
    pub(crate) fn blur_radius(&self) -> Option<i32> {
        match self.content {
            Content::Blur { radius } => Some(radius.min(255) as i32),
            _ => None,
        }
    }
}

/// Opaque parts beyond this many in one item are blended like the rest of it.
pub(crate) const MAX_OPAQUE_PARTS: usize = 8;

impl<I: Image> Item<I> {
    /// All of an upright image, stretched over `dest`.
    pub fn image(key: u64, dest: Rect, image: I) -> Self {
        let source = RectF::from_size(image.size().to_f64());
        Self::new(key, dest, Content::Image { image, source, transform: Transform::Normal })
    }

    /// The pixels that the item may change in a scene of this size; empty if it shows nothing.
    pub fn bounds(&self, scene: Size) -> Rect {
        self.area(area(Rect::from_size(scene))).to_rect()
    }

    /// The parts that hide all beneath them in a scene of this size. They are drawn without
    /// blending, so an image that is less opaque than it promised shows over black.
    pub fn opaque_parts(&self, scene: Size) -> impl Iterator<Item = Rect> + use<I> {
        self.opaque_areas(area(self.bounds(scene))).into_iter().map(|area| area.to_rect())
    }

    pub(crate) fn area(&self, within: Area) -> Area {
        let area = overlap(overlap(area(self.dest), area(self.clip)), within);
        let shows = !area.is_empty()
            && self.opacity() > 0
            && match &self.content {
                Content::Fill(color) => *color != Color::TRANSPARENT,
                Content::Image { .. } => self.mapping().is_some(),
                Content::Blur { radius } => *radius > 0,
            };
        if shows { area } else { Area::zero() }
    }

    /// The opaque parts inside `within`, which is all or part of the item's area.
    pub(crate) fn opaque_areas(&self, within: Area) -> ArrayVec<Area, MAX_OPAQUE_PARTS> {
        let mut parts = ArrayVec::new();
        if self.opacity() < 255 || within.is_empty() {
            return parts;
        }
        match &self.content {
            Content::Fill(color) if color.a == 255 => parts.push(within),
            Content::Image { image, .. } => {
                if image.pixels().is_some_and(|pixels| !pixels.format().has_alpha()) {
                    parts.push(within);
                } else if !image.opaque().is_empty()
                    && let Some(mapping) = self.mapping()
                {
                    let promised = image.opaque().iter().take(MAX_OPAQUE_PARTS);
                    let mapped = promised.map(|&rect| mapping.made_only_of(area(rect)));
                    parts.extend(mapped.filter_map(|part| part.intersection(&within)));
                }
            }
            Content::Fill(_) | Content::Blur { .. } => {}
        }
        parts
    }

    pub(crate) fn mapping(&self) -> Option<Mapping> {
        let Content::Image { image, source, transform } = &self.content else { return None };
        let size = image.pixels().map_or_else(|| image.size(), |pixels| pixels.size());
        Mapping::new(self.dest, *source, *transform, size)
    }
}
