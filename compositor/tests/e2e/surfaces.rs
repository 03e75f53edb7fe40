//! What a surface shows and where it takes input: buffers, viewports, damage and subsurfaces.

use std::os::unix::fs::FileExt;

use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_output::Transform;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_subcompositor::WlSubcompositor;
use wayland_client::protocol::wl_subsurface::WlSubsurface;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::protocol::wl_touch;
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_manager_v1::WpFractionalScaleManagerV1;
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_v1;
use wayland_protocols::wp::single_pixel_buffer::v1::client::wp_single_pixel_buffer_manager_v1::WpSinglePixelBufferManagerV1;
use wayland_protocols::wp::viewporter::client::wp_viewport::{self, WpViewport};
use wayland_protocols::wp::viewporter::client::wp_viewporter::WpViewporter;

use crate::harness::{Raw, Transom, count, rgb};

const RED: u32 = 0xff0000;
const GREEN: u32 = 0x00ff00;
const BLUE: u32 = 0x0000ff;
const WHITE: u32 = 0xffffff;
const GREY: u32 = 0x404040;

/// A grey app that fills the screen, and a subsurface at its corner that commits by itself.
struct Scene {
    raw: Raw,
    transom: Transom,
    parent: WlSurface,
    surface: WlSurface,
    subsurface: WlSubsurface,
}

impl Scene {
    fn new(config: &str) -> Self {
        let transom = Transom::start(&format!("[appearance]\nfades = false\n{config}"));
        let mut raw = transom.raw("");
        let parent = raw.toplevel("app", GREY).surface;
        let (surface, subsurface) = child_of(&raw, &parent);
        subsurface.set_desync();
        parent.commit();
        Self { raw, transom, parent, surface, subsurface }
    }

    fn viewport(&self) -> WpViewport {
        self.raw.bind::<WpViewporter>().get_viewport(&self.surface, &self.raw.handle, ())
    }

    /// Commits a buffer whose pixels are a function of their place.
    fn draw(&mut self, width: i32, height: i32, color: impl Fn(i32, i32) -> u32) {
        let buffer = self.raw.buffer(width, height, 0);
        let pixels = (0..width * height).flat_map(|at| color(at % width, at / width).to_le_bytes());
        buffer.file.write_all_at(&pixels.collect::<Vec<_>>(), 0).unwrap();
        self.surface.attach(Some(&buffer.wl), 0, 0);
        self.surface.damage_buffer(0, 0, width, height);
        self.surface.commit();
    }

    /// Commits 80x40 pixels: red and green above, blue and white below.
    fn draw_quarters(&mut self) {
        self.draw(80, 40, |x, y| [RED, GREEN, BLUE, WHITE][(x / 40 + y / 20 * 2) as usize]);
    }

    fn pixels<const N: usize>(&mut self, places: [(i32, i32); N]) -> [u32; N] {
        self.raw.roundtrip();
        let shot = self.transom.screenshot();
        places.map(|(x, y)| rgb(shot.pixel(x, y).unwrap()))
    }

    /// Checks that the surface is this large, and gives its corners' colours in reading order.
    #[track_caller]
    fn corners(&mut self, width: i32, height: i32) -> [u32; 4] {
        let (right, bottom) = (width - 1, height - 1);
        assert_eq!(self.pixels([(width, 0), (0, height)]), [GREY; 2]);
        self.pixels([(0, 0), (right, 0), (0, bottom), (right, bottom)])
    }
}

fn child_of(raw: &Raw, parent: &WlSurface) -> (WlSurface, WlSubsurface) {
    let (subcompositor, surface) = (raw.bind::<WlSubcompositor>(), raw.surface());
    let subsurface = subcompositor.get_subsurface(&surface, parent, &raw.handle, ());
    (surface, subsurface)
}

#[test]
fn a_buffers_scale_and_transform_are_undone() {
    let mut scene = Scene::new("");
    scene.surface.set_buffer_scale(2);
    // The client has flipped its picture left to right, if at all, then turned it anticlockwise.
    for (transform, (width, height), corners) in [
        (Transform::Normal, (40, 20), [RED, GREEN, BLUE, WHITE]),
        (Transform::_90, (20, 40), [BLUE, RED, WHITE, GREEN]),
        (Transform::_180, (40, 20), [WHITE, BLUE, GREEN, RED]),
        (Transform::_270, (20, 40), [GREEN, WHITE, RED, BLUE]),
        (Transform::Flipped, (40, 20), [GREEN, RED, WHITE, BLUE]),
        (Transform::Flipped90, (20, 40), [RED, BLUE, GREEN, WHITE]),
        (Transform::Flipped180, (40, 20), [BLUE, WHITE, RED, GREEN]),
        (Transform::Flipped270, (20, 40), [WHITE, GREEN, BLUE, RED]),
    ] {
        scene.surface.set_buffer_transform(transform);
        scene.draw_quarters();
        assert_eq!(scene.corners(width, height), corners, "{transform:?}");
    }
}

#[test]
fn a_viewport_crops_the_upright_buffer_and_stretches_it() {
    let mut scene = Scene::new("");
    let viewport = scene.viewport();
    viewport.set_source(40.0, 0.0, 40.0, 40.0);
    scene.draw_quarters();
    assert_eq!(scene.corners(40, 40), [GREEN, GREEN, WHITE, WHITE]);

    viewport.set_destination(200, 100);
    scene.surface.set_buffer_transform(Transform::_180);
    scene.surface.commit();
    assert_eq!(scene.corners(200, 100), [BLUE, BLUE, RED, RED]);

    viewport.set_source(41.0, 0.0, 40.0, 40.0);
    scene.surface.commit();
    assert_eq!(scene.raw.error(), ("wp_viewport".into(), wp_viewport::Error::OutOfBuffer as u32));
}

#[test]
fn a_buffer_at_the_preferred_fractional_scale_is_shown_pixel_for_pixel() {
    let mut scene = Scene::new("[output.'*']\nscale = 1.25");
    let manager = scene.raw.bind::<WpFractionalScaleManagerV1>();
    let scale = manager.get_fractional_scale(&scene.surface, &scene.raw.handle, ());
    let preferred = scene.raw.wait(&scale, |event| match event {
        wp_fractional_scale_v1::Event::PreferredScale { scale } => Some(scale),
        _ => None,
    });
    assert_eq!(preferred, 150, "1.25 in 120ths");

    scene.viewport().set_destination(80, 40);
    scene.draw(100, 50, |x, y| if (x + y) % 2 == 0 { RED } else { BLUE });
    assert_eq!(scene.corners(100, 50), [RED, BLUE, BLUE, RED]);
    let shot = scene.transom.screenshot();
    assert_eq!([count(&shot, RED), count(&shot, BLUE)], [2500; 2]);
}

#[test]
fn a_single_pixel_fills_its_viewport_and_is_blended() {
    let mut scene = Scene::new("");
    let pixels = scene.raw.bind::<WpSinglePixelBufferManagerV1>();
    scene.viewport().set_destination(300, 200);
    // A quarter of the grey shows through the second.
    for (level, expected) in [(u32::MAX, RED), (0xbfbf_bfbf, 0xcf1010)] {
        let buffer = pixels.create_u32_rgba_buffer(level, 0, 0, level, &scene.raw.handle, ());
        scene.surface.attach(Some(&buffer), 0, 0);
        scene.surface.commit();
        assert_eq!(scene.corners(300, 200), [expected; 4]);
    }
}

#[test]
fn only_the_declared_damage_of_a_repainted_buffer_reaches_the_screen() {
    let mut scene = Scene::new("");
    scene.raw.paint(&scene.surface, 400, 400, RED);
    assert_eq!(count(&scene.transom.screenshot(), RED), 400 * 400);

    scene.surface.attach(Some(&scene.raw.buffer(400, 400, GREEN).wl), 0, 0);
    scene.surface.damage_buffer(380, 390, 20, 10);
    scene.surface.commit();
    scene.raw.roundtrip();
    let shot = scene.transom.screenshot();
    assert_eq!([count(&shot, GREEN), count(&shot, RED)], [200, 400 * 400 - 200]);
    assert_eq!(rgb(shot.pixel(380, 390).unwrap()), GREEN);
}

#[test]
fn a_touch_falls_through_a_hole_in_an_input_region_once_that_is_committed() {
    let mut scene = Scene::new("");
    let touch = scene.raw.bind::<WlSeat>().get_touch(&scene.raw.handle, ());
    scene.raw.paint(&scene.surface, 100, 100, RED);
    let touched = |scene: &mut Scene, place: &str| {
        scene.raw.roundtrip();
        scene.transom.ctl(&format!("tap {place}"));
        scene.raw.wait(&touch, |event| match event {
            wl_touch::Event::Down { surface, .. } => Some(surface),
            _ => None,
        })
    };
    let region = scene.raw.bind::<WlCompositor>().create_region(&scene.raw.handle, ());
    region.add(0, 0, 500, 500);
    region.subtract(20, 20, 60, 60);
    region.add(40, 40, 20, 20);
    scene.surface.set_input_region(Some(&region));
    region.subtract(0, 0, 500, 500);
    assert_eq!(touched(&mut scene, "30 30"), scene.surface);

    scene.surface.commit();
    for (place, is_inside) in [("19 19", true), ("20 20", false), ("50 50", true), ("100 5", false)]
    {
        let touched = touched(&mut scene, place);
        assert_eq!(&touched, if is_inside { &scene.surface } else { &scene.parent }, "{place}");
    }
}

#[test]
fn a_synchronised_subsurface_shows_what_it_has_committed_when_its_parent_commits() {
    let mut scene = Scene::new("");
    scene.subsurface.set_sync();
    scene.raw.paint(&scene.surface, 10, 10, RED);
    assert_eq!(scene.pixels([(5, 5)]), [GREY]);

    scene.surface.attach(Some(&scene.raw.buffer(10, 10, GREEN).wl), 0, 0);
    scene.surface.damage_buffer(0, 0, 10, 10);
    scene.parent.commit();
    assert_eq!(scene.pixels([(5, 5)]), [RED]);

    scene.surface.commit();
    assert_eq!(scene.pixels([(5, 5)]), [RED]);
    scene.subsurface.set_desync();
    assert_eq!(scene.pixels([(5, 5)]), [GREEN]);
}

#[test]
fn subsurfaces_are_restacked_when_their_parent_commits() {
    let mut scene = Scene::new("");
    let (upper, upper_role) = child_of(&scene.raw, &scene.parent);
    scene.raw.paint(&scene.surface, 10, 10, RED);
    scene.raw.paint(&upper, 10, 10, GREEN);
    scene.parent.commit();

    scene.subsurface.place_above(&upper);
    assert_eq!(scene.pixels([(5, 5)]), [GREEN]);
    scene.parent.commit();
    assert_eq!(scene.pixels([(5, 5)]), [RED]);

    for (lowered, expected) in [(scene.subsurface.clone(), GREEN), (upper_role, GREY)] {
        lowered.place_below(&scene.parent);
        scene.parent.commit();
        assert_eq!(scene.pixels([(5, 5)]), [expected]);
    }
    scene.subsurface.place_above(&scene.surface);
    assert_eq!(scene.raw.error(), ("wl_subsurface".into(), 0));
}

#[test]
fn a_surface_cannot_become_its_own_ancestor() {
    let mut scene = Scene::new("");
    let top = scene.raw.surface();
    let (below, _) = child_of(&scene.raw, &child_of(&scene.raw, &top).0);
    scene.raw.bind::<WlSubcompositor>().get_subsurface(&top, &below, &scene.raw.handle, ());
    assert_eq!(scene.raw.error(), ("wl_subcompositor".into(), 1));
}
