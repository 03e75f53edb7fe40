//! A title bar and borders to move and resize by, on hosts that draw none, such as GNOME.

use std::num::NonZeroU32;
use std::sync::Arc;
use std::time::Duration;

use smithay_client_toolkit::compositor::CompositorState;
use smithay_client_toolkit::reexports::csd_frame::{
    DecorationsFrame, FrameAction, FrameClick, ResizeEdge,
};
use smithay_client_toolkit::reexports::protocols::xdg::shell::client::xdg_toplevel;
use smithay_client_toolkit::seat::pointer::{
    BTN_LEFT, BTN_RIGHT, CursorIcon, PointerEvent, PointerEventKind,
};
use smithay_client_toolkit::shell::xdg::XdgSurface;
use smithay_client_toolkit::shell::xdg::fallback_frame::FallbackFrame;
use smithay_client_toolkit::shell::xdg::window::{DecorationMode, Window, WindowConfigure};
use smithay_client_toolkit::shm::Shm;
use smithay_client_toolkit::subcompositor::SubcompositorState;
use transom_render::Size;
use wayland_client::globals::GlobalList;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::{Proxy, QueueHandle};

use super::host::Host;
use crate::backend::{Event, Events};
use crate::limits;

pub(super) struct Decorations {
    subcompositor: Option<Arc<SubcompositorState>>,
    frame: Option<FallbackFrame<Host>>,
}

impl Decorations {
    pub(super) fn new(
        globals: &GlobalList,
        compositor: &CompositorState,
        queue: &QueueHandle<Host>,
    ) -> Self {
        let bound = SubcompositorState::bind(compositor.wl_compositor().clone(), globals, queue);
        Self { subcompositor: bound.ok().map(Arc::new), frame: None }
    }

    /// Follows a configure event, and returns the size that is left inside.
    pub(super) fn configure(
        &mut self,
        window: &Window,
        configure: &WindowConfigure,
        previous: Size,
        shm: &Shm,
        queue: &QueueHandle<Host>,
    ) -> Size {
        if configure.decoration_mode == DecorationMode::Server || configure.is_fullscreen() {
            self.frame = None;
        } else if let (None, Some(subcompositor)) = (&self.frame, &self.subcompositor) {
            self.frame = FallbackFrame::new(window, shm, subcompositor.clone(), queue.clone()).ok();
        }
        let mut asked = configure.new_size;
        if let Some(frame) = &mut self.frame {
            frame.update_state(configure.state);
            frame.update_wm_capabilities(configure.capabilities);
            if let (Some(width), Some(height)) = asked {
                asked = frame.subtract_borders(width, height);
            }
        }
        let side = |asked: Option<NonZeroU32>, previous: i32| {
            let side = asked.map_or(previous as u32, NonZeroU32::get).min(limits::SIDE as u32);
            NonZeroU32::new(side).unwrap_or(NonZeroU32::MIN)
        };
        let (width, height) = (side(asked.0, previous.width), side(asked.1, previous.height));

        let (mut origin, mut outer) = ((0, 0), (width.get(), height.get()));
        if let Some(frame) = &mut self.frame {
            frame.resize(width, height);
            (origin, outer) = (frame.location(), frame.add_borders(outer.0, outer.1));
        }
        window.xdg_surface().set_window_geometry(
            origin.0,
            origin.1,
            outer.0 as i32,
            outer.1 as i32,
        );
        Size::new(width.get() as i32, height.get() as i32)
    }

    pub(super) fn set_scale(&mut self, scale: i32) {
        if let Some(frame) = &mut self.frame {
            frame.set_scaling_factor(scale.into());
        }
    }

    /// Draws what has changed. True if that shows only with the window's next commit.
    pub(super) fn draw(&mut self) -> bool {
        self.frame.as_mut().is_some_and(|frame| frame.is_dirty() && frame.draw())
    }

    /// Handles the pointer on the frame, and returns the cursor for where it has moved.
    pub(super) fn pointer(
        &mut self,
        event: &PointerEvent,
        window: &Window,
        seat: &WlSeat,
        events: &Events,
    ) -> Option<CursorIcon> {
        let frame = self.frame.as_mut()?;
        let (button, serial, time, pressed) = match event.kind {
            PointerEventKind::Press { button, serial, time } => (button, serial, time, true),
            PointerEventKind::Release { button, serial, time } => (button, serial, time, false),
            PointerEventKind::Leave { .. } => {
                frame.click_point_left();
                return None;
            }
            _ => {
                let (x, y) = event.position;
                return frame.click_point_moved(Duration::ZERO, &event.surface.id(), x, y);
            }
        };
        let click = match button {
            BTN_LEFT => FrameClick::Normal,
            BTN_RIGHT => FrameClick::Alternate,
            _ => return None,
        };
        match frame.on_click(Duration::from_millis(time.into()), click, pressed)? {
            FrameAction::Close => events.send(Event::Closed),
            FrameAction::Minimize => window.set_minimized(),
            FrameAction::Maximize => window.set_maximized(),
            FrameAction::UnMaximize => window.unset_maximized(),
            FrameAction::ShowMenu(x, y) => window.show_window_menu(seat, serial, (x, y)),
            FrameAction::Move => window.move_(seat, serial),
            FrameAction::Resize(edge) => window.resize(seat, serial, to_xdg(edge)),
            _ => {}
        }
        None
    }
}

fn to_xdg(edge: ResizeEdge) -> xdg_toplevel::ResizeEdge {
    use xdg_toplevel::ResizeEdge as Xdg;
    match edge {
        ResizeEdge::Top => Xdg::Top,
        ResizeEdge::Bottom => Xdg::Bottom,
        ResizeEdge::Left => Xdg::Left,
        ResizeEdge::Right => Xdg::Right,
        ResizeEdge::TopLeft => Xdg::TopLeft,
        ResizeEdge::TopRight => Xdg::TopRight,
        ResizeEdge::BottomLeft => Xdg::BottomLeft,
        ResizeEdge::BottomRight => Xdg::BottomRight,
        _ => Xdg::None,
    }
}
