//! The runs of requests that take a made-up client somewhere worth being.

use transom_policy::{Flags, WindowType};

use super::actor::Actor;
use crate::broken::device::{HEIGHT, WIDTH};
use crate::broken::recipes::memory;
use crate::broken::wire::Id;

impl Actor<'_> {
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
            ("copy", Self::copy_or_drag),
            ("paste", Self::paste_or_accept),
            ("paste", Self::paste_or_accept),
            ("move", Self::move_or_resize),
            ("toast", Self::toast),
            ("inject", Self::inject),
            ("outputs", Self::configure_outputs),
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
        let (manager, serial) = (self.wire.global("wl_data_device_manager"), self.last_press);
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

    fn paste_or_accept(&mut self) -> Option<()> {
        let offer = self.existing("wl_data_offer")?;
        if self.is_dragged_over {
            call!(self.wire, offer.accept(0, "text/plain"));
            call!(self.wire, offer.set_actions(3, 1));
        }
        call!(self.wire, offer.receive("text/plain", &memory(0, &[])));
        Some(())
    }

    fn move_or_resize(&mut self) -> Option<()> {
        let (toplevel, seat) = (self.existing("xdg_toplevel")?, self.wire.global("wl_seat"));
        match self.dice.pick(&[0, 0, 1, 5, 10]) {
            0 => self.wire.call(toplevel, "move", vec![seat.into(), self.last_press.into()]),
            edges => call!(self.wire, toplevel.resize(seat, self.last_press, edges)),
        };
        Some(())
    }

    fn toast(&mut self) -> Option<()> {
        let (manager, buffer) = (self.wire.global("transom_manager_v1"), self.any_buffer());
        let toast = call!(self.wire, manager.create_toast());
        call!(self.wire, toast.show_custom(0));
        let (window, typed) = self.wire.typed(WindowType::TOAST, Flags::empty(), -1);
        self.fiddle_with(typed);
        self.wire.map(window, buffer).then_some(())
    }

    fn inject(&mut self) -> Option<()> {
        let (kind, request, device) = self.dice.pick(&[
            (
                "zwp_virtual_keyboard_manager_v1",
                "create_virtual_keyboard",
                "zwp_virtual_keyboard_v1",
            ),
            (
                "zwlr_virtual_pointer_manager_v1",
                "create_virtual_pointer",
                "zwlr_virtual_pointer_v1",
            ),
        ]);
        let (manager, seat) = (self.advertised(kind)?, self.wire.global("wl_seat"));
        let device = self.existing(device).unwrap_or_else(|| {
            let new = self.wire.call(manager, request, vec![seat.into()]);
            // A keyboard's first request gives it its keymap.
            self.request(new, &self.wire.objects[&new].interface.requests[0]);
            new
        });
        (0..3).for_each(|_| self.fiddle_with(device));
        Some(())
    }

    fn configure_outputs(&mut self) -> Option<()> {
        let manager = self.advertised("zwlr_output_manager_v1")?;
        let configuration = call!(self.wire, manager.create_configuration(self.output_serial));
        for head in self.living(|it| it == "zwlr_output_head_v1").collect::<Vec<_>>() {
            if self.dice.percent(15) {
                call!(self.wire, configuration.disable_head(head));
            } else {
                let settings = call!(self.wire, configuration.enable_head(head));
                self.fiddle_with(settings);
            }
        }
        self.wire.call(configuration, self.dice.pick(&["apply", "apply", "test"]), Vec::new());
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
        call!(self.wire, method.commit(self.dice.below(6)));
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
