//! Our window on the host: its size, scale and buffers.

use anyhow::Context as _;
use smithay_client_toolkit::compositor::{CompositorHandler, CompositorState, FrameCallbackData};
use smithay_client_toolkit::output::{OutputHandler, OutputState};
use smithay_client_toolkit::registry::{ProvidesRegistryState, RegistryState};
use smithay_client_toolkit::seat::SeatState;
use smithay_client_toolkit::shell::WaylandSurface;
use smithay_client_toolkit::shell::xdg::XdgShell;
use smithay_client_toolkit::shell::xdg::window::{
    Window, WindowConfigure, WindowDecorations, WindowHandler,
};
use smithay_client_toolkit::shm::slot::{Buffer, SlotPool};
use smithay_client_toolkit::shm::{Shm, ShmHandler};
use smithay_client_toolkit::{delegate_dispatch2, delegate_registry, registry_handlers};
use tracing::warn;
use transom_render::{Canvas, Damage, Layout, Scene, Size, Transform};
use wayland_client::globals::GlobalList;
use wayland_client::protocol::wl_output::{self, WlOutput};
use wayland_client::protocol::wl_shm::Format;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Proxy, QueueHandle};

use super::OUTPUT;
use super::decorations::Decorations;
use super::input::Devices;
use crate::backend::swapchain::Swapchain;
use crate::backend::{Context, Event, Events, Frame, Mode, OutputInfo, Painter, Presented, now};
use crate::limits;
use crate::surface::Picture;

const DEFAULT_SIZE: Size = Size::new(1280, 720);

pub(super) struct Host {
    registry: RegistryState,
    outputs: OutputState,
    pub seats: SeatState,
    pub compositor: CompositorState,
    pub shm: Shm,
    pub window: Window,
    pub decorations: Decorations,
    pub devices: Devices,
    pub events: Events,
    queue: QueueHandle<Self>,

    /// In the host's logical pixels, without decorations.
    pub size: Size,
    scale: i32,
    millihertz: u32,
    /// What the compositor was last told. `None` until the first configure.
    announced: Option<OutputInfo>,
    pool: Option<SlotPool>,
    buffers: Swapchain<Buffer>,
    /// A frame was dropped because the host held every buffer.
    starved: bool,
    dark: bool,
}

impl Host {
    pub(super) fn new(
        globals: &GlobalList,
        queue: QueueHandle<Self>,
        context: &Context<'_>,
    ) -> anyhow::Result<Self> {
        let compositor =
            CompositorState::bind(globals, &queue).context("the host has no wl_compositor")?;
        let shell = XdgShell::bind(globals, &queue).context("the host has no xdg_wm_base")?;
        let surface = compositor.create_surface(&queue);
        anyhow::ensure!(surface.version() >= 4, "the host's wl_compositor is older than version 4");
        let window = shell.create_window(surface, WindowDecorations::RequestServer, &queue);
        window.set_title("Transom");
        window.set_app_id("transom");
        window.commit();
        let configured = context.config.output(OUTPUT).mode.map(|mode| mode.size);
        Ok(Self {
            registry: RegistryState::new(globals),
            outputs: OutputState::new(globals, &queue),
            seats: SeatState::new(globals, &queue),
            shm: Shm::bind(globals, &queue).context("the host has no wl_shm")?,
            decorations: Decorations::new(globals, &compositor, &queue),
            compositor,
            window,
            devices: Devices::default(),
            events: context.events.clone(),
            queue,
            size: context.choice.size.or(configured).unwrap_or(DEFAULT_SIZE),
            scale: 1,
            millihertz: 60_000,
            announced: None,
            pool: None,
            buffers: Swapchain::default(),
            starved: false,
            dark: false,
        })
    }

    pub(super) fn is_configured(&self) -> bool {
        self.announced.is_some()
    }

    pub(super) fn present(
        &mut self,
        frame: &Frame<'_>,
        painter: &mut Painter,
    ) -> anyhow::Result<Presented> {
        self.starved =
            !self.attach(frame.scene, frame.tracker.damage(), frame.transform, painter)?;
        if self.starved {
            return Ok(Presented::Dropped);
        }
        let surface = self.window.wl_surface();
        surface.frame(&self.queue, FrameCallbackData(surface.clone()));
        surface.commit();
        Ok(Presented::Submitted)
    }

    /// Shows black in place of a screen that is switched off.
    pub(super) fn set_dark(&mut self, dark: bool) {
        self.dark = dark;
        self.drop_buffers();
        if dark {
            let black = Scene::new(self.buffer_size());
            let all = Damage::full(black.size);
            match self.attach(&black, &all, Transform::Normal, &mut Painter::default()) {
                Ok(_) => self.window.commit(),
                Err(error) => warn!("cannot darken the window: {error:#}"),
            }
        }
    }

    /// Acts on what a batch of the host's events has changed.
    pub(super) fn catch_up(&mut self) {
        if self.starved && self.buffers.any(is_free) {
            self.starved = false;
            self.events.send(Event::Invalidated(OUTPUT.into()));
        }
        if self.pool.is_some() && self.decorations.draw() {
            self.window.commit();
        }
    }

    /// Draws into a free buffer and attaches it. False if there is none.
    fn attach(
        &mut self,
        scene: &Scene<Picture>,
        damage: &Damage,
        transform: Transform,
        painter: &mut Painter,
    ) -> anyhow::Result<bool> {
        let size = self.buffer_size();
        let stride = size.width * 4;
        let pool = match &mut self.pool {
            Some(pool) => pool,
            none => none.insert(SlotPool::new(size.area() as usize * 4, &self.shm)?),
        };
        let create =
            || Ok(pool.create_buffer(size.width, size.height, stride, Format::Xrgb8888)?.0);
        let Some((buffer, stale)) = self.buffers.next(scene.size, damage, is_free, create)? else {
            return Ok(false);
        };
        let bytes = buffer.canvas(pool).context("the buffer is busy")?;
        let mut canvas = Canvas::new(bytes, size, stride as usize, Layout::XRGB8888)?;
        painter.paint(scene, &stale, transform, &mut canvas);

        let surface = self.window.wl_surface();
        buffer.attach_to(surface)?;
        surface.set_buffer_scale(self.scale);
        for rect in damage.transformed(transform, scene.size).rects() {
            surface.damage_buffer(rect.min_x(), rect.min_y(), rect.width(), rect.height());
        }
        self.decorations.draw();
        Ok(true)
    }

    fn buffer_size(&self) -> Size {
        self.size.min(Size::splat(limits::SIDE / self.scale)) * self.scale
    }

    fn drop_buffers(&mut self) {
        (self.buffers, self.pool, self.starved) = (Swapchain::default(), None, false);
    }

    /// Tells the compositor about the window, if it has changed. Then a new frame will follow.
    fn announce(&mut self) -> bool {
        let mode = Mode { size: self.buffer_size(), millihertz: self.millihertz };
        let info =
            OutputInfo { scale: self.scale.into(), ..OutputInfo::plain(OUTPUT, "Nested", mode) };
        if self.announced.replace(info.clone()).as_ref() == Some(&info) {
            return false;
        }
        self.set_dark(self.dark);
        self.events.send(Event::Output(info));
        self.events.send(Event::Invalidated(OUTPUT.into()));
        true
    }

    fn is_ours(&self, surface: &WlSurface) -> bool {
        self.is_configured() && surface == self.window.wl_surface()
    }
}

fn is_free(buffer: &Buffer) -> bool {
    !buffer.slot().has_active_buffers()
}

impl WindowHandler for Host {
    fn request_close(&mut self, _: &Connection, _: &QueueHandle<Self>, _: &Window) {
        self.events.send(Event::Closed);
    }

    fn configure(
        &mut self,
        _: &Connection,
        queue: &QueueHandle<Self>,
        window: &Window,
        configure: WindowConfigure,
        _serial: u32,
    ) {
        self.size = self.decorations.configure(window, &configure, self.size, &self.shm, queue);
        // The host waits for a commit, even if nothing is to change.
        if !self.announce() && self.pool.is_some() {
            self.decorations.draw();
            window.commit();
        }
    }
}

impl CompositorHandler for Host {
    fn frame(&mut self, _: &Connection, _: &QueueHandle<Self>, _: &WlSurface, _time: u32) {
        self.events.send(Event::Vblank { output: OUTPUT.into(), at: now() });
    }

    fn scale_factor_changed(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        surface: &WlSurface,
        scale: i32,
    ) {
        if surface == self.window.wl_surface() {
            self.scale = scale.clamp(1, *limits::SCALE.end() as i32);
            self.decorations.set_scale(self.scale);
        }
        if self.is_ours(surface) {
            self.announce();
        }
    }

    fn surface_enter(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        surface: &WlSurface,
        output: &WlOutput,
    ) {
        let modes = self.outputs.info(output).map(|info| info.modes).unwrap_or_default();
        let current = modes.iter().find(|mode| mode.current && mode.refresh_rate > 0);
        if let Some(mode) = current.filter(|_| self.is_ours(surface)) {
            self.millihertz = mode.refresh_rate as u32;
            self.announce();
        }
    }

    fn surface_leave(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlSurface,
        _: &WlOutput,
    ) {
    }

    fn transform_changed(
        &mut self,
        _: &Connection,
        _: &QueueHandle<Self>,
        _: &WlSurface,
        _: wl_output::Transform,
    ) {
    }
}

impl OutputHandler for Host {
    fn output_state(&mut self) -> &mut OutputState {
        &mut self.outputs
    }

    fn new_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}

    fn update_output(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}

    fn output_destroyed(&mut self, _: &Connection, _: &QueueHandle<Self>, _: WlOutput) {}
}

impl ShmHandler for Host {
    fn shm_state(&mut self) -> &mut Shm {
        &mut self.shm
    }
}

impl ProvidesRegistryState for Host {
    fn registry(&mut self) -> &mut RegistryState {
        &mut self.registry
    }

    registry_handlers![OutputState, SeatState];
}

delegate_registry!(Host);
delegate_dispatch2!(Host);
