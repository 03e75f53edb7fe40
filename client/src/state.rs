//! The globals and live objects of a connection, which Wayland's events update.

use std::collections::{HashMap, VecDeque};

use smithay_client_toolkit::compositor::CompositorState;
use smithay_client_toolkit::dispatch2::Dispatch2;
use smithay_client_toolkit::output::{OutputHandler, OutputState};
use smithay_client_toolkit::registry::{ProvidesRegistryState, RegistryState};
use smithay_client_toolkit::seat::SeatState;
use smithay_client_toolkit::shell::xdg::XdgShell;
use smithay_client_toolkit::shm::slot::SlotPool;
use smithay_client_toolkit::shm::{Shm, ShmHandler};
use smithay_client_toolkit::{delegate_dispatch2, delegate_registry, registry_handlers};
use wayland_client::globals::GlobalList;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::{Connection, Proxy, QueueHandle};
use wayland_protocols::wp::cursor_shape::v1::client::wp_cursor_shape_manager_v1::WpCursorShapeManagerV1;
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1;
use wayland_protocols::wp::viewporter::client::wp_viewporter::WpViewporter;

use crate::activity::Activity;
use crate::input_method::InputMethod;
use crate::protocol::transom_manager_v1::{self, TransomManagerV1};
use crate::seat::Seat;
use crate::toast::Toast;
use crate::window::Window;
use crate::{ActivityId, Error, Event, Permissions, Result, ToastId, WindowEvent, WindowId};

pub(crate) struct State {
    pub(crate) qh: QueueHandle<Self>,
    pub(crate) globals: GlobalList,
    registry: RegistryState,
    pub(crate) outputs: OutputState,
    pub(crate) seats: SeatState,
    pub(crate) compositor: CompositorState,
    pub(crate) shell: XdgShell,
    shm: Shm,
    pub(crate) pool: SlotPool,
    pub(crate) manager: TransomManagerV1,
    pub(crate) scaling: Option<(WpFractionalScaleManagerV1, WpViewporter)>,
    pub(crate) cursor_shapes: Option<WpCursorShapeManagerV1>,

    pub(crate) package: String,
    pub(crate) permissions: Permissions,
    pub(crate) seat: Seat,
    pub(crate) input_method: Option<InputMethod>,
    pub(crate) windows: HashMap<WindowId, Window>,
    pub(crate) activities: HashMap<ActivityId, Activity>,
    pub(crate) toasts: HashMap<ToastId, Toast>,
    pub(crate) events: VecDeque<Event>,
    last_id: u64,
}

impl State {
    pub(crate) fn new(globals: GlobalList, qh: QueueHandle<Self>) -> Result<Self> {
        let missing = |interface| Error::Unsupported { interface, hint: "it is not Transom" };
        let fractional = globals.bind(&qh, 1..=1, Silent).ok();
        let shm = Shm::bind(&globals, &qh).map_err(|_| missing("wl_shm"))?;
        Ok(Self {
            manager: globals.bind(&qh, 1..=1, Identity).map_err(|_| missing("transom_v1"))?,
            compositor: CompositorState::bind(&globals, &qh)
                .map_err(|_| missing("wl_compositor"))?,
            shell: XdgShell::bind(&globals, &qh).map_err(|_| missing("xdg_wm_base"))?,
            pool: SlotPool::new(4096, &shm).map_err(std::io::Error::other)?,
            shm,
            scaling: fractional.zip(globals.bind(&qh, 1..=1, Silent).ok()),
            cursor_shapes: globals.bind(&qh, 1..=1, Silent).ok(),
            registry: RegistryState::new(&globals),
            outputs: OutputState::new(&globals, &qh),
            seats: SeatState::new(&globals, &qh),
            globals,
            qh,
            package: String::new(),
            permissions: Permissions::empty(),
            seat: Seat::default(),
            input_method: None,
            windows: HashMap::new(),
            activities: HashMap::new(),
            toasts: HashMap::new(),
            events: VecDeque::new(),
            last_id: 0,
        })
    }

    /// Ids are never reused, so a stale one names nothing.
    pub(crate) fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    /// Queues an event, unless its window has gone.
    pub(crate) fn emit(&mut self, window: WindowId, event: WindowEvent) {
        if self.windows.contains_key(&window) {
            self.events.push_back(Event::Window(window, event));
        }
    }
}

/// The user data of objects that have no events.
pub(crate) struct Silent;

impl<I: Proxy> Dispatch2<I, State> for Silent {
    fn event(&self, _: &mut State, _: &I, _: I::Event, _: &Connection, _: &QueueHandle<State>) {}
}

struct Identity;

impl Dispatch2<TransomManagerV1, State> for Identity {
    fn event(
        &self,
        state: &mut State,
        _: &TransomManagerV1,
        event: transom_manager_v1::Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        let transom_manager_v1::Event::Identity { package, permissions } = event;
        state.package = package;
        // A name from a later compositor is left out.
        let known =
            permissions.split_whitespace().filter_map(|name| name.parse::<Permissions>().ok());
        state.permissions = known.collect();
        state.events.push_back(Event::PermissionsChanged);
    }
}

impl OutputHandler for State {
    fn output_state(&mut self) -> &mut OutputState {
        &mut self.outputs
    }

    fn new_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {
        self.events.push_back(Event::DisplaysChanged);
    }

    fn update_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {
        self.events.push_back(Event::DisplaysChanged);
    }

    fn output_destroyed(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {
        self.events.push_back(Event::DisplaysChanged);
    }
}

impl ShmHandler for State {
    fn shm_state(&mut self) -> &mut Shm {
        &mut self.shm
    }
}

impl ProvidesRegistryState for State {
    fn registry(&mut self) -> &mut RegistryState {
        &mut self.registry
    }

    registry_handlers![OutputState, SeatState];
}

delegate_registry!(State);
delegate_dispatch2!(State);
