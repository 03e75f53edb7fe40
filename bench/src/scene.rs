//! What the client shows, and what the screen must then look like.

use anyhow::ensure;
use transom_render::{Color, Pixmap, Rect, Size, rect};

pub(crate) const OUTPUT: Size = Size::new(1920, 1080);
pub(crate) const DIALOG_ALPHA: f64 = 0.8;
pub(crate) const DIM: f64 = 0.5;
const SMALL_DAMAGE: Rect = rect(900, 500, 64, 64);

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Toplevel,
    Subsurface,
    Popup,
    /// In the middle, with window alpha, and dim behind it.
    Dialog,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Pixels {
    Opaque,
    Translucent,
    Rgb565,
    /// Black at the dim's opacity, for a compositor that has no dim of its own.
    Dim,
}

/// One surface, with two buffers to alternate between.
#[derive(Clone, Copy)]
pub(crate) struct Layer {
    pub role: Role,
    pub place: Rect,
    pub pixels: Pixels,
    /// What differs between its buffers, from its corner.
    pub damage: Rect,
}

#[derive(Clone)]
pub(crate) struct Scene {
    pub name: &'static str,
    pub rotated: bool,
    pub scale: i32,
    /// Bottom first.
    pub layers: Vec<Layer>,
}

impl Layer {
    pub(crate) fn moving(role: Role, place: Rect, pixels: Pixels) -> Self {
        Self { role, place, pixels, damage: Rect::from_size(place.size) }
    }

    pub(crate) fn still(role: Role, place: Rect, pixels: Pixels) -> Self {
        Self { role, place, pixels, damage: Rect::zero() }
    }

    pub(crate) fn bytes_per_pixel(&self) -> usize {
        if self.pixels == Pixels::Rgb565 { 2 } else { 4 }
    }

    /// A pixel of the `index`th layer's first or second buffer. Each has a tint under its noise,
    /// so that even its average tells it from the others.
    pub(crate) fn color(&self, index: usize, second: bool, x: i32, y: i32) -> Color {
        let second = second && self.damage.contains((x, y).into());
        let seed = index as u64 * 2 + u64::from(second);
        let [r, g, b, a, ..] = scramble(seed << 32 | (y as u64) << 16 | x as u64).to_le_bytes();
        let tint = scramble(!seed).to_le_bytes();
        let [r, g, b] =
            [(r, 0_usize), (g, 1), (b, 2)].map(|(noise, channel)| noise / 2 + tint[channel] / 2);
        let opaque = Color::rgb(u32::from_be_bytes([0, r, g, b]));
        match self.pixels {
            Pixels::Opaque => opaque,
            Pixels::Rgb565 => Color::rgb(opaque.to_argb() & 0xf8_fcf8),
            Pixels::Translucent => opaque.faded(0.25 + f32::from(a) / 512.0),
            Pixels::Dim => Color::BLACK.faded(DIM as f32),
        }
    }
}

/// SplitMix64's finisher.
fn scramble(value: u64) -> u64 {
    let mix = |value: u64, shift: u32, factor: u64| (value ^ (value >> shift)).wrapping_mul(factor);
    mix(mix(mix(value, 30, 0xbf58_476d_1ce4_e5b9), 27, 0x94d0_49bb_1331_11eb), 31, 1)
}

impl Scene {
    /// A full-screen toplevel and a speck of a subsurface: sway draws nothing for a lone surface.
    fn new(name: &'static str, rotated: bool, scale: i32, pixels: Pixels) -> Self {
        let size = if rotated { Size::new(OUTPUT.height, OUTPUT.width) } else { OUTPUT } / scale;
        let layers = vec![
            Layer::moving(Role::Toplevel, Rect::from_size(size), pixels),
            Layer::still(Role::Subsurface, rect(0, 0, 8, 8), Pixels::Opaque),
        ];
        Self { name, rotated, scale, layers }
    }

    pub(crate) fn opaque() -> Self {
        Self::new("Opaque full-screen frame", false, 1, Pixels::Opaque)
    }

    pub(crate) fn small_damage() -> Self {
        let mut scene = Self { name: "64x64 of damage", ..Self::opaque() };
        scene.layers[0].damage = SMALL_DAMAGE;
        scene
    }

    /// The same beside this many small windows, which lie clear of the damage.
    pub(crate) fn crowded(windows: i32) -> Self {
        let place = |index| rect(16 + index % 50 * 36, 16 + index / 50 * 20, 32, 16);
        Self::small_damage()
            .with((0..windows).map(|index| Layer::still(Role::Popup, place(index), Pixels::Opaque)))
    }

    /// Each with the ratio to the better peer that it should stay within.
    pub(crate) fn all() -> Vec<(Self, f64)> {
        let named = |name| Self { name, ..Self::opaque() };
        let veil = Layer::still(Role::Subsurface, Rect::from_size(OUTPUT), Pixels::Translucent);
        let dialog = Layer::moving(Role::Dialog, rect(320, 180, 1280, 720), Pixels::Opaque);
        let tile = |index| rect(10 + index % 20 * 95, 10 + index / 20 * 105, 90, 90);
        let tiles = (0..200).map(|index| Layer::moving(Role::Popup, tile(index), Pixels::Opaque));
        let mut windows = named("200 small windows").with(tiles);
        windows.layers[0].damage = Rect::zero();
        vec![
            (Self::opaque(), 0.7),
            (named("Under three translucent layers").with([veil; 3]), 0.5),
            (Self::small_damage(), 0.5),
            (Self::new("Output turned 90 degrees", true, 1, Pixels::Opaque), 1.0),
            (Self::new("Output at scale 2, buffer at 1", false, 2, Pixels::Opaque), 1.0),
            (named("Window alpha with dim").with([dialog]), 1.0),
            (Self::new("RGB565 buffer", false, 1, Pixels::Rgb565), 1.0),
            (windows, 1.0),
        ]
    }

    fn with(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    pub(crate) fn has_dialog(&self) -> bool {
        self.layers.iter().any(|layer| layer.role == Role::Dialog)
    }

    /// The same picture, for a compositor that cannot dim.
    pub(crate) fn with_drawn_dim(mut self) -> Self {
        if let Some(dialog) = self.layers.iter().position(|layer| layer.role == Role::Dialog) {
            self.layers.insert(
                dialog,
                Layer::still(Role::Subsurface, Rect::from_size(OUTPUT), Pixels::Dim),
            );
        }
        self
    }

    /// Bytes that any compositor must read and write for one frame.
    pub(crate) fn traffic(&self) -> (usize, usize) {
        let damage = self.layers.iter().map(|it| it.damage.translate(it.place.origin.to_vector()));
        let damage: Vec<Rect> = damage.filter(|it| !it.is_empty()).collect();
        let (mut read, mut written) = (0, 0);
        for (index, area) in damage.iter().enumerate() {
            if damage[..index].iter().any(|earlier| earlier.contains_rect(area)) {
                continue;
            }
            let hides = |it: &Layer| it.role == Role::Popup && it.place.contains_rect(area);
            let lowest = self.layers.iter().rposition(hides).unwrap_or(0);
            let overlap =
                |it: &Layer| it.place.intersection(area).map_or(0, |it| it.area() as usize);
            read += self.layers[lowest..]
                .iter()
                .map(|it| overlap(it) * it.bytes_per_pixel())
                .sum::<usize>();
            written += (area.area() * self.scale * self.scale) as usize * 4;
        }
        (read, written)
    }

    fn expected(&self, second: bool, x: i32, y: i32) -> [f64; 3] {
        self.layers.iter().enumerate().fold([0.0; 3], |below, (index, layer)| {
            let (alpha, light) =
                if layer.role == Role::Dialog { (DIALOG_ALPHA, 1.0 - DIM) } else { (1.0, 1.0) };
            let color = match layer.place.contains((x, y).into()) {
                true => {
                    layer.color(index, second, x - layer.place.min_x(), y - layer.place.min_y())
                }
                false => Color::TRANSPARENT,
            };
            let through = light * (1.0 - alpha * f64::from(color.a) / 255.0);
            let own = channels(color);
            [0, 1, 2].map(|channel| own[channel] * alpha + below[channel] * through)
        })
    }

    /// Checks a screenshot: pixel by pixel on a grid or, where it is resampled, on average.
    pub(crate) fn check(&self, shot: &Pixmap, second: bool) -> anyhow::Result<()> {
        let size = self.layers[0].place.size;
        ensure!(
            shot.size() == size * self.scale,
            "{}: the screenshot is {:?}",
            self.name,
            shot.size()
        );
        let grid = (0..size.height)
            .step_by(7)
            .flat_map(|y| (0..size.width).step_by(7).map(move |x| (x, y)));
        let (mut sums, mut count) = ([0.0; 3], 0.0);
        for (x, y) in grid {
            let actual = channels(shot.pixel(x * self.scale, y * self.scale).unwrap_or_default());
            for (channel, expected) in self.expected(second, x, y).into_iter().enumerate() {
                // RGB565's low bits are filled in by up to 7.
                let error = actual[channel] - expected;
                ensure!(
                    self.scale > 1 || error.abs() <= 7.0,
                    "{}: wrong pixel at {x}, {y}",
                    self.name
                );
                sums[channel] += error;
            }
            count += 1.0;
        }
        ensure!(sums.iter().all(|sum| sum.abs() / count <= 7.0), "{}: wrong colours", self.name);
        Ok(())
    }
}

fn channels(color: Color) -> [f64; 3] {
    [color.r, color.g, color.b].map(f64::from)
}
