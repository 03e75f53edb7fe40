//! Paints layers on a canvas, tile by tile.

use std::mem;

use arrayvec::ArrayVec;
use fearless_simd::Level;

use super::cells::Cells;
use super::fetch::Fetcher;
use super::plan::{Layer, Paint};
use crate::geometry::{Area, overlap};
use crate::kernels::{Input, MAX_INPUTS, Scratch, Stores, blend, orient, pack};
use crate::{Canvas, Color, Format, Layout, Pixels, Point, Size, Transform};

/// Tiles are small enough for a second-level cache, and wide, since memory is fastest in long runs.
const TILE: Size = Size::new(2048, 16);
/// The tile on a canvas whose rows are the scene's columns: both need runs of some length.
const TURNED_TILE: Size = Size::new(256, 256);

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

/// A canvas, and how it shows the scene.
pub(super) struct Target<'a, 'b> {
    pub(super) canvas: &'a mut Canvas<'b>,
    pub(super) transform: Transform,
    /// The scene's pixel at the upright canvas's top left corner.
    pub(super) origin: Point,
    pub(super) stores: Stores,
}

/// The working memory for painting.
#[derive(Default)]
pub(super) struct Painter {
    cells: Cells,
    stacker: Stacker,
    upright: Scratch,
    turned: Scratch,
}

impl Painter {
    /// Paints an area of the scene, which must lie on the target.
    pub(super) fn paint(&mut self, sources: Sources<'_>, area: Area, target: &mut Target<'_, '_>) {
        let Target { transform, origin, stores, .. } = *target;
        let size = target.canvas.size();
        let on_canvas =
            transform.map_area(area.translate(-origin.to_vector()), transform.map_size(size));
        for place in tiles(on_canvas, if transform.swaps_axes() { TURNED_TILE } else { TILE }) {
            let tile = transform.invert().map_area(place, size).translate(origin.to_vector());
            let mut canvas = target.canvas.crop(place);
            if transform == Transform::Normal && canvas.layout() == Layout::XRGB8888 {
                self.cells.start(tile, sources.layers);
                while let Some((cell, stack)) = self.cells.next() {
                    let mut canvas = canvas.crop(cell.translate(-tile.min.to_vector()));
                    self.stacker.paint(sources, cell, stack, &mut canvas, stores);
                }
            } else {
                self.paint_converted(sources, tile, transform, (&mut canvas, place.min), stores);
            }
        }
    }

    /// Paints a tile upright in the cache, and turns and packs it from there.
    fn paint_converted(
        &mut self,
        sources: Sources<'_>,
        tile: Area,
        transform: Transform,
        (canvas, place): (&mut Canvas<'_>, Point),
        stores: Stores,
    ) {
        let mut upright = self.upright.resize(tile.size());
        let mut as_it_is = None;
        self.cells.start(tile, sources.layers);
        while let Some((cell, stack)) = self.cells.next() {
            as_it_is = (cell == tile).then(|| sources.sole_image(cell, stack)).flatten();
            if as_it_is.is_none() {
                let mut canvas = upright.crop(cell.translate(-tile.min.to_vector()));
                self.stacker.paint(sources, cell, stack, &mut canvas, Stores::Cached);
            }
        }
        let mut pixels = as_it_is.unwrap_or(self.upright.pixels());
        if transform != Transform::Normal {
            orient(sources.level, pixels, transform, &mut self.turned.resize(canvas.size()));
            pixels = self.turned.pixels();
        }
        pack(sources.level, pixels, canvas, place, stores);
    }
}

/// Cuts an area along a grid.
fn tiles(area: Area, tile: Size) -> impl Iterator<Item = Area> {
    let lines = |from: i32, to: i32, step: i32| (from - from % step..to).step_by(step as usize);
    lines(area.min.y, area.max.y, tile.height).flat_map(move |y| {
        lines(area.min.x, area.max.x, tile.width)
            .map(move |x| overlap(Area::from_origin_and_size(Point::new(x, y), tile), area))
    })
}

impl<'a> Sources<'a> {
    /// A stack's layers, bottom first, without the black that all is laid over anyway.
    fn bottom_up(self, stack: &[usize]) -> impl Iterator<Item = &'a Layer> {
        let layers = stack.iter().rev().map(move |&index| &self.layers[index]);
        layers.skip_while(|layer| matches!(layer.paint, Paint::Fill(Color::BLACK)))
    }

    /// A layer's part in a cell, if it can be blended from where it is.
    fn in_place(self, layer: &Layer, cell: Area) -> Option<Input<'a>> {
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

    /// A cell's pixels, if they are those of one image, unchanged.
    fn sole_image(self, cell: Area, stack: &[usize]) -> Option<Pixels<'a>> {
        let mut layers = self.bottom_up(stack);
        match (self.in_place(layers.next()?, cell)?, layers.next()) {
            (Input::Pixels(pixels, 255), None) if !pixels.format().is_red_first() => Some(pixels),
            _ => None,
        }
    }
}

/// Blends a stack of any height, in as few passes as it takes: nearly always one.
#[derive(Default)]
struct Stacker {
    fetcher: Fetcher,
    /// The result of the passes so far, and room for that of the next.
    below: Scratch,
    next: Scratch,
}

impl Stacker {
    fn paint(
        &mut self,
        sources: Sources<'_>,
        cell: Area,
        stack: &[usize],
        target: &mut Canvas<'_>,
        stores: Stores,
    ) {
        let mut layers = sources.bottom_up(stack).peekable();
        for pass in 0.. {
            let mut inputs = ArrayVec::<_, MAX_INPUTS>::new();
            if pass > 0 {
                inputs.push(Input::Pixels(self.below.pixels(), 255));
            }
            // A pass has room for one layer that must be scaled, turned or widened first.
            let mut fetcher = Some(&mut self.fetcher);
            while !inputs.is_full()
                && let Some(layer) = layers.peek()
            {
                if let Some(input) = sources.in_place(layer, cell) {
                    inputs.push(input);
                } else if let Paint::Image { item, ref mapping, exact, opacity } = layer.paint
                    && let Some(image) = (sources.images)(item).filter(|it| mapping.fits(it.size()))
                {
                    let Some(fetcher) = fetcher.take() else { break };
                    let pixels = fetcher.fetch(sources.level, image, mapping, exact, cell);
                    inputs.push(Input::Pixels(pixels, opacity));
                }
                layers.next();
            }
            if layers.peek().is_none() {
                return blend(sources.level, &inputs, target, stores);
            }
            blend(sources.level, &inputs, &mut self.next.resize(cell.size()), Stores::Cached);
            drop(inputs);
            mem::swap(&mut self.below, &mut self.next);
        }
    }
}
