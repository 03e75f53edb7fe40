//! What a window wants of the input method: whether it shows, and how the window makes room.

use std::str::FromStr;

use super::names::{self, UnknownName};

named_enum! {
    /// What happens to the input method when the window gains focus.
    #[derive(Default)]
    SoftInputState("soft-input state", "SOFT_INPUT_") {
        /// Text fields and the input method decide.
        #[default]
        Unspecified = 0, "state_unspecified";
        /// It stays as it was.
        Unchanged = 1, "state_unchanged";
        /// It hides when the window first gains focus.
        Hidden = 2, "state_hidden";
        /// It hides whenever the window gains focus.
        AlwaysHidden = 3, "state_always_hidden";
        /// It shows when the window first gains focus.
        Visible = 4, "state_visible";
        /// It shows whenever the window gains focus.
        AlwaysVisible = 5, "state_always_visible";
    }
}

named_enum! {
    /// How the window makes room for the input method.
    #[derive(Default)]
    SoftInputAdjust("soft-input adjustment", "SOFT_INPUT_") {
        /// The same as `Resize`.
        #[default]
        Unspecified = 0, "adjust_unspecified";
        /// Its content area shrinks.
        Resize = 0x10, "adjust_resize";
        /// It slides up until the text cursor is in sight.
        Pan = 0x20, "adjust_pan";
        /// It is covered.
        Nothing = 0x30, "adjust_nothing";
    }
}

const FORWARD_NAVIGATION: u32 = 0x100;
const FORWARD_NAVIGATION_NAME: &str = "is_forward_navigation";

/// A state and an adjustment, written as in `"state_hidden,adjust_pan"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct SoftInputMode {
    /// What happens to the input method when the window gains focus.
    pub state: SoftInputState,
    /// How the window makes room.
    pub adjust: SoftInputAdjust,
    /// Treat every gain of focus as the first.
    pub forward_navigation: bool,
}

impl SoftInputMode {
    /// The mode with Android's bits. A part that has no meaning counts as unspecified.
    pub fn from_number(bits: u32) -> Self {
        Self {
            state: SoftInputState::from_number((bits & 0x0f) as i32).unwrap_or_default(),
            adjust: SoftInputAdjust::from_number((bits & 0xf0) as i32).unwrap_or_default(),
            forward_navigation: bits & FORWARD_NAVIGATION != 0,
        }
    }

    /// Android's bits.
    pub const fn number(self) -> u32 {
        let forward = if self.forward_navigation { FORWARD_NAVIGATION } else { 0 };
        (self.state.number() | self.adjust.number()) as u32 | forward
    }

    /// The name of each part.
    pub fn names(self) -> Vec<String> {
        let forward = self.forward_navigation.then_some(FORWARD_NAVIGATION_NAME);
        [self.state.name(), self.adjust.name()].into_iter().chain(forward).map(Into::into).collect()
    }
}

impl FromStr for SoftInputMode {
    type Err = UnknownName;

    fn from_str(list: &str) -> Result<Self, UnknownName> {
        if let Some(bits) = names::bits(list.trim()) {
            return Ok(Self::from_number(bits));
        }
        // Each name replaces its own part: two states must not add up to a third.
        let bits = names::split(list).try_fold(0, |bits, name| {
            let states = SoftInputState::ALL.iter().map(|s| (s.name(), (0x0f, s.number() as u32)));
            let adjusts =
                SoftInputAdjust::ALL.iter().map(|a| (a.name(), (0xf0, a.number() as u32)));
            let table =
                states.chain(adjusts).chain([(FORWARD_NAVIGATION_NAME, (0, FORWARD_NAVIGATION))]);
            let (mask, part) = names::look_up("soft-input mode", "SOFT_INPUT_", name, table)?;
            Ok(bits & !mask | part)
        });
        bits.map(Self::from_number)
    }
}

list_of_names!(SoftInputMode);
