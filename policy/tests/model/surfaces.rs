//! The surfaces of unmodified programs, and the freeform layout.

use transom_policy::unmodified::{
    Anchors, Keyboard, Layer, LayerSurface, Template, dialog, layer, popup, toplevel,
};

use crate::device::*;

fn floating(d: &mut Device) -> WindowId {
    d.show_template(d.app, toplevel(AppLayout::Freeform))
}

fn strip(edge: Anchors, zone: i32) -> LayerSurface {
    let anchors = edge | Anchors::LEFT | Anchors::RIGHT;
    LayerSurface { anchors, size: Size::new(0, 40), zone, ..LayerSurface::default() }
}

#[test]
fn a_toplevel_is_told_the_area_inside_the_bars_before_it_draws() {
    let mut d = Device::new();
    d.show_bars();
    let request = toplevel(AppLayout::Fullscreen).request(d.app, None);
    let id = d.add_window(request).unwrap().id();
    let window = d.get(id);
    assert_eq!((window.frame, window.insets), (rect(0, 30, 800, 520), Insets::zero()));
    assert_eq!((window.configure.width, window.configure.height), (Some(800), Some(520)));
}

#[test]
fn a_dialog_is_centred_dims_its_app_and_stays_with_it() {
    let mut d = Device::new();
    let app = d.show_template(d.app, toplevel(AppLayout::Fullscreen));
    let id = d.show_template(d.app, dialog(AppLayout::Fullscreen, d.get(app)));
    let window = d.get(id);
    assert_eq!((window.frame, window.activity), (rect(350, 250, 100, 100), d.get(app).activity));
    assert_eq!(window.backdrop.map(|backdrop| backdrop.dim), Some(0.5));
}

#[test]
fn the_dialog_of_a_program_that_a_rule_made_an_overlay_is_attached_to_it() {
    let mut d = Device::new();
    let overlay = d.show_template(
        d.system,
        Template { window_type: T::APPLICATION_OVERLAY, ..toplevel(AppLayout::Fullscreen) },
    );
    let id = d.show_template(d.system, dialog(AppLayout::Fullscreen, d.get(overlay)));
    assert_eq!(d.order(), [id, overlay]);
}

#[test]
fn popups_nest_inherit_and_go_with_their_parent() {
    let mut d = Device::new();
    let app = d.show_app(Params {
        alpha: 0.5,
        flags: F::SECURE,
        x: 10,
        y: 10,
        ..sized(200, 200, Gravity::TOP | Gravity::LEFT)
    });
    let menu = d.show_template(d.app, popup(app, rect(20, 30, 50, 60), true));
    let submenu = d.show_template(d.app, popup(menu, rect(50, -45, 70, 80), true));
    let tooltip = d.show_template(d.app, popup(app, rect(0, 0, 5, 5), false));
    assert_eq!((d.order(), d.focus()), (vec![tooltip, submenu, menu, app], Some(submenu)));
    let window = d.get(submenu);
    assert_eq!((window.frame, window.alpha, window.secure), (rect(80, -5, 70, 80), 0.5, true));
    d.remove_window(menu);
    assert_eq!(d.order(), [tooltip, app]);
}

#[test]
fn a_popup_of_a_typed_sub_window_is_above_it() {
    let mut d = Device::new();
    let app = d.show_app(Params::default());
    let panel = d.show_with(app, T::APPLICATION_ABOVE_SUB_PANEL, Params::default());
    let menu = d.show_template(d.app, popup(panel, rect(0, 0, 5, 5), true));
    assert_eq!(d.order(), [menu, panel, app]);
}

#[test]
fn a_layer_surface_goes_through_admission() {
    let mut d = Device::new();
    for (of, expected, refused) in [
        (Layer::Background, T::WALLPAPER, -1),
        (Layer::Bottom, T::WALLPAPER, -1),
        (Layer::Top, T::APPLICATION_OVERLAY, -8),
        (Layer::Overlay, T::APPLICATION_OVERLAY, -8),
    ] {
        let template = layer(LayerSurface { layer: of, ..strip(Anchors::TOP, 0) });
        let results =
            [d.app, d.system].map(|client| code(d.add_window(template.request(client, None))));
        assert_eq!((template.window_type, results), (expected, [refused, 0]));
    }
}

#[test]
fn anchors_and_their_margins_place_a_layer_surface() {
    let (top, bottom, left, right) = (Anchors::TOP, Anchors::BOTTOM, Anchors::LEFT, Anchors::RIGHT);
    for (anchors, size, expected) in [
        (Anchors::empty(), (100, 50), rect(350, 275, 100, 50)),
        (top | right, (100, 50), rect(680, 10, 100, 50)),
        (bottom | left | right, (0, 50), rect(40, 520, 740, 50)),
        (bottom | left | right, (100, 50), rect(360, 520, 100, 50)),
        (top | bottom | left | right, (0, 0), rect(40, 10, 740, 560)),
    ] {
        let mut d = Device::new();
        let surface = LayerSurface {
            anchors,
            size: size.into(),
            margins: Insets::new(10, 20, 30, 40),
            ..LayerSurface::default()
        };
        let id = d.show_template(d.system, layer(surface));
        assert_eq!(d.get(id).frame, expected, "{anchors:?}");
    }
}

#[test]
fn an_exclusive_zone_counts_only_for_a_bar_or_an_input_method() {
    for (window_type, edge, zone, expected) in [
        (T::APPLICATION_OVERLAY, Anchors::TOP, 40, rect(0, 0, 800, 600)),
        (T::STATUS_BAR, Anchors::TOP, 25, rect(0, 25, 800, 575)),
        (T::STATUS_BAR, Anchors::BOTTOM, 40, rect(0, 0, 800, 560)),
        (T::STATUS_BAR, Anchors::TOP, 0, rect(0, 0, 800, 600)),
        (T::STATUS_BAR, Anchors::TOP, i32::MAX, rect(0, 0, 800, 600)),
        (T::INPUT_METHOD, Anchors::BOTTOM, 40, rect(0, 0, 800, 560)),
        (T::INPUT_METHOD, Anchors::BOTTOM, -1, rect(0, 0, 800, 600)),
    ] {
        let mut d = Device::new();
        d.show_template(d.system, Template { window_type, ..layer(strip(edge, zone)) });
        assert_eq!(d.shown_on().content_area, expected, "{window_type} {zone}");
    }
}

#[test]
fn a_minimized_window_is_hidden_in_the_freeform_layout_until_it_is_activated() {
    for (app_layout, hidden) in
        [(AppLayout::Freeform, Some(Hidden::Minimized)), (AppLayout::Fullscreen, None)]
    {
        let mut d = Device::with(Settings { app_layout, ..Settings::default() });
        let [other, id] = [(); 2].map(|()| d.show_template(d.app, toplevel(app_layout)));
        d.minimize(id);
        assert_eq!((d.get(id).hidden, d.focus()), (hidden, Some(other)));
        d.activate(id);
        assert_eq!((d.get(id).hidden, d.focus()), (None, Some(id)));
    }
}

#[test]
fn a_bar_in_a_corner_reserves_nothing() {
    let mut d = Device::new();
    let (anchors, size) = (Anchors::TOP | Anchors::LEFT, Size::new(200, 40));
    let bar = layer(LayerSurface { anchors, size, zone: 40, ..LayerSurface::default() });
    d.show_template(d.system, Template { window_type: T::STATUS_BAR, ..bar });
    assert_eq!(d.shown_on().content_area, rect(0, 0, 800, 600));
}

#[test]
fn a_moved_layer_surface_stays_until_it_asks_for_another_place() {
    let mut d = Device::new();
    let id = d.show_template(d.system, layer(strip(Anchors::TOP, 0)));
    assert!(d.move_window(id, Point::new(10, 20)));
    assert_eq!(d.get(id).frame, rect(10, 20, 800, 40));
    d.update_window(id, layer(strip(Anchors::BOTTOM, 0)).params);
    assert_eq!(d.get(id).frame, rect(0, 560, 800, 40));
}

#[test]
fn the_menu_of_an_on_demand_panel_loses_focus_to_a_new_app() {
    let mut d = Device::new();
    let panel = LayerSurface { keyboard: Keyboard::OnDemand, ..strip(Anchors::TOP, 0) };
    let panel = d.show_template(d.system, layer(panel));
    let menu = d.show_template(d.system, popup(panel, rect(0, 40, 50, 60), true));
    assert_eq!(d.focus(), Some(menu));
    let app = d.show_app(Params::default());
    assert_eq!(d.focus(), Some(app));
}

#[test]
fn layer_surfaces_avoid_the_bars_unless_their_zone_is_negative() {
    let mut d = Device::new();
    d.show_bars();
    let [inside, under] =
        [0, -1].map(|zone| d.show_template(d.system, layer(strip(Anchors::TOP, zone))));
    let keyboard = d.show_template(
        d.system,
        Template { window_type: T::INPUT_METHOD, ..layer(strip(Anchors::BOTTOM, 40)) },
    );
    assert_eq!([inside, under, keyboard].map(|id| d.get(id).frame.min_y()), [30, 0, 510]);
}

#[test]
fn keyboard_interactivity_decides_a_layer_surfaces_focus() {
    for (keyboard, at_first, after_an_app) in [
        (Keyboard::None, false, false),
        (Keyboard::OnDemand, true, false),
        (Keyboard::Exclusive, true, true),
    ] {
        let mut d = Device::new();
        let id =
            d.show_template(d.system, layer(LayerSurface { keyboard, ..strip(Anchors::TOP, 0) }));
        assert_eq!((d.get(id).focused, d.get(id).modal_area), (at_first, None));
        d.show_app(Params::default());
        assert_eq!(d.get(id).focused, after_an_app);
    }
}

#[test]
fn a_freeform_window_chooses_its_size_goes_anywhere_and_stays_put_when_it_grows() {
    let mut d = Device::freeform();
    let id = floating(&mut d);
    assert_eq!((d.get(id).frame, d.get(id).configure.width), (rect(350, 250, 100, 100), None));
    d.draw(id, 900, 1000);
    assert_eq!(d.get(id).frame, rect(350, 250, 900, 1000));
    assert!(d.move_window(id, Point::new(-40, 590)));
    d.draw(id, 50, 60);
    assert_eq!(d.get(id).frame, rect(-40, 590, 50, 60));
}

#[test]
fn a_resize_from_the_top_left_keeps_the_opposite_corner_whatever_the_client_draws() {
    let mut d = Device::freeform();
    let id = floating(&mut d);
    d.resize_window(id, Size::new(200, 150), Gravity::BOTTOM | Gravity::RIGHT);
    assert_eq!((d.get(id).frame, d.get(id).configure.width), (rect(350, 250, 100, 100), Some(200)));
    d.draw(id, 196, 144);
    assert_eq!(d.get(id).frame, rect(254, 206, 196, 144));
}

#[test]
fn maximizing_fills_the_area_inside_the_bars_and_can_be_undone() {
    let mut d = Device::freeform();
    let id = floating(&mut d);
    d.show_bars();
    d.set_maximized(id, true);
    d.draw(id, 800, 520);
    assert_eq!((d.get(id).frame, d.get(id).maximized), (rect(0, 30, 800, 520), true));
    d.set_maximized(id, false);
    assert_eq!(d.get(id).configure.width, Some(100));
    d.draw(id, 100, 100);
    assert_eq!(d.get(id).frame, rect(350, 250, 100, 100));
}

#[test]
fn a_touch_raises_a_freeform_window() {
    let mut d = Device::freeform();
    let (first, second) = (floating(&mut d), floating(&mut d));
    d.touched(first);
    assert_eq!((d.order(), d.focus()), (vec![first, second], Some(first)));
}

#[test]
fn only_freeform_application_windows_can_be_moved() {
    let mut d = Device::freeform();
    let (app, overlay) =
        (floating(&mut d), d.show_system(T::APPLICATION_OVERLAY, Params::default()));
    assert!(!d.move_window(overlay, Point::zero()));
    d.set_settings(Settings::default());
    assert!(!d.move_window(app, Point::zero()) && !d.set_maximized(app, true));
}
