//! A gesture that a client hands to the compositor: to move or resize its window, or to drag.

use transom_input::Position;
use transom_policy::{ClientId, DisplayId};

use crate::state::State;

pub(crate) trait Grab {
    /// Called at the start, and then for every move.
    fn motion(&mut self, state: &mut State, display: DisplayId, at: Position);

    /// The button or finger was released or, if not `completed`, the gesture was cancelled.
    fn end(self: Box<Self>, _state: &mut State, _completed: bool) {}
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Holder {
    Pointer,
    Finger(i32),
}

pub(super) struct ActiveGrab {
    holder: Holder,
    client: ClientId,
    was_locked: bool,
    grab: Box<dyn Grab>,
}

impl State {
    /// Takes over the press that `client` was told of with `serial`, if it is still down.
    pub(crate) fn begin_grab(
        &mut self,
        client: ClientId,
        serial: u32,
        grab: impl Grab + 'static,
    ) -> bool {
        let by_pointer = self
            .seat
            .pointer
            .pressed_with(client, serial)
            .map(|(on, at)| (Holder::Pointer, on, at));
        let by_finger = self
            .seat
            .touch
            .pressed_with(client, serial)
            .map(|(id, on, at)| (Holder::Finger(id), on, at));
        let Some((holder, display, at)) =
            by_pointer.or(by_finger).filter(|_| self.seat.grab.is_none())
        else {
            return false;
        };
        self.route(|router, _, _| match holder {
            Holder::Pointer => router.take_pointer(),
            Holder::Finger(finger) => router.take_touch(finger),
        });
        let was_locked = self.policy.is_locked();
        self.seat.grab = Some(ActiveGrab { holder, client, was_locked, grab: Box::new(grab) });
        self.move_grab(holder, display, at);
        true
    }

    pub(super) fn move_grab(&mut self, holder: Holder, display: DisplayId, at: Position) {
        if let Some(mut active) = self.seat.grab.take_if(|active| active.holder == holder) {
            self.policy.user_activity();
            active.grab.motion(self, display, at);
            self.seat.grab = Some(active);
        }
    }

    pub(super) fn end_grab(&mut self, holder: Holder, completed: bool) {
        if let Some(active) = self.seat.grab.take_if(|active| active.holder == holder) {
            active.grab.end(self, completed);
        }
    }

    /// Says whether there was one.
    pub(super) fn cancel_grab(&mut self) -> bool {
        self.seat.grab.take().map(|active| active.grab.end(self, false)).is_some()
    }

    /// Cancels a grab whose client has gone, or over which the device has locked.
    pub(super) fn check_grab(&mut self) {
        let is_lost = |active: &ActiveGrab| {
            self.policy.package_of(active.client).is_none()
                || active.was_locked != self.policy.is_locked()
        };
        if self.seat.grab.as_ref().is_some_and(is_lost) {
            self.cancel_grab();
        }
    }
}
