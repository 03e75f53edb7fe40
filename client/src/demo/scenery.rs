//! The two windows that only sit there: the wallpaper under everything, and a watermark over it.

use transom_render::tiny_skia::Transform;

use super::panel::{Area, Extent, Screen, View};
use super::theme::{CORAL, PAPER, bold, curve, rounded};
use crate::paint::{Color, Painter, Shape};
use crate::{Flags, WindowSpec, WindowType};

pub(super) struct Wallpaper;

impl View for Wallpaper {
    fn window(&self, _: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::WALLPAPER).flags(Flags::NOT_FOCUSABLE).opaque()
    }

    fn title(&self) -> String {
        "Wallpaper".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let (w, h) = size.to_tuple();
        let sky = [(0.0, 0x14304a), (0.35, 0x2c5872), (0.56, 0xb9807a), (0.68, 0xf6b67c)];
        painter.gradient(&sky.map(|(at, color)| (at, Color::rgb(color))));
        for (radius, color) in [(120.0, 0xffe2a814), (84.0, 0xffe2a822), (54.0, 0xffe6b4ff)] {
            painter.fill(&Shape::circle(0.76 * w, 0.63 * h, radius), Color::rgba(color));
        }
        let waves = [
            (0.67, 6.0, 0x2f6f80),
            (0.74, -16.0, 0x215a70),
            (0.82, 22.0, 0x18475e),
            (0.9, -26.0, 0x11354b),
        ];
        for (level, swell, color) in waves {
            let y = level * h;
            let sea = [
                [0.25 * w, y - swell, 0.5 * w, y],
                [0.75 * w, y + swell, w, y],
                [w, h, w, h],
                [0.0, h, 0.0, h],
            ];
            painter.fill(&curve((0.0, y), &sea), Color::rgb(color));
        }
    }
}

/// Touches pass through it, since it is not touchable and no more than 0.8 opaque.
pub(super) struct Watermark;

impl View for Watermark {
    fn window(&self, screen: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::APPLICATION_OVERLAY)
            .flags(Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE)
            .size(screen.pixels(250.0), screen.pixels(96.0))
            .at(screen.pixels(-325.0), screen.pixels(-30.0))
            .alpha(0.75)
    }

    fn title(&self) -> String {
        "Watermark".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let stamp = Area::from_size(size).inflate(-14.0, -27.0);
        let middle = stamp.center() * painter.scale;
        painter.transformed(Transform::from_rotate_at(-5.0, middle.x, middle.y), |painter| {
            painter.fill(&rounded(stamp, 8.0), PAPER);
            painter.stroke(&rounded(stamp, 8.0), 3.0, CORAL);
            painter.centered_text("TRAINING MODE", &bold(21.0), stamp.center().to_tuple(), CORAL);
        });
    }
}
