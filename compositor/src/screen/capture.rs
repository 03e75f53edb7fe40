//! Pictures of an output for anyone but its user. SECURE windows come out black.

use anyhow::Context;
use transom_render::{Damage, Item, Pixmap, Rect, Renderer, Scene, Transform};

use super::scene::Audience;
use crate::state::State;
use crate::surface::Picture;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Capture {
    pub with_cursor: bool,
}

impl State {
    /// What an output shows now, upright, as a scene that may leave the device.
    pub(crate) fn capture_scene(&mut self, name: &str, capture: Capture) -> Option<Scene<Picture>> {
        let index = self.screen.outputs.iter().position(|output| output.info.name == name)?;
        let output = &self.screen.outputs[index];
        let mut scene = Scene::new(output.upright_size());
        if output.powered {
            self.compose(index, Audience::Capture, &mut output.fades.clone(), &mut scene);
            if capture.with_cursor {
                self.add_cursor(index, &mut scene);
            }
        }
        Some(scene)
    }

    /// An upright picture of an output, with the cursor.
    pub(crate) fn screenshot(&mut self, name: &str) -> anyhow::Result<Pixmap> {
        let output = self.screen.output(name).context("the output has gone")?;
        let (size, transform) = (output.upright_size(), output.transform);
        let (mut picture, all) = (Pixmap::new(size)?, Damage::full(size));

        // The very pixels that were presented, where they hold no secret and can be had.
        let stack = output.shows.map_or(&[][..], |display| self.policy.stack(display));
        let is_public = !stack.iter().any(|window| window.secure && window.visible());
        let is_current = output.can_draw() && output.is_up_to_date();
        if let Some(frame) = self.backend.read_back(name).filter(|_| is_public && is_current) {
            let mut item = Item::image(0, Rect::from_size(size), frame);
            if let transom_render::Content::Image { transform: held, .. } = &mut item.content {
                *held = transform;
            }
            let scene = Scene { size, items: vec![item] };
            Renderer::new().draw(&scene, &all, Transform::Normal, &mut picture.canvas());
            return Ok(picture);
        }
        let scene = self
            .capture_scene(name, Capture { with_cursor: true })
            .context("the output has gone")?;
        self.backend.with_painter(&mut |painter| {
            painter.paint(&scene, &all, Transform::Normal, &mut picture.canvas())
        });
        Ok(picture)
    }
}
