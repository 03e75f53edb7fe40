//! An `xdg_popup` as a panel of its parent.

use smithay::utils::{Logical, Rectangle};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{
    PopupSurface, PositionerState, XdgPopupSurfaceData, XdgPopupSurfaceRoleAttributes,
};
use transom_policy::{Rect, Size, Window, unmodified};

use super::{MOST_UNANSWERED, window_geometry};
use crate::protocols::compositor::smithay_rect;
use crate::protocols::lock;
use crate::state::State;
use crate::surface::clamped;
use crate::windows::{Context, Notice, Request, Role};

pub(super) struct Popup {
    surface: PopupSurface,
    positioner: PositionerState,
    grabs: bool,
    /// The place that it was last sent, from its parent's corner.
    told: Option<Rectangle<i32, Logical>>,
    /// The token of a `reposition` that has not been answered.
    repositioning: Option<u32>,
}

impl Popup {
    pub(super) fn new(surface: PopupSurface, positioner: PositionerState) -> Self {
        Self { surface, positioner, grabs: false, told: None, repositioning: None }
    }

    pub(super) fn grab(&mut self) {
        self.grabs = true;
    }

    pub(super) fn reposition(&mut self, positioner: PositionerState, token: u32) {
        (self.positioner, self.repositioning) = (positioner, Some(token));
    }

    fn attributes<T: Default>(&self, read: impl FnOnce(&XdgPopupSurfaceRoleAttributes) -> T) -> T {
        with_states(self.surface.wl_surface(), |states| {
            states
                .data_map
                .get::<XdgPopupSurfaceData>()
                .map(|data| read(&lock(data)))
                .unwrap_or_default()
        })
    }
}

impl Role for Popup {
    fn request(&self, state: &State) -> Option<Request> {
        let parent = state.windows.id_of(&self.surface.get_parent_surface()?)?;
        // It moves when it commits a configure, so that place and picture change together.
        let acked = self.attributes(|it| it.current_serial.map(|_| it.current.geometry));
        let place = acked.or(self.told).unwrap_or_else(|| self.positioner.get_geometry());
        let mut place = clamped(place.loc.x, place.loc.y, place.size.w, place.size.h);
        if let Some(tree) = state.surfaces.bounds(self.surface.wl_surface()) {
            place.size = window_geometry(self.surface.wl_surface(), tree).size;
        }
        let place = place.translate(state.windows.placed(parent)?.corner());
        Some(unmodified::popup(parent, place, self.grabs).into())
    }

    fn geometry(&self, _: Size, tree: Rect) -> Rect {
        window_geometry(self.surface.wl_surface(), tree)
    }

    fn sync(&mut self, window: &Window, context: &Context<'_>) {
        let may_move =
            self.told.is_none() || self.repositioning.is_some() || self.positioner.reactive;
        let Some(corner) = context.parent_corner.filter(|_| may_move) else { return };
        let Some(display) = context.policy.display(window.display) else { return };
        let area = if window.activity.is_some() { display.content_area } else { display.bounds() };
        let room = area.translate(-corner.to_vector());
        let room = smithay_rect(room.min_x(), room.min_y(), room.width(), room.height());
        let place = self.positioner.get_unconstrained_geometry(room);

        let is_news = self.told != Some(place) || self.repositioning.is_some();
        if !is_news || self.attributes(|it| it.pending_configures().len()) >= MOST_UNANSWERED {
            return;
        }
        self.surface.with_pending_state(|pending| {
            (pending.geometry, pending.positioner) = (place, self.positioner)
        });
        let sent = match self.repositioning.take() {
            Some(token) => Ok(self.surface.send_repositioned(token)),
            None => self.surface.send_configure(),
        };
        if sent.is_ok() {
            self.told = Some(place);
        }
    }

    fn tell(&mut self, notice: Notice<'_>) {
        match notice {
            Notice::Refused(_) | Notice::Removed(_) => self.surface.send_popup_done(),
            Notice::Unmapped => {
                self.surface.reset_initial_configure_sent();
                self.told = None;
            }
            _ => {}
        }
    }
}
