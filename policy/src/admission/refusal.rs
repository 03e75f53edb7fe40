//! Why a window was refused, and what would fix it.

use std::fmt;

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use crate::{Permissions, PrivateFlags, RefusalCode, WindowId, WindowType};

/// A refused request. It prints as its reason; as JSON it has `result`, `code`, `reason`, `type`
/// and `detail`.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{window_type} window: {reason}")]
pub struct Refusal {
    window_type: WindowType,
    reason: Reason,
}

impl Refusal {
    pub(crate) fn new(window_type: WindowType, reason: Reason) -> Self {
        Self { window_type, reason }
    }

    /// Android's result.
    pub fn code(&self) -> RefusalCode {
        self.reason.code()
    }

    /// What exactly was wrong.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }

    /// The type that was asked for.
    pub fn window_type(&self) -> WindowType {
        self.window_type
    }
}

impl Serialize for Refusal {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut refusal = to.serialize_struct("Refusal", 5)?;
        refusal.serialize_field("result", &self.code())?;
        refusal.serialize_field("code", &self.code().number())?;
        refusal.serialize_field("reason", &self.to_string())?;
        refusal.serialize_field("type", &self.window_type.number())?;
        refusal.serialize_field("detail", &self.reason)?;
        refusal.end()
    }
}

/// Declares each reason once: its fields, the check that finds it, its code and its message.
macro_rules! reasons {
    ($(
        $name:ident $({ $($(#[$doc:meta])* $field:ident: $type:ty),* })?
            => $check:ident, $code:ident, $message:literal;
    )*) => {
        /// What exactly was wrong with a request. Each prints with what would fix it.
        #[derive(Debug, Clone, PartialEq, Eq, Serialize)]
        #[serde(tag = "cause", rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Reason {
            $(#[doc = $message] $name $({ $($(#[$doc])* $field: $type),* })?,)*
        }

        impl Reason {
            /// Android's result.
            pub fn code(&self) -> RefusalCode {
                match self {
                    $(Self::$name { .. } => RefusalCode::$code,)*
                }
            }

            /// The check that failed.
            pub fn check(&self) -> Check {
                match self {
                    $(Self::$name { .. } => Check::$check,)*
                }
            }
        }

        impl fmt::Display for Reason {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                match self {
                    $(Self::$name $({ $($field),* })? => write!(f, $message $($(, $field = $field)*)?),)*
                }
            }
        }
    };
}

reasons! {
    ClientGone => Permission, AppExiting,
        "the client has disconnected";
    Unlisted => Permission, PermissionDenied,
        "only configured packages may show windows; add a package for this program, or set \
         unlisted = \"apps\"";
    FlagNeedsPermission {
        /// The flag.
        flag: PrivateFlags,
        /// What it needs.
        permission: Permissions
    } => Permission, PermissionDenied,
        "the private flag {flag} needs the {permission} permission; add it to the package, or drop \
         the flag";
    InvalidType => Permission, InvalidType,
        "there is no such type; use one in 1-99, 1000-1999 or 2000-2999";
    MissingPermission {
        /// The permission.
        permission: Permissions
    } => Permission, PermissionDenied,
        "this type needs the {permission} permission; add it to the package's permissions";
    RetiredAlertType {
        /// The package's target SDK, as capped by the device's level.
        target_sdk: u32
    } => Permission, PermissionDenied,
        "from target_sdk 26 this type needs internal_system_window, and the package targets \
         {target_sdk}; with system_alert_window, use application_overlay or set target_sdk = 25";
    AppOpDenied => Permission, PermissionDenied,
        "the package's app-op system_alert_window is errored; set it to default or allowed with \
         `transom ctl appop`";
    NoSuchDisplay {
        /// The name given.
        display: String
    } => Display, InvalidDisplay,
        "there is no display {display:?}; name one that is connected, or none for the default";
    PrivateDisplay {
        /// The name given.
        display: String
    } => Display, InvalidDisplay,
        "display {display:?} is private to another package; use a public one";
    AlreadyAdded => Duplicate, DuplicateAdd,
        "this surface is already a window; update it, or remove it first";
    NoParent => Parent, BadSubwindowToken,
        "a sub-window needs a parent; give the parent's handle as the token";
    UnknownParent => Parent, BadSubwindowToken,
        "the handle names no window; the parent must be added first, and still be there";
    TokenForHandle => Parent, BadSubwindowToken,
        "a sub-window needs its parent's handle, and was given a token; use the handle that came \
         when the parent was added";
    ParentIsSubWindow => Parent, BadSubwindowToken,
        "the parent is itself a sub-window; give the handle of the top-level window";
    DisplayNotPrivate => PrivateDisplay, PermissionDenied,
        "this type needs a private display; name one that is private to the package, or use \
         presentation";
    NoActivityToken => Token, BadAppToken,
        "an application window needs an activity's token; create an activity first";
    NoServiceToken {
        /// The type of token.
        needed: WindowType
    } => Token, BadAppToken,
        "this type needs a service token; add tokens = [\"{needed}\"] to the package, or give one \
         from `transom ctl token add {needed}`";
    NoToastToken => Token, BadAppToken,
        "from target_sdk 26 a toast needs a token; queue the toast and use the token handed over \
         at its turn, or add tokens = [\"toast\"] to the package";
    UnknownToken => Token, BadAppToken,
        "the token was never issued, or has ended with its owner or its turn; get a new one";
    HandleForToken => Token, BadAppToken,
        "a window's handle was given as the token, which only a sub-window can use; give that \
         window's token instead";
    WrongTokenType {
        /// The type of token that the window needs.
        needed: WindowType,
        /// The type of the token given.
        found: WindowType
    } => Token, BadAppToken,
        "the token is for {found} windows; give one for {needed}";
    NotAnActivity {
        /// The type of the token given.
        found: WindowType
    } => Token, NotAppToken,
        "the token is for {found} windows, not an activity's; create an activity and use its token";
    ActivityFinished => Token, AppExiting,
        "the activity has finished; create a new one";
    StartingNotNeeded => Token, StartingNotNeeded,
        "the activity has already drawn, so it needs no starting window; carry on without one";
    SecondStartingWindow => Token, DuplicateAdd,
        "the activity already has a starting window; update that one";
    UntrustedOverlay => Privilege, PermissionDenied,
        "the private flag trusted_overlay needs the trusted_overlay permission; add it to the \
         package, or drop the flag";
    NotStatusBarService => Privilege, PermissionDenied,
        "this type also needs the status_bar_service permission; add it to the package's \
         permissions";
    Singleton {
        /// The window that is there.
        existing: WindowId
    } => Singleton, MultipleSingleton,
        "a display has only one of this type, and window {existing} is it; remove that first";
    LockHeldByAnother => Singleton, MultipleSingleton,
        "another client holds the lock; wait until it unlocks";
    LockNotHeld => Singleton, PermissionDenied,
        "the client does not hold the session lock; lock first";
    SecondToast {
        /// The toast that is there.
        existing: WindowId
    } => Toast, DuplicateAdd,
        "a package without focus may have one toast window, and window {existing} is it; remove \
         that, or wait for it to expire";
    TooManyWindows {
        /// The limit.
        limit: usize
    } => Limits, PermissionDenied,
        "the package has {limit} windows, which is its limit; remove one first";
    TooManyActivities {
        /// The limit.
        limit: usize
    } => Limits, PermissionDenied,
        "the package has {limit} activities, which is its limit; finish one first";
}

/// The checks of admission, in the order in which they are made.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Check {
    /// The package may add this type.
    Permission,
    /// The display exists, and the package may use it.
    Display,
    /// The surface is not already a window.
    Duplicate,
    /// A sub-window has a top-level parent.
    Parent,
    /// A private presentation is on a private display.
    PrivateDisplay,
    /// The token suits the type.
    Token,
    /// A bar or a trusted overlay has its further permission.
    Privilege,
    /// The display has no other bar or lock screen of this type.
    Singleton,
    /// The package has no other toast window.
    Toast,
    /// The package is within its limits.
    Limits,
}

impl Check {
    /// Every check, in order.
    pub const ALL: &[Self] = &[
        Self::Permission,
        Self::Display,
        Self::Duplicate,
        Self::Parent,
        Self::PrivateDisplay,
        Self::Token,
        Self::Privilege,
        Self::Singleton,
        Self::Toast,
        Self::Limits,
    ];
}

impl fmt::Display for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Permission => "the package may add this type",
            Self::Display => "the display exists and the package may use it",
            Self::Duplicate => "the surface is not already a window",
            Self::Parent => "a sub-window has a top-level parent",
            Self::PrivateDisplay => "a private presentation is on a private display",
            Self::Token => "the token suits the type",
            Self::Privilege => "a bar or trusted overlay has its further permission",
            Self::Singleton => "the display has no other bar or lock screen of this type",
            Self::Toast => "the package has no other toast window",
            Self::Limits => "the package is within its limits",
        })
    }
}
