//! The loops over pixels. Each is written once, and compiled for every instruction set.
//!
//! All that runs under `dispatch!` is `#[inline(always)]`: a function that is not inlined there
//! would be compiled for the oldest processor.

mod arch;
mod blend;
mod blur;
mod orient;
mod pack;
mod scale;
mod scratch;
mod vector;

pub(crate) use arch::Stores;
pub(crate) use blend::{Input, MAX_INPUTS, blend};
pub(crate) use blur::Blur;
pub(crate) use orient::orient;
pub(crate) use pack::{pack, unpack};
pub(crate) use scale::Scaler;
pub(crate) use scratch::Scratch;
