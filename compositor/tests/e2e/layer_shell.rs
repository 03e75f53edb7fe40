//! Layer surfaces, request by request.

use serde_json::json;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Proxy, WEnum};
use wayland_protocols::xdg::shell::client::xdg_positioner;
use wayland_protocols::xdg::shell::client::xdg_wm_base::XdgWmBase;
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_shell_v1::{
    Layer, ZwlrLayerShellV1,
};
use wayland_protocols_wlr::layer_shell::v1::client::zwlr_layer_surface_v1::{
    Anchor, Event, KeyboardInteractivity, Request, ZwlrLayerSurfaceV1,
};

use crate::harness::{Raw, Transom, count};

const CONFIG: &str = r#"
[package.shell]
permissions = ["system_alert_window"]
tokens = ["wallpaper"]
"#;

pub(crate) struct Layered {
    pub surface: WlSurface,
    pub layer: ZwlrLayerSurfaceV1,
}

impl Layered {
    /// Not yet committed.
    pub(crate) fn new(raw: &Raw, layer: Layer, anchor: Anchor, size: (u32, u32)) -> Self {
        let (shell, surface) = (raw.bind::<ZwlrLayerShellV1>(), raw.surface());
        let layer = shell.get_layer_surface(&surface, None, layer, "test".into(), &raw.handle, ());
        layer.set_anchor(anchor);
        layer.set_size(size.0, size.1);
        Self { surface, layer }
    }

    /// Commits, and draws at the size that it is then given.
    #[track_caller]
    pub(crate) fn show(&self, raw: &mut Raw, color: u32) -> (u32, u32) {
        self.surface.commit();
        let (serial, width, height) = raw.wait(&self.layer, |event| match event {
            Event::Configure { serial, width, height } => Some((serial, width, height)),
            other => panic!("{other:?}"),
        });
        self.layer.ack_configure(serial);
        raw.paint(&self.surface, width as i32, height as i32, color);
        (width, height)
    }
}

fn square(raw: &mut Raw, layer: Layer, color: u32) -> Layered {
    let square = Layered::new(raw, layer, Anchor::Top | Anchor::Left, (100, 100));
    square.show(raw, color);
    square
}

#[test]
fn a_layer_surface_is_stretched_between_its_anchors_and_margins() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("shell");
    let strip = Layered::new(&raw, Layer::Top, Anchor::all() - Anchor::Top, (0, 40));
    strip.layer.set_margin(99, 10, 20, 30);
    assert_eq!(strip.show(&mut raw, 0xff0000), (760, 40));

    let window = &transom.windows()[0];
    assert_eq!(window["frame"], json!({"x": 30, "y": 540, "width": 760, "height": 40}));
    assert_eq!((&window["type"], &window["title"]), (&json!(2038), &json!("test")));
    assert_eq!(count(&transom.screenshot(), 0xff0000), 760 * 40);
}

#[test]
fn layers_stack_in_their_order_whichever_came_first_and_can_be_changed() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("shell");
    let [overlay, top, bottom, _background] =
        [Layer::Overlay, Layer::Top, Layer::Bottom, Layer::Background]
            .map(|layer| square(&mut raw, layer, 0x10 + layer as u32));
    assert_eq!(transom.pixel(50, 50), 0x13);
    for (gone, next) in [(overlay, 0x12), (top, 0x11)] {
        gone.layer.destroy();
        // Toolkits commit the surface once more on their way out.
        gone.surface.commit();
        raw.roundtrip();
        assert_eq!(transom.pixel(50, 50), next);
    }

    let _app = raw.toplevel("app", 0x0000ff);
    assert_eq!(transom.pixel(50, 50), 0x0000ff);
    bottom.layer.set_layer(Layer::Top);
    bottom.surface.commit();
    raw.roundtrip();
    assert_eq!(transom.pixel(50, 50), 0x11);
}

#[test]
fn an_unmapped_layer_surface_starts_again_from_its_first_configure() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("shell");
    let square = square(&mut raw, Layer::Top, 0xff0000);
    square.surface.attach(None, 0, 0);
    square.surface.commit();
    assert!(raw.take(&square.layer).is_empty() && transom.windows().is_empty());
    square.show(&mut raw, 0x00ff00);
    assert_eq!(transom.pixel(50, 50), 0x00ff00);
}

#[test]
fn a_popup_of_a_layer_surface_is_placed_from_it_and_goes_with_it() {
    let transom = Transom::start(CONFIG);
    let mut raw = transom.raw("shell");
    let parent = square(&mut raw, Layer::Top, 0xff0000);
    let positioner = raw.bind::<XdgWmBase>().create_positioner(&raw.handle, ());
    positioner.set_size(30, 20);
    positioner.set_anchor_rect(0, 0, 100, 100);
    positioner.set_anchor(xdg_positioner::Anchor::BottomRight);
    positioner.set_gravity(xdg_positioner::Gravity::BottomRight);
    let surface = raw.surface();
    let xdg = raw.xdg_surface(&surface);
    let popup = xdg.get_popup(None, &positioner, &raw.handle, ());
    parent.layer.get_popup(&popup);
    surface.commit();
    raw.acknowledge(&xdg);
    raw.paint(&surface, 30, 20, 0x00ff00);
    assert_eq!([transom.pixel(100, 100), transom.pixel(129, 119)], [0x00ff00; 2]);

    parent.layer.destroy();
    assert_eq!(raw.names(&popup), ["Configure", "PopupDone"]);
    assert_eq!(count(&transom.screenshot(), 0), 800 * 600);
}

#[test]
fn what_was_refused_is_never_drawn_focused_or_touched_whatever_it_commits() {
    let rule = "[[package.rogue.window]]\ntitle = 'bar'\ntype = 'status_bar'";
    let transom = Transom::start(&format!("{CONFIG}[package.rogue]\n{rule}"));
    let mut app = transom.window("", "--type base_application --color 0000ff");
    let mut raw = transom.raw("rogue");
    let seat = raw.bind::<WlSeat>();
    let (keyboard, touch) = (seat.get_keyboard(&raw.handle, ()), seat.get_touch(&raw.handle, ()));

    let cover = Layered::new(&raw, Layer::Overlay, Anchor::all(), (0, 0));
    cover.layer.set_keyboard_interactivity(KeyboardInteractivity::Exclusive);
    cover.surface.commit();
    let bar = raw.new_toplevel("bar");
    bar.surface.commit();
    assert_eq!(raw.names(&cover.layer), ["Closed"]);
    assert_eq!(raw.names(&bar.toplevel), ["Close"]);

    // Even once it could be admitted, it would have to ask with a new surface.
    transom.ctl("grant rogue system_alert_window");
    cover.layer.set_layer(Layer::Top);
    bar.toplevel.set_title("app".into());
    for surface in [&cover.surface, &bar.surface] {
        raw.paint(surface, 800, 600, 0xff0000);
        surface.attach(None, 0, 0);
        surface.commit();
        surface.commit();
        raw.paint(surface, 800, 600, 0xff0000);
    }
    assert_eq!(count(&transom.screenshot(), 0x0000ff), 800 * 600);
    transom.ctl("tap 400 300");
    transom.ctl("key a");
    app.expect("touch_down");
    app.expect("key");
    assert!(raw.take(&touch).is_empty());
    assert!(!raw.names(&keyboard).iter().any(|name| name == "Enter" || name == "Key"));
}

#[test]
fn extreme_margins_zones_and_sizes_do_no_harm() {
    let rule = "[[package.bar.window]]\ntype = 'status_bar'";
    let transom = Transom::start(&format!("[package.bar]\nsystem = true\n{rule}"));
    let mut raw = transom.raw("bar");
    let bar = square(&mut raw, Layer::Top, 0xff0000);
    for number in [i32::MAX, i32::MIN, -1] {
        for anchor in [Anchor::all(), Anchor::Bottom, Anchor::Top | Anchor::Right] {
            bar.layer.set_anchor(anchor);
            bar.layer.set_size(i32::MAX as u32, 1);
            bar.layer.set_margin(number, number, number, number);
            bar.layer.set_exclusive_zone(number);
            bar.surface.commit();
        }
    }
    bar.layer.destroy();
    raw.toplevel("app", 0x0000ff);
    assert_eq!(count(&transom.screenshot(), 0x0000ff), 800 * 600);
}

#[test]
fn each_mistake_gets_the_protocols_error() {
    let transom = Transom::start(CONFIG);
    for (request, code) in [
        (Request::AckConfigure { serial: 0 }, 0),
        (Request::SetSize { width: 0, height: 10 }, 1),
        (Request::SetSize { width: 10, height: u32::MAX }, 1),
        (Request::SetAnchor { anchor: WEnum::Unknown(16) }, 2),
        (Request::SetKeyboardInteractivity { keyboard_interactivity: WEnum::Unknown(3) }, 3),
        (Request::SetLayer { layer: WEnum::Unknown(4) }, 1),
    ] {
        let mut raw = transom.raw("");
        let mistaken = Layered::new(&raw, Layer::Top, Anchor::Left, (10, 10));
        mistaken.layer.send_request(request).unwrap();
        mistaken.surface.commit();
        assert_eq!(raw.error(), ("zwlr_layer_surface_v1".into(), code));
    }
    for code in [0, 2] {
        let mut raw = transom.raw("");
        let surface = if code == 0 { raw.new_toplevel("app").surface } else { raw.surface() };
        surface.attach(Some(&raw.buffer(1, 1, 0).wl), 0, 0);
        let shell = raw.bind::<ZwlrLayerShellV1>();
        shell.get_layer_surface(&surface, None, Layer::Top, String::new(), &raw.handle, ());
        assert_eq!(raw.error(), ("zwlr_layer_shell_v1".into(), code));
    }
}

#[test]
fn close_removes_a_layer_surface_that_is_an_app_unless_it_is_home() {
    let app = |name| format!("[[package.{name}.window]]\ntype = 'base_application'\n");
    let transom = Transom::start(&format!("policy.home = 'home'\n{}{}", app("home"), app("menu")));
    let (mut home, mut menu) = (transom.raw("home"), transom.raw("menu"));
    let (_home, layered) =
        (square(&mut home, Layer::Top, 0x0000ff), square(&mut menu, Layer::Top, 0xff0000));
    for _ in 0..2 {
        transom.ctl("close");
        assert_eq!(transom.pixel(50, 50), 0x0000ff);
    }
    assert_eq!(menu.names(&layered.layer), ["Closed"]);
}
