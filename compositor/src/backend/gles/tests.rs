//! The CPU renderer is the reference for GLES, here on Mesa's software driver.

use std::rc::Rc;

use transom_render::{
    Color, Content, DamageTracker, Image, Item, Pixmap, Point, Rect, RectF, compare, rect,
};

use super::*;
use crate::surface::Storage;

/// A GPU filters and blends with its own rounding: up to a step for each layer or pass.
const TOLERANCE: u8 = 3;
const SIZE: Size = Size::new(160, 120);

/// Translucent, and different in every pixel and under every flip.
fn pattern(seed: u32) -> Pixmap {
    let mut pixmap = Pixmap::new(Size::new(40, 30)).unwrap();
    for (index, pixel) in (0..).zip(pixmap.data_mut()) {
        let (x, y) = (index % 40, index / 40);
        let straight = [x * 6, y * 8, (x / 5 + y / 5 + seed) % 2 * 255, 255 - x * 3];
        *pixel = Color::rgba(u32::from_be_bytes(straight.map(|it| it as u8))).to_argb();
    }
    pixmap
}

fn busy_scene() -> Scene<Picture> {
    let picture = Picture::from(pattern(0));
    let part = |key, dest, source: RectF, transform| {
        Item::new(key, dest, Content::Image { image: picture.clone(), source, transform })
    };
    let mut items = vec![
        Item::fill(0, rect(4, 4, 150, 100), Color::rgb(0x2060a0)),
        Item::image(1, rect(-10, -5, 40, 30), picture.clone()),
        Item::image(2, rect(30, 0, 60, 45), picture.clone()).with_alpha(0.7),
        Item::image(3, rect(90, 0, 80, 60), picture.clone()).with_clip(rect(95, 5, 60, 40)),
        part(4, rect(0, 30, 30, 30), rect(10.5, 3.25, 12.0, 20.0), Transform::Normal),
        Item::fill(5, rect(20, 20, 100, 30), Color::rgba(0xff00_0080)).with_alpha(0.5),
        Item::new(6, rect(40, 10, 70, 40), Content::Blur { radius: 8 }),
        Item::fill(7, rect(60, 20, 10, 10), Color::WHITE),
    ];
    items.extend((0..).zip(Transform::ALL).map(|(n, transform)| {
        part(10 + n as u64, rect(n * 20, 80, 20, 35), rect(2.0, 4.0, 30.0, 20.0), transform)
    }));
    Scene { size: SIZE, items }
}

/// Draws each scene over the last, by its damage alone, and holds it against a whole CPU frame.
fn assert_like_the_cpu(gles: &mut Gles, scenes: &[Scene<Picture>], transform: Transform) {
    let (mut cpu, mut tracker) = (Renderer::new(), DamageTracker::new());
    let mut actual = Pixmap::new(transform.map_size(SIZE)).unwrap();
    let mut expected = actual.clone();
    for (frame, scene) in scenes.iter().enumerate() {
        gles.paint(scene, tracker.update(scene), transform, &mut actual.canvas(), &mut cpu)
            .unwrap();
        cpu.draw(scene, &Damage::full(SIZE), transform, &mut expected.canvas());
        let found = compare(&expected, &actual, TOLERANCE, &[]).unwrap();
        let (by, at) = (found.max_difference, found.bounds);
        assert!(found.matches(), "frame {frame}, {transform:?}: off by {by} in {at:?}");
    }
}

#[test]
fn crops_scales_turns_and_blurs_come_out_as_on_the_cpu() {
    let mut gles = Gles::offscreen().unwrap();
    let mut changed = busy_scene();
    changed.items[5].dest.size.width -= 60;
    for transform in Transform::ALL {
        assert_like_the_cpu(&mut gles, &[busy_scene(), changed.clone()], transform);
    }
}

#[test]
fn a_changed_picture_takes_over_its_texture_unless_both_are_shown() {
    let first = Picture::from(pattern(0));
    let after = |previous: &Picture, changed: Rect| {
        let mut pixmap = pattern(0);
        for (x, y) in changed.x_range().flat_map(|x| changed.y_range().map(move |y| (x, y))) {
            pixmap.data_mut()[(y * 40 + x) as usize] = Color::WHITE.to_argb();
        }
        let storage = Storage::Own(Rc::new(pixmap));
        Picture::new(storage, previous.size(), Vec::new(), Some(previous), changed.into())
    };
    let second = after(&first, rect(7, 9, 11, 5));
    let third = after(&second, rect(5, 5, 30, 20));
    let scene = |pictures: &[&Picture]| {
        let place = |(n, &picture): (i32, &&Picture)| {
            Item::image(n as u64, rect(n * 50, 0, 40, 30), picture.clone())
        };
        Scene { size: SIZE, items: (0..).zip(pictures).map(place).collect() }
    };
    let mut gles = Gles::offscreen().unwrap();
    assert_like_the_cpu(&mut gles, &[scene(&[&first]), scene(&[&second])], Transform::Normal);
    assert_like_the_cpu(&mut gles, &[scene(&[&second, &third])], Transform::Normal);
}

#[test]
fn a_window_surface_holds_each_transform_upside_down() {
    let (at, size) = (Point::new(1, 2), Size::new(10, 30));
    for transform in Transform::ALL {
        let top_down = transform.map_point(at, size);
        let expected = Point::new(top_down.x, transform.map_size(size).height - top_down.y);
        assert_eq!(bottom_up(transform).map_point(at, size), expected, "{transform:?}");
    }
}
