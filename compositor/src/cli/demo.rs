//! `transom demo`: a café till made of several packages, all run by this same binary.

mod driver;
mod tour;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use transom_client::demo::Part;

use super::run::StartArgs;
use crate::backend::BackendKind;
use crate::config::Config;

const CONFIG: &str = include_str!("demo/demo.toml");
/// How each `exec` in the configuration starts.
const PART_COMMAND: &str = r#""transom", "demo", "part""#;

#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, disable_help_subcommand = true)]
#[command(mut_arg("config", |arg| arg.help("A configuration to add the demo's packages to")))]
pub(crate) struct Args {
    #[command(flatten)]
    start: StartArgs,
    /// Where the headless tour writes its pictures
    #[arg(long, value_name = "DIR", default_value = "transom-demo")]
    out: PathBuf,
    /// A program to run beside the demo, and in place of the tour. Transom ends when it does
    #[arg(last = true)]
    command: Vec<OsString>,
    #[command(subcommand)]
    child: Option<Child>,
}

/// The processes that the demo starts.
#[derive(clap::Subcommand)]
enum Child {
    #[command(hide = true)]
    Part {
        /// Where the parts find each other.
        #[arg(long)]
        folder: PathBuf,
        name: String,
    },
    #[command(hide = true)]
    Tour { out: PathBuf },
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    match &args.child {
        None => return show(args),
        Some(Child::Tour { out }) => tour::run(out)?,
        Some(Child::Part { folder, name }) => {
            let part = Part::named(name).with_context(|| format!("the demo has no {name:?}"))?;
            part.run(folder).with_context(|| format!("the demo's {name}"))?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn show(Args { start, out, mut command, .. }: Args) -> anyhow::Result<ExitCode> {
    let program = std::env::current_exe().context("cannot find this program's own path")?;
    let folder = tempfile::Builder::new().prefix("transom-demo-").tempdir()?;
    let device = start.config.as_deref().map(Config::load).transpose()?.unwrap_or_default();
    let server = start.start(device.with_packages_of(config(&program, folder.path())?))?;

    if command.is_empty() && server.backend() == BackendKind::Headless {
        std::fs::create_dir_all(&out).with_context(|| format!("cannot make {}", out.display()))?;
        command = vec![program.into(), "demo".into(), "tour".into(), "--".into(), out.into()];
    }
    Ok(server.run(&command)?.into())
}

/// The built-in configuration, launching `program` whether or not that is on the `PATH`.
fn config(program: &Path, folder: &Path) -> anyhow::Result<Config> {
    let (program, folder) = (toml::Value::try_from(program)?, toml::Value::try_from(folder)?);
    let command = format!(r#"{program}, "demo", "part", "--folder", {folder}"#);
    Ok(Config::parse("demo.toml", CONFIG.replace(PART_COMMAND, &command).as_bytes())?)
}
