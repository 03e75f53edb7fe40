//! A Wayland compositor for devices, with Android's window model.
