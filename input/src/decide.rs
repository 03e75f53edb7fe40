//! What becomes of a press, be it a finger's or a button's.

use std::fmt;

use serde::Serialize;
use transom_policy::{DisplayId, Flags, Origin, Policy, Window, WindowId};

use crate::hit::{above, deaf, relative};
use crate::occlusion::occlusion;
use crate::{Action, Obscured, Position, Regions, Report, Routed, Router, hit_test};

/// What becomes of a press at some point.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(tag = "outcome", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Decision {
    /// A window gets it.
    Delivered {
        /// The window.
        window: WindowId,
        /// Whether other packages' windows lie over it.
        obscured: Obscured,
    },
    /// No window takes it.
    Dropped,
    /// The screen is dark or dreaming, so it only wakes the device.
    Swallowed,
    /// It would pass through a window that is not trusted.
    Blocked {
        /// The window that would have got it.
        window: WindowId,
        /// The window in the way.
        by: WindowId,
        /// If that is an overlay, the opacity of its package's overlays at the point.
        opacity: Option<f32>,
    },
    /// The window's client has stopped answering.
    Unresponsive {
        /// The window.
        window: WindowId,
    },
    /// It misses a modal window that could make nothing of it, and goes no further.
    Absorbed {
        /// The window.
        window: WindowId,
    },
    /// It only closes a menu of the window that was pressed.
    ClosesPopup {
        /// The first popup of the chain.
        popup: WindowId,
    },
}

impl Decision {
    /// The window that gets the press.
    pub fn recipient(self) -> Option<WindowId> {
        match self {
            Self::Delivered { window, .. } => Some(window),
            _ => None,
        }
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Delivered { window, obscured } => {
                let mark = match obscured {
                    Obscured { at_point: true, .. } => ", marked as obscured",
                    Obscured { partially: true, .. } => ", marked as partially obscured",
                    _ => "",
                };
                write!(f, "delivered to window {window}{mark}")
            }
            Self::Dropped => write!(f, "dropped: no window takes it"),
            Self::Swallowed => write!(f, "swallowed: it only wakes the screen"),
            Self::Blocked { window, by, opacity: Some(opacity) } => write!(
                f,
                "blocked: window {by} brings another package's overlays to opacity {opacity:.2} over \
                 window {window}; lower their alpha, or make them trusted overlays"
            ),
            Self::Blocked { window, by, opacity: None } => write!(
                f,
                "blocked: window {by} of another package lies over window {window}, and no touch \
                 may pass through its type"
            ),
            Self::Unresponsive { window } => {
                write!(f, "dropped: window {window} is not responding")
            }
            Self::Absorbed { window } => write!(f, "absorbed: it is outside modal window {window}"),
            Self::ClosesPopup { popup } => write!(f, "used to close popup {popup}"),
        }
    }
}

impl Router {
    /// What would become of a first finger or a click here. Drag and drop should ask this too.
    pub fn decide(
        &self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        at: Position,
    ) -> Decision {
        let hit = hit_test(policy, regions, display, at);
        let target = hit.and_then(|hit| policy.window(hit.window));
        if policy.is_dormant(display)
            && !target.is_some_and(|w| w.has(Flags::TOUCHABLE_WHEN_WAKING))
        {
            return Decision::Swallowed;
        }
        let Some((hit, target)) = hit.zip(target) else { return Decision::Dropped };
        let window = target.id;
        let (obscured, blocker) = occlusion(policy, target, at);
        if let Some(blocker) = blocker {
            Decision::Blocked { window, by: blocker.window, opacity: blocker.opacity }
        } else if target.client.is_some_and(|client| self.is_unresponsive(client)) {
            Decision::Unresponsive { window }
        } else if hit.modal && target.origin != Origin::Typed {
            Decision::Absorbed { window }
        } else {
            Decision::Delivered { window, obscured }
        }
    }

    /// As `decide`, for a press that starts a gesture: also the popup that it dismisses.
    pub(crate) fn decide_press(
        &self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        at: Position,
    ) -> (Decision, Option<WindowId>) {
        let decision = self.decide(policy, regions, display, at);
        let Some(popup) = grabbing_chain(policy).filter(|_| decision != Decision::Swallowed) else {
            return (decision, None);
        };
        match decision.recipient().and_then(|id| policy.window(id)) {
            Some(w) if w.root_type.is_input_method() || descends_from(policy, w, popup.id) => {
                (decision, None)
            }
            // Were it delivered, a press on the button that opened the menu would open it again.
            Some(w) if w.root == popup.root => {
                (Decision::ClosesPopup { popup: popup.id }, Some(popup.id))
            }
            _ => (decision, Some(popup.id)),
        }
    }

    /// Does all that a press which starts a gesture calls for, bar delivering it.
    pub(crate) fn begin_press(
        &mut self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        at: Position,
        routed: &mut Routed,
    ) -> Decision {
        let (decision, dismissed) = self.decide_press(policy, regions, display, at);
        routed.reports.extend(dismissed.map(Report::DismissPopup));
        if let Decision::Delivered { window, .. } | Decision::Absorbed { window } = decision
            && let Some(target) = policy.window(window)
        {
            routed.touched = Some(window);
            for watcher in above(policy, target).filter(|w| self.watches(policy, w)) {
                let is_own = watcher.package == target.package;
                let position = if is_own { relative(watcher, at) } else { Position::zero() };
                routed.deliver(watcher.id, Action::Outside { position });
            }
        }
        decision
    }

    /// Accounts for a press: as activity, and as a question for the client or a report.
    pub(crate) fn finish_press(
        &mut self,
        policy: &Policy,
        decision: Decision,
        routed: &mut Routed,
    ) {
        let target = decision.recipient().and_then(|id| policy.window(id));
        routed.note_activity(target.filter(|window| !policy.is_dormant(window.display)));
        match target {
            Some(window) => self.watchdog.expect_answer(policy, window, routed),
            None => routed.reports.push(Report::Undelivered(decision)),
        }
    }

    pub(crate) fn watches(&self, policy: &Policy, window: &Window) -> bool {
        window.has(Flags::WATCH_OUTSIDE_TOUCH)
            && deaf(policy, window).is_none()
            && !window.client.is_some_and(|client| self.is_unresponsive(client))
    }
}

/// The first popup of the topmost chain that holds a grab.
fn grabbing_chain(policy: &Policy) -> Option<&Window> {
    let top =
        policy.windows().iter().find(|window| window.is_grabbing_popup() && window.visible())?;
    Some(chain_start(policy, top))
}

pub(crate) fn chain_start<'a>(policy: &'a Policy, popup: &'a Window) -> &'a Window {
    lineage(policy, popup).take_while(|window| window.is_grabbing_popup()).last().unwrap_or(popup)
}

fn descends_from(policy: &Policy, window: &Window, ancestor: WindowId) -> bool {
    lineage(policy, window).any(|window| window.id == ancestor)
}

/// A window, its parent, and so on.
fn lineage<'a>(policy: &'a Policy, window: &'a Window) -> impl Iterator<Item = &'a Window> {
    std::iter::successors(Some(window), |window| policy.window(window.parent?))
}
