//! The token table, and the look-up of a sub-window's parent.
//!
//! Neither compares packages: holding a token or a handle is the authority to use it.

use super::permission::OREO;
use super::{Candidate, Reason, TokenChoice};
use crate::group::{Group, Holder};
use crate::ids::GroupId;
use crate::package::PackageState;
use crate::{Origin, Policy, Window, WindowType};

/// The group that a window is to go in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum GroupPlan {
    Join(GroupId),
    NewActivity,
    NewImplicit,
}

/// What a window's token turned out to be.
#[derive(Clone, Copy)]
enum Found<'a> {
    Nothing,
    Unknown,
    Handle,
    FinishedActivity,
    Group(&'a Group),
}

impl Policy {
    pub(super) fn check_parent(
        &self,
        candidate: &Candidate<'_>,
    ) -> Result<Option<&Window>, Reason> {
        if !candidate.window_type.is_sub_window() {
            return Ok(None);
        }
        let id = match candidate.token {
            TokenChoice::None | TokenChoice::Auto => return Err(Reason::NoParent),
            TokenChoice::ChildOf(id) | TokenChoice::SameAs(id) => id,
            TokenChoice::Given(token) => match self.groups.tokens.get(token) {
                Some(Holder::Window(id)) => *id,
                Some(_) => return Err(Reason::TokenForHandle),
                None => return Err(Reason::UnknownParent),
            },
        };
        let parent = self.window(id).ok_or(Reason::UnknownParent)?;
        if !parent.is_top_level() && candidate.origin != Origin::Popup {
            return Err(Reason::ParentIsSubWindow);
        }
        Ok(Some(parent))
    }

    pub(super) fn check_token(&self, candidate: &Candidate<'_>) -> Result<GroupPlan, Reason> {
        let Candidate { package, window_type, .. } = *candidate;
        let found = match candidate.token {
            TokenChoice::None => Found::Nothing,
            TokenChoice::Auto => match self.automatic_group(candidate) {
                Some(plan) => return Ok(plan),
                None => Found::Nothing,
            },
            TokenChoice::SameAs(id) | TokenChoice::ChildOf(id) => {
                self.window(id).map_or(Found::Unknown, |w| Found::Group(&self.groups[w.group]))
            }
            TokenChoice::Given(token) => match self.groups.tokens.get(token) {
                Some(Holder::Group(id)) => Found::Group(&self.groups[*id]),
                Some(Holder::Window(_)) => Found::Handle,
                Some(Holder::FinishedActivity) => Found::FinishedActivity,
                None => Found::Unknown,
            },
        };

        let is_toast = window_type == WindowType::TOAST;
        if window_type.is_application() {
            self.check_activity_token(window_type, found)
        } else if window_type.is_service() {
            matching_token(window_type, found, Reason::NoServiceToken { needed: window_type })
        } else if is_toast && self.toast_needs_token(package) {
            matching_token(window_type, found, Reason::NoToastToken)
        } else {
            Ok(match found {
                Found::Group(group) if is_toast || !group.kind.is_activity() => {
                    GroupPlan::Join(group.id)
                }
                _ => GroupPlan::NewImplicit,
            })
        }
    }

    pub(crate) fn toast_needs_token(&self, package: &PackageState) -> bool {
        self.target_sdk(package) >= OREO
    }

    fn automatic_group(&self, candidate: &Candidate<'_>) -> Option<GroupPlan> {
        let service = |window_type| candidate.package.service_group(window_type);
        let group = match candidate.window_type {
            t if t.is_application() => return Some(GroupPlan::NewActivity),
            WindowType::INPUT_METHOD_DIALOG => service(WindowType::INPUT_METHOD),
            // It shows only in the turns that the queue gives it.
            WindowType::TOAST if candidate.origin.is_unmodified() => {
                return Some(GroupPlan::NewImplicit);
            }
            t @ WindowType::TOAST => {
                service(t).or_else(|| self.custom_toast_turn(candidate.client?))
            }
            t => service(t),
        };
        group.map(GroupPlan::Join)
    }

    fn check_activity_token(&self, of: WindowType, found: Found<'_>) -> Result<GroupPlan, Reason> {
        let group = match found {
            Found::Nothing => return Err(Reason::NoActivityToken),
            Found::Unknown => return Err(Reason::UnknownToken),
            Found::Handle => return Err(Reason::HandleForToken),
            Found::FinishedActivity => return Err(Reason::ActivityFinished),
            Found::Group(group) if group.kind.is_activity() => group,
            Found::Group(group) => return Err(Reason::NotAnActivity { found: group.window_type }),
        };
        if of == WindowType::APPLICATION_STARTING {
            if group.has_drawn {
                return Err(Reason::StartingNotNeeded);
            }
            if self.windows.iter().any(|w| w.group == group.id && w.window_type == of) {
                return Err(Reason::SecondStartingWindow);
            }
        }
        Ok(GroupPlan::Join(group.id))
    }
}

/// The rule for the types that need a token of their own type.
fn matching_token(
    needed: WindowType,
    found: Found<'_>,
    absent: Reason,
) -> Result<GroupPlan, Reason> {
    match found {
        Found::Nothing => Err(absent),
        Found::Unknown | Found::FinishedActivity => Err(Reason::UnknownToken),
        Found::Handle => Err(Reason::HandleForToken),
        Found::Group(group) if group.window_type == needed => Ok(GroupPlan::Join(group.id)),
        Found::Group(group) => Err(Reason::WrongTokenType { needed, found: group.window_type }),
    }
}
