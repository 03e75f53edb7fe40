//! The loops over pixels. Each is written once, and compiled for every instruction set.
//!
//! All that runs under `dispatch!` is `#[inline(always)]`: a function that is not inlined there
//! would be compiled for the oldest processor.

mod arch;
mod blend;
mod blur;
mod orient;
mod overlay;
mod pack;
mod scale;
mod scratch;
mod source;
mod vector;

pub(crate) use arch::Stores;
pub(crate) use blend::blend;
pub(crate) use blur::Blur;
pub(crate) use orient::orient;
pub(crate) use overlay::overlay;
pub(crate) use pack::{pack, unpack};
pub(crate) use scale::Scaler;
pub(crate) use scratch::Scratch;
pub(crate) use source::{Input, MAX_INPUTS};
