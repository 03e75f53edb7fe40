//! Any request on any object, with arguments made up from its signature alone.
//!
//! An error ends the connection and all that it had built. So most arguments are tame, and a
//! sequence's `wildness` says how many in a hundred are not.

use std::os::unix::net::UnixListener;

use wayland_client::backend::protocol::{AllowNull, ArgumentType, Interface, MessageDesc};

use super::actor::Actor;
use crate::broken::interfaces::reachable;
use crate::broken::recipes::memory;
use crate::broken::wire::{Arg, Id};

const EXTREMES: [i32; 12] = [
    i32::MIN,
    i32::MIN + 1,
    -1 << 20,
    -256,
    -2,
    -1,
    0,
    255,
    16_384,
    1 << 20,
    i32::MAX - 1,
    i32::MAX,
];
const WORDS: [&str; 7] =
    ["text/plain", "", "HEADLESS-1", "B", "é\u{202e}\x1b[2J\n%s%n", "שלום 🙂 你好", "match"];
const KEYMAP: &[u8] = b"xkb_keymap { xkb_keycodes { <A> = 9; <B> = 10; }; xkb_types {}; \
    xkb_compat {}; xkb_symbols { key <A> { [a] }; key <B> { [Shift_L] }; }; };\0";
const POOL_BYTES: i32 = 1 << 16;

impl Actor<'_> {
    /// Makes a request of an object that there is, or of a global.
    pub(super) fn any_request(&mut self) {
        let dice = self.dice;
        let object = match dice.below(10) {
            0..3 => self.any_global(),
            3..6 => dice.pick_recent(&self.made).unwrap_or(0),
            // By interface first, or surfaces would crowd out the rest.
            _ => {
                let mut kinds: Vec<_> =
                    self.living(|_| true).map(|id| self.kind(id).name).collect();
                kinds.sort_unstable();
                kinds.dedup();
                let kind = if kinds.is_empty() { "" } else { dice.pick(&kinds) };
                self.existing(kind).unwrap_or(0)
            }
        };
        let Some(&known) = self.wire.objects.get(&object).filter(|it| !it.destroyed) else {
            return;
        };
        let requests = known.interface.requests.iter().filter(|it| it.since <= known.version);
        let requests: Vec<_> =
            requests.filter(|it| !it.is_destructor || dice.percent(30)).collect();
        if !requests.is_empty() {
            self.request(object, dice.pick(&requests));
        }
    }

    /// A global, now and then bound again at any version.
    fn any_global(&mut self) -> Id {
        let global = &self.wire.globals[self.dice.word() as usize % self.wire.globals.len()];
        let (name, interface, version) = (global.name, global.interface, global.version);
        match self.dice.percent(20) {
            true => self.wire.bind(name, interface, 1 + self.dice.below(version)),
            false => self.wire.global(interface.name),
        }
    }

    fn kind(&self, object: Id) -> &'static Interface {
        self.wire.objects[&object].interface
    }

    pub(super) fn living(&self, fits: impl Fn(&str) -> bool) -> impl Iterator<Item = Id> {
        let own = self.wire.objects.range(3..);
        own.filter(move |(_, it)| !it.destroyed && fits(it.interface.name)).map(|(id, _)| *id)
    }

    pub(super) fn existing(&self, interface: &str) -> Option<Id> {
        self.dice.pick_recent(&self.living(|name| name == interface).collect::<Vec<_>>())
    }

    /// Makes the request, unless it needs an object that cannot be had. Gives what it made.
    pub(super) fn request(&mut self, object: Id, request: &'static MessageDesc) -> Option<Id> {
        let (mut interfaces, mut args) = (request.arg_interfaces.iter(), Vec::new());
        let (mut chosen, extreme) = self.extreme.take().unwrap_or_default();
        for &kind in request.signature.iter().filter(|it| **it != ArgumentType::NewId) {
            let is_chosen = is_number(kind) && chosen & 1 != 0;
            chosen >>= u32::from(is_number(kind));
            args.push(match kind {
                _ if is_chosen => extreme.into(),
                ArgumentType::Object(null) => {
                    self.object_for(request, interfaces.next()?, null)?.into()
                }
                _ if self.dice.percent(self.wildness) => self.wild(kind),
                _ => self.tame(object, request, kind, args.len())?,
            });
        }
        self.trace.push(format!("{}@{object}.{}{args:?}", self.kind(object), request.name));
        let made = self.wire.call(object, request.name, args);
        self.made.extend((made != 0).then_some(made));
        Some(made)
    }

    fn object_for(
        &mut self,
        request: &MessageDesc,
        wanted: &'static Interface,
        null: AllowNull,
    ) -> Option<Id> {
        if null == AllowNull::Yes && self.dice.percent(20) {
            return Some(0);
        }
        let gives_role = request.name == "set_cursor"
            || request.child_interface.is_some() && request.name.ends_with("surface");
        if wanted.name == "wl_surface" && gives_role && self.dice.percent(80) {
            return Some(self.wire.surface());
        }
        self.existing(wanted.name).or_else(|| self.make(wanted))
    }

    /// Gets an object by whichever request or global gives one.
    pub(super) fn make(&mut self, wanted: &'static Interface) -> Option<Id> {
        let makes = |it: &&MessageDesc| it.child_interface.is_some_and(|it| it.name == wanted.name);
        let globals: Vec<_> = self.wire.globals.iter().map(|it| it.interface).collect();
        if globals.iter().any(|it| it.name == wanted.name) {
            return Some(self.wire.global(wanted.name));
        }
        let mut all = reachable(globals).into_iter();
        let (maker, request) = all.find_map(|it| Some((it, it.requests.iter().find(makes)?)))?;
        let old = self.existing(maker.name).filter(|_| self.dice.percent(50));
        let maker = old.or_else(|| self.make(maker))?;
        let is_known = request.since <= self.wire.objects[&maker].version;
        is_known.then(|| self.request(maker, request))?
    }

    /// Applies whatever is pending, on every object that has such a thing.
    pub(super) fn commit_all(&mut self) {
        for object in self.living(|_| true).collect::<Vec<_>>() {
            let mut requests = self.kind(object).requests.iter();
            if let Some(commit) = requests.find(|it| {
                ["commit", "apply", "frame"].contains(&it.name) && it.child_interface.is_none()
            }) {
                self.request(object, commit);
            }
        }
    }

    fn tame(&self, object: Id, request: &MessageDesc, kind: ArgumentType, n: usize) -> Option<Arg> {
        let dice = self.dice;
        Some(match (request.name, kind) {
            ("ack_configure", _) => self.unacknowledged(object)?.into(),
            ("set_custom_mode", _) => [90, 70, 60_000][n].into(),
            ("set_scale", _) => (128 * (1 + dice.below(4))).into(),
            ("set_transform", _) => dice.below(8).into(),
            ("attach", _) => 0.into(),
            ("create_pool", ArgumentType::Int) => POOL_BYTES.into(),
            ("resize", ArgumentType::Int) => (2 * POOL_BYTES).into(),
            ("create_buffer", _) => [0, 32, 24, 128, dice.below(2)][n].into(),
            ("keymap", ArgumentType::Uint) => [1, 0, KEYMAP.len() as u32][n].into(),
            ("keymap", _) => (&memory(0, KEYMAP)).into(),
            ("create_listener", _) if n == 0 => Arg::Fd(listener().into()),
            ("set_source", _) => (dice.below(2) * 256 + 256 * u32::from(n > 1)).into(),
            ("set_buffer_scale", _) => (1 + dice.below(2)).into(),
            ("set_flags" | "set_private_flags", _) => (dice.word() & dice.word()).into(),
            ("set_alpha" | "set_dim_amount" | "set_margins", _) => dice.below(1_100_000).into(),
            ("set_type" | "add_token", _) => self.any_type().number().into(),
            ("set_screen_orientation", _) => dice.below(15).into(),
            ("set_gravity" | "set_soft_input_mode", _) if dice.percent(50) => {
                dice.below(256).into()
            }
            ("button" | "key", _) if n == 1 => dice.pick(&[1, 2, 30, 42, 0x110]).into(),
            (_, ArgumentType::Uint) if self.wants_serial(request.name, n) => {
                dice.pick_recent(&self.serials).unwrap_or(0).into()
            }
            (_, ArgumentType::Uint) => dice.pick(&[0, 1, 1, 1, 2, 2]).into(),
            (_, ArgumentType::Int) => (1 + dice.below(100)).into(),
            (_, ArgumentType::Fixed) => dice.below(100 * 256).into(),
            (_, ArgumentType::Str(_)) => match dice.pick_recent(&self.secrets) {
                Some(secret) if request.name.contains("token") || request.name == "activate" => {
                    secret.as_str().into()
                }
                _ => dice.pick(&WORDS).into(),
            },
            (_, ArgumentType::Fd) => (&memory(2 * POOL_BYTES as u64, &[0x80; 4096])).into(),
            _ => Arg::Array(Vec::new()),
        })
    }

    fn wants_serial(&self, request: &str, place: usize) -> bool {
        let takers = ["move", "resize", "grab", "start_drag", "commit"];
        let setters = ["set_cursor", "set_shape", "set_selection", "set_serial"];
        takers.iter().chain(&setters).any(|it| *it == request)
            && !matches!((request, place), ("resize", 2) | ("set_shape", 1))
    }

    fn wild(&self, kind: ArgumentType) -> Arg {
        let dice = self.dice;
        let noise = |length| (0..length).map(|_| 1 + dice.below(255) as u8).collect();
        match kind {
            ArgumentType::Str(AllowNull::Yes) if dice.percent(20) => 0.into(),
            ArgumentType::Str(_) if dice.percent(50) => "字".repeat(1300).as_str().into(),
            ArgumentType::Str(_) => Arg::Text(noise(dice.pick(&[1, 32, 1500, 3900]))),
            ArgumentType::Array => Arg::Array(noise(dice.below(9))),
            ArgumentType::Fd => match dice.below(4) {
                0 => Arg::Fd(std::io::pipe().unwrap().0.into()),
                1 => Arg::Fd(listener().into()),
                _ => (&memory(0, &noise(dice.below(200)))).into(),
            },
            _ if dice.percent(70) => dice.pick(&EXTREMES).into(),
            _ => (dice.word() >> dice.below(32)).into(),
        }
    }
}

/// A socket that listens, at an address that is gone at once.
fn listener() -> UnixListener {
    UnixListener::bind(tempfile::tempdir().unwrap().path().join("socket")).unwrap()
}

pub(super) fn is_number(kind: ArgumentType) -> bool {
    matches!(kind, ArgumentType::Int | ArgumentType::Uint | ArgumentType::Fixed)
}
