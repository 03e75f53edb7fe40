//! Lets something happen in a burst, and from then on at a steady rate.

use std::time::Duration;

/// `BURST` at once, and one more for each `MILLIS` that pass.
#[derive(Default)]
pub(crate) struct Ration<const BURST: u32, const MILLIS: u64> {
    /// When all that has been taken will have been earned.
    paid_until: Duration,
}

impl<const BURST: u32, const MILLIS: u64> Ration<BURST, MILLIS> {
    const PERIOD: Duration = Duration::from_millis(MILLIS);

    /// When one may next be taken.
    pub(crate) fn next(&self) -> Duration {
        self.paid_until.saturating_sub(Self::PERIOD * (BURST - 1))
    }

    /// Takes one, if there is one.
    pub(crate) fn take(&mut self, now: Duration) -> bool {
        let is_there = self.next() <= now;
        if is_there {
            self.paid_until = self.paid_until.max(now) + Self::PERIOD;
        }
        is_there
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn after_a_burst_only_the_steady_rate_gets_through() {
        let mut ration = Ration::<200, 100>::default();
        let mut flood =
            |second| (0..1000).filter(|_| ration.take(Duration::from_secs(second))).count();
        assert_eq!([flood(100), flood(101), flood(500)], [200, 10, 200]);
        assert_eq!(ration.next(), Duration::from_millis(500_100));
    }
}
