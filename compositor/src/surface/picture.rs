//! The pixels behind an item of a scene.

use std::any::Any;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::backend::renderer::utils::Buffer;
use transom_render::{Damage, Format, Image, Pixels, Pixmap, Rect, Size};

use super::Mapping;
use crate::clients::Charge;

/// How many commits back a picture knows its damage.
const HISTORY: usize = 4;

/// One committed state of a surface's content, or something that the compositor drew.
/// A client's buffer is released when the last picture of it is dropped.
#[derive(Clone)]
pub(crate) struct Picture(Rc<Inner>);

struct Inner {
    storage: Storage,
    size: Size,
    opaque: Vec<Rect>,
    /// Unique among all pictures.
    version: u64,
    /// Earlier versions, newest first, each with the box around what has changed since. For the
    /// newest, `damage` is more exact.
    earlier: [Option<(u64, Rect)>; HISTORY],
    damage: Damage,
}

#[derive(Clone)]
pub(crate) enum Storage {
    Shm(Buffer, ShmBuffer),
    Dmabuf(Buffer, Dmabuf),
    Own(Rc<Pixmap>),
}

/// A client's memory, which counts against its package for as long as any buffer needs it.
pub(crate) struct Pool {
    pub mapping: Mapping,
    pub _charges: [Charge; 2],
}

/// The place of a `wl_buffer` in its pool, which has been checked to lie inside.
#[derive(Clone)]
pub(crate) struct ShmBuffer {
    pub pool: Arc<Pool>,
    pub offset: usize,
    pub size: Size,
    pub stride: usize,
    pub format: Format,
}

impl ShmBuffer {
    pub(crate) fn pixels(&self) -> Option<Pixels<'_>> {
        let bytes = self.pool.mapping.bytes().get(self.offset..)?;
        Pixels::new(bytes, self.size, self.stride, self.format).ok()
    }
}

impl Picture {
    /// A picture that differs from `previous` by `damage`.
    pub(crate) fn new(
        storage: Storage,
        size: Size,
        opaque: Vec<Rect>,
        previous: Option<&Self>,
        damage: Damage,
    ) -> Self {
        static VERSIONS: AtomicU64 = AtomicU64::new(1);

        let mut earlier = [None; HISTORY];
        if let Some(Self(previous)) = previous.filter(|previous| previous.0.size == size) {
            let changed = damage.bounds();
            earlier[0] = Some((previous.version, changed));
            for (entry, older) in earlier[1..].iter_mut().zip(previous.earlier) {
                *entry = older.map(|(version, since)| (version, union(since, changed)));
            }
        }
        let version = VERSIONS.fetch_add(1, Ordering::Relaxed);
        Self(Rc::new(Inner { storage, size, opaque, version, earlier, damage }))
    }

    pub(crate) fn storage(&self) -> &Storage {
        &self.0.storage
    }

    /// Lets a cache tell when the picture is gone, without holding its buffer.
    pub(crate) fn watch(&self) -> Weak<dyn Any> {
        Rc::<Inner>::downgrade(&self.0)
    }
}

fn union(a: Rect, b: Rect) -> Rect {
    a.to_box2d().union(&b.to_box2d()).to_rect()
}

impl From<Pixmap> for Picture {
    fn from(pixmap: Pixmap) -> Self {
        let size = pixmap.size();
        Self::new(Storage::Own(Rc::new(pixmap)), size, Vec::new(), None, Damage::new())
    }
}

impl Image for Picture {
    fn size(&self) -> Size {
        self.0.size
    }

    fn pixels(&self) -> Option<Pixels<'_>> {
        match &self.0.storage {
            Storage::Shm(_, buffer) => buffer.pixels(),
            Storage::Dmabuf(..) => None,
            Storage::Own(pixmap) => Some(pixmap.view()),
        }
    }

    fn version(&self) -> u64 {
        self.0.version
    }

    fn damage_since(&self, version: u64, out: &mut Damage) -> bool {
        let mut known = self.0.earlier.iter().flatten().enumerate();
        match known.find(|(_, (earlier, _))| *earlier == version) {
            Some((0, _)) => out.add_all(&self.0.damage),
            Some((_, (_, changed))) => out.add(*changed),
            None => return version == self.0.version,
        }
        true
    }

    fn opaque(&self) -> &[Rect] {
        &self.0.opaque
    }
}
