//! Things that happen, as opposed to state that can be read.

use std::fmt;

use serde::Serialize;

use crate::{ClientId, ToastId, Token, WindowId};

/// Something that the compositor should act on or pass to a client.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A window is gone. A sub-window is reported before its parent.
    WindowRemoved {
        /// The window.
        id: WindowId,
        /// Why.
        reason: RemovalReason,
    },
    /// The policy admitted a window that the compositor is to draw: a text toast or a splash.
    OwnWindowAdded {
        /// The window.
        id: WindowId,
    },
    /// A toast reached the head of the queue.
    ToastTurn {
        /// The toast.
        toast: ToastId,
        /// The token for a custom toast's window. A text toast has none to hand out.
        token: Option<Token>,
    },
    /// A toast left the queue.
    ToastDone {
        /// The toast.
        toast: ToastId,
        /// Why.
        outcome: ToastOutcome,
    },
    /// An activity ended, and its windows with it.
    ActivityFinished {
        /// Its token.
        token: Token,
    },
    /// A service token ended, and its windows with it.
    TokenRemoved {
        /// The token.
        token: Token,
    },
    /// The user wants this window closed. For a popup, that means dismissed.
    CloseRequested {
        /// The window.
        id: WindowId,
    },
    /// The user pressed Back, and this window decides what that means.
    BackRequested {
        /// The window.
        id: WindowId,
    },
    /// An activity with `DISMISS_KEYGUARD` is waiting behind a secure lock screen.
    DismissKeyguardRequested {
        /// The window that asks.
        id: WindowId,
        /// The client that holds the lock, if it lives.
        locker: Option<ClientId>,
    },
    /// The device has been idle for long enough to dream.
    DreamStarted,
    /// The dream is over: the user is back, or the screens went off.
    DreamStopped,
    /// The screens went on or off together.
    ScreenChanged {
        /// Whether they are now on.
        on: bool,
    },
    /// The device was locked or unlocked.
    LockChanged {
        /// Whether it is now locked.
        locked: bool,
    },
    /// Keys go elsewhere now.
    FocusChanged {
        /// The window that had focus. It may be gone.
        from: Option<WindowId>,
        /// The window that has it.
        to: Option<WindowId>,
    },
}

/// Why a window was removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RemovalReason {
    /// Its owner removed it.
    Requested,
    /// Its client disconnected.
    ClientGone,
    /// Its parent was removed.
    ParentRemoved,
    /// Its activity finished.
    ActivityFinished,
    /// Its token was removed.
    TokenRemoved,
    /// Its toast's turn ended.
    ToastDone,
    /// It was a starting window, and is no longer needed.
    StartingDone,
    /// Its display went, and it could not move to another.
    DisplayRemoved,
    /// It was a lock screen, and the device was unlocked.
    Unlocked,
}

impl fmt::Display for RemovalReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Requested => "its owner removed it",
            Self::ClientGone => "its client disconnected",
            Self::ParentRemoved => "its parent was removed",
            Self::ActivityFinished => "its activity finished",
            Self::TokenRemoved => "its token was removed",
            Self::ToastDone => "its toast's turn ended",
            Self::StartingDone => "the starting window is no longer needed",
            Self::DisplayRemoved => "its display was removed",
            Self::Unlocked => "the device was unlocked",
        })
    }
}

/// Why a toast left the queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ToastOutcome {
    /// It had its time.
    Expired,
    /// It was cancelled, or it was a custom toast and its client disconnected.
    Cancelled,
    /// Its package had shown too many from the background, so it was dropped unseen.
    RateLimited,
}
