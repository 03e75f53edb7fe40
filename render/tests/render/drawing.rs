//! Every kernel and whole scenes, on every instruction set, against the reference.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use transom_render::*;

use crate::inputs::*;
use crate::reference;

#[track_caller]
fn check_damaged(scene: &Scene<Buffer>, damage: &Damage, screen: Screen) {
    let expected = reference::draw(scene, damage, screen);
    for set in InstructionSet::available() {
        let mut memory = screen.memory(scene.size);
        Renderer::with(set).draw(
            scene,
            damage,
            screen.transform,
            &mut screen.canvas(&mut memory, scene.size),
        );
        if memory != expected {
            let at = memory.iter().zip(&expected).position(|(a, b)| a != b).unwrap();
            panic!("{set}: byte {at} is {}, not {}, on {screen:?}", memory[at], expected[at]);
        }
    }
}

#[track_caller]
fn check(size: Size, items: Vec<Item<Buffer>>, screen: Screen) {
    check_damaged(&Scene { size, items }, &Damage::full(size), screen);
}

fn whole(image: Buffer) -> Item<Buffer> {
    Item::image(0, Rect::from_size(image.size), image)
}

const WIDE: Size = Size::new(300, 4);
const SQUARE: Size = Size::new(70, 70);

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn blending_is_exact_for_any_stack(
        size in size(WIDE),
        layers in vec((buffer(Size::new(1, 1)), any::<u64>(), alpha()), 0..12),
        screen in screen(),
    ) {
        let items = layers.into_iter().map(|(like, seed, alpha)| {
            whole(Buffer::new(size, like.format, like.offset, like.stride, seed)).with_alpha(alpha)
        });
        check(size, items.collect(), Screen { offset: screen.offset, padding: screen.padding, ..Screen::PLAIN });
    }

    #[test]
    fn packing_is_exact_for_any_layout(image in buffer(WIDE), screen in screen(), layout in select(layouts())) {
        check(image.size, vec![whole(image)], Screen { layout, ..screen });
    }

    #[test]
    fn turning_is_exact_for_buffers_and_outputs(image in buffer(SQUARE), transform in select(&Transform::ALL[..]), screen in screen()) {
        let (size, source) = (transform.map_size(image.size), RectF::from_size(image.size.to_f64()));
        check(size, vec![Item::new(0, Rect::from_size(size), Content::Image { image, source, transform })], screen);
    }

    #[test]
    fn scaling_is_exact_up_and_down(image in buffer(Size::new(200, 30)), size in size(Size::new(200, 30)), transform in transform()) {
        let source = RectF::from_size(image.size.to_f64());
        check(size, vec![Item::new(0, Rect::from_size(size), Content::Image { image, source, transform })], Screen::PLAIN);
    }

    #[test]
    fn blurring_is_exact(image in buffer(Size::new(40, 40)), radius in 0..40_u32, alpha in alpha()) {
        let blur = Item::new(1, Rect::from_size(image.size), Content::Blur { radius }).with_alpha(alpha);
        check(image.size, vec![whole(image), blur], Screen::PLAIN);
    }

    #[test]
    fn a_scene_is_drawn_where_damaged_and_nowhere_else(
        scene in scene(Size::new(97, 41), 14),
        damage in vec(rect_near(Size::new(97, 41)), 1..6),
        screen in screen(),
    ) {
        check_damaged(&scene, &damage.into_iter().collect(), screen);
    }

    #[test]
    fn a_crowd_of_small_items_is_exact(
        items in vec((item(Size::new(40, 12)), 0..90, 0..24), 20..50),
        screen in screen(),
    ) {
        let scattered = items.into_iter().map(|(item, x, y)| {
            let [dest, clip] = [item.dest, item.clip].map(|rect| rect.translate((x, y).into()));
            Item { dest, clip, ..item }
        });
        check(Size::new(120, 34), scattered.collect(), screen);
    }

    #[test]
    fn a_blit_equals_a_scene_of_that_picture(image in buffer(SQUARE), part in rect_near(SQUARE), screen in screen()) {
        let (size, damage) = (image.size, Damage::from(part));
        let mut memory = screen.memory(size);
        Renderer::new().blit(image.pixels().unwrap(), &damage, screen.transform, &mut screen.canvas(&mut memory, size));
        let expected = reference::draw(&Scene { size, items: vec![whole(image)] }, &damage, screen);
        prop_assert!(memory == expected);
    }
}

#[test]
fn frames_of_many_tiles_that_bypass_the_cache_are_exact() {
    use Transform::*;
    let cases = [
        (Normal, 0, 0),
        (Normal, 4, 4),
        (Normal, 1, 3),
        (Rotate90, 0, 8),
        (Rotate270, 8, 1),
        (Rotate180, 0, 4),
    ];
    for (transform, offset, padding) in cases {
        let size = if transform.swaps_axes() { Size::new(1061, 261) } else { Size::new(2101, 127) };
        let glass = Buffer::new(size / 2, Format::Argb8888, 3, 1, 2);
        let items = vec![
            whole(Buffer::new(size, Format::Xrgb8888, 0, 0, 1)),
            Item::fill(1, rect(5, 3, 400, 9), Color::rgb(0x12_3456)),
            Item::image(2, Rect::new(Point::new(261, 37), glass.size), glass),
        ];
        check(size, items, Screen { transform, offset, padding, ..Screen::PLAIN });
    }
}

#[test]
fn every_product_of_two_bytes_is_rounded_to_the_nearest() {
    let size = Size::new(256, 256);
    let picture = |pixel: fn(u8, u8) -> [u8; 4]| Buffer {
        bytes: (0..=255).flat_map(|y| (0..=255).flat_map(move |x| pixel(x, y))).collect(),
        ..Buffer::new(size, Format::Argb8888, 0, 0, 0)
    };
    let layers = [picture(|x, _| [x, x, x, 255]), picture(|_, y| [0, 0, 0, y])];
    check(size, layers.map(whole).into(), Screen::PLAIN);
}

#[test]
fn the_widest_blur_of_white_does_not_overflow() {
    let area = rect(0, 0, 20, 20);
    let items = vec![
        Item::fill(0, rect(1, 1, 19, 19), Color::WHITE),
        Item::new(1, area, Content::Blur { radius: u32::MAX }),
    ];
    check(area.size, items, Screen::PLAIN);
}

#[test]
fn every_rgb565_colour_survives_dithering() {
    let size = Size::new(256, 256);
    let bytes: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    // Each colour meets the lowest and the highest threshold as the picture shifts.
    for shift in 0..16 {
        let mut shifted = bytes.clone();
        shifted.rotate_left(shift % 4 * 2 + shift / 4 * 512);
        let mut memory = vec![0; bytes.len()];
        let picture = Pixels::new(&shifted, size, 512, Format::Rgb565).unwrap();
        let mut canvas = Canvas::new(&mut memory, size, 512, Layout::RGB565).unwrap();
        Renderer::new().blit(picture, &Damage::full(size), Transform::Normal, &mut canvas);
        assert!(memory == shifted);
    }
}

#[test]
fn dithering_keeps_the_mean_of_every_grey() {
    let size = Size::new(4, 4);
    for grey in 0..=255 {
        let picture = Pixmap::filled(size, Color::rgb(grey * 0x01_0101)).unwrap();
        let mut memory = [0; 32];
        let mut canvas = Canvas::new(&mut memory, size, 8, Layout::RGB565).unwrap();
        Renderer::new().blit(picture.view(), &Damage::full(size), Transform::Normal, &mut canvas);
        let blue: f64 =
            memory.iter().step_by(2).map(|low| f64::from(low & 31) * 255.0 / 31.0).sum();
        assert!((blue / 16.0 - f64::from(grey)).abs() < 1.1, "grey {grey} became {}", blue / 16.0);
    }
}

/// An image on a GPU.
struct Remote;

impl Image for Remote {
    fn size(&self) -> Size {
        Size::new(2, 1)
    }
    fn pixels(&self) -> Option<Pixels<'_>> {
        None
    }
    fn version(&self) -> u64 {
        0
    }
    fn damage_since(&self, _: u64, _: &mut Damage) -> bool {
        true
    }
    fn opaque(&self) -> &[Rect] {
        const { &[rect(0, 0, 1, 1)] }
    }
}

#[test]
fn an_image_without_pixels_is_black_where_opaque_and_clear_elsewhere() {
    let area = rect(0, 0, 2, 1);
    let scene = Scene {
        size: area.size,
        items: vec![Item::fill(0, area, Color::WHITE), Item::image(1, area, Remote)],
    };
    let mut frame = Pixmap::new(area.size).unwrap();
    Renderer::new().draw(&scene, &area.into(), Transform::Normal, &mut frame.canvas());
    assert_eq!(frame.data(), [0xff00_0000, 0xffff_ffff]);
}

fn wild_int() -> impl Strategy<Value = i32> {
    prop_oneof![
        select(vec![i32::MIN, i32::MIN + 1, -1 << 30, -1, 0, 1, 1 << 30, i32::MAX]),
        -9..40,
        any::<i32>()
    ]
}

pub(crate) fn wild_rect() -> impl Strategy<Value = Rect> {
    [wild_int(), wild_int(), wild_int(), wild_int()]
        .prop_map(|[x, y, width, height]| rect(x, y, width, height))
}

fn wild_item() -> impl Strategy<Value = Item<Buffer>> {
    let special =
        vec![f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, 1e-300, 1.6e7, -1.6e7, 0.0];
    let float = || prop_oneof![1 => select(special.clone()), 3 => -3.0..20.0];
    let rects = [wild_rect(), wild_rect(), wild_rect()];
    (
        item(Size::new(20, 20)),
        rects,
        [float(), float(), float(), float(), float()],
        any::<[bool; 4]>(),
        0..3_u64,
    )
        .prop_map(|(mut item, [dest, clip, part], [x, y, width, height, alpha], wild, key)| {
            item.key = key;
            item.dest = if wild[0] { dest } else { item.dest };
            item.clip = if wild[1] { clip } else { item.dest };
            item.alpha = if wild[2] { alpha as f32 } else { 1.0 };
            if let Content::Image { image, source, .. } = &mut item.content {
                image.opaque.push(part);
                image.commits.push(part);
                *source = if wild[3] { rect(x, y, width, height) } else { *source };
            }
            item
        })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn extreme_numbers_leave_every_pixel_drawn(
        items in vec(wild_item(), 1..5),
        size in prop_oneof![Just(Size::new(23, 19)), wild_rect().prop_map(|rect| rect.size)],
        output in transform(),
        damaged in wild_rect(),
    ) {
        let (mut scene, mut tracker) = (Scene { size, items }, DamageTracker::new());
        tracker.update(&scene);
        for item in &mut scene.items {
            if let Content::Image { image, .. } = &mut item.content {
                image.commits.push(damaged);
            }
        }
        let mut frame = Pixmap::new(Size::new(23, 19)).unwrap();
        let mut damage = tracker.update(&scene).transformed(output, size);
        damage.extend([damaged, rect(0, 0, i32::MAX, i32::MAX)]);
        Renderer::new().draw(&scene, &damage, output, &mut frame.canvas());
        prop_assert!(frame.data().iter().all(|pixel| pixel >> 24 == 255));
    }
}
