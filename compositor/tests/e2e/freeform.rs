//! Windows that the user arranges with a finger, and their popups.

use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_touch::{self, WlTouch};
use wayland_protocols::xdg::shell::client::xdg_positioner::{
    Anchor, ConstraintAdjustment, Gravity,
};
use wayland_protocols::xdg::shell::client::xdg_toplevel::{self, ResizeEdge};
use wayland_protocols::xdg::shell::client::xdg_wm_base::XdgWmBase;

use crate::harness::raw::Toplevel;
use crate::harness::{Raw, Transom};

const RED: u32 = 0xff0000;
const GREEN: u32 = 0x00ff00;
const BLUE: u32 = 0x0000ff;

/// A red window of 200x100, which starts in the middle, at 300, 250.
struct Desk {
    raw: Raw,
    transom: Transom,
    seat: WlSeat,
    touch: WlTouch,
    window: Toplevel,
}

impl Desk {
    fn new() -> Self {
        let transom = Transom::start("policy.app_layout = 'freeform'\nappearance.fades = false");
        let mut raw = transom.raw("");
        let seat = raw.bind::<WlSeat>();
        let (touch, window) = (seat.get_touch(&raw.handle, ()), raw.toplevel("red", RED));
        Self { raw, transom, seat, touch, window }
    }

    fn frame(&mut self) -> [i64; 4] {
        self.raw.roundtrip();
        let window = self.transom.wait_for_window("the window", |it| it["title"] == "red");
        ["x", "y", "width", "height"].map(|key| window["frame"][key].as_i64().unwrap())
    }

    /// Puts a finger down, and gives the serial that the client hears of it with.
    fn press(&mut self, x: i32, y: i32) -> u32 {
        self.transom.ctl(&format!("touch down 0 {x} {y}"));
        self.raw.wait(&self.touch, |event| match event {
            wl_touch::Event::Down { serial, .. } => Some(serial),
            _ => None,
        })
    }

    fn release(&mut self, x: i32, y: i32) {
        self.raw.roundtrip();
        self.transom.ctl(&format!("touch up 0 {x} {y}"));
    }

    /// Draws at the size of the last configure.
    fn redraw(&mut self) {
        let size = self.raw.take(&self.window.toplevel).into_iter().rev().find_map(|it| match it {
            xdg_toplevel::Event::Configure { width, height, .. } => Some((width, height)),
            _ => None,
        });
        let (width, height) = size.unwrap();
        self.raw.paint(&self.window.surface, width, height, RED);
    }

    /// Opens a popup of 100x100 that hangs from a point of the window, and slides to stay in view.
    fn popup(&mut self, x: i32, y: i32, color: u32) {
        let handle = &self.raw.handle.clone();
        let positioner = self.raw.bind::<XdgWmBase>().create_positioner(handle, ());
        positioner.set_size(100, 100);
        positioner.set_anchor_rect(x, y, 1, 1);
        positioner.set_anchor(Anchor::TopLeft);
        positioner.set_gravity(Gravity::BottomRight);
        positioner.set_constraint_adjustment(ConstraintAdjustment::SlideX);
        let surface = self.raw.surface();
        let xdg = self.raw.xdg_surface(&surface);
        xdg.get_popup(Some(&self.window.xdg), &positioner, handle, ());
        surface.commit();
        self.raw.acknowledge(&xdg);
        self.raw.paint(&surface, 100, 100, color);
    }

    /// Drags the window until its corner is at a point.
    fn drag_to(&mut self, x: i32, y: i32) {
        let serial = self.press(310, 260);
        self.window.toplevel._move(&self.seat, serial);
        self.release(x + 10, y + 10);
    }
}

#[test]
fn a_finger_moves_a_window_only_while_it_is_down() {
    let mut desk = Desk::new();
    let stale = desk.press(310, 260);
    desk.release(310, 260);
    desk.press(310, 260);
    desk.window.toplevel._move(&desk.seat, stale);
    desk.release(10, 10);
    assert_eq!(desk.frame(), [300, 250, 200, 100]);

    desk.drag_to(50, 400);
    assert_eq!(desk.frame(), [50, 400, 200, 100]);
    assert_eq!(desk.transom.pixel(50, 400), RED);
}

#[test]
fn a_resize_keeps_the_far_corner_still_and_respects_the_least_size() {
    let mut desk = Desk::new();
    desk.window.toplevel.set_min_size(0, 80);
    desk.window.surface.commit();
    let serial = desk.press(300, 250);
    desk.window.toplevel.resize(&desk.seat, serial, ResizeEdge::TopLeft);
    desk.release(240, 340);
    assert_eq!(desk.frame(), [300, 250, 200, 100]);
    desk.redraw();
    assert_eq!(desk.frame(), [240, 270, 260, 80]);
}

#[test]
fn a_maximized_window_fills_the_screen_and_goes_back_to_its_place() {
    let mut desk = Desk::new();
    desk.drag_to(50, 400);
    desk.window.toplevel.set_maximized();
    desk.redraw();
    assert_eq!(desk.frame(), [0, 0, 800, 600]);
    desk.window.toplevel.unset_maximized();
    desk.redraw();
    assert_eq!(desk.frame(), [50, 400, 200, 100]);
}

#[test]
fn a_touch_raises_and_focuses_a_window() {
    let mut desk = Desk::new();
    desk.drag_to(250, 250);
    desk.raw.toplevel("green", GREEN);
    assert_eq!(desk.transom.pixel(400, 300), GREEN);
    desk.transom.ctl("tap 255 300");
    assert_eq!(desk.transom.pixel(400, 300), RED);
    let top = &desk.transom.windows()[0];
    assert!(top["title"] == "red" && top["focused"] == true, "{top}");
}

#[test]
fn a_window_cannot_minimize_itself_with_no_task_bar_to_bring_it_back() {
    let mut desk = Desk::new();
    desk.window.toplevel.set_minimized();
    desk.raw.roundtrip();
    assert_eq!(desk.transom.pixel(400, 300), RED);
}

#[test]
fn the_later_of_two_popups_is_above_the_earlier() {
    let mut desk = Desk::new();
    desk.popup(0, 0, GREEN);
    desk.popup(50, 0, BLUE);
    assert_eq!([349, 350, 450].map(|x| desk.transom.pixel(x, 260)), [GREEN, BLUE, RED]);
}

#[test]
fn a_popup_slides_to_stay_on_the_screen() {
    let mut desk = Desk::new();
    desk.drag_to(600, 0);
    desk.popup(190, 0, GREEN);
    assert_eq!([699, 700, 799].map(|x| desk.transom.pixel(x, 10)), [RED, GREEN, GREEN]);
}
