//! A backend's part of the event loop.

use anyhow::Context as _;
use calloop::{EventSource, LoopHandle, RegistrationToken};

use crate::state::State;

/// Event sources that leave the loop when this is dropped. So a backend that fails half-way
/// through its start, or is unwound by a panic, lets go of its devices.
pub(super) struct Sources {
    event_loop: LoopHandle<'static, State>,
    tokens: Vec<RegistrationToken>,
}

impl Sources {
    pub(super) fn new(event_loop: &LoopHandle<'static, State>) -> Self {
        Self { event_loop: event_loop.clone(), tokens: Vec::new() }
    }

    pub(super) fn add<S: EventSource + 'static>(
        &mut self,
        source: S,
        mut callback: impl FnMut(S::Event, &mut S::Metadata) -> S::Ret + 'static,
    ) -> anyhow::Result<()> {
        let token =
            self.event_loop.insert_source(source, move |event, data, _| callback(event, data));
        self.tokens.push(token.map_err(|failed| failed.error).context("cannot poll a device")?);
        Ok(())
    }
}

impl Drop for Sources {
    fn drop(&mut self) {
        self.tokens.drain(..).for_each(|token| self.event_loop.remove(token));
    }
}
