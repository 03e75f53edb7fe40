//! The pointer. It hovers where a touch would be delivered, and a pressed button holds it there.

use transom_policy::{DisplayId, Policy, Window, WindowId};

use crate::hit::relative;
use crate::occlusion::occlusion;
use crate::router::MOST_HELD;
use crate::{Action, Decision, Obscured, Position, Regions, Routed, Router};

#[derive(Debug, Default)]
pub(crate) struct Pointer {
    /// None until it moves, so that a device with no mouse has no hover.
    location: Option<(DisplayId, Position)>,
    /// The window that it is in, and where that window last heard it was.
    hover: Option<(WindowId, Position)>,
    /// The buttons that the hovered window has been told are down.
    held: Vec<u32>,
    /// The buttons that were down when the compositor took the pointer over.
    taken: Vec<u32>,
}

impl Router {
    /// Routes the pointer's move to a point of a display.
    pub fn pointer_move(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        at: Position,
    ) -> Routed {
        let mut routed = self.catch_up(policy);
        if at.is_finite() {
            self.pointer.location = Some((display, at));
            self.update_hover(policy, regions, &mut routed);
            routed.note_activity(self.hovered(policy));
        }
        routed
    }

    /// Routes a button, where the pointer last moved to.
    pub fn pointer_button(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        button: u32,
        pressed: bool,
    ) -> Routed {
        let mut routed = self.catch_up(policy);
        self.update_hover(policy, regions, &mut routed);
        if pressed {
            self.press(policy, regions, button, &mut routed);
        } else {
            self.pointer.taken.retain(|taken| *taken != button);
            if let Some(place) = self.pointer.held.iter().position(|held| *held == button) {
                self.pointer.held.swap_remove(place);
                self.deliver_button(button, false, Obscured::CLEAR, &mut routed);
                routed.note_activity(self.hovered(policy));
            }
            self.update_hover(policy, regions, &mut routed);
        }
        routed
    }

    /// Says which window a scroll is for.
    pub fn pointer_scroll(&mut self, policy: &Policy, regions: &impl Regions) -> Routed {
        let mut routed = self.catch_up(policy);
        self.update_hover(policy, regions, &mut routed);
        routed.note_activity(self.hovered(policy));
        if let Some(window) = self.pointer_window() {
            routed.deliver(window, Action::Scroll);
        }
        routed
    }

    /// Takes the pointer off the displays until it next moves, as when the user turns to touch or
    /// it leaves a nested window.
    pub fn pointer_leave(&mut self) -> Routed {
        let mut routed = Routed::default();
        self.leave(&mut routed);
        self.pointer = Pointer::default();
        routed
    }

    /// Takes the pointer for the compositor, to move or resize a window or to drag. Go on routing
    /// its events: nothing is delivered until the buttons that are down have been released.
    pub fn take_pointer(&mut self) -> Routed {
        let mut routed = Routed::default();
        if self.is_button_held() {
            self.pointer.taken = std::mem::take(&mut self.pointer.held);
            self.leave(&mut routed);
        }
        routed
    }

    /// The window that the pointer is in.
    pub fn pointer_window(&self) -> Option<WindowId> {
        self.pointer.hover.map(|(window, _)| window)
    }

    /// Whether a pressed button is holding the pointer in its window.
    pub fn is_button_held(&self) -> bool {
        !self.pointer.held.is_empty()
    }

    pub(crate) fn leave_lost_hover(&mut self, policy: &Policy, routed: &mut Routed) {
        if self.pointer_window().is_some_and(|id| self.reachable(policy, id).is_none()) {
            self.leave(routed);
        }
    }

    pub(crate) fn update_hover(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        routed: &mut Routed,
    ) {
        let Some((display, at)) = self.pointer.location.filter(|_| self.pointer.taken.is_empty())
        else {
            return;
        };
        let under =
            self.decide(policy, regions, display, at).recipient().and_then(|id| policy.window(id));
        let window = match self.hovered(policy).filter(|_| self.is_button_held()) {
            // A menu that a press opened can be chosen from without letting go.
            Some(holder) => under
                .filter(|w| w.is_grabbing_popup() && w.client == holder.client)
                .or(Some(holder)),
            None => under,
        };
        // A hold that strays onto another display has no position to report.
        if window.is_some_and(|window| window.display != display) {
            return;
        }
        let hover = window.map(|window| (window.id, relative(window, at)));
        match (std::mem::replace(&mut self.pointer.hover, hover), hover) {
            (before, now) if before == now => {}
            (Some((before, _)), Some((now, position))) if before == now => {
                routed.deliver(now, Action::Motion { position });
            }
            (before, now) => {
                if let Some((window, _)) = before {
                    routed.deliver(window, Action::Leave);
                }
                if let Some((window, position)) = now {
                    routed.deliver(window, Action::Enter { position });
                }
            }
        }
    }

    fn press(&mut self, policy: &Policy, regions: &impl Regions, button: u32, routed: &mut Routed) {
        let Pointer { location, held, taken, .. } = &self.pointer;
        if !taken.is_empty() || held.contains(&button) || held.len() >= MOST_HELD {
            return;
        }
        let decision = match (*location, self.hovered(policy).filter(|_| self.is_button_held())) {
            (None, _) => Decision::Dropped,
            (Some((_, at)), Some(holder)) => {
                Decision::Delivered { window: holder.id, obscured: occlusion(policy, holder, at).0 }
            }
            (Some((display, at)), None) => self.begin_press(policy, regions, display, at, routed),
        };
        self.finish_press(policy, decision, routed);
        if let Decision::Delivered { obscured, .. } = decision {
            self.pointer.held.push(button);
            self.deliver_button(button, true, obscured, routed);
        }
    }

    fn deliver_button(&self, button: u32, pressed: bool, obscured: Obscured, routed: &mut Routed) {
        if let Some((window, position)) = self.pointer.hover {
            routed.deliver(window, Action::Button { button, pressed, position, obscured });
        }
    }

    fn hovered<'a>(&self, policy: &'a Policy) -> Option<&'a Window> {
        policy.window(self.pointer_window()?)
    }

    fn leave(&mut self, routed: &mut Routed) {
        self.pointer.held.clear();
        if let Some((window, _)) = self.pointer.hover.take() {
            routed.deliver(window, Action::Leave);
        }
    }
}
