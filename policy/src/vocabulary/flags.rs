//! The sets of flags that a window asks for, and the permissions that a package holds.

use bitflags::bitflags;

bitflags! {
    /// A window's flags.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Flags: u32 {
        /// With `KEEP_SCREEN_ON`, the device still counts as idle, so it may dream and lock.
        const ALLOW_LOCK_WHILE_SCREEN_ON = 0x1;
        /// Darkens everything under the window by its dim amount.
        const DIM_BEHIND = 0x2;
        /// Blurs everything under the window.
        const BLUR_BEHIND = 0x4;
        /// Never takes keys. Implies `NOT_TOUCH_MODAL`.
        const NOT_FOCUSABLE = 0x8;
        /// Touches and clicks pass through.
        const NOT_TOUCHABLE = 0x10;
        /// Touches outside the frame go to the windows below.
        const NOT_TOUCH_MODAL = 0x20;
        /// Receives the touch that wakes the screen.
        const TOUCHABLE_WHEN_WAKING = 0x40;
        /// No idle timeout while the window is visible.
        const KEEP_SCREEN_ON = 0x80;
        /// Placed in the screen, ignoring the status bar and any parent.
        const LAYOUT_IN_SCREEN = 0x100;
        /// May extend off the screen.
        const LAYOUT_NO_LIMITS = 0x200;
        /// Hides the status bar while this is the top full-screen app window.
        const FULLSCREEN = 0x400;
        /// Keeps the status bar in spite of `FULLSCREEN`.
        const FORCE_NOT_FULLSCREEN = 0x800;
        /// Accepted, with no effect.
        const DITHER = 0x1000;
        /// Black in screenshots and screen casts.
        const SECURE = 0x2000;
        /// Accepted, with no effect.
        const SCALED = 0x4000;
        /// Accepted, with no effect.
        const IGNORE_CHEEK_PRESSES = 0x8000;
        /// With `LAYOUT_IN_SCREEN`, the bars are reported as insets.
        const LAYOUT_INSET_DECOR = 0x1_0000;
        /// Inverts whether the window can be the input method's target.
        const ALT_FOCUSABLE_IM = 0x2_0000;
        /// Told when a touch goes to a window below.
        const WATCH_OUTSIDE_TOUCH = 0x4_0000;
        /// Shown in place of the lock screen.
        const SHOW_WHEN_LOCKED = 0x8_0000;
        /// Shows the wallpaper behind the window.
        const SHOW_WALLPAPER = 0x10_0000;
        /// Wakes the screen when the window appears.
        const TURN_SCREEN_ON = 0x20_0000;
        /// Asks the lock screen to go.
        const DISMISS_KEYGUARD = 0x40_0000;
        /// Later fingers may go to other windows.
        const SPLIT_TOUCH = 0x80_0000;
        /// Accepted, with no effect.
        const HARDWARE_ACCELERATED = 0x100_0000;
        /// With `LAYOUT_IN_SCREEN`, placed in the whole display.
        const LAYOUT_IN_OVERSCAN = 0x200_0000;
        /// Extends under the status bar, which is reported as an inset.
        const TRANSLUCENT_STATUS = 0x400_0000;
        /// Extends under both bars, which are reported as insets.
        const TRANSLUCENT_NAVIGATION = 0x800_0000;
        /// Accepted, with no effect.
        const LOCAL_FOCUS_MODE = 0x1000_0000;
        /// A finger that slides off goes to the window it reaches.
        const SLIPPERY = 0x2000_0000;
        /// A sub-window stays inside its parent's content area.
        const LAYOUT_ATTACHED_IN_DECOR = 0x4000_0000;
        /// An app window extends under the navigation bar too.
        const DRAWS_SYSTEM_BAR_BACKGROUNDS = 0x8000_0000;
    }
}
named_flags!(Flags, "flag", "FLAG_", numbers: true);

bitflags! {
    /// A window's private flags.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct PrivateFlags: u32 {
        /// Accepted, with no effect.
        const FAKE_HARDWARE_ACCELERATED = 0x1;
        /// Accepted, with no effect.
        const FORCE_HARDWARE_ACCELERATED = 0x2;
        /// Accepted, with no effect.
        const WANTS_OFFSET_NOTIFICATIONS = 0x4;
        /// With the permission of this name, an overlay is trusted and never hidden by an app.
        const SYSTEM_APPLICATION_OVERLAY = 0x8;
        /// Accepted, with no effect.
        const SHOW_FOR_ALL_USERS = 0x10;
        /// Accepted, with no effect.
        const NO_MOVE_ANIMATION = 0x40;
        /// Accepted, with no effect.
        const COMPATIBLE_WINDOW = 0x80;
        /// Shown while the lock screen is occluded.
        const SYSTEM_ERROR = 0x100;
        /// Accepted, with no effect.
        const INHERIT_TRANSLUCENT_DECOR = 0x200;
        /// Always cleared: the lock screen is a window type.
        const KEYGUARD = 0x400;
        /// The wallpaper gets no copy of this window's touches.
        const DISABLE_WALLPAPER_TOUCH_EVENTS = 0x800;
        /// Hides other packages' overlays and toasts while the window is visible.
        const HIDE_NON_SYSTEM_OVERLAY_WINDOWS = 0x8_0000;
        /// Needs `internal_system_window`, and has no other effect.
        const IS_ROUNDED_CORNERS_OVERLAY = 0x10_0000;
        /// Neither blocks nor marks the touches that pass through it.
        const TRUSTED_OVERLAY = 0x2000_0000;
    }
}
named_flags!(PrivateFlags, "private flag", "PRIVATE_FLAG_", numbers: true);

bitflags! {
    /// How a window's input is treated.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct InputFeatures: u32 {
        /// Accepted, with no effect.
        const DISABLE_POINTER_GESTURES = 0x1;
        /// The window gets no input at all.
        const NO_INPUT_CHANNEL = 0x2;
        /// Input to the window does not restart the idle timer.
        const DISABLE_USER_ACTIVITY = 0x4;
    }
}
named_flags!(InputFeatures, "input feature", "INPUT_FEATURE_", numbers: true);

bitflags! {
    /// What a package may do beyond showing apps and toasts.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
    pub struct Permissions: u32 {
        /// Add overlays.
        const SYSTEM_ALERT_WINDOW = 1;
        /// Add the system's own window types.
        const INTERNAL_SYSTEM_WINDOW = 1 << 1;
        /// Add bars and their panels, together with `INTERNAL_SYSTEM_WINDOW`.
        const STATUS_BAR_SERVICE = 1 << 2;
        /// Add and remove service tokens.
        const MANAGE_APP_TOKENS = 1 << 3;
        /// Hide other packages' overlays.
        const HIDE_OVERLAY_WINDOWS = 1 << 4;
        /// Mark a window as a trusted overlay.
        const TRUSTED_OVERLAY = 1 << 5;
        /// Use the `SLIPPERY` flag.
        const ALLOW_SLIPPERY_TOUCHES = 1 << 6;
        /// Take screenshots and screen casts.
        const CAPTURE_SCREEN = 1 << 7;
        /// Act as a keyboard or a pointer.
        const INJECT_INPUT = 1 << 8;
        /// List, activate and close other packages' windows; go back and home.
        const MANAGE_WINDOWS = 1 << 9;
        /// Configure displays and switch them on and off.
        const MANAGE_DISPLAYS = 1 << 10;
        /// Read the clipboard without having focus.
        const READ_CLIPBOARD = 1 << 11;
        /// Use the private flag of this name.
        const SYSTEM_APPLICATION_OVERLAY = 1 << 12;
        /// Post toasts from the background at any rate.
        const UNLIMITED_TOASTS = 1 << 13;
    }
}
named_flags!(Permissions, "permission", "ANDROID.PERMISSION.", numbers: false);
