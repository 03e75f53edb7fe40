//! Surfaces and their subsurfaces. Trees are limited in depth and size, so walks may recurse.

use transom_policy::Rect;
use wayland_server::protocol::wl_surface::WlSurface;

use super::{Content, PointF, Surface, Surfaces, Vector};
use crate::clients::OverLimit;
use crate::limits;

/// A surface and its subsurfaces, bottom first, each with its offset. It is part of the parent's
/// state, and empty until that has had a subsurface.
pub(super) type Stack = Vec<(WlSurface, Vector)>;

pub(super) fn children<'a>(
    stack: &'a Stack,
    parent: &'a WlSurface,
) -> impl Iterator<Item = &'a WlSurface> {
    stack.iter().map(|(member, _)| member).filter(move |member| *member != parent)
}

/// Whether a subsurface's commits wait for its parent's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    Synchronised,
    Desynchronised,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Above,
    Below,
}

impl Surfaces {
    /// Makes `child` the topmost subsurface of `parent`, if the tree stays within the limits.
    pub(crate) fn adopt(&mut self, child: &WlSurface, parent: &WlSurface) -> Result<(), OverLimit> {
        let (count, height) = self.extent(child);
        if self.ancestry(parent).count() + height > limits::NESTING {
            return Err(OverLimit { what: "levels of subsurfaces", limit: limits::NESTING });
        }
        if self.extent(self.root(parent)).0 + count > limits::TREE {
            return Err(OverLimit { what: "surfaces in a window", limit: limits::TREE });
        }
        self.all.entry(child.clone()).and_modify(|child| {
            (child.parent, child.mode) = (Some(parent.clone()), Some(Mode::Synchronised));
        });
        if let Some(stack) = self.pending_stack_around(child) {
            if stack.is_empty() {
                stack.push((parent.clone(), Vector::zero()));
            }
            stack.push((child.clone(), Vector::zero()));
        }
        Ok(())
    }

    /// Takes a subsurface out of its tree, without waiting for any commit.
    pub(crate) fn unparent(&mut self, child: &WlSurface) {
        let Some(surface) = self.all.get_mut(child) else { return };
        surface.mode = None;
        let Some(parent) = surface.parent.take().and_then(|it| self.all.get_mut(&it)) else {
            return;
        };
        let stacks = [&mut parent.stack, &mut parent.pending_stack];
        for stack in stacks.into_iter().chain(&mut parent.held_stack) {
            stack.retain(|(member, _)| member != child);
        }
    }

    pub(crate) fn is_subsurface(&self, surface: &WlSurface) -> bool {
        self.get(surface).is_some_and(|surface| surface.mode.is_some())
    }

    pub(crate) fn set_mode(&mut self, child: &WlSurface, mode: Mode) {
        self.all.entry(child.clone()).and_modify(|child| child.mode = Some(mode));
    }

    /// Whether a surface's commits wait, by its own mode or that of an ancestor.
    pub(crate) fn is_synchronised(&self, surface: &WlSurface) -> bool {
        let mut ancestry = self.ancestry(surface).filter_map(|surface| self.get(surface));
        ancestry.any(|it| it.parent.is_some() && it.mode == Some(Mode::Synchronised))
    }

    /// Moves a subsurface, from its parent's next commit.
    pub(crate) fn position(&mut self, child: &WlSurface, to: Vector) {
        let mut members = self.pending_stack_around(child).into_iter().flatten();
        if let Some((_, offset)) = members.find(|(member, _)| member == child) {
            *offset = to;
        }
    }

    /// Puts a subsurface next to a sibling or its parent, from the parent's next commit. False if
    /// `reference` is neither.
    pub(crate) fn restack(&mut self, child: &WlSurface, side: Side, reference: &WlSurface) -> bool {
        // An orphan is in no stack, which is no fault of its client's.
        let Some(stack) = self.pending_stack_around(child) else { return true };
        let place = |surface| stack.iter().position(|(member, _)| member == surface);
        let Some((from, to)) = place(child).zip(place(reference)).filter(|(from, to)| from != to)
        else {
            return false;
        };
        let member = stack.remove(from);
        stack.insert(to - usize::from(from < to) + usize::from(side == Side::Above), member);
        true
    }

    fn pending_stack_around(&mut self, child: &WlSurface) -> Option<&mut Stack> {
        let parent = self.get(child)?.parent.clone()?;
        Some(&mut self.all.get_mut(&parent)?.pending_stack)
    }

    /// Whether `surface` is `top`, or hangs from it.
    pub(crate) fn is_within(&self, surface: &WlSurface, top: &WlSurface) -> bool {
        self.ancestry(surface).any(|ancestor| ancestor == top)
    }

    pub(crate) fn root<'a>(&'a self, surface: &'a WlSurface) -> &'a WlSurface {
        self.ancestry(surface).last().unwrap_or(surface)
    }

    fn ancestry<'a>(&'a self, surface: &'a WlSurface) -> impl Iterator<Item = &'a WlSurface> {
        std::iter::successors(Some(surface), |surface| self.get(surface)?.parent.as_ref())
    }

    /// The number of surfaces from this one down, and of levels.
    fn extent(&self, surface: &WlSurface) -> (usize, usize) {
        let stack = self.get(surface).map(|it| &it.pending_stack);
        let below =
            stack.into_iter().flat_map(|it| children(it, surface)).map(|it| self.extent(it));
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
