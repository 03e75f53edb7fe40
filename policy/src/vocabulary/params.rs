//! Everything about a window that its client can change while it is up.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Serialize, Serializer};

use super::names::{self, UnknownName};
use super::{Flags, Gravity, InputFeatures, Orientation, PrivateFlags, SoftInputMode};
use crate::geometry::{Insets, clamp_length, clamp_offset};

/// A window's width or height.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Dimension {
    /// As large as the parent frame.
    #[default]
    MatchParent,
    /// As large as what the client draws.
    WrapContent,
    /// This many logical pixels.
    Exact(i32),
}

impl Dimension {
    /// Reads Android's number: -1, -2 or a length. Other negative numbers wrap the content.
    pub const fn from_number(number: i32) -> Self {
        match number {
            -1 => Self::MatchParent,
            ..-1 => Self::WrapContent,
            _ => Self::Exact(number),
        }
    }

    /// Android's number.
    pub const fn number(self) -> i32 {
        match self {
            Self::MatchParent => -1,
            Self::WrapContent => -2,
            Self::Exact(length) => length,
        }
    }

    fn clamped(self) -> Self {
        match self {
            Self::Exact(length) => Self::Exact(clamp_length(length)),
            other => other,
        }
    }
}

impl From<i32> for Dimension {
    fn from(length: i32) -> Self {
        Self::Exact(length)
    }
}

impl FromStr for Dimension {
    type Err = UnknownName;

    fn from_str(text: &str) -> Result<Self, UnknownName> {
        let table = [
            ("match_parent", Self::MatchParent),
            ("match", Self::MatchParent),
            ("wrap_content", Self::WrapContent),
            ("wrap", Self::WrapContent),
        ];
        match text.trim().parse() {
            Ok(number @ -2..) => Ok(Self::from_number(number)),
            _ => names::look_up("size", "", text, table),
        }
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MatchParent => f.pad("match_parent"),
            Self::WrapContent => f.pad("wrap_content"),
            Self::Exact(length) => length.fmt(f),
        }
    }
}

impl Serialize for Dimension {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Exact(length) => to.serialize_i32(*length),
            named => to.collect_str(named),
        }
    }
}

deserialize_from_str!(Dimension);

/// A window's parameters. The default is Android's: as large as its parent frame, with no flags.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Params {
    /// The flags.
    pub flags: Flags,
    /// The private flags.
    pub private_flags: PrivateFlags,
    /// How the window's input is treated.
    pub input_features: InputFeatures,
    /// The horizontal offset from where gravity puts the window; inward from an edge.
    pub x: i32,
    /// The vertical offset from where gravity puts the window; inward from an edge.
    pub y: i32,
    /// The width.
    pub width: Dimension,
    /// The height.
    pub height: Dimension,
    /// Where in the parent frame the window goes.
    pub gravity: Gravity,
    /// Added to `x`, as a fraction of the parent frame's width.
    pub horizontal_margin: f32,
    /// Added to `y`, as a fraction of the parent frame's height.
    pub vertical_margin: f32,
    /// The opacity of the whole window, from 0 to 1.
    pub alpha: f32,
    /// How dark `DIM_BEHIND` makes what is below, from 0 to 1.
    pub dim_amount: f32,
    /// What the window wants of the input method.
    pub soft_input: SoftInputMode,
    /// How long a toast window may stay; at most 3.5 seconds.
    pub hide_timeout: Option<Duration>,
    /// The idle timeout while this window is in front.
    pub user_activity_timeout: Option<Duration>,
    /// The display's brightness while this window is in front, from 0 to 1.
    pub brightness: Option<f32>,
    /// The way up that the window asks its display to be.
    pub orientation: Orientation,
    /// Pixels taken off each side of the parent frame: a layer surface's margins.
    pub padding: Insets,
    /// For a bar or an input method, the thickness that it keeps other windows out of, in place
    /// of its own: a layer surface's exclusive zone.
    pub reserve: Option<i32>,
    /// Has focus only from when it appears or is touched until another window is: a layer
    /// surface's on-demand keyboard interactivity.
    pub focus_on_demand: bool,
    /// Lies above the wallpapers or application overlays that are not raised: a layer surface on
    /// the bottom or the overlay layer. It means nothing to other types.
    pub raised: bool,
}

impl Default for Params {
    fn default() -> Self {
        Self {
            flags: Flags::empty(),
            private_flags: PrivateFlags::empty(),
            input_features: InputFeatures::empty(),
            x: 0,
            y: 0,
            width: Dimension::MatchParent,
            height: Dimension::MatchParent,
            gravity: Gravity::NONE,
            horizontal_margin: 0.0,
            vertical_margin: 0.0,
            alpha: 1.0,
            dim_amount: 1.0,
            soft_input: SoftInputMode::default(),
            hide_timeout: None,
            user_activity_timeout: None,
            brightness: None,
            orientation: Orientation::Unspecified,
            padding: Insets::zero(),
            reserve: None,
            focus_on_demand: false,
            raised: false,
        }
    }
}

impl Params {
    /// These parameters with every number in its range, and the default in place of NaN.
    pub fn clamped(self) -> Self {
        let within = |value: f32, least: f32, default: f32| {
            if value.is_nan() { default } else { value.clamp(least, 1.0) }
        };
        let Insets { top, right, bottom, left, .. } = self.padding;
        let [top, right, bottom, left] = [top, right, bottom, left].map(clamp_offset);
        Self {
            x: clamp_offset(self.x),
            y: clamp_offset(self.y),
            width: self.width.clamped(),
            height: self.height.clamped(),
            horizontal_margin: within(self.horizontal_margin, -1.0, 0.0),
            vertical_margin: within(self.vertical_margin, -1.0, 0.0),
            alpha: within(self.alpha, 0.0, 1.0),
            dim_amount: within(self.dim_amount, 0.0, 1.0),
            brightness: self.brightness.filter(|level| *level >= 0.0).map(|level| level.min(1.0)),
            padding: Insets::new(top, right, bottom, left),
            reserve: self.reserve.map(clamp_length),
            ..self
        }
    }
}
