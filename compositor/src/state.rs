//! Everything that the event loop owns.

pub(crate) struct State;
