//! The tables of every global that Transom may advertise. All other interfaces are reached from
//! these, so a new protocol joins the generator by a line here, and fails the tests until it does.

use wayland_client::Proxy;
use wayland_client::backend::protocol::Interface;
use wayland_client::protocol as core;
use wayland_protocols::{ext, wp, xdg};
use {wayland_protocols_misc as misc, wayland_protocols_wlr as wlr};

pub(super) fn global(name: &str) -> &'static Interface {
    let globals = [
        core::wl_compositor::WlCompositor::interface(),
        core::wl_data_device_manager::WlDataDeviceManager::interface(),
        core::wl_output::WlOutput::interface(),
        core::wl_seat::WlSeat::interface(),
        core::wl_shm::WlShm::interface(),
        core::wl_subcompositor::WlSubcompositor::interface(),
        ext::data_control::v1::client::ext_data_control_manager_v1::ExtDataControlManagerV1::interface(),
        ext::foreign_toplevel_list::v1::client::ext_foreign_toplevel_list_v1::ExtForeignToplevelListV1::interface(),
        ext::idle_notify::v1::client::ext_idle_notifier_v1::ExtIdleNotifierV1::interface(),
        ext::session_lock::v1::client::ext_session_lock_manager_v1::ExtSessionLockManagerV1::interface(),
        misc::server_decoration::client::org_kde_kwin_server_decoration_manager::OrgKdeKwinServerDecorationManager::interface(),
        misc::zwp_input_method_v2::client::zwp_input_method_manager_v2::ZwpInputMethodManagerV2::interface(),
        misc::zwp_virtual_keyboard_v1::client::zwp_virtual_keyboard_manager_v1::ZwpVirtualKeyboardManagerV1::interface(),
        transom_client::protocol::transom_manager_v1::TransomManagerV1::interface(),
        wlr::data_control::v1::client::zwlr_data_control_manager_v1::ZwlrDataControlManagerV1::interface(),
        wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_manager_v1::ZwlrForeignToplevelManagerV1::interface(),
        wlr::layer_shell::v1::client::zwlr_layer_shell_v1::ZwlrLayerShellV1::interface(),
        wlr::output_management::v1::client::zwlr_output_manager_v1::ZwlrOutputManagerV1::interface(),
        wlr::output_power_management::v1::client::zwlr_output_power_manager_v1::ZwlrOutputPowerManagerV1::interface(),
        wlr::screencopy::v1::client::zwlr_screencopy_manager_v1::ZwlrScreencopyManagerV1::interface(),
        wlr::virtual_pointer::v1::client::zwlr_virtual_pointer_manager_v1::ZwlrVirtualPointerManagerV1::interface(),
        wp::cursor_shape::v1::client::wp_cursor_shape_manager_v1::WpCursorShapeManagerV1::interface(),
        wp::fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1::interface(),
        wp::idle_inhibit::zv1::client::zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1::interface(),
        wp::pointer_constraints::zv1::client::zwp_pointer_constraints_v1::ZwpPointerConstraintsV1::interface(),
        wp::presentation_time::client::wp_presentation::WpPresentation::interface(),
        wp::primary_selection::zv1::client::zwp_primary_selection_device_manager_v1::ZwpPrimarySelectionDeviceManagerV1::interface(),
        wp::relative_pointer::zv1::client::zwp_relative_pointer_manager_v1::ZwpRelativePointerManagerV1::interface(),
        wp::security_context::v1::client::wp_security_context_manager_v1::WpSecurityContextManagerV1::interface(),
        wp::single_pixel_buffer::v1::client::wp_single_pixel_buffer_manager_v1::WpSinglePixelBufferManagerV1::interface(),
        wp::text_input::zv3::client::zwp_text_input_manager_v3::ZwpTextInputManagerV3::interface(),
        wp::viewporter::client::wp_viewporter::WpViewporter::interface(),
        xdg::activation::v1::client::xdg_activation_v1::XdgActivationV1::interface(),
        xdg::decoration::zv1::client::zxdg_decoration_manager_v1::ZxdgDecorationManagerV1::interface(),
        xdg::dialog::v1::client::xdg_wm_dialog_v1::XdgWmDialogV1::interface(),
        xdg::shell::client::xdg_wm_base::XdgWmBase::interface(),
        xdg::xdg_output::zv1::client::zxdg_output_manager_v1::ZxdgOutputManagerV1::interface(),
    ];
    let found = globals.into_iter().find(|it| it.name == name);
    found.unwrap_or_else(|| panic!("add {name} to broken/interfaces.rs"))
}

/// Every interface that a client can make from these, with themselves.
pub(super) fn reachable(mut found: Vec<&'static Interface>) -> Vec<&'static Interface> {
    let mut next = 0;
    while let Some(interface) = found.get(next) {
        for child in interface.requests.iter().filter_map(|it| it.child_interface) {
            if !found.iter().any(|it| it.name == child.name) {
                found.push(child);
            }
        }
        next += 1;
    }
    found
}
