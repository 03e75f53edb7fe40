//! `transom toast`: queues a text toast, which outlives the command.

use std::process::ExitCode;

use transom_client::{Client, Error, ToastDuration};

use super::window::REFUSED;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Show it for 3.5 seconds rather than 2
    #[arg(long)]
    long: bool,
    /// What it says
    text: String,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let duration = if args.long { ToastDuration::Long } else { ToastDuration::Short };
    match Client::connect()?.toast(&args.text, duration) {
        Ok(_) => Ok(ExitCode::SUCCESS),
        Err(Error::Declined(reason)) => {
            eprintln!("transom: the toast was refused: {reason}");
            Ok(ExitCode::from(REFUSED))
        }
        Err(error) => Err(error.into()),
    }
}
