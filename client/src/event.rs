//! Everything that the compositor tells a client, as plain data.

use crate::{ActivityId, Insets, Rect, ToastId, Token, WindowId};

/// Something that happened. Coordinates are logical pixels from the window's top left.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// Something happened to a window.
    Window(WindowId, WindowEvent),
    /// A toast moved along the queue.
    Toast(ToastId, ToastEvent),
    /// An activity has ended, and its windows have gone.
    ActivityFinished(ActivityId),
    /// News for [the input method](crate::Client::become_input_method).
    InputMethod(InputMethodEvent),
    /// [`Client::permissions`](crate::Client::permissions) changed.
    PermissionsChanged,
    /// [`Client::displays`](crate::Client::displays) changed.
    DisplaysChanged,
}

/// Something that happened to one window.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum WindowEvent {
    /// Call [`Client::draw`](crate::Client::draw): the window is new, has a new size or scale, or
    /// [asked](crate::Client::request_draw).
    Draw,
    /// The window's rectangle on its display changed.
    Frame(Rect),
    /// The part of the frame that the bars or the on-screen keyboard cover changed.
    Insets(Insets),
    /// Policy hid the window.
    Hidden,
    /// Policy stopped hiding the window.
    Shown,
    /// The window gained or lost the keyboard.
    Focus(bool),
    /// A finger came down. On a modal window it may be outside the frame.
    TouchDown {
        /// Tells this finger from the others until it lifts.
        id: i32,
        /// Where.
        at: Position,
        /// Whether an untrusted window was in the way.
        obscured: Obscured,
    },
    /// A finger moved.
    TouchMove {
        /// Which finger.
        id: i32,
        /// Where it is now.
        at: Position,
    },
    /// A finger lifted.
    TouchUp {
        /// Which finger.
        id: i32,
        /// Where it last was.
        at: Position,
    },
    /// The gesture was taken away: forget every finger, and act on none.
    TouchCancel,
    /// The pointer entered the window or moved.
    PointerMove(Position),
    /// The pointer left the window.
    PointerLeave,
    /// A pointer button went down or up.
    Button {
        /// The Linux code, such as [`BUTTON_LEFT`].
        button: u32,
        /// Down, rather than up.
        pressed: bool,
        /// Where the pointer is.
        at: Position,
        /// Whether an untrusted window was in the way of a press.
        obscured: Obscured,
    },
    /// A wheel or touchpad scrolled.
    Scroll {
        /// Rightward distance.
        dx: f64,
        /// Downward distance.
        dy: f64,
    },
    /// A gesture began on a window below; for `WATCH_OUTSIDE_TOUCH`. The position is 0, 0 if that
    /// window is another package's.
    Outside(Position),
    /// A key went down or up.
    Key(Key),
    /// The user pressed back.
    Back,
    /// The window is asked to close. It stays until it is removed.
    CloseRequested,
    /// For a lock screen: an activity asks it to go.
    DismissKeyguard,
    /// The compositor did not apply an update, for this reason.
    UpdateRefused(String),
    /// The compositor removed the window, for this reason. This is its last event.
    Removed(String),
}

/// The main pointer button.
pub const BUTTON_LEFT: u32 = 0x110;

/// A point in a window.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Position {
    /// From the left edge.
    pub x: f64,
    /// From the top edge.
    pub y: f64,
}

/// Whether the user could see what they pressed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Obscured {
    /// No untrusted window overlaps this one.
    #[default]
    No,
    /// One covers some other part of this window.
    Partially,
    /// One covers the very point. Let such a press confirm nothing that matters.
    AtPoint,
}

/// A key going down or up.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Key {
    /// The Linux key code.
    pub code: u32,
    /// The XKB name of its symbol, such as `a`, `Return` or `Escape`.
    pub name: String,
    /// What it types; empty on release.
    pub text: String,
    /// Down, rather than up.
    pub pressed: bool,
    /// Whether Control is held.
    pub control: bool,
    /// Whether Alt is held.
    pub alt: bool,
    /// Whether Shift is held.
    pub shift: bool,
}

/// A step in the life of a queued toast.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum ToastEvent {
    /// Its time on screen starts. A custom toast gets the token to add its window on.
    Turn(Option<Token>),
    /// It expired or was cancelled. This is its last event.
    Done,
    /// It was dropped while it waited, for this reason. This is its last event.
    Dropped(String),
}

/// News for an input method.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputMethodEvent {
    /// A text field took focus.
    Activated,
    /// No text field has focus any more.
    Deactivated,
    /// Another input method is running, so this one can do nothing.
    Unavailable,
}
