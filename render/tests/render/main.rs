//! The renderer's tests, which use only its public interface.
#![cfg(test)]

mod allocation;
mod damage;
mod drawing;
mod inputs;
mod reference;
mod tracking;
