//! Names for the things that a policy keeps. They are never reused and give no authority.

use std::fmt;

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub(crate) u64);

        impl $name {
            /// The id as listings show it.
            pub const fn number(self) -> u64 {
                self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )*};
}

ids! {
    /// A window. A later window has a greater id.
    WindowId;
    /// One connection of a package.
    ClientId;
    /// A package.
    PackageId;
    /// A display.
    DisplayId;
    /// A toast in the queue.
    ToastId;
    /// An activity.
    ActivityId;
}

impl WindowId {
    /// The id that a listing showed as `number`. It may name no window.
    pub const fn from_number(number: u64) -> Self {
        Self(number)
    }
}

impl DisplayId {
    /// Where windows wait while there is no display.
    pub(crate) const NOWHERE: Self = Self(0);
}

/// The windows that share a token.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct GroupId(pub(crate) u64);

/// Counts from 1.
#[derive(Debug, Default)]
pub(crate) struct Counter(u64);

impl Counter {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 += 1;
        self.0
    }
}
