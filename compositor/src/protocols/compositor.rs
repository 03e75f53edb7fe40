//! `wl_compositor`, with the extensions that only describe a surface.

use std::sync::Mutex;

use smithay::utils::{Clock, Monotonic, Rectangle};
use smithay::wayland::compositor::{
    CompositorClientState, CompositorHandler, CompositorState, Damage, RegionUserData,
    SurfaceAttributes, SurfaceUserData, with_states,
};
use smithay::wayland::fractional_scale::{FractionalScaleHandler, FractionalScaleManagerState};
use smithay::wayland::presentation::PresentationState;
use smithay::wayland::viewporter::ViewporterState;
use wayland_server::protocol::wl_callback::WlCallback;
use wayland_server::protocol::wl_compositor::{self, WlCompositor};
use wayland_server::protocol::wl_region::{self, WlRegion};
use wayland_server::protocol::wl_surface::{self, WlSurface};
use wayland_server::{
    Client, DisplayHandle, Resource, delegate_dispatch, delegate_global_dispatch,
};

use super::{Call, lock, xdg};
use crate::clients::{Charge, Identity, OverLimit};
use crate::limits;
use crate::state::State;
use crate::surface::{Region, Regions, Step, clamped, limit_damage, suggest_scale};

pub(super) fn advertise(display: &DisplayHandle) -> CompositorState {
    ViewporterState::new::<State>(display);
    FractionalScaleManagerState::new::<State>(display);
    PresentationState::new::<State>(display, Clock::<Monotonic>::new().id() as u32);
    CompositorState::new_v6::<State>(display)
}

smithay::delegate_viewporter!(State);
smithay::delegate_fractional_scale!(State);
smithay::delegate_presentation!(State);
delegate_global_dispatch!(State: [WlCompositor: ()] => CompositorState);
delegate_dispatch!(State: [WlCallback: ()] => CompositorState);
// Never made, as regions are ours, but Smithay's bounds ask for it.
delegate_dispatch!(State: [WlRegion: RegionUserData] => CompositorState);

handle!(WlCompositor, () => on_compositor);
handle!(WlSurface, SurfaceUserData => on_surface, destroyed_by: CompositorState);
handle!(WlRegion, Steps => on_region);

type Steps = Mutex<Vec<(Step, Charge)>>;

impl FractionalScaleHandler for State {
    fn new_fractional_scale(&mut self, surface: WlSurface) {
        let own = self.window_of(&surface).and_then(|window| self.screen.output_of(window.display));
        if let Some(output) = own.or_else(|| self.output_or_primary(None)) {
            suggest_scale(&surface, &output.wayland);
        }
    }
}

impl CompositorHandler for State {
    fn compositor_state(&mut self) -> &mut CompositorState {
        &mut self.protocols.compositor
    }

    fn client_compositor_state<'a>(&self, client: &'a Client) -> &'a CompositorClientState {
        &Identity::of(client).compositor
    }

    fn new_surface(&mut self, surface: &WlSurface) {
        match surface.client().map(|client| Identity::of(&client).account.surfaces.charge(1)) {
            Some(Ok(charge)) => {
                // Its role objects keep this data, and stay in Smithay's lists, after it has gone.
                with_states(surface, |states| {
                    states.data_map.insert_if_missing_threadsafe(|| charge)
                });
                self.surfaces.insert(surface);
            }
            Some(Err(limit)) => self.expel(surface, limit),
            None => {}
        }
    }

    fn commit(&mut self, surface: &WlSurface) {
        self.surfaces.hold_commit(surface);
        self.apply_commits(surface);
    }

    fn destroyed(&mut self, surface: &WlSurface) {
        let root = self.surfaces.root(surface).clone();
        self.withdraw(surface);
        self.surfaces.remove(surface);
        self.tree_changed(&root);
    }
}

impl State {
    /// Puts in force what a surface has committed, unless that must wait for its parent.
    pub(super) fn apply_commits(&mut self, surface: &WlSurface) {
        if self.surfaces.is_synchronised(surface) {
            return;
        }
        for applied in self.surfaces.apply(surface) {
            self.seat.constraints.commit(&applied);
            if let Err(limit) = self.surfaces.charge_for_picture(&applied) {
                return self.expel(surface, limit);
            }
        }
        if self.windows.is_enrolled(surface) {
            self.check_lock_surface(surface);
            self.commit_window(surface);
            self.grant_wishes(surface);
        }
        self.tree_changed(&self.surfaces.root(surface).clone());
    }

    /// Follows a change in what the tree of `root` shows, or where it takes input.
    pub(super) fn tree_changed(&mut self, root: &WlSurface) {
        self.part_with_gone_clients();
        self.report_content(root);
        self.settle();
        match self.windows.id_of(root) {
            Some(window) => {
                self.tell_window(window);
                self.reroute();
            }
            None => self.queue_cursor(),
        }
    }
}

fn on_compositor(state: &mut State, mut call: Call<WlCompositor>, request: wl_compositor::Request) {
    match request {
        wl_compositor::Request::CreateRegion { id } => _ = call.init(id, Steps::default()),
        other => call.delegate::<CompositorState>(state, other),
    }
}

fn on_region(state: &mut State, call: Call<WlRegion, Steps>, request: wl_region::Request) {
    let step = match request {
        wl_region::Request::Add { x, y, width, height } => Step::Add(clamped(x, y, width, height)),
        wl_region::Request::Subtract { x, y, width, height } => {
            Step::Subtract(clamped(x, y, width, height))
        }
        _ => return,
    };
    let mut steps = lock(call.data);
    let room = OverLimit::check("rectangles in a region", limits::RECTANGLES, steps.len());
    match room.and_then(|()| call.identity().account.rectangles.charge(1)) {
        Ok(charge) => steps.push((step, charge)),
        Err(limit) => state.expel(call.resource, limit),
    }
}

/// A copy of a `wl_region` as it is now.
pub(super) fn copy_region(
    region: Option<&WlRegion>,
    identity: &Identity,
) -> Result<Option<Region>, OverLimit> {
    let Some(steps) = region.and_then(|region| region.data::<Steps>()).map(lock) else {
        return Ok(None);
    };
    let charge = identity.account.rectangles.charge(steps.len())?;
    Ok(Some(Region::new(steps.iter().map(|(step, _)| *step).collect(), Some(charge))))
}

fn on_surface(
    state: &mut State,
    call: Call<WlSurface, SurfaceUserData>,
    request: wl_surface::Request,
) {
    use wl_surface::Request;
    let (surface, identity) = (call.resource, call.identity());
    let set_regions = |set: &dyn Fn(&mut Regions)| {
        with_states(surface, |states| set(states.cached_state.get::<Regions>().pending()));
    };
    let handled = match request {
        Request::Damage { x, y, width, height } => {
            add_damage(surface, Damage::Surface(smithay_rect(x, y, width, height)));
            Ok(())
        }
        Request::DamageBuffer { x, y, width, height } => {
            add_damage(surface, Damage::Buffer(smithay_rect(x, y, width, height)));
            Ok(())
        }
        Request::SetInputRegion { region } => copy_region(region.as_ref(), identity)
            .map(|region| set_regions(&|regions| regions.input = region.clone())),
        Request::SetOpaqueRegion { region } => {
            copy_region(region.as_ref(), identity).map(|region| {
                set_regions(&|regions| regions.opaque = region.clone().unwrap_or_default())
            })
        }
        Request::Attach { buffer: Some(_), .. } if xdg::refuse_early_buffer(surface) => return,
        other => return call.delegate::<CompositorState>(state, other),
    };
    if let Err(limit) = handled {
        state.expel(surface, limit);
    }
}

pub(super) fn smithay_rect<Space>(
    x: i32,
    y: i32,
    width: i32,
    height: i32,
) -> Rectangle<i32, Space> {
    let rect = clamped(x, y, width, height);
    Rectangle::new(rect.origin.to_tuple().into(), rect.size.to_tuple().into())
}

fn add_damage(surface: &WlSurface, damage: Damage) {
    with_states(surface, |states| {
        let mut attributes = states.cached_state.get::<SurfaceAttributes>();
        let pending = &mut attributes.pending().damage;
        pending.push(damage);
        limit_damage(pending);
    });
}
