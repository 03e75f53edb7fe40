//! Fingers: where each is, and which surfaces have been told of it.

use std::collections::BTreeMap;

use transom_input::Position;
use transom_policy::{ClientId, DisplayId, WindowId};
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::protocol::wl_touch::WlTouch;

use super::grab::Holder;
use super::{Seat, next_serial};
use crate::clients::{PerClient, is_congested, owner};
use crate::clock::stamp;
use crate::state::State;

/// More than any screen reports. A device that never lifts its fingers must not grow the table.
const MOST_FINGERS: usize = 64;

#[derive(Default)]
pub(crate) struct Touch {
    pub objects: PerClient<WlTouch>,
    /// Every finger that is down, delivered or not.
    fingers: BTreeMap<i32, (DisplayId, Position)>,
    contacts: Vec<Contact>,
    /// The clients that have had events since the last `frame`.
    unframed: Vec<ClientId>,
}

/// A finger as one window knows it.
struct Contact {
    window: WindowId,
    finger: i32,
    client: ClientId,
    surface: WlSurface,
    /// The finger's own number, unless the client also has it on a wallpaper.
    id: i32,
    serial: u32,
    /// Where it came down, in the window's frame.
    start: Position,
    /// Where on the surface it has moved to while its client is behind with its events.
    untold: Option<Position>,
}

impl Touch {
    pub(super) fn frame(&mut self) {
        for client in self.unframed.drain(..) {
            self.objects.of(client).for_each(WlTouch::frame);
        }
    }

    /// The finger that a client was told of with this serial, if it is still down.
    pub(super) fn pressed_with(
        &self,
        client: ClientId,
        serial: u32,
    ) -> Option<(i32, DisplayId, Position)> {
        let contact = self.contacts.iter().find(|it| it.client == client && it.serial == serial)?;
        self.fingers.get(&contact.finger).map(|&(display, at)| (contact.finger, display, at))
    }

    /// Tells the clients that have caught up where their fingers went meanwhile.
    pub(super) fn catch_up(&mut self) {
        for index in 0..self.contacts.len() {
            let Contact { untold, surface, .. } = &self.contacts[index];
            if untold.is_some() && !is_congested(&surface.id()) {
                self.send_motion(index);
                self.frame();
            }
        }
    }

    fn send_motion(&mut self, index: usize) {
        let Contact { client, id, ref mut untold, .. } = self.contacts[index];
        if let Some(at) = untold.take() {
            self.send(client, |touch| touch.motion(stamp(), id, at.x, at.y));
        }
    }

    fn send_up(&mut self, window: WindowId, finger: i32) -> Option<Contact> {
        let index = self.find(window, finger)?;
        self.send_motion(index);
        let (contact, serial) = (self.contacts.remove(index), next_serial());
        self.send(contact.client, |touch| touch.up(serial, stamp(), contact.id));
        Some(contact)
    }

    /// Wayland can only cancel all of a client's fingers at once.
    pub(super) fn send_cancel(&mut self, window: WindowId) {
        let Some(client) = self.contacts.iter().find(|it| it.window == window).map(|it| it.client)
        else {
            return;
        };
        self.contacts.retain(|contact| contact.client != client);
        self.frame();
        self.objects.of(client).for_each(WlTouch::cancel);
    }

    fn find(&self, window: WindowId, finger: i32) -> Option<usize> {
        self.contacts
            .iter()
            .position(|contact| (contact.window, contact.finger) == (window, finger))
    }

    fn send(&mut self, client: ClientId, event: impl Fn(&WlTouch)) {
        self.objects.of(client).for_each(event);
        if !self.unframed.contains(&client) {
            self.unframed.push(client);
        }
    }
}

impl Seat {
    pub(crate) fn fingers_on(&self, display: DisplayId) -> impl Iterator<Item = (i32, Position)> {
        let on_display = self.touch.fingers.iter().filter(move |(_, (on, _))| *on == display);
        on_display.map(|(&finger, &(_, at))| (finger, at))
    }

    pub(crate) fn display_under(&self, finger: i32) -> Option<DisplayId> {
        self.touch.fingers.get(&finger).map(|(display, _)| *display)
    }
}

impl State {
    pub(super) fn touch_down(&mut self, finger: i32, display: DisplayId, at: Position) {
        if self.seat.touch.fingers.len() >= MOST_FINGERS {
            return;
        }
        // A stray touch must not end a drag with the mouse.
        if !self.seat.pointer.has_button_down() {
            self.hide_pointer();
        }
        self.end_grab(Holder::Finger(finger), false);
        self.place_finger(finger, display, at);
        self.route(|router, policy, regions| {
            router.touch_down(policy, regions, display, finger, at)
        });
    }

    pub(super) fn touch_move(&mut self, finger: i32, at: Position) {
        let Some(display) = self.seat.display_under(finger) else { return };
        self.place_finger(finger, display, at);
        self.route(|router, policy, regions| router.touch_move(policy, regions, finger, at));
        self.move_grab(Holder::Finger(finger), display, at);
    }

    pub(super) fn touch_up(&mut self, finger: i32) {
        if self.seat.touch.fingers.remove(&finger).is_some() && self.screen.has_debug_overlay() {
            self.screen.queue_all();
        }
        self.route(|router, policy, _| router.touch_up(policy, finger));
        self.end_grab(Holder::Finger(finger), true);
    }

    pub(super) fn touch_cancel(&mut self) {
        self.route(|router, _, _| router.touch_cancel());
        for finger in std::mem::take(&mut self.seat.touch.fingers).into_keys() {
            self.end_grab(Holder::Finger(finger), false);
        }
        self.screen.queue_all();
    }

    /// Lifts the fingers on a surface that its client is taking away, and on its subsurfaces. A
    /// cancel would take the client's other fingers too.
    pub(crate) fn lift_fingers_from(&mut self, surface: &WlSurface) {
        let touch = &mut self.seat.touch;
        let is_lost = |contact: &&Contact| self.surfaces.is_within(&contact.surface, surface);
        while let Some(&Contact { window, finger, .. }) = touch.contacts.iter().find(is_lost) {
            touch.send_up(window, finger);
            touch.frame();
        }
    }

    fn place_finger(&mut self, finger: i32, display: DisplayId, at: Position) {
        self.seat.touch.fingers.insert(finger, (display, at));
        if self.screen.has_debug_overlay() {
            self.screen.queue(display);
        }
    }

    pub(super) fn send_touch_down(&mut self, window: WindowId, finger: i32, position: Position) {
        let Some(placed) = self.windows.placed(window) else { return };
        // A modal window's root takes what lands on none of its surfaces.
        let surface =
            self.regions().surface_at(window, position).unwrap_or(&placed.surface).clone();
        let Some(client) = owner(&surface) else { return };
        let at = self.regions().local(window, &surface, position);

        let touch = &mut self.seat.touch;
        let is_free =
            |id: &i32| !touch.contacts.iter().any(|it| it.client == client && it.id == *id);
        let id = std::iter::once(finger).chain(0..).find(is_free).unwrap_or(finger);
        let serial = next_serial();
        touch.send(client, |touch| touch.down(serial, stamp(), &surface, id, at.x, at.y));
        touch.contacts.push(Contact {
            window,
            finger,
            client,
            surface,
            id,
            serial,
            start: position,
            untold: None,
        });
    }

    pub(super) fn send_touch_up(&mut self, window: WindowId, finger: i32) {
        if let Some(lifted) = self.seat.touch.send_up(window, finger) {
            self.note_tap(window, lifted.start);
        }
    }

    pub(super) fn send_touch_move(&mut self, window: WindowId, finger: i32, position: Position) {
        let Some(index) = self.seat.touch.find(window, finger) else { return };
        let at = self.regions().local(window, &self.seat.touch.contacts[index].surface, position);
        let contact = &mut self.seat.touch.contacts[index];
        contact.untold = Some(at);
        if !is_congested(&contact.surface.id()) {
            self.seat.touch.send_motion(index);
        }
    }
}
