//! Moving and resizing a freeform window with a button or a finger.

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::ResizeEdge;
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::SurfaceCachedState;
use transom_input::Position;
use transom_policy::{DisplayId, Gravity, Rect, Size, WindowId};
use wayland_server::protocol::wl_surface::WlSurface;

use super::Toplevel;
use crate::seat::Grab;
use crate::state::State;
use crate::surface::Vector;

struct Drag {
    surface: WlSurface,
    window: WindowId,
    display: DisplayId,
    frame: Rect,
    /// The edges that follow the gesture. With none, all do.
    edges: ResizeEdge,
    start: Option<Position>,
}

impl State {
    pub(super) fn begin_move_or_resize(
        &mut self,
        surface: &WlSurface,
        serial: u32,
        edges: ResizeEdge,
    ) {
        let Some(window) = self.window_of(surface).filter(|window| window.freeform) else { return };
        let Some(client) = window.client else { return };
        let (window, display, frame) = (window.id, window.display, window.frame);
        self.begin_grab(
            client,
            serial,
            Drag { surface: surface.clone(), window, display, frame, edges, start: None },
        );
        self.settle();
    }
}

impl Drag {
    fn resize(&self, state: &mut State, by: Vector) {
        let has = |edge: ResizeEdge| u32::from(self.edges) & u32::from(edge) != 0;
        let growth = |start, end, by: i32| by * (i32::from(has(end)) - i32::from(has(start)));
        let growth = Size::new(
            growth(ResizeEdge::Left, ResizeEdge::Right, by.x),
            growth(ResizeEdge::Top, ResizeEdge::Bottom, by.y),
        );
        let asked = with_states(&self.surface, |states| {
            *states.cached_state.get::<SurfaceCachedState>().current()
        });
        let or_any = |most: i32| if most > 0 { most } else { i32::MAX };
        let size = (self.frame.size + growth)
            .min(Size::new(or_any(asked.max_size.w), or_any(asked.max_size.h)))
            .max(Size::new(asked.min_size.w, asked.min_size.h));
        let opposite = |edge, fixed| if has(edge) { fixed } else { Gravity::NONE };
        let fixed =
            opposite(ResizeEdge::Left, Gravity::RIGHT) | opposite(ResizeEdge::Top, Gravity::BOTTOM);
        state.policy.resize_window(self.window, size, fixed);
    }

    fn set_resizing(&self, state: &mut State, resizing: bool) {
        if let Some(toplevel) = state.windows.role_mut::<Toplevel>(&self.surface) {
            toplevel.resizing = resizing;
        }
    }
}

impl Grab for Drag {
    fn motion(&mut self, state: &mut State, display: DisplayId, at: Position) {
        let by = (at - *self.start.get_or_insert(at)).round().to_i32();
        match self.edges {
            _ if display != self.display => {}
            ResizeEdge::None => _ = state.policy.move_window(self.window, self.frame.origin + by),
            _ => {
                self.set_resizing(state, true);
                self.resize(state, by);
            }
        }
    }

    fn end(self: Box<Self>, state: &mut State, _: bool) {
        self.set_resizing(state, false);
        state.tell_window(self.window);
    }
}
