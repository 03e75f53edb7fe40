//! The parameters that a window gets whatever it asks for, and what it inherits from its parent.

use crate::package::{PackageState, Packages};
use crate::toast::LONG_DELAY;
use crate::{
    Flags, Gravity, Origin, OwnContent, Params, Permissions, Policy, PrivateFlags, Window,
    WindowType as T,
};

const NO_INPUT: Flags = Flags::NOT_FOCUSABLE.union(Flags::NOT_TOUCHABLE);

/// The private flags that are cleared unless the package holds a permission.
const GUARDED: [(PrivateFlags, Permissions); 3] = [
    (PrivateFlags::HIDE_NON_SYSTEM_OVERLAY_WINDOWS, Permissions::HIDE_OVERLAY_WINDOWS),
    (PrivateFlags::SYSTEM_APPLICATION_OVERLAY, Permissions::SYSTEM_APPLICATION_OVERLAY),
    (PrivateFlags::IS_ROUNDED_CORNERS_OVERLAY, Permissions::INTERNAL_SYSTEM_WINDOW),
];

/// The flags to set and to clear. Sub-windows get them too, or one would be a way around the rule.
fn forced_flags(root_type: T, api_level: u32) -> (Flags, Flags) {
    let none = Flags::empty();
    match (root_type, api_level) {
        (T::TOAST | T::SYSTEM_OVERLAY | T::SECURE_SYSTEM_OVERLAY, ..=13) => (NO_INPUT, none),
        (T::TOAST, 14..=18) => (NO_INPUT, Flags::WATCH_OUTSIDE_TOUCH),
        (T::TOAST, 19..=30) => (none, none),
        (T::TOAST, 31..) => (NO_INPUT, none),
        (T::SYSTEM_OVERLAY | T::SECURE_SYSTEM_OVERLAY, _) => (NO_INPUT, Flags::WATCH_OUTSIDE_TOUCH),
        (T::SCREENSHOT, _) => (Flags::NOT_FOCUSABLE, none),
        _ => (none, none),
    }
}

pub(crate) fn effective_params(window: &Window, package: &PackageState, api_level: u32) -> Params {
    let mut params = window.requested;
    let (set, clear) = forced_flags(window.root_type, api_level);
    params.flags = params.flags.union(set).difference(clear);
    if !package.holds(Permissions::ALLOW_SLIPPERY_TOUCHES) {
        params.flags.remove(Flags::SLIPPERY);
    }

    params.private_flags.remove(PrivateFlags::KEYGUARD);
    if !package.may_be_trusted() {
        params.private_flags.remove(PrivateFlags::TRUSTED_OVERLAY);
    }
    for (flag, permission) in GUARDED {
        if !package.holds(permission) {
            params.private_flags.remove(flag);
        }
    }

    match window.window_type {
        T::TOAST => {
            params.hide_timeout = Some(params.hide_timeout.unwrap_or(LONG_DELAY).min(LONG_DELAY))
        }
        T::INPUT_METHOD if window.origin == Origin::Layer => {
            params.gravity = params.gravity.horizontal() | Gravity::BOTTOM;
        }
        T::INPUT_METHOD => params.gravity = Gravity::BOTTOM,
        T::STATUS_BAR if params.gravity == Gravity::NONE => params.gravity = Gravity::TOP,
        T::NAVIGATION_BAR if params.gravity == Gravity::NONE => params.gravity = Gravity::BOTTOM,
        _ => {}
    }
    params
}

fn is_trusted_overlay(window: &Window) -> bool {
    let by_type = matches!(
        window.window_type,
        T::INPUT_METHOD
            | T::INPUT_METHOD_DIALOG
            | T::MAGNIFICATION_OVERLAY
            | T::STATUS_BAR
            | T::STATUS_BAR_ADDITIONAL
            | T::NOTIFICATION_SHADE
            | T::NAVIGATION_BAR
            | T::NAVIGATION_BAR_PANEL
            | T::SECURE_SYSTEM_OVERLAY
            | T::DOCK_DIVIDER
            | T::ACCESSIBILITY_OVERLAY
            | T::ACCESSIBILITY_MAGNIFICATION_OVERLAY
            | T::INPUT_CONSUMER
            | T::VOICE_INTERACTION
    );
    let flags = PrivateFlags::TRUSTED_OVERLAY | PrivateFlags::SYSTEM_APPLICATION_OVERLAY;
    by_type
        || window.params.private_flags.intersects(flags)
        || window.package == Packages::COMPOSITOR
        // It lies over every place that it could be dropped on.
        || window.origin == Origin::DragIcon
        || matches!(window.own_content, Some(OwnContent::Toast(_)))
}

impl Policy {
    pub(super) fn force_params(&mut self) {
        let freeform = self.is_freeform();
        for window in self.windows.iter_mut() {
            let package = &self.packages[window.package];
            window.params = effective_params(window, package, self.settings.api_level);
            window.alpha = window.params.alpha;
            window.secure = window.has(Flags::SECURE);
            window.trusted_overlay = is_trusted_overlay(window);
            window.freeform = freeform && window.is_app();
            window.maximized = window.freeform && window.state.placement.maximized;
        }
        for age in 0..self.windows.len() {
            let id = self.windows.by_age(age);
            let Some(parent) = self.windows[id].parent else { continue };
            let Window { alpha, secure, trusted_overlay, display, .. } = self.windows[parent];
            let window = &mut self.windows[id];
            window.display = display;
            window.secure |= secure;
            window.trusted_overlay |= trusted_overlay;
            if window.origin == Origin::Popup {
                window.alpha *= alpha;
            }
        }
    }
}
