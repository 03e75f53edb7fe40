//! Scenarios: scripted runs of a device's programs, checked against reference images.
//!
//! Each runs its own headless compositor on a virtual clock, and drives it through the control
//! socket like any other tool. `docs/testing.md` describes the file.

mod file;
mod play;
mod report;
mod stage;
mod window_filter;

pub(crate) use self::file::Scenario;
pub(crate) use self::play::{Failure, play};
pub(crate) use self::report::Report;
