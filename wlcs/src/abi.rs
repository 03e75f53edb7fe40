//! The tables of functions that WLCS calls, as its headers lay them out.
//!
//! The `wlcs` crate has these too, but it turns on a feature of `wayland-sys` that would link
//! `transom` itself to libwayland-client in a workspace build, and it hides panics.

use std::ffi::{CStr, c_char, c_int, c_void};

/// A number with eight bits after the point.
pub(crate) type Fixed = i32;

/// `WlcsServerIntegration`, version 1.
#[repr(C)]
pub(crate) struct Integration<S> {
    pub version: u32,
    pub create_server: unsafe extern "C" fn(c_int, *const *const c_char) -> Box<S>,
    pub destroy_server: extern "C" fn(Box<S>),
}

/// `WlcsDisplayServer`, version 2. It must be the first field of `S`.
#[repr(C)]
pub(crate) struct ServerTable<S, P, T> {
    pub version: u32,
    pub start: extern "C" fn(&mut S),
    pub stop: extern "C" fn(&mut S),
    pub create_client_socket: extern "C" fn(&mut S) -> c_int,
    pub position_window_absolute: unsafe extern "C" fn(&S, *mut c_void, *mut c_void, c_int, c_int),
    pub create_pointer: extern "C" fn(&S) -> Box<P>,
    pub create_touch: extern "C" fn(&mut S) -> Box<T>,
    pub get_descriptor: extern "C" fn(&S) -> &'static Descriptor,
}

/// `WlcsPointer`, version 1. It must be the first field of `P`.
#[repr(C)]
pub(crate) struct PointerTable<P> {
    pub version: u32,
    pub move_absolute: extern "C" fn(&P, Fixed, Fixed),
    pub move_relative: extern "C" fn(&P, Fixed, Fixed),
    pub button_up: extern "C" fn(&P, u32),
    pub button_down: extern "C" fn(&P, u32),
    pub destroy: extern "C" fn(Box<P>),
}

/// `WlcsTouch`, version 1. It must be the first field of `T`. The header calls the coordinates
/// fixed-point, but WLCS passes whole pixels.
#[repr(C)]
pub(crate) struct TouchTable<T> {
    pub version: u32,
    pub down: extern "C" fn(&T, c_int, c_int),
    pub motion: extern "C" fn(&T, c_int, c_int),
    pub up: extern "C" fn(&T),
    pub destroy: extern "C" fn(Box<T>),
}

/// `WlcsIntegrationDescriptor`, version 1.
#[repr(C)]
pub(crate) struct Descriptor {
    version: u32,
    count: usize,
    extensions: *const Extension,
}

impl Descriptor {
    pub(crate) const fn new(extensions: &'static [Extension]) -> Self {
        Self { version: 1, count: extensions.len(), extensions: extensions.as_ptr() }
    }
}

/// `WlcsExtensionDescriptor`.
#[repr(C)]
pub(crate) struct Extension {
    name: *const c_char,
    version: u32,
}

impl Extension {
    pub(crate) const fn new(name: &'static CStr, version: u32) -> Self {
        Self { name: name.as_ptr(), version }
    }
}

// WLCS has loaded libwayland-client, and these take its objects.
#[link(name = "wayland-client")]
unsafe extern "C" {
    pub(crate) fn wl_display_get_fd(display: *mut c_void) -> c_int;
    pub(crate) fn wl_proxy_get_id(proxy: *mut c_void) -> u32;
}
