//! Draws scenes.

use crate::geometry::overlap;
use crate::{Canvas, Color, Content, Damage, Format, Image, Pixels, Rect, Scene, Transform};

/// Draws scenes on the CPU.
#[derive(Debug, Default)]
pub struct Renderer {}

impl Renderer {
    /// A renderer for this processor.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws the damaged part of a scene on a canvas that holds it as `output` says.
    pub fn draw<I: Image>(
        &mut self,
        scene: &Scene<I>,
        damage: &Damage,
        output: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        let size = output.map_size(canvas.size());
        let screen = overlap(scene.area(), Rect::from_size(size).to_box2d());
        for part in damage.areas().map(|part| overlap(part, screen)) {
            let mut pixels = vec![Color::BLACK; part.area() as usize];
            let index = |x, y| ((y - part.min.y) * part.width() + x - part.min.x) as usize;
            for item in &scene.items {
                let (area, mapping) = (item.area(part), item.mapping());
                for (x, y) in area.y_range().flat_map(|y| area.x_range().map(move |x| (x, y))) {
                    let color = match (&item.content, mapping) {
                        (Content::Fill(color), _) => *color,
                        (Content::Image { image, .. }, Some(map)) => {
                            let Some(view) = image.pixels() else { break };
                            let (x, y) = (map.x.tap(x).low, map.y.tap(y).low);
                            let (x, y) = if map.swapped { (y, x) } else { (x, y) };
                            let &[b, g, r, a] = view.run(x, y, 1) else { break };
                            Color {
                                r,
                                g,
                                b,
                                a: if view.format() == Format::Argb8888 { a } else { 255 },
                            }
                        }
                        _ => break,
                    };
                    pixels[index(x, y)] = color.times(item.opacity()).over(pixels[index(x, y)]);
                }
            }
            let layout = canvas.layout();
            for (x, y) in part.y_range().flat_map(|y| part.x_range().map(move |x| (x, y))) {
                let Color { r, g, b, .. } = pixels[index(x, y)];
                let word = [r, g, b].into_iter().zip(layout.channels()).fold(
                    !0,
                    |word, (value, channel)| {
                        word ^ ((u32::from(!value) * 257) >> (16 - channel.length)
                            << channel.offset)
                    },
                );
                let at = output.map_area(crate::rect(x, y, 1, 1).to_box2d(), size).min;
                canvas
                    .run(at.x, at.y, 1)
                    .copy_from_slice(&u32::to_le_bytes(word)[..layout.bytes_per_pixel()]);
            }
        }
    }

    /// Copies the damaged part of a finished upright picture to a canvas that holds it as `output` says.
    pub fn blit(
        &mut self,
        picture: Pixels<'_>,
        damage: &Damage,
        output: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        let item = crate::Item::image(0, Rect::from_size(picture.size()), picture);
        self.draw(&Scene { size: picture.size(), items: vec![item] }, damage, output, canvas);
    }
}
