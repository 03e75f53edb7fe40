//! Colours, transforms, and the checks on memory that is taken as a picture.

use transom_render::*;

use crate::reference::place;

#[test]
fn colours_are_read_from_hex_and_premultiplied() {
    assert_eq!("#3366ff".parse(), Ok(Color { r: 0x33, g: 0x66, b: 0xff, a: 0xff }));
    assert_eq!("FF800080".parse(), Ok(Color { r: 128, g: 64, b: 0, a: 128 }));
    for bad in ["", "fff", "+12345", "12345g", "ééé", "##123456"] {
        assert!(bad.parse::<Color>().is_err(), "{bad}");
    }
}

#[test]
fn senseless_opacities_are_clamped() {
    assert_eq!(Color::WHITE.faded(7.0), Color::WHITE);
    assert_eq!(Color::WHITE.faded(-1.0), Color::TRANSPARENT);
    assert_eq!(Color::WHITE.faded(f32::NAN), Color::TRANSPARENT);
}

#[test]
fn transforms_flip_then_turn_anticlockwise_and_invert() {
    let (size, pixel) = (Size::new(7, 5), rect(1, 3, 1, 1));
    for number in 0..8 {
        let transform = Transform::from_number(number).unwrap();
        let mapped = transform.map_rect(pixel, size);
        assert_eq!(transform as u32, number);
        assert_eq!(mapped.origin, place(transform, pixel.origin, size));
        assert_eq!(transform.invert().map_rect(mapped, transform.map_size(size)), pixel);
    }
    assert_eq!(Transform::from_number(8), None);
}

#[test]
fn memory_must_hold_the_picture() {
    let view = |length, width, height, stride| {
        Pixels::new(&[0; 64][..length], Size::new(width, height), stride, Format::Argb8888).err()
    };
    assert_eq!(view(20, 2, 2, 12), None);
    assert_eq!(view(19, 2, 2, 12), Some(BufferError::TooShort { needed: 20, found: 19 }));
    assert_eq!(view(64, 2, 2, 7), Some(BufferError::Stride { stride: 7, row: 8 }));
    assert_eq!(
        view(64, 2, 3, usize::MAX),
        Some(BufferError::TooShort { needed: usize::MAX, found: 64 })
    );
    for size in [Size::new(0, 1), Size::new(1, -1), Size::splat(i32::MAX)] {
        assert_eq!(view(64, size.width, size.height, 8), Some(BufferError::Size(size)));
        assert_eq!(Pixmap::new(size), Err(BufferError::Size(size)));
        assert!(Canvas::new(&mut [0; 64], size, 8, Layout::RGB565).is_err());
    }
    assert!(Pixmap::new(Size::splat(100_000)).is_err());
}

#[test]
fn a_single_row_may_have_any_stride() {
    let size = Size::new(600, 1);
    let picture = Pixmap::filled(size, Color::WHITE).unwrap();
    let view = Pixels::new(picture.bytes(), size, usize::MAX, Format::Argb8888).unwrap();
    let mut memory = vec![0; 2400];
    let mut canvas = Canvas::new(&mut memory, size, usize::MAX, Layout::XRGB8888).unwrap();
    Renderer::new().blit(view, &Damage::full(size), Transform::Normal, &mut canvas);
    assert_eq!(memory, picture.bytes());
}

#[test]
fn layouts_that_cannot_be_drawn_are_refused() {
    let layout = |bits, channels: [(u32, u32); 3]| {
        let [red, green, blue] = channels.map(|(offset, length)| Channel::new(offset, length));
        Layout::new(bits, red, green, blue)
    };
    assert_eq!(layout(16, [(11, 5), (5, 6), (0, 5)]), Ok(Layout::RGB565));
    assert!(layout(8, [(0, 8); 3]).is_err());
    assert!(layout(32, [(0, 8); 3]).is_err());
    assert!(layout(32, [(16, 0), (8, 8), (0, 8)]).is_err());
    assert!(layout(16, [(12, 5), (5, 6), (0, 5)]).is_err());
    assert!(layout(32, [(u32::MAX, 8), (8, 8), (0, 8)]).is_err());
}

#[test]
fn a_changed_or_replaced_pixmap_is_damage() {
    let area = rect(0, 0, 3, 3);
    let mut tracker = DamageTracker::new();
    let mut is_damaged = |pixmap: &Pixmap| {
        !tracker
            .update(&Scene { size: area.size, items: vec![Item::image(1, area, pixmap)] })
            .is_empty()
    };
    let mut pixmap = Pixmap::new(area.size).unwrap();
    assert!(is_damaged(&pixmap) && !is_damaged(&pixmap));
    pixmap.data_mut()[0] = 1;
    assert!(is_damaged(&pixmap));
    assert!(is_damaged(&Pixmap::new(area.size).unwrap()));
}

#[test]
fn a_rounded_rectangle_fills_its_middle_but_not_its_corners() {
    let mut sheet = tiny_skia::Pixmap::new(40, 20).unwrap();
    let orange = Color::rgb(0xff_8000);
    shapes::Shape::rounded_rect(0.0, 0.0, 20.0, 10.0, 99.0).fill(&mut sheet.as_mut(), 2.0, orange);
    shapes::Shape::rounded_rect(0.0, 0.0, f32::NAN, 10.0, 1.0).fill(
        &mut sheet.as_mut(),
        2.0,
        Color::WHITE,
    );
    let pixmap = Pixmap::from(sheet);
    assert_eq!([pixmap.pixel(20, 0), pixmap.pixel(38, 10)], [Some(orange); 2]);
    assert_eq!([pixmap.pixel(1, 1), pixmap.pixel(38, 18)], [Some(Color::TRANSPARENT); 2]);
}
