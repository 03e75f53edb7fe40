//! `[output.NAME]`: settings that stay with a connector.

use std::fmt;
use std::str::FromStr;

use clap::ValueEnum;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use transom_render::{Size, Transform};

use crate::limits;
use crate::toml_file::{keyword, within};

/// Every key is optional, so that a connector's section can fall back on `[output."*"]`.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct OutputConfig {
    pub enabled: Option<bool>,
    pub mode: Option<ModeSpec>,
    #[serde(deserialize_with = "format")]
    pub format: Option<PixelFormat>,
    /// Degrees that the picture is turned clockwise.
    #[serde(deserialize_with = "right_angle")]
    pub rotate: Option<u32>,
    /// Swaps left and right, before turning.
    pub flip: Option<bool>,
    #[serde(deserialize_with = "scale")]
    pub scale: Option<f64>,
    /// Windows that name no display go here.
    pub primary: Option<bool>,
    /// Shows that output's picture in place of a window stack of its own.
    pub mirror: Option<String>,
    pub private_to: Option<Spanned<String>>,
    /// The name of its device in `/sys/class/backlight`.
    pub backlight: Option<String>,
}

impl OutputConfig {
    pub(crate) fn or(self, fallback: Self) -> Self {
        Self {
            enabled: self.enabled.or(fallback.enabled),
            mode: self.mode.or(fallback.mode),
            format: self.format.or(fallback.format),
            rotate: self.rotate.or(fallback.rotate),
            flip: self.flip.or(fallback.flip),
            scale: self.scale.or(fallback.scale),
            primary: self.primary.or(fallback.primary),
            mirror: self.mirror.or(fallback.mirror),
            private_to: self.private_to.or(fallback.private_to),
            backlight: self.backlight.or(fallback.backlight),
        }
    }

    /// The transform that this section asks for, if it has a wish.
    pub(crate) fn transform(&self) -> Option<Transform> {
        if self.rotate.is_none() && self.flip.is_none() {
            return None;
        }
        // Wayland counts quarter turns anticlockwise, and adds 4 for a flip.
        let turns = (4 - self.rotate.unwrap_or(0) / 90) % 4;
        Transform::from_number(turns + 4 * u32::from(self.flip.unwrap_or(false)))
    }
}

/// A transform as `rotate` and `flip` spell it.
pub(crate) fn rotation_of(transform: Transform) -> (u32, bool) {
    ((4 - transform as u32 % 4) % 4 * 90, transform as u32 >= 4)
}

/// What a display controller scans out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum PixelFormat {
    Xrgb8888,
    Rgb565,
}

/// `1920x1080` or `1920x1080@59.94`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ModeSpec {
    pub size: Size,
    pub millihertz: Option<u32>,
}

impl FromStr for ModeSpec {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_lowercase();
        let (size, rate) = lower.split_once('@').map_or((&*lower, None), |(s, r)| (s, Some(r)));
        let side = |text: &str| text.trim().parse().ok().filter(|n| (1..=limits::SIDE).contains(n));
        let size = size
            .split_once(['x', '×'])
            .and_then(|(width, height)| Some(Size::new(side(width)?, side(height)?)))
            .ok_or_else(|| {
                format!("{text:?} is not a size like 1280x720, of up to {} a side", limits::SIDE)
            })?;
        let millihertz = rate.map(|rate| {
            let hertz: Option<f64> = rate.trim_end_matches("hz").trim().parse().ok();
            let hertz = hertz.filter(|hertz| (1.0..=1000.0).contains(hertz));
            hertz
                .map(|hertz| (hertz * 1000.0).round() as u32)
                .ok_or_else(|| format!("{rate:?} is not a refresh rate between 1 and 1000"))
        });
        Ok(Self { size, millihertz: millihertz.transpose()? })
    }
}

impl fmt::Display for ModeSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.size.width, self.size.height)?;
        self.millihertz.map_or(Ok(()), |rate| write!(f, "@{}", f64::from(rate) / 1000.0))
    }
}

impl<'de> Deserialize<'de> for ModeSpec {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        String::deserialize(from)?.parse().map_err(D::Error::custom)
    }
}

fn format<'de, D: Deserializer<'de>>(from: D) -> Result<Option<PixelFormat>, D::Error> {
    keyword(from).map(Some)
}

fn scale<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    within(from, limits::SCALE).map(Some)
}

fn right_angle<'de, D: Deserializer<'de>>(from: D) -> Result<Option<u32>, D::Error> {
    match i64::deserialize(from)? {
        degrees @ (0 | 90 | 180 | 270) => Ok(Some(degrees as u32)),
        degrees => Err(D::Error::custom(format!("{degrees} is not 0, 90, 180 or 270"))),
    }
}
