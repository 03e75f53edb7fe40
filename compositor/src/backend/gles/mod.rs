//! Draws on a GPU the scenes that `transom_render` draws on the CPU, by the same rules.
//!
//! Smithay provides the context, dmabuf import and draw calls. All geometry is worked out here,
//! in the target's own pixels, so that both renderers turn and crop a picture alike.

mod blur;
mod draw;
mod platform;
mod textures;

use std::ops::Range;

use anyhow::{Context as _, ensure};
use smithay::backend::allocator::Fourcc;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::egl::native::{EGLNativeDisplay, EGLSurfacelessDisplay};
use smithay::backend::egl::{EGLContext, EGLDevice, EGLDisplay, EGLSurface};
use smithay::backend::renderer::gles::{
    GlesRenderer, GlesTarget, GlesTexProgram, GlesTexture, ffi,
};
use smithay::backend::renderer::{Bind, ImportDma, Offscreen, Texture};
use smithay::wayland::dmabuf::{DmabufFeedback, DmabufFeedbackBuilder};
use transom_render::{Canvas, Damage, Format, Pixels, Renderer, Scene, Size, Transform};

use self::blur::Blur;
pub(super) use self::platform::kernel_has_gpu;
use self::textures::Textures;
use crate::surface::Picture;

pub(super) struct Gles {
    image_program: GlesTexProgram,
    blur: Blur,
    textures: Textures,
    /// Where frames that are wanted in memory are drawn, and then read to.
    offscreen: Option<GlesTexture>,
    read_back: Vec<u8>,
    /// The device that clients should allocate on.
    node: Option<libc::dev_t>,
    name: String,
    renderer: GlesRenderer,
}

impl Gles {
    /// On the default GPU, or else in software, with no display.
    pub(super) fn offscreen() -> anyhow::Result<Self> {
        Self::new(|| Ok(EGLSurfacelessDisplay), None)
    }

    /// On the display that `native` opens. `card` stands in where EGL names no render node.
    pub(super) fn new<N: EGLNativeDisplay + 'static>(
        native: impl FnOnce() -> anyhow::Result<N>,
        card: Option<libc::dev_t>,
    ) -> anyhow::Result<Self> {
        platform::load_egl()?;
        // SAFETY: no EGL display in this process is made or ended other than through Smithay.
        let display = unsafe { EGLDisplay::new(native()?) }.context("EGL has no driver")?;
        let context = EGLContext::new(&display).context("EGL gives no context")?;
        // SAFETY: the context is new, so it is current on no other thread.
        let mut renderer = unsafe { GlesRenderer::new(context) }?;
        let device = EGLDevice::device_for_display(&display).ok();
        let node = device.and_then(|device| device.try_get_render_node().ok().flatten());
        Ok(Self {
            image_program: draw::compile(&mut renderer)?,
            blur: Blur::new(&mut renderer)?,
            textures: Textures::default(),
            offscreen: None,
            read_back: Vec::new(),
            node: node.map(|node| node.dev_id()).or(card),
            name: renderer.with_context(platform::driver_name)?,
            renderer,
        })
    }

    /// What the driver calls itself.
    pub(super) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn is_software(&self) -> bool {
        ["llvmpipe", "softpipe", "SwiftShader"].iter().any(|name| self.name.contains(name))
    }

    pub(super) fn display(&self) -> &EGLDisplay {
        self.renderer.egl_context().display()
    }

    pub(super) fn dmabuf_feedback(&self) -> Option<DmabufFeedback> {
        let formats = self.renderer.dmabuf_formats();
        formats.iter().next()?;
        DmabufFeedbackBuilder::new(self.node?, formats).build().ok()
    }

    pub(super) fn import(&mut self, buffer: &Dmabuf) -> bool {
        self.renderer.import_dmabuf(buffer, None).is_ok()
    }

    /// Draws the damaged part of a scene, and has `cpu` copy it to a canvas of any layout.
    pub(super) fn paint(
        &mut self,
        scene: &Scene<Picture>,
        damage: &Damage,
        transform: Transform,
        canvas: &mut Canvas<'_>,
        cpu: &mut Renderer,
    ) -> anyhow::Result<()> {
        let size = canvas.size();
        let mut texture = self.offscreen_of(size)?;
        let mut target = self.renderer.bind(&mut texture)?;
        self.draw(&mut target, size, scene, damage, transform)?;
        let damage = damage.transformed(transform, transform.map_size(size));
        let pixels = self.read(&mut target, size, damage.bounds().y_range())?;
        cpu.blit(pixels, &damage, Transform::Normal, canvas);
        Ok(())
    }

    /// Draws a frame of `size` on a window surface, and swaps its buffers. `damage` gives the
    /// part to draw in a buffer of some age, and that part is returned.
    pub(super) fn paint_surface(
        &mut self,
        surface: &mut EGLSurface,
        size: Size,
        scene: &Scene<Picture>,
        damage: impl FnOnce(usize) -> Damage,
        transform: Transform,
    ) -> anyhow::Result<Damage> {
        // SAFETY: the context is only ever used on this thread.
        unsafe { self.renderer.egl_context().make_current_with_surface(surface) }?;
        let knows_age = self.display().extensions().iter().any(|it| it == "EGL_EXT_buffer_age");
        let age = knows_age.then(|| surface.buffer_age()?.try_into().ok()).flatten();
        let damage = damage(age.unwrap_or(0));
        let mut target = self.renderer.bind(&mut *surface)?;
        self.draw(&mut target, size, scene, &damage, bottom_up(transform))?;
        drop(target);
        surface.swap_buffers(None)?;
        Ok(damage)
    }

    /// A texture of at least this size. It only grows, so that outputs can share it.
    fn offscreen_of(&mut self, size: Size) -> anyhow::Result<GlesTexture> {
        let had = self.offscreen.as_ref().map_or(Size::zero(), size_of_texture);
        match &self.offscreen {
            Some(texture) if had.contains(size) => Ok(texture.clone()),
            _ => Ok(self.offscreen.insert(new_texture(&mut self.renderer, had.max(size))?).clone()),
        }
    }

    /// A picture of `size` in which these rows are the target's. GLES 2 can read no less.
    fn read(
        &mut self,
        target: &mut GlesTarget<'_>,
        size: Size,
        rows: Range<i32>,
    ) -> anyhow::Result<Pixels<'_>> {
        let stride = size.width as usize * 4;
        self.read_back.resize(self.read_back.len().max(stride * size.height as usize), 0);
        let to = &mut self.read_back[rows.start as usize * stride..rows.end as usize * stride];
        let (to, y, height) = (to.as_mut_ptr().cast(), rows.start, rows.len() as i32);
        let error = draw::begin(&mut self.renderer, target, size)?.with_context(|gl| {
            // SAFETY: the context is current, and `to` has room for these rows of four bytes a
            // pixel, which at the default alignment have no padding.
            unsafe {
                gl.GetError();
                gl.ReadPixels(0, y, size.width, height, ffi::RGBA, ffi::UNSIGNED_BYTE, to);
                gl.GetError()
            }
        })?;
        ensure!(error == ffi::NO_ERROR, "reading a frame back gave GL error {error:#x}");
        Ok(Pixels::new(&self.read_back, size, stride, Format::Xbgr8888)?)
    }
}

fn new_texture(renderer: &mut GlesRenderer, size: Size) -> anyhow::Result<GlesTexture> {
    // BGRA is the one format that Smithay asks of every GLES 2 driver.
    Ok(renderer.create_buffer(Fourcc::Argb8888, size.to_tuple().into())?)
}

fn size_of_texture(texture: &GlesTexture) -> Size {
    Size::new(texture.size().w, texture.size().h)
}

/// The same transform for a window surface, whose rows GL counts from the bottom.
fn bottom_up(transform: Transform) -> Transform {
    match transform {
        Transform::Normal => Transform::Flipped180,
        Transform::Rotate90 => Transform::Flipped90,
        Transform::Rotate180 => Transform::Flipped,
        Transform::Rotate270 => Transform::Flipped270,
        Transform::Flipped => Transform::Rotate180,
        Transform::Flipped90 => Transform::Rotate90,
        Transform::Flipped180 => Transform::Normal,
        Transform::Flipped270 => Transform::Rotate270,
    }
}

#[cfg(test)]
mod tests;
