//! When a window is drawn, and the shared memory that it is drawn in.

use std::mem;

use smithay_client_toolkit::compositor::FrameCallbackData;
use smithay_client_toolkit::shm::slot::SlotPool;
use wayland_client::protocol::wl_shm::Format;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_protocols::wp::fractional_scale::v1::client::wp_fractional_scale_v1::WpFractionalScaleV1;
use wayland_protocols::wp::viewporter::client::wp_viewport::WpViewport;

use crate::state::{Silent, State};
use crate::{Client, Error, Event, Result, Size, WindowEvent, WindowId, WindowSpec};

/// A pool holds a few buffers, and `wl_shm` cannot address more than 2 GiB of it.
const MAX_PIXELS: u64 = 8192 * 8192;

/// The buffer for one frame. It holds old pixels, so draw all of it.
#[derive(Debug)]
pub struct Canvas<'a> {
    bytes: &'a mut [u8],
    width: u32,
    height: u32,
    scale: f64,
}

impl Canvas<'_> {
    /// The width in buffer pixels.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// The height in buffer pixels.
    pub fn height(&self) -> u32 {
        self.height
    }

    /// Buffer pixels to the logical pixel.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// The pixels row by row with no padding: blue, green, red and alpha, premultiplied.
    pub fn bytes(&mut self) -> &mut [u8] {
        self.bytes
    }

    /// Gives every pixel one premultiplied `0xAARRGGBB` colour.
    pub fn fill(&mut self, argb: u32) {
        self.bytes.as_chunks_mut().0.fill(argb.to_le_bytes());
    }
}

/// A window's size, scale and pacing. Its methods say whether it should now be drawn.
pub(crate) struct Drawing {
    /// What the latest configure gave each axis, if there has been one.
    configured: Option<(Option<u32>, Option<u32>)>,
    content_size: Size,
    scale: f64,
    format: Format,
    scaling: Option<(WpFractionalScaleV1, WpViewport)>,
    awaiting_frame: bool,
    requested: bool,
}

impl Drawing {
    pub(crate) fn new(state: &State, id: WindowId, surface: &WlSurface, spec: &WindowSpec) -> Self {
        let qh = &state.qh;
        Self {
            configured: None,
            content_size: spec.content_size,
            scale: 1.0,
            format: if spec.opaque { Format::Xrgb8888 } else { Format::Argb8888 },
            scaling: state.scaling.as_ref().map(|(scales, viewporter)| {
                let scale = scales.get_fractional_scale(surface, qh, id);
                (scale, viewporter.get_viewport(surface, qh, Silent))
            }),
            awaiting_frame: false,
            requested: false,
        }
    }

    pub(crate) fn configure(&mut self, size: (Option<u32>, Option<u32>)) -> bool {
        self.configured.replace(size) != Some(size)
    }

    pub(crate) fn rescale(&mut self, scale: f64) -> bool {
        mem::replace(&mut self.scale, scale) != scale
    }

    pub(crate) fn presented(&mut self) -> bool {
        self.awaiting_frame = false;
        self.requested
    }

    fn request(&mut self) -> bool {
        self.requested = true;
        !self.awaiting_frame
    }

    fn logical_size(&self) -> Option<(u32, u32)> {
        let (width, height) = self.configured?;
        let content = self.content_size.max(Size::new(1, 1)).to_u32();
        Some((width.unwrap_or(content.width), height.unwrap_or(content.height)))
    }
}

impl Drop for Drawing {
    fn drop(&mut self) {
        if let Some((scale, viewport)) = &self.scaling {
            scale.destroy();
            viewport.destroy();
        }
    }
}

impl State {
    /// Queues one [`WindowEvent::Draw`] if `change` returns true.
    pub(crate) fn change_drawing(
        &mut self,
        id: WindowId,
        change: impl FnOnce(&mut Drawing) -> bool,
    ) {
        let Some(window) = self.windows.get_mut(&id) else { return };
        let draw = Event::Window(id, WindowEvent::Draw);
        if change(&mut window.drawing) && window.drawing.configured.is_some() {
            // It goes last, so that the program has seen the new frame and insets by then.
            self.events.retain(|event| *event != draw);
            self.events.push_back(draw);
        }
    }
}

impl Client {
    /// Asks for a [`WindowEvent::Draw`], which comes when the display is ready for a new frame.
    pub fn request_draw(&mut self, window: WindowId) {
        self.state.change_drawing(window, Drawing::request);
    }

    /// Changes the size of a window's content, for the axes that wrap it.
    pub fn set_content_size(&mut self, window: WindowId, width: i32, height: i32) {
        let size = Size::new(width, height);
        self.state.change_drawing(window, |d| mem::replace(&mut d.content_size, size) != size);
    }

    /// Has `draw` fill a buffer, and shows it in the window.
    pub fn draw(&mut self, window: WindowId, draw: impl FnOnce(&mut Canvas<'_>)) -> Result<()> {
        let State { windows, pool, qh, .. } = &mut self.state;
        let Some(window) = windows.get_mut(&window) else { return Ok(()) };
        let Some(logical) = window.drawing.logical_size() else { return Ok(()) };
        let surface = window.surface().clone();
        let drawing = &mut window.drawing;

        let scaled = |length: u32| ((f64::from(length) * drawing.scale).round() as u32).max(1);
        let (width, height) = (scaled(logical.0), scaled(logical.1));
        attach(pool, &surface, (width, height), drawing.format, |bytes| {
            draw(&mut Canvas { bytes, width, height, scale: drawing.scale });
        })
        .map_err(|cause| Error::Buffer { width, height, cause })?;

        match &drawing.scaling {
            Some((_, viewport)) => viewport.set_destination(logical.0 as i32, logical.1 as i32),
            None => surface.set_buffer_scale(drawing.scale as i32),
        }
        drawing.requested = false;
        if !mem::replace(&mut drawing.awaiting_frame, true) {
            surface.frame(qh, FrameCallbackData(surface.clone()));
        }
        surface.commit();
        Ok(())
    }
}

fn attach(
    pool: &mut SlotPool,
    surface: &WlSurface,
    (width, height): (u32, u32),
    format: Format,
    fill: impl FnOnce(&mut [u8]),
) -> std::result::Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    if pixels > MAX_PIXELS {
        return Err(format!("the most is {MAX_PIXELS} pixels"));
    }
    let (width, height) = (width as i32, height as i32);
    let (buffer, bytes) =
        pool.create_buffer(width, height, width * 4, format).map_err(|e| e.to_string())?;
    fill(&mut bytes[..pixels as usize * 4]);
    // The pool keeps the memory of a dropped buffer until the compositor releases it.
    buffer.attach_to(surface).map_err(|e| e.to_string())?;
    surface.damage_buffer(0, 0, width, height);
    Ok(())
}
