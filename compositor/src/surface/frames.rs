//! Surfaces that wait to hear of a frame.
//!
//! One that shows is told once a refresh, by its own output. One that does not is told about
//! once a second, so that a client that blocks on the answer still gets on with its other work.

use std::time::Duration;

use rustc_hash::FxHashMap;
use smithay::wayland::compositor::{SurfaceAttributes, SurfaceData};
use smithay::wayland::presentation::PresentationFeedbackCachedState;
pub(crate) use smithay::wayland::presentation::PresentationFeedbackCallback as Feedback;
use wayland_server::protocol::wl_callback::WlCallback;

use crate::clock::{monotonic, stamp};

const HIDDEN_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub(crate) struct Frames {
    /// By the surface's key.
    waiting: FxHashMap<u64, Waiting>,
}

struct Waiting {
    callbacks: Vec<WlCallback>,
    feedback: Vec<Feedback>,
    since: Duration,
}

impl Frames {
    /// Takes the requests of a commit.
    pub(super) fn collect(
        &mut self,
        key: u64,
        attributes: &mut SurfaceAttributes,
        states: &SurfaceData,
    ) {
        let mut feedback = states.cached_state.get::<PresentationFeedbackCachedState>();
        let feedback = &mut feedback.current().callbacks;
        if let Some(waiting) = self.waiting.get_mut(&key) {
            // That content was replaced before it was ever shown.
            waiting.feedback.drain(..).for_each(Feedback::discarded);
        }
        if attributes.frame_callbacks.is_empty() && feedback.is_empty() {
            return;
        }
        let fresh = || Waiting { callbacks: Vec::new(), feedback: Vec::new(), since: monotonic() };
        let waiting = self.waiting.entry(key).or_insert_with(fresh);
        waiting.callbacks.append(&mut attributes.frame_callbacks);
        waiting.feedback.append(feedback);
    }

    pub(super) fn forget(&mut self, key: u64) {
        self.waiting
            .remove(&key)
            .into_iter()
            .flat_map(|waiting| waiting.feedback)
            .for_each(Feedback::discarded);
    }

    /// Answers the surfaces that a frame `shows`, and moves their feedback to `in_flight`.
    pub(crate) fn drawn(&mut self, shows: impl Fn(u64) -> bool, in_flight: &mut Vec<Feedback>) {
        for (_, mut waiting) in self.waiting.extract_if(|&key, _| shows(key)) {
            waiting.answer();
            in_flight.append(&mut waiting.feedback);
        }
    }

    /// Answers the surfaces that no frame has shown for a while.
    pub(crate) fn answer_hidden(&mut self, now: Duration) {
        if self.next_deadline().is_none_or(|deadline| now < deadline) {
            return;
        }
        // Those that are nearly due come along, so that many hidden surfaces wake us as one.
        for (_, waiting) in self.waiting.extract_if(|_, it| it.since + HIDDEN_INTERVAL / 2 <= now) {
            waiting.answer();
            waiting.feedback.into_iter().for_each(Feedback::discarded);
        }
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.waiting.values().map(|waiting| waiting.since + HIDDEN_INTERVAL).min()
    }
}

impl Waiting {
    fn answer(&self) {
        let time = stamp();
        self.callbacks.iter().for_each(|callback| callback.done(time));
    }
}
