//! A pointer that is locked in place, or confined to a region.
//!
//! A constraint holds only while its surface is under the pointer and its window has keyboard
//! focus. So whatever takes focus, the lock screen included, also frees the pointer.

use std::collections::HashMap;

use smithay::reexports::wayland_protocols::wp::pointer_constraints::zv1::server::{
    zwp_confined_pointer_v1::ZwpConfinedPointerV1, zwp_locked_pointer_v1::ZwpLockedPointerV1,
};
use transom_input::Position;
use transom_policy::DisplayId;
use wayland_server::Resource;
use wayland_server::backend::ObjectId;
use wayland_server::protocol::wl_surface::WlSurface;

use super::pointer::Hover;
use crate::state::State;
use crate::surface::Region;

/// The smallest step of a `wl_fixed`.
const GRAIN: f64 = 1.0 / 256.0;

pub(crate) enum Hold {
    Lock(ZwpLockedPointerV1),
    Confine(ZwpConfinedPointerV1),
}

/// What takes effect when the surface is committed.
#[derive(Clone)]
pub(crate) struct Terms {
    /// None for the whole surface.
    pub region: Option<Region>,
    /// Where the client draws a cursor of its own during a lock.
    pub hint: Option<Position>,
}

pub(crate) struct Constraint {
    hold: Hold,
    pub pending: Terms,
    terms: Terms,
    persists: bool,
    /// It was for one time only, and has had it.
    is_spent: bool,
}

#[derive(Default)]
pub(crate) struct Constraints {
    all: HashMap<WlSurface, Constraint>,
    active: Option<WlSurface>,
}

impl Constraint {
    pub(crate) fn new(hold: Hold, region: Option<Region>, persists: bool) -> Self {
        let terms = Terms { region, hint: None };
        Self { hold, pending: terms.clone(), terms, persists, is_spent: false }
    }

    fn object(&self) -> ObjectId {
        match &self.hold {
            Hold::Lock(object) => object.id(),
            Hold::Confine(object) => object.id(),
        }
    }

    fn covers(&self, local: Position) -> bool {
        self.terms.region.as_ref().is_none_or(|region| region.contains(local.floor().to_i32()))
    }

    fn set_active(&mut self, active: bool) {
        self.is_spent = !active && !self.persists;
        match &self.hold {
            Hold::Lock(object) if active => object.locked(),
            Hold::Lock(object) => object.unlocked(),
            Hold::Confine(object) if active => object.confined(),
            Hold::Confine(object) => object.unconfined(),
        }
    }
}

impl Constraints {
    pub(crate) fn of(&mut self, surface: &WlSurface) -> Option<&mut Constraint> {
        self.all.get_mut(surface)
    }

    pub(crate) fn commit(&mut self, surface: &WlSurface) {
        if let Some(constraint) = self.of(surface) {
            constraint.terms = constraint.pending.clone();
        }
    }

    fn active(&self) -> Option<&Constraint> {
        self.all.get(self.active.as_ref()?)
    }

    pub(super) fn is_locked(&self) -> bool {
        self.active().is_some_and(|constraint| matches!(constraint.hold, Hold::Lock(_)))
    }
}

impl State {
    /// False if the surface has one already.
    pub(crate) fn add_constraint(&mut self, surface: WlSurface, constraint: Constraint) -> bool {
        let is_first = !self.seat.constraints.all.contains_key(&surface);
        self.seat.constraints.all.entry(surface).or_insert(constraint);
        self.follow_constraints();
        is_first
    }

    pub(crate) fn remove_constraint(&mut self, surface: &WlSurface, object: &ObjectId) {
        let constraints = &mut self.seat.constraints;
        if constraints.of(surface).is_none_or(|it| it.object() != *object) {
            return;
        }
        let hint = constraints.all.remove(surface).and_then(|it| it.terms.hint);
        if constraints.active.take_if(|active| active == surface).is_some()
            && let Some(((display, at), hover)) =
                self.seat.pointer_location().zip(self.seat.pointer.hover())
            && let Some(by) = hint.map(|hint| hint - hover.local)
            && self.is_on_hovered(hover, by)
        {
            self.move_pointer(display, at + by);
        }
    }

    /// Starts or ends a constraint, after the pointer, the focus or a region has changed.
    pub(super) fn follow_constraints(&mut self) {
        let (focus, constraints) = (self.policy.focus(), &mut self.seat.constraints);
        let hover = self.seat.pointer.hover().filter(|hover| Some(hover.window) == focus);
        let applies = |hover: &&Hover| {
            let constraint = constraints.all.get(&hover.surface);
            constraint.is_some_and(|it| !it.is_spent && it.covers(hover.local))
        };
        let wanted = hover.filter(applies).map(|hover| hover.surface.clone());
        let before = std::mem::replace(&mut constraints.active, wanted.clone());
        if before != wanted {
            for (surface, active) in [(before, false), (wanted, true)] {
                if let Some(constraint) = surface.and_then(|it| constraints.all.get_mut(&it)) {
                    constraint.set_active(active);
                }
            }
        }
    }

    /// As near to a place as a confined pointer may go. It slides along an edge that it meets.
    pub(super) fn confine(&self, display: DisplayId, to: Position) -> (DisplayId, Position) {
        let (Some(constraint), Some(hover), Some((own_display, from))) = (
            self.seat.constraints.active(),
            self.seat.pointer.hover(),
            self.seat.pointer_location(),
        ) else {
            return (display, to);
        };
        let allows = |at: Position| {
            constraint.covers(hover.local + (at - from)) && self.is_on_hovered(hover, at - from)
        };
        if display != own_display {
            return (own_display, from);
        }
        let across = furthest(from.x, to.x, |x| allows(Position::new(x, from.y)));
        let down = furthest(from.y, to.y, |y| allows(Position::new(across, y)));
        (display, if allows(to) { to } else { Position::new(across, down) })
    }

    /// Whether the pointer would still be on its surface after a move.
    fn is_on_hovered(
        &self,
        hover: &Hover,
        by: euclid::Vector2D<f64, transom_policy::Logical>,
    ) -> bool {
        let position = hover.position + by;
        let frame = self.policy.window(hover.window).map(|window| window.frame.size.to_f64());
        frame.is_some_and(|size| euclid::Rect::from_size(size).contains(position))
            && self.regions().surface_at(hover.window, position) == Some(&hover.surface)
    }
}

/// How far from `start` towards `goal` one can go while `allows` holds.
fn furthest(start: f64, mut goal: f64, allows: impl Fn(f64) -> bool) -> f64 {
    if allows(goal) {
        return goal;
    }
    let mut inside = start;
    while (goal - inside).abs() > GRAIN {
        let middle = (inside + goal) / 2.0;
        if allows(middle) { inside = middle } else { goal = middle }
    }
    // It stops on the last whole pixel, which no client rounds to one outside, but never backs up.
    if goal > start { inside.floor().max(start) } else { inside.floor() }
}
