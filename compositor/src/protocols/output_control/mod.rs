//! The protocols that `manage_displays` gives: switching outputs, and setting them up.

mod configuration;
mod heads;
mod power;

use transom_policy::{ClientId, Permissions};
use wayland_server::DisplayHandle;

use crate::clients::{Identity, PerClient};
use crate::state::State;

const RIGHT: Permissions = Permissions::MANAGE_DISPLAYS;

#[derive(Default)]
pub(super) struct Outputs {
    switches: PerClient<power::Switch>,
    heads: heads::Heads,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, power::Manager, ()>(1, ());
    display.create_global::<State, heads::Manager, ()>(4, ());
}

fn may_manage(client: &Identity) -> bool {
    client.holds(RIGHT)
}

impl Outputs {
    pub(super) fn forget(&mut self, client: ClientId) {
        self.switches.forget(client);
    }
}

impl State {
    /// Tells the managers what has changed, and dismisses those that have lost their right.
    pub(super) fn tell_outputs(&mut self) {
        self.protocols.outputs.switches.all().for_each(|(_, switch)| self.tell_power(switch));
        self.tell_heads();
    }
}
