//! Turns a committed buffer, with its scale, transform and viewport, into something to draw.

use smithay::backend::allocator::Buffer as _;
use smithay::backend::allocator::format::has_alpha;
use smithay::backend::renderer::utils::Buffer;
use smithay::utils::Rectangle;
use smithay::wayland::compositor::{self, BufferAssignment, SurfaceAttributes, SurfaceData};
use smithay::wayland::dmabuf::get_dmabuf;
use smithay::wayland::single_pixel_buffer::get_single_pixel_buffer;
use smithay::wayland::viewporter::{ViewportCachedState, ensure_viewport_valid};
use transom_policy::{Rect, Size};
use transom_render::{self as render, Color, Damage, Image, RectF, Transform};
use wayland_server::Resource;
use wayland_server::protocol::wl_buffer::WlBuffer;

use super::{Picture, Region, ShmBuffer, Storage, clamped};
use crate::limits;

/// What a surface shows.
#[derive(Clone)]
pub(crate) struct Content {
    pub paint: render::Content<Picture>,
    pub size: Size,
    /// Whether every pixel is opaque.
    pub opaque: bool,
}

impl Content {
    /// Differs for each new picture. A plain colour has none.
    pub(crate) fn version(&self) -> Option<u64> {
        match &self.paint {
            render::Content::Image { image, .. } => Some(image.version()),
            _ => None,
        }
    }
}

/// How a surface's coordinates lie on its buffer.
#[derive(Clone, Copy, PartialEq)]
struct View {
    size: Size,
    /// The part shown, in the pixels of the buffer turned upright.
    crop: RectF,
    upright: render::Size,
    transform: Transform,
}

impl View {
    fn new(
        buffer: render::Size,
        attributes: &SurfaceAttributes,
        states: &SurfaceData,
    ) -> Option<Self> {
        let transform = Transform::from_number(attributes.buffer_transform.into())?;
        let (upright, scale) = (transform.map_size(buffer), attributes.buffer_scale.max(1));
        let whole = upright / scale;
        if !ensure_viewport_valid(states, (whole.width, whole.height).into()) {
            return None;
        }
        let viewport = *states.cached_state.get::<ViewportCachedState>().current();
        let crop = viewport.src.map_or(RectF::from_size(upright.to_f64()), |src| {
            euclid::rect(src.loc.x, src.loc.y, src.size.w, src.size.h) * f64::from(scale)
        });
        let size = viewport.size().map_or(whole.cast_unit(), |size| Size::new(size.w, size.h));
        let size = size.clamp(Size::splat(1), Size::splat(limits::COORDINATE));
        Some(Self { size, crop, upright, transform })
    }

    fn source(&self) -> RectF {
        self.transform.map_rect(self.crop, self.upright.to_f64())
    }

    fn on_buffer(&self, rect: Rect) -> RectF {
        let rect = rect.intersection(&Rect::from_size(self.size)).unwrap_or_default();
        let (rect, size) = (rect.to_f64().cast_unit(), self.size.to_f64());
        let scaled = rect.scale(self.crop.width() / size.width, self.crop.height() / size.height);
        self.transform
            .map_rect(scaled.translate(self.crop.origin.to_vector()), self.upright.to_f64())
    }
}

#[derive(Clone)]
enum Source {
    Pixels(Storage, render::Size),
    Solid(Color),
}

impl Source {
    /// None for a buffer that needs a renderer we do not have.
    fn new(buffer: WlBuffer, held: Option<&Self>) -> Option<Self> {
        if let Ok(pixel) = get_single_pixel_buffer(&buffer) {
            let [r, g, b, a] = pixel.rgba8888();
            buffer.release();
            return Some(Self::Solid(Color::from_argb(u32::from_be_bytes([a, r, g, b]))));
        }
        let (shm, dmabuf) = (buffer.data::<ShmBuffer>().cloned(), get_dmabuf(&buffer).cloned());
        let hold = match held {
            // A second hold on the buffer would release it when the first ended.
            Some(Self::Pixels(Storage::Shm(hold, _) | Storage::Dmabuf(hold, _), _))
                if **hold == buffer =>
            {
                hold.clone()
            }
            _ => Buffer::with_implicit(buffer),
        };
        if let Some(shm) = shm {
            let size = shm.size;
            return Some(Self::Pixels(Storage::Shm(hold, shm), size));
        }
        let dmabuf = dmabuf.ok()?;
        let size = render::Size::new(dmabuf.size().w, dmabuf.size().h);
        Some(Self::Pixels(Storage::Dmabuf(hold, dmabuf), size))
    }

    fn size(&self) -> render::Size {
        match self {
            Self::Pixels(_, size) => *size,
            Self::Solid(_) => render::Size::splat(1),
        }
    }

    fn has_alpha(&self) -> bool {
        match self {
            Self::Pixels(Storage::Shm(_, shm), _) => shm.format.has_alpha(),
            Self::Pixels(Storage::Dmabuf(_, dmabuf), _) => has_alpha(dmabuf.format().code),
            Self::Pixels(Storage::Own(_), _) => true,
            Self::Solid(color) => color.a < 255,
        }
    }
}

/// A surface's buffer, and the content that was last made from it.
#[derive(Default)]
pub(super) struct Attachment {
    source: Option<Source>,
    view: Option<View>,
    opaque: Region,
    pub content: Option<Content>,
}

impl Attachment {
    /// Takes the buffer and the damage of a commit.
    pub(super) fn commit(
        &mut self,
        attributes: &mut SurfaceAttributes,
        states: &SurfaceData,
        opaque: &Region,
    ) {
        let attached = attributes.buffer.is_some();
        match attributes.buffer.take() {
            Some(BufferAssignment::NewBuffer(new)) => {
                self.source = Source::new(new, self.source.as_ref())
            }
            Some(BufferAssignment::Removed) => self.source = None,
            None => {}
        }
        let view =
            self.source.as_ref().and_then(|source| View::new(source.size(), attributes, states));
        if attached
            || !attributes.damage.is_empty()
            || view != self.view
            || !opaque.is(&self.opaque)
        {
            (self.view, self.opaque) = (view, opaque.clone());
            self.content = self.make_content(&attributes.damage);
        }
        attributes.damage.clear();
    }

    fn make_content(&self, declared: &[compositor::Damage]) -> Option<Content> {
        let (source, view) = self.source.as_ref().zip(self.view)?;
        let whole = Rect::from_size(view.size);
        let promised = if source.has_alpha() { self.opaque.parts() } else { vec![whole] };
        let opaque = promised.iter().any(|part| part.contains_rect(&whole));
        let paint = match source {
            Source::Solid(color) => render::Content::Fill(*color),
            Source::Pixels(storage, size) => {
                let mut damage = Damage::new();
                for rect in declared {
                    damage.add(match rect {
                        compositor::Damage::Surface(rect) => {
                            view.on_buffer(plain(rect)).round_out().to_i32()
                        }
                        compositor::Damage::Buffer(rect) => plain(rect).cast_unit(),
                    });
                }
                damage.clip(render::Rect::from_size(*size));
                let parts = match opaque {
                    true => vec![view.source().round_out().to_i32()],
                    false => promised
                        .iter()
                        .map(|&part| view.on_buffer(part).round_in().to_i32())
                        .collect(),
                };
                let image = Picture::new(storage.clone(), *size, parts, self.picture(), damage);
                render::Content::Image { image, source: view.source(), transform: view.transform }
            }
        };
        Some(Content { paint, size: view.size, opaque })
    }

    pub(super) fn picture(&self) -> Option<&Picture> {
        match &self.content.as_ref()?.paint {
            render::Content::Image { image, .. } => Some(image),
            _ => None,
        }
    }
}

fn plain<Space>(rect: &Rectangle<i32, Space>) -> Rect {
    clamped(rect.loc.x, rect.loc.y, rect.size.w, rect.size.h)
}

impl From<Picture> for Content {
    fn from(image: Picture) -> Self {
        let (size, source) = (image.size().cast_unit(), RectF::from_size(image.size().to_f64()));
        let paint = render::Content::Image { image, source, transform: Transform::Normal };
        Self { paint, size, opaque: false }
    }
}
