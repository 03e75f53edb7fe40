//! Smooth shapes for cards and buttons, drawn on a tiny-skia pixmap.

use tiny_skia::{FillRule, Paint, Path, PathBuilder, PixmapMut, Stroke, Transform};

use crate::Color;

/// An outline in the caller's units. One with an empty or senseless size draws nothing.
#[derive(Clone, Debug)]
pub struct Shape(Option<Path>);

impl Shape {
    /// A rectangle with square corners.
    pub fn rect(x: f32, y: f32, width: f32, height: f32) -> Self {
        Self(tiny_skia::Rect::from_xywh(x, y, width, height).map(PathBuilder::from_rect))
    }

    /// A rectangle with round corners. A radius too large for it gives a pill.
    pub fn rounded_rect(x: f32, y: f32, width: f32, height: f32, radius: f32) -> Self {
        if !(width > 0.0 && height > 0.0) {
            return Self(None);
        }
        let r = radius.max(0.0).min(width.min(height) / 2.0);
        // How far from the corner the control points of a quarter circle's cubic lie.
        let c = r * (1.0 - 0.552_284_8);
        let (right, bottom) = (x + width, y + height);
        let mut path = PathBuilder::new();
        path.move_to(x + r, y);
        path.line_to(right - r, y);
        path.cubic_to(right - c, y, right, y + c, right, y + r);
        path.line_to(right, bottom - r);
        path.cubic_to(right, bottom - c, right - c, bottom, right - r, bottom);
        path.line_to(x + r, bottom);
        path.cubic_to(x + c, bottom, x, bottom - c, x, bottom - r);
        path.line_to(x, y + r);
        path.cubic_to(x, y + c, x + c, y, x + r, y);
        path.close();
        Self(path.finish())
    }

    /// A circle around (`x`, `y`).
    pub fn circle(x: f32, y: f32, radius: f32) -> Self {
        Self(PathBuilder::from_circle(x, y, radius))
    }

    /// Straight lines from each point to the next.
    pub fn polyline(points: &[(f32, f32)]) -> Self {
        let mut path = PathBuilder::new();
        for &(x, y) in points {
            if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
        }
        Self(path.finish())
    }

    /// Paints the inside, with all coordinates multiplied by `scale`.
    pub fn fill(&self, target: &mut PixmapMut<'_>, scale: f32, color: Color) {
        if let Some(path) = &self.0 {
            let scale = Transform::from_scale(scale, scale);
            target.fill_path(path, &paint(color), FillRule::Winding, scale, None);
        }
    }

    /// Paints a line of this `width` along the outline, with round ends and joins.
    pub fn stroke(&self, target: &mut PixmapMut<'_>, width: f32, scale: f32, color: Color) {
        if let Some(path) = &self.0 {
            let (line_cap, line_join) = (tiny_skia::LineCap::Round, tiny_skia::LineJoin::Round);
            let stroke = Stroke { width, line_cap, line_join, ..Stroke::default() };
            let scale = Transform::from_scale(scale, scale);
            target.stroke_path(path, &paint(color), &stroke, scale, None);
        }
    }
}

impl From<Path> for Shape {
    fn from(path: Path) -> Self {
        Self(Some(path))
    }
}

/// An anti-aliased paint of one colour.
pub fn paint(color: Color) -> Paint<'static> {
    Paint { shader: tiny_skia::Shader::SolidColor(color.into()), ..Paint::default() }
}
