//! Draws scenes into memory, with the renderer that was chosen.

use anyhow::{Context as _, bail, ensure};
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::wayland::dmabuf::DmabufFeedback;
use tracing::{info, warn};
use transom_render::{Canvas, Damage, Renderer, Scene, Transform};

use super::RendererKind;
use super::gles::{self, Gles};
use crate::surface::Picture;

#[derive(Default)]
pub(crate) struct Painter {
    cpu: Renderer,
    gles: Option<Gles>,
    /// Whether GLES failed on the last frame, so that a streak is logged once.
    failing: bool,
}

impl Painter {
    /// For a backend whose frames end in memory. Reading them back from a GPU costs more than
    /// drawing them on the CPU, so GLES is used only on request.
    pub(super) fn for_memory(kind: RendererKind) -> anyhow::Result<Self> {
        Self::choose(kind, || match kind {
            RendererKind::Gles => Gles::offscreen(),
            _ => bail!("this backend keeps its frames in memory"),
        })
    }

    /// For a display controller that can show what a GPU drew.
    pub(super) fn for_scanout(
        kind: RendererKind,
        start: impl FnOnce() -> anyhow::Result<Gles>,
    ) -> anyhow::Result<Self> {
        Self::choose(kind, || {
            let forced = kind == RendererKind::Gles;
            ensure!(forced || gles::kernel_has_gpu(), "there is no GPU");
            let gles = start()?;
            ensure!(forced || !gles.is_software(), "{} is a software driver", gles.name());
            Ok(gles)
        })
    }

    fn choose(
        kind: RendererKind,
        start: impl FnOnce() -> anyhow::Result<Gles>,
    ) -> anyhow::Result<Self> {
        let gles = match kind {
            RendererKind::Cpu => None,
            RendererKind::Gles => Some(start().context("the GLES renderer is unavailable")?),
            RendererKind::Auto => start().inspect_err(|e| info!("drawing on the CPU: {e:#}")).ok(),
        };
        if let Some(gles) = &gles {
            info!("drawing with GLES on {}", gles.name());
        }
        Ok(Self { gles, ..Self::default() })
    }

    /// Draws the damaged part of `scene` on a canvas that holds it as `transform` says.
    pub(crate) fn paint(
        &mut self,
        scene: &Scene<Picture>,
        damage: &Damage,
        transform: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        if let Some(gles) = &mut self.gles {
            let drawn = gles.paint(scene, damage, transform, canvas, &mut self.cpu);
            let was_failing = std::mem::replace(&mut self.failing, drawn.is_err());
            match drawn {
                Ok(()) => return,
                Err(_) if was_failing => {}
                Err(error) => warn!("drawing on the CPU while GLES fails: {error:#}"),
            }
        }
        self.cpu.draw(scene, damage, transform, canvas);
    }

    pub(super) fn gles(&mut self) -> Option<&mut Gles> {
        self.gles.as_mut()
    }

    /// The GPU buffers that clients may use, if any.
    pub(crate) fn dmabuf_feedback(&self) -> Option<DmabufFeedback> {
        self.gles.as_ref()?.dmabuf_feedback()
    }

    /// Whether a client's GPU buffer can be drawn.
    pub(crate) fn import(&mut self, buffer: &Dmabuf) -> bool {
        self.gles.as_mut().is_some_and(|gles| gles.import(buffer))
    }
}
