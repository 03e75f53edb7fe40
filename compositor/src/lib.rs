//! A Wayland compositor for devices, with Android's window model.

mod backend;
mod config;
mod limits;
mod state;
mod surface;
mod toml_file;
