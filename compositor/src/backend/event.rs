//! What a backend tells the compositor.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use transom_render::{Size, Transform};

/// A backend's queue to the compositor, which empties it after every turn of the event loop and
/// every call into the backend. So a backend never needs the compositor's state.
#[derive(Clone, Default)]
pub(crate) struct Events(Rc<RefCell<VecDeque<Event>>>);

impl Events {
    pub(crate) fn send(&self, event: Event) {
        self.0.borrow_mut().push_back(event);
    }

    pub(crate) fn next(&self) -> Option<Event> {
        self.0.borrow_mut().pop_front()
    }
}

#[derive(Debug)]
pub(crate) enum Event {
    /// An output appeared, or the one of this name changed.
    Output(OutputInfo),
    OutputRemoved(String),
    /// The frame that was [`Submitted`](super::Presented::Submitted) is on screen since this
    /// time of the monotonic clock.
    Vblank {
        output: String,
        at: Duration,
    },
    /// The output lost its picture, and any frame in flight. It needs a whole new one.
    Invalidated(String),
    /// The devices are someone else's for now, so every key, button and finger counts as lifted.
    InputLost,
    Input(Input),
    /// The keymap that a host's keys are meant for, as XKB's text.
    HostKeymap(String),
    /// The host's depressed, latched and locked modifiers, and its layout.
    HostModifiers([u32; 4]),
    /// The user closed the nested window.
    Closed,
    /// The backend cannot go on.
    Failed(anyhow::Error),
}

/// A connected output, as the hardware describes it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OutputInfo {
    /// The connector's name, such as `HDMI-A-1`. Configuration and backend both know it by this.
    pub name: String,
    pub make: String,
    pub model: String,
    pub millimetres: (i32, i32),
    pub mode: Mode,
    /// Every mode that it offers, the preferred one first.
    pub modes: Vec<Mode>,
    /// What makes the picture upright when the configuration has no wish: a panel's orientation.
    pub transform: Transform,
    /// The scale when the configuration has no wish: a nested window's host's.
    pub scale: f64,
}

impl OutputInfo {
    /// An upright output with one mode.
    pub(crate) fn plain(name: impl Into<String>, model: &str, mode: Mode) -> Self {
        Self {
            name: name.into(),
            make: "Transom".into(),
            model: model.into(),
            millimetres: (0, 0),
            mode,
            modes: vec![mode],
            transform: Transform::Normal,
            scale: 1.0,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mode {
    /// The size of the scan-out buffer, before any rotation.
    pub size: Size,
    pub millihertz: u32,
}

impl Mode {
    pub(crate) fn interval(self) -> Duration {
        Duration::from_secs(1000) / self.millihertz.max(1000)
    }
}

/// Input from a device, or injected: both take one path from here on.
#[derive(Debug, Clone, PartialEq)]
pub enum Input {
    /// A key went down or up.
    Key {
        /// Linux's code for it, such as 30 for `KEY_A`.
        code: u32,
        /// Down, rather than up.
        pressed: bool,
    },
    /// A mouse moved, by logical pixels.
    PointerBy {
        /// With acceleration.
        delta: (f64, f64),
        /// Without.
        unaccelerated: (f64, f64),
    },
    /// The pointer moved to a place.
    PointerTo(Position),
    /// The pointer left the nested window.
    PointerLeft,
    /// A button went down or up.
    Button {
        /// Linux's code for it, such as 0x110 for `BTN_LEFT`.
        code: u32,
        /// Down, rather than up.
        pressed: bool,
    },
    /// A wheel turned, or fingers slid on a touchpad.
    Scroll {
        /// Rightwards and downwards, in logical pixels. From fingers, all zero means they lifted.
        delta: (f64, f64),
        /// What made it.
        source: ScrollSource,
    },
    /// A finger landed. Its number is unique, across devices, while it is down.
    TouchDown(i32, Position),
    /// A finger moved.
    TouchMove(i32, Position),
    /// A finger lifted.
    TouchUp(i32),
    /// The fingers that are down no longer mean anything.
    TouchCancel,
    /// The touch events since the last such mark happened together.
    TouchFrame,
}

/// What scrolls. Programs coast on only after fingers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScrollSource {
    /// A wheel, which turned by so many 120ths of a notch across and down.
    Wheel(i32, i32),
    /// Fingers on a touchpad.
    Fingers,
    /// Anything else, such as a pointing stick.
    Continuous,
}

/// A place on an output. With no output named, it is the primary one.
#[derive(Debug, Clone, PartialEq)]
pub enum Position {
    /// As a touchscreen reports it: from 0 to 1 across and down the scan-out buffer, which the
    /// compositor then turns as it turns the picture.
    Panel {
        /// The output's name.
        output: Option<Rc<str>>,
        /// Across.
        x: f64,
        /// Down.
        y: f64,
    },
    /// In the logical pixels of window frames.
    Logical {
        /// The output's name.
        output: Option<Rc<str>>,
        /// From the left.
        x: f64,
        /// From the top.
        y: f64,
    },
}
