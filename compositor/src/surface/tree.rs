//! Surfaces and their subsurfaces. Trees are limited in depth and size, so walks may recurse.

use smithay::wayland::compositor::{
    SubsurfaceCachedState, TraversalAction, with_surface_tree_upward,
};
use transom_policy::Rect;
use wayland_server::protocol::wl_surface::WlSurface;

use super::{Content, PointF, Surface, Surfaces, Vector, clamped_offset};
use crate::clients::OverLimit;
use crate::limits;

/// The order and positions of a surface's children are part of *its* state. Smithay applies an
/// order at once and a position with the child, so both are read here, when the parent commits.
pub(super) fn read_stack(parent: &WlSurface, stack: &mut Vec<(WlSurface, Vector)>) {
    stack.clear();
    with_surface_tree_upward(
        parent,
        (),
        |surface, _, ()| match surface == parent {
            true => TraversalAction::DoChildren(()),
            false => TraversalAction::SkipChildren,
        },
        |surface, states, ()| {
            let at = states.cached_state.get::<SubsurfaceCachedState>().pending().location;
            let at = Vector::new(clamped_offset(at.x), clamped_offset(at.y));
            stack.push((surface.clone(), if surface == parent { Vector::zero() } else { at }));
        },
        |_, _, ()| true,
    );
}

impl Surfaces {
    /// Whether the tree would be within the limits with `child` under `parent`.
    pub(crate) fn check_adoption(
        &self,
        child: &WlSurface,
        parent: &WlSurface,
    ) -> Result<(), OverLimit> {
        let (count, height) = self.extent(child);
        if self.ancestry(parent).count() + height > limits::NESTING {
            return Err(OverLimit { what: "levels of subsurfaces", limit: limits::NESTING });
        }
        if self.extent(self.root(parent)).0 + count > limits::TREE {
            return Err(OverLimit { what: "surfaces in a window", limit: limits::TREE });
        }
        Ok(())
    }

    pub(crate) fn adopt(&mut self, child: &WlSurface, parent: &WlSurface) {
        self.all.entry(child.clone()).and_modify(|child| child.parent = Some(parent.clone()));
        self.all.entry(parent.clone()).and_modify(|parent| parent.children.push(child.clone()));
    }

    pub(crate) fn unparent(&mut self, child: &WlSurface) {
        let parent = self.all.get_mut(child).and_then(|child| child.parent.take());
        if let Some(parent) = parent.and_then(|parent| self.all.get_mut(&parent)) {
            parent.children.retain(|other| other != child);
            parent.stack.retain(|(other, _)| other != child);
        }
    }

    pub(crate) fn root<'a>(&'a self, surface: &'a WlSurface) -> &'a WlSurface {
        self.ancestry(surface).last().unwrap_or(surface)
    }

    fn ancestry<'a>(&'a self, surface: &'a WlSurface) -> impl Iterator<Item = &'a WlSurface> {
        std::iter::successors(Some(surface), |surface| self.get(surface)?.parent.as_ref())
    }

    /// The number of surfaces from this one down, and of levels.
    fn extent(&self, surface: &WlSurface) -> (usize, usize) {
        let children = self.get(surface).into_iter().flat_map(|surface| &surface.children);
        let below = children.map(|child| self.extent(child));
        below.fold((1, 1), |(count, height), child| (count + child.0, height.max(child.1 + 1)))
    }

    /// Visits the surfaces of a tree that show, bottom first, with the place of each, given that
    /// of the root.
    pub(crate) fn walk<'a>(
        &'a self,
        root: &'a WlSurface,
        origin: Vector,
        visit: &mut impl FnMut(&'a WlSurface, &'a Surface, &'a Content, Rect),
    ) {
        let Some(surface) = self.get(root) else { return };
        let Some(content) = surface.content() else { return };
        let place = Rect::new(origin.to_point(), content.size);
        if surface.stack.is_empty() {
            visit(root, surface, content, place);
        }
        for (member, offset) in &surface.stack {
            if member == root {
                visit(root, surface, content, place);
            } else {
                self.walk(member, origin + *offset, visit);
            }
        }
    }

    /// The box around all of a tree that shows, from the root's corner.
    pub(crate) fn bounds(&self, root: &WlSurface) -> Option<Rect> {
        let mut bounds: Option<Rect> = None;
        self.walk(root, Vector::zero(), &mut |_, _, _, place| {
            bounds = Some(bounds.map_or(place, |bounds| bounds.union(&place)));
        });
        bounds
    }

    /// The topmost surface of a tree whose input region holds a point of the root's.
    pub(crate) fn under<'a>(&'a self, root: &'a WlSurface, point: PointF) -> Option<&'a WlSurface> {
        let (pixel, mut found) = (point.floor().try_cast::<i32>()?, None);
        self.walk(root, Vector::zero(), &mut |wl_surface, surface, _, place| {
            if place.contains(pixel) && surface.takes_input_at(pixel - place.origin.to_vector()) {
                found = Some(wl_surface);
            }
        });
        found
    }

    /// Where a surface lies from the corner of its root.
    pub(crate) fn offset_in_tree(&self, surface: &WlSurface) -> Vector {
        let step = |child: &WlSurface| {
            let parent = self.get(self.get(child)?.parent.as_ref()?)?;
            parent.stack.iter().find(|(member, _)| member == child).map(|(_, offset)| *offset)
        };
        self.ancestry(surface).filter_map(step).sum()
    }
}
