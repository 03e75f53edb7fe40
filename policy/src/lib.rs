//! Android's window model as a pure state machine.
