//! Leaves nothing to chance: every request that takes a number gets each extreme of one, which
//! for an enumeration is an unknown value.

use wayland_client::backend::protocol::{Interface, MessageDesc};

use super::actor::Actor;
use super::dice::Dice;
use super::requests::is_number;
use crate::broken::device::Device;
use crate::broken::interfaces::reachable;
use crate::broken::wire::Id;

#[test]
fn no_extreme_number_in_any_request_breaks_the_compositor() {
    let (mut device, dice) = (Device::start_with("", &["--clock", "virtual"]), Dice::new(0));
    let socket = device.control.socket_of("system");
    let globals = device.client_of("system").globals.iter().map(|it| it.interface).collect();
    for interface in reachable(globals) {
        let mut kept = None;
        let fresh = || {
            let mut tries = (0..50).map(|_| with_object(Actor::new(&socket, &dice, 0)?, interface));
            tries.find_map(|it| it).unwrap_or_else(|| panic!("cannot get a {interface}"))
        };
        for request in interface.requests {
            for extreme in extremes(request) {
                let (mut actor, object) = kept.take().unwrap_or_else(fresh);
                if request.since <= actor.wire.objects[&object].version {
                    actor.extreme = Some(extreme);
                    actor.request(object, request);
                    actor.commit_all();
                }
                if actor.wire.sync() && actor.wire.is(object, interface.name) {
                    kept = Some((actor, object));
                }
                device.witness.wire.expect_alive();
            }
        }
    }
}

/// A set of arguments, as bits, and their value: each number alone, and then all together.
fn extremes(request: &MessageDesc) -> Vec<(u32, i32)> {
    let count = request.signature.iter().filter(|it| is_number(**it)).count();
    let sets = (0..count).map(|place| 1 << place).chain((count > 1).then_some(u32::MAX));
    sets.flat_map(|set| [i32::MIN, -1, 0, i32::MAX].map(|value| (set, value))).collect()
}

fn with_object<'a>(mut actor: Actor<'a>, interface: &'static Interface) -> Option<(Actor<'a>, Id)> {
    actor.toplevel();
    actor.wire.global("zwlr_output_manager_v1");
    actor.listen();
    let object = actor.existing(interface.name).or_else(|| actor.make(interface))?;
    actor.wire.sync().then_some((actor, object))
}
