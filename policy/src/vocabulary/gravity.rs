//! Gravity: the edges of its parent frame that a window is pulled towards.

use std::ops::{BitOr, BitOrAssign};
use std::str::FromStr;

use super::names::{self, UnknownName};

/// Android's gravity bits. Combine with `|`. An axis with no gravity is centred.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Gravity(u32);

impl Gravity {
    /// Centred, by default.
    pub const NONE: Self = Self(0);
    /// Centred between left and right.
    pub const CENTER_HORIZONTAL: Self = Self(0x01);
    /// At the left edge.
    pub const LEFT: Self = Self(0x03);
    /// At the right edge.
    pub const RIGHT: Self = Self(0x05);
    /// As wide as the parent frame.
    pub const FILL_HORIZONTAL: Self = Self(0x07);
    /// Cut to the parent frame's width.
    pub const CLIP_HORIZONTAL: Self = Self(0x08);
    /// Centred between top and bottom.
    pub const CENTER_VERTICAL: Self = Self(0x10);
    /// At the top edge.
    pub const TOP: Self = Self(0x30);
    /// At the bottom edge.
    pub const BOTTOM: Self = Self(0x50);
    /// As tall as the parent frame.
    pub const FILL_VERTICAL: Self = Self(0x70);
    /// Cut to the parent frame's height.
    pub const CLIP_VERTICAL: Self = Self(0x80);
    /// Centred on both axes.
    pub const CENTER: Self = Self(0x11);
    /// As large as the parent frame.
    pub const FILL: Self = Self(0x77);
    /// Acts as `LEFT`.
    pub const START: Self = Self(0x80_0003);
    /// Acts as `RIGHT`.
    pub const END: Self = Self(0x80_0005);
    /// Cut at the left and right limits, rather than slid back inside them.
    pub const DISPLAY_CLIP_HORIZONTAL: Self = Self(0x0100_0000);
    /// Cut at the top and bottom limits, rather than slid back inside them.
    pub const DISPLAY_CLIP_VERTICAL: Self = Self(0x1000_0000);

    /// The gravity with Android's bits. Bits that mean nothing are dropped.
    pub const fn from_number(bits: u32) -> Self {
        Self(bits & 0x1180_00ff)
    }

    /// Android's bits.
    pub const fn number(self) -> u32 {
        self.0
    }

    /// Whether every bit of `other` is set. Note that `FILL` contains each edge.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) const fn horizontal(self) -> Self {
        Self(self.0 & Self::FILL_HORIZONTAL.0)
    }

    /// The fewest names that spell this gravity.
    pub fn names(self) -> Vec<String> {
        let mut spelled = Self::NONE;
        let mut names = Vec::new();
        for (name, gravity) in NAMES {
            if self.contains(gravity) && !spelled.contains(gravity) {
                spelled |= gravity;
                names.push(name.to_owned());
            }
        }
        // A number may have set bits that have no name of their own.
        names.extend((spelled != self).then(|| format!("{:#x}", self.0 & !spelled.0)));
        names
    }
}

/// A name comes before those whose bits it includes.
const NAMES: [(&str, Gravity); 18] = [
    ("fill", Gravity::FILL),
    ("fill_vertical", Gravity::FILL_VERTICAL),
    ("top", Gravity::TOP),
    ("bottom", Gravity::BOTTOM),
    ("fill_horizontal", Gravity::FILL_HORIZONTAL),
    ("start", Gravity::START),
    ("end", Gravity::END),
    ("left", Gravity::LEFT),
    ("right", Gravity::RIGHT),
    ("center", Gravity::CENTER),
    ("center_vertical", Gravity::CENTER_VERTICAL),
    ("center_horizontal", Gravity::CENTER_HORIZONTAL),
    ("clip_vertical", Gravity::CLIP_VERTICAL),
    ("clip_horizontal", Gravity::CLIP_HORIZONTAL),
    ("display_clip_vertical", Gravity::DISPLAY_CLIP_VERTICAL),
    ("display_clip_horizontal", Gravity::DISPLAY_CLIP_HORIZONTAL),
    ("none", Gravity::NONE),
    ("no_gravity", Gravity::NONE),
];

impl BitOr for Gravity {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Gravity {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl FromStr for Gravity {
    type Err = UnknownName;

    fn from_str(list: &str) -> Result<Self, UnknownName> {
        names::split(list).try_fold(Self::NONE, |gravity, name| match names::bits(name) {
            Some(bits) => Ok(gravity | Self::from_number(bits)),
            None => Ok(gravity | names::look_up("gravity", "GRAVITY_", name, NAMES)?),
        })
    }
}

list_of_names!(Gravity);
