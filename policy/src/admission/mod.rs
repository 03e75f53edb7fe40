//! The gate. Every window, whatever made it, passes these checks in Android's order.
//!
//! [`Policy::check`] changes nothing, so a dry run is the real thing without its last step.

mod admit;
mod permission;
mod refusal;
mod request;
mod token;

pub use refusal::{Check, Reason, Refusal};
pub use request::{AddWindow, Admitted, TokenChoice};

use self::token::GroupPlan;
use crate::keyguard::Lock;
use crate::package::PackageState;
use crate::{ClientId, DisplayId, Origin, Params, Policy, Window, WindowId, WindowType};

/// A request, with who makes it settled.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'a> {
    /// None for a window of the compositor's, and in a dry run.
    pub(crate) client: Option<ClientId>,
    pub(crate) package: &'a PackageState,
    pub(crate) window_type: WindowType,
    pub(crate) token: TokenChoice,
    pub(crate) display: Option<&'a str>,
    pub(crate) params: &'a Params,
    pub(crate) origin: Origin,
    pub(crate) existing: Option<WindowId>,
}

/// Proof that a candidate passed, and what is needed to make its window.
pub(crate) struct Plan {
    client: Option<ClientId>,
    package: crate::PackageId,
    window_type: WindowType,
    origin: Origin,
    params: Params,
    display: DisplayId,
    parent: Option<WindowId>,
    group: GroupPlan,
}

/// Whether a display may have only one window of this type.
pub(crate) fn is_singleton(window_type: WindowType) -> bool {
    window_type.is_bar() || window_type == WindowType::KEYGUARD
}

impl Policy {
    /// Admits a window, or says why not. The window shows once it has content.
    pub fn add_window(&mut self, request: AddWindow) -> Result<Admitted, Refusal> {
        let Some(package) = self.package_of(request.client) else {
            return Err(Refusal::new(request.window_type, Reason::ClientGone));
        };
        let candidate = Candidate {
            client: Some(request.client),
            package: &self.packages[package],
            window_type: request.window_type,
            token: request.token,
            display: request.display.as_deref(),
            params: &request.params,
            origin: request.origin,
            existing: request.existing,
        };
        let plan = self.check(&candidate).map_err(|why| Refusal::new(request.window_type, why))?;
        Ok(self.admit(plan, None))
    }

    pub(crate) fn check(&self, candidate: &Candidate<'_>) -> Result<Plan, Reason> {
        let Candidate { package, window_type, origin, params, .. } = *candidate;

        self.check_permission(package, window_type, origin, params.private_flags)?;
        let display = self.check_display(candidate)?;
        if candidate.existing.is_some_and(|id| self.window(id).is_some()) {
            return Err(Reason::AlreadyAdded);
        }
        let parent = self.check_parent(candidate)?;
        let is_private = self.display(display).is_some_and(|d| d.private_to.is_some());
        if window_type == WindowType::PRIVATE_PRESENTATION && !is_private {
            return Err(Reason::DisplayNotPrivate);
        }
        let group = match parent {
            Some(parent) => GroupPlan::Join(parent.group),
            None => self.check_token(candidate)?,
        };
        permission::check_privileges(package, window_type, params.private_flags)?;
        self.check_singleton(candidate, display)?;
        self.check_toast(candidate)?;
        self.check_limits(package, group)?;

        Ok(Plan {
            client: candidate.client,
            package: package.id,
            window_type,
            origin,
            params: params.clamped(),
            display,
            parent: parent.map(|parent| parent.id),
            group,
        })
    }

    fn check_display(&self, candidate: &Candidate<'_>) -> Result<DisplayId, Reason> {
        let Some(name) = candidate.display else {
            let typing = self.focused_window().filter(|_| candidate.origin == Origin::InputPopup);
            let display = typing.map(|window| window.display).or(self.default_display());
            return Ok(display.unwrap_or(DisplayId::NOWHERE));
        };
        // The name is a client's text, and it ends up in logs.
        let display = || name.chars().take(64).collect();
        match self.displays().iter().find(|display| display.name == name) {
            Some(found) if found.admits(candidate.package) => Ok(found.id),
            Some(_) => Err(Reason::PrivateDisplay { display: display() }),
            None => Err(Reason::NoSuchDisplay { display: display() }),
        }
    }

    fn check_singleton(&self, candidate: &Candidate<'_>, display: DisplayId) -> Result<(), Reason> {
        let window_type = candidate.window_type;
        if is_singleton(window_type)
            && let Some(rival) = self.stack(display).iter().find(|w| w.window_type == window_type)
        {
            return Err(Reason::Singleton { existing: rival.id });
        }
        let holds_lock = candidate.client.is_some() && self.lock.holder() == candidate.client;
        match self.lock {
            _ if window_type != WindowType::KEYGUARD || holds_lock => Ok(()),
            Lock::Session(_) | Lock::Windows(_) => Err(Reason::LockHeldByAnother),
            _ if candidate.origin == Origin::SessionLock => Err(Reason::LockNotHeld),
            Lock::Open | Lock::Abandoned => Ok(()),
        }
    }

    /// One toast window at a time, unless the package has focus.
    fn check_toast(&self, candidate: &Candidate<'_>) -> Result<(), Reason> {
        let package = candidate.package.id;
        if candidate.window_type != WindowType::TOAST
            || candidate.client.is_none()
            || candidate.origin.is_unmodified()
            || self.focused_package() == Some(package)
        {
            return Ok(());
        }
        let is_rival = |window: &&Window| window.package == package && window.is_live_toast();
        match self.windows.iter().find(is_rival) {
            Some(rival) => Err(Reason::SecondToast { existing: rival.id }),
            None => Ok(()),
        }
    }

    fn check_limits(&self, package: &PackageState, group: GroupPlan) -> Result<(), Reason> {
        let limits = self.settings.limits;
        if self.windows.iter().filter(|w| w.package == package.id).count() >= limits.windows {
            return Err(Reason::TooManyWindows { limit: limits.windows });
        }
        if group == GroupPlan::NewActivity
            && self.groups.activities_of(package.id).count() >= limits.activities
        {
            return Err(Reason::TooManyActivities { limit: limits.activities });
        }
        Ok(())
    }
}
