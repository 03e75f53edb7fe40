//! The words that clients, configurations and the policy share, with Android's names and numbers.
//!
//! Names print in lower case without a prefix. They parse in any letter case, with or without
//! Android's prefix.

#[macro_use]
mod names;

mod choices;
mod flags;
mod gravity;
mod params;
mod patch;
mod soft_input;
mod window_type;

pub use choices::{
    AppLayout, AppOp, AppOpMode, Navigation, Orientation, RefusalCode, ToastDuration, Unlisted,
};
pub use flags::{Flags, InputFeatures, Permissions, PrivateFlags};
pub use gravity::Gravity;
pub use names::UnknownName;
pub use params::{Dimension, Params};
pub use patch::{Padding, ParamsPatch};
pub use soft_input::{SoftInputAdjust, SoftInputMode, SoftInputState};
pub use window_type::WindowType;
