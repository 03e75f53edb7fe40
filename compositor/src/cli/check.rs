//! `transom check`

use std::path::PathBuf;
use std::process::ExitCode;

use transom_policy::Policy;

use super::say;
use crate::config::{Config, PackageConfig};
use crate::launcher::User;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The configuration
    file: PathBuf,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let config = Config::load(&args.file)?;
    let mut policy = Policy::new(config.settings());
    config.apply_to(&mut policy);
    let settings = policy.settings();
    say(format!(
        "{} is valid: api_level {}, {} apps",
        args.file.display(),
        settings.api_level,
        settings.app_layout
    ))?;

    for (name, package) in config.packages() {
        let Some(id) = policy.package_named(name) else { continue };
        say(format!("\n{}", policy.summarize_package(id)))?;
        warnings(package).try_for_each(|warning| say(format!("  warning:     {warning}")))?;
    }
    let unlisted = policy.unlisted_package(0);
    say(match policy.summarize_package(unlisted).applications {
        true => "\nAny other client may add applications, sub-windows and toasts.",
        false => "\nAny other client is refused.",
    })?;
    Ok(ExitCode::SUCCESS)
}

fn warnings(package: &PackageConfig) -> impl Iterator<Item = String> {
    let shares_user = !package.exec.is_empty() && package.user.is_none();
    let unisolated = shares_user.then(|| {
        "it runs as Transom's own user, so it can reach the control socket and act as any package; \
         isolate it with `user` or a sandbox"
            .to_owned()
    });
    let missing_user = package.user.as_deref().and_then(|name| User::other(name).err());
    unisolated.into_iter().chain(missing_user.map(|cause| format!("{cause:#} on this machine")))
}
