//! Routing, rule by rule, and the model and the router together under random operations.

mod keys_and_power;
mod pointer;
mod popups;
mod random;
mod seat;
mod tapjacking;
mod touch;
mod unresponsive;
