//! Frames from the GPU. What the display controller can show by itself is not composited: the
//! cursor goes on its own plane, and a client's buffer that fills the output is scanned out.

use std::collections::HashMap;
use std::rc::Rc;

use smithay::backend::allocator::dmabuf::{Dmabuf, WeakDmabuf};
use smithay::backend::allocator::{Buffer as _, Fourcc, Modifier};
use smithay::backend::drm::DrmSurface;
use smithay::backend::drm::gbm::{GbmFramebuffer, framebuffer_from_dmabuf};
use smithay::reexports::drm::control::framebuffer;
use smithay::utils;
use tracing::debug;
use transom_render::{Content, Damage, DamageTracker, Image, Item, Rect, Scene, Size, Transform};

use super::Gbm;
use super::cursor::CursorPlane;
use super::dumb::Scanout;
use super::head::{Plane, size_of};
use super::window::Window;
use crate::backend::Frame;
use crate::backend::gles::Gles;
use crate::surface::{Picture, Storage};

pub(super) struct GpuFrames {
    /// Of what was composited, which is neither every frame nor every item.
    tracker: DamageTracker,
    /// The last of that, and how it was turned.
    composited: Option<(Scanout, Transform)>,
    window: Rc<Window>,
    cursor: Option<CursorPlane>,
    /// Clients' buffers as framebuffers, or `None` for those that cannot be.
    imported: HashMap<WeakDmabuf, Option<Rc<GbmFramebuffer>>>,
    gbm: Gbm,
}

/// A client's buffer on screen. The client does not get it back while the picture lives.
struct Direct {
    framebuffer: Rc<GbmFramebuffer>,
    _picture: Picture,
}

impl AsRef<framebuffer::Handle> for Direct {
    fn as_ref(&self) -> &framebuffer::Handle {
        (*self.framebuffer).as_ref()
    }
}

impl GpuFrames {
    pub(super) fn new(
        gbm: &Gbm,
        gles: &Gles,
        surface: &DrmSurface,
        format: Fourcc,
        cursor: utils::Size<u32, utils::Buffer>,
    ) -> anyhow::Result<Self> {
        Ok(Self {
            tracker: DamageTracker::new(),
            composited: None,
            window: Window::new(
                gbm,
                gles.display(),
                surface.device_fd(),
                size_of(surface),
                format,
            )?,
            cursor: CursorPlane::claim(surface, Size::new(cursor.w as i32, cursor.h as i32)),
            imported: HashMap::new(),
            gbm: gbm.clone(),
        })
    }

    /// The planes that show `frame`. Short cuts are tried only on a `running` pipe, which can be
    /// asked whether it would take them.
    pub(super) fn draw(
        &mut self,
        surface: &DrmSurface,
        frame: &Frame<'_>,
        gles: &mut Gles,
        running: bool,
    ) -> anyhow::Result<Vec<Plane>> {
        self.imported.retain(|buffer, _| !buffer.is_gone());
        let may_ask = running && !surface.is_legacy();
        let takes = |planes: &[Plane]| surface.test_state(planes.iter().map(Plane::state), false);

        let cursor = frame.scene.items.last().filter(|_| frame.has_cursor && may_ask);
        let lifted = self.cursor.as_mut().zip(cursor).and_then(|(plane, item)| {
            plane.show(surface, item, frame).filter(|it| takes(std::slice::from_ref(it)).is_ok())
        });
        let items = &frame.scene.items[..frame.scene.items.len() - usize::from(lifted.is_some())];
        let cursor = lifted.or_else(|| self.cursor.as_ref().map(CursorPlane::hide));
        let with_cursor = |buffer, damage: &Damage| -> Vec<Plane> {
            [Plane::primary(surface, buffer, damage)].into_iter().chain(cursor.clone()).collect()
        };

        let filler = filler(items, frame).filter(|_| may_ask);
        if let Some(buffer) = filler.and_then(|(picture, it)| self.import(surface, picture, it)) {
            let planes = with_cursor(buffer, &Damage::new());
            if takes(&planes).is_ok() {
                self.composited = None;
                return Ok(planes);
            }
        }
        let scene = Scene { size: frame.scene.size, items: items.to_vec() };
        let (buffer, damage) = self.composite(&scene, frame.transform, gles)?;
        Ok(with_cursor(buffer, &damage))
    }

    /// A buffer that holds `scene`, and where it was drawn on.
    fn composite(
        &mut self,
        scene: &Scene<Picture>,
        transform: Transform,
        gles: &mut Gles,
    ) -> anyhow::Result<(Scanout, Damage)> {
        // Taken, so that after a failure too everything is drawn again.
        let last = self.composited.take().filter(|(_, turned)| *turned == transform);
        if last.is_none() {
            self.tracker.reset();
        }
        let unchanged = self.tracker.update(scene).is_empty();
        let (buffer, damage) = match last.filter(|_| unchanged) {
            Some((buffer, _)) => (buffer, Damage::new()),
            None => {
                let (size, stale) =
                    (transform.map_size(scene.size), |age| self.tracker.damage_for_age(age));
                let egl = &mut self.window.egl.borrow_mut();
                let drawn = gles.paint_surface(egl, size, scene, stale, transform)?;
                // SAFETY: painting ended with a swap.
                (unsafe { self.window.take_front() }?, drawn.transformed(transform, scene.size))
            }
        };
        self.composited = Some((buffer.clone(), transform));
        Ok((buffer, damage))
    }

    fn import(
        &mut self,
        surface: &DrmSurface,
        picture: &Picture,
        buffer: &Dmabuf,
    ) -> Option<Scanout> {
        let framebuffer = self.imported.entry(buffer.weak()).or_insert_with(|| {
            let imported =
                framebuffer_from_dmabuf(surface.device_fd(), &self.gbm, buffer, true, false);
            imported.inspect_err(|error| debug!("no direct scan-out: {error}")).ok().map(Rc::new)
        });
        Some(Rc::new(Direct { framebuffer: framebuffer.clone()?, _picture: picture.clone() }))
    }
}

/// The GPU buffer that is, pixel for pixel, all that the output shows.
fn filler<'a>(items: &'a [Item<Picture>], frame: &Frame<'_>) -> Option<(&'a Picture, &'a Dmabuf)> {
    let (size, whole) = (frame.scene.size, Rect::from_size(frame.scene.size));
    let top = items.iter().rev().find(|item| !item.bounds(size).is_empty())?;
    let Content::Image { image, source, transform } = &top.content else { return None };
    let Storage::Dmabuf(_, buffer) = image.storage() else { return None };
    let fits = top.dest == whole
        && top.opaque_parts(size).any(|part| part == whole)
        && *transform == frame.transform
        && image.size() == transform.map_size(size)
        && *source == Rect::from_size(image.size()).to_f64();
    // Without a modifier, only the GPU's driver knows how the pixels are laid out.
    let legible = buffer.format().modifier != Modifier::Invalid && !buffer.y_inverted();
    (fits && legible).then_some((image, buffer))
}
