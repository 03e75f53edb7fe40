//! Paints layers on a canvas, tile by tile.

use arrayvec::ArrayVec;

use super::cells::Cells;
use super::fetch::Fetcher;
use super::sources::Sources;
use crate::geometry::{Area, overlap};
use crate::kernels::{Input, MAX_INPUTS, Scratch, Stores, blend, orient, overlay, pack};
use crate::{Canvas, Layout, Point, Size, Transform};

/// Tiles are small enough for a second-level cache, and wide, since memory is fastest in long runs.
const TILE: Size = Size::new(2048, 16);
/// The tile on a canvas whose rows are the scene's columns: both need runs of some length.
const TURNED_TILE: Size = Size::new(128, 1024);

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
            self.cells.start(tile, sources.layers);
            let pixels = if self.cells.is_crowded(tile) {
                self.paint_by_layers(sources, tile);
                self.upright.pixels()
            } else if transform == Transform::Normal && canvas.layout() == Layout::XRGB8888 {
                self.stacker.paint_cells(sources, tile, &mut self.cells, &mut canvas, stores);
                continue;
            } else if let Some(pixels) = sources.sole_image(tile, self.cells.layers()) {
                pixels
            } else {
                let mut upright = self.upright.resize(tile.size());
                self.stacker.paint_cells(
                    sources,
                    tile,
                    &mut self.cells,
                    &mut upright,
                    Stores::Cached,
                );
                self.upright.pixels()
            };
            let pixels = if transform == Transform::Normal {
                pixels
            } else {
                orient(sources.level, pixels, transform, &mut self.turned.resize(canvas.size()));
                self.turned.pixels()
            };
            pack(sources.level, pixels, &mut canvas, place.min, stores);
        }
    }

    /// Paints a crowded tile in the cache, one layer after another.
    fn paint_by_layers(&mut self, sources: Sources<'_>, tile: Area) {
        let mut upright = self.upright.resize(tile.size());
        let fetcher = &mut self.stacker.fetcher;
        let mut layers = sources.bottom_up(self.cells.layers()).peekable();
        let base = layers.next_if(|layer| layer.area.contains_box(&tile));
        let base = base.and_then(|layer| sources.input(layer, tile, fetcher));
        blend(sources.level, base.as_slice(), &mut upright, Stores::Cached);
        for layer in layers {
            let part = overlap(layer.area, tile);
            if let Some(input) = sources.input(layer, part, fetcher) {
                let mut canvas = upright.crop(part.translate(-tile.min.to_vector()));
                overlay(sources.level, input, &mut canvas);
            }
        }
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

/// Blends stacks of any height.
#[derive(Default)]
struct Stacker {
    fetcher: Fetcher,
    /// The lower layers of a stack that is too much for one pass.
    below: Scratch,
}

impl Stacker {
    fn paint_cells(
        &mut self,
        sources: Sources<'_>,
        tile: Area,
        cells: &mut Cells,
        target: &mut Canvas<'_>,
        stores: Stores,
    ) {
        while let Some((cell, stack)) = cells.next() {
            let mut target = target.crop(cell.translate(-tile.min.to_vector()));
            self.paint(sources, cell, stack, &mut target, stores);
        }
    }

    fn paint(
        &mut self,
        sources: Sources<'_>,
        cell: Area,
        stack: &[usize],
        target: &mut Canvas<'_>,
        stores: Stores,
    ) {
        let level = sources.level;
        // One pass takes the top of the stack, with at most one layer that must be fetched.
        let mut fetched = 0;
        let in_pass = stack.iter().take(MAX_INPUTS - 1).take_while(|&&index| {
            fetched += usize::from(sources.in_place(&sources.layers[index], cell).is_none());
            fetched <= 1
        });
        let (upper, lower) = stack.split_at(in_pass.count());

        let mut inputs = ArrayVec::<_, MAX_INPUTS>::new();
        if sources.bottom_up(lower.iter().copied()).next().is_some() {
            let mut below = self.below.resize(cell.size());
            blend(level, &[], &mut below, Stores::Cached);
            for layer in sources.bottom_up(lower.iter().copied()) {
                if let Some(input) = sources.input(layer, cell, &mut self.fetcher) {
                    overlay(level, input, &mut below);
                }
            }
            inputs.push(Input::Pixels(self.below.pixels(), 255));
        }
        let mut fetcher = Some(&mut self.fetcher);
        for layer in sources.bottom_up(upper.iter().copied()) {
            let input = sources.in_place(layer, cell);
            inputs.extend(input.or_else(|| sources.input(layer, cell, fetcher.take()?)));
        }
        blend(level, &inputs, target, stores);
    }
}
