//! `libtransom_wlcs.so`, the module through which WLCS runs Transom.
//!
//! Each test gets a new compositor, made through the public [`transom::Server`] with the
//! configuration in `config.toml`. Nothing in the compositor knows that it is being tested.
//!
//! The module's one argument names the package that all clients are, by default `app`.

mod abi;
mod compositor;
mod devices;

use std::collections::HashMap;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::os::fd::{IntoRawFd, RawFd};

use transom::ClientId;

use crate::abi::{Descriptor, Extension, Integration, ServerTable};
use crate::compositor::{Compositor, Remote};
use crate::devices::{Finger, Mouse};

/// The protocols that WLCS knows and Transom promises. A test of one of these fails if its global
/// is missing; a test of any other is skipped.
const PROMISED: Descriptor = Descriptor::new(&[
    Extension::new(c"wl_compositor", 6),
    Extension::new(c"wl_subcompositor", 1),
    Extension::new(c"wl_shm", 1),
    Extension::new(c"wl_seat", 9),
    Extension::new(c"wl_output", 4),
    Extension::new(c"wl_data_device_manager", 3),
    Extension::new(c"xdg_wm_base", 6),
    Extension::new(c"zxdg_output_manager_v1", 3),
    Extension::new(c"zwlr_layer_shell_v1", 4),
    Extension::new(c"zwlr_foreign_toplevel_manager_v1", 3),
    Extension::new(c"zwlr_virtual_pointer_manager_v1", 2),
    Extension::new(c"zwp_primary_selection_device_manager_v1", 1),
    Extension::new(c"zwp_relative_pointer_manager_v1", 1),
    Extension::new(c"zwp_pointer_constraints_v1", 1),
    Extension::new(c"zwp_text_input_manager_v3", 1),
    Extension::new(c"zwp_input_method_manager_v2", 1),
]);

#[unsafe(export_name = "wlcs_server_integration")]
static INTEGRATION: Integration<Fixture> =
    Integration { version: 1, create_server: Fixture::new, destroy_server: destroy };

extern "C" fn destroy<T>(_: Box<T>) {}

/// What one test runs against.
#[repr(C)]
struct Fixture {
    table: ServerTable<Self, Mouse, Finger>,
    package: String,
    compositor: Option<Compositor>,
    /// By the descriptor of the client's end.
    clients: HashMap<RawFd, ClientId>,
    fingers: i32,
}

impl Fixture {
    /// # Safety
    ///
    /// `argv` holds `argc` C strings, of which the first is the program's name.
    unsafe extern "C" fn new(argc: c_int, argv: *const *const c_char) -> Box<Self> {
        // SAFETY: as the caller promises.
        let argument = (argc > 1).then(|| unsafe { CStr::from_ptr(*argv.add(1)) });
        let package = argument.unwrap_or(c"app").to_string_lossy().into();
        let table = ServerTable {
            version: 2,
            start: Self::start,
            stop: Self::stop,
            create_client_socket: Self::connect,
            position_window_absolute: Self::place,
            create_pointer: Self::mouse,
            create_touch: Self::finger,
            get_descriptor: Self::descriptor,
        };
        Box::new(Self { table, package, compositor: None, clients: HashMap::new(), fingers: 0 })
    }

    fn remote(&self) -> &Remote {
        &self.compositor.as_ref().expect("WLCS starts the compositor first").remote
    }

    extern "C" fn start(&mut self) {
        self.compositor = Some(Compositor::start());
    }

    extern "C" fn stop(&mut self) {
        self.compositor.take().into_iter().for_each(Compositor::stop);
    }

    extern "C" fn connect(&mut self) -> c_int {
        let package = self.package.clone();
        let connection = self.remote().run(move |server| server.connect(&package));
        let (client, socket) = connection.expect("a connection");
        let socket = socket.into_raw_fd();
        self.clients.insert(socket, client);
        socket
    }

    /// # Safety
    ///
    /// The pointers are a client's live `wl_display` and `wl_surface`.
    unsafe extern "C" fn place(&self, display: *mut c_void, surface: *mut c_void, x: i32, y: i32) {
        // SAFETY: as the caller promises.
        let (socket, surface) =
            unsafe { (abi::wl_display_get_fd(display), abi::wl_proxy_get_id(surface)) };
        let client = self.clients[&socket];
        let moved = self.remote().run(move |server| {
            server.window(client, surface).is_some_and(|window| server.move_window(window, x, y))
        });
        if !moved {
            eprintln!("wl_surface@{surface} is not a window that can be moved");
        }
    }

    extern "C" fn mouse(&self) -> Box<Mouse> {
        Box::new(Mouse::new(self.remote().clone()))
    }

    extern "C" fn finger(&mut self) -> Box<Finger> {
        self.fingers += 1;
        Box::new(Finger::new(self.remote().clone(), self.fingers - 1))
    }

    extern "C" fn descriptor(&self) -> &'static Descriptor {
        &PROMISED
    }
}
