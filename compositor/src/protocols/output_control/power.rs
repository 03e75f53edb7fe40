//! `zwlr_output_power_manager_v1`: an output that is switched off stays dark until switched on.

use std::sync::Mutex;

pub(super) use manager::ZwlrOutputPowerManagerV1 as Manager;
pub(super) use power::ZwlrOutputPowerV1 as Switch;
use smithay::reexports::wayland_protocols_wlr::output_power_management::v1::server::{
    zwlr_output_power_manager_v1 as manager, zwlr_output_power_v1 as power,
};
use transom_policy::{Display, DisplayId};
use wayland_server::{Resource, WEnum};

use super::{RIGHT, may_manage};
use crate::protocols::{Call, holds, lock, output_name};
use crate::state::State;

struct Wiring {
    display: Option<DisplayId>,
    told: Mutex<Told>,
}

#[derive(Clone, Copy, PartialEq)]
enum Told {
    Nothing,
    On(bool),
    Failed,
}

global!(Manager, visible: may_manage);
handle!(Manager, () => on_manager);
handle!(Switch, Wiring => on_switch);

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    let manager::Request::GetOutputPower { id, output } = request else { return };
    let display = state.policy.display_named(&output_name(&output));
    let switch = call.init(id, Wiring { display, told: Mutex::new(Told::Nothing) });
    state.tell_power(&switch);
    if let Err(limit) = state.protocols.outputs.switches.insert(switch) {
        state.expel(call.resource, limit);
    }
}

fn on_switch(state: &mut State, call: Call<Switch, Wiring>, request: power::Request) {
    let power::Request::SetMode { mode } = request else { return };
    let WEnum::Value(mode) = mode else {
        return call.resource.post_error(power::Error::InvalidMode, "there is no such mode");
    };
    if let Some(display) = state.switched_by(call.resource, call.data).map(|it| it.id) {
        state.policy.set_display_on(display, mode == power::Mode::On);
        state.settle();
    }
}

impl State {
    fn switched_by(&self, switch: &Switch, wiring: &Wiring) -> Option<&Display> {
        let works = holds(switch, RIGHT) && *lock(&wiring.told) != Told::Failed;
        self.policy.display(wiring.display.filter(|_| works)?)
    }

    pub(super) fn tell_power(&self, switch: &Switch) {
        let Some(wiring) = switch.data::<Wiring>() else { return };
        let now =
            self.switched_by(switch, wiring).map_or(Told::Failed, |it| Told::On(it.screen_on));
        match now {
            _ if std::mem::replace(&mut *lock(&wiring.told), now) == now => {}
            Told::On(true) => switch.mode(power::Mode::On),
            Told::On(false) => switch.mode(power::Mode::Off),
            Told::Nothing | Told::Failed => switch.failed(),
        }
    }
}
