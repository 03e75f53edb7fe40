//! Time, as a duration since some start.

use std::time::Duration;

use clap::ValueEnum;
use rustix::time::{ClockId, clock_gettime};

/// The monotonic clock, which paces frames and stamps input.
pub(crate) fn monotonic() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default()
}

/// A time as Wayland's events carry it, wrapping every 49 days.
pub(crate) fn stamp() -> u32 {
    monotonic().as_millis() as u32
}

/// The clock of toasts, fades, idleness and unanswered input.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum ClockKind {
    #[default]
    Real,
    /// Stands still until `transom ctl advance` moves it. Nothing fades.
    Virtual,
}

pub(crate) struct Clock {
    kind: ClockKind,
    start: Duration,
    now: Duration,
}

impl Clock {
    pub(crate) fn new(kind: ClockKind) -> Self {
        Self { kind, start: monotonic(), now: Duration::ZERO }
    }

    /// The time of the last [`tick`](Self::tick), so that all of one turn happens at once.
    pub(crate) fn now(&self) -> Duration {
        self.now
    }

    pub(crate) fn runs(&self) -> bool {
        self.kind == ClockKind::Real
    }

    pub(crate) fn tick(&mut self) {
        if self.runs() {
            self.now = monotonic() - self.start;
        }
    }

    pub(crate) fn advance(&mut self, by: Duration) -> anyhow::Result<()> {
        anyhow::ensure!(!self.runs(), "the clock is real; start Transom with `--clock virtual`");
        self.now = self.now.saturating_add(by);
        Ok(())
    }

    /// When the monotonic clock will have brought this one to `time`, if ever.
    pub(crate) fn reaches(&self, time: Duration) -> Option<Duration> {
        self.runs().then(|| self.start.saturating_add(time))
    }
}
