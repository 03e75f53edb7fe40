//! Shapes and text for windows that have no toolkit. Needs the `paint` feature.

pub use transom_render::Color;
pub use transom_render::shapes::Shape;
use transom_render::text::Fonts;
pub use transom_render::text::{Align, Style, Text};
use transom_render::{Pixmap, tiny_skia};

use crate::{Client, Result, WindowId};

/// Draws one frame of a window, in logical pixels whatever the display's scale.
pub struct Painter<'a> {
    pub(crate) pixmap: tiny_skia::PixmapMut<'a>,
    pub(crate) fonts: &'a mut Fonts,
    /// Buffer pixels to one of the caller's units.
    pub(crate) scale: f32,
}

impl Client {
    /// Like [`draw`](Self::draw), with a [`Painter`] that starts out transparent.
    pub fn paint(&mut self, window: WindowId, paint: impl FnOnce(&mut Painter<'_>)) -> Result<()> {
        let mut fonts = std::mem::take(&mut self.fonts);
        let result = self.draw(window, |canvas| {
            if let Some(mut pixmap) = tiny_skia::Pixmap::new(canvas.width(), canvas.height()) {
                let scale = canvas.scale() as f32;
                paint(&mut Painter { pixmap: pixmap.as_mut(), fonts: &mut fonts, scale });
                canvas.bytes().copy_from_slice(Pixmap::from(pixmap).bytes());
            }
        });
        self.fonts = fonts;
        result
    }

    /// Lays out text ahead of painting, to find the size of a window that wraps it.
    pub fn measure(&mut self, text: &str, style: &Style) -> Text {
        self.fonts.layout(text, style)
    }
}

impl Painter<'_> {
    /// The width and height of the window.
    pub fn size(&self) -> (f32, f32) {
        (self.pixmap.width() as f32 / self.scale, self.pixmap.height() as f32 / self.scale)
    }

    /// Gives every pixel one colour.
    pub fn clear(&mut self, color: Color) {
        self.pixmap.fill(color.into());
    }

    /// Paints the inside of a shape.
    pub fn fill(&mut self, shape: &Shape, color: Color) {
        shape.fill(&mut self.pixmap, self.scale, color);
    }

    /// Paints a line along a shape.
    pub fn stroke(&mut self, shape: &Shape, width: f32, color: Color) {
        shape.stroke(&mut self.pixmap, width, self.scale, color);
    }

    /// Paints text with its top left corner at a point.
    pub fn text(&mut self, text: &str, style: &Style, at: (f32, f32), color: Color) {
        self.anchored_text(text, style, at, (0.0, 0.0), color);
    }

    /// Paints text with its middle at a point.
    pub fn centered_text(&mut self, text: &str, style: &Style, at: (f32, f32), color: Color) {
        self.anchored_text(text, &style.align(Align::Center), at, (0.5, 0.5), color);
    }

    /// Paints text with the point `anchor` of its box, in fractions of its size, at `at`.
    pub fn anchored_text(
        &mut self,
        text: &str,
        style: &Style,
        at: (f32, f32),
        anchor: (f32, f32),
        color: Color,
    ) {
        let text = self.fonts.layout(text, style);
        let (x, y) = (at.0 - anchor.0 * text.width(), at.1 - anchor.1 * text.height());
        self.fonts.draw(&mut self.pixmap, &text, x, y, self.scale, color);
    }
}
