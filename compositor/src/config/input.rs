//! `[input]`: which devices are used, and how.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use smithay::input::keyboard::XkbConfig;

use crate::toml_file::{keyword, within};

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct InputConfig {
    /// Patterns for the only devices that are used. Without it, all are.
    allow: Option<Vec<String>>,
    pub vt_switching: bool,
    #[serde(deserialize_with = "installed_keyboard")]
    pub keyboard: KeyboardConfig,
    pub cursor: CursorConfig,
    #[serde(rename = "device")]
    devices: BTreeMap<String, DeviceConfig>,
}

impl Default for InputConfig {
    fn default() -> Self {
        Self {
            allow: None,
            vt_switching: true,
            keyboard: KeyboardConfig::default(),
            cursor: CursorConfig::default(),
            devices: BTreeMap::new(),
        }
    }
}

impl InputConfig {
    /// Whether a device may be used, given what it goes by: its name, `vendor:product` and port.
    pub(crate) fn allows(&self, names: &[String]) -> bool {
        self.allow.as_ref().is_none_or(|allowed| allowed.iter().any(|pattern| fits(pattern, names)))
    }

    /// Whether both use the same devices in the same way.
    pub(crate) fn same_devices(&self, other: &Self) -> bool {
        self.allow == other.allow && self.devices == other.devices
    }

    /// The section for a device: that with the longest pattern that fits one of its names.
    pub(crate) fn device(&self, names: &[String]) -> Option<&DeviceConfig> {
        let fitting = self.devices.iter().filter(|(pattern, _)| fits(pattern, names));
        fitting.max_by_key(|(pattern, _)| pattern.len()).map(|(_, device)| device)
    }
}

fn fits(pattern: &str, names: &[String]) -> bool {
    names.iter().any(|name| super::matches(&pattern.to_lowercase(), &name.to_lowercase()))
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DeviceConfig {
    /// The output that a touchscreen or tablet lies on.
    pub output: Option<String>,
    /// The first two rows of libinput's calibration matrix.
    #[serde(deserialize_with = "matrix")]
    pub calibration: Option<[f32; 6]>,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct KeyboardConfig {
    layout: String,
    variant: String,
    model: String,
    options: Option<String>,
    /// Keys a second; 0 for no repeat.
    #[serde(deserialize_with = "repeat")]
    pub repeat_rate: i32,
    /// In milliseconds.
    #[serde(deserialize_with = "repeat")]
    pub repeat_delay: i32,
}

impl Default for KeyboardConfig {
    fn default() -> Self {
        Self {
            layout: String::new(),
            variant: String::new(),
            model: String::new(),
            options: None,
            repeat_rate: 25,
            repeat_delay: 400,
        }
    }
}

impl KeyboardConfig {
    pub(crate) fn names_a_keymap(&self) -> bool {
        self.options.is_some()
            || [&self.layout, &self.variant, &self.model].iter().any(|it| !it.is_empty())
    }

    pub(crate) fn xkb(&self) -> XkbConfig<'_> {
        XkbConfig {
            rules: "",
            model: &self.model,
            layout: &self.layout,
            variant: &self.variant,
            options: self.options.clone(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CursorConfig {
    #[serde(deserialize_with = "keyword")]
    pub show: CursorPolicy,
    pub theme: Option<String>,
    #[serde(deserialize_with = "cursor_size")]
    pub size: u32,
}

impl Default for CursorConfig {
    fn default() -> Self {
        Self { show: CursorPolicy::Auto, theme: None, size: 24 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum CursorPolicy {
    /// From when a pointer moves until the next touch.
    Auto,
    Never,
}

fn installed_keyboard<'de, D: Deserializer<'de>>(from: D) -> Result<KeyboardConfig, D::Error> {
    let config = KeyboardConfig::deserialize(from)?;
    let KeyboardConfig { layout, variant, .. } = &config;
    match crate::seat::Keymap::configured(&config) {
        Some(_) => Ok(config),
        None => Err(D::Error::custom(format!(
            "XKB has no layout {layout:?} with variant {variant:?}; `man xkeyboard-config` lists them"
        ))),
    }
}

fn repeat<'de, D: Deserializer<'de>>(from: D) -> Result<i32, D::Error> {
    within(from, 0..=10_000)
}

fn cursor_size<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    within(from, 8..=256)
}

fn matrix<'de, D: Deserializer<'de>>(from: D) -> Result<Option<[f32; 6]>, D::Error> {
    let numbers = <[f32; 6]>::try_from(Vec::deserialize(from)?).ok();
    let finite = numbers.filter(|numbers| numbers.iter().all(|number| number.is_finite()));
    finite.map(Some).ok_or_else(|| D::Error::custom("a calibration is six finite numbers"))
}
