//! Which windows are hidden. The first rule that hides a window gives the reason.

use crate::{
    Dimension, Flags, Hidden, Permissions, Policy, PrivateFlags, Window, WindowId, WindowType,
};

impl Policy {
    pub(super) fn decide_visibility(&mut self) {
        self.windows.iter_mut().for_each(|window| window.hidden = None);
        self.hide(Self::hidden_in_itself);
        self.hide_behind_lock();
        self.hide_behind_wallpaper();
        self.hide_overlays();
        self.hide_status_bars();
        self.aim_input_method();
    }

    /// Applies a rule to the top-level windows that are not yet hidden. Sub-windows follow.
    pub(crate) fn hide(&mut self, rule: impl Fn(&Self, &Window) -> Option<Hidden>) {
        for age in 0..self.windows.len() {
            let id = self.windows.by_age(age);
            let window = &self.windows[id];
            let hidden = match window.parent {
                _ if window.hidden.is_some() => continue,
                Some(parent) => (!self.windows[parent].visible()).then_some(Hidden::Parent),
                None => rule(self, window),
            };
            if hidden.is_some() {
                self.windows[id].hidden = hidden;
            }
        }
    }

    fn hidden_in_itself(&self, window: &Window) -> Option<Hidden> {
        // With no idle time set for it, a dream's client decides when to show one.
        let awaits_idle = self.settings.dream_after.is_some() && !self.is_dreaming();
        match window.window_type {
            _ if self.display(window.display).is_none() => Some(Hidden::NoDisplay),
            _ if window.freeform && self.groups[window.group].minimized => Some(Hidden::Minimized),
            WindowType::TOAST if window.state.expired => Some(Hidden::ToastExpired),
            WindowType::TOAST if window.takes_turns() && !self.toasts.is_turn_of(window.id) => {
                self.lost_right(window).or(Some(Hidden::AwaitingTurn))
            }
            WindowType::DREAM if awaits_idle => Some(Hidden::NotDreaming),
            _ => self.lost_right(window),
        }
    }

    /// The wallpaper lies under every activity, so for one to show it the rest must make way.
    fn hide_behind_wallpaper(&mut self) {
        for place in 0..self.displays.list.len() {
            let stack = self.stack(self.displays.list[place].id);
            let asks = |w: &&Window| {
                w.is_app() && !w.freeform && w.visible() && w.has(Flags::SHOW_WALLPAPER)
            };
            let Some(&Window { id, display, activity, position, .. }) = stack.iter().find(asks)
            else {
                continue;
            };
            self.hide(|_, window| {
                let is_behind = window.display == display && window.position < position;
                (is_behind && window.is_app() && window.activity != activity)
                    .then_some(Hidden::BehindWallpaper { of: id })
            });
        }
    }

    fn hide_overlays(&mut self) {
        let flag = PrivateFlags::HIDE_NON_SYSTEM_OVERLAY_WINDOWS;
        let mut asking = (self.windows.iter())
            .filter(|window| window.visible() && window.params.private_flags.contains(flag))
            .map(|window| (window.id, window.package));
        // A package's own overlays are spared, so two packages that ask are as good as all.
        let Some(first) = asking.next() else { return };
        let second = asking.find(|(_, package)| *package != first.1);

        self.hide(|policy, window| {
            let is_overlay =
                window.window_type.is_alert() || window.window_type == WindowType::TOAST;
            let is_system = policy.holds(window.package, Permissions::INTERNAL_SYSTEM_WINDOW)
                || window.window_type == WindowType::APPLICATION_OVERLAY
                    && window
                        .params
                        .private_flags
                        .contains(PrivateFlags::SYSTEM_APPLICATION_OVERLAY);
            let (by, _) = if first.1 == window.package { second? } else { first };
            (is_overlay && !is_system).then_some(Hidden::OverlaysHidden { by })
        });
    }

    fn hide_status_bars(&mut self) {
        for place in 0..self.displays.list.len() {
            let display = self.displays.list[place].id;
            if let Some(by) = fullscreen_window(self.stack(display)) {
                self.hide(|_, window| {
                    let is_bar =
                        window.window_type == WindowType::STATUS_BAR && window.display == display;
                    is_bar.then_some(Hidden::Fullscreen { by })
                });
            }
        }
    }

    /// Finds each display's target, restacks the input method above it, and hides it if need be.
    fn aim_input_method(&mut self) {
        let mut moved = false;
        for display in &mut self.displays.list {
            let target =
                self.windows.on(display.id).iter().find(|w| w.can_be_input_method_target());
            let target = target.map(|window| window.id);
            moved |= std::mem::replace(&mut display.input_method_target, target) != target;
        }
        if !self.windows.iter().any(|window| window.window_type.is_input_method()) {
            return;
        }
        if moved {
            self.restack();
        }
        self.hide(|policy, window| match window.window_type {
            t if t.is_input_method() && policy.is_locked() && !window.position.follows_target() => {
                Some(Hidden::Locked)
            }
            WindowType::INPUT_METHOD if policy.input_method.dismissed => {
                Some(Hidden::InputMethodDismissed)
            }
            _ => None,
        });
    }
}

/// The top full-screen app window, if it wants the status bar gone and nothing above objects.
fn fullscreen_window(stack: &[Window]) -> Option<WindowId> {
    let fills = |window: &Window| {
        let params = &window.params;
        let was_moved = window.freeform && window.state.placement.pin.is_some();
        let matches_parent = (params.x, params.y, params.width, params.height)
            == (0, 0, Dimension::MatchParent, Dimension::MatchParent);
        window.is_app() && (window.maximized || matches_parent && !was_moved)
    };
    (stack.iter().filter(|window| window.visible()))
        .take_while(|window| !window.has(Flags::FORCE_NOT_FULLSCREEN))
        .find(|window| fills(window))
        .filter(|window| window.has(Flags::FULLSCREEN))
        .map(|window| window.id)
}
