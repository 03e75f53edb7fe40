//! Raw `wayland-client` bindings of `transom_v1`, for programs that have their own toolkit.
//!
//! Bind [`transom_manager_v1::TransomManagerV1`] and call `get_window` on the toolkit's
//! `xdg_toplevel` before its first commit.

use wayland_client;
use wayland_protocols::xdg::shell::client::xdg_toplevel;

use self::interfaces::*;

/// The protocol's XML, for generating bindings in another language.
pub const XML: &str = include_str!("../transom-v1.xml");

#[allow(non_upper_case_globals, unreachable_pub, reason = "generated code")]
mod interfaces {
    use wayland_client::backend as wayland_backend;
    use wayland_protocols::xdg::shell::client::__interfaces::*;

    wayland_scanner::generate_interfaces!("transom-v1.xml");
}

wayland_scanner::generate_client_code!("transom-v1.xml");
