//! The permission tables. They are consulted again while a window is up, to hide it when a right
//! is taken away.

use super::Reason;
use crate::package::PackageState;
use crate::{
    AppOp, AppOpMode, Hidden, Origin, Permissions, Policy, PrivateFlags, Window, WindowType as T,
};

/// From this target SDK, the only overlay type is `APPLICATION_OVERLAY` and toasts need a token.
pub(super) const OREO: u32 = 26;
/// Before this target SDK, a denied app-op hides an overlay without refusing it.
const MARSHMALLOW: u32 = 23;

fn require(package: &PackageState, permission: Permissions) -> Result<(), Reason> {
    if package.holds(permission) { Ok(()) } else { Err(Reason::MissingPermission { permission }) }
}

impl Policy {
    /// The first matching row decides.
    pub(crate) fn check_permission(
        &self,
        package: &PackageState,
        window_type: T,
        origin: Origin,
        private_flags: PrivateFlags,
    ) -> Result<(), Reason> {
        let internal = Permissions::INTERNAL_SYSTEM_WINDOW;
        let flag = PrivateFlags::IS_ROUNDED_CORNERS_OVERLAY;
        match window_type {
            _ if self.shuts_out(package) => Err(Reason::Unlisted),
            _ if private_flags.contains(flag) && !package.holds(internal) => {
                Err(Reason::FlagNeedsPermission { flag, permission: internal })
            }
            t if t.is_application() || t.is_sub_window() => Ok(()),
            t if !t.is_system() => Err(Reason::InvalidType),
            T::TOAST | T::PRESENTATION | T::PRIVATE_PRESENTATION => Ok(()),
            t if t.is_service() => Ok(()),
            // A Wayland input method has no other way to show its candidates.
            T::INPUT_METHOD_DIALOG
                if origin == Origin::InputPopup
                    && package.service_group(T::INPUT_METHOD).is_some() =>
            {
                Ok(())
            }
            // It is small, and lasts only while the user holds it.
            T::DRAG if origin == Origin::DragIcon => Ok(()),
            t if !t.is_alert() => require(package, internal),
            t => self.check_alert_permission(package, t),
        }
    }

    fn check_alert_permission(&self, package: &PackageState, window_type: T) -> Result<(), Reason> {
        let target_sdk = self.target_sdk(package);
        match package.alert_op {
            _ if package.definition.system => require(package, Permissions::SYSTEM_ALERT_WINDOW),
            _ if window_type != T::APPLICATION_OVERLAY && target_sdk >= OREO => {
                require(package, Permissions::INTERNAL_SYSTEM_WINDOW)
                    .map_err(|_| Reason::RetiredAlertType { target_sdk })
            }
            AppOpMode::Allowed | AppOpMode::Ignored => Ok(()),
            AppOpMode::Errored if target_sdk < MARSHMALLOW => Ok(()),
            AppOpMode::Errored => Err(Reason::AppOpDenied),
            AppOpMode::Default => require(package, Permissions::SYSTEM_ALERT_WINDOW),
        }
    }

    /// Why a top-level window's package may not show it now.
    pub(crate) fn lost_right(&self, window: &Window) -> Option<Hidden> {
        let (package, window_type) = (&self.packages[window.package], window.window_type);
        let op = match window_type {
            T::TOAST => Some(AppOp::ToastWindow),
            t => t.is_alert().then_some(AppOp::SystemAlertWindow),
        };
        if let Some(op) = op
            && let mode @ (AppOpMode::Ignored | AppOpMode::Errored) = package.app_op(op)
        {
            return Some(Hidden::AppOp { op, mode });
        }
        // A flag whose permission is gone is cleared instead.
        let flags = PrivateFlags::empty();
        self.check_permission(package, window_type, window.origin, flags)
            .and_then(|()| check_privileges(package, window_type, flags))
            .err()
            .map(|_| Hidden::PermissionRevoked)
    }
}

/// The rights needed on top of the permission check. Android throws for these; Transom refuses.
pub(super) fn check_privileges(
    package: &PackageState,
    window_type: T,
    private_flags: PrivateFlags,
) -> Result<(), Reason> {
    let flag = PrivateFlags::TRUSTED_OVERLAY;
    if private_flags.contains(flag) && !package.may_be_trusted() {
        return Err(Reason::UntrustedOverlay);
    }
    let of_the_bars = matches!(
        window_type,
        T::STATUS_BAR
            | T::STATUS_BAR_PANEL
            | T::STATUS_BAR_SUB_PANEL
            | T::NAVIGATION_BAR
            | T::NAVIGATION_BAR_PANEL
            | T::VOICE_INTERACTION_STARTING
    );
    if of_the_bars && !package.holds(Permissions::STATUS_BAR_SERVICE) {
        return Err(Reason::NotStatusBarService);
    }
    Ok(())
}

impl PackageState {
    pub(crate) fn may_be_trusted(&self) -> bool {
        self.held.intersects(Permissions::TRUSTED_OVERLAY | Permissions::INTERNAL_SYSTEM_WINDOW)
    }
}
