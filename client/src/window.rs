//! Android's three verbs: add, update and remove.

use smithay_client_toolkit::compositor::SurfaceData;
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::window::{Window as Toplevel, WindowDecorations};
use wayland_client::Proxy;
use wayland_client::protocol::wl_surface::WlSurface;

use crate::canvas::Drawing;
use crate::protocol::transom_window_v1::TransomWindowV1;
use crate::spec::{TokenChoice, send_params};
use crate::state::State;
use crate::{Client, Error, Event, Insets, Params, Rect, Refusal, Result, Token, WindowSpec, text};

/// Names a window of a [`Client`]. Once the window has gone, calls that take the id do nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WindowId(u64);

impl WindowId {
    pub(crate) fn of(surface: &WlSurface) -> Option<Self> {
        surface.data::<SurfaceData<Self>>().map(|data| *data.data())
    }
}

pub(crate) struct Window {
    object: TransomWindowV1,
    // Dropped before the toplevel, since it holds objects that extend the surface.
    pub(crate) drawing: Drawing,
    toplevel: Toplevel,
    pub(crate) params: Params,
    /// The parameters before the latest update, in case that is refused.
    pub(crate) previous: Params,
    pub(crate) handle: Option<Token>,
    pub(crate) token: Option<Token>,
    pub(crate) refusal: Option<Refusal>,
    pub(crate) frame: Rect,
    pub(crate) insets: Insets,
}

impl Window {
    pub(crate) fn surface(&self) -> &WlSurface {
        self.toplevel.wl_surface()
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.object.destroy();
    }
}

impl Client {
    /// Asks for a window and waits for the answer, which may be [`Error::Refused`].
    ///
    /// The window appears once it is drawn, on [`WindowEvent::Draw`](crate::WindowEvent::Draw).
    pub fn add_window(&mut self, spec: &WindowSpec) -> Result<WindowId> {
        let display = spec.display.as_deref().map(|name| text::exact("the display's name", name));
        let display = display.transpose()?;
        let id = WindowId(self.state.new_id());
        let State { qh, compositor, shell, manager, .. } = &self.state;

        let surface = compositor.create_surface_with_data(qh, None, 1, id);
        let drawing = Drawing::new(&self.state, id, &surface, spec);
        let toplevel = shell.create_window(surface, WindowDecorations::None, qh);
        toplevel.set_title(text::fitted(&spec.title));
        let object = manager.get_window(toplevel.xdg_toplevel(), qh, id);
        object.set_type(spec.window_type.number());
        object.set_display(display);
        match spec.token {
            TokenChoice::Automatic => {}
            TokenChoice::None => object.set_token(None),
            TokenChoice::Given(token) => object.set_token(Some(token.reveal())),
        }
        send_params(&object, spec.params);
        toplevel.commit();

        let window = Window {
            object,
            drawing,
            toplevel,
            params: spec.params,
            previous: spec.params,
            handle: None,
            token: None,
            refusal: None,
            frame: Rect::zero(),
            insets: Insets::zero(),
        };
        self.state.windows.insert(id, window);
        self.sync()?;
        match self.state.windows.get_mut(&id).and_then(|window| window.refusal.take()) {
            Some(refusal) => {
                self.remove_window(id);
                Err(Error::Refused(refusal))
            }
            None => Ok(id),
        }
    }

    /// Changes a window's parameters. Its type, token and display cannot change.
    pub fn update(&mut self, window: WindowId, change: impl FnOnce(&mut Params)) {
        if let Some(window) = self.state.windows.get_mut(&window) {
            window.previous = window.params;
            change(&mut window.params);
            send_params(&window.object, window.params);
            window.toplevel.commit();
        }
    }

    /// Changes a window's title.
    pub fn set_title(&self, window: WindowId, title: &str) {
        if let Some(window) = self.state.windows.get(&window) {
            window.toplevel.set_title(text::fitted(title));
        }
    }

    /// Removes a window and its sub-windows. No more events come for this one.
    pub fn remove_window(&mut self, window: WindowId) {
        self.state.windows.remove(&window);
        self.state.events.retain(|event| !matches!(event, Event::Window(id, _) if *id == window));
    }

    /// The window's handle, which is the token for its sub-windows.
    pub fn handle(&self, window: WindowId) -> Option<Token> {
        self.state.windows.get(&window)?.handle
    }

    /// The token that the window belongs to. A dialog added on it joins the same activity.
    pub fn token(&self, window: WindowId) -> Option<Token> {
        self.state.windows.get(&window)?.token
    }

    /// The window's rectangle on its display.
    pub fn frame(&self, window: WindowId) -> Option<Rect> {
        self.state.windows.get(&window).map(|window| window.frame)
    }

    /// How much of the window the bars or the on-screen keyboard cover.
    pub fn insets(&self, window: WindowId) -> Option<Insets> {
        self.state.windows.get(&window).map(|window| window.insets)
    }
}
