//! Android's window model as a pure state machine.
//!
//! A [`Policy`] is told what happens (a client connects, asks for a window, draws; time passes)
//! and answers what follows: which windows exist, their order and frames, which are visible and
//! which has focus. It does no I/O and reads no clock.
//!
//! ```
//! use transom_policy::*;
//!
//! let mut policy = Policy::new(Settings::default());
//! let display = policy.add_display(DisplaySpec::new("panel", Size::new(800, 480)));
//! let package = policy.define_package(Package::new("till"));
//! let client = policy.connect(package);
//!
//! let app = policy.add_window(AddWindow::new(client, WindowType::BASE_APPLICATION))?;
//! policy.set_content(app.id(), Some(Content { size: Size::new(800, 480), opaque: true }));
//! assert_eq!(policy.focus(), Some(app.id()));
//!
//! let overlay = policy.add_window(AddWindow::new(client, WindowType::APPLICATION_OVERLAY));
//! assert_eq!(overlay.unwrap_err().code(), RefusalCode::PermissionDenied);
//! assert_eq!(policy.stack(display).len(), 1);
//! # Ok::<(), Refusal>(())
//! ```
//!
//! Each module adds one subject's methods to `Policy`. A method that changes anything ends by
//! resolving the whole window list again, in linear time, so reads are always current.

mod activation;
mod activity;
mod admission;
mod display;
mod event;
mod explain;
mod freeform;
mod geometry;
mod group;
mod ids;
mod input_method;
mod invariants;
mod keyguard;
mod layout;
mod lifecycle;
mod package;
mod policy;
mod power;
mod resolve;
mod settings;
mod toast;
pub mod unmodified;
mod vocabulary;
mod window;
mod window_list;

pub use admission::{AddWindow, Admitted, Check, Reason, Refusal, TokenChoice};
pub use display::{Display, DisplaySpec};
pub use event::{Event, RemovalReason, ToastOutcome};
pub use explain::{AddExplanation, CheckOutcome, PackageSummary, WindowExplanation};
pub use geometry::{Frame, Insets, Logical, MAX_COORDINATE, Point, Rect, Size};
pub use group::{Authority, TokenError};
pub use ids::{ActivityId, ClientId, DisplayId, PackageId, ToastId, WindowId};
pub use invariants::BrokenInvariant;
pub use keyguard::LockError;
pub use package::Package;
pub use policy::Policy;
pub use resolve::Unfocused;
pub use settings::{Limits, Settings};
pub use toast::{ToastContent, ToastError};
pub use transom_tokens::Token;
pub use vocabulary::*;
pub use window::{Backdrop, Configure, Content, Hidden, Origin, OwnContent, Window};
