//! Popups and fingers, request by request.

use wayland_client::protocol::wl_seat::WlSeat;
use wayland_protocols::xdg::shell::client::xdg_popup::XdgPopup;
use wayland_protocols::xdg::shell::client::xdg_positioner::{
    Anchor, ConstraintAdjustment, Gravity,
};
use wayland_protocols::xdg::shell::client::xdg_surface::XdgSurface;
use wayland_protocols::xdg::shell::client::xdg_wm_base::XdgWmBase;

use crate::harness::{Raw, Transom};

const CONFIG: &str = "appearance.fades = false";

/// A 100x100 popup that would like its corner at `x`, 50 of its parent.
fn popup(
    raw: &mut Raw,
    parent: &XdgSurface,
    x: i32,
    color: u32,
    grabs: bool,
) -> (XdgSurface, XdgPopup) {
    let positioner = raw.bind::<XdgWmBase>().create_positioner(&raw.handle, ());
    positioner.set_size(100, 100);
    positioner.set_anchor_rect(x, 50, 1, 1);
    positioner.set_anchor(Anchor::TopLeft);
    positioner.set_gravity(Gravity::BottomRight);
    positioner.set_constraint_adjustment(ConstraintAdjustment::SlideX);
    let surface = raw.surface();
    let xdg = raw.xdg_surface(&surface);
    let popup = xdg.get_popup(Some(parent), &positioner, &raw.handle, ());
    if grabs {
        popup.grab(&raw.bind(), 0);
    }
    surface.commit();
    raw.acknowledge(&xdg);
    raw.paint(&surface, 100, 100, color);
    raw.take(&popup);
    (xdg, popup)
}

#[test]
fn a_later_popup_lies_above_its_sibling_and_slides_to_stay_on_screen() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("");
    let parent = raw.toplevel("app", 0).xdg;
    popup(&mut raw, &parent, 650, 0xff0000, false);
    popup(&mut raw, &parent, 790, 0x00ff00, false);
    assert_eq!([699, 700, 799].map(|x| transom.pixel(x, 60)), [0xff0000, 0x00ff00, 0x00ff00]);
}

#[test]
fn a_touch_outside_closes_a_whole_chain_of_menus_and_does_nothing_else() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("");
    let touch = raw.bind::<WlSeat>().get_touch(&raw.handle, ());
    let parent = raw.toplevel("app", 0).xdg;
    let (menu, outer) = popup(&mut raw, &parent, 50, 0xff0000, true);
    let (_, inner) = popup(&mut raw, &menu, 99, 0x00ff00, true);
    transom.ctl("tap 60 60");
    assert_eq!(raw.names(&touch), ["Down", "Frame", "Up", "Frame"]);

    transom.ctl("tap 600 500");
    assert_eq!([raw.names(&inner), raw.names(&outer)], [["PopupDone"]; 2]);
    assert!(raw.names(&touch).is_empty());
}

#[test]
fn each_finger_goes_to_its_own_surface_and_resting_fingers_are_cancelled() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("");
    let touch = raw.bind::<WlSeat>().get_touch(&raw.handle, ());
    let parent = raw.toplevel("app", 0).xdg;
    popup(&mut raw, &parent, 50, 0xff0000, false);
    transom.ctl("touch down 0 600 500");
    transom.ctl("touch down 1 60 70");
    let downs = raw.take(&touch).into_iter().filter_map(|event| match event {
        wayland_client::protocol::wl_touch::Event::Down { x, y, .. } => Some((x, y)),
        _ => None,
    });
    assert_eq!(downs.collect::<Vec<_>>(), [(600.0, 500.0), (10.0, 20.0)]);
    transom.ctl("touch cancel");
    assert_eq!(raw.names(&touch), ["Cancel"]);
}
