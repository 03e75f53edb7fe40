//! Turns the events of a window's several Wayland objects into [`WindowEvent`]s.

use std::num::NonZeroU32;

use smithay_client_toolkit::compositor::CompositorHandler;
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::window::{Window, WindowConfigure, WindowHandler};
use wayland_client::protocol::wl_output::{Transform, WlOutput};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, QueueHandle, WEnum};
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_v1::{
    self, WpFractionalScaleV1,
};

use crate::protocol::transom_window_v1::{self, TransomWindowV1};
use crate::state::State;
use crate::{Insets, Obscured, Position, Rect, Refusal, WindowEvent, WindowId};

type Queue = QueueHandle<State>;

impl Dispatch2<TransomWindowV1, State> for WindowId {
    fn event(
        &self,
        state: &mut State,
        _: &TransomWindowV1,
        event: transom_window_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        use transom_window_v1::Event as Wire;

        let Some(window) = state.windows.get_mut(self) else { return };
        let event = match event {
            Wire::Added { handle, token } => {
                (window.handle, window.token) = (handle.parse().ok(), token.parse().ok());
                return;
            }
            Wire::Refused { code, reason } => {
                window.refusal = Some(Refusal { code, reason });
                return;
            }
            Wire::ObscuredTouch { how } => {
                let partially = how == WEnum::Value(transom_window_v1::Obscured::Partially);
                state.seat.obscured =
                    if partially { Obscured::Partially } else { Obscured::AtPoint };
                return;
            }
            Wire::Removed { reason } => {
                state.emit(*self, WindowEvent::Removed(reason));
                state.windows.remove(self);
                return;
            }
            Wire::UpdateRefused { reason } => {
                window.params = window.previous;
                WindowEvent::UpdateRefused(reason)
            }
            Wire::Frame { x, y, width, height } => {
                window.frame = Rect::new((x, y).into(), (width, height).into());
                WindowEvent::Frame(window.frame)
            }
            Wire::Insets { left, top, right, bottom } => {
                window.insets = Insets::new(top, right, bottom, left);
                WindowEvent::Insets(window.insets)
            }
            Wire::Visibility { visible: 0 } => WindowEvent::Hidden,
            Wire::Visibility { .. } => WindowEvent::Shown,
            Wire::OutsideTouch { x, y } => WindowEvent::Outside(Position { x, y }),
            Wire::Back => WindowEvent::Back,
            Wire::DismissKeyguard => WindowEvent::DismissKeyguard,
        };
        state.emit(*self, event);
    }
}

impl WindowHandler for State {
    fn request_close(&mut self, _: &Connection, _: &Queue, toplevel: &Window) {
        if let Some(window) = WindowId::of(toplevel.wl_surface()) {
            self.emit(window, WindowEvent::CloseRequested);
        }
    }

    fn configure(
        &mut self,
        _: &Connection,
        _: &Queue,
        toplevel: &Window,
        c: WindowConfigure,
        _: u32,
    ) {
        let size = (c.new_size.0.map(NonZeroU32::get), c.new_size.1.map(NonZeroU32::get));
        if let Some(window) = WindowId::of(toplevel.wl_surface()) {
            self.change_drawing(window, |drawing| drawing.configure(size));
        }
    }
}

impl Dispatch2<WpFractionalScaleV1, State> for WindowId {
    fn event(
        &self,
        state: &mut State,
        _: &WpFractionalScaleV1,
        event: wp_fractional_scale_v1::Event,
        _: &Connection,
        _: &Queue,
    ) {
        if let wp_fractional_scale_v1::Event::PreferredScale { scale } = event {
            state.change_drawing(*self, |drawing| drawing.rescale(f64::from(scale) / 120.0));
        }
    }
}

impl CompositorHandler for State {
    fn scale_factor_changed(&mut self, _: &Connection, _: &Queue, surface: &WlSurface, to: i32) {
        if let Some(window) = WindowId::of(surface).filter(|_| self.scaling.is_none()) {
            self.change_drawing(window, |drawing| drawing.rescale(f64::from(to)));
        }
    }

    fn frame(&mut self, _: &Connection, _: &Queue, surface: &WlSurface, _: u32) {
        if let Some(window) = WindowId::of(surface) {
            self.change_drawing(window, |drawing| drawing.presented());
        }
    }

    fn transform_changed(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: Transform) {}

    fn surface_enter(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: &WlOutput) {}

    fn surface_leave(&mut self, _: &Connection, _: &Queue, _: &WlSurface, _: &WlOutput) {}
}
