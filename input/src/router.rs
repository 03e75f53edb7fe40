//! The router: the state of every gesture, kept true to the window list. Keys are here too.

use std::time::Duration;

use transom_policy::{ClientId, Flags, Policy, Window, WindowId};

use crate::decide::chain_start;
use crate::hit::out_of_reach;
use crate::pointer::Pointer;
use crate::touch::Finger;
use crate::watchdog::Watchdog;
use crate::{Action, Decision, Regions, Report, Routed};

/// The most fingers, buttons or swallowed keys that are tracked at once, whatever a device claims.
pub(crate) const MOST_HELD: usize = 64;

/// Routes the input of one seat.
#[derive(Debug, Default)]
pub struct Router {
    pub(crate) fingers: Vec<Finger>,
    pub(crate) pointer: Pointer,
    pub(crate) watchdog: Watchdog,
    /// Keys that woke the screen, whose repeats and release are swallowed too.
    waking_keys: Vec<u32>,
    /// The chain of grabbing popups that had focus when last seen.
    focused_chain: Option<WindowId>,
}

impl Router {
    /// A router with nothing pressed and no pointer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Catches up with the window list or the input regions: cancels gestures that have lost their
    /// window, looks again at what is under the pointer, and dismisses a menu that has lost focus.
    pub fn windows_changed(&mut self, policy: &Policy, regions: &impl Regions) -> Routed {
        let mut routed = self.catch_up(policy);
        self.update_hover(policy, regions, &mut routed);

        let focused = policy.focus().and_then(|id| policy.window(id));
        let chain = focused.filter(|w| w.is_grabbing_popup()).map(|w| chain_start(policy, w).id);
        let before = std::mem::replace(&mut self.focused_chain, chain);
        if let Some(popup) = before.filter(|_| before != chain).and_then(|id| policy.window(id))
            && popup.drawn()
            && focused.is_none_or(|window| window.root != popup.root)
        {
            routed.reports.push(Report::DismissPopup(popup.id));
        }
        routed
    }

    /// Routes a key to the window that has focus. A press that wakes the screen does nothing else.
    pub fn key(&mut self, policy: &Policy, key: u32, pressed: bool) -> Routed {
        let mut routed = Routed::default();
        if let Some(place) = self.waking_keys.iter().position(|waking| *waking == key) {
            if !pressed {
                self.waking_keys.swap_remove(place);
            }
            return routed;
        }
        let focused = policy.focus().and_then(|id| policy.window(id));
        let dormant =
            !policy.is_screen_on() || focused.is_some_and(|w| policy.is_dormant(w.display));
        if pressed {
            let decision = match focused {
                _ if dormant => Decision::Swallowed,
                Some(window) => {
                    Decision::Delivered { window: window.id, obscured: Default::default() }
                }
                None => Decision::Dropped,
            };
            self.finish_press(policy, decision, &mut routed);
            if dormant {
                if self.waking_keys.len() < MOST_HELD {
                    self.waking_keys.push(key);
                }
                return routed;
            }
        }
        if let Some(window) = focused {
            routed.deliver(window.id, Action::Key { key, pressed });
        }
        routed
    }

    /// Records that a client answered a ping.
    pub fn acknowledged(&mut self, client: ClientId) -> Routed {
        let mut routed = Routed::default();
        if self.watchdog.answered(client) {
            routed.reports.push(Report::Responsive(client));
        }
        routed
    }

    /// Whether a client has let a ping go unanswered for too long.
    pub fn is_unresponsive(&self, client: ClientId) -> bool {
        self.watchdog.is_unresponsive(client)
    }

    /// When [`advance`](Self::advance) next has something to do.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.watchdog.next_deadline()
    }

    /// Catches up with the policy's clock: reports the clients that have not answered, and cancels
    /// their gestures.
    pub fn advance(&mut self, policy: &Policy) -> Routed {
        self.catch_up(policy)
    }

    /// Every event starts here, so that none can reach a window that has lost the right to it.
    pub(crate) fn catch_up(&mut self, policy: &Policy) -> Routed {
        let mut routed = Routed::default();
        self.watchdog.expire(policy, &mut routed);
        self.cancel_lost_fingers(policy, &mut routed);
        self.leave_lost_hover(policy, &mut routed);
        routed
    }

    /// The window, if it may go on hearing of a gesture.
    pub(crate) fn reachable<'a>(&self, policy: &'a Policy, id: WindowId) -> Option<&'a Window> {
        policy.window(id).filter(|window| {
            out_of_reach(policy, window).is_none()
                && (window.has(Flags::TOUCHABLE_WHEN_WAKING) || !policy.is_dormant(window.display))
                && !window.client.is_some_and(|client| self.is_unresponsive(client))
        })
    }
}
