//! A window's life after admission: updates, content, timers and removal.

use rustc_hash::FxHashMap;

use crate::freeform::Placement;
use crate::geometry::clamp_size;
use crate::{
    Content, Event, OwnContent, Params, Policy, RemovalReason, Window, WindowId, WindowType,
};

impl Policy {
    /// Replaces a window's parameters. The forced ones are forced again.
    pub fn update_window(&mut self, id: WindowId, params: Params) {
        let params = params.clamped();
        let Some(window) = self.windows.get_mut(id).filter(|w| w.requested != params) else {
            return;
        };
        let place = |p: &Params| (p.x, p.y, p.width, p.height, p.gravity);
        if place(&params) != place(&window.requested) {
            window.state.placement = Placement::default();
        }
        window.requested = params;
        self.resolve();
    }

    /// Records what a window has drawn; `None` takes it off the screen. It costs one look-up when
    /// nothing has changed.
    pub fn set_content(&mut self, id: WindowId, content: Option<Content>) {
        let content = content.map(|content| Content { size: clamp_size(content.size), ..content });
        let Some(window) = self.windows.get_mut(id).filter(|w| w.content != content) else {
            return;
        };
        let appears = !window.drawn() && content.is_some();
        window.content = content;
        if appears {
            self.window_appeared(id);
        }
        self.resolve();
        if appears {
            self.note_new_picture(id);
        }
    }

    /// Removes a window and its sub-windows, at its owner's wish.
    ///
    /// Removing the last typed lock screen unlocks the device, so for a client that has died call
    /// [`disconnect`](Self::disconnect) first.
    pub fn remove_window(&mut self, id: WindowId) {
        let Some(window) = self.window(id) else { return };
        let was_keyguard = window.window_type == WindowType::KEYGUARD;
        self.remove_windows(|window| (window.id == id).then_some(RemovalReason::Requested));
        if was_keyguard {
            self.keyguard_removed();
        }
        self.resolve();
        self.cancel_orphaned_toasts();
    }

    fn window_appeared(&mut self, id: WindowId) {
        self.note_attention(id);
        let window = &self.windows[id];
        if window.window_type == WindowType::INPUT_METHOD {
            self.input_method.dismissed = false;
        }
        let is_real =
            window.client.is_some() && window.window_type != WindowType::APPLICATION_STARTING;
        if !is_real || !window.is_top_level() {
            return;
        }
        let (package, group, activity) = (window.package, window.group, window.activity);
        if activity.is_some() {
            self.groups.update(group, |group| group.has_drawn = true);
        }
        self.remove_windows(|w| {
            let starts_this =
                w.window_type == WindowType::APPLICATION_STARTING && w.activity == activity;
            (starts_this || w.is_splash_of(package)).then_some(RemovalReason::StartingDone)
        });
    }

    pub(crate) fn fire_window_timers(&mut self) {
        let now = self.now;
        for window in self.windows.iter_mut() {
            window.state.expired |= window.state.deadline.take_if(|at| *at <= now).is_some();
        }
        self.remove_windows(|window| {
            let gave_up = window.state.expired && window.own_content == Some(OwnContent::Splash);
            gave_up.then_some(RemovalReason::StartingDone)
        });
    }

    /// Removes the windows that `doomed` gives a reason for, their descendants, and the tokens
    /// that existed only for them.
    pub(crate) fn remove_windows(&mut self, doomed: impl Fn(&Window) -> Option<RemovalReason>) {
        if !self.windows.iter().any(|window| doomed(window).is_some()) {
            return;
        }
        let mut reasons = FxHashMap::default();
        let mut removed = Vec::new();
        for age in 0..self.windows.len() {
            let window = &self.windows[self.windows.by_age(age)];
            let orphaned = window.parent.is_some_and(|parent| reasons.contains_key(&parent));
            if let Some(reason) =
                doomed(window).or(orphaned.then_some(RemovalReason::ParentRemoved))
            {
                reasons.insert(window.id, reason);
                removed.push((window.id, window.handle, window.group));
            }
        }
        self.windows.retain(|id| !reasons.contains_key(&id));

        for (id, handle, group) in removed.into_iter().rev() {
            self.events.push(Event::WindowRemoved { id, reason: reasons[&id] });
            self.groups.tokens.retire(handle);
            self.groups.update(group, |group| group.windows -= 1);
            if self.groups.get(group).is_some_and(|g| g.windows == 0 && g.kind.ends_when_empty()) {
                self.retire_group(group);
            }
        }
    }
}
