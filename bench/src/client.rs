//! The one client that drives every compositor, with the core protocol and xdg-shell alone.

use std::fs::File;
use std::io::Write;
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::time::Instant;

use rustix::fs::{MemfdFlags, memfd_create};
use transom_render::Rect;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_callback::WlCallback;
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_registry::WlRegistry;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_shm_pool::WlShmPool;
use wayland_client::protocol::wl_subcompositor::WlSubcompositor;
use wayland_client::protocol::wl_subsurface::WlSubsurface;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::protocol::wl_touch::{self, WlTouch};
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop};
use wayland_protocols::xdg::shell::client::xdg_popup::XdgPopup;
use wayland_protocols::xdg::shell::client::xdg_positioner::{Anchor, Gravity, XdgPositioner};
use wayland_protocols::xdg::shell::client::xdg_surface::{self, XdgSurface};
use wayland_protocols::xdg::shell::client::xdg_toplevel::XdgToplevel;
use wayland_protocols::xdg::shell::client::xdg_wm_base::{self, XdgWmBase};

use crate::scene::{Layer, Pixels, Role};

pub(crate) struct Client {
    queue: EventQueue<Heard>,
    heard: Heard,
    compositor: WlCompositor,
    subcompositor: WlSubcompositor,
    shm: WlShm,
    shell: XdgWmBase,
    seat: Option<WlSeat>,
    main: Option<(XdgSurface, XdgToplevel)>,
    shown: Vec<Shown>,
    /// Whether the layers show their second buffers.
    pub second: bool,
}

struct Shown {
    surface: WlSurface,
    buffers: [WlBuffer; 2],
    damage: Rect,
}

#[derive(Default)]
struct Heard {
    configured: Option<XdgSurface>,
    frame: bool,
    touch: bool,
}

impl Client {
    /// Returns once the compositor has answered.
    pub(crate) fn connect(socket: UnixStream) -> anyhow::Result<Self> {
        let (globals, queue) = registry_queue_init(&Connection::from_socket(socket)?)?;
        let handle = queue.handle();
        Ok(Self {
            compositor: globals.bind(&handle, 4..=4, ())?,
            subcompositor: globals.bind(&handle, 1..=1, ())?,
            shm: globals.bind(&handle, 1..=1, ())?,
            shell: globals.bind(&handle, 1..=2, ())?,
            seat: globals.bind(&handle, 5..=5, ()).ok(),
            queue,
            heard: Heard::default(),
            main: None,
            shown: Vec::new(),
            second: false,
        })
    }

    /// Shows a layer above the others. The first must be the toplevel.
    pub(crate) fn show(&mut self, layer: &Layer) -> anyhow::Result<()> {
        let (handle, buffers) = (self.queue.handle(), self.buffers(layer)?);
        let surface = self.compositor.create_surface(&handle, ());
        if layer.role == Role::Subsurface {
            let subsurface =
                self.subcompositor.get_subsurface(&surface, &self.shown[0].surface, &handle, ());
            subsurface.set_position(layer.place.min_x(), layer.place.min_y());
        } else {
            let xdg = self.shell.get_xdg_surface(&surface, &handle, ());
            self.give_role(&xdg, layer);
            surface.commit();
            self.wait(|heard| heard.configured.as_ref() == Some(&xdg))?;
        }
        surface.attach(Some(&buffers[usize::from(self.second)]), 0, 0);
        surface.damage_buffer(0, 0, layer.place.width(), layer.place.height());
        surface.commit();
        self.shown.push(Shown { surface, buffers, damage: layer.damage });
        self.shown[0].surface.commit();
        self.queue.roundtrip(&mut self.heard)?;
        Ok(())
    }

    fn give_role(&mut self, xdg: &XdgSurface, layer: &Layer) {
        let (handle, place) = (self.queue.handle(), layer.place);
        match (layer.role, &self.main) {
            (Role::Popup, Some((parent, _))) => {
                let positioner = self.shell.create_positioner(&handle, ());
                positioner.set_size(place.width(), place.height());
                positioner.set_anchor_rect(place.min_x(), place.min_y(), 1, 1);
                positioner.set_anchor(Anchor::TopLeft);
                positioner.set_gravity(Gravity::BottomRight);
                xdg.get_popup(Some(parent), &positioner, &handle, ());
                positioner.destroy();
            }
            (_, Some((_, parent))) => {
                let dialog = xdg.get_toplevel(&handle, ());
                dialog.set_app_id("dialog".into());
                dialog.set_parent(Some(parent));
            }
            (_, None) => {
                let toplevel = xdg.get_toplevel(&handle, ());
                toplevel.set_fullscreen(None);
                self.main = Some((xdg.clone(), toplevel));
            }
        }
    }

    fn buffers(&self, layer: &Layer) -> anyhow::Result<[WlBuffer; 2]> {
        let ((width, height), depth) = (layer.place.size.to_tuple(), layer.bytes_per_pixel());
        let mut bytes = Vec::new();
        for (second, y) in
            [false, true].into_iter().flat_map(|second| (0..height).map(move |y| (second, y)))
        {
            for color in (0..width).map(|x| layer.color(self.shown.len(), second, x, y)) {
                let [r, g, b] = [color.r, color.g, color.b].map(u32::from);
                let word = if depth == 2 { r << 8 | g << 3 | b >> 3 } else { color.to_argb() };
                bytes.extend(&word.to_le_bytes()[..depth]);
            }
        }
        let mut file = File::from(memfd_create("pixels", MemfdFlags::CLOEXEC)?);
        file.write_all(&bytes)?;

        let format = match layer.pixels {
            Pixels::Opaque => Format::Xrgb8888,
            Pixels::Rgb565 => Format::Rgb565,
            Pixels::Translucent | Pixels::Dim => Format::Argb8888,
        };
        let (handle, stride) = (self.queue.handle(), width * depth as i32);
        let pool = self.shm.create_pool(file.as_fd(), bytes.len() as i32, &handle, ());
        let buffers = [0, stride * height]
            .map(|at| pool.create_buffer(at, width, height, stride, format, &handle, ()));
        pool.destroy();
        self.queue.flush()?;
        Ok(buffers)
    }

    /// Swaps the buffers of every layer that moves, and waits until the frame has been drawn.
    pub(crate) fn frame(&mut self) -> anyhow::Result<()> {
        (self.second, self.heard.frame) = (!self.second, false);
        let mut moving = self.shown.iter().filter(|shown| !shown.damage.is_empty()).peekable();
        while let Some(Shown { surface, buffers, damage }) = moving.next() {
            surface.attach(Some(&buffers[usize::from(self.second)]), 0, 0);
            surface.damage_buffer(damage.min_x(), damage.min_y(), damage.width(), damage.height());
            if moving.peek().is_none() {
                surface.frame(&self.queue.handle(), ());
            }
            surface.commit();
        }
        self.wait(|heard| heard.frame)
    }

    pub(crate) fn listen_for_touch(&mut self) -> anyhow::Result<()> {
        self.seat.iter().for_each(|seat| _ = seat.get_touch(&self.queue.handle(), ()));
        self.queue.roundtrip(&mut self.heard)?;
        Ok(())
    }

    pub(crate) fn wait_for_touch(&mut self) -> anyhow::Result<Instant> {
        self.heard.touch = false;
        self.wait(|heard| heard.touch)?;
        let at = Instant::now();
        // Answers the ping that came with it.
        self.queue.roundtrip(&mut self.heard)?;
        Ok(at)
    }

    fn wait(&mut self, until: impl Fn(&Heard) -> bool) -> anyhow::Result<()> {
        while !until(&self.heard) {
            self.queue.blocking_dispatch(&mut self.heard)?;
        }
        Ok(())
    }
}

macro_rules! hear {
    ($interface:ty, $data:ty, |$heard:pat_param, $proxy:pat_param, $event:pat_param| $body:expr) => {
        impl Dispatch<$interface, $data> for Heard {
            fn event(
                $heard: &mut Self,
                $proxy: &$interface,
                $event: <$interface as Proxy>::Event,
                _: &$data,
                _: &Connection,
                _: &QueueHandle<Self>,
            ) {
                $body
            }
        }
    };
}

hear!(WlRegistry, GlobalListContents, |_, _, _| ());
hear!(WlCallback, (), |heard, _, _| heard.frame = true);
hear!(WlTouch, (), |heard, _, event| heard.touch |= matches!(event, wl_touch::Event::Down { .. }));
hear!(XdgWmBase, (), |_, shell, event| if let xdg_wm_base::Event::Ping { serial } = event {
    shell.pong(serial);
});
hear!(XdgSurface, (), |heard, surface, event| if let xdg_surface::Event::Configure { serial } =
    event
{
    surface.ack_configure(serial);
    heard.configured = Some(surface.clone());
});
delegate_noop!(Heard: WlCompositor);
delegate_noop!(Heard: WlSubcompositor);
delegate_noop!(Heard: WlSubsurface);
delegate_noop!(Heard: WlShmPool);
delegate_noop!(Heard: XdgPositioner);
delegate_noop!(Heard: ignore WlShm);
delegate_noop!(Heard: ignore WlSeat);
delegate_noop!(Heard: ignore WlSurface);
delegate_noop!(Heard: ignore WlBuffer);
delegate_noop!(Heard: ignore XdgToplevel);
delegate_noop!(Heard: ignore XdgPopup);
