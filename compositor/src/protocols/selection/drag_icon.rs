//! The picture that follows a drag, as a DRAG window.

use transom_policy::{Window, unmodified};
use wayland_server::protocol::wl_surface::WlSurface;

use crate::state::State;
use crate::surface::Vector;
use crate::windows::{Context, Notice, Request, Role};

#[derive(Clone)]
struct Icon {
    surface: WlSurface,
    /// The surface's offset when the drag began. Only what it has moved since then counts.
    base: Vector,
    secure: bool,
}

impl Role for Icon {
    fn request(&self, state: &State) -> Option<Request> {
        let (display, at) = state.protocols.selections.drag.as_ref()?.location?;
        let surface = state.surfaces.get(&self.surface)?;
        let size = surface.content().map(|content| content.size).unwrap_or_default();
        let place = euclid::Rect::new((surface.offset - self.base).to_point(), size);
        Some(Request {
            template: unmodified::drag_icon(at.floor().to_i32(), place, self.secure),
            display: Some(state.policy.display(display)?.name.clone()),
        })
    }

    fn sync(&mut self, _: &Window, _: &Context<'_>) {}

    fn tell(&mut self, _: Notice<'_>) {}
}

impl State {
    pub(super) fn enrol_drag_icon(&mut self, surface: &WlSurface, origin: &WlSurface) {
        let base = self.surfaces.get(surface).map(|it| it.offset).unwrap_or_default();
        let secure = self.window_of(origin).is_some_and(|window| window.secure);
        self.windows.enrol(surface, Icon { surface: surface.clone(), base, secure });
    }

    pub(super) fn move_drag_icon(&mut self, surface: &WlSurface, on_same_display: bool) {
        if on_same_display {
            self.update(surface);
        } else if let Some(icon) = self.windows.role::<Icon>(surface).cloned() {
            // A window cannot change its display.
            self.withdraw(surface);
            self.enrol_committed(surface, icon);
        }
    }
}
