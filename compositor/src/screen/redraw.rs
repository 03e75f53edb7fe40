//! When an output draws. Every backend goes through this one state machine.
//!
//! A change only [asks](Redraw::queue) for a frame. The frame is drawn once, after events have
//! been dispatched, and no sooner than the vblank after the last. Where no real vblank will come,
//! because the frame had no damage or the backend has none, an estimate stands in. An estimate
//! wakes nobody unless a frame is queued behind it, so an idle output costs nothing.

use std::time::Duration;

#[derive(Debug, Default)]
pub(super) struct Redraw {
    queued: bool,
    wait: Wait,
    /// The time of some vblank. Estimates keep to its beat, so that they do not drift.
    beat: Duration,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Wait {
    #[default]
    Nothing,
    Vblank,
    Until(Duration),
}

impl Redraw {
    pub(super) fn queue(&mut self) {
        self.queued = true;
    }

    pub(super) fn is_queued(&self) -> bool {
        self.queued
    }

    /// When the queued frame may be drawn. None if there is none, or a vblank must come first.
    pub(super) fn due(&self) -> Option<Duration> {
        match self.wait {
            _ if !self.queued => None,
            Wait::Nothing => Some(Duration::ZERO),
            Wait::Until(time) => Some(time),
            Wait::Vblank => None,
        }
    }

    /// A frame went to the display, and its vblank will be reported.
    pub(super) fn submitted(&mut self) {
        (self.queued, self.wait) = (false, Wait::Vblank);
    }

    /// A frame was dealt with at `now`, and no vblank will be reported for it.
    pub(super) fn finished(&mut self, now: Duration, interval: Duration) {
        let into_refresh = now.saturating_sub(self.beat).as_nanos() % interval.as_nanos().max(1);
        let next = now + interval - Duration::from_nanos(into_refresh as u64);
        (self.queued, self.wait) = (false, Wait::Until(next));
    }

    pub(super) fn vblank(&mut self, at: Duration) {
        self.beat = at;
        if self.wait == Wait::Vblank {
            self.wait = Wait::Nothing;
        }
    }

    /// The output lost its picture, and the vblank that was awaited will not come.
    pub(super) fn restart(&mut self) {
        (self.queued, self.wait) = (true, Wait::Nothing);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn ms(millis: u64) -> Duration {
        Duration::from_millis(millis)
    }

    #[test]
    fn an_idle_output_is_never_due_and_draws_at_once_when_asked() {
        let mut redraw = Redraw::default();
        assert_eq!(redraw.due(), None);
        redraw.queue();
        assert_eq!(redraw.due(), Some(Duration::ZERO));
        redraw.finished(ms(3), ms(10));
        assert_eq!(redraw.due(), None);
    }

    #[test]
    fn a_change_waits_for_the_vblank_of_the_frame_in_flight() {
        let mut redraw = Redraw::default();
        redraw.submitted();
        redraw.queue();
        assert_eq!(redraw.due(), None);
        redraw.vblank(ms(16));
        assert_eq!(redraw.due(), Some(Duration::ZERO));
    }

    #[test]
    fn estimates_keep_to_the_beat_however_late_a_frame_is() {
        let mut redraw = Redraw::default();
        redraw.vblank(ms(102));
        for (now, next) in [(103, 112), (112, 122), (129, 132), (1000, 1002)] {
            redraw.finished(ms(now), ms(10));
            redraw.queue();
            assert_eq!(redraw.due(), Some(ms(next)));
        }
    }

    #[test]
    fn a_lost_frame_is_not_waited_for() {
        let mut redraw = Redraw::default();
        redraw.submitted();
        redraw.restart();
        assert_eq!(redraw.due(), Some(Duration::ZERO));
    }
}
