//! Draws the damaged part of a scene.
//!
//! Each damaged rectangle is reduced to layers ([`plan`]), cut into tiles ([`painter`]), and each
//! tile into cells with one stack of layers ([`cells`]). A kernel blends a whole stack at once.
//! A tile with very many edges is instead painted layer by layer while it is in the cache.

mod cells;
mod fetch;
mod painter;
mod plan;
mod sources;

use std::{fmt, mem};

use fearless_simd::Level;

use self::painter::{Painter, Target};
use self::plan::{Layer, Paint, plan};
use self::sources::Sources;
use crate::geometry::{Area, pixel_count};
use crate::kernels::{Blur, Scratch, Stores};
use crate::mapping::Mapping;
use crate::{Canvas, Content, Damage, Image, Pixels, Point, Rect, Scene, Transform};

/// Damage of more pixels than this would only push more useful things out of the cache.
const MAX_CACHED_PIXELS: i64 = 1 << 18;

/// The vector instructions that a renderer uses. All give the same pixels.
#[derive(Clone, Copy, Debug)]
pub struct InstructionSet {
    level: Level,
    name: &'static str,
}

impl InstructionSet {
    /// All that this processor has, best first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        let sets = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            [
                (best.as_avx512().map(Level::Avx512), "AVX-512"),
                (best.as_avx2().map(Level::Avx2), "AVX2"),
                (best.as_sse4_2().map(Level::Sse4_2), "SSE4.2"),
                (best.as_sse2().map(Level::Sse2), "SSE2"),
            ]
            .as_slice(),
            #[cfg(target_arch = "aarch64")]
            [(best.as_neon().map(Level::Neon), "NEON")].as_slice(),
            [(best.is_fallback().then_some(best), "scalar")].as_slice(),
        ]
        .concat();
        sets.into_iter().filter_map(|(level, name)| Some(Self { level: level?, name })).collect()
    }

    /// The best that this processor has.
    pub fn best() -> Self {
        Self::available().first().copied().unwrap_or(Self { level: Level::new(), name: "other" })
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}

/// Draws scenes on the CPU.
///
/// It holds only working memory, so it allocates nothing once it has seen a frame like the next.
/// That is a few tiles, of at most half a megabyte each, and three pictures as large as the blurred
/// area while a scene has a blur. Use one renderer for each output.
pub struct Renderer {
    instructions: InstructionSet,
    layers: Vec<Layer>,
    painter: Painter,
    backdrop: Backdrop,
}

/// The working memory for blurs.
#[derive(Default)]
struct Backdrop {
    /// All up to the last blur that has been applied.
    done: Scratch,
    next: Scratch,
    blur: Blur,
}

impl Renderer {
    /// A renderer that uses the best instructions this processor has.
    pub fn new() -> Self {
        Self::with(InstructionSet::best())
    }

    /// A renderer that uses these instructions.
    pub fn with(instructions: InstructionSet) -> Self {
        Self {
            instructions,
            layers: Vec::new(),
            painter: Painter::default(),
            backdrop: Backdrop::default(),
        }
    }

    /// The instructions in use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.instructions
    }

    /// Draws the damaged part of a scene on a canvas that holds it as `output` says.
    ///
    /// `damage` is in the scene's pixels. Each damaged pixel is written once, no other is written,
    /// and the canvas is never read. Where the canvas is larger than the scene, it is black.
    pub fn draw<I: Image>(
        &mut self,
        scene: &Scene<I>,
        damage: &Damage,
        output: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        let images = |index: usize| match &scene.items[index].content {
            Content::Image { image, .. } => image.pixels(),
            _ => None,
        };
        self.draw_layers(
            &|area, layers| plan(scene, area, layers),
            &images,
            damage,
            output,
            canvas,
        );
        if scene.items.iter().all(|item| item.blur_radius().is_none()) {
            self.backdrop = Backdrop::default();
        }
    }

    /// Copies the damaged part of a finished, upright picture to a canvas of any layout, which
    /// holds it as `output` says.
    pub fn blit(
        &mut self,
        picture: Pixels<'_>,
        damage: &Damage,
        output: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        let whole = Rect::from_size(picture.size());
        let plan = |_, layers: &mut Vec<Layer>| {
            let mapping = Mapping::new(whole, whole.to_f64(), Transform::Normal, whole.size);
            layers.clear();
            layers.extend(mapping.map(|mapping| Layer {
                area: whole.to_box2d(),
                paint: Paint::Image { item: 0, mapping, exact: mapping.exact(), opacity: 255 },
            }));
        };
        self.draw_layers(&plan, &|_| Some(picture), damage, output, canvas);
    }

    /// The part of drawing that is the same for every type of image, and so is compiled once.
    fn draw_layers<'a>(
        &mut self,
        plan: &dyn Fn(Area, &mut Vec<Layer>),
        images: &dyn Fn(usize) -> Option<Pixels<'a>>,
        damage: &Damage,
        transform: Transform,
        canvas: &mut Canvas<'_>,
    ) {
        let screen = Area::from_size(transform.map_size(canvas.size()));
        let areas = || damage.areas().filter_map(|area| area.intersection(&screen));
        let is_large = areas().map(pixel_count).sum::<i64>() > MAX_CACHED_PIXELS;
        let stores = if is_large { Stores::Streamed } else { Stores::Cached };
        let mut target = Target { canvas, transform, origin: Point::zero(), stores };
        for area in areas() {
            plan(area, &mut self.layers);
            self.apply_blurs(images);
            let sources = Sources {
                level: self.instructions.level,
                layers: &self.layers,
                images: &|index| images(index),
                backdrop: &self.backdrop.done,
            };
            self.painter.paint(sources, area, &mut target);
        }
        stores.finish();
    }

    /// From the bottom up, paints what lies beneath each blur, blurs it, and puts the result in
    /// the blur's place. Each backdrop hides the one before, so two pictures serve any number.
    fn apply_blurs<'a>(&mut self, images: &dyn Fn(usize) -> Option<Pixels<'a>>) {
        let Backdrop { done, next, blur } = &mut self.backdrop;
        let level = self.instructions.level;
        let blurs = self.layers.iter().filter(|layer| matches!(layer.paint, Paint::Blur { .. }));
        let region = blurs.fold(Area::zero(), |region, layer| region.union(&layer.area));
        for index in (0..self.layers.len()).rev() {
            let Layer { area, paint: Paint::Blur { radius, opacity } } = self.layers[index] else {
                continue;
            };
            let layers = &self.layers[index + 1..];
            let sources = Sources { level, layers, images: &|index| images(index), backdrop: done };
            let mut target = Target {
                canvas: &mut next.resize(region.size()),
                transform: Transform::Normal,
                origin: region.min,
                stores: Stores::Cached,
            };
            self.painter.paint(sources, region, &mut target);
            let part = area.translate(-region.min.to_vector());
            blur.apply(level, next, part, (radius, opacity), done);
            mem::swap(done, next);
            self.layers[index] = Layer { area: region, paint: Paint::Backdrop };
        }
    }
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Renderer({})", self.instructions)
    }
}
