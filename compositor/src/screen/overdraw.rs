//! Bounds the work of a frame. Opaque layers hide each other, but each translucent one must be
//! blended, and a package could stack thousands.

use std::ops::Range;

use rustc_hash::FxHashMap;
use transom_policy::PackageId;
use transom_render::{Item, Rect, Size};

use crate::limits;
use crate::surface::Picture;

/// Empty between frames, and kept for its memory.
#[derive(Default)]
pub(super) struct Overdraw {
    /// Each window's package and items, bottom first.
    windows: Vec<(PackageId, Range<usize>)>,
    blended: FxHashMap<PackageId, i64>,
}

impl Overdraw {
    pub(super) fn add_window(&mut self, package: PackageId, items: Range<usize>) {
        self.windows.push((package, items));
    }

    /// Leaves out a package's lowest translucent items, once those above them add up to the limit.
    /// It could as well have made them transparent, so no rule is bent.
    pub(super) fn limit(&mut self, items: &mut [Item<Picture>], size: Size) {
        let windows = self.windows.drain(..);
        if items.len() <= limits::OVERDRAW {
            return;
        }
        let area = |rect: Rect| rect.to_i64().area();
        let most = area(Rect::from_size(size)) * limits::OVERDRAW as i64;
        for (package, range) in windows.rev() {
            let sum = self.blended.entry(package).or_insert(0);
            for item in items[range].iter_mut().rev() {
                let opaque = item.opaque_parts(size).map(area).max().unwrap_or(0);
                let translucent = area(item.bounds(size)) - opaque;
                *sum += translucent;
                if *sum > most && translucent > 0 {
                    item.clip = Rect::zero();
                }
            }
        }
        self.blended.clear();
    }
}
