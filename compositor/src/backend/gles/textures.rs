//! Pictures as textures. Those in memory are uploaded, and only where they changed.

use std::any::Any;
use std::collections::HashMap;
use std::rc::Weak;

use anyhow::{Context as _, bail, ensure};
use smithay::backend::renderer::ImportDma;
use smithay::backend::renderer::gles::ffi::types::GLenum;
use smithay::backend::renderer::gles::{GlesRenderer, GlesTexture, ffi};
use tracing::debug;
use transom_render::{Damage, Format, Image, Pixels, Rect, Size};

use super::size_of_texture;
use crate::surface::{Picture, Storage};

/// For this many frames a texture outlives its picture. The next picture of that surface takes it
/// over, but other outputs may be drawn first.
const GRACE: u64 = 8;

#[derive(Default)]
pub(super) struct Textures {
    /// By the version of the picture that each holds.
    uploads: HashMap<u64, Upload>,
    frame: u64,
}

struct Upload {
    texture: GlesTexture,
    format: Format,
    picture: Weak<dyn Any>,
    last_alive: u64,
    last_drawn: u64,
}

impl Textures {
    pub(super) fn next_frame(&mut self) {
        self.frame += 1;
        self.uploads.retain(|_, upload| {
            if upload.picture.strong_count() > 0 {
                upload.last_alive = self.frame;
            }
            self.frame - upload.last_alive <= GRACE
        });
    }

    /// `None` if the GPU will not take the picture. That costs one client its window, not
    /// everyone the frame.
    pub(super) fn get(
        &mut self,
        renderer: &mut GlesRenderer,
        picture: &Picture,
    ) -> Option<GlesTexture> {
        let texture = match picture.storage() {
            Storage::Dmabuf(_, buffer) => renderer.import_dmabuf(buffer, None).map_err(Into::into),
            _ => self.uploaded(renderer, picture),
        };
        texture.inspect_err(|error| debug!("a picture is not drawn: {error:#}")).ok()
    }

    fn uploaded(
        &mut self,
        renderer: &mut GlesRenderer,
        picture: &Picture,
    ) -> anyhow::Result<GlesTexture> {
        if let Some(upload) = self.uploads.get_mut(&picture.version()) {
            upload.last_drawn = self.frame;
            return Ok(upload.texture.clone());
        }
        let pixels = picture.pixels().context("its memory is gone")?;
        let (size, format) = (pixels.size(), pixels.format());
        let (texture, damage) = match self.take_earlier(picture, pixels) {
            Some(earlier) => earlier,
            None => {
                let texture = allocate(renderer, size, to_gl(format)?, format.has_alpha())?;
                (texture, Damage::full(size))
            }
        };
        write(renderer, &texture, pixels, damage)?;
        let upload = Upload {
            texture: texture.clone(),
            format,
            picture: picture.watch(),
            last_alive: self.frame,
            last_drawn: self.frame,
        };
        self.uploads.insert(picture.version(), upload);
        Ok(texture)
    }

    /// The texture of an earlier picture of the same surface, and where it is out of date.
    fn take_earlier(
        &mut self,
        picture: &Picture,
        pixels: Pixels<'_>,
    ) -> Option<(GlesTexture, Damage)> {
        let mut damage = Damage::new();
        let (&version, _) = self.uploads.iter().find(|&(&version, upload)| {
            upload.last_drawn != self.frame
                && upload.format == pixels.format()
                && size_of_texture(&upload.texture) == pixels.size()
                && picture.damage_since(version, &mut damage)
        })?;
        Some((self.uploads.remove(&version)?.texture, damage))
    }
}

/// GL's format and type for pixels.
fn to_gl(format: Format) -> anyhow::Result<(GLenum, GLenum)> {
    Ok(match format {
        Format::Argb8888 | Format::Xrgb8888 => (ffi::BGRA_EXT, ffi::UNSIGNED_BYTE),
        Format::Abgr8888 | Format::Xbgr8888 => (ffi::RGBA, ffi::UNSIGNED_BYTE),
        Format::Rgb565 => (ffi::RGB, ffi::UNSIGNED_SHORT_5_6_5),
        _ => bail!("GLES has no format for {format:?}"),
    })
}

/// A texture with undefined contents. Smithay's own uploads know neither strides nor 16 bits.
pub(super) fn allocate(
    renderer: &mut GlesRenderer,
    size: Size,
    (format, kind): (GLenum, GLenum),
    has_alpha: bool,
) -> anyhow::Result<GlesTexture> {
    let (Size { width, height, .. }, none) = (size, std::ptr::null());
    // SAFETY: the context is current, and GL reads nothing from a null pointer.
    let (id, error) = renderer.with_context(|gl| unsafe {
        let mut id = 0;
        gl.GetError();
        gl.GenTextures(1, &mut id);
        gl.BindTexture(ffi::TEXTURE_2D, id);
        gl.TexParameteri(ffi::TEXTURE_2D, ffi::TEXTURE_WRAP_S, ffi::CLAMP_TO_EDGE as i32);
        gl.TexParameteri(ffi::TEXTURE_2D, ffi::TEXTURE_WRAP_T, ffi::CLAMP_TO_EDGE as i32);
        gl.TexImage2D(ffi::TEXTURE_2D, 0, format as i32, width, height, 0, format, kind, none);
        (id, gl.GetError())
    })?;
    // SAFETY: the texture is new in this renderer's context, and has no other owner. Smithay
    // takes the format only to choose a shader, and RGBA's serves for all.
    let texture = unsafe {
        GlesTexture::from_raw(renderer, Some(ffi::RGBA), !has_alpha, id, (width, height).into())
    };
    ensure!(error == ffi::NO_ERROR, "a texture of {width}x{height} gave GL error {error:#x}");
    Ok(texture)
}

fn write(
    renderer: &mut GlesRenderer,
    texture: &GlesTexture,
    pixels: Pixels<'_>,
    mut damage: Damage,
) -> anyhow::Result<()> {
    let (format, kind) = to_gl(pixels.format())?;
    let (stride, depth) = (pixels.stride(), pixels.format().bytes_per_pixel());
    // GL counts a stride in pixels. One that is no whole number of them goes row by row.
    let row_length = i32::try_from(stride / depth).ok().filter(|_| stride % depth == 0);
    damage.clip(Rect::from_size(pixels.size()));
    // SAFETY: the context is current. Each call reads a rectangle that lies inside `pixels`, at
    // its stride or one row of it, and `Pixels` has checked that its bytes hold all rows.
    renderer.with_context(|gl| unsafe {
        gl.BindTexture(ffi::TEXTURE_2D, texture.tex_id());
        gl.PixelStorei(ffi::UNPACK_ALIGNMENT, 1);
        gl.PixelStorei(ffi::UNPACK_ROW_LENGTH, row_length.unwrap_or(0));
        for rect in damage.rects() {
            let (x, width) = (rect.min_x(), rect.width());
            let rows = if row_length.is_some() { rect.height() } else { 1 };
            for y in rect.y_range().step_by(rows as usize) {
                let from = pixels.bytes()[y as usize * stride + x as usize * depth..].as_ptr();
                gl.TexSubImage2D(ffi::TEXTURE_2D, 0, x, y, width, rows, format, kind, from.cast());
            }
        }
        gl.PixelStorei(ffi::UNPACK_ROW_LENGTH, 0);
        gl.PixelStorei(ffi::UNPACK_ALIGNMENT, 4);
    })?;
    Ok(())
}
