//! The built `transom`, driven by real clients as its users drive it.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail it by panicking")]

mod harness;

mod admission;
mod broken;
mod capture;
mod client_commands;
mod client_library;
mod client_protocol;
mod commands;
mod demo;
mod drag;
mod frames;
mod freeform;
mod gles;
mod idle;
mod input;
mod kiosk;
mod layer_shell;
mod manual;
mod nested;
mod output_control;
mod outputs;
mod phone;
mod popups;
mod registry;
mod sandbox;
mod scenarios;
mod selection;
mod session_lock;
mod shell_programs;
mod supervision;
mod surfaces;
mod switching;
mod terminal;
mod text_input;
mod toolkits;
mod virtual_input;
