//! `transom test`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use super::say;
use crate::log::printable_lines;
use crate::scenario::{Report, Scenario, play};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The scenario files
    #[arg(required = true, value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// Write the references that are missing or differ. Look at them before you keep them
    #[arg(long)]
    update: bool,
    /// Where a failure leaves its pictures and the page that shows them
    #[arg(long, value_name = "DIR", default_value = "transom-test")]
    out: PathBuf,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    // All are read first, so that a slip in the last is not found minutes later.
    let scenarios =
        args.scenarios.iter().map(|path| Scenario::load(path)).collect::<Result<Vec<_>, _>>()?;
    let (mut report, mut failed) = (Report::new(args.out), 0);
    for scenario in &scenarios {
        let (start, name) = (Instant::now(), scenario.path.display());
        let outcome = play(scenario, args.update);
        outcome.updated.iter().try_for_each(|reference| say(format!("wrote  {reference}")))?;
        if outcome.failures.is_empty() {
            say(format!("ok     {name} ({:.1} s)", start.elapsed().as_secs_f64()))?;
        }
        failed += usize::from(!outcome.failures.is_empty());
        for failure in &outcome.failures {
            let place = failure.line.map_or(name.to_string(), |line| format!("{name}:{line}"));
            report.add(&scenario.path, &place, failure)?;
            say(format!("FAILED {place}: {}", printable_lines(&failure.cause)))?;
        }
    }
    if failed > 0 {
        say(format!("See {}", report.page().display()))?;
    }
    say(format!("{} passed, {failed} failed", scenarios.len() - failed))?;
    Ok(if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
