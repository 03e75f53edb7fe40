//! Cuts a tile into cells: rectangles that show the same stack of layers all over.

use super::plan::Layer;
use crate::geometry::{Area, subtract};

/// How many layers may have an edge in a tile that is painted by cells.
const MAX_CUTS: usize = 6;

/// A rectangle whose stack is known down to some layer.
struct Pending {
    area: Area,
    /// How many candidates have been looked at.
    seen: usize,
    /// How many of them cover it.
    depth: usize,
}

/// Yields the cells of one tile after another, reusing its memory.
#[derive(Default)]
pub(super) struct Cells {
    /// The layers that reach into the tile, topmost first: index, area, and whether it is opaque.
    candidates: Vec<(usize, Area, bool)>,
    pending: Vec<Pending>,
    stack: Vec<usize>,
}

impl Cells {
    pub(super) fn start(&mut self, tile: Area, layers: &[Layer]) {
        self.candidates.clear();
        for (index, layer) in layers.iter().enumerate() {
            if layer.area.intersects(&tile) {
                self.candidates.push((index, layer.area, layer.is_opaque()));
                if layer.is_opaque() && layer.area.contains_box(&tile) {
                    break;
                }
            }
        }
        self.pending.clear();
        self.pending.push(Pending { area: tile, seen: 0, depth: 0 });
    }

    /// The tile's layers, topmost first.
    pub(super) fn layers(&self) -> impl DoubleEndedIterator<Item = usize> {
        self.candidates.iter().map(|&(index, ..)| index)
    }

    /// Whether `tile` is cut so finely that the cells would cost more than their pixels.
    pub(super) fn is_crowded(&self, tile: Area) -> bool {
        self.candidates.iter().filter(|(_, area, _)| !area.contains_box(&tile)).count() > MAX_CUTS
    }

    /// The next cell, and the indices of its layers from the top down to the first opaque one.
    pub(super) fn next(&mut self) -> Option<(Area, &[usize])> {
        let Pending { mut area, seen, depth } = self.pending.pop()?;
        self.stack.truncate(depth);
        for (seen, &(index, covered, is_opaque)) in (seen + 1..).zip(&self.candidates[seen..]) {
            let Some(inside) = area.intersection(&covered) else { continue };
            let depth = self.stack.len();
            self.pending.extend(subtract(area, inside).map(|area| Pending { area, seen, depth }));
            self.stack.push(index);
            area = inside;
            if is_opaque {
                break;
            }
        }
        Some((area, &self.stack))
    }
}
