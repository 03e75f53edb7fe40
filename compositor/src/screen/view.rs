//! How a display's logical pixels lie on an output's upright ones.

use transom_input::Position;
use transom_policy as policy;
use transom_render::{PointF, Rect, Size};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct View {
    pub scale: f64,
    /// Where the display's corner is.
    corner: PointF,
    /// The pixels that show the display.
    area: Rect,
}

impl Default for View {
    fn default() -> Self {
        Self::scaled(Size::zero(), 1.0)
    }
}

impl View {
    /// An output's view of its own display.
    pub(super) fn scaled(output: Size, scale: f64) -> Self {
        Self { scale, corner: PointF::zero(), area: Rect::from_size(output) }
    }

    /// A mirror's view: as large as fits, in the middle.
    pub(super) fn fitted(output: Size, display: policy::Size) -> Self {
        let (output, display) = (output.to_f64(), display.to_f64().cast_unit());
        let scale = (output.width / display.width).min(output.height / display.height);
        let corner = ((output - display * scale) / 2.0).to_vector().to_point().floor();
        Self { scale, corner, area: Rect::new(corner.to_i32(), (display * scale).round().to_i32()) }
    }

    /// The size of a display that covers every pixel.
    pub(super) fn logical_size(&self) -> policy::Size {
        // The allowance keeps 1920 / 1.2, which is not exact in binary, at 1600.
        let exact = self.area.size.to_f64() / self.scale;
        (exact - euclid::Size2D::splat(1e-6)).ceil().to_i32().cast_unit()
    }

    /// Edges are rounded, not sizes, so that windows that touch still do.
    pub(super) fn to_pixels(self, rect: policy::Rect) -> Rect {
        let scaled = (rect.to_f64().cast_unit() * self.scale).translate(self.corner.to_vector());
        scaled.round().try_cast().unwrap_or_default()
    }

    /// The same, less what lies off the display.
    pub(super) fn to_pixels_within(self, rect: policy::Rect) -> Rect {
        self.to_pixels(rect).intersection(&self.area).unwrap_or_default()
    }

    pub(super) fn to_logical(self, pixel: PointF) -> Position {
        ((pixel - self.corner) / self.scale).to_point().cast_unit()
    }
}

#[cfg(test)]
mod tests {
    use euclid::{point2, rect, size2};

    use super::*;

    #[test]
    fn a_scaled_display_covers_every_pixel_and_no_more_than_it_must() {
        for (scale, width) in [(1.0, 1920), (1.2, 1600), (1.5, 1280), (1.75, 1098)] {
            assert_eq!(View::scaled(size2(1920, 1080), scale).logical_size().width, width);
        }
    }

    #[test]
    fn windows_that_touch_leave_no_gap_at_a_fractional_scale() {
        let view = View::scaled(size2(100, 100), 1.5);
        assert_eq!(
            view.to_pixels(rect(0, 0, 3, 1)).max_x(),
            view.to_pixels(rect(3, 0, 3, 1)).min_x()
        );
    }

    #[test]
    fn a_mirror_of_another_shape_is_centred_and_touches_map_back() {
        let view = View::fitted(size2(400, 400), size2(800, 400));
        assert_eq!(view.to_pixels(rect(0, 0, 800, 400)), rect(0, 100, 400, 200));
        assert_eq!(view.to_logical(point2(200.0, 150.0)), point2(400.0, 100.0));
    }
}
