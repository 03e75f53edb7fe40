//! Where pictures go and input comes from.
//!
//! A backend is mechanism only. It reports outputs, vblanks and input as [`Event`]s, and shows
//! the scenes it is handed. When to draw, and what, is decided in [`crate::screen`].

mod backlight;
mod console;
mod drm;
mod event;
mod fbdev;
mod gles;
mod headless;
mod libinput;
mod nested;
mod painter;
mod seat;
mod sources;
mod swapchain;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context as _, bail};
use calloop::LoopHandle;
use clap::ValueEnum;
use rustix::time::{ClockId, clock_gettime};
use smithay::input::keyboard::LedState;
use tracing::info;
use transom_render::{DamageTracker, Pixmap, Scene, Size, Transform};

pub(crate) use self::event::{Event, Events, Mode, OutputInfo};
pub use self::event::{Input, Position, ScrollSource};
pub(crate) use self::painter::Painter;
use crate::config::{Config, ModeSpec};
use crate::state::State;
use crate::surface::Picture;

pub(crate) trait Backend {
    /// Draws a frame that has damage, and shows it.
    fn present(&mut self, output: &str, frame: &Frame<'_>) -> Presented;

    /// Lends the renderer, for captures and for importing clients' GPU buffers.
    fn with_painter(&mut self, paint: &mut dyn FnMut(&mut Painter));

    /// The last frame presented, as scanned out, where that is cheap to read.
    fn read_back(&self, _output: &str) -> Option<&Pixmap> {
        None
    }

    /// Applies a reloaded configuration.
    fn configure(&mut self, _config: &Rc<Config>) {}

    /// Switches an output off or on. After on, the compositor presents a whole frame.
    fn set_power(&mut self, _output: &str, _on: bool) {}

    /// Overrides the backlight, from 0 to 1, or returns it to where it was.
    fn set_brightness(&mut self, _output: &str, _level: Option<f32>) {}

    fn set_mode(&mut self, _output: &str, _mode: ModeSpec) -> anyhow::Result<()> {
        bail!("this backend cannot change modes")
    }

    fn add_output(&mut self, _name: &str, _mode: Option<ModeSpec>) -> anyhow::Result<()> {
        bail!("only the headless backend can add outputs")
    }

    fn remove_output(&mut self, _name: &str) -> anyhow::Result<()> {
        bail!("only the headless backend can remove outputs")
    }

    /// Whether there are virtual terminals, so that Ctrl+Alt+Fn is not for clients.
    fn has_vts(&self) -> bool {
        false
    }

    fn switch_vt(&mut self, _number: i32) {}

    fn set_leds(&mut self, _leds: LedState) {}
}

/// What to show on one output.
pub(crate) struct Frame<'a> {
    /// The upright picture. A cursor, if there is one, is its last item.
    pub scene: &'a Scene<Picture>,
    /// Already updated with `scene`. Every frame with damage is presented, so a backend that
    /// adds up the damage knows what each of its buffers lacks.
    pub tracker: &'a DamageTracker,
    /// How the scan-out buffer holds the upright picture.
    pub transform: Transform,
    /// Whether the last item is the cursor.
    pub has_cursor: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Presented {
    /// [`Event::Vblank`] will follow, or else [`Event::Invalidated`].
    Submitted,
    /// It is on screen, and there is no vblank to wait for.
    Shown,
    /// It cannot be shown now. [`Event::Invalidated`] will follow when one can.
    Dropped,
}

/// Which backend to start.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum BackendKind {
    /// The first of nested, drm, fbdev and headless that starts.
    #[default]
    Auto,
    /// A display controller, through KMS.
    Drm,
    /// A Linux framebuffer device.
    Fbdev,
    /// A window on another Wayland compositor.
    Nested,
    /// Memory alone, for tests and screenshots.
    Headless,
}

/// What draws the frames.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum RendererKind {
    /// GLES on a real GPU, otherwise the CPU.
    #[default]
    Auto,
    Cpu,
    Gles,
}

/// What the command line says about the backend.
#[derive(Debug, Clone, Default)]
pub(crate) struct Choice {
    pub backend: BackendKind,
    pub renderer: RendererKind,
    pub device: Option<PathBuf>,
    pub size: Option<Size>,
}

/// What every backend starts from.
pub(crate) struct Context<'a> {
    pub choice: &'a Choice,
    pub config: &'a Rc<Config>,
    pub event_loop: &'a LoopHandle<'static, State>,
    pub events: &'a Events,
}

/// Starts the chosen backend, and says which it was.
pub(crate) fn start(context: &Context<'_>) -> anyhow::Result<(BackendKind, Box<dyn Backend>)> {
    let kind = match (context.choice.backend, &context.choice.device) {
        // Whoever names a device wants that device, or else to hear why not.
        (BackendKind::Auto, Some(path)) if fbdev::is_framebuffer(path) => BackendKind::Fbdev,
        (BackendKind::Auto, Some(_)) => BackendKind::Drm,
        (kind, _) => kind,
    };
    let backend: anyhow::Result<Box<dyn Backend>> = match kind {
        BackendKind::Auto => return start_first_that_can(context),
        BackendKind::Nested => nested::Nested::start(context).map(|it| Box::new(it) as _),
        BackendKind::Drm => drm::start(context).map(|it| Box::new(it) as _),
        BackendKind::Fbdev => fbdev::start(context).map(|it| Box::new(it) as _),
        BackendKind::Headless => headless::Headless::start(context).map(|it| Box::new(it) as _),
    };
    let name = kind.to_possible_value().unwrap_or_else(|| "chosen".into());
    Ok((kind, backend.with_context(|| format!("the {} backend cannot start", name.get_name()))?))
}

fn start_first_that_can(context: &Context<'_>) -> anyhow::Result<(BackendKind, Box<dyn Backend>)> {
    let attempt = |backend| {
        start(&Context { choice: &Choice { backend, ..context.choice.clone() }, ..*context })
    };
    for kind in [BackendKind::Nested, BackendKind::Drm, BackendKind::Fbdev] {
        match attempt(kind) {
            Ok(started) => return Ok(started),
            Err(error) => info!("{error:#}"),
        }
        // What it reported before it failed is void.
        while context.events.next().is_some() {}
    }
    attempt(BackendKind::Headless)
}

/// The time on the clock that vblanks are reported by.
fn now() -> Duration {
    Duration::try_from(clock_gettime(ClockId::Monotonic)).unwrap_or_default()
}
