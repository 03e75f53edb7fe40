//! `transom ctl`

use std::process::ExitCode;

use super::say;
use crate::control::{Remote, Request};
use crate::log::is_unsafe_to_print;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Print JSON in place of text
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    request: Request,
}

pub(crate) fn run(Args { json, request }: Args) -> anyhow::Result<ExitCode> {
    let mut remote = Remote::from_environment()?;
    match request {
        Request::Screenshot { file, display } => {
            transom_render::png::save(&remote.screenshot(display)?, file)?
        }
        Request::Events => {
            remote.send(&request)?;
            while let Some(line) = remote.next_line()? {
                say(printable_json(line.trim_end()))?;
            }
        }
        Request::Quit => {
            remote.send(&request)?;
            // The connection ends when the compositor does.
            while let Ok(Some(_)) = remote.next_line() {}
        }
        request => match remote.send(&request)? {
            reply if json && !reply.data.is_null() => say(printable_json(&reply.data.to_string()))?,
            reply if !reply.text.is_empty() => say(reply.text.trim_end())?,
            _ => {}
        },
    }
    Ok(ExitCode::SUCCESS)
}

/// The same JSON, with no character left bare that a terminal would act on.
fn printable_json(json: &str) -> String {
    let escape =
        |c: char| if is_unsafe_to_print(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() };
    json.chars().map(escape).collect()
}
