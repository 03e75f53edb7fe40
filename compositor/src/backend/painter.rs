//! Draws scenes into memory.

use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::wayland::dmabuf::DmabufFeedback;
use transom_render::{Canvas, Damage, Renderer, Scene, Transform};

use crate::surface::Picture;

#[derive(Default)]
pub(crate) struct Painter(Renderer);

impl Painter {
    /// Draws the damaged part of `scene` on a canvas that holds it as `transform` says.
    pub(crate) fn paint(
        &mut self,
        scene: &Scene<Picture>,
        damage: &Damage,
        transform: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        self.0.draw(scene, damage, transform, canvas);
    }

    /// The GPU buffers that clients may use, if any.
    pub(crate) fn dmabuf_feedback(&self) -> Option<DmabufFeedback> {
        None
    }

    /// Whether a client's GPU buffer can be drawn.
    pub(crate) fn import(&mut self, _buffer: &Dmabuf) -> bool {
        false
    }
}
