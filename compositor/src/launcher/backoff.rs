//! How long a program that keeps ending waits before it is started again.

use std::time::Duration;

const FIRST_DELAY: Duration = Duration::from_millis(250);
const LONGEST_DELAY: Duration = Duration::from_secs(30);
/// A run this long was no failure to start, and the delays begin again.
const STEADY: Duration = Duration::from_secs(30);
/// This many short runs in a row are worth telling whoever stands at the device.
const ALARMING: u32 = 3;

#[derive(Debug, Default)]
pub(super) struct Backoff {
    short_runs: u32,
}

impl Backoff {
    /// The delay after a run that lasted this long.
    pub(super) fn after(&mut self, run: Duration) -> Duration {
        self.short_runs = if run < STEADY { self.short_runs.saturating_add(1) } else { 0 };
        let doublings = self.short_runs.saturating_sub(1);
        FIRST_DELAY.saturating_mul(2u32.saturating_pow(doublings)).min(LONGEST_DELAY)
    }

    pub(super) fn keeps_failing(&self) -> bool {
        self.short_runs >= ALARMING
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_delay_doubles_to_a_ceiling_and_a_steady_run_resets_it() {
        let mut backoff = Backoff::default();
        let delays: Vec<_> = (0..100).map(|_| backoff.after(Duration::ZERO).as_millis()).collect();
        assert_eq!(delays[..9], [250, 500, 1000, 2000, 4000, 8000, 16_000, 30_000, 30_000]);
        assert_eq!(delays[99], 30_000);
        assert!(backoff.keeps_failing());

        assert_eq!(backoff.after(STEADY), FIRST_DELAY);
        assert!(!backoff.keeps_failing());
    }
}
