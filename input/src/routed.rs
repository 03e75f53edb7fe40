//! What routing an event comes to.

use transom_policy::{ClientId, InputFeatures, Policy, Window, WindowId};

use crate::{Decision, Obscured, Position};

/// Something for a window's client to hear. Positions are from the corner of the window's frame.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Action {
    /// A finger landed. For a modal window it may be outside the frame.
    Down {
        /// The finger.
        id: i32,
        /// Where.
        position: Position,
        /// Whether other packages' windows lie over this one.
        obscured: Obscured,
    },
    /// A finger moved.
    Move {
        /// The finger.
        id: i32,
        /// Where to.
        position: Position,
    },
    /// A finger lifted.
    Up {
        /// The finger.
        id: i32,
    },
    /// The window has lost all its fingers. The window may be gone already.
    Cancel,
    /// A touch or a click went to a window below this one.
    Outside {
        /// Where; zero if that window is another package's.
        position: Position,
    },
    /// The pointer arrived.
    Enter {
        /// Where.
        position: Position,
    },
    /// The pointer left, and its buttons count as released. The window may be gone already.
    Leave,
    /// The pointer moved, or the window moved under it.
    Motion {
        /// Where to.
        position: Position,
    },
    /// A button was pressed or released.
    Button {
        /// Its code.
        button: u32,
        /// Whether it is now down.
        pressed: bool,
        /// Where the pointer is.
        position: Position,
        /// Whether other packages' windows lie over this one.
        obscured: Obscured,
    },
    /// The scroll that was routed is for this window.
    Scroll,
    /// A key was pressed or released.
    Key {
        /// Its code.
        key: u32,
        /// Whether it is now down.
        pressed: bool,
    },
}

/// An action and the window that it is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Delivery {
    /// The window.
    pub window: WindowId,
    /// What it hears.
    pub action: Action,
}

/// Something for the compositor to do or to log.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Report {
    /// A press was not delivered, and why.
    Undelivered(Decision),
    /// Dismiss this popup, and the popups that hang off it.
    DismissPopup(WindowId),
    /// Ping this client, and call [`Router::acknowledged`](crate::Router::acknowledged) when it
    /// answers, or at once if it cannot be pinged.
    Ping(ClientId),
    /// This client has not answered in time. It gets no touches or clicks until it does.
    Unresponsive {
        /// The client.
        client: ClientId,
        /// The window whose input it left unanswered.
        window: WindowId,
    },
    /// An unresponsive client has answered.
    Responsive(ClientId),
}

/// Everything that follows from one event.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use = "nothing has been delivered yet"]
#[non_exhaustive]
pub struct Routed {
    /// What to send, in order.
    pub deliveries: Vec<Delivery>,
    /// What else to do.
    pub reports: Vec<Report>,
    /// The window that was pressed.
    pub touched: Option<WindowId>,
    /// Whether the event restarts the idle timers and wakes the device.
    pub user_activity: bool,
}

impl Routed {
    /// Tells the policy of the press and the activity.
    pub fn apply(&self, policy: &mut Policy) {
        if self.user_activity {
            policy.user_activity();
        }
        if let Some(window) = self.touched {
            policy.touched(window);
        }
    }

    pub(crate) fn deliver(&mut self, window: WindowId, action: Action) {
        self.deliveries.push(Delivery { window, action });
    }

    /// Counts the event as activity, unless the window that it went to says not to.
    pub(crate) fn note_activity(&mut self, window: Option<&Window>) {
        let opts_out =
            |w: &Window| w.params.input_features.contains(InputFeatures::DISABLE_USER_ACTIVITY);
        self.user_activity = !window.is_some_and(opts_out);
    }
}
