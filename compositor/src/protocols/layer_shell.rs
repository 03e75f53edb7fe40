//! `zwlr_layer_shell_v1`: bars, wallpapers and overlays. Anyone may ask; admission decides.

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_popup::XdgPopup;
use smithay::reexports::wayland_protocols_wlr::layer_shell::v1::server::{
    zwlr_layer_shell_v1::{self as shell, ZwlrLayerShellV1},
    zwlr_layer_surface_v1::{self as surface, KeyboardInteractivity, ZwlrLayerSurfaceV1},
};
use smithay::wayland::compositor::{give_role, with_states};
use smithay::wayland::shell::xdg::XdgPopupSurfaceData;
use transom_policy::unmodified::{self, Anchors, Keyboard, Layer, LayerSurface};
use transom_policy::{Insets, Size, Window};
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DisplayHandle, Resource, WEnum};

use super::configures::Configures;
use super::{Call, lock, output_name, shortened};
use crate::config::Description;
use crate::state::State;
use crate::windows::{Context, Notice, Request, Role};

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ZwlrLayerShellV1, ()>(4, ());
}

global!(ZwlrLayerShellV1);
handle!(ZwlrLayerShellV1, () => on_shell);
handle!(ZwlrLayerSurfaceV1, WlSurface => on_surface, destroyed: destroyed);

struct Layered {
    resource: ZwlrLayerSurfaceV1,
    namespace: String,
    display: Option<String>,
    pending: LayerSurface,
    current: LayerSurface,
    configures: Configures,
    is_closed: bool,
}

fn layer_from(layer: WEnum<shell::Layer>) -> Option<Layer> {
    match layer.into_result().ok()? {
        shell::Layer::Background => Some(Layer::Background),
        shell::Layer::Bottom => Some(Layer::Bottom),
        shell::Layer::Top => Some(Layer::Top),
        shell::Layer::Overlay => Some(Layer::Overlay),
        _ => None,
    }
}

fn on_shell(state: &mut State, mut call: Call<ZwlrLayerShellV1>, request: shell::Request) {
    let shell::Request::GetLayerSurface { id, surface, output, layer, namespace } = request else {
        return;
    };
    let shell = call.resource;
    let Some(layer) = layer_from(layer) else {
        return shell.post_error(shell::Error::InvalidLayer, "there is no such layer");
    };
    if state.windows.is_enrolled(&surface) || give_role(&surface, "zwlr_layer_surface_v1").is_err()
    {
        return shell.post_error(shell::Error::Role, "the surface already has a role");
    }
    if state.surfaces.has_buffer(&surface) {
        return shell.post_error(shell::Error::AlreadyConstructed, "the surface has a buffer");
    }
    let pending = LayerSurface { layer, ..LayerSurface::default() };
    let role = Layered {
        resource: call.init(id, surface.clone()),
        namespace: shortened(namespace),
        display: output.as_ref().map(output_name),
        pending,
        current: pending,
        configures: Configures::default(),
        is_closed: false,
    };
    state.windows.enrol(&surface, role);
}

fn on_surface(
    state: &mut State,
    call: Call<ZwlrLayerSurfaceV1, WlSurface>,
    request: surface::Request,
) {
    use surface::{Error, Request};
    let (resource, wl_surface) = (call.resource, call.data);
    let Some(role) = state.windows.role_mut::<Layered>(wl_surface) else { return };
    let pending = &mut role.pending;
    match request {
        Request::SetSize { width, height } => match euclid::size2(width, height).try_cast() {
            Some(size) => pending.size = size,
            None => resource.post_error(Error::InvalidSize, "a negative size"),
        },
        Request::SetAnchor { anchor } => match Anchors::from_bits(anchor.into()) {
            Some(anchors) => pending.anchors = anchors,
            None => resource.post_error(Error::InvalidAnchor, "there is no such edge"),
        },
        Request::SetExclusiveZone { zone } => pending.zone = zone,
        Request::SetMargin { top, right, bottom, left } => {
            pending.margins = Insets::new(top, right, bottom, left);
        }
        Request::SetKeyboardInteractivity { keyboard_interactivity } => {
            pending.keyboard = match keyboard_interactivity {
                WEnum::Value(KeyboardInteractivity::None) => Keyboard::None,
                WEnum::Value(KeyboardInteractivity::Exclusive) => Keyboard::Exclusive,
                // It was a boolean at first.
                _ if resource.version() < 4 => Keyboard::Exclusive,
                WEnum::Value(KeyboardInteractivity::OnDemand) => Keyboard::OnDemand,
                _ => {
                    let cause = "there is no such keyboard interactivity";
                    return resource.post_error(Error::InvalidKeyboardInteractivity, cause);
                }
            }
        }
        Request::SetLayer { layer } => match layer_from(layer) {
            Some(layer) => pending.layer = layer,
            None => resource.post_error(shell::Error::InvalidLayer, "there is no such layer"),
        },
        Request::AckConfigure { serial } => match role.configures.acknowledge(serial) {
            Some(_) => state.tell_surface(wl_surface),
            None => resource.post_error(Error::InvalidSurfaceState, "no configure has that serial"),
        },
        Request::GetPopup { popup } => adopt(state, wl_surface, &popup),
        _ => {}
    }
}

/// Becomes the parent of a popup that has none.
fn adopt(state: &State, parent: &WlSurface, popup: &XdgPopup) {
    let Some(popup) = state.protocols.xdg.state.get_popup(popup) else { return };
    with_states(popup.wl_surface(), |states| {
        if let Some(data) = states.data_map.get::<XdgPopupSurfaceData>() {
            lock(data).parent.get_or_insert_with(|| parent.clone());
        }
    });
}

fn destroyed(state: &mut State, _: &ZwlrLayerSurfaceV1, surface: &WlSurface) {
    state.withdraw(surface);
    state.settle();
}

impl Role for Layered {
    fn commit(&mut self) {
        if self.pending.has_size() {
            self.current = self.pending;
        } else if !self.is_closed {
            let cause = "a width or height of 0 needs anchors on both sides";
            self.resource.post_error(surface::Error::InvalidSize, cause);
        }
    }

    fn request(&self, _: &State) -> Option<Request> {
        let template = self.current.has_size().then(|| unmodified::layer(self.current))?;
        Some(Request { template, display: self.display.clone() })
    }

    fn description(&self) -> Description {
        Description { namespace: Some(self.namespace.clone()), ..Description::default() }
    }

    fn output(&self) -> Option<&str> {
        self.display.as_deref()
    }

    fn sync(&mut self, window: &Window, _: &Context<'_>) {
        // A rule may leave the size to the client, which then gets what it asked for.
        let (asked, configure) = (self.current.size, window.configure);
        let size = Size::new(
            configure.width.unwrap_or(asked.width),
            configure.height.unwrap_or(asked.height),
        );
        if let Some(serial) = self.configures.offer(size) {
            self.resource.configure(serial, size.width as u32, size.height as u32);
        }
    }

    fn tell(&mut self, notice: Notice<'_>) {
        match notice {
            Notice::Refused(_) | Notice::Removed(_) => {
                self.is_closed = true;
                self.resource.closed();
            }
            Notice::Unmapped => self.configures.start_again(),
            _ => {}
        }
    }
}
