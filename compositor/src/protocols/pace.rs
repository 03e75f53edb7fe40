//! Spaces out work that clients can ask for faster than it should be done.

use std::time::Duration;

use crate::clock::monotonic;

/// When the next round may start, by the monotonic clock.
#[derive(Default)]
pub(super) struct Pace(Duration);

impl Pace {
    pub(super) fn next(&self) -> Duration {
        self.0
    }

    pub(super) fn allows(&self) -> bool {
        self.0 <= monotonic()
    }

    /// Counted from the end of a round, so that however long one takes, time is left for the rest.
    pub(super) fn rest(&mut self, pause: Duration) {
        self.0 = monotonic() + pause;
    }

    /// The same, except that time spent idle pays for up to `burst` rounds in advance.
    pub(super) fn rest_after_burst(&mut self, pause: Duration, burst: u32) {
        self.0 = self.0.max(monotonic().saturating_sub(pause * burst)) + pause;
    }
}
