//! A bare Wayland client, for saying exactly what a test wants said.
//!
//! Make any object with `&raw.handle, ()`. Its events are recorded until they are taken.

use std::any::Any;
use std::fmt::Debug;
use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::Arc;

use wayland_client::backend::{ObjectData, ObjectId};
use wayland_client::globals::{GlobalList, GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_buffer::WlBuffer;
use wayland_client::protocol::wl_compositor::WlCompositor;
use wayland_client::protocol::wl_data_offer::WlDataOffer;
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_shm::{Format, WlShm};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle};
use wayland_protocols::ext::data_control::v1::client::ext_data_control_offer_v1::ExtDataControlOfferV1;
use wayland_protocols::ext::foreign_toplevel_list::v1::client::ext_foreign_toplevel_handle_v1::ExtForeignToplevelHandleV1;
use wayland_protocols::wp::primary_selection::zv1::client::zwp_primary_selection_offer_v1::ZwpPrimarySelectionOfferV1;
use wayland_protocols::xdg::shell::client::xdg_surface::{self, XdgSurface};
use wayland_protocols::xdg::shell::client::xdg_toplevel::{self, XdgToplevel};
use wayland_protocols::xdg::shell::client::xdg_wm_base::{self, XdgWmBase};
use wayland_protocols_wlr::data_control::v1::client::zwlr_data_control_offer_v1::ZwlrDataControlOfferV1;
use wayland_protocols_wlr::foreign_toplevel::v1::client::zwlr_foreign_toplevel_handle_v1::ZwlrForeignToplevelHandleV1;
use wayland_protocols_wlr::output_management::v1::client::zwlr_output_head_v1::ZwlrOutputHeadV1;
use wayland_protocols_wlr::output_management::v1::client::zwlr_output_mode_v1::ZwlrOutputModeV1;

use super::{Transom, eventually};

pub(crate) struct Raw {
    pub handle: QueueHandle<Events>,
    connection: Connection,
    queue: EventQueue<Events>,
    globals: GlobalList,
    events: Events,
    compositor: WlCompositor,
    shm: WlShm,
    shell: XdgWmBase,
}

/// The events that have not been taken, oldest first.
#[derive(Default)]
pub(crate) struct Events(Vec<(ObjectId, Box<dyn Any>)>);

pub(crate) struct Toplevel {
    pub surface: WlSurface,
    pub xdg: XdgSurface,
    pub toplevel: XdgToplevel,
}

/// A buffer of four bytes a pixel, with a pool of its own.
pub(crate) struct Buffer {
    pub wl: WlBuffer,
    pub file: File,
}

impl Transom {
    /// Connects as a package or, with "", as an unlisted client.
    pub(crate) fn raw(&self, package: &str) -> Raw {
        if package.is_empty() {
            return Raw::connect(&self.path("wayland-test"));
        }
        let found = self.command_as(package, "printenv").arg("WAYLAND_DISPLAY").output().unwrap();
        assert!(found.status.success(), "{}", String::from_utf8_lossy(&found.stderr));
        Raw::connect(&self.path(String::from_utf8(found.stdout).unwrap().trim_end()))
    }
}

impl Raw {
    pub(crate) fn connect(socket: &Path) -> Self {
        let connection = Connection::from_socket(UnixStream::connect(socket).unwrap()).unwrap();
        let (globals, queue) = registry_queue_init(&connection).unwrap();
        let handle = queue.handle();
        Self {
            compositor: globals.bind(&handle, 4..=6, ()).unwrap(),
            shm: globals.bind(&handle, 1..=1, ()).unwrap(),
            shell: globals.bind(&handle, 3..=6, ()).unwrap(),
            events: Events::default(),
            handle,
            connection,
            queue,
            globals,
        }
    }

    /// The interface and version of each global that is advertised.
    pub(crate) fn globals(&self) -> Vec<(String, u32)> {
        let globals = self.globals.contents().clone_list();
        globals.into_iter().map(|global| (global.interface, global.version)).collect()
    }

    pub(crate) fn sees<I: Proxy>(&self) -> bool {
        self.globals().iter().any(|(name, _)| name == I::interface().name)
    }

    /// Binds the first global of an interface, at the highest version that both sides know.
    #[track_caller]
    pub(crate) fn bind<I: Proxy<Event: Any> + 'static>(&self) -> I {
        let bound = self.globals.bind(&self.handle, 1..=I::interface().version, ());
        bound.unwrap_or_else(|cause| panic!("{}: {cause}", I::interface().name))
    }

    /// Binds a global by the number under which another client was told of it.
    pub(crate) fn bind_as_seen_by<I: Proxy<Event: Any> + 'static>(&self, other: &Self) -> I {
        let globals = other.globals.contents().clone_list();
        let global = globals.iter().find(|it| it.interface == I::interface().name).unwrap();
        self.globals.registry().bind(global.name, 1, &self.handle, ())
    }

    /// Sends all requests, and records all that the compositor says up to its answer.
    #[track_caller]
    pub(crate) fn roundtrip(&mut self) {
        self.queue.roundtrip(&mut self.events).unwrap();
    }

    /// The interface and code of the protocol error that the requests so far must end in.
    #[track_caller]
    pub(crate) fn error(&mut self) -> (String, u32) {
        self.queue.roundtrip(&mut self.events).expect_err("no protocol error");
        let error = self.connection.protocol_error().expect("the connection ended with no error");
        (error.object_interface, error.code)
    }

    /// After a round trip, takes all the events of an object.
    #[track_caller]
    pub(crate) fn take<I: Proxy<Event: Any>>(&mut self, object: &I) -> Vec<I::Event> {
        self.roundtrip();
        let taken = self.events.0.extract_if(.., |(id, _)| *id == object.id());
        taken.map(|(_, event)| *event.downcast().unwrap()).collect()
    }

    /// Takes an object's events up to the first that `pick` makes something of, waiting for it.
    #[track_caller]
    pub(crate) fn wait<I: Proxy<Event: Any>, T>(
        &mut self,
        object: &I,
        mut pick: impl FnMut(I::Event) -> Option<T>,
    ) -> T {
        eventually(&format!("an event of {}", object.id()), || {
            self.roundtrip();
            let mut own = self.events.0.extract_if(.., |(id, _)| *id == object.id());
            own.find_map(|(_, event)| pick(*event.downcast().unwrap()))
        })
    }

    /// After a round trip, takes all the events of an object and gives their names, as `Closed`.
    #[track_caller]
    pub(crate) fn names<I: Proxy<Event: Any + Debug>>(&mut self, object: &I) -> Vec<String> {
        let name = |event| format!("{event:?}").split(' ').next().unwrap().to_owned();
        self.take(object).into_iter().map(name).collect()
    }

    pub(crate) fn surface(&self) -> WlSurface {
        self.compositor.create_surface(&self.handle, ())
    }

    /// An opaque buffer filled with `0xRRGGBB`.
    pub(crate) fn buffer(&self, width: i32, height: i32, color: u32) -> Buffer {
        let file = tempfile::tempfile().unwrap();
        file.write_all_at(&color.to_le_bytes().repeat((width * height) as usize), 0).unwrap();
        let pool = self.shm.create_pool(file.as_fd(), width * height * 4, &self.handle, ());
        let wl =
            pool.create_buffer(0, width, height, width * 4, Format::Xrgb8888, &self.handle, ());
        pool.destroy();
        Buffer { wl, file }
    }

    /// Commits a new buffer filled with `0xRRGGBB`, and waits until the compositor has it.
    #[track_caller]
    pub(crate) fn paint(&mut self, surface: &WlSurface, width: i32, height: i32, color: u32) {
        surface.attach(Some(&self.buffer(width, height, color).wl), 0, 0);
        surface.damage_buffer(0, 0, width, height);
        surface.commit();
        self.roundtrip();
    }

    pub(crate) fn xdg_surface(&self, surface: &WlSurface) -> XdgSurface {
        self.shell.get_xdg_surface(surface, &self.handle, ())
    }

    /// Waits for a configure and acknowledges it.
    #[track_caller]
    pub(crate) fn acknowledge(&mut self, xdg: &XdgSurface) {
        xdg.ack_configure(self.wait(xdg, |event| match event {
            xdg_surface::Event::Configure { serial } => Some(serial),
            _ => None,
        }));
    }

    /// A toplevel that has not been committed.
    pub(crate) fn new_toplevel(&self, title: &str) -> Toplevel {
        let surface = self.surface();
        let xdg = self.xdg_surface(&surface);
        let toplevel = xdg.get_toplevel(&self.handle, ());
        toplevel.set_title(title.into());
        Toplevel { surface, xdg, toplevel }
    }

    /// A mapped toplevel, of the size that it was given or else 200x100.
    #[track_caller]
    pub(crate) fn toplevel(&mut self, title: &str, color: u32) -> Toplevel {
        let window = self.new_toplevel(title);
        self.map(&window, color);
        window
    }

    #[track_caller]
    pub(crate) fn map(&mut self, window: &Toplevel, color: u32) {
        window.surface.commit();
        let (width, height) = self.wait(&window.toplevel, |event| match event {
            xdg_toplevel::Event::Configure { width: 0, .. } => Some((200, 100)),
            xdg_toplevel::Event::Configure { width, height, .. } => Some((width, height)),
            _ => None,
        });
        self.acknowledge(&window.xdg);
        self.paint(&window.surface, width, height, color);
    }
}

impl<I: Proxy<Event: Any> + 'static> Dispatch<I, ()> for Events {
    fn event(
        events: &mut Self,
        object: &I,
        event: I::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        let event: Box<dyn Any> = Box::new(event);
        if let Some(xdg_wm_base::Event::Ping { serial }) = event.downcast_ref() {
            (object as &dyn Any).downcast_ref::<XdgWmBase>().unwrap().pong(*serial);
        }
        events.0.push((object.id(), event));
    }

    fn event_created_child(opcode: u16, handle: &QueueHandle<Self>) -> Arc<dyn ObjectData> {
        let name = I::interface().events[usize::from(opcode)].child_interface.unwrap().name;
        macro_rules! one_of {
            ($($child:ty),*) => {
                $(if name == <$child>::interface().name {
                    return handle.make_data::<$child, ()>(());
                })*
            };
        }
        one_of!(WlDataOffer, ZwpPrimarySelectionOfferV1);
        one_of!(ZwlrDataControlOfferV1, ExtDataControlOfferV1);
        one_of!(ZwlrForeignToplevelHandleV1, ExtForeignToplevelHandleV1);
        one_of!(ZwlrOutputHeadV1, ZwlrOutputModeV1);
        panic!("add {name} to the objects that events make");
    }
}

/// The list of globals keeps itself.
impl Dispatch<WlRegistry, GlobalListContents> for Events {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}
