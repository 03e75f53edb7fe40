//! What can go wrong.

use std::io;

use crate::RefusalCode;

/// The result of a call that talks to the compositor.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call failed. The connection survives all but [`Error::Disconnected`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No compositor answers where the environment points.
    #[error("cannot connect to a compositor ({0}); check WAYLAND_DISPLAY and XDG_RUNTIME_DIR")]
    Connect(String),
    /// The compositor does not offer this global to this client.
    #[error("the compositor does not offer {interface}: {hint}")]
    Unsupported {
        /// The Wayland interface that is missing.
        interface: &'static str,
        /// The likely cause.
        hint: &'static str,
    },
    /// The compositor refused a window or a token.
    #[error("refused ({}): {}", .0.code, .0.reason)]
    Refused(Refusal),
    /// The compositor refused a toast or an activity, for which there are no result codes.
    #[error("refused: {0}")]
    Declined(String),
    /// Some text is too long for a Wayland message, or holds a NUL.
    #[error("{0} holds a NUL character or is too long to send")]
    BadText(&'static str),
    /// A buffer could not be made.
    #[error("cannot make a buffer of {width}x{height} pixels: {cause}")]
    Buffer {
        /// The width asked for.
        width: u32,
        /// The height asked for.
        height: u32,
        /// What stood in the way.
        cause: String,
    },
    /// The compositor closed the connection, or broke the protocol.
    #[error("lost the compositor: {0}")]
    Disconnected(String),
    /// A system call failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

impl Error {
    pub(crate) fn disconnected(cause: impl ToString) -> Self {
        Self::Disconnected(cause.to_string())
    }

    pub(crate) fn unanswered(request: &str) -> Self {
        Self::Disconnected(format!("it did not answer {request}"))
    }
}

/// The compositor's answer to a window or token that it does not admit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// Android's result code, such as -8.
    pub code: i32,
    /// What was wrong and what would fix it, for people to read.
    pub reason: String,
}

impl Refusal {
    /// The code by name, if this version of the library knows it.
    pub fn kind(&self) -> Option<RefusalCode> {
        RefusalCode::from_number(self.code)
    }
}
