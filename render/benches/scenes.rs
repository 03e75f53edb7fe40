//! Times the renderer on typical scenes, beside merely reading and writing the same memory.
//!
//! `cargo bench -p transom-render [-- WORD…]` runs the scenes whose names contain a word, or all.
//! The word `every-set` repeats them for each instruction set. Times are this thread's CPU time.

use std::error::Error;
use std::hint::black_box;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};
use transom_render::*;

const SCREEN: Size = Size::new(1920, 1080);
const FRAMES: usize = 60;

/// A client's two buffers of noise, of which `frame` picks one.
struct Surface {
    buffers: [Vec<u8>; 2],
    size: Size,
    format: Format,
    damage: Rect,
}

impl Surface {
    fn new(size: Size, format: Format) -> Self {
        let mut state = 0x9e37_79b9_u32;
        let mut noise = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            Color::rgba((state & !0xff) | (32 + (state >> 25))).to_argb().to_le_bytes()
        };
        let buffers = [(); 2].map(|()| (0..size.area()).flat_map(|_| noise()).collect());
        Self { buffers, size, format, damage: Rect::from_size(size) }
    }
}

#[derive(Clone, Copy)]
struct Commit<'a> {
    surface: &'a Surface,
    frame: usize,
}

impl Image for Commit<'_> {
    fn size(&self) -> Size {
        self.surface.size
    }

    fn pixels(&self) -> Option<Pixels<'_>> {
        let Surface { ref buffers, size, format, .. } = *self.surface;
        Pixels::new(&buffers[self.frame % 2], size, size.width as usize * 4, format).ok()
    }

    fn version(&self) -> u64 {
        self.frame as u64
    }

    fn damage_since(&self, _: u64, out: &mut Damage) -> bool {
        out.add(self.surface.damage);
        true
    }

    fn opaque(&self) -> &[Rect] {
        &[]
    }
}

/// The bottom item's client draws every frame, and the others stay as they are.
struct Case<'a> {
    name: &'static str,
    items: Vec<Item<Commit<'a>>>,
    output: Transform,
    layout: Layout,
}

fn cpu_time(work: impl FnOnce()) -> Duration {
    let now = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
    let start = now();
    work();
    now() - start
}

fn median_ms(mut times: Vec<Duration>) -> f64 {
    times.sort();
    times[times.len() / 2].as_secs_f64() * 1e3
}

/// Reads the damaged share of every image in turn, and then fills that of the target. A renderer
/// that overlaps these, or that writes around the cache, can be faster.
fn bare_traffic(scene: &Scene<Commit<'_>>, damage: &Damage, target: &mut [u8]) {
    let share = damage.bounds().to_f64().area() / SCREEN.to_f64().area();
    let part = |length: usize| (length as f64 * share) as usize;
    for item in &scene.items {
        if let Content::Image { image, .. } = &item.content {
            let bytes = &image.surface.buffers[image.frame % 2];
            // One byte brings its whole cache line.
            black_box(
                bytes[..part(bytes.len())].iter().step_by(64).fold(0, |sum, byte| sum ^ byte),
            );
        }
    }
    let length = part(target.len());
    black_box(&mut target[..length]).fill(1);
}

/// The median times of a frame and of its bare memory traffic.
fn measure(case: &Case<'_>, instructions: InstructionSet) -> Result<[f64; 2], BufferError> {
    let (size, mut scene) = (case.output.map_size(SCREEN), Scene::new(SCREEN));
    scene.items.clone_from(&case.items);
    let stride = size.width as usize * case.layout.bytes_per_pixel();
    let length = stride * size.height as usize;
    let mut targets = [(); 2].map(|()| vec![1_u8; length + 4096]);
    let (mut tracker, mut renderer) = (DamageTracker::new(), Renderer::with(instructions));
    let mut times = [Vec::new(), Vec::new()];
    for frame in 0..2 * FRAMES {
        if let Content::Image { image, .. } = &mut scene.items[0].content {
            image.frame = frame;
        }
        // Scan-out buffers start on a page.
        let target = &mut targets[frame % 2];
        let start = target.as_ptr().addr().wrapping_neg() % 4096;
        let target = &mut target[start..][..length];
        // The two take turns in bursts, so that both meet the same load on the machine.
        if frame / 10 % 2 == 0 {
            let mut canvas = Canvas::new(target, size, stride, case.layout)?;
            times[0].push(cpu_time(|| {
                renderer.draw(&scene, tracker.update(&scene), case.output, &mut canvas)
            }));
        } else {
            times[1].push(cpu_time(|| bare_traffic(&scene, tracker.damage(), target)));
        }
    }
    Ok(times.map(median_ms))
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut words: Vec<_> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let every_set = words.extract_if(.., |word| word == "every-set").count() > 0;

    let whole = Rect::from_size(SCREEN);
    let opaque = Surface::new(SCREEN, Format::Xrgb8888);
    let blinking =
        Surface { damage: rect(333, 222, 64, 64), ..Surface::new(SCREEN, Format::Xrgb8888) };
    let glass = [(); 3].map(|()| Surface::new(SCREEN, Format::Argb8888));
    let small = Surface::new(Size::new(1280, 720), Format::Xrgb8888);
    let large = Surface::new(Size::new(2560, 1440), Format::Xrgb8888);
    let windows: Vec<_> =
        (0..1000).map(|_| Surface::new(Size::new(96, 64), Format::Argb8888)).collect();

    let show = |key, dest, surface| Item::image(key, dest, Commit { surface, frame: 0 });
    let base = || vec![show(0, whole, &opaque)];
    let under_glass = || {
        base().into_iter().chain((1..).zip(&glass).map(|(key, it)| show(key, whole, it))).collect()
    };
    let crowd = |bottom, count| {
        let scattered = (1..=count).zip(&windows).map(|(n, window)| {
            show(n as u64, rect(n * 397 % 1824, n * 211 % 1016, 96, 64), window)
        });
        [show(0, whole, bottom)].into_iter().chain(scattered).collect()
    };
    let dim = Item::fill(1, whole, Color::BLACK).with_alpha(0.6);
    let faded = show(2, rect(320, 180, 1280, 720), &small).with_alpha(0.8);
    let blur = Item::new(1, whole, Content::Blur { radius: 30 });
    let case =
        |name, items| Case { name, items, output: Transform::Normal, layout: Layout::XRGB8888 };
    let cases = [
        case("opaque", base()),
        case("three layers", under_glass()),
        case("64x64 damage", vec![show(0, whole, &blinking)]),
        Case { output: Transform::Rotate90, ..case("rotated 90", base()) },
        Case { output: Transform::Rotate180, ..case("rotated 180", base()) },
        Case { output: Transform::Rotate90, ..case("rotated layers", under_glass()) },
        case("scaled up 1.5", vec![show(0, whole, &small)]),
        case("scaled down 0.75", vec![show(0, whole, &large)]),
        case("alpha with dim", [base(), vec![dim, faded]].concat()),
        Case { layout: Layout::RGB565, ..case("RGB565", base()) },
        Case { layout: Layout::RGB888, ..case("RGB888", base()) },
        case("200 windows", crowd(&opaque, 200)),
        case("1000 windows", crowd(&opaque, 1000)),
        case("64x64, 100 windows", crowd(&blinking, 100)),
        case("64x64, 1000 windows", crowd(&blinking, 1000)),
        case("blur", [base(), vec![blur]].concat()),
    ];

    println!("{:20} {:8} {:>9} {:>9} {:>6}", "scene", "set", "frame ms", "bare ms", "ratio");
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    for case in cases.iter().filter(|case| is_wanted(case.name)) {
        for set in InstructionSet::available().into_iter().take(if every_set { 8 } else { 1 }) {
            let [frame, bare] = measure(case, set)?;
            println!("{:20} {set:8} {frame:9.3} {bare:9.3} {:6.2}", case.name, frame / bare);
        }
    }
    Ok(())
}
