//! One monitor, the display pipe that feeds it, and the frames on their way there.

use std::time::Duration;

use anyhow::{Context as _, ensure};
use smithay::backend::allocator::Fourcc;
use smithay::backend::drm::{DrmDevice, DrmSurface, PlaneConfig, PlaneDamageClips, PlaneState};
use smithay::reexports::drm::control::{self, crtc, plane};
use smithay::utils::{self, Physical, Rectangle};
use tracing::warn;
use transom_render::{Damage, Rect, Size};

use super::Gbm;
use super::connector::{self, Connector};
use super::dumb::{Dumb, Scanout};
use super::gpu::GpuFrames;
use crate::backend::gles::Gles;
use crate::backend::swapchain::Swapchain;
use crate::backend::{Frame, OutputInfo, Painter, Presented};
use crate::config::{ModeSpec, PixelFormat};

/// What the configuration asks of a connector.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Wishes {
    pub mode: Option<ModeSpec>,
    pub format: Option<PixelFormat>,
}

/// What one hardware plane shows.
#[derive(Clone)]
pub(super) struct Plane {
    pub handle: plane::Handle,
    /// A whole buffer and its place on the output, or `None` to switch the plane off.
    pub content: Option<(Scanout, Rect)>,
    /// Lets a display on a slow bus send less. `None` means all of the buffer.
    pub damage: Option<PlaneDamageClips>,
}

impl Plane {
    /// A buffer that fills the output, and has changed by `damage` in its own pixels.
    pub(super) fn primary(surface: &DrmSurface, buffer: Scanout, damage: &Damage) -> Self {
        let whole = Rect::from_size(size_of(surface));
        let (source, dest) = rectangles(whole);
        let clips = damage.rects().iter().map(|&rect| rectangles(rect).1);
        let damage = (!surface.is_legacy()).then(|| {
            PlaneDamageClips::from_damage(surface.device_fd(), source, dest, clips).ok()?
        });
        Self { handle: surface.plane(), content: Some((buffer, whole)), damage: damage.flatten() }
    }

    pub(super) fn state(&self) -> PlaneState<'_> {
        let config = self.content.as_ref().map(|(buffer, place)| {
            let (src, dst) = rectangles(*place);
            PlaneConfig {
                src,
                dst,
                transform: utils::Transform::Normal,
                alpha: 1.0,
                damage_clips: self.damage.as_ref().map(PlaneDamageClips::blob),
                fb: *(**buffer).as_ref(),
                fence: None,
            }
        });
        PlaneState { handle: self.handle, config }
    }
}

/// The source and destination of a whole buffer that is shown at `place`.
fn rectangles(place: Rect) -> (Rectangle<f64, utils::Buffer>, Rectangle<i32, Physical>) {
    let (origin, size) = (place.origin.to_tuple(), place.size.to_tuple());
    (Rectangle::from_size(size.into()).to_f64(), Rectangle::new(origin.into(), size.into()))
}

pub(super) fn size_of(surface: &DrmSurface) -> Size {
    connector::plain(&surface.pending_mode()).size
}

/// The surface comes first, so that the pipe is off before its buffers are freed.
pub(super) struct Head {
    surface: DrmSurface,
    on_screen: Vec<Plane>,
    in_flight: Option<Vec<Plane>>,
    gpu: Option<GpuFrames>,
    dumb: Swapchain<Dumb>,
    format: Fourcc,
    connector: Connector,
    wishes: Wishes,
    /// What [`finish_flip`](Self::finish_flip) last returned.
    paced: Duration,
    /// Whether the pipe is known to run in our mode, so that a page flip is enough.
    running: bool,
    /// Whether the last frame failed, so that a streak is logged once.
    failing: bool,
}

impl Head {
    pub(super) fn new(
        device: &mut DrmDevice,
        crtc: crtc::Handle,
        mut connector: Connector,
        wishes: Wishes,
        gpu: Option<(&Gbm, &Gles)>,
    ) -> anyhow::Result<Self> {
        connector.needs_retraining = false;
        let surface = device.create_surface(crtc, mode(&connector, wishes), &[connector.handle])?;
        let format = format(&surface, &connector.name, wishes.format)?;
        let gpu = gpu.and_then(|(gbm, gles)| {
            let frames = GpuFrames::new(gbm, gles, &surface, format, device.cursor_size());
            frames
                .inspect_err(|e| warn!("{} gets copies of the GPU's frames: {e:#}", connector.name))
                .ok()
        });
        Ok(Self {
            surface,
            on_screen: Vec::new(),
            in_flight: None,
            gpu,
            dumb: Swapchain::default(),
            format,
            connector,
            wishes,
            paced: Duration::ZERO,
            running: false,
            failing: false,
        })
    }

    pub(super) fn name(&self) -> &str {
        &self.connector.name
    }

    pub(super) fn connector(&self) -> &Connector {
        &self.connector
    }

    pub(super) fn crtc(&self) -> crtc::Handle {
        self.surface.crtc()
    }

    pub(super) fn info(&self) -> OutputInfo {
        self.connector.info(&self.surface.pending_mode())
    }

    /// Whether a head made now for this connector would be the same.
    pub(super) fn serves(&self, connector: &Connector, wishes: Wishes) -> bool {
        self.connector == *connector && self.wishes == wishes
    }

    pub(super) fn present(&mut self, frame: &Frame<'_>, painter: &mut Painter) -> Presented {
        let presented = self.draw(frame, painter).and_then(|planes| self.submit(planes));
        let was_failing = std::mem::replace(&mut self.failing, presented.is_err());
        presented.unwrap_or_else(|error| {
            if !was_failing {
                warn!("cannot show a frame on {}, and will keep trying: {error:#}", self.name());
            }
            // The controller may take nothing that the GPU allocates, but it takes its own buffers.
            if self.on_screen.is_empty() && self.gpu.take().is_some() {
                warn!("{} gets copies of the GPU's frames", self.name());
            }
            self.running = false;
            Presented::Dropped
        })
    }

    fn draw(&mut self, frame: &Frame<'_>, painter: &mut Painter) -> anyhow::Result<Vec<Plane>> {
        if let Some((gpu, gles)) = self.gpu.as_mut().zip(painter.gles()) {
            return gpu.draw(&self.surface, frame, gles, self.running);
        }
        let create = || Dumb::new(self.surface.device_fd(), size_of(&self.surface), self.format);
        let next = self.dumb.next(frame.scene.size, frame.tracker.damage(), Dumb::is_free, create);
        let (buffer, stale) = next?.context("every buffer is in use")?;
        painter.paint(frame.scene, &stale, frame.transform, &mut buffer.canvas()?);
        // More than the frame's own damage, since some drivers keep a copy of each buffer.
        let damage = stale.transformed(frame.transform, frame.scene.size);
        Ok(vec![Plane::primary(&self.surface, buffer.scanout(), &damage)])
    }

    fn submit(&mut self, mut planes: Vec<Plane>) -> anyhow::Result<Presented> {
        if self.running && self.in_flight.is_none() {
            self.surface.page_flip(planes.iter().map(Plane::state), true)?;
            self.in_flight = Some(planes);
            return Ok(Presented::Submitted);
        }
        // This blocks until the picture is up, and any flip before it is done.
        planes.iter_mut().for_each(|plane| plane.damage = None);
        self.surface.commit(planes.iter().map(Plane::state), false)?;
        (self.on_screen, self.in_flight, self.running) = (planes, None, true);
        Ok(Presented::Shown)
    }

    /// Takes note that a flip was done `at` some time, and returns when that would have been at
    /// one flip a refresh. `None` if no frame was waiting for it.
    pub(super) fn finish_flip(&mut self, at: Duration) -> Option<Duration> {
        self.on_screen = self.in_flight.take()?;
        let interval = connector::plain(&self.surface.pending_mode()).interval();
        self.paced = (self.paced + interval).clamp(at, at + interval);
        Some(self.paced)
    }

    /// For when someone else has had the hardware.
    pub(super) fn forget_state(&mut self) {
        self.running = false;
    }

    pub(super) fn switch_off(&mut self) -> anyhow::Result<()> {
        self.running = false;
        Ok(self.surface.clear()?)
    }
}

/// A device is better off with some picture than with none, so a wish that cannot be met is
/// only a warning, here and for the format.
fn mode(connector: &Connector, wishes: Wishes) -> control::Mode {
    let found =
        wishes.mode.and_then(|it| connector.find_mode(it).inspect_err(|e| warn!("{e}")).ok());
    found.unwrap_or_else(|| connector.best_mode())
}

fn format(surface: &DrmSurface, name: &str, wish: Option<PixelFormat>) -> anyhow::Result<Fourcc> {
    let offered = &surface.plane_info().formats;
    let mut formats = match wish {
        Some(PixelFormat::Rgb565) => vec![Fourcc::Rgb565, Fourcc::Xrgb8888, Fourcc::Argb8888],
        _ => vec![Fourcc::Xrgb8888, Fourcc::Argb8888, Fourcc::Rgb565],
    };
    let first = formats[0];
    formats.retain(|&code| offered.iter().any(|format| format.code == code));
    ensure!(!formats.is_empty(), "it takes neither XRGB8888 nor RGB565");
    if wish.is_some() && formats[0] != first {
        warn!("{name} does not take the configured format, and gets {}", formats[0]);
    }
    Ok(formats[0])
}
