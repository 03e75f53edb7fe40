//! The demo's colours, and the shapes that its views share.

use transom_render::tiny_skia::{self, GradientStop, LinearGradient, PathBuilder};

use super::panel::Area;
use crate::paint::{Color, Painter, Shape, Style};

pub(super) const INK: Color = Color::rgb(0x1c2a35);
pub(super) const MUTED: Color = Color::rgb(0x6b7884);
pub(super) const PAPER: Color = Color::rgb(0xfffdf9);
pub(super) const SAND: Color = Color::rgb(0xf0eae0);
pub(super) const NIGHT: Color = Color::rgb(0x0b1a28);
pub(super) const MIST: Color = Color::rgb(0xb4c8d4);
pub(super) const TEAL: Color = Color::rgb(0x0e8a7d);
pub(super) const CORAL: Color = Color::rgb(0xe2563f);
pub(super) const GOLD: Color = Color::rgb(0xf6b940);
pub(super) const WHITE: Color = Color::WHITE;

pub(super) const fn regular(size: f32) -> Style {
    Style::new(size)
}

pub(super) const fn bold(size: f32) -> Style {
    Style::new(size).bold()
}

pub(super) fn rounded(area: Area, radius: f32) -> Shape {
    Shape::rounded_rect(area.origin.x, area.origin.y, area.width(), area.height(), radius)
}

pub(super) fn card(area: Area) -> Shape {
    rounded(area, 12.0)
}

pub(super) fn oval(x: f32, y: f32, rx: f32, ry: f32) -> Shape {
    let bounds = tiny_skia::Rect::from_xywh(x - rx, y - ry, 2.0 * rx, 2.0 * ry);
    bounds.and_then(PathBuilder::from_oval).map_or_else(|| Shape::polyline(&[]), Shape::from)
}

/// A run of quadratic curves from `start`, each given as its control point and its end.
pub(super) fn curve(start: (f32, f32), curves: &[[f32; 4]]) -> Shape {
    let mut path = PathBuilder::new();
    path.move_to(start.0, start.1);
    for &[cx, cy, x, y] in curves {
        path.quad_to(cx, cy, x, y);
    }
    path.finish().map_or_else(|| Shape::polyline(&[]), Shape::from)
}

/// Cuts an area into equal cells with a gap between, row by row.
pub(super) fn grid(
    area: Area,
    columns: usize,
    rows: usize,
    gap: f32,
) -> impl Iterator<Item = Area> {
    let width = (area.width() + gap) / columns as f32;
    let height = (area.height() + gap) / rows as f32;
    (0..columns * rows).map(move |index| {
        let (column, row) = ((index % columns) as f32, (index / columns) as f32);
        let (x, y) = (area.min_x() + column * width, area.min_y() + row * height);
        transom_render::rect(x, y, width - gap, height - gap)
    })
}

impl Painter<'_> {
    pub(super) fn button(&mut self, area: Area, label: &str, face: Color, ink: Color) {
        self.fill(&card(area), face);
        self.centered_text(label, &bold(14.0), area.center().to_tuple(), ink);
    }

    /// Fills an area with a soft shadow under it.
    pub(super) fn raised(&mut self, area: Area, radius: f32, color: Color) {
        for spread in (0..12u8).map(|step| f32::from(step) * 0.6) {
            let shadow = area.inflate(spread, spread).translate((0.0, 2.5).into());
            self.fill(
                &rounded(shadow, radius + spread),
                Color::BLACK.faded(0.034 - 0.004 * spread),
            );
        }
        self.fill(&rounded(area, radius), color);
    }

    /// Fills the window from top to bottom with colours at fractions of its height.
    pub(super) fn gradient(&mut self, stops: &[(f32, Color)]) {
        let (width, height) = (self.pixmap.width() as f32, self.pixmap.height() as f32);
        let shader = LinearGradient::new(
            (0.0, 0.0).into(),
            (0.0, height).into(),
            stops.iter().map(|&(at, color)| GradientStop::new(at, color.into())).collect(),
            tiny_skia::SpreadMode::Pad,
            tiny_skia::Transform::identity(),
        );
        if let Some((shader, all)) = shader.zip(tiny_skia::Rect::from_xywh(0.0, 0.0, width, height))
        {
            let paint = tiny_skia::Paint { shader, ..Default::default() };
            self.pixmap.fill_rect(all, &paint, tiny_skia::Transform::identity(), None);
        }
    }

    /// Paints on a sheet of the window's size, then lays it down moved by `transform`, in pixels.
    pub(super) fn transformed(
        &mut self,
        transform: tiny_skia::Transform,
        paint: impl FnOnce(&mut Painter<'_>),
    ) {
        let Some(mut sheet) = tiny_skia::Pixmap::new(self.pixmap.width(), self.pixmap.height())
        else {
            return;
        };
        paint(&mut Painter { pixmap: sheet.as_mut(), fonts: self.fonts, scale: self.scale });
        let smooth = tiny_skia::PixmapPaint {
            quality: tiny_skia::FilterQuality::Bicubic,
            ..Default::default()
        };
        self.pixmap.draw_pixmap(0, 0, sheet.as_ref(), &smooth, transform, None);
    }
}
