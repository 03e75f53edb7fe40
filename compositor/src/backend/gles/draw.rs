//! One frame: which parts of which items to draw, and the draw calls.

use smithay::backend::renderer::gles::{
    GlesError, GlesFrame, GlesRenderer, GlesTarget, GlesTexProgram, GlesTexture, Uniform,
    UniformName, UniformType, ffi,
};
use smithay::backend::renderer::{Color32F, Frame, Renderer};
use smithay::utils::{self, Physical, Rectangle};
use transom_render::{
    Color, Content, Damage, Item, PointF, Rect, RectF, Scene, Size, SizeF, Transform,
};

use super::{Gles, size_of_texture};
use crate::surface::Picture;

const SHADER: &str = concat!(
    include_str!("sampler.glsl"),
    "void main() { gl_FragColor = fetch(v_coords) * alpha; }"
);

/// Once what is left to draw has this many pieces, overdraw is cheaper than cutting it further.
const MAX_PIECES: usize = 64;

/// A rectangle of the target's pixels.
pub(super) type Piece = Rectangle<i32, Physical>;

/// An item, and the pieces of it that show.
struct Layer<'a> {
    item: &'a Item<Picture>,
    texture: Option<GlesTexture>,
    /// These replace what is beneath them.
    opaque: Vec<Piece>,
    blended: Vec<Piece>,
}

/// How the target holds the upright picture.
#[derive(Clone, Copy)]
struct View {
    upright: Size,
    transform: Transform,
}

impl View {
    fn rect(self, upright: Rect) -> Rect {
        self.transform.map_rect(upright, self.upright)
    }

    fn piece(self, upright: Rect) -> Piece {
        piece(self.rect(upright))
    }
}

pub(super) fn piece(rect: Rect) -> Piece {
    Piece::new(rect.origin.to_tuple().into(), rect.size.to_tuple().into())
}

pub(super) fn compile(renderer: &mut GlesRenderer) -> Result<GlesTexProgram, GlesError> {
    renderer.compile_custom_texture_shader(SHADER, &[UniformName::new("edges", UniformType::_4f)])
}

pub(super) fn begin<'frame, 'target>(
    renderer: &'frame mut GlesRenderer,
    target: &'frame mut GlesTarget<'target>,
    size: Size,
) -> Result<GlesFrame<'frame, 'target>, GlesError> {
    renderer.render(target, size.to_tuple().into(), utils::Transform::Normal)
}

impl Gles {
    /// Draws at least the damaged part of `scene` on a target of `size`.
    pub(super) fn draw(
        &mut self,
        target: &mut GlesTarget<'_>,
        size: Size,
        scene: &Scene<Picture>,
        damage: &Damage,
        transform: Transform,
    ) -> anyhow::Result<()> {
        let view = View { upright: transform.map_size(size), transform };
        let (mut layers, background) = plan(scene, damage, view);
        self.textures.next_frame();
        for layer in &mut layers {
            if let Content::Image { image, .. } = &layer.item.content {
                layer.texture = self.textures.get(&mut self.renderer, image);
            }
        }

        let mut frame = begin(&mut self.renderer, target, size)?;
        frame.clear(Color32F::BLACK, &background)?;
        for Layer { item, texture, opaque, blended } in layers {
            let alpha = (item.alpha.min(1.0) * 255.0).round() / 255.0;
            match (&item.content, texture) {
                (Content::Fill(color), _) => {
                    let whole = piece(Rect::from_size(size));
                    let pieces = [opaque, blended].concat();
                    Frame::draw_solid(&mut frame, whole, &pieces, to_gl(color.faded(alpha)))?;
                }
                (&Content::Image { source, transform, .. }, Some(texture)) => {
                    let to_source = |at| source_point(at, view, item.dest, source, transform);
                    let stamp = Stamp::new(&self.image_program, &texture, source, to_source);
                    stamp.replace(&mut frame, &opaque)?;
                    stamp.blend(&mut frame, &blended, alpha)?;
                }
                (Content::Image { .. }, None) => frame.clear(Color32F::BLACK, &opaque)?,
                (&Content::Blur { radius }, _) => {
                    let area = view.rect(item.bounds(scene.size.min(view.upright)));
                    drop(frame);
                    let blurred = self.blur.of(&mut self.renderer, target, area, radius)?;
                    frame = begin(&mut self.renderer, target, size)?;
                    let to_source = |at: PointF| at - area.origin.to_f64().to_vector();
                    let source = RectF::from_size(area.size.to_f64());
                    let stamp = Stamp::new(&self.image_program, &blurred, source, to_source);
                    stamp.blend(&mut frame, &blended, alpha)?;
                }
            }
        }
        // Whoever reads the result, a display controller or a read-back, waits for it by itself.
        frame.finish().map(drop).map_err(Into::into)
    }
}

/// The layers that show in `damage`, bottom first, and the pieces where the background does.
fn plan<'a>(
    scene: &'a Scene<Picture>,
    damage: &Damage,
    view: View,
) -> (Vec<Layer<'a>>, Vec<Piece>) {
    let size = scene.size.min(view.upright);
    let damage = with_whole_blurs(scene, damage, size).transformed(view.transform, view.upright);
    let mut uncovered: Vec<Piece> = damage.rects().iter().copied().map(piece).collect();
    let mut layers = Vec::new();
    for item in scene.items.iter().rev() {
        let bounds = item.bounds(size);
        let bounds = if bounds.is_empty() { continue } else { view.piece(bounds) };
        let visible: Vec<_> = uncovered.iter().filter_map(|it| it.intersection(bounds)).collect();
        if visible.is_empty() {
            continue;
        }
        let solid: Vec<_> = item.opaque_parts(size).map(|part| view.piece(part)).collect();
        let blended = Piece::subtract_rects_many(visible.iter().copied(), solid.iter().copied());
        let opaque = Piece::subtract_rects_many(visible, blended.iter().copied());
        layers.push(Layer { item, texture: None, opaque, blended });

        if matches!(item.content, Content::Blur { .. }) {
            uncovered = Piece::subtract_rects_many_in_place(uncovered, [bounds]);
            uncovered.push(bounds);
        } else if uncovered.len() < MAX_PIECES {
            uncovered = Piece::subtract_rects_many_in_place(uncovered, solid);
        }
    }
    layers.reverse();
    (layers, uncovered)
}

/// A blur reads the target, where the last frame is blurred already. So all that lies beneath it
/// is drawn again, or none of it.
fn with_whole_blurs(scene: &Scene<Picture>, damage: &Damage, size: Size) -> Damage {
    let blurs = scene.items.iter().filter(|item| matches!(item.content, Content::Blur { .. }));
    let mut blurs: Vec<Rect> = blurs.map(|item| item.bounds(size)).collect();
    let mut damage = damage.clone();
    while let Some(index) =
        blurs.iter().position(|blur| damage.rects().iter().any(|rect| rect.intersects(blur)))
    {
        damage.add(blurs.swap_remove(index));
    }
    damage
}

/// The point of an image's buffer that is shown at this point of the target.
fn source_point(at: PointF, view: View, dest: Rect, source: RectF, buffer: Transform) -> PointF {
    let target = view.transform.map_size(view.upright).to_f64();
    let dest = dest.to_f64();
    let inside = view.transform.invert().map_point(at, target) - dest.origin;
    let share = inside.component_div(dest.size.to_vector()).to_point();
    let share = buffer.map_point(share, SizeF::splat(1.0)).to_vector();
    source.origin + share.component_mul(source.size.to_vector())
}

fn to_gl(color: Color) -> Color32F {
    [color.r, color.g, color.b, color.a].map(|channel| f32::from(channel) / 255.0).into()
}

/// A part of a texture, laid over the target and ready to be drawn in pieces.
pub(super) struct Stamp<'a> {
    program: &'a GlesTexProgram,
    texture: &'a GlesTexture,
    /// From the target's pixels to texture coordinates, by columns.
    matrix: [[f32; 3]; 3],
    uniforms: Vec<Uniform<'static>>,
}

impl<'a> Stamp<'a> {
    /// `to_source`, which must be affine, takes a point of the target to the texture's pixels.
    pub(super) fn new(
        program: &'a GlesTexProgram,
        texture: &'a GlesTexture,
        source: RectF,
        to_source: impl Fn(PointF) -> PointF,
    ) -> Self {
        let size = size_of_texture(texture).to_f64();
        let to_unit = |at: PointF| {
            let y = if texture.is_y_inverted() { size.height - at.y } else { at.y };
            PointF::new(at.x / size.width, y / size.height)
        };
        let map = |x, y| to_unit(to_source(PointF::new(x, y)));
        let origin = map(0.0, 0.0);
        let (across, down) = ((map(1.0, 0.0) - origin).to_f32(), (map(0.0, 1.0) - origin).to_f32());
        let origin = origin.to_f32();

        // A crop that misses a whole number by a rounding error does not touch the next pixel.
        let touched = source.inflate(-1e-6, -1e-6).round_out();
        let centres = touched.intersection(&size.into()).unwrap_or(touched).inflate(-0.5, -0.5);
        let (a, b) = (to_unit(centres.min()).to_f32(), to_unit(centres.max()).to_f32());
        Self {
            program,
            texture,
            matrix: [[across.x, across.y, 0.0], [down.x, down.y, 0.0], [origin.x, origin.y, 1.0]],
            uniforms: vec![Uniform::new("edges", [a.x, a.y.min(b.y), b.x, a.y.max(b.y)])],
        }
    }

    pub(super) fn with(mut self, uniform: Uniform<'static>) -> Self {
        self.uniforms.push(uniform);
        self
    }

    fn blend(
        &self,
        frame: &mut GlesFrame<'_, '_>,
        pieces: &[Piece],
        alpha: f32,
    ) -> Result<(), GlesError> {
        const IDENTITY: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let pieces = pieces.iter().flat_map(|it| [it.loc.x, it.loc.y, it.size.w, it.size.h]);
        frame.render_texture(
            self.texture,
            self.matrix.into(),
            IDENTITY.into(),
            Some(pieces.map(|number| number as f32)),
            alpha,
            Some(self.program),
            &self.uniforms,
        )
    }

    pub(super) fn replace(
        &self,
        frame: &mut GlesFrame<'_, '_>,
        pieces: &[Piece],
    ) -> Result<(), GlesError> {
        // SAFETY: the context is current, and the state that Smithay expects is restored below.
        frame.with_context(|gl| unsafe { gl.Disable(ffi::BLEND) })?;
        let drawn = self.blend(frame, pieces, 1.0);
        // SAFETY: the context is current.
        frame.with_context(|gl| unsafe { gl.Enable(ffi::BLEND) })?;
        drawn
    }
}
