//! Typed windows and toasts for programs that run on the Transom compositor.
//!
//! Connect, describe a window, add it, and draw when asked to:
//!
//! ```no_run
//! use transom_client::{Client, Event, Flags, Gravity, WindowEvent, WindowSpec, WindowType};
//!
//! let mut client = Client::connect()?;
//! let spec = WindowSpec::new(WindowType::APPLICATION_OVERLAY)
//!     .flags(Flags::NOT_FOCUSABLE)
//!     .size(200, 60)
//!     .gravity(Gravity::TOP | Gravity::RIGHT);
//! let window = client.add_window(&spec)?; // `Error::Refused` says why not.
//! loop {
//!     match client.next_event()? {
//!         Event::Window(_, WindowEvent::Draw) => client.draw(window, |c| c.fill(0xff_ffb000))?,
//!         Event::Window(_, WindowEvent::TouchDown { .. }) => break,
//!         _ => {}
//!     }
//! }
//! # Ok::<(), transom_client::Error>(())
//! ```
//!
//! A program that has a toolkit of its own needs only [`protocol`].

mod activity;
mod canvas;
mod client;
#[cfg(feature = "demo")]
#[doc(hidden)]
pub mod demo;
mod error;
mod event;
mod input_method;
#[cfg(feature = "paint")]
pub mod paint;
#[allow(missing_docs, reason = "generated code, documented as far as the XML is")]
pub mod protocol;
mod seat;
mod spec;
mod state;
mod text;
mod toast;
mod token;
mod window;
mod window_events;

pub use activity::ActivityId;
pub use canvas::Canvas;
pub use client::{Client, Display, Navigation};
pub use error::{Error, Refusal, Result};
pub use event::{
    BUTTON_LEFT, Event, InputMethodEvent, Key, Obscured, Position, ToastEvent, WindowEvent,
};
pub use spec::WindowSpec;
pub use toast::ToastId;
pub use transom_policy::{
    Dimension, Flags, Gravity, InputFeatures, Insets, Orientation, Params, ParamsPatch,
    Permissions, Point, PrivateFlags, Rect, RefusalCode, Size, SoftInputAdjust, SoftInputMode,
    SoftInputState, ToastDuration, Token, WindowType,
};
pub use window::WindowId;
