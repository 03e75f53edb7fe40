//! Premultiplied colours, and the rounding that all blending shares.

use std::str::FromStr;

/// An sRGB colour of 8 bits a channel, premultiplied by its alpha.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Color {
    /// Red, times alpha.
    pub r: u8,
    /// Green, times alpha.
    pub g: u8,
    /// Blue, times alpha.
    pub b: u8,
    /// Alpha: 255 is opaque.
    pub a: u8,
}

impl Color {
    /// No colour at all.
    pub const TRANSPARENT: Self = Self::from_argb(0);
    /// Opaque black.
    pub const BLACK: Self = Self::rgb(0);
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(0xff_ffff);

    /// The opaque colour `0xRRGGBB`.
    pub const fn rgb(hex: u32) -> Self {
        Self::from_argb(hex | 0xff00_0000)
    }

    /// The colour `0xRRGGBBAA` as CSS writes it, not yet premultiplied.
    pub const fn rgba(hex: u32) -> Self {
        Self::rgb(hex >> 8).times(hex as u8)
    }

    /// The colour of a premultiplied pixel, `0xAARRGGBB`.
    pub const fn from_argb(pixel: u32) -> Self {
        let [a, r, g, b] = pixel.to_be_bytes();
        Self { r, g, b, a }
    }

    /// The premultiplied pixel, `0xAARRGGBB`.
    pub const fn to_argb(self) -> u32 {
        u32::from_be_bytes([self.a, self.r, self.g, self.b])
    }

    /// This colour at an opacity from 0 to 1.
    pub fn faded(self, opacity: f32) -> Self {
        self.times(opacity_byte(opacity))
    }

    pub(crate) const fn times(self, factor: u8) -> Self {
        let Self { r, g, b, a } = self;
        Self { r: mul(r, factor), g: mul(g, factor), b: mul(b, factor), a: mul(a, factor) }
    }

    /// This colour laid over another.
    pub(crate) fn over(self, below: Self) -> Self {
        let below = below.times(!self.a);
        Self {
            r: self.r.saturating_add(below.r),
            g: self.g.saturating_add(below.g),
            b: self.b.saturating_add(below.b),
            a: self.a.saturating_add(below.a),
        }
    }

    /// Red, green, blue and alpha, no longer premultiplied.
    pub fn to_straight(self) -> [u8; 4] {
        let alpha = u32::from(self.a);
        let divide = |channel: u8| match alpha {
            0 | 255 => channel,
            _ => ((u32::from(channel) * 255 + alpha / 2) / alpha).min(255) as u8,
        };
        [divide(self.r), divide(self.g), divide(self.b), self.a]
    }
}

/// `a * b / 255`, rounded to the nearest, which is what pixman does.
const fn mul(a: u8, b: u8) -> u8 {
    ((a as u16 * b as u16 + 127) / 255) as u8
}

/// An opacity as the nearest of 256 steps. NaN is transparent.
pub(crate) fn opacity_byte(opacity: f32) -> u8 {
    (opacity * 255.0 + 0.5) as u8
}

impl From<Color> for tiny_skia::Color {
    fn from(color: Color) -> Self {
        let [r, g, b, a] = color.to_straight();
        Self::from_rgba8(r, g, b, a)
    }
}

/// The text is not a colour.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a colour: write RRGGBB or RRGGBBAA in hexadecimal")]
pub struct ParseColorError(String);

impl FromStr for Color {
    type Err = ParseColorError;

    /// Reads `RRGGBB` or `RRGGBBAA`, with or without a leading `#`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        match (digits.len(), u32::from_str_radix(digits, 16)) {
            (6, Ok(hex)) if !digits.starts_with('+') => Ok(Self::rgb(hex)),
            (8, Ok(hex)) if !digits.starts_with('+') => Ok(Self::rgba(hex)),
            _ => Err(ParseColorError(text.to_owned())),
        }
    }
}
