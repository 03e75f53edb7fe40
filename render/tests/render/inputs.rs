//! Random images, scenes and canvases.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use transom_render::*;

/// A fixed seed and `cases` runs, unless proptest's environment variables say otherwise.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig { failure_persistence: None, ..ProptestConfig::default() };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

pub(crate) fn noise(seed: u64) -> impl FnMut() -> u32 {
    let mut state = seed;
    move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    }
}

/// A client's buffer, at any alignment and stride.
#[derive(Clone)]
pub(crate) struct Buffer {
    pub(crate) bytes: Vec<u8>,
    pub(crate) offset: usize,
    pub(crate) stride: usize,
    pub(crate) size: Size,
    pub(crate) format: Format,
    pub(crate) opaque: Vec<Rect>,
    /// What each commit since the first has changed.
    pub(crate) commits: Vec<Rect>,
}

impl Buffer {
    /// Runs of noise, some opaque and some clear. Much of the rest is brighter than its alpha.
    pub(crate) fn new(
        size: Size,
        format: Format,
        offset: usize,
        padding: usize,
        seed: u64,
    ) -> Self {
        let mut next = noise(seed);
        let row = size.width as usize * format.bytes_per_pixel();
        let stride = row + padding;
        let mut bytes = vec![0x5a; offset + stride * size.height as usize - padding];
        let (mut left, mut kind) = (0, 0);
        for line in bytes[offset..].chunks_mut(stride) {
            for pixel in line[..row].chunks_mut(format.bytes_per_pixel()) {
                if left == 0 {
                    (left, kind) = (1 + next() % 200, next() % 5);
                }
                left -= 1;
                let word =
                    [0, next() | 0xff00_0000, next() & 0xff_ffff, next(), next()][kind as usize];
                pixel.copy_from_slice(&word.to_le_bytes()[..pixel.len()]);
            }
        }
        Self { bytes, offset, stride, size, format, opaque: Vec::new(), commits: Vec::new() }
    }

    pub(crate) fn repaint(&mut self, part: Rect, seed: u64) {
        let (mut next, depth) = (noise(seed), self.format.bytes_per_pixel());
        let inside = part.intersection(&Rect::from_size(self.size)).unwrap_or_default().to_usize();
        for y in inside.y_range() {
            let start = self.offset + y * self.stride + inside.min_x() * depth;
            self.bytes[start..][..inside.width() * depth].fill_with(|| next() as u8);
        }
        self.commits.push(part);
    }
}

impl std::fmt::Debug for Buffer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} at {}, opaque {:?}", self.pixels(), self.offset, self.opaque)
    }
}

impl Image for Buffer {
    fn size(&self) -> Size {
        self.size
    }

    fn pixels(&self) -> Option<Pixels<'_>> {
        Some(Pixels::new(&self.bytes[self.offset..], self.size, self.stride, self.format).unwrap())
    }

    fn version(&self) -> u64 {
        self.commits.len() as u64
    }

    fn damage_since(&self, version: u64, out: &mut Damage) -> bool {
        let missed = self.commits.get(version as usize..).filter(|missed| missed.len() < 3);
        missed.map(|missed| out.extend(missed.iter().copied())).is_some()
    }

    fn opaque(&self) -> &[Rect] {
        &self.opaque
    }
}

/// Canvas memory, at any alignment and stride.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen {
    pub(crate) layout: Layout,
    pub(crate) transform: Transform,
    pub(crate) offset: usize,
    pub(crate) padding: usize,
}

impl Screen {
    pub(crate) const PLAIN: Self =
        Self { layout: Layout::XRGB8888, transform: Transform::Normal, offset: 0, padding: 0 };

    pub(crate) fn stride(&self, upright: Size) -> usize {
        self.transform.map_size(upright).width as usize * self.layout.bytes_per_pixel()
            + self.padding
    }

    pub(crate) fn memory(&self, upright: Size) -> Vec<u8> {
        vec![
            0xa5;
            self.offset + self.stride(upright) * self.transform.map_size(upright).height as usize
        ]
    }

    pub(crate) fn canvas<'a>(&self, memory: &'a mut [u8], upright: Size) -> Canvas<'a> {
        let size = self.transform.map_size(upright);
        Canvas::new(&mut memory[self.offset..], size, self.stride(upright), self.layout).unwrap()
    }
}

pub(crate) fn layouts() -> Vec<Layout> {
    let odd = [
        (16, [(0, 5), (5, 6), (11, 5)]),
        (16, [(10, 5), (5, 5), (0, 5)]),
        (16, [(8, 4), (4, 4), (0, 4)]),
        (24, [(0, 8), (8, 8), (16, 8)]),
        (24, [(12, 6), (6, 6), (0, 6)]),
        (32, [(24, 8), (16, 8), (8, 8)]),
        (32, [(20, 10), (10, 10), (0, 10)]),
    ];
    let odd = odd.map(|(bits, channels)| {
        let [red, green, blue] = channels.map(|(offset, length)| Channel::new(offset, length));
        Layout::new(bits, red, green, blue).unwrap()
    });
    [&[Layout::XRGB8888, Layout::XBGR8888, Layout::RGB888, Layout::RGB565][..], &odd].concat()
}

pub(crate) fn transform() -> impl Strategy<Value = Transform> {
    prop_oneof![Just(Transform::Normal), select(&Transform::ALL[..])]
}

pub(crate) fn screen() -> impl Strategy<Value = Screen> {
    (prop_oneof![Just(Layout::XRGB8888), select(layouts())], transform(), 0..64_usize, 0..9_usize)
        .prop_map(|(layout, transform, offset, padding)| Screen {
            layout,
            transform,
            offset,
            padding,
        })
}

pub(crate) fn size(most: Size) -> impl Strategy<Value = Size> {
    (1..=most.width, 1..=most.height).prop_map(Size::from)
}

/// A rectangle in or partly around a picture of this size.
pub(crate) fn rect_near(within: Size) -> impl Strategy<Value = Rect> {
    let Size { width, height, .. } = within;
    (-width / 3..width * 3 / 4 + 1, -height / 3..height * 3 / 4 + 1, size(within))
        .prop_map(|(x, y, size)| Rect::new(Point::new(x, y), size))
}

pub(crate) fn buffer(most: Size) -> impl Strategy<Value = Buffer> {
    use Format::*;
    let format = select(vec![Argb8888, Argb8888, Argb8888, Xrgb8888, Abgr8888, Xbgr8888, Rgb565]);
    (size(most), format, 0..64_usize, 0..9_usize, any::<u64>()).prop_map(
        |(size, format, offset, padding, seed)| Buffer::new(size, format, offset, padding, seed),
    )
}

pub(crate) fn alpha() -> impl Strategy<Value = f32> {
    prop_oneof![2 => Just(1.0), 1 => 0.0..1.0_f32]
}

/// An image that is shown one to one, or cropped by quarter pixels and stretched.
fn image(within: Size) -> impl Strategy<Value = Item<Buffer>> {
    let opaque = prop::collection::vec(rect_near(within), 0..3);
    let crop = prop::option::weighted(0.4, (0..12, 0..12, size(within * 4)));
    (buffer(within), opaque, rect_near(within), transform(), crop).prop_map(
        |(mut image, opaque, mut dest, transform, crop)| {
            image.opaque = opaque;
            let mut source = RectF::from_size(image.size.to_f64());
            match crop {
                Some((x, y, size)) => {
                    let size = size.min(image.size * 4);
                    source = Rect::new(Point::new(x, y), size).to_f64() / 4.0;
                }
                None => dest.size = transform.map_size(image.size),
            }
            Item::new(0, dest, Content::Image { image, source, transform })
        },
    )
}

pub(crate) fn item(within: Size) -> impl Strategy<Value = Item<Buffer>> {
    let color = prop_oneof![
        any::<u32>().prop_map(Color::rgb),
        any::<u32>().prop_map(Color::from_argb),
        Just(Color::BLACK)
    ];
    let radius = prop_oneof![9 => 0..12_u32, 1 => 0..300_u32];
    let item = prop_oneof![
        6 => image(within),
        3 => (rect_near(within), color).prop_map(|(dest, color)| Item::fill(0, dest, color)),
        1 => (rect_near(within), radius).prop_map(|(dest, radius)| Item::new(0, dest, Content::Blur { radius })),
    ];
    (item, alpha(), prop::option::weighted(0.2, rect_near(within)))
        .prop_map(|(item, alpha, clip)| Item { alpha, clip: clip.unwrap_or(item.clip), ..item })
}

pub(crate) fn scene(size: Size, most_items: usize) -> impl Strategy<Value = Scene<Buffer>> {
    prop::collection::vec(item(size), 0..=most_items).prop_map(move |items| Scene {
        size,
        items: (0..).zip(items).map(|(key, item)| Item { key, ..item }).collect(),
    })
}
