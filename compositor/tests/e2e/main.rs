//! The built `transom`, driven by real clients as its users drive it.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail it by panicking")]

mod harness;

mod admission;
mod client_commands;
mod client_library;
mod client_protocol;
mod commands;
mod demo;
mod gles;
mod input;
mod layer_shell;
mod manual;
mod nested;
mod outputs;
mod registry;
mod scenarios;
mod supervision;
