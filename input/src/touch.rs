//! Fingers. Each stays with the window that it landed on until it lifts or is cancelled.

use transom_policy::{DisplayId, Flags, Policy, PrivateFlags, Window, WindowId, WindowType};

use crate::hit::relative;
use crate::occlusion::occlusion;
use crate::router::MOST_HELD;
use crate::{Action, Decision, Obscured, Position, Regions, Routed, Router};

/// A finger that was delivered. One that was not is forgotten at once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finger {
    id: i32,
    display: DisplayId,
    window: WindowId,
    /// The wallpaper that gets a copy.
    wallpaper: Option<WindowId>,
}

impl Finger {
    fn windows(self) -> impl Iterator<Item = WindowId> {
        std::iter::once(self.window).chain(self.wallpaper)
    }
}

impl Router {
    /// Routes a finger that has landed. Its `id` must be unique among all touchscreens.
    pub fn touch_down(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        id: i32,
        at: Position,
    ) -> Routed {
        let mut routed = self.catch_up(policy);
        // The device lost this finger's lift, so its old gesture cannot be trusted.
        if let Some(window) = self.touched_window(id) {
            self.cancel(window, &mut routed);
        }
        if !at.is_finite() || self.fingers.len() >= MOST_HELD {
            return routed;
        }
        let first = self.fingers.iter().find(|finger| finger.display == display);
        let decision = match first.and_then(|finger| policy.window(finger.window)) {
            Some(first) => self.decide_later_finger(policy, regions, first, at),
            None => self.begin_press(policy, regions, display, at, &mut routed),
        };
        self.land(policy, id, at, decision, &mut routed);
        routed
    }

    /// Routes a finger's move, in the coordinates of the display that it landed on.
    pub fn touch_move(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        id: i32,
        at: Position,
    ) -> Routed {
        let mut routed = self.catch_up(policy);
        let Some(finger) = self.finger(id).filter(|_| at.is_finite()) else { return routed };
        let window = policy.window(finger.window);
        if self.fingers.len() == 1 && window.is_some_and(|window| window.has(Flags::SLIPPERY)) {
            let decision = self.decide(policy, regions, finger.display, at);
            if decision.recipient().is_some_and(|reached| reached != finger.window) {
                self.cancel(finger.window, &mut routed);
                self.land(policy, id, at, decision, &mut routed);
                return routed;
            }
        }
        routed.note_activity(window);
        for window in finger.windows().filter_map(|id| policy.window(id)) {
            routed.deliver(window.id, Action::Move { id, position: relative(window, at) });
        }
        routed
    }

    /// Routes a finger's lift.
    pub fn touch_up(&mut self, policy: &Policy, id: i32) -> Routed {
        let mut routed = self.catch_up(policy);
        if let Some(finger) = self.finger(id) {
            self.fingers.retain(|finger| finger.id != id);
            routed.note_activity(policy.window(finger.window));
            finger.windows().for_each(|window| routed.deliver(window, Action::Up { id }));
        }
        routed
    }

    /// Cancels every finger, as when the device says so or the session is switched away.
    pub fn touch_cancel(&mut self) -> Routed {
        let mut routed = Routed::default();
        while let Some(finger) = self.fingers.first() {
            self.cancel(finger.window, &mut routed);
        }
        routed
    }

    /// The window that a finger is down on.
    pub fn touched_window(&self, id: i32) -> Option<WindowId> {
        self.finger(id).map(|finger| finger.window)
    }

    /// Takes a finger for the compositor, to move or resize a window or to drag. Its window is
    /// cancelled, and the router ignores the finger from here on.
    pub fn take_touch(&mut self, id: i32) -> Routed {
        let mut routed = Routed::default();
        if let Some(window) = self.touched_window(id) {
            self.cancel(window, &mut routed);
        }
        routed
    }

    pub(crate) fn cancel_lost_fingers(&mut self, policy: &Policy, routed: &mut Routed) {
        let lost = |router: &Self, finger: &Finger| {
            let kept =
                |id| router.reachable(policy, id).is_some_and(|w| w.display == finger.display);
            finger.windows().find(|id| !kept(*id))
        };
        while let Some(window) = self.fingers.iter().find_map(|finger| lost(self, finger)) {
            self.cancel(window, routed);
        }
    }

    fn finger(&self, id: i32) -> Option<Finger> {
        self.fingers.iter().copied().find(|finger| finger.id == id)
    }

    /// A later finger goes its own way only if both its window and the first allow splitting.
    fn decide_later_finger(
        &self,
        policy: &Policy,
        regions: &impl Regions,
        first: &Window,
        at: Position,
    ) -> Decision {
        let to_first =
            || Decision::Delivered { window: first.id, obscured: occlusion(policy, first, at).0 };
        let splits = |id| policy.window(id).is_some_and(|window| window.has(Flags::SPLIT_TOUCH));
        if !splits(first.id) {
            return to_first();
        }
        match self.decide(policy, regions, first.display, at) {
            Decision::Dropped | Decision::Absorbed { .. } => to_first(),
            Decision::Delivered { window, .. } if !splits(window) => to_first(),
            decision => decision,
        }
    }

    fn land(
        &mut self,
        policy: &Policy,
        id: i32,
        at: Position,
        decision: Decision,
        routed: &mut Routed,
    ) {
        self.finish_press(policy, decision, routed);
        let Decision::Delivered { window, obscured } = decision else { return };
        let Some(window) = policy.window(window) else { return };
        routed.deliver(window.id, Action::Down { id, position: relative(window, at), obscured });
        let wallpaper = self.wallpaper_behind(policy, window);
        if let Some(wallpaper) = wallpaper {
            let position = relative(wallpaper, at);
            routed.deliver(wallpaper.id, Action::Down { id, position, obscured: Obscured::BOTH });
        }
        let wallpaper = wallpaper.map(|wallpaper| wallpaper.id);
        self.fingers.push(Finger { id, display: window.display, window: window.id, wallpaper });
    }

    /// The wallpaper that shares a window's touches.
    fn wallpaper_behind<'a>(&self, policy: &'a Policy, window: &Window) -> Option<&'a Window> {
        let shares = policy.display(window.display)?.wallpaper_target == Some(window.id)
            && !window.params.private_flags.contains(PrivateFlags::DISABLE_WALLPAPER_TOUCH_EVENTS);
        let wallpapers = policy.stack(window.display).iter();
        let mut wallpapers = wallpapers.filter(|w| w.window_type == WindowType::WALLPAPER);
        shares.then(|| wallpapers.find_map(|wallpaper| self.reachable(policy, wallpaper.id)))?
    }

    /// Takes every finger from a window, and from the wallpaper that had copies of them.
    fn cancel(&mut self, window: WindowId, routed: &mut Routed) {
        routed.deliver(window, Action::Cancel);
        let copied_to =
            self.fingers.iter().filter(|f| f.window == window).find_map(|f| f.wallpaper);
        self.fingers.retain(|finger| finger.window != window);
        for finger in &mut self.fingers {
            finger.wallpaper.take_if(|wallpaper| *wallpaper == window);
        }
        if let Some(wallpaper) = copied_to {
            self.cancel(wallpaper, routed);
        }
    }
}
