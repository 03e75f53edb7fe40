//! The surfaces that are windows, or would like to be.
//!
//! Every protocol that makes windows gives its surface a [`Role`] here. [`gate`] puts each
//! role's request to the policy. Scenes and input start from the policy's window list and find
//! a surface only through [`Windows::placed`], which knows none but the admitted.

mod gate;
mod own;
mod role;

use std::any::Any;

use rustc_hash::FxHashMap;
use transom_input::{Position, Regions};
use transom_policy::{Admitted, Origin, Point, Rect, Window, WindowId};
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;

pub(crate) use self::own::Card;
use self::own::OwnWindows;
pub(crate) use self::role::{Context, Notice, Request, Role};
use crate::clients::is_congested;
use crate::config::Description;
use crate::state::State;
use crate::surface::{Surfaces, Vector};

#[derive(Default)]
pub(crate) struct Windows {
    candidates: FxHashMap<WlSurface, Candidate>,
    admitted: FxHashMap<WindowId, WlSurface>,
    pub own: OwnWindows,
}

struct Candidate {
    role: Box<dyn Role>,
    stage: Stage,
    /// Where it floated when it was unmapped, and will come back.
    left_at: Option<Point>,
}

enum Stage {
    Unasked,
    Admitted(Box<Placed>),
    /// Refused or removed. Nothing that it commits matters any more.
    Shut,
}

/// An admitted surface, and where it lies in its window's frame.
pub(crate) struct Placed {
    admitted: Admitted,
    asked: Request,
    pub surface: WlSurface,
    /// The part of the surface's tree that is the window.
    geometry: Rect,
    /// How far a window that drew too small is moved to be centred.
    centring: Vector,
    /// The version of the root surface's picture that the policy has heard of.
    picture: Option<u64>,
}

impl Placed {
    /// Where the root surface's corner is, from the frame's.
    pub(crate) fn origin(&self) -> Vector {
        self.centring - self.geometry.origin.to_vector()
    }

    /// Where the window's geometry begins, from the frame's corner.
    pub(crate) fn corner(&self) -> Vector {
        self.centring
    }
}

impl Candidate {
    fn placed(&self) -> Option<&Placed> {
        match &self.stage {
            Stage::Admitted(placed) => Some(placed),
            Stage::Unasked | Stage::Shut => None,
        }
    }
}

impl Windows {
    /// Gives a surface a role. It asks for admission at its next commit.
    pub(crate) fn enrol(&mut self, surface: &WlSurface, role: impl Role) {
        let candidate = Candidate { role: Box::new(role), stage: Stage::Unasked, left_at: None };
        self.candidates.entry(surface.clone()).or_insert(candidate);
    }

    pub(crate) fn is_enrolled(&self, surface: &WlSurface) -> bool {
        self.candidates.contains_key(surface)
    }

    pub(crate) fn role<R: Role>(&self, surface: &WlSurface) -> Option<&R> {
        (self.candidates.get(surface)?.role.as_ref() as &dyn Any).downcast_ref()
    }

    pub(crate) fn role_mut<R: Role>(&mut self, surface: &WlSurface) -> Option<&mut R> {
        (self.candidates.get_mut(surface)?.role.as_mut() as &mut dyn Any).downcast_mut()
    }

    pub(crate) fn placed(&self, window: WindowId) -> Option<&Placed> {
        self.candidates.get(self.admitted.get(&window)?)?.placed()
    }

    /// The window that a root surface was admitted as.
    pub(crate) fn id_of(&self, surface: &WlSurface) -> Option<WindowId> {
        Some(self.candidates.get(surface)?.placed()?.admitted.id())
    }

    pub(crate) fn description(&self, window: WindowId) -> Description {
        let candidate = self.admitted.get(&window).and_then(|surface| self.candidates.get(surface));
        candidate.map(|candidate| candidate.role.description()).unwrap_or_default()
    }

    pub(crate) fn tell(&mut self, window: &Window, notice: Notice<'_>) {
        if let Some(candidate) = self.candidate_mut(window.id) {
            candidate.role.tell(notice);
        }
    }

    fn candidate_mut(&mut self, window: WindowId) -> Option<&mut Candidate> {
        self.candidates.get_mut(self.admitted.get(&window)?)
    }
}

/// Clients' input regions, as the router asks about them.
pub(crate) struct InputRegions<'a> {
    pub windows: &'a Windows,
    pub surfaces: &'a Surfaces,
}

impl<'a> InputRegions<'a> {
    /// The surface of a window that takes input at a point of its frame.
    pub(crate) fn surface_at(&self, window: WindowId, position: Position) -> Option<&'a WlSurface> {
        let placed = self.windows.placed(window)?;
        self.surfaces.under(&placed.surface, position - placed.origin().to_f64())
    }

    /// A point of a window's frame, as one of its surfaces sees it.
    pub(crate) fn local(
        &self,
        window: WindowId,
        surface: &WlSurface,
        position: Position,
    ) -> Position {
        let origin = self.windows.placed(window).map(Placed::origin).unwrap_or_default();
        position - (origin + self.surfaces.offset_in_tree(surface)).to_f64()
    }
}

impl Regions for InputRegions<'_> {
    fn accepts(&self, window: &Window, position: Position) -> bool {
        match window.own_content {
            Some(_) => Rect::from_size(window.frame.size).to_f64().contains(position),
            None => self.surface_at(window.id, position).is_some(),
        }
    }
}

impl State {
    pub(crate) fn regions(&self) -> InputRegions<'_> {
        InputRegions { windows: &self.windows, surfaces: &self.surfaces }
    }

    /// The window that a surface, or the tree it is in, was admitted as.
    pub(crate) fn window_of(&self, surface: &WlSurface) -> Option<&Window> {
        self.policy.window(self.windows.id_of(self.surfaces.root(surface))?)
    }

    /// Where a window's own geometry begins on its display. Its popups are placed from there.
    pub(crate) fn corner_of(&self, window: WindowId) -> Option<Point> {
        Some(self.policy.window(window)?.frame.origin + self.windows.placed(window)?.corner())
    }

    /// Tells every client what has changed about its windows.
    pub(crate) fn tell_windows(&mut self) {
        for index in 0..self.policy.windows().len() {
            self.tell_window(self.policy.windows()[index].id);
        }
    }

    /// Tells a surface's client what has changed about its window, if it has one.
    pub(crate) fn tell_surface(&mut self, root: &WlSurface) {
        if let Some(window) = self.windows.id_of(root) {
            self.tell_window(window);
        }
    }

    pub(crate) fn tell_window(&mut self, id: WindowId) {
        let Some((window, surface)) = self.policy.window(id).zip(self.windows.admitted.get(&id))
        else {
            return;
        };
        if is_congested(&surface.id()) {
            return;
        }
        // First, so that the client knows the scale by its first configure.
        if let Some(output) = self.screen.output_of(window.display) {
            self.surfaces.assign_output(surface, &output.wayland);
        }
        let parent_corner = window.parent.and_then(|parent| self.corner_of(parent));
        if let Some(candidate) = self.windows.candidate_mut(id) {
            candidate.role.sync(window, &Context { policy: &self.policy, parent_corner });
        }
    }

    /// Asks a window to close. A popup or a layer surface has no say.
    pub(crate) fn close_window(&mut self, id: WindowId) {
        match self.policy.window(id) {
            Some(window) if matches!(window.origin, Origin::Popup | Origin::Layer) => {
                self.policy.remove_window(id)
            }
            Some(window) => self.windows.tell(window, Notice::Close),
            None => {}
        }
    }

    /// Passes on Back. A program that cannot hear of it gets the key that browsers know.
    pub(crate) fn go_back(&mut self, id: WindowId) {
        const KEY_BACK: u32 = 158;
        match self.policy.window(id) {
            Some(window) if window.origin == Origin::Typed => {
                self.windows.tell(window, Notice::Back)
            }
            Some(window) if window.focused => self.tap_key(KEY_BACK),
            _ => {}
        }
    }
}
