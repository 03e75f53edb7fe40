//! PNG files, and comparing pictures.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use ::png::{BitDepth, ColorType, Encoder};
use transom_render::png::{Error, decode, encode, load, save};
use transom_render::{Color, Pixmap, Size, compare, rect};

use crate::inputs::noise;

fn noisy(color: fn(u32) -> Color) -> Pixmap {
    let (mut pixmap, mut next) = (Pixmap::new(Size::new(37, 21)).unwrap(), noise(1));
    pixmap.data_mut().fill_with(|| color(next()).to_argb());
    pixmap
}

#[test]
fn opaque_and_translucent_pictures_survive_a_round_trip() {
    for picture in [noisy(Color::rgb), noisy(Color::rgba)] {
        assert_eq!(decode(&encode(&picture)).unwrap(), picture);
    }
}

#[test]
fn every_colour_type_and_depth_is_read() {
    let cases: [(_, _, &[u8], _); 6] = [
        (ColorType::Grayscale, BitDepth::One, &[0x80], 0xffff_ffff),
        (ColorType::Grayscale, BitDepth::Sixteen, &[0x40, 0x40], 0xff40_4040),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0xff, 0x80], 0x8080_8080),
        (ColorType::Indexed, BitDepth::Four, &[0x10], 0xff04_0506),
        (ColorType::Rgb, BitDepth::Sixteen, &[1, 1, 2, 2, 3, 3], 0xff01_0203),
        (ColorType::Rgba, BitDepth::Sixteen, &[255, 255, 0, 0, 0, 0, 9, 9], 0x0909_0000),
    ];
    for (color, depth, data, expected) in cases {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, 1, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == ColorType::Indexed {
            encoder.set_palette(vec![1, 2, 3, 4, 5, 6]);
        }
        encoder.write_header().unwrap().write_image_data(data).unwrap();
        assert_eq!(decode(&file).unwrap().data(), [expected], "{color:?} {depth:?}");
    }
}

#[test]
fn a_huge_or_damaged_file_is_refused() {
    let mut huge = Vec::new();
    drop(Encoder::new(&mut huge, 50_000, 50_000).write_header().unwrap());
    assert!(matches!(decode(&huge), Err(Error::TooLarge(50_000, 50_000))));
    let file = encode(&noisy(Color::rgb));
    for length in [0, 8, 40, file.len() / 2] {
        assert!(matches!(decode(&file[..length]), Err(Error::Invalid(_))));
    }
}

#[test]
fn saving_replaces_the_file_behind_a_link_in_one_step_and_keeps_its_mode() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link, old] = ["file", "link", "old"].map(|name| folder.path().join(name));
    fs::write(&file, "before").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o662)).unwrap();
    fs::hard_link(&file, &old).unwrap();
    symlink(&file, &link).unwrap();

    save(&noisy(Color::rgb), &link).unwrap();
    assert_eq!(load(&file).unwrap(), noisy(Color::rgb));
    assert_eq!(fs::read(&old).unwrap(), b"before", "the old contents were written over");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o662);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
}

#[test]
fn file_errors_name_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("absent/shot.png");
    let error = save(&noisy(Color::rgb), &path).unwrap_err().to_string();
    assert_eq!(error, format!("cannot write {path:?}: {}", fs::write(&path, "").unwrap_err()));
    assert!(load(&path).unwrap_err().to_string().contains("absent/shot.png"));
}

#[test]
fn comparing_counts_what_is_beyond_the_tolerance_and_outside_the_masks() {
    let expected = Pixmap::filled(Size::new(4, 2), Color::BLACK).unwrap();
    let mut actual = expected.clone();
    actual.data_mut()[..3].copy_from_slice(&[0xff00_0002, 0xff00_0300, 0xffff_ffff]);

    let result = compare(&expected, &actual, 2, &[rect(2, 0, i32::MAX, 1)]).unwrap();
    assert_eq!((result.compared, result.differing, result.max_difference), (6, 1, 3));
    assert_eq!(result.bounds, rect(1, 0, 1, 1));
    let is_red = result.difference.data().iter().map(|&pixel| pixel == 0xffff_0000);
    assert_eq!(is_red.collect::<Vec<_>>(), [false, true, false, false, false, false, false, false]);
    assert!(!result.matches() && compare(&expected, &actual, 255, &[]).unwrap().matches());
    assert!(compare(&expected, &noisy(Color::rgb), 255, &[]).is_err());
}
