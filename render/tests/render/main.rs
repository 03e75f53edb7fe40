//! The renderer's tests, which use only its public interface.
#![cfg(test)]

mod allocation;
mod damage;
mod drawing;
mod inputs;
mod pictures;
mod reference;
mod text;
mod tracking;
mod values;
