//! Drag and drop between two clients, by pointer and by finger.

use serde_json::json;
use wayland_client::protocol::wl_data_device::Event;
use wayland_client::protocol::wl_data_device_manager::DndAction;
use wayland_client::protocol::wl_data_offer::WlDataOffer;
use wayland_client::protocol::wl_data_source::WlDataSource;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::protocol::{wl_pointer, wl_touch};

use crate::harness::{Transom, count};
use crate::selection::{App, TEXT};

/// The giver's window is the left half of the screen, over the taker's.
const CONFIG: &str = r#"
appearance.fades = false
input.cursor.show = "never"
[package.overlay]
permissions = ["system_alert_window", "internal_system_window"]
[package.veil]
permissions = ["system_alert_window"]
[[package.giver.window]]
type = "application_overlay"
flags = ["not_touch_modal", "secure"]
width = 400
gravity = ["left"]
[package.giver]
permissions = ["system_alert_window"]
"#;
const ICON: u32 = 0xff00ff;

/// The `ctl` commands that press at 100, 100, move, and let go.
type Gesture = [&'static str; 3];
const POINTER: Gesture = ["pointer down", "pointer move", "pointer up"];
const FINGER: Gesture = ["touch down 0 100 100", "touch move 0", "touch up 0"];

struct Scene {
    giver: App,
    taker: App,
    source: WlDataSource,
    icon: WlSurface,
    transom: Transom,
}

impl Scene {
    /// A drag that has just begun, with the serial of its press plus `forgery`.
    fn begin(gesture: Gesture, forgery: u32) -> Self {
        let transom = Transom::start(CONFIG);
        let [mut taker, mut giver] = ["", "giver"].map(|it| App::new(transom.raw(it)));
        taker.raw.toplevel("taker", 0x0000ff);
        let (seat, handle) = (giver.raw.bind::<WlSeat>(), &giver.raw.handle);
        let (pointer, touch) = (seat.get_pointer(handle, ()), seat.get_touch(handle, ()));
        let origin = giver.raw.toplevel("giver", 0x00ff00).surface;

        transom.ctl("pointer move 100 100");
        transom.ctl(gesture[0]);
        let serial = if gesture == POINTER {
            giver.raw.wait(&pointer, |event| match event {
                wl_pointer::Event::Button { serial, .. } => Some(serial),
                _ => None,
            })
        } else {
            giver.raw.wait(&touch, |event| match event {
                wl_touch::Event::Down { serial, .. } => Some(serial),
                _ => None,
            })
        };
        let (source, icon) = (giver.source(), giver.raw.surface());
        source.set_actions(DndAction::Copy | DndAction::Move);
        giver.device.start_drag(Some(&source), &origin, Some(&icon), serial + forgery);
        giver.raw.paint(&icon, 20, 20, ICON);
        taker.raw.take(&taker.device);
        Self { giver, taker, source, icon, transom }
    }

    /// Moves onto the taker, which agrees to a move.
    fn hover(&mut self, gesture: Gesture) -> WlDataOffer {
        self.transom.ctl(&format!("{} 600 300", gesture[1]));
        let (serial, at, offer) = self.taker.raw.wait(&self.taker.device, |event| match event {
            Event::Enter { serial, x, y, id, .. } => Some((serial, (x, y), id?)),
            _ => None,
        });
        assert_eq!(at, (600.0, 300.0));
        offer.accept(serial, Some(TEXT.into()));
        offer.set_actions(DndAction::Copy | DndAction::Move, DndAction::Move);
        assert_eq!(self.taker.raw.names(&offer), ["Offer", "SourceActions", "Action"]);
        assert_eq!(self.given(), ["Target", "Action"]);
        offer
    }

    fn given(&mut self) -> Vec<String> {
        self.giver.raw.names(&self.source)
    }

    fn taken(&mut self) -> Vec<String> {
        self.taker.raw.names(&self.taker.device)
    }

    fn read(&mut self, offer: &WlDataOffer) -> String {
        self.giver.serve(&self.source, |pipe| self.taker.receive(offer, pipe))
    }

    #[track_caller]
    fn assert_cancelled(&mut self, offer: &WlDataOffer) {
        assert_eq!(self.taken(), ["Leave"]);
        assert_eq!(self.given().last().unwrap(), "Cancelled");
        assert_eq!(self.read(offer), "");
        assert!(self.transom.windows().iter().all(|window| window["type"] != 2016));
    }
}

#[test]
fn a_drop_by_pointer_or_finger_hands_over_the_data_and_ends_the_icon() {
    for gesture in [POINTER, FINGER] {
        let mut scene = Scene::begin(gesture, 0);
        let offer = scene.hover(gesture);
        let icon = &scene.transom.windows()[0];
        let frame = json!({"x": 600, "y": 300, "width": 20, "height": 20});
        assert_eq!((&icon["type"], &icon["frame"]), (&json!(2016), &frame));
        // It came out of a secure window.
        assert_eq!([scene.transom.pixel(619, 319), scene.transom.pixel(620, 320)], [0, 0xff]);

        scene.transom.ctl(gesture[2]);
        assert_eq!(scene.taken(), ["Drop", "Leave"]);
        assert_eq!(scene.given(), ["DndDropPerformed"]);
        assert_eq!(scene.read(&offer), "secret");
        offer.finish();
        scene.taker.raw.roundtrip();
        assert_eq!(scene.given(), ["DndFinished"]);
        assert_eq!(scene.read(&offer), "");
        assert_eq!(count(&scene.transom.screenshot(), 0x0000ff), 400 * 600);
    }
}

#[test]
fn a_cancelled_touch_is_not_a_drop() {
    let mut scene = Scene::begin(FINGER, 0);
    let offer = scene.hover(FINGER);
    scene.transom.ctl("touch cancel");
    scene.assert_cancelled(&offer);
}

#[test]
fn escape_cancels_a_drag() {
    let mut scene = Scene::begin(POINTER, 0);
    let offer = scene.hover(POINTER);
    scene.transom.ctl("key Escape");
    scene.transom.ctl("pointer up");
    scene.assert_cancelled(&offer);
}

#[test]
fn nothing_is_dropped_on_a_window_that_declines() {
    let mut scene = Scene::begin(POINTER, 0);
    let offer = scene.hover(POINTER);
    offer.accept(0, None);
    scene.taker.raw.roundtrip();
    scene.transom.ctl("pointer up");
    scene.assert_cancelled(&offer);
}

#[test]
fn locking_the_device_cancels_a_drag() {
    let mut scene = Scene::begin(FINGER, 0);
    let offer = scene.hover(FINGER);
    let _lock = scene.transom.window("overlay", "--type keyguard");
    scene.transom.ctl("touch up 0");
    scene.assert_cancelled(&offer);
}

#[test]
fn a_drop_does_not_pass_through_an_overlay_that_would_block_a_touch() {
    let mut scene = Scene::begin(FINGER, 0);
    let offer = scene.hover(FINGER);
    let options = "--type application_overlay --flags not_focusable,not_touchable --size match";
    let _veil = scene.transom.window("veil", options);
    scene.transom.ctl("touch up 0");
    scene.assert_cancelled(&offer);
}

#[test]
fn an_icon_is_cut_to_size_and_kept_by_the_finger() {
    let mut scene = Scene::begin(FINGER, 0);
    scene.icon.offset(5000, -5000);
    scene.giver.raw.paint(&scene.icon, 800, 600, ICON);
    let frame = json!({"x": 100 + 32, "y": 100 - 32 - 256, "width": 256, "height": 256});
    assert_eq!(scene.transom.windows()[0]["frame"], frame);
}

#[test]
fn a_drag_needs_a_press_that_is_still_down() {
    let mut scene = Scene::begin(POINTER, 1000);
    assert_eq!(scene.given(), ["Cancelled"]);
    assert_eq!(scene.transom.windows().len(), 2);
}

#[test]
fn a_drag_ends_with_its_source() {
    let mut scene = Scene::begin(POINTER, 0);
    scene.hover(POINTER);
    scene.source.destroy();
    scene.giver.raw.roundtrip();
    scene.transom.ctl("pointer up");
    assert_eq!(scene.taken(), ["Leave"]);
    assert_eq!(scene.transom.windows().len(), 2);
}
