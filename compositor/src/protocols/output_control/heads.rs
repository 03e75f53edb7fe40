//! `zwlr_output_manager_v1`: describes the outputs. [`super::configuration`] changes them.

pub(super) use manager::ZwlrOutputManagerV1 as Manager;
use smithay::reexports::wayland_protocols_wlr::output_management::v1::server::{
    zwlr_output_head_v1::{self as head, ZwlrOutputHeadV1},
    zwlr_output_manager_v1 as manager,
    zwlr_output_mode_v1::ZwlrOutputModeV1,
};
use transom_policy::{DisplayId, Point};
use transom_render::Transform;
use wayland_server::protocol::wl_output;
use wayland_server::{Client, DisplayHandle, Resource};

use super::configuration::Draft;
use super::{RIGHT, may_manage};
use crate::backend::{Mode, OutputInfo};
use crate::clients::{Charge, Identity};
use crate::protocols::{Call, holds};
use crate::state::State;

#[derive(Default)]
pub(super) struct Heads {
    /// As the watchers know them.
    pub current: Vec<Head>,
    /// Names `current`. A configuration that was made from another is cancelled.
    pub serial: u32,
    watchers: Vec<Watcher>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Head {
    pub info: OutputInfo,
    /// None for a mirror.
    pub display: Option<DisplayId>,
    pub is_enabled: bool,
    pub position: Point,
    pub transform: Transform,
    pub scale: f64,
}

struct Watcher {
    manager: Manager,
    heads: Vec<Announced>,
    _charge: Charge,
}

struct Announced {
    name: String,
    head: ZwlrOutputHeadV1,
    modes: Vec<(Mode, ZwlrOutputModeV1)>,
}

global!(Manager, bound: bound, visible: may_manage);
handle!(Manager, () => on_manager);
handle!(ZwlrOutputHeadV1, String);
handle!(ZwlrOutputModeV1, Mode);

fn bound(state: &mut State, manager: Manager) {
    let Some(client) = manager.client() else { return };
    state.dismiss_output_managers();
    state.refresh_heads();
    match Identity::of(&client).account.watchers.charge(1) {
        Ok(_charge) => {
            let mut watcher = Watcher { manager, heads: Vec::new(), _charge };
            let Heads { current, serial, watchers } = &mut state.protocols.outputs.heads;
            watcher.tell(current, *serial, &state.display);
            watchers.push(watcher);
        }
        Err(limit) => state.expel(&manager, limit),
    }
}

fn on_manager(_: &mut State, mut call: Call<Manager>, request: manager::Request) {
    match request {
        manager::Request::CreateConfiguration { id, serial } => {
            _ = call.init(id, Draft::new(serial))
        }
        _ => call.resource.finished(),
    }
}

impl State {
    pub(super) fn tell_heads(&mut self) {
        self.dismiss_output_managers();
        if !self.protocols.outputs.heads.watchers.is_empty() {
            self.refresh_heads();
        }
    }

    fn dismiss_output_managers(&mut self) {
        let watchers = &mut self.protocols.outputs.heads.watchers;
        let dismissed = watchers.extract_if(.., |watcher| !holds(&watcher.manager, RIGHT));
        for Watcher { manager, heads, .. } in dismissed.filter(|it| it.manager.is_alive()) {
            heads.iter().for_each(Announced::finish);
            manager.finished();
        }
    }

    pub(super) fn refresh_heads(&mut self) {
        let connected = self.screen.outputs().iter().filter(|output| output.connected);
        let now = connected.map(|output| Head {
            info: output.info.clone(),
            display: output.own_display,
            is_enabled: !output.own_display.is_some_and(|id| self.policy.is_switched_off(id)),
            position: output.position,
            transform: output.transform,
            scale: output.scale,
        });
        let now: Vec<Head> = now.collect();
        let Heads { current, serial, watchers } = &mut self.protocols.outputs.heads;
        if now != *current {
            (*current, *serial) = (now, serial.wrapping_add(1));
            watchers.iter_mut().for_each(|it| _ = it.tell(current, *serial, &self.display));
        }
    }
}

impl Watcher {
    /// None if the client has gone.
    fn tell(&mut self, heads: &[Head], serial: u32, display: &DisplayHandle) -> Option<()> {
        let client = self.manager.client()?;
        let is_gone = |it: &mut Announced| heads.iter().all(|head| head.info.name != it.name);
        self.heads.extract_if(.., is_gone).for_each(|gone| gone.finish());
        for head in heads {
            if self.heads.iter().all(|it| it.name != head.info.name) {
                self.heads.push(Announced::new(&self.manager, &head.info, &client, display)?);
            }
            let announced = self.heads.iter_mut().find(|it| it.name == head.info.name)?;
            if announced.head.is_alive() {
                announced.describe(head, &client, display)?;
            }
        }
        self.manager.done(serial);
        Some(())
    }
}

impl Announced {
    fn new(
        manager: &Manager,
        info: &OutputInfo,
        client: &Client,
        display: &DisplayHandle,
    ) -> Option<Self> {
        let OutputInfo { name, make, model, millimetres: (width, height), .. } = info.clone();
        let head: ZwlrOutputHeadV1 =
            client.create_resource::<_, _, State>(display, manager.version(), name.clone()).ok()?;
        manager.head(&head);
        head.name(name.clone());
        head.description(format!("{make} {model}"));
        if width > 0 && height > 0 {
            head.physical_size(width, height);
        }
        if head.version() >= head::EVT_MAKE_SINCE {
            head.make(make);
            head.model(model);
        }
        if head.version() >= head::EVT_ADAPTIVE_SYNC_SINCE {
            head.adaptive_sync(head::AdaptiveSyncState::Disabled);
        }
        Some(Self { name, head, modes: Vec::new() })
    }

    fn describe(&mut self, now: &Head, client: &Client, display: &DisplayHandle) -> Option<()> {
        let Self { head, modes, .. } = self;
        let offered = || now.info.modes.iter().chain([&now.info.mode]);
        let gone = modes.extract_if(.., |(mode, _)| offered().all(|it| it != mode));
        gone.for_each(|(_, resource)| resource.finished());
        for (rank, mode) in offered().enumerate() {
            if modes.iter().any(|(known, _)| known == mode) {
                continue;
            }
            let resource: ZwlrOutputModeV1 =
                client.create_resource::<_, _, State>(display, head.version(), *mode).ok()?;
            head.mode(&resource);
            resource.size(mode.size.width, mode.size.height);
            resource.refresh(mode.millihertz.cast_signed());
            if rank == 0 {
                resource.preferred();
            }
            modes.push((*mode, resource));
        }
        head.enabled(now.is_enabled.into());
        if now.is_enabled {
            let current = modes.iter().filter(|(mode, it)| *mode == now.info.mode && it.is_alive());
            current.for_each(|(_, resource)| head.current_mode(resource));
            head.position(now.position.x, now.position.y);
            head.transform(wl_output::Transform::try_from(now.transform as u32).ok()?);
            head.scale(now.scale);
        }
        Some(())
    }

    fn finish(&self) {
        self.modes.iter().for_each(|(_, mode)| mode.finished());
        self.head.finished();
    }
}
