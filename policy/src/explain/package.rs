//! What a package may do, found by trying each type at the gate.

use std::fmt;

use serde::Serialize;

use crate::admission::Candidate;
use crate::{Check, PackageId, Params, Permissions, Policy, Reason, WindowType};

/// A package's rights.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PackageSummary {
    /// Its name.
    pub name: String,
    /// Whether it is the system.
    pub system: bool,
    /// Its target SDK, as capped by the device's level.
    pub target_sdk: u32,
    /// The permissions that it holds.
    pub permissions: Permissions,
    /// The types that it has service tokens for.
    pub tokens: Vec<WindowType>,
    /// Whether it may add application windows, their sub-windows and toasts.
    pub applications: bool,
    /// The other types that it may add, given a suitable display.
    pub system_types: Vec<WindowType>,
}

impl Policy {
    /// What a package may add, whatever is on the screen now.
    pub fn summarize_package(&self, id: PackageId) -> PackageSummary {
        let package = &self.packages[id];
        let params = Params::default();
        let may_add = |window_type: &WindowType| {
            let refusal = self.check(&Candidate::new(package, *window_type, &params)).err();
            refusal.is_none_or(|why| {
                why == Reason::DisplayNotPrivate || why.check() >= Check::Singleton
            })
        };
        let system_types =
            WindowType::ALL.iter().filter(|t| t.is_system() && **t != WindowType::TOAST);
        PackageSummary {
            name: package.definition.name.clone(),
            system: package.definition.system,
            target_sdk: self.target_sdk(package),
            permissions: package.held,
            tokens: package.service_tokens.iter().map(|(window_type, _)| *window_type).collect(),
            applications: may_add(&WindowType::APPLICATION),
            system_types: system_types.copied().filter(may_add).collect(),
        }
    }
}

impl fmt::Display for PackageSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list(names: impl IntoIterator<Item = impl ToString>) -> String {
            let names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
            if names.is_empty() { "none".into() } else { names.join(", ") }
        }
        let permissions =
            if self.system { "all (system)".into() } else { list(self.permissions.names()) };
        let basics = self.applications.then(|| "applications, sub-windows, toasts".to_owned());
        let types = basics.into_iter().chain(self.system_types.iter().map(ToString::to_string));
        writeln!(f, "{} (target_sdk {})", self.name, self.target_sdk)?;
        writeln!(f, "  permissions: {permissions}")?;
        writeln!(f, "  tokens:      {}", list(&self.tokens))?;
        write!(f, "  may add:     {}", list(types))
    }
}
