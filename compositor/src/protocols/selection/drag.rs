//! Drag and drop, by pointer or by finger.
//!
//! The target is whichever window a press at that point would reach, so a drop cannot pass
//! through an overlay or a modal window that a touch could not.

use smithay::input::pointer::CursorIcon;
use transom_input::Position;
use transom_policy::{ClientId, DisplayId};
use wayland_server::Resource;
use wayland_server::protocol::wl_data_device::WlDataDevice;
use wayland_server::protocol::wl_data_offer::WlDataOffer;
use wayland_server::protocol::wl_data_source::{self, WlDataSource};
use wayland_server::protocol::wl_surface::WlSurface;

use super::drag_offer::{self, Deal};
use crate::clients::{is_congested, owner};
use crate::clock::stamp;
use crate::screen::Shape;
use crate::seat::{Grab, next_serial};
use crate::state::State;

pub(super) struct Drag {
    client: ClientId,
    /// Without one, the drag stays within its client.
    source: Option<WlDataSource>,
    icon: Option<WlSurface>,
    /// None until the gesture has been taken over.
    pub location: Option<(DisplayId, Position)>,
    target: Option<Target>,
}

struct Target {
    surface: WlSurface,
    local: Position,
    devices: Vec<(WlDataDevice, Option<WlDataOffer>)>,
}

/// The drag itself is in the [`State`], as requests change it too.
struct Gesture;

impl Grab for Gesture {
    fn motion(&mut self, state: &mut State, display: DisplayId, at: Position) {
        let Some(drag) = &mut state.protocols.selections.drag else { return };
        let before = drag.location.replace((display, at));
        if let Some(icon) = drag.icon.clone() {
            state.move_drag_icon(&icon, before.is_some_and(|(on, _)| on == display));
        }
        state.aim_drag();
    }

    fn end(self: Box<Self>, state: &mut State, completed: bool) {
        state.end_drag(completed);
    }
}

impl Drag {
    pub(super) fn is_of(&self, source: &WlDataSource) -> bool {
        self.source.as_ref() == Some(source)
    }
}

impl Target {
    fn leave(self) {
        for (device, offer) in self.devices {
            offer.iter().filter_map(Deal::of).for_each(|mut deal| deal.withdraw());
            device.leave();
        }
    }

    /// Drops on the first device that agreed to it, and says whether there was one.
    fn take_drop(mut self) -> bool {
        let agreed = |offer: &Option<WlDataOffer>| {
            offer.as_ref().is_none_or(|it| Deal::of(it).is_some_and(|mut deal| deal.conclude()))
        };
        let taker = self.devices.iter().position(|(_, offer)| agreed(offer));
        if let Some((device, _)) = taker.map(|index| self.devices.remove(index)) {
            device.drop();
            device.leave();
        }
        self.leave();
        taker.is_some()
    }
}

fn cancel(source: &WlDataSource) {
    // To an older source, `cancelled` only means that a selection was replaced.
    if source.version() >= wl_data_source::EVT_DND_FINISHED_SINCE {
        source.cancelled();
    }
}

impl State {
    /// Starts a drag, if the press with this serial is the client's and is still down.
    pub(super) fn start_drag(
        &mut self,
        client: ClientId,
        serial: u32,
        source: Option<WlDataSource>,
        origin: &WlSurface,
        icon: Option<WlSurface>,
    ) {
        if self.protocols.selections.drag.is_some() || self.window_of(origin).is_none() {
            return source.iter().for_each(cancel);
        }
        icon.iter().for_each(|icon| self.enrol_drag_icon(icon, origin));
        self.protocols.selections.drag =
            Some(Drag { client, source, icon, location: None, target: None });
        if self.begin_grab(client, serial, Gesture) {
            self.screen.cursor.shape = Shape::Named(CursorIcon::Grabbing);
        } else {
            self.end_drag(false);
        }
        self.settle();
    }

    /// Finds the surface under the drag, after either has moved.
    pub(in crate::protocols) fn aim_drag(&mut self) {
        let Some(mut drag) = self.protocols.selections.drag.take() else { return };
        let under = self.under_drag(&drag);
        match (&mut drag.target, under) {
            (Some(target), Some((surface, local))) if target.surface == surface => {
                if std::mem::replace(&mut target.local, local) != local {
                    target.devices.iter().for_each(|(it, _)| it.motion(stamp(), local.x, local.y));
                }
            }
            (target, under) => {
                target.take().into_iter().for_each(Target::leave);
                *target = under.map(|(on, local)| self.enter(drag.source.as_ref(), on, local));
            }
        }
        self.protocols.selections.drag = Some(drag);
    }

    fn under_drag(&self, drag: &Drag) -> Option<(WlSurface, Position)> {
        let ((display, at), regions) = (drag.location?, self.regions());
        let decision = self.seat.router.decide(&self.policy, &regions, display, at);
        let window = self.policy.window(decision.recipient()?)?;
        let position = at - window.frame.origin.to_vector().to_f64();
        let surface =
            regions.surface_at(window.id, position).filter(|it| !is_congested(&it.id()))?;
        (drag.source.is_some() || window.client == Some(drag.client))
            .then(|| (surface.clone(), regions.local(window.id, surface, position)))
    }

    fn enter(&self, source: Option<&WlDataSource>, surface: WlSurface, local: Position) -> Target {
        let (client, serial) = (owner(&surface), next_serial());
        let devices = (self.protocols.selections.listeners.iter())
            .filter(|listener| Some(listener.client) == client)
            .filter_map(|it| WlDataDevice::from_id(&self.display, it.device.object()).ok())
            .map(|device| {
                let offer = source.and_then(|it| drag_offer::make(&self.display, &device, it));
                device.enter(serial, &surface, local.x, local.y, offer.as_ref());
                (device, offer)
            })
            .collect();
        Target { surface, local, devices }
    }

    pub(super) fn end_drag(&mut self, completed: bool) {
        if completed {
            self.aim_drag();
        }
        let Some(drag) = self.protocols.selections.drag.take() else { return };
        let dropped = match drag.target {
            Some(target) if completed => target.take_drop(),
            target => {
                target.into_iter().for_each(Target::leave);
                false
            }
        };
        drag.source.iter().filter(|_| !dropped).for_each(cancel);
        drag.icon.iter().for_each(|icon| self.withdraw(icon));
        if self.seat.pointer.hover().is_none() {
            self.screen.cursor.shape = Shape::default();
            self.queue_cursor();
        }
    }
}
