//! Touch, pointer and key routing by Android's rules.
//!
//! A [`Router`] holds the gestures in progress. Each of its methods takes a raw event and the
//! policy, and returns what to deliver to whom, and why not. It does no I/O, and takes the time
//! from [`Policy::now`](transom_policy::Policy::now), so advance the policy first.
//!
//! ```
//! use transom_input::{Action, Position, Router, WholeFrames};
//! use transom_policy::*;
//!
//! let mut policy = Policy::new(Settings::default());
//! let display = policy.add_display(DisplaySpec::new("panel", Size::new(800, 480)));
//! let package = policy.define_package(Package::new("till"));
//! let client = policy.connect(package);
//! let app = policy.add_window(AddWindow::new(client, WindowType::APPLICATION))?.id();
//! policy.set_content(app, Some(Content { size: Size::new(800, 480), opaque: true }));
//!
//! let mut router = Router::new();
//! let routed = router.touch_down(&policy, &WholeFrames, display, 0, Position::new(10.0, 20.0));
//! routed.apply(&mut policy);
//! assert_eq!(routed.deliveries[0].window, app);
//! assert!(matches!(routed.deliveries[0].action, Action::Down { id: 0, .. }));
//! # Ok::<(), Refusal>(())
//! ```

mod decide;
mod explain;
mod hit;
mod occlusion;
mod pointer;
mod routed;
mod router;
mod touch;
mod watchdog;

pub use decide::Decision;
pub use explain::{TouchExplanation, TouchStep};
pub use hit::{Hit, Position, RESIZE_MARGIN, Regions, Verdict, WholeFrames, hit_test};
pub use occlusion::{Obscured, Obstruction};
pub use routed::{Action, Delivery, Report, Routed};
pub use router::Router;
pub use watchdog::DISPATCH_TIMEOUT;
