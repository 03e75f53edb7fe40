//! Derives everything that can be read from everything that was asked for.
//!
//! Each pass is linear in the number of windows and relies only on the passes before it.

mod backdrop;
mod focus;
mod forced;
mod stacking;
mod visibility;

pub(crate) use focus::Focus;
pub use focus::Unfocused;
pub(crate) use forced::effective_params;
pub(crate) use stacking::{KEYGUARD_LAYER, Position, sub_layer};

use crate::{Event, Policy};

/// A new focus can move or put away the input method, and waking ends a dream; either needs
/// another round. Each can cause the other once.
const MOST_ROUNDS: usize = 4;

impl Policy {
    pub(crate) fn resolve(&mut self) {
        let from = self.focus();
        for _ in 0..MOST_ROUNDS {
            self.force_params();
            self.restack();
            self.decide_visibility();
            self.lay_out();
            self.decide_backdrops();
            let refocused = self.choose_focus();
            let woke = self.follow_power_flags();
            if !refocused && !woke {
                break;
            }
        }
        if from != self.focus() {
            self.time_unfocused_toasts();
            self.events.push(Event::FocusChanged { from, to: self.focus() });
        }
        self.window_deadline = self.windows.iter().filter_map(|w| w.state.deadline).min();
        self.revision += 1;
    }
}
