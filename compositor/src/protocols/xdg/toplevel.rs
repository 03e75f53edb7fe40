//! An `xdg_toplevel` as a window: an app, a dialog, or whatever `transom_v1` says it is.

use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_protocols::xdg::dialog::v1::server::xdg_dialog_v1::XdgDialogV1;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::State as Xdg;
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::{ToplevelSurface, XdgToplevelSurfaceData, XdgToplevelSurfaceRoleAttributes};
use transom_policy::{Configure, Content, Rect, Size, Window, unmodified};

use super::{MOST_UNANSWERED, declared_geometry, window_geometry};
use crate::config::Description;
use crate::protocols::lock;
use crate::protocols::transom::Typed;
use crate::state::State;
use crate::windows::{Context, Notice, Request, Role};

pub(crate) struct Toplevel {
    surface: ToplevelSurface,
    pub typed: Option<Typed>,
    pub dialog: Option<XdgDialogV1>,
    pub was_committed: bool,
    pub resizing: bool,
    wants_maximized: bool,
    pub(super) wants_fullscreen: bool,
    /// Whether either wish has changed since the policy last heard.
    has_new_wish: bool,
    /// The display that it asked to fill before its first commit.
    display: Option<String>,
    /// None if it is owed a configure in any case.
    told: Option<Told>,
    was_drawn: bool,
}

#[derive(Clone, Copy, PartialEq)]
struct Told {
    configure: Configure,
    activated: bool,
    maximized: bool,
    fullscreen: bool,
    resizing: bool,
    freeform: bool,
}

impl Toplevel {
    pub(super) fn new(surface: ToplevelSurface) -> Self {
        Self {
            surface,
            typed: None,
            dialog: None,
            was_committed: false,
            resizing: false,
            wants_maximized: false,
            wants_fullscreen: false,
            has_new_wish: false,
            display: None,
            told: None,
            was_drawn: false,
        }
    }

    pub(crate) fn wish_maximized(&mut self, maximized: bool) {
        (self.wants_maximized, self.has_new_wish) = (maximized, true);
    }

    pub(crate) fn wish_fullscreen(&mut self, fullscreen: bool, display: Option<String>) {
        (self.wants_fullscreen, self.has_new_wish) = (fullscreen, true);
        if !self.was_committed {
            self.display = display;
        }
    }

    /// Whether it should fill the screen, if that has changed and there is a window to change.
    pub(super) fn take_wish_to_fill(&mut self) -> Option<bool> {
        let is_news = self.was_committed && std::mem::take(&mut self.has_new_wish);
        is_news.then_some(self.wants_maximized || self.wants_fullscreen)
    }

    pub(super) fn owe_configure(&mut self) {
        self.told = None;
    }

    fn attributes<T: Default>(
        &self,
        read: impl FnOnce(&XdgToplevelSurfaceRoleAttributes) -> T,
    ) -> T {
        with_states(self.surface.wl_surface(), |states| {
            states
                .data_map
                .get::<XdgToplevelSurfaceData>()
                .map(|data| read(&lock(data)))
                .unwrap_or_default()
        })
    }

    /// mpv ignores the size in its first configure, and then any that repeats it. So a window that
    /// appears too small is sent another size, which the right one replaces at once.
    fn jog(&mut self, mut told: Told) {
        if self.attributes(|it| it.pending_configures().len()) < MOST_UNANSWERED - 1 {
            told.configure.height = told.configure.height.map(|height| (height - 1).max(1));
            self.send_configure(told);
            self.owe_configure();
        }
    }

    fn send_configure(&self, told: Told) {
        let Configure { width, height, bounds } = told.configure;
        self.surface.with_pending_state(|pending| {
            pending.size = Some((width.unwrap_or(0), height.unwrap_or(0)).into());
            pending.bounds = Some(bounds.to_tuple().into());
            // Only a freeform window has a use for a title bar, and Transom draws none.
            pending.decoration_mode =
                Some(if told.freeform { Mode::ClientSide } else { Mode::ServerSide });
            for (state, holds) in [
                (Xdg::Activated, told.activated),
                (Xdg::Maximized, told.maximized),
                (Xdg::Fullscreen, told.fullscreen),
                (Xdg::Resizing, told.resizing),
            ] {
                _ = if holds { pending.states.set(state) } else { pending.states.unset(state) };
            }
        });
        self.surface.send_configure();
    }
}

impl Role for Toplevel {
    fn commit(&mut self) {
        self.was_committed = true;
        self.typed.iter_mut().for_each(Typed::commit);
    }

    fn request(&self, state: &State) -> Option<Request> {
        if let Some(typed) = &self.typed {
            return Some(typed.request());
        }
        let layout = state.policy.settings().app_layout;
        let template = match self.surface.parent().and_then(|parent| state.window_of(&parent)) {
            Some(parent) => unmodified::dialog(layout, parent),
            None => unmodified::toplevel(layout),
        };
        Some(Request { template, display: self.display.clone() })
    }

    fn description(&self) -> Description {
        self.attributes(|it| Description {
            app_id: it.app_id.clone(),
            title: it.title.clone(),
            namespace: None,
        })
    }

    fn geometry(&self, _: Size, tree: Rect) -> Rect {
        window_geometry(self.surface.wl_surface(), tree)
    }

    fn wraps_tree(&self) -> bool {
        declared_geometry(self.surface.wl_surface()).is_none()
    }

    fn agreed_size(&self) -> Size {
        let acked = self.attributes(|it| it.current.size).filter(|_| self.typed.is_none());
        acked.map(|size| Size::new(size.w, size.h)).unwrap_or_default()
    }

    fn sync(&mut self, window: &Window, context: &Context<'_>) {
        self.typed.iter_mut().for_each(|typed| typed.sync(window));
        let focused = context.policy.focus().and_then(|id| context.policy.window(id));
        let is_sized = window.configure.width.is_some() && window.configure.height.is_some();
        // Toolkits drop their shadows and round corners, and obey the size, when maximized.
        let fills =
            if window.freeform { window.maximized } else { is_sized && self.typed.is_none() };
        let now = Told {
            configure: window.configure,
            activated: focused.is_some_and(|it| it.id == window.id || it.root == window.id),
            maximized: fills && (self.wants_maximized || !self.wants_fullscreen),
            fullscreen: fills && self.wants_fullscreen,
            resizing: self.resizing,
            freeform: window.freeform && self.typed.is_none(),
        };
        let is_first_picture = !std::mem::replace(&mut self.was_drawn, window.drawn());
        let is_small = |it: Content| it.size.lower_than(window.frame.size).any();
        if is_first_picture && fills && window.content.is_some_and(is_small) {
            self.jog(now);
        }
        if self.told != Some(now)
            && self.attributes(|it| it.pending_configures().len()) < MOST_UNANSWERED
        {
            self.told = Some(now);
            self.send_configure(now);
        }
    }

    fn tell(&mut self, notice: Notice<'_>) {
        self.typed.iter_mut().for_each(|typed| typed.tell(notice));
        match notice {
            Notice::Refused(_) | Notice::Removed(_) | Notice::Close => self.surface.send_close(),
            Notice::Admitted(_) => self.told = None,
            Notice::Unmapped => {
                self.surface.reset_initial_configure_sent();
                self.told = None;
            }
            _ => {}
        }
    }
}
