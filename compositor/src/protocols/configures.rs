//! The configure-and-acknowledge exchange of a surface that is told nothing but its size.

use smithay::utils::SERIAL_COUNTER;
use transom_policy::Size;

/// Configures that a client may leave unanswered before it is sent no more.
pub(super) const MOST_UNANSWERED: usize = 32;

#[derive(Default)]
pub(super) struct Configures {
    told: Option<Size>,
    /// By serial, oldest first.
    unanswered: Vec<(u32, Size)>,
}

impl Configures {
    /// The serial to send this size with, if it is news.
    pub(super) fn offer(&mut self, size: Size) -> Option<u32> {
        if self.told == Some(size) || self.unanswered.len() >= MOST_UNANSWERED {
            return None;
        }
        let serial = SERIAL_COUNTER.next_serial().into();
        self.told = Some(size);
        self.unanswered.push((serial, size));
        Some(serial)
    }

    /// The size that was sent with `serial`, unless that or a later one was answered already.
    pub(super) fn acknowledge(&mut self, serial: u32) -> Option<Size> {
        let place = self.unanswered.iter().position(|(sent, _)| *sent == serial)?;
        self.unanswered.drain(..=place).next_back().map(|(_, size)| size)
    }

    /// Makes the next size news, whatever it is.
    pub(super) fn start_again(&mut self) {
        self.told = None;
    }
}
