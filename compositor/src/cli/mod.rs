//! The command line. Each command has a file, with its `Args` and its `run`.

mod check;
mod ctl;
mod demo;
mod describe;
mod exec;
mod run;
mod test;
mod toast;
mod window;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::log::printable_lines;

/// A Wayland compositor for devices, with Android's window model
#[derive(Parser)]
#[command(name = "transom", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the compositor
    Run(run::Args),
    /// Show a café till made of several programs; when headless, tour it and write pictures
    Demo(demo::Args),
    /// Validate a configuration, and print what each package may do
    Check(check::Args),
    /// Become a command, connected as a package
    Exec(exec::Args),
    /// Show a window of any type, and print its events as JSON lines
    Window(Box<window::Args>),
    /// Queue a text toast
    Toast(toast::Args),
    /// Look at and drive a running compositor
    Ctl(ctl::Args),
    /// Play scenarios, and compare their screenshots with references
    Test(test::Args),
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    Manual { dir: PathBuf },
    /// Print the configuration's JSON schema
    Schema,
}

/// Runs the `transom` command with the process's arguments.
pub fn main() -> ExitCode {
    let result = match Cli::parse().command {
        Command::Run(args) => run::run(args),
        Command::Demo(args) => demo::run(args),
        Command::Check(args) => check::run(args),
        Command::Exec(args) => exec::run(args),
        Command::Window(args) => window::run(*args),
        Command::Toast(args) => toast::run(args),
        Command::Ctl(args) => ctl::run(args),
        Command::Test(args) => test::run(args),
        Command::Completions { shell } => describe::completions(shell),
        Command::Manual { dir } => describe::manual(&dir),
        Command::Schema => describe::schema(),
    };
    result.unwrap_or_else(|error| {
        // Whoever was reading, such as `head`, has seen enough.
        if error.downcast_ref::<OutputClosed>().is_some() {
            return ExitCode::SUCCESS;
        }
        complain(&error);
        ExitCode::FAILURE
    })
}

fn complain(error: &anyhow::Error) {
    let _ = writeln!(std::io::stderr(), "transom: {}", printable_lines(&format!("{error:#}")));
}

#[derive(Debug, thiserror::Error)]
#[error("standard output was closed")]
struct OutputClosed;

/// Prints a line at once. Unlike `println!`, it does not panic when nobody is reading.
fn say(line: impl std::fmt::Display) -> anyhow::Result<()> {
    match writeln!(std::io::stdout(), "{line}") {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(OutputClosed.into()),
        other => Ok(other?),
    }
}
