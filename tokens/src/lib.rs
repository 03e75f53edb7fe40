//! Unguessable tokens and window handles for the Transom compositor.
//!
//! Holding a [`Token`] is the authority to use what it names, so a token never prints whole by
//! accident. A [`Registry`] issues tokens and remembers what each stands for.
//!
//! ```
//! use transom_tokens::Registry;
//!
//! let mut registry = Registry::new();
//! let token = registry.issue("wallpaper");
//! assert_eq!(registry.get(token.reveal().parse()?), Some(&"wallpaper"));
//! assert_eq!(registry.retire(token), Some("wallpaper"));
//! assert_eq!(registry.get(token), None);
//! # Ok::<(), transom_tokens::ParseTokenError>(())
//! ```

mod registry;
mod token;

pub use registry::Registry;
pub use token::{ParseTokenError, Token};
