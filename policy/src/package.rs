//! Packages: the identities that rights belong to. A package is what Android calls a uid.

use std::ops::{Index, IndexMut};

use crate::group::{Group, GroupKind};
use crate::ids::GroupId;
use crate::settings::LATEST_API_LEVEL;
use crate::{AppOp, AppOpMode, PackageId, Permissions, Policy, Token, Unlisted, WindowType};

/// A package as the configuration defines it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Package {
    /// Its name.
    pub name: String,
    /// What it may do.
    pub permissions: Permissions,
    /// Whether it is Android's system uid, which holds every permission.
    pub system: bool,
    /// The Android version whose rules it expects. It counts as at most the device's `api_level`.
    pub target_sdk: u32,
    /// The types that it is issued a service token for.
    pub tokens: Vec<WindowType>,
}

impl Package {
    /// A package with no rights.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            permissions: Permissions::empty(),
            system: false,
            target_sdk: LATEST_API_LEVEL,
            tokens: Vec::new(),
        }
    }
}

/// A package's definition, and what has been done to it since.
#[derive(Debug, Clone)]
pub(crate) struct PackageState {
    pub(crate) id: PackageId,
    pub(crate) definition: Package,
    pub(crate) listed: bool,
    pub(crate) held: Permissions,
    pub(crate) alert_op: AppOpMode,
    pub(crate) toast_op: AppOpMode,
    pub(crate) service_tokens: Vec<(WindowType, GroupId)>,
}

impl PackageState {
    pub(crate) fn holds(&self, permissions: Permissions) -> bool {
        self.held.contains(permissions)
    }

    pub(crate) fn service_group(&self, window_type: WindowType) -> Option<GroupId> {
        self.service_tokens.iter().find(|(of, _)| *of == window_type).map(|(_, group)| *group)
    }

    pub(crate) fn app_op(&self, op: AppOp) -> AppOpMode {
        match op {
            AppOp::SystemAlertWindow => self.alert_op,
            AppOp::ToastWindow => self.toast_op,
        }
    }

    fn define(&mut self, definition: Package) {
        self.held = if definition.system { Permissions::all() } else { definition.permissions };
        self.definition = definition;
    }
}

/// Every package there has been. None is ever dropped, so a `PackageId` is always good.
#[derive(Debug)]
pub(crate) struct Packages(Vec<PackageState>);

impl Packages {
    /// The owner of the windows that the compositor shows on its own account.
    pub(crate) const COMPOSITOR: PackageId = PackageId(0);

    pub(crate) fn new() -> Self {
        let mut packages = Self(Vec::new());
        let compositor = packages.push(Package { system: true, ..Package::new("transom") });
        packages[compositor].listed = true;
        packages
    }

    fn push(&mut self, definition: Package) -> PackageId {
        let id = PackageId(self.0.len() as u64);
        self.0.push(PackageState {
            id,
            definition: Package::new(""),
            listed: false,
            held: Permissions::empty(),
            alert_op: AppOpMode::Default,
            toast_op: AppOpMode::Default,
            service_tokens: Vec::new(),
        });
        self[id].define(definition);
        id
    }

    fn of_clients(&self) -> impl Iterator<Item = &PackageState> {
        self.0.iter().filter(|package| package.id != Self::COMPOSITOR)
    }

    fn named_or_new(&mut self, name: &str) -> PackageId {
        let known = self.of_clients().find(|p| p.definition.name == name).map(|p| p.id);
        known.unwrap_or_else(|| self.push(Package::new(name)))
    }
}

impl Index<PackageId> for Packages {
    type Output = PackageState;

    fn index(&self, id: PackageId) -> &PackageState {
        &self.0[id.0 as usize]
    }
}

impl IndexMut<PackageId> for Packages {
    fn index_mut(&mut self, id: PackageId) -> &mut PackageState {
        &mut self.0[id.0 as usize]
    }
}

impl Policy {
    /// Defines a package, or redefines the one of that name, whose windows follow at once.
    ///
    /// Grants and revocations last until the package's `permissions` or `system` is changed.
    pub fn define_package(&mut self, definition: Package) -> PackageId {
        let id = self.packages.named_or_new(&definition.name);
        let package = &mut self.packages[id];
        let rights = |package: &Package| (package.permissions, package.system);
        if rights(&package.definition) == rights(&definition) {
            package.definition = definition;
        } else {
            package.define(definition);
        }
        package.listed = true;
        self.issue_service_tokens(id);
        self.resolve();
        id
    }

    /// Takes a package out of the configuration. Its clients stay connected, as unlisted ones.
    pub fn forget_package(&mut self, id: PackageId) {
        let package = &mut self.packages[id];
        package.define(Package::new(&package.definition.name));
        package.listed = false;
        package.alert_op = AppOpMode::Default;
        self.issue_service_tokens(id);
        self.resolve();
    }

    /// The package, named `uid:N`, of the clients under `uid` that no configured package claims.
    pub fn unlisted_package(&mut self, uid: u32) -> PackageId {
        self.packages.named_or_new(&format!("uid:{uid}"))
    }

    /// The package of this name, configured or not.
    pub fn package_named(&self, name: &str) -> Option<PackageId> {
        self.packages.of_clients().find(|p| p.definition.name == name).map(|p| p.id)
    }

    /// The configured packages.
    pub fn packages(&self) -> impl Iterator<Item = (PackageId, &Package)> {
        self.packages.of_clients().filter(|p| p.listed).map(|p| (p.id, &p.definition))
    }

    /// A package's definition. See [`permissions`](Self::permissions) for what it holds now.
    pub fn package(&self, id: PackageId) -> &Package {
        &self.packages[id].definition
    }

    /// The permissions that a package holds now.
    pub fn permissions(&self, package: PackageId) -> Permissions {
        self.packages[package].held
    }

    /// Whether a package holds all of `permissions` now.
    pub fn holds(&self, package: PackageId, permissions: Permissions) -> bool {
        self.packages[package].holds(permissions)
    }

    /// The token that the configuration gives a package for windows of this type.
    pub fn service_token(&self, package: PackageId, window_type: WindowType) -> Option<Token> {
        self.packages[package].service_group(window_type).map(|group| self.groups[group].token)
    }

    /// Gives a package permissions. Windows that were hidden for lack of them come back.
    pub fn grant(&mut self, package: PackageId, permissions: Permissions) {
        self.packages[package].held.insert(permissions);
        self.resolve();
    }

    /// Takes permissions from a package. Windows that needed them are hidden, not removed.
    pub fn revoke(&mut self, package: PackageId, permissions: Permissions) {
        self.packages[package].held.remove(permissions);
        self.resolve();
    }

    /// The position of one of a package's app-ops.
    pub fn app_op(&self, package: PackageId, op: AppOp) -> AppOpMode {
        self.packages[package].app_op(op)
    }

    /// Turns one of a package's app-ops. Its windows hide or come back at once.
    pub fn set_app_op(&mut self, package: PackageId, op: AppOp, mode: AppOpMode) {
        match op {
            AppOp::SystemAlertWindow => self.packages[package].alert_op = mode,
            AppOp::ToastWindow => self.packages[package].toast_op = mode,
        }
        self.resolve();
    }

    pub(crate) fn target_sdk(&self, package: &PackageState) -> u32 {
        package.definition.target_sdk.min(self.settings.api_level)
    }

    /// Whether the settings deny this package everything.
    pub(crate) fn shuts_out(&self, package: &PackageState) -> bool {
        !package.listed && self.settings.unlisted == Unlisted::Refuse
    }

    /// Makes the package's tokens those of its definition, keeping the ones that it already has.
    fn issue_service_tokens(&mut self, id: PackageId) {
        let wanted = self.packages[id].definition.tokens.clone();
        let issued = self.packages[id].service_tokens.clone();
        self.end_groups(|g| {
            issued.contains(&(g.window_type, g.id)) && !wanted.contains(&g.window_type)
        });
        for window_type in wanted.into_iter().filter(|window_type| window_type.is_system()) {
            if self.packages[id].service_group(window_type).is_none() {
                let Group { id: group, .. } =
                    *self.groups.create(GroupKind::Service, window_type, id);
                self.packages[id].service_tokens.push((window_type, group));
            }
        }
    }
}
