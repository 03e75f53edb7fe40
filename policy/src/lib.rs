//! Android's window model as a pure state machine.

mod geometry;
mod vocabulary;

pub use geometry::{Insets, Logical, MAX_COORDINATE, Point, Rect, Size};
pub use transom_tokens::Token;
pub use vocabulary::*;
