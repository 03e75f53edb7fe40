//! A window that has been admitted, with everything that the policy has decided about it.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use crate::freeform::Placement;
use crate::ids::GroupId;
use crate::layout::Frames;
use crate::resolve::Position;
use crate::{
    ActivityId, AppOp, AppOpMode, ClientId, DisplayId, Flags, InputFeatures, Insets, PackageId,
    Params, Rect, Size, Token, WindowId, WindowType,
};

/// The kind of surface behind a window, which says how much its client can do for itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Origin {
    /// It chose its own type and parameters, and reads its insets.
    Typed,
    /// A plain toplevel. It cannot read insets, so it is sized to its content area.
    Toplevel,
    /// An `xdg_popup`, at `x`, `y` from its direct parent's frame. Popups may nest.
    Popup,
    /// A layer surface.
    Layer,
    /// A surface of the client that holds the session lock.
    SessionLock,
    /// An input method's popup, placed by the text cursor.
    InputPopup,
    /// The icon of a drag that the user is making.
    DragIcon,
}

impl Origin {
    /// Whether a package's rule may have chosen the window's type, its client knowing none.
    pub fn is_unmodified(self) -> bool {
        matches!(self, Self::Toplevel | Self::Layer)
    }
}

/// What a window has drawn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Content {
    /// Its size.
    pub size: Size,
    /// Whether nothing shows through any of it.
    pub opaque: bool,
}

/// What the compositor draws in a window that has no client.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum OwnContent {
    /// A text toast.
    Toast(Arc<str>),
    /// A splash for the window's package.
    Splash,
    /// Whatever the compositor added the window for.
    Other,
}

/// The size that a window's client should draw.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Configure {
    /// The width, unless the client chooses.
    pub width: Option<i32>,
    /// The height, unless the client chooses.
    pub height: Option<i32>,
    /// The room that there is.
    pub bounds: Size,
}

/// What is done to the picture directly under a window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Backdrop {
    /// Where.
    pub area: Rect,
    /// The opacity of the black laid over it; 0 for none.
    pub dim: f32,
    /// Whether it is blurred.
    pub blur: bool,
}

/// Why the policy keeps a window off the screen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(tag = "cause", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Hidden {
    /// There is no display.
    NoDisplay,
    /// Its parent is not visible.
    Parent,
    /// Its package no longer has the right that admitted it.
    PermissionRevoked,
    /// Its package's app-op is off.
    AppOp {
        /// The app-op.
        op: AppOp,
        /// Its position.
        mode: AppOpMode,
    },
    /// It is a toast whose time is up. It never shows again.
    ToastExpired,
    /// It is an unmodified program's toast, and it is not its turn in the queue.
    AwaitingTurn,
    /// It is a dream, and the device is not idle.
    NotDreaming,
    /// The device is locked.
    Locked,
    /// It is the lock screen, and an activity or a dream is showing in its place.
    KeyguardOccluded,
    /// Another package's window hides overlays.
    OverlaysHidden {
        /// That window.
        by: WindowId,
    },
    /// It is the status bar, and the app in front is full screen.
    Fullscreen {
        /// That app's window.
        by: WindowId,
    },
    /// An activity in front of its own shows the wallpaper, which it would be in the way of.
    BehindWallpaper {
        /// That activity's window.
        of: WindowId,
    },
    /// Its activity was minimized in the freeform layout.
    Minimized,
    /// It is the input method, and Back or a soft-input state put it away.
    InputMethodDismissed,
    /// It is the wallpaper, and no window in sight asks for it.
    NoWallpaperTarget,
}

impl fmt::Display for Hidden {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoDisplay => write!(f, "there is no display"),
            Self::Parent => write!(f, "its parent is not visible"),
            Self::PermissionRevoked => write!(f, "its package lost the right that admitted it"),
            Self::AppOp { op, mode } => write!(f, "its package's app-op {op} is {mode}"),
            Self::ToastExpired => write!(f, "its hide timeout has passed"),
            Self::AwaitingTurn => write!(f, "it is not its turn in the toast queue"),
            Self::NotDreaming => write!(f, "the device is not dreaming"),
            Self::Locked => write!(f, "the device is locked"),
            Self::KeyguardOccluded => write!(f, "an activity or a dream shows in its place"),
            Self::OverlaysHidden { by } => write!(f, "window {by} hides other packages' overlays"),
            Self::Fullscreen { by } => write!(f, "window {by} is full screen"),
            Self::BehindWallpaper { of } => {
                write!(f, "window {of} in front of it shows the wallpaper")
            }
            Self::Minimized => write!(f, "it is minimized"),
            Self::InputMethodDismissed => write!(f, "Back or a soft-input state put it away"),
            Self::NoWallpaperTarget => write!(f, "no window in sight has show_wallpaper"),
        }
    }
}

/// An admitted window. Only admission makes one, and only the policy changes it.
#[derive(Debug)]
pub struct Window {
    /// Its id.
    pub id: WindowId,
    /// Its client; none if the compositor draws it.
    pub client: Option<ClientId>,
    /// The package that answers for it.
    pub package: PackageId,
    /// Its type.
    pub window_type: WindowType,
    /// The kind of surface behind it.
    pub origin: Origin,
    /// The window that it hangs off.
    pub parent: Option<WindowId>,
    /// The top-level window of its family: itself, unless it has a parent.
    pub root: WindowId,
    /// The type of `root`, which decides most rules for the whole family.
    pub root_type: WindowType,
    /// The activity that it belongs to.
    pub activity: Option<ActivityId>,
    /// Its display. While there is none, this names no display.
    pub display: DisplayId,
    /// The layer of `root_type`.
    pub layer: i32,
    /// The parameters in force: those asked for, after the rules have had their say.
    pub params: Params,
    /// Where it is.
    pub frame: Rect,
    /// The size that its client should draw.
    pub configure: Configure,
    /// How far each side lies under a bar or the input method.
    pub insets: Insets,
    /// What it has drawn, if anything.
    pub content: Option<Content>,
    /// What the compositor draws in it.
    pub own_content: Option<OwnContent>,
    /// Why it is kept off the screen.
    pub hidden: Option<Hidden>,
    /// Whether an opaque window above it fills the display. It still counts as visible.
    pub covered: bool,
    /// Whether it gets the keys.
    pub focused: bool,
    /// Whether captures must show it black.
    pub secure: bool,
    /// The opacity to draw it with.
    pub alpha: f32,
    /// The dim and blur to draw directly under it.
    pub backdrop: Option<Backdrop>,
    /// Whether it is a top-level application window in the freeform layout.
    pub freeform: bool,
    /// Whether it was maximized in the freeform layout.
    pub maximized: bool,
    /// Whether touches pass through it unmarked and unblocked.
    pub trusted_overlay: bool,
    /// If it is touch-modal, the area in which it takes the touches that miss its frame.
    pub modal_area: Option<Rect>,

    pub(crate) handle: Token,
    pub(crate) group: GroupId,
    pub(crate) requested: Params,
    pub(crate) sub_layer: i32,
    pub(crate) position: Position,
    pub(crate) frames: Frames,
    pub(crate) state: WindowState,
}

/// What the policy remembers about a window from one change to the next.
#[derive(Debug, Default)]
pub(crate) struct WindowState {
    /// When a toast expires, or a splash gives up.
    pub(crate) deadline: Option<Duration>,
    pub(crate) expired: bool,
    pub(crate) placement: Placement,
    /// The text cursor, from the window's corner.
    pub(crate) cursor: Option<Rect>,
    pub(crate) text_input_active: bool,
    /// How far it has been slid up to keep the text cursor in sight.
    pub(crate) pan: i32,
    pub(crate) has_had_focus: bool,
    /// Whether its `TURN_SCREEN_ON` has been acted on since it last appeared.
    pub(crate) woke_screen: bool,
    /// Whether its `DISMISS_KEYGUARD` has been passed on since it came to the front.
    pub(crate) asked_to_dismiss: bool,
    /// The display that was unplugged under it, to return to.
    pub(crate) displaced_from: Option<Arc<str>>,
}

impl Window {
    /// Whether it has drawn anything.
    pub fn drawn(&self) -> bool {
        self.content.is_some()
    }

    /// Whether it is drawn and not hidden.
    pub fn visible(&self) -> bool {
        self.drawn() && self.hidden.is_none()
    }

    /// Whether all of `flags` are in force.
    pub fn has(&self, flags: Flags) -> bool {
        self.params.flags.contains(flags)
    }

    /// The parameters as they were asked for: the base for a change to some of them.
    pub fn requested(&self) -> &Params {
        &self.requested
    }

    /// Whether it gets input of any kind.
    pub fn has_input_channel(&self) -> bool {
        !self.params.input_features.contains(InputFeatures::NO_INPUT_CHANNEL)
    }

    /// Whether its parameters let it take keys.
    pub fn focusable(&self) -> bool {
        !self.has(Flags::NOT_FOCUSABLE) && self.has_input_channel()
    }

    /// Whether it is a popup that a press elsewhere dismisses.
    pub fn is_grabbing_popup(&self) -> bool {
        self.origin == Origin::Popup && !self.requested.flags.contains(Flags::NOT_FOCUSABLE)
    }

    /// Whether it is scenery: the wallpaper, or what lies under it.
    pub fn is_background(&self) -> bool {
        matches!(self.root_type, WindowType::WALLPAPER | WindowType::UNIVERSE_BACKGROUND)
    }

    pub(crate) fn is_top_level(&self) -> bool {
        self.parent.is_none()
    }

    /// Whether it is a top-level window of an activity.
    pub(crate) fn is_app(&self) -> bool {
        self.window_type.is_application()
    }

    /// Whether some of it can be seen.
    pub(crate) fn in_sight(&self) -> bool {
        self.visible() && !self.covered
    }
}
