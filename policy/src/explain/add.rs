//! A dry run of admission, and the configuration that would make it pass.

use std::fmt;

use serde::Serialize;

use crate::admission::Candidate;
use crate::ids::GroupId;
use crate::package::PackageState;
use crate::{
    AppOpMode, Check, PackageId, Params, Permissions, Policy, Reason, Refusal, TokenChoice,
    WindowType,
};

/// The newest target SDK that may use the old alert types.
const BEFORE_OREO: u32 = 25;

/// How one check went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CheckOutcome {
    /// The check.
    pub check: Check,
    /// Whether it passed.
    pub passed: bool,
}

/// What would happen if a package added a window now.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AddExplanation {
    /// The package's name.
    pub package: String,
    /// The type.
    #[serde(rename = "type")]
    pub window_type: WindowType,
    /// Whether the window would be admitted.
    pub admitted: bool,
    /// The checks, up to the first that failed.
    pub checks: Vec<CheckOutcome>,
    /// The refusal.
    pub refusal: Option<Refusal>,
    /// Lines of configuration that would admit the window; none if no configuration would.
    pub configuration: Vec<String>,
}

impl Policy {
    /// Runs admission for a typed window without adding it.
    pub fn explain_add(
        &self,
        package: PackageId,
        window_type: WindowType,
        token: TokenChoice,
        display: Option<&str>,
        params: &Params,
    ) -> AddExplanation {
        let attempt = |package: &PackageState| {
            let candidate = Candidate::new(package, window_type, params);
            self.check(&Candidate { token, display, ..candidate }).err()
        };
        let package = &self.packages[package];
        let reason = attempt(package);
        let failed = reason.as_ref().map(Reason::check);
        let reached = Check::ALL.iter().filter(|check| failed.is_none_or(|last| **check <= last));
        AddExplanation {
            package: package.definition.name.clone(),
            window_type,
            admitted: reason.is_none(),
            checks: reached
                .map(|&check| CheckOutcome { check, passed: Some(check) != failed })
                .collect(),
            configuration: (reason.as_ref().and_then(|_| remedy(package, attempt)))
                .map_or_else(Vec::new, |remedied| configuration(package, &remedied)),
            refusal: reason.map(|reason| Refusal::new(window_type, reason)),
        }
    }
}

/// The package with the least added that makes `attempt` pass.
fn remedy(
    package: &PackageState,
    attempt: impl Fn(&PackageState) -> Option<Reason>,
) -> Option<PackageState> {
    let mut package = package.clone();
    let mut previous = None;
    while let Some(reason) = attempt(&package) {
        match &reason {
            repeated if previous.as_ref() == Some(repeated) => return None,
            Reason::Unlisted => package.listed = true,
            Reason::MissingPermission { permission }
            | Reason::FlagNeedsPermission { permission, .. } => {
                package.held |= *permission;
            }
            Reason::NotStatusBarService => package.held |= Permissions::STATUS_BAR_SERVICE,
            Reason::UntrustedOverlay => package.held |= Permissions::TRUSTED_OVERLAY,
            Reason::RetiredAlertType { .. } => package.definition.target_sdk = BEFORE_OREO,
            Reason::AppOpDenied => package.alert_op = AppOpMode::Default,
            Reason::NoServiceToken { needed } => add_token(&mut package, *needed),
            Reason::NoToastToken => add_token(&mut package, WindowType::TOAST),
            _ => return None,
        }
        previous = Some(reason);
    }
    Some(package)
}

fn add_token(package: &mut PackageState, window_type: WindowType) {
    if !package.definition.tokens.contains(&window_type) {
        package.definition.tokens.push(window_type);
    }
    package.service_tokens.push((window_type, GroupId::default()));
}

/// The lines that turn `now` into `wanted`. A list is given whole, to replace the one there.
fn configuration(now: &PackageState, wanted: &PackageState) -> Vec<String> {
    let name = &now.definition.name;
    let mut lines = match name.strip_prefix("uid:").filter(|_| !now.listed) {
        Some(uid) => vec![format!("[package.uid-{uid}]"), format!("uid = {uid}")],
        None if name.bytes().all(|b| b.is_ascii_alphanumeric() || b"_-".contains(&b)) => {
            vec![format!("[package.{name}]")]
        }
        None => vec![format!("[package.{name:?}]")],
    };
    if wanted.held != now.held {
        let permissions = now.definition.permissions | (wanted.held - now.held);
        lines.push(format!("permissions = {:?}", permissions.names()));
    }
    if wanted.definition.target_sdk != now.definition.target_sdk {
        lines.push(format!("target_sdk = {}", wanted.definition.target_sdk));
    }
    if wanted.service_tokens != now.service_tokens {
        let tokens: Vec<_> = wanted.definition.tokens.iter().map(ToString::to_string).collect();
        lines.push(format!("tokens = {tokens:?}"));
    }
    if wanted.alert_op != now.alert_op {
        lines.push(format!("# and run: transom ctl appop {name} system_alert_window default"));
    }
    lines
}

impl fmt::Display for AddExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} adds a window of type {}:", self.package, self.window_type)?;
        for CheckOutcome { check, passed } in &self.checks {
            writeln!(f, "  {}  {check}", if *passed { "pass" } else { "FAIL" })?;
        }
        let Some(refusal) = &self.refusal else { return write!(f, "It would be admitted.") };
        let code = refusal.code();
        write!(f, "It would be refused with {code} ({}): {}.", code.number(), refusal.reason())?;
        if !self.configuration.is_empty() {
            write!(f, "\n\nThis would admit it:\n\n{}", self.configuration.join("\n"))?;
        }
        Ok(())
    }
}
