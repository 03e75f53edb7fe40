//! Finds the pixels that layers stand for.

use fearless_simd::Level;

use super::fetch::Fetcher;
use super::plan::{Layer, Paint};
use crate::geometry::Area;
use crate::kernels::{Input, Scratch};
use crate::{Color, Format, Pixels, Transform};

/// What layers refer to.
#[derive(Clone, Copy)]
pub(super) struct Sources<'a> {
    pub(super) level: Level,
    /// Topmost first.
    pub(super) layers: &'a [Layer],
    /// The pixels of the scene's item with an index.
    pub(super) images: &'a dyn Fn(usize) -> Option<Pixels<'a>>,
    /// The backdrop, whose layer's area says where it lies.
    pub(super) backdrop: &'a Scratch,
}

impl<'a> Sources<'a> {
    /// A stack's layers, bottom first, without the black that all is laid over anyway.
    pub(super) fn bottom_up(
        self,
        stack: impl DoubleEndedIterator<Item = usize>,
    ) -> impl Iterator<Item = &'a Layer> {
        let layers = stack.rev().map(move |index| &self.layers[index]);
        layers.skip_while(|layer| matches!(layer.paint, Paint::Fill(Color::BLACK)))
    }

    /// A layer's part in a cell, if it can be blended from where it is.
    pub(super) fn in_place(self, layer: &Layer, cell: Area) -> Option<Input<'a>> {
        match layer.paint {
            Paint::Fill(color) => Some(Input::Solid(color)),
            Paint::Image { item, ref mapping, exact: Some(Transform::Normal), opacity } => {
                let pixels = (self.images)(item).filter(|it| mapping.fits(it.size()))?;
                let input = Input::Pixels(pixels.crop(mapping.source_of(cell)), opacity);
                (pixels.format() != Format::Rgb565).then_some(input)
            }
            Paint::Backdrop => {
                let part = cell.translate(-layer.area.min.to_vector());
                Some(Input::Pixels(self.backdrop.pixels().crop(part), 255))
            }
            Paint::Image { .. } | Paint::Blur { .. } => None,
        }
    }

    /// A layer's part in a cell, wherever it has to be put. `None` if its image has no pixels.
    pub(super) fn input<'b>(
        self,
        layer: &Layer,
        cell: Area,
        fetcher: &'b mut Fetcher,
    ) -> Option<Input<'b>>
    where
        'a: 'b,
    {
        self.in_place(layer, cell).or_else(|| {
            let Paint::Image { item, ref mapping, exact, opacity } = layer.paint else {
                return None;
            };
            let image = (self.images)(item).filter(|it| mapping.fits(it.size()))?;
            Some(Input::Pixels(fetcher.fetch(self.level, image, mapping, exact, cell), opacity))
        })
    }

    /// A tile's pixels, if its layers come to one image, unchanged.
    pub(super) fn sole_image(
        self,
        tile: Area,
        stack: impl DoubleEndedIterator<Item = usize>,
    ) -> Option<Pixels<'a>> {
        let mut layers = self.bottom_up(stack);
        let layer = layers.next().filter(|layer| layer.area.contains_box(&tile))?;
        match (self.in_place(layer, tile)?, layers.next()) {
            (Input::Pixels(pixels, 255), None) if !pixels.format().is_red_first() => Some(pixels),
            _ => None,
        }
    }
}
