//! How long a package may keep the compositor from everyone else.
//!
//! In each turn of the loop it has a slice for nothing. What it takes beyond that is a debt,
//! which it pays off by leaving the compositor alone. All is processor time, so a busy machine
//! makes no debts.

use std::ops::Range;
use std::time::Duration;

use super::OverLimit;
use crate::limits;

/// A debt takes this many times its length to pay off.
const INTEREST: u32 = 4;

#[derive(Default)]
pub(crate) struct TimeTaken {
    turn: u64,
    in_turn: Duration,
    /// When the debt will have been paid, by the monotonic clock.
    clear_at: Duration,
}

impl TimeTaken {
    pub(super) fn spend(&mut self, turn: u64, during: Range<Duration>, cost: Duration) {
        let before = if self.turn == turn { self.in_turn } else { Duration::ZERO };
        (self.turn, self.in_turn) = (turn, before + cost);
        let excess = self.in_turn.saturating_sub(before.max(limits::TIME_SLICE));
        if !excess.is_zero() {
            // One slow request, such as the first to need a font, never uses up the whole limit.
            let owed = excess.min(limits::TIME_DEBT / 2) * INTEREST;
            self.clear_at = during.end + self.clear_at.saturating_sub(during.start) + owed;
        }
    }

    /// Whether it may connect.
    pub(super) fn check(&self, now: Duration) -> Result<(), OverLimit> {
        let debt = self.clear_at.saturating_sub(now) / INTEREST;
        let [limit, debt] = [limits::TIME_DEBT, debt].map(|it| it.as_millis() as usize);
        OverLimit::check("milliseconds of holding up other clients", limit, debt)
    }

    /// Whether its requests may go on in this turn.
    pub(super) fn check_turn(&self, turn: u64, now: Duration) -> Result<(), OverLimit> {
        if self.turn == turn && self.in_turn > limits::TIME_SLICE {
            self.check(now)
        } else {
            Ok(())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first of these turns, each a cost and a pause in milliseconds, that is cut short.
    fn cut_short(turns: impl IntoIterator<Item = (u64, u64)>) -> Option<usize> {
        let (mut taken, mut now) = (TimeTaken::default(), Duration::ZERO);
        (1..).zip(turns).position(|(turn, (cost, pause))| {
            let (cost, start) = (Duration::from_millis(cost), now);
            now += cost + Duration::from_millis(pause);
            taken.spend(turn, start..start + cost, cost);
            taken.check_turn(turn, start + cost).is_err()
        })
    }

    #[test]
    fn a_package_that_keeps_within_its_slice_may_go_on_for_ever() {
        assert_eq!(cut_short([(20, 0); 10_000]), None);
    }

    #[test]
    fn two_seconds_beyond_the_slice_are_the_end() {
        assert_eq!(cut_short([(120, 0); 100]), Some(19));
    }

    #[test]
    fn a_debt_is_paid_off_in_four_times_its_length() {
        assert_eq!(cut_short([(120, 400); 10_000]), None);
        assert!(cut_short([(120, 390); 10_000]).is_some());
    }

    #[test]
    fn one_slow_request_is_forgiven_and_a_package_in_debt_still_has_its_slice() {
        assert_eq!(cut_short([(9000, 0), (1000, 0), (20, 0), (60, 0)]), Some(3));
    }
}
