//! The order of windows. It is a tree (display, token, window, sub-window) flattened into a key.

use crate::{Permissions, Policy, Window, WindowType as T};

pub(crate) const KEYGUARD_LAYER: i32 = 16;

impl T {
    /// The layer of top-level windows of this type; higher is nearer the user. `internal` is
    /// whether their package holds `internal_system_window`.
    pub const fn layer(self, internal: bool) -> i32 {
        match (self, internal) {
            (T::UNIVERSE_BACKGROUND, _) => 0,
            (T::WALLPAPER, _) => 1,
            (T::PHONE, _) => 3,
            (T::SEARCH_BAR | T::VOICE_INTERACTION_STARTING, _) => 4,
            (T::VOICE_INTERACTION, _) => 5,
            (T::INPUT_CONSUMER, _) => 6,
            (T::SYSTEM_DIALOG, _) => 7,
            (T::TOAST, _) => 8,
            (T::PRIORITY_PHONE, _) => 9,
            (T::SYSTEM_ALERT | T::SYSTEM_ERROR, false) => 10,
            (T::SYSTEM_ALERT, true) | (T::SYSTEM_OVERLAY, false) => 11,
            (T::APPLICATION_OVERLAY, _) => 12,
            (T::DREAM, _) => 13,
            (T::INPUT_METHOD, _) => 14,
            (T::INPUT_METHOD_DIALOG, _) => 15,
            (T::KEYGUARD | T::KEYGUARD_SCRIM, _) => KEYGUARD_LAYER,
            (T::STATUS_BAR, _) => 17,
            (T::STATUS_BAR_PANEL, _) => 18,
            (T::STATUS_BAR_SUB_PANEL, _) => 19,
            (T::KEYGUARD_DIALOG, _) => 20,
            (T::VOLUME_OVERLAY, _) => 21,
            (T::SYSTEM_OVERLAY, true) => 22,
            (T::NAVIGATION_BAR, _) => 23,
            (T::NAVIGATION_BAR_PANEL, _) => 24,
            (T::SCREENSHOT, _) => 25,
            (T::SYSTEM_ERROR, true) => 26,
            (T::MAGNIFICATION_OVERLAY, _) => 27,
            (T::DISPLAY_OVERLAY, _) => 28,
            (T::DRAG, _) => 29,
            (T::ACCESSIBILITY_OVERLAY, _) => 30,
            (T::SECURE_SYSTEM_OVERLAY, _) => 31,
            (T::BOOT_PROGRESS, _) => 32,
            (T::POINTER, _) => 33,
            _ => 2,
        }
    }
}

/// A sub-window's place beside its parent, which counts as 0.
pub(crate) fn sub_layer(window_type: T) -> i32 {
    match window_type {
        T::APPLICATION_MEDIA => -2,
        T::APPLICATION_MEDIA_OVERLAY => -1,
        T::APPLICATION_PANEL | T::APPLICATION_ATTACHED_DIALOG => 1,
        T::APPLICATION_SUB_PANEL => 2,
        T::APPLICATION_ABOVE_SUB_PANEL => 3,
        _ => 0,
    }
}

/// A layer, and whether this type is above the others that share it: system types lie above the
/// activities, and the lock screen above its scrim.
fn tier(window_type: T, layer: i32) -> (i32, bool) {
    (layer, window_type.is_system() && window_type != T::KEYGUARD_SCRIM)
}

/// A window's place in the tree. Fields compare in order, and the greater is on top.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    token_tier: (i32, bool),
    raised: bool,
    token_order: i64,
    tier_in_token: (i32, bool),
    root: u64,
    sub_layer: i32,
    sub_order: i64,
}

/// Where a window is stacked: at its own key, or directly above that of the input method's target.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    at: Key,
    own_if_lifted: Option<Key>,
}

impl Position {
    /// The layer of the window's own token.
    pub(crate) fn token_layer(&self) -> i32 {
        self.own().token_tier.0
    }

    pub(crate) fn follows_target(&self) -> bool {
        self.own_if_lifted.is_some()
    }

    fn own(&self) -> Key {
        self.own_if_lifted.unwrap_or(self.at)
    }
}

impl Policy {
    pub(super) fn restack(&mut self) {
        for age in 0..self.windows.len() {
            let id = self.windows.by_age(age);
            let (layer, at) = self.layer_and_key(&self.windows[id]);
            let window = &mut self.windows[id];
            window.layer = layer;
            window.position = Position { at, own_if_lifted: None };
        }
        for display in &self.displays.list {
            let Some(target) = display.input_method_target.and_then(|id| self.windows.get(id))
            else {
                continue;
            };
            // A target that lies under its own parent must not take the input method there.
            let at = target.position.at.max(self.windows[target.root].position.at);
            for window in self.windows.iter_mut() {
                if window.display == display.id && window.root_type.is_input_method() {
                    window.position = Position { at, own_if_lifted: Some(window.position.at) };
                }
            }
        }
        self.windows.sort();
    }

    fn layer_and_key(&self, window: &Window) -> (i32, Key) {
        let age = window.id.0 as i64;
        if let Some(parent) = window.parent {
            let parent = &self.windows[parent];
            let sub_layer = window.sub_layer;
            // Of two on one sub-layer, the later is further from the parent.
            let sub_order = if sub_layer < 0 { -age } else { age };
            return (parent.layer, Key { sub_layer, sub_order, ..parent.position.at });
        }

        let layer_of = |window_type: T, package| {
            window_type.layer(self.holds(package, Permissions::INTERNAL_SYSTEM_WINDOW))
        };
        let group = &self.groups[window.group];
        let layer = layer_of(window.window_type, window.package);
        let key = Key {
            token_tier: tier(group.window_type, layer_of(group.window_type, group.package)),
            raised: window.params.raised
                && matches!(window.window_type, T::WALLPAPER | T::APPLICATION_OVERLAY),
            token_order: group.order,
            tier_in_token: match window.window_type {
                other if !group.kind.is_activity() => tier(other, layer),
                T::BASE_APPLICATION => (0, false),
                T::APPLICATION_STARTING => (2, false),
                _ => (1, false),
            },
            root: window.id.0,
            sub_layer: 0,
            sub_order: 0,
        };
        (layer, key)
    }
}
