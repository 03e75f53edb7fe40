//! What opaque items hide, worked out from the top of a scene down.

use arrayvec::ArrayVec;

use crate::geometry::{Area, pixel_count, subtract};

/// The largest opaque areas seen so far. Forgetting small ones keeps the cost of an item constant,
/// and errs only towards taking something hidden to be visible.
#[derive(Default)]
pub(crate) struct Occluders(ArrayVec<Area, 8>);

impl Occluders {
    pub(crate) fn add(&mut self, area: Area) {
        if self.0.iter().any(|known| known.contains_box(&area)) || self.0.try_push(area).is_ok() {
            return;
        }
        if let Some(smallest) = self.0.iter_mut().min_by_key(|known| pixel_count(**known))
            && pixel_count(*smallest) < pixel_count(area)
        {
            *smallest = area;
        }
    }

    /// Takes note of a blur, which brings hidden pixels of its area out from under their cover.
    pub(crate) fn add_blur(&mut self, area: Area) {
        self.0.retain(|known| !known.intersects(&area));
    }

    /// Calls `visit` with each piece of `area` that is not hidden.
    pub(crate) fn visible_parts(&self, area: Area, mut visit: impl FnMut(Area)) {
        fn walk(area: Area, occluders: &[Area], visit: &mut impl FnMut(Area)) {
            match occluders.iter().position(|occluder| occluder.intersects(&area)) {
                Some(index) => subtract(area, occluders[index])
                    .for_each(|piece| walk(piece, &occluders[index + 1..], visit)),
                None => visit(area),
            }
        }
        if !area.is_empty() {
            walk(area, &self.0, &mut visit);
        }
    }

    /// The box around what is not hidden of `area`.
    pub(crate) fn visible_bounds(&self, area: Area) -> Area {
        let mut bounds = Area::zero();
        self.visible_parts(area, |piece| bounds = bounds.union(&piece));
        bounds
    }
}
