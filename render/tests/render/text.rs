//! Laying out and drawing text.

use transom_render::text::{Align, Fonts, Style, Text};
use transom_render::{Color, Pixmap, Rect, Size, compare, tiny_skia};

const BODY: Style = Style::new(16.0).line_spacing(1.25);
const FOX: &str = "The quick brown fox jumps over the lazy dog";

fn drawn(fonts: &mut Fonts, text: &Text, scale: f32) -> Pixmap {
    let mut sheet = tiny_skia::Pixmap::new(400, 120).unwrap();
    fonts.draw(&mut sheet.as_mut(), text, 0.0, 0.0, scale, Color::WHITE);
    sheet.into()
}

fn picture(string: &str, style: Style) -> Pixmap {
    let mut fonts = Fonts::new();
    let text = fonts.layout(string, &style);
    drawn(&mut fonts, &text, 1.0)
}

/// The box around all ink outside `masks`.
fn ink(picture: &Pixmap, masks: &[Rect]) -> Rect {
    compare(&Pixmap::new(picture.size()).unwrap(), picture, 0, masks).unwrap().bounds
}

#[test]
fn text_wraps_within_its_width_and_draws_inside_its_box_at_any_scale() {
    let mut fonts = Fonts::new();
    for string in [FOX, &"m".repeat(25), "שלום עולם, זהו משפט ארוך שצריך לעבור לשורה הבאה"]
    {
        let text = fonts.layout(string, &BODY.max_width(150.0));
        assert!(text.width() <= 150.0 && text.lines() == 3 && text.height() == 60.0, "{string}");
        for scale in [1.0, 2.0] {
            let ink = ink(&drawn(&mut fonts, &text, scale), &[]).to_f32() / scale;
            assert!((ink.max_x() - text.width()).abs() < 3.0 && ink.min_x() < 3.0, "{ink:?}");
            assert!((50.0..=60.0).contains(&ink.max_y()), "{ink:?}");
        }
    }
}

#[test]
fn short_lines_are_aligned_beside_the_longest() {
    let first_line = [Rect::from_size(Size::new(400, 20))];
    let middle = |align| ink(&picture("HHHHHHHHHH\nH", BODY.align(align)), &first_line).center().x;
    // An H of DejaVu Sans is 0.752 of the font size wide.
    for (align, expected) in [(Align::Start, 6), (Align::Center, 60), (Align::End, 114)] {
        assert!(middle(align).abs_diff(expected) <= 1, "{align:?}: {}", middle(align));
    }
}

#[test]
fn bold_is_wider() {
    let mut fonts = Fonts::new();
    assert!(fonts.layout(FOX, &BODY.bold()).width() > 1.1 * fonts.layout(FOX, &BODY).width());
}

#[test]
fn a_line_limit_ends_in_an_ellipsis() {
    let narrow = BODY.max_width(110.0);
    assert_eq!(picture("one\ntwo\nthree", BODY.max_lines(2)), picture("one\ntwo…", BODY));
    // An m is 0.974 of the font size wide, and an ellipsis all of it.
    assert_eq!(picture(&"m".repeat(40), narrow.max_lines(2)), picture("mmmmmmm\nmmmmmm…", BODY));
    assert_eq!(
        picture(&format!("mmmmmmm {}", "m".repeat(20)), narrow.max_lines(2)),
        picture("mmmmmmm\nmmmmmm…", BODY)
    );
    let mut fonts = Fonts::new();
    assert!(fonts.layout(FOX, &narrow.max_lines(2)).is_truncated());
    assert!(!fonts.layout("one\ntwo\n", &narrow.max_lines(2)).is_truncated());
}

#[test]
fn control_characters_draw_nothing() {
    assert_eq!(picture("a\0\x1b\r\u{7f}b\tc", BODY), picture("ab c", BODY));
}

#[test]
fn loading_the_systems_fonts_changes_no_latin_text() {
    let mut fonts = Fonts::new();
    let before = fonts.layout(FOX, &BODY);
    assert!(fonts.layout("日本語", &BODY).width() > 0.0);
    let after = fonts.layout(FOX, &BODY);
    assert_eq!(drawn(&mut fonts, &before, 1.0), picture(FOX, BODY));
    assert_eq!(drawn(&mut fonts, &after, 1.0), picture(FOX, BODY));
}

#[test]
fn any_string_and_any_numbers_stay_within_the_limits() {
    let mut fonts = Fonts::new();
    let units = [
        "\u{10fffd} ",
        "",
        "\n",
        " ",
        "x",
        "\u{301}",
        "א1\u{202e}a\u{2067}",
        "a\u{1c}ب\u{2029}",
        "👩‍👩‍👧",
    ];
    for string in units.map(|unit| unit.repeat(100_000)) {
        let text = fonts.layout(&string, &BODY.max_width(200.0).max_lines(3));
        assert!(text.lines() <= 3 && text.width() <= 220.0, "{:?}", string.chars().next());
        drawn(&mut fonts, &text, 1.0);
    }
    for number in [f32::NAN, f32::INFINITY, f32::MIN, 0.0, 1e9] {
        let text = fonts
            .layout(FOX, &Style::new(number).max_width(number).line_spacing(number).max_lines(0));
        assert!(text.lines() == 1 && text.height().is_finite());
        assert!(ink(&drawn(&mut fonts, &text, number), &[]).is_empty());
    }
}
