//! `xdg_wm_base`, with decorations and dialogs. Smithay keeps the protocol's state; the roles
//! here translate it for the gate.

mod dialog;
mod guards;
mod interactive;
mod popup;
mod toplevel;

use std::collections::{HashMap, HashSet};

use smithay::input::{SeatHandler, SeatState};
use smithay::reexports::wayland_protocols::xdg::decoration::zv1::server::zxdg_toplevel_decoration_v1::Mode;
use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::{ResizeEdge, WmCapabilities};
use smithay::utils::{SERIAL_COUNTER, Serial};
use smithay::wayland::compositor::with_states;
use smithay::wayland::shell::xdg::decoration::{XdgDecorationHandler, XdgDecorationState};
use smithay::wayland::shell::xdg::{
    Configure, PopupSurface, PositionerState, ShellClient, SurfaceCachedState, ToplevelSurface, XdgShellHandler,
    XdgShellState,
};
use transom_policy::{ClientId, Rect, WindowId};
use wayland_server::protocol::wl_output::WlOutput;
use wayland_server::protocol::wl_seat::WlSeat;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::DisplayHandle;

pub(super) use self::guards::refuse_early_buffer;
use self::popup::Popup;
pub(super) use self::toplevel::Toplevel;
use super::configures::MOST_UNANSWERED;
use crate::clients::owner;
use crate::state::State;
use crate::surface::clamped;
use crate::windows::Role;

pub(crate) struct Shell {
    pub(super) state: XdgShellState,
    /// Empty. Smithay's shell insists on there being one.
    seats: SeatState<State>,
    pingable: HashMap<ClientId, ShellClient>,
    unanswered: HashSet<ClientId>,
}

impl Shell {
    pub(super) fn advertise(display: &DisplayHandle) -> Self {
        XdgDecorationState::new::<State>(display);
        dialog::advertise(display);
        let capabilities = [WmCapabilities::Fullscreen, WmCapabilities::Maximize];
        Self {
            state: XdgShellState::new_with_capabilities::<State>(display, capabilities),
            seats: SeatState::new(),
            pingable: HashMap::new(),
            unanswered: HashSet::new(),
        }
    }

    /// Pings a client unless a ping is out already. False if it has no way to answer.
    pub(crate) fn ping(&mut self, client: ClientId) -> bool {
        let Some(shell) = self.pingable.get(&client).filter(|shell| shell.alive()) else {
            return false;
        };
        let _ = shell.send_ping(SERIAL_COUNTER.next_serial());
        self.unanswered.insert(client);
        true
    }

    pub(crate) fn all_have_answered(&self) -> bool {
        self.unanswered.is_empty()
    }

    pub(super) fn forget(&mut self, client: ClientId) {
        self.pingable.remove(&client);
        self.unanswered.remove(&client);
    }
}

fn declared_geometry(surface: &WlSurface) -> Option<Rect> {
    let rect = with_states(surface, |states| {
        states.cached_state.get::<SurfaceCachedState>().current().geometry
    })?;
    Some(clamped(rect.loc.x, rect.loc.y, rect.size.w, rect.size.h))
}

/// The window geometry that a surface has committed, cut to its tree, or else all of that.
fn window_geometry(surface: &WlSurface, tree: Rect) -> Rect {
    declared_geometry(surface).and_then(|geometry| geometry.intersection(&tree)).unwrap_or(tree)
}

impl State {
    fn enrol_xdg(&mut self, surface: &WlSurface, shell: ShellClient, role: impl Role) {
        if self.windows.is_enrolled(surface) {
            return self.expel(surface, "the surface already has an xdg_toplevel or xdg_popup");
        }
        self.windows.enrol(surface, role);
        if let Some(client) = owner(surface) {
            let _ = shell.with_data(|data| data.insert_if_missing(|| client));
            let pingable = &mut self.protocols.xdg.pingable;
            if !pingable.get(&client).is_some_and(ShellClient::alive) {
                pingable.insert(client, shell);
            }
        }
    }

    /// Changes what a toplevel wishes for. It gets a configure whether or not anything comes of it.
    fn change_toplevel(&mut self, surface: &WlSurface, change: impl FnOnce(&mut Toplevel)) {
        let Some(toplevel) = self.windows.role_mut::<Toplevel>(surface) else { return };
        change(toplevel);
        toplevel.owe_configure();
        self.grant_wishes(surface);
        self.settle();
        self.tell_surface(surface);
        self.tell_protocols();
    }

    /// Makes a wish on a window's behalf, as a task bar does.
    pub(super) fn wish_for(&mut self, window: WindowId, wish: impl FnOnce(&mut Toplevel)) {
        if let Some(surface) = self.windows.placed(window).map(|placed| placed.surface.clone()) {
            self.change_toplevel(&surface, wish);
        }
    }

    pub(super) fn wishes_fullscreen(&self, window: WindowId) -> bool {
        let toplevel = self.windows.placed(window).and_then(|it| self.windows.role(&it.surface));
        toplevel.is_some_and(|toplevel: &Toplevel| toplevel.wants_fullscreen)
    }

    /// Passes a toplevel's wish to fill the screen on to the policy, once it is a window.
    pub(super) fn grant_wishes(&mut self, surface: &WlSurface) {
        let wish = self.windows.role_mut::<Toplevel>(surface).and_then(Toplevel::take_wish_to_fill);
        if let Some((window, fill)) = self.windows.id_of(surface).zip(wish) {
            self.policy.set_maximized(window, fill);
        }
    }

    fn answered(&mut self, client: ClientId) {
        self.protocols.xdg.unanswered.remove(&client);
        self.acknowledged(client);
    }
}

impl XdgShellHandler for State {
    fn xdg_shell_state(&mut self) -> &mut XdgShellState {
        &mut self.protocols.xdg.state
    }

    fn new_toplevel(&mut self, surface: ToplevelSurface) {
        self.enrol_xdg(surface.wl_surface(), surface.client(), Toplevel::new(surface.clone()));
    }

    fn new_popup(&mut self, surface: PopupSurface, positioner: PositionerState) {
        self.enrol_xdg(
            surface.wl_surface(),
            surface.client(),
            Popup::new(surface.clone(), positioner),
        );
    }

    fn toplevel_destroyed(&mut self, surface: ToplevelSurface) {
        self.withdraw(surface.wl_surface());
        self.settle();
    }

    fn popup_destroyed(&mut self, surface: PopupSurface) {
        self.withdraw(surface.wl_surface());
        self.settle();
    }

    fn client_pong(&mut self, shell: ShellClient) {
        if let Ok(Some(client)) = shell.with_data(|data| data.get::<ClientId>().copied()) {
            self.answered(client);
        }
    }

    fn client_destroyed(&mut self, shell: ShellClient) {
        self.client_pong(shell);
    }

    fn ack_configure(&mut self, surface: WlSurface, _: Configure) {
        self.tell_surface(&surface);
    }

    fn grab(&mut self, surface: PopupSurface, _: WlSeat, _: Serial) {
        self.windows.role_mut::<Popup>(surface.wl_surface()).into_iter().for_each(Popup::grab);
    }

    fn reposition_request(
        &mut self,
        surface: PopupSurface,
        positioner: PositionerState,
        token: u32,
    ) {
        if let Some(popup) = self.windows.role_mut::<Popup>(surface.wl_surface()) {
            popup.reposition(positioner, token);
        }
        self.tell_surface(surface.wl_surface());
    }

    fn maximize_request(&mut self, surface: ToplevelSurface) {
        self.change_toplevel(surface.wl_surface(), |toplevel| toplevel.wish_maximized(true));
    }

    fn unmaximize_request(&mut self, surface: ToplevelSurface) {
        self.change_toplevel(surface.wl_surface(), |toplevel| toplevel.wish_maximized(false));
    }

    fn fullscreen_request(&mut self, surface: ToplevelSurface, output: Option<WlOutput>) {
        let display =
            output.as_ref().and_then(smithay::output::Output::from_resource).map(|it| it.name());
        self.change_toplevel(surface.wl_surface(), |toplevel| {
            toplevel.wish_fullscreen(true, display)
        });
    }

    fn unfullscreen_request(&mut self, surface: ToplevelSurface) {
        self.change_toplevel(surface.wl_surface(), |toplevel| {
            toplevel.wish_fullscreen(false, None)
        });
    }

    fn minimize_request(&mut self, surface: ToplevelSurface) {
        let window = self.window_of(surface.wl_surface()).filter(|window| window.freeform);
        if let Some(window) = window.filter(|_| self.protocols.toplevels.has_task_bar()) {
            self.policy.minimize(window.id);
            self.settle();
        }
    }

    fn move_request(&mut self, surface: ToplevelSurface, _: WlSeat, serial: Serial) {
        self.begin_move_or_resize(surface.wl_surface(), serial.into(), ResizeEdge::None);
    }

    fn resize_request(
        &mut self,
        surface: ToplevelSurface,
        _: WlSeat,
        serial: Serial,
        edges: ResizeEdge,
    ) {
        if edges != ResizeEdge::None {
            self.begin_move_or_resize(surface.wl_surface(), serial.into(), edges);
        }
    }

    fn title_changed(&mut self, _: ToplevelSurface) {
        self.tell_protocols();
    }

    fn app_id_changed(&mut self, _: ToplevelSurface) {
        self.tell_protocols();
    }
}

impl XdgDecorationHandler for State {
    fn new_decoration(&mut self, surface: ToplevelSurface) {
        self.change_toplevel(surface.wl_surface(), |_| ());
    }

    fn request_mode(&mut self, surface: ToplevelSurface, _: Mode) {
        self.change_toplevel(surface.wl_surface(), |_| ());
    }

    fn unset_mode(&mut self, surface: ToplevelSurface) {
        self.change_toplevel(surface.wl_surface(), |_| ());
    }
}

impl SeatHandler for State {
    type KeyboardFocus = WlSurface;
    type PointerFocus = WlSurface;
    type TouchFocus = WlSurface;

    fn seat_state(&mut self) -> &mut SeatState<Self> {
        &mut self.protocols.xdg.seats
    }
}

smithay::delegate_xdg_decoration!(State);
