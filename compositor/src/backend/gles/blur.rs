//! Blurs a part of the target with three box filters each way, as the CPU does.

use smithay::backend::renderer::Bind;
use smithay::backend::renderer::gles::{
    GlesRenderer, GlesTarget, GlesTexProgram, GlesTexture, Uniform, UniformName, UniformType, ffi,
};
use transom_render::{Point, Rect, Size};

use super::draw::{Stamp, begin, piece};
use super::{new_texture, size_of_texture, textures};

const SHADER: &str = concat!(include_str!("sampler.glsl"), include_str!("blur.glsl"));

pub(super) struct Blur {
    program: GlesTexProgram,
    /// A copy of the target, and two textures that passes take turns on.
    scratch: Option<[GlesTexture; 3]>,
}

impl Blur {
    pub(super) fn new(renderer: &mut GlesRenderer) -> anyhow::Result<Self> {
        let uniforms = [
            UniformName::new("edges", UniformType::_4f),
            UniformName::new("stride", UniformType::_2f),
            UniformName::new("reach", UniformType::_1f),
        ];
        Ok(Self {
            program: renderer.compile_custom_texture_shader(SHADER, &uniforms)?,
            scratch: None,
        })
    }

    /// A texture of `area`'s size that holds that part of the target, blurred.
    pub(super) fn of(
        &mut self,
        renderer: &mut GlesRenderer,
        target: &mut GlesTarget<'_>,
        area: Rect,
        radius: u32,
    ) -> anyhow::Result<GlesTexture> {
        let Rect { origin: Point { x, y, .. }, size } = area;
        let [mut from, mut to, mut spare] = self.scratch_of(renderer, size)?;
        begin(renderer, target, size)?.with_context(|gl| {
            // SAFETY: the context is current, the texture is alive, and no memory is passed.
            unsafe {
                gl.BindTexture(ffi::TEXTURE_2D, from.tex_id());
                gl.CopyTexSubImage2D(ffi::TEXTURE_2D, 0, 0, 0, x, y, size.width, size.height);
            }
        })?;

        let whole = Rect::from_size(size);
        let reaches = (0..3).map(|pass| (radius.min(255) + pass) / 3).filter(|&reach| reach > 0);
        for stride in [[1.0 / size.width as f32, 0.0], [0.0, 1.0 / size.height as f32]] {
            for reach in reaches.clone() {
                let stamp = Stamp::new(&self.program, &from, whole.to_f64(), |at| at)
                    .with(Uniform::new("stride", stride))
                    .with(Uniform::new("reach", reach as f32));
                let mut pass = renderer.bind(&mut to)?;
                stamp.replace(&mut begin(renderer, &mut pass, size)?, &[piece(whole)])?;
                drop(pass);
                std::mem::swap(&mut to, &mut spare);
                from = spare.clone();
            }
        }
        Ok(from)
    }

    fn scratch_of(
        &mut self,
        renderer: &mut GlesRenderer,
        size: Size,
    ) -> anyhow::Result<[GlesTexture; 3]> {
        let scratch = match self.scratch.take() {
            Some(scratch) if size_of_texture(&scratch[0]) == size => scratch,
            _ => [
                // A target without alpha can only be copied to a texture without.
                textures::allocate(renderer, size, (ffi::RGB, ffi::UNSIGNED_BYTE), false)?,
                new_texture(renderer, size)?,
                new_texture(renderer, size)?,
            ],
        };
        Ok(self.scratch.insert(scratch).clone())
    }
}
