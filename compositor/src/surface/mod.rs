//! What clients have committed.

mod mapping;
mod picture;

pub(crate) use self::mapping::Mapping;
pub(crate) use self::picture::{Picture, ShmBuffer, Storage};
