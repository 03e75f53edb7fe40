//! One made-up client, and the runs of requests that take it somewhere worth being.

use std::collections::HashMap;
use std::path::Path;

use transom_policy::{Flags, WindowType};

use super::dice::Dice;
use crate::broken::device::{HEIGHT, WIDTH};
use crate::broken::wire::{Event, Id, Wire};

pub(super) struct Actor<'a> {
    pub wire: Wire,
    pub dice: &'a Dice,
    pub wildness: u32,
    /// Which numbers of its next request, as bits, are to have this value.
    pub extreme: Option<(u32, i32)>,
    /// What it has done, for the report of a failure.
    pub trace: Vec<String>,
    pub made: Vec<Id>,
    /// What the compositor has told it that a request might quote.
    pub serials: Vec<u32>,
    pub secrets: Vec<String>,
    configures: HashMap<Id, std::cell::Cell<Option<u32>>>,
}

impl<'a> Actor<'a> {
    /// Connects, and gets the devices that a toolkit would. None if it is turned away.
    pub(super) fn new(socket: &Path, dice: &'a Dice, wildness: u32) -> Option<Self> {
        let mut wire = Wire::connect(socket);
        if wire.end.is_some() {
            return None;
        }
        let seat = wire.global("wl_seat");
        for device in ["get_touch", "get_pointer", "get_keyboard"] {
            wire.call(seat, device, Vec::new());
        }
        let manager = wire.global("wl_data_device_manager");
        call!(wire, manager.get_data_device(seat));
        let (trace, made, serials, secrets, configures) = Default::default();
        Some(Self {
            wire,
            dice,
            wildness,
            extreme: None,
            trace,
            made,
            serials,
            secrets,
            configures,
        })
    }

    /// Waits for the compositor, and takes what it has said.
    pub(super) fn listen(&mut self) -> Vec<Event> {
        self.wire.sync();
        let events = std::mem::take(&mut self.wire.events);
        for event in &events {
            match (event.interface, event.name) {
                ("xdg_toplevel" | "xdg_popup", _) => {}
                (_, "configure") => {
                    self.configures.insert(event.object, event.words.first().copied().into());
                }
                (_, "down" | "button" | "enter" | "key") | ("zwlr_output_manager_v1", "done") => {
                    self.serials.extend(event.words.first());
                }
                (_, "added" | "token" | "turn" | "done") => {
                    self.secrets.extend(event.texts.clone())
                }
                _ => {}
            }
        }
        events
    }

    pub(super) fn unacknowledged(&self, object: Id) -> Option<u32> {
        self.configures.get(&object)?.take()
    }

    pub(super) fn any_type(&self) -> WindowType {
        let open = [WindowType::APPLICATION, WindowType::TOAST, WindowType::PRESENTATION];
        self.dice.pick(if self.dice.percent(30) { &open } else { WindowType::ALL })
    }

    pub(super) fn any_recipe(&mut self) {
        type Recipe<A> = fn(&mut A) -> Option<()>;
        let recipes: [(&str, Recipe<Self>); _] = [
            ("toplevel", Self::toplevel),
            ("typed", Self::typed),
            ("typed", Self::typed),
            ("popup", Self::popup),
            ("subsurface", Self::subsurface),
            ("layer", Self::layer),
            ("commit", Self::commit),
            ("commit", Self::commit),
            ("commit", Self::commit),
            ("copy", Self::copy_or_drag),
            ("text field", Self::text_field),
            ("lock", Self::lock),
            ("capture", Self::capture),
        ];
        let (name, recipe) = self.dice.pick(&recipes);
        self.trace.push(name.into());
        recipe(self);
    }

    fn any_buffer(&mut self) -> Id {
        let (width, height) = self.dice.pick(&[(WIDTH, HEIGHT), (WIDTH, HEIGHT), (40, 30), (2, 2)]);
        let (buffer, file) = self.wire.buffer(width, height, 0xff_0000);
        if self.dice.percent(self.wildness / 5) {
            file.set_len(0).unwrap();
        }
        buffer
    }

    /// A few requests of any kind on one object.
    fn fiddle_with(&mut self, object: Id) {
        let known = self.wire.objects[&object];
        let fits = known.interface.requests.iter();
        let fits: Vec<_> =
            fits.filter(|it| !it.is_destructor && it.since <= known.version).collect();
        for _ in 0..self.dice.below(4) {
            self.request(object, self.dice.pick(&fits));
        }
        self.made.push(object);
    }

    fn advertised(&mut self, interface: &'static str) -> Option<Id> {
        self.wire.globals.iter().find(|it| it.interface.name == interface)?;
        Some(self.wire.global(interface))
    }

    pub(super) fn toplevel(&mut self) -> Option<()> {
        let (window, buffer) = (self.wire.toplevel(), self.any_buffer());
        self.fiddle_with(window.role);
        self.wire.map(window, buffer).then_some(())
    }

    fn typed(&mut self) -> Option<()> {
        let (dice, buffer) = (self.dice, self.any_buffer());
        let flags = Flags::from_number(dice.word() & dice.word());
        let (window, typed) = self.wire.typed(self.any_type(), flags, dice.pick(&[-1, -2, 50]));
        if let Some(secret) = dice.pick_recent(&self.secrets).filter(|_| dice.percent(40)) {
            call!(self.wire, typed.set_token(secret.as_str()));
        }
        self.fiddle_with(typed);
        self.wire.map(window, buffer).then_some(())
    }

    fn popup(&mut self) -> Option<()> {
        let (parent, positioner) = (self.existing("xdg_surface")?, self.wire.positioner());
        self.fiddle_with(positioner);
        let (window, buffer) = (self.wire.popup(parent, positioner), self.any_buffer());
        self.fiddle_with(window.role);
        self.wire.map(window, buffer).then_some(())
    }

    fn subsurface(&mut self) -> Option<()> {
        let (parent, buffer) = (self.existing("wl_surface")?, self.any_buffer());
        let (surface, subsurface) = self.wire.subsurface(parent);
        self.made.push(subsurface);
        self.wire.show(surface, buffer);
        call!(self.wire, parent.commit());
        Some(())
    }

    fn layer(&mut self) -> Option<()> {
        let (surface, shell) = (self.wire.surface(), self.wire.global("zwlr_layer_shell_v1"));
        let level = self.dice.below(4);
        let layer = call!(self.wire, shell.get_layer_surface(surface, 0, level, "match"));
        call!(self.wire, layer.set_size(40, 30));
        self.fiddle_with(layer);
        call!(self.wire, surface.commit());
        let buffer = self.any_buffer();
        self.wire.show(surface, buffer);
        Some(())
    }

    fn commit(&mut self) -> Option<()> {
        let surface = self.existing("wl_surface")?;
        if self.dice.percent(40) {
            let buffer = self.any_buffer();
            call!(self.wire, surface.attach(buffer, 0, 0));
        }
        call!(self.wire, surface.commit());
        Some(())
    }

    fn copy_or_drag(&mut self) -> Option<()> {
        let (device, origin) = (self.existing("wl_data_device")?, self.existing("wl_surface")?);
        let (manager, serial) = (self.wire.global("wl_data_device_manager"), *self.serials.last()?);
        let source = call!(self.wire, manager.create_data_source());
        call!(self.wire, source.offer("text/plain"));
        if self.dice.percent(30) {
            call!(self.wire, device.set_selection(source, serial));
            return Some(());
        }
        let (icon, buffer) = (self.wire.surface(), self.any_buffer());
        call!(self.wire, source.set_actions(3));
        call!(self.wire, device.start_drag(source, origin, icon, serial));
        self.wire.show(icon, buffer);
        Some(())
    }

    fn text_field(&mut self) -> Option<()> {
        let (seat, manager) =
            (self.wire.global("wl_seat"), self.wire.global("zwp_text_input_manager_v3"));
        let field = call!(self.wire, manager.get_text_input(seat));
        call!(self.wire, field.enable());
        self.fiddle_with(field);
        call!(self.wire, field.commit());
        let manager = self.advertised("zwp_input_method_manager_v2")?;
        let method = self.existing("zwp_input_method_v2");
        let method = method.unwrap_or_else(|| call!(self.wire, manager.get_input_method(seat)));
        self.fiddle_with(method);
        Some(())
    }

    fn lock(&mut self) -> Option<()> {
        let manager = self.advertised("ext_session_lock_manager_v1")?;
        if let Some(lock) = self.existing("ext_session_lock_v1") {
            call!(self.wire, lock.unlock_and_destroy());
            return Some(());
        }
        let (surface, output) = (self.wire.surface(), self.wire.global("wl_output"));
        let lock = call!(self.wire, manager.lock());
        let role = call!(self.wire, lock.get_lock_surface(surface, output));
        self.wire.sync();
        let configure = self.wire.events.iter().rposition(|it| it.is(role, "configure"))?;
        let &[serial, width, height] = &self.wire.events.remove(configure).words[..] else {
            return None;
        };
        call!(self.wire, role.ack_configure(serial));
        let (buffer, _) = self.wire.buffer(width.min(400) as i32, height.min(400) as i32, 0xff);
        self.wire.show(surface, buffer);
        Some(())
    }

    fn capture(&mut self) -> Option<()> {
        let manager = self.advertised("zwlr_screencopy_manager_v1")?;
        let output = self.wire.global("wl_output");
        let frame = call!(self.wire, manager.capture_output(self.dice.below(2), output));
        self.wire.sync();
        let offer = self.wire.events.iter().find(|it| it.is(frame, "buffer"))?;
        let (width, height) = (offer.words[1].min(400) as i32, offer.words[2].min(400) as i32);
        let (buffer, file) = self.wire.buffer(width, height, 0);
        if self.dice.percent(self.wildness) {
            file.set_len(0).unwrap();
        }
        self.wire.call(frame, self.dice.pick(&["copy", "copy_with_damage"]), vec![buffer.into()]);
        Some(())
    }
}
