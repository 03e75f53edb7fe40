//! Answers to "why?", from the values and the functions that decide.

mod add;
mod package;
mod window;

pub use add::{AddExplanation, CheckOutcome};
pub use package::PackageSummary;
pub use window::WindowExplanation;
