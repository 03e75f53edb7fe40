//! Seeded sequences of requests over every protocol, against the real server.
//!
//! Each sequence starts a device, and lets two made-up clients loose on it amid input. With an
//! even seed both are strangers, and must stay in their place. With an odd one the first has every
//! right. A debug build of the server checks the policy's invariants at each change.
//!
//! `TRANSOM_SEED` is the first seed and `TRANSOM_SEQUENCES` their number. When frames fall is not
//! part of a seed, so a failure may take several runs to come again.

mod actor;
mod dice;
mod extremes;
mod moves;
mod operator;
mod requests;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use serde_json::json;
use transom_policy::WindowType;

use self::actor::Actor;
use self::dice::Dice;
use super::device::{Device, WITNESS_COLOR, WITNESS_SIDE};
use super::wire::{Event, Wire};

const STEPS: usize = 600;
const STEPS_BETWEEN_CHECKS: usize = 100;

/// What a run has done, to show that it got somewhere.
#[derive(Debug, Default)]
struct Tally {
    steps: usize,
    connections: usize,
    /// How often each event was heard, by interface and name.
    heard: BTreeMap<(&'static str, &'static str), usize>,
}

#[test]
fn no_sequence_of_requests_breaks_the_compositor_or_its_rules() {
    let setting = |name, usual: u64| std::env::var(name).map_or(usual, |it| it.parse().unwrap());
    let (first, count) = (setting("TRANSOM_SEED", 0), setting("TRANSOM_SEQUENCES", 40));
    let mut tally = Tally::default();
    for seed in first..first + count {
        let mut trace = Vec::new();
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| play(seed, &mut trace, &mut tally))) {
            let last = &trace[trace.len().saturating_sub(40)..];
            last.iter().for_each(|step| eprintln!("{step:.200}"));
            eprintln!("to repeat this: TRANSOM_SEED={seed} TRANSOM_SEQUENCES=1");
            resume_unwind(panic);
        }
    }
    println!("{count} sequences: {tally:?}");
    for event in [("transom_window_v1", "added"), ("wl_keyboard", "enter"), ("wl_touch", "down")] {
        assert!(count < 10 || tally.heard.contains_key(&event), "never got as far as {event:?}");
    }
}

fn play(seed: u64, trace: &mut Vec<String>, tally: &mut Tally) {
    let (dice, all_strangers) = (&Dice::new(seed), seed.is_multiple_of(2));
    // Windows fade only on a real clock.
    let clock = if seed % 4 == 1 { "real" } else { "virtual" };
    let mut device = Device::start_with(&operator::any_config(dice), &["--clock", clock]);
    let mut at_first = device.stats();
    if !all_strangers {
        // A locker that dies leaves the screen locked, and a service token can be removed.
        at_first.as_object_mut().unwrap().retain(|key, _| key != "windows" && key != "tokens");
    }
    let public = device.transom.path("wayland-test");
    let sockets = match all_strangers {
        true => [public, device.control.socket_of("other")],
        false => [device.control.socket_of("system"), public],
    };
    let (wildness, mut actors) = (dice.pick(&[1, 5, 15, 40]), [None, None]);
    // A token or a handle that one client passes on to the other.
    let mut gossip = None;
    for step in 1..=STEPS {
        let index = usize::from(dice.percent(30));
        let Some(actor) = &mut actors[index] else {
            actors[index] = Actor::new(&sockets[index], dice, wildness);
            actors[index].iter_mut().for_each(|actor| _ = actor.toplevel());
            trace.push(format!("{index}: connects"));
            tally.connections += 1;
            continue;
        };
        actor.secrets.extend(gossip.take().filter(|_| dice.percent(10)));
        gossip = dice.pick_recent(&actor.secrets);
        let mut command = None;
        match dice.below(100) {
            0..50 => actor.any_request(),
            50..75 => actor.any_recipe(),
            75..78 if !all_strangers => command = Some(operator::any_upheaval(dice)),
            _ => command = Some(operator::any_input(dice)),
        }
        trace.extend(actor.trace.drain(..).map(|request| format!("{index}: {request}")));
        if let Some(command) = command {
            trace.push(command.to_string());
            _ = device.control.try_ask(command);
        }
        let dies = dice.below(400) == 0;
        for event in if dies { Vec::new() } else { actor.listen() } {
            *tally.heard.entry((event.interface, event.name)).or_default() += 1;
        }
        if dies || actor.wire.end.is_some() {
            actor.wire.flush();
            trace.push(format!("{index}: ends with {:?}", actor.wire.end));
            actors[index] = None;
        }
        if step % STEPS_BETWEEN_CHECKS == 0 {
            device.witness.wire.expect_alive();
        }
        if step % STEPS_BETWEEN_CHECKS == 0 && all_strangers {
            let mut strangers: Vec<_> = actors.iter_mut().flatten().collect();
            // A drag's icon and a cursor may lie above the witness. Its touch hides the cursor.
            device.control.ask(json!({ "command": "touch", "action": "cancel" }));
            device.control.ask(json!({ "command": "pointer", "action": "up" }));
            // An app in sight may shorten the time until the screen goes off.
            device.control.ask(json!({ "command": "power", "state": "on" }));
            check_input(&mut device, &mut strangers);
            check_pixels(&mut device);
        }
        tally.steps += 1;
    }
    check_captures(&mut device, dice);
    drop(actors);
    device.expect_stats(&at_first);
}

/// Nothing of a stranger's lies above the witness, in the list or on the screen.
fn check_pixels(device: &mut Device) {
    let windows = device.control.windows();
    let top = windows.iter().find(|it| it["visible"] == true).unwrap();
    assert_eq!(top["type"], WindowType::APPLICATION_OVERLAY.number(), "{windows:#?}");
    assert_eq!(top["package"], "witness");
    let side = WITNESS_SIDE as usize;
    for row in &device.control.screenshot()[..side] {
        assert_eq!(row[..side], vec![WITNESS_COLOR; side], "{windows:#?}");
    }
}

/// A touch on the witness reaches it and no stranger, and keys reach only the focused package.
fn check_input(device: &mut Device, strangers: &mut [&mut Actor<'_>]) {
    strangers.iter_mut().for_each(|it| drop(it.listen()));
    device.witness.wire.sync();
    device.witness.wire.events.clear();
    device.witness.check();
    device.control.ask(json!({ "command": "key", "name": "a" }));
    let mut typed_into = 0;
    for events in strangers.iter_mut().map(|it| it.listen()) {
        let is_leak = |it: &&Event| match (it.interface, it.name) {
            ("wl_touch", "down" | "motion") => true,
            (_, "outside_touch") => it.words != [0, 0],
            _ => false,
        };
        assert!(!events.iter().any(|it| is_leak(&it)), "{events:#?}");
        typed_into += usize::from(events.iter().any(|it| it.name == "key"));
    }
    let is_any_focused = device.control.windows().iter().any(|it| it["focused"] == true);
    assert!(typed_into <= usize::from(is_any_focused));
}

/// A stranger sees no way to capture, and cannot bind what is hidden by guessing its number.
fn check_captures(device: &mut Device, dice: &Dice) {
    let (mut stranger, system) = (device.stranger(), device.client_of("system"));
    let sees = |wire: &Wire, name: u32| wire.globals.iter().any(|it| it.name == name);
    assert!(!stranger.globals.iter().any(|it| it.interface.name.contains("screencopy")));
    let hidden: Vec<_> = system.globals.iter().filter(|it| !sees(&stranger, it.name)).collect();
    let global = dice.pick(&hidden);
    stranger.bind(global.name, global.interface, 1);
    stranger.expect_end("invalid global");
}
