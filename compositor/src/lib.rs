//! A Wayland compositor for devices, with Android's window model.
//!
//! This crate is the `transom` command. As a library it offers a headless [`Server`] that can
//! live inside another program, such as a conformance suite.

mod backend;
mod cli;
mod clients;
mod clock;
mod config;
mod control;
mod launcher;
mod limits;
mod log;
mod protocols;
mod ration;
mod scenario;
mod screen;
mod seat;
mod server;
mod sockets;
mod state;
mod surface;
mod systemd;
mod toml_file;
mod windows;

pub use backend::{Input, Position, ScrollSource};
pub use cli::main;
pub use config::Config;
pub use server::Server;
pub use toml_file::FileError;
pub use transom_policy::{ClientId, WindowId};
