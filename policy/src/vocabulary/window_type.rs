//! Window types. A type fixes a window's layer and what it takes to add one.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::names::{self, UnknownName};

/// A window's type, by Android's number. Numbers without a name are legal inside the three ranges.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct WindowType(pub i32);

macro_rules! window_types {
    ($($(#[$doc:meta])* $name:ident = $number:literal;)*) => {
        impl WindowType {
            $($(#[$doc])* pub const $name: Self = Self($number);)*

            /// Every type that has a name, by number.
            pub const ALL: &[Self] = &[$(Self::$name),*];
        }

        const NAMES: &[(&str, WindowType)] = &[$((stringify!($name), WindowType::$name)),*];
    };
}

window_types! {
    /// An activity's main window, under its others.
    BASE_APPLICATION = 1;
    /// An activity's ordinary window or dialog.
    APPLICATION = 2;
    /// A placeholder shown until its activity draws a real window.
    APPLICATION_STARTING = 3;
    /// The same as `APPLICATION`.
    DRAWN_APPLICATION = 4;
    /// A panel or menu above its parent.
    APPLICATION_PANEL = 1000;
    /// Video under its parent.
    APPLICATION_MEDIA = 1001;
    /// A panel above its parent's panels.
    APPLICATION_SUB_PANEL = 1002;
    /// Stacked like a panel, laid out like a top-level window.
    APPLICATION_ATTACHED_DIALOG = 1003;
    /// Between video and its parent.
    APPLICATION_MEDIA_OVERLAY = 1004;
    /// Above its parent's sub-panels.
    APPLICATION_ABOVE_SUB_PANEL = 1005;
    /// The status bar.
    STATUS_BAR = 2000;
    /// A search bar.
    SEARCH_BAR = 2001;
    /// A call screen; an old alert type.
    PHONE = 2002;
    /// An alert; an old alert type.
    SYSTEM_ALERT = 2003;
    /// The lock screen.
    KEYGUARD = 2004;
    /// A brief message.
    TOAST = 2005;
    /// An overlay that takes no input; an old alert type.
    SYSTEM_OVERLAY = 2006;
    /// An urgent call screen; an old alert type.
    PRIORITY_PHONE = 2007;
    /// A dialog of the system's.
    SYSTEM_DIALOG = 2008;
    /// A dialog above the lock screen.
    KEYGUARD_DIALOG = 2009;
    /// An error report; an old alert type.
    SYSTEM_ERROR = 2010;
    /// An on-screen keyboard.
    INPUT_METHOD = 2011;
    /// An input method's dialog or candidate list.
    INPUT_METHOD_DIALOG = 2012;
    /// The wallpaper.
    WALLPAPER = 2013;
    /// A panel that slides out of the status bar.
    STATUS_BAR_PANEL = 2014;
    /// A trusted overlay that takes no input.
    SECURE_SYSTEM_OVERLAY = 2015;
    /// The icon of a drag and drop.
    DRAG = 2016;
    /// A panel above the status bar's panels.
    STATUS_BAR_SUB_PANEL = 2017;
    /// A pointer image.
    POINTER = 2018;
    /// The navigation bar.
    NAVIGATION_BAR = 2019;
    /// A volume indicator.
    VOLUME_OVERLAY = 2020;
    /// A start-up or diagnostic screen.
    BOOT_PROGRESS = 2021;
    /// A window that exists to take input.
    INPUT_CONSUMER = 2022;
    /// A screen saver.
    DREAM = 2023;
    /// A panel above the navigation bar.
    NAVIGATION_BAR_PANEL = 2024;
    /// What lies under the wallpaper.
    UNIVERSE_BACKGROUND = 2025;
    /// A simulated second display.
    DISPLAY_OVERLAY = 2026;
    /// A magnifier's border.
    MAGNIFICATION_OVERLAY = 2027;
    /// A list of recent apps.
    RECENTS_OVERLAY = 2028;
    /// A cover directly under the lock screen.
    KEYGUARD_SCRIM = 2029;
    /// Content for a private display.
    PRIVATE_PRESENTATION = 2030;
    /// A voice assistant.
    VOICE_INTERACTION = 2031;
    /// An accessibility service's overlay.
    ACCESSIBILITY_OVERLAY = 2032;
    /// A voice assistant's placeholder.
    VOICE_INTERACTION_STARTING = 2033;
    /// A handle between two apps.
    DOCK_DIVIDER = 2034;
    /// A quick-settings tile's dialog.
    QS_DIALOG = 2035;
    /// A screenshot's preview or selection.
    SCREENSHOT = 2036;
    /// Content for another display.
    PRESENTATION = 2037;
    /// An overlay above every app.
    APPLICATION_OVERLAY = 2038;
    /// An accessibility magnifier.
    ACCESSIBILITY_MAGNIFICATION_OVERLAY = 2039;
    /// A notification shade.
    NOTIFICATION_SHADE = 2040;
    /// A further status bar.
    STATUS_BAR_ADDITIONAL = 2041;
}

impl WindowType {
    /// The type with Android's `number`.
    pub const fn from_number(number: i32) -> Self {
        Self(number)
    }

    /// Android's number.
    pub const fn number(self) -> i32 {
        self.0
    }

    /// Android's name, in upper case and without `TYPE_`.
    pub fn name(self) -> Option<&'static str> {
        NAMES.iter().find(|(_, named)| *named == self).map(|(name, _)| *name)
    }

    /// Whether windows of this type belong to an activity.
    pub const fn is_application(self) -> bool {
        matches!(self.0, 1..=99)
    }

    /// Whether windows of this type hang off another window.
    pub const fn is_sub_window(self) -> bool {
        matches!(self.0, 1000..=1999)
    }

    /// Whether this type is in the system range.
    pub const fn is_system(self) -> bool {
        matches!(self.0, 2000..=2999)
    }

    /// Whether this is one of the overlay types that `system_alert_window` governs.
    pub const fn is_alert(self) -> bool {
        matches!(
            self,
            Self::PHONE
                | Self::PRIORITY_PHONE
                | Self::SYSTEM_ALERT
                | Self::SYSTEM_ERROR
                | Self::SYSTEM_OVERLAY
                | Self::APPLICATION_OVERLAY
        )
    }

    /// Whether a window of this type needs a service token of the same type.
    pub const fn is_service(self) -> bool {
        matches!(
            self,
            Self::INPUT_METHOD
                | Self::VOICE_INTERACTION
                | Self::WALLPAPER
                | Self::DREAM
                | Self::ACCESSIBILITY_OVERLAY
                | Self::QS_DIALOG
        )
    }

    /// Whether this is an input method or its dialog.
    pub const fn is_input_method(self) -> bool {
        matches!(self, Self::INPUT_METHOD | Self::INPUT_METHOD_DIALOG)
    }

    /// Whether windows of this type reserve an edge of their display.
    pub const fn is_bar(self) -> bool {
        matches!(self, Self::STATUS_BAR | Self::NAVIGATION_BAR)
    }
}

impl FromStr for WindowType {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        match text.trim().parse() {
            Ok(number) => Ok(Self(number)),
            Err(_) => names::look_up("window type", "TYPE_", text, NAMES.iter().copied()),
        }
    }
}

impl fmt::Display for WindowType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name().map_or_else(|| self.0.to_string(), str::to_ascii_lowercase))
    }
}

impl fmt::Debug for WindowType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for WindowType {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.name() {
            Some(_) => to.collect_str(self),
            None => to.serialize_i32(self.0),
        }
    }
}

deserialize_from_str!(WindowType);
