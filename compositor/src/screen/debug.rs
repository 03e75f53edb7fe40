//! An overlay that draws each window's frame and type, and each finger.

use std::collections::HashMap;

use euclid::rect;
use transom_policy::{Flags, Rect, Size, Window};
use transom_render::shapes::Shape;
use transom_render::text::{Fonts, Style};
use transom_render::{self as render, Color, Image, Item, Pixmap, Scene};

use super::scene::Part;
use crate::state::State;
use crate::surface::Picture;

const FOCUSED: Color = Color::rgb(0x00_c853);
const TOUCHABLE: Color = Color::rgb(0x29_79ff);
const UNTOUCHABLE: Color = Color::rgb(0x9e_9e9e);
const FINGER: Color = Color::rgba(0xff17_44c0);

/// The labels of the last frame, by their text.
#[derive(Default)]
pub(super) struct DebugOverlay(HashMap<String, Picture>);

impl State {
    pub(super) fn add_debug_overlay(&mut self, index: usize, scene: &mut Scene<Picture>) {
        let output = &self.screen.outputs[index];
        let Some((DebugOverlay(labels), display)) = self.screen.debug.as_mut().zip(output.shows)
        else {
            return;
        };
        let mut earlier = std::mem::take(labels);
        for window in self.policy.stack(display).iter().rev().filter(|window| window.visible()) {
            let (number, frame) = (window.id.number(), output.view.to_pixels(window.frame));
            for (side, edge) in (0..).zip(edges(frame)) {
                scene.items.push(Item::fill(Part::Edge(side).key(number), edge, color_of(window)));
            }
            let text = format!(
                "{number} {} {}",
                window.window_type,
                self.policy.package(window.package).name
            );
            let draw = || label(&mut self.windows.own.fonts, &text, output.view.scale as f32);
            if let Some(picture) = earlier.remove(&text).or_else(draw) {
                let dest = render::Rect::new(frame.origin + euclid::vec2(2, 2), picture.size());
                scene.items.push(Item::image(Part::Label.key(number), dest, picture.clone()));
                labels.insert(text, picture);
            }
        }
        for (finger, at) in self.seat.fingers_on(display) {
            let spot = Rect::new(at.to_i32(), Size::zero()).inflate(10, 10);
            let key = Part::Finger.key(finger.cast_unsigned().into());
            scene.items.push(Item::fill(key, output.view.to_pixels(spot), FINGER));
        }
    }
}

fn color_of(window: &Window) -> Color {
    match (window.focused, window.has(Flags::NOT_TOUCHABLE)) {
        (true, _) => FOCUSED,
        (false, false) => TOUCHABLE,
        (false, true) => UNTOUCHABLE,
    }
}

fn edges(frame: render::Rect) -> [render::Rect; 4] {
    let ((x, y), (width, height)) = (frame.origin.to_tuple(), frame.size.to_tuple());
    [
        rect(x, y, width, 2),
        rect(x, y + height - 2, width, 2),
        rect(x, y, 2, height),
        rect(x + width - 2, y, 2, height),
    ]
}

fn label(fonts: &mut Fonts, text: &str, scale: f32) -> Option<Picture> {
    let text = fonts.layout(text, &Style::new(11.0).max_width(400.0).max_lines(1));
    let (width, height) = (text.width() + 8.0, text.height() + 2.0);
    let mut pixels = tiny_skia::Pixmap::new((width * scale) as u32, (height * scale) as u32)?;
    Shape::rect(0.0, 0.0, width, height).fill(&mut pixels.as_mut(), scale, Color::rgba(0xc0));
    fonts.draw(&mut pixels.as_mut(), &text, 4.0, 1.0, scale, Color::WHITE);
    Some(Pixmap::from(pixels).into())
}
