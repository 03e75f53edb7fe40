//! Bounds the work of a frame. Opaque layers hide each other, but each translucent one must be
//! blended, and a package could stack thousands.

use std::collections::HashMap;
use std::ops::Range;

use transom_policy::PackageId;
use transom_render::{Item, Rect, Size};

use crate::limits;
use crate::surface::Picture;

/// Leaves out a package's lowest translucent items, once those above them add up to the limit.
/// It could as well have made them transparent, so no rule is bent.
pub(super) fn limit(
    items: &mut [Item<Picture>],
    windows: &[(PackageId, Range<usize>)],
    size: Size,
) {
    if items.len() <= limits::OVERDRAW {
        return;
    }
    let area = |rect: Rect| rect.to_i64().area();
    let most = area(Rect::from_size(size)) * limits::OVERDRAW as i64;
    let mut blended = HashMap::new();
    for (package, range) in windows.iter().rev() {
        let sum = blended.entry(package).or_insert(0);
        for item in items[range.clone()].iter_mut().rev() {
            let opaque = item.opaque_parts(size).map(area).max().unwrap_or(0);
            let translucent = area(item.bounds(size)) - opaque;
            *sum += translucent;
            if *sum > most && translucent > 0 {
                item.clip = Rect::zero();
            }
        }
    }
}
