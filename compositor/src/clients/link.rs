//! The things about a connection that only libwayland's own API offers: word of every
//! disconnection, a cap on its objects, its socket, and a way to end it with a message.

use std::cell::Cell;
use std::ffi::{CString, c_char, c_int, c_void};
use std::os::fd::{BorrowedFd, RawFd};
use std::ptr;
use std::rc::Rc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::{Shutdown, shutdown};
use wayland_server::DisplayHandle;
use wayland_sys::common::wl_list;
use wayland_sys::server::{wl_client, wl_display, wl_listener, wl_resource};

use crate::limits;

#[link(name = "wayland-server")]
unsafe extern "C" {
    fn wl_display_get_client_list(display: *mut wl_display) -> *mut wl_list;
    fn wl_client_from_link(link: *mut wl_list) -> *mut wl_client;
    fn wl_client_get_fd(client: *mut wl_client) -> c_int;
    fn wl_client_add_destroy_listener(client: *mut wl_client, listener: *mut wl_listener);
    fn wl_client_add_resource_created_listener(client: *mut wl_client, listener: *mut wl_listener);
    fn wl_client_post_implementation_error(client: *mut wl_client, format: *const c_char, ...);
    fn wl_resource_get_id(resource: *mut wl_resource) -> u32;
    fn wl_list_remove(link: *mut wl_list);
}

/// Where the ids of objects that the server makes begin.
const SERVER_IDS: u32 = 0xff00_0000;

/// A `wl_client`, for as long as it exists.
#[derive(Clone)]
pub(super) struct Link(Rc<Cell<*mut wl_client>>);

/// Owned by libwayland from [`Link::new`] until the client is destroyed.
#[repr(C)]
struct Watch {
    destroyed: wl_listener,
    object_created: wl_listener,
    link: Link,
    any_gone: Rc<Cell<bool>>,
}

impl Link {
    /// Links to the client that was just made from `socket`. Its end sets `any_gone`.
    pub(super) fn new(display: &DisplayHandle, socket: RawFd, any_gone: Rc<Cell<bool>>) -> Self {
        let listener = |notify| wl_listener {
            link: wl_list { prev: ptr::null_mut(), next: ptr::null_mut() },
            notify,
        };
        // SAFETY: the display lives and is used by this thread alone. The client just made is
        // the last in its list. The watch stays on the heap, untouched, until `on_destroyed`.
        unsafe {
            let clients = wl_display_get_client_list(display.backend_handle().display_ptr());
            let client = wl_client_from_link((*clients).prev);
            debug_assert_eq!(wl_client_get_fd(client), socket);
            let link = Self(Rc::new(Cell::new(client)));
            let watch = Box::into_raw(Box::new(Watch {
                destroyed: listener(on_destroyed),
                object_created: listener(on_object_created),
                link: link.clone(),
                any_gone,
            }));
            wl_client_add_destroy_listener(client, &raw mut (*watch).destroyed);
            wl_client_add_resource_created_listener(client, &raw mut (*watch).object_created);
            link
        }
    }

    pub(super) fn is_gone(&self) -> bool {
        self.0.get().is_null()
    }

    /// Linux stops calling a socket writable once a quarter of its buffer is unread.
    pub(super) fn is_congested(&self) -> bool {
        if self.is_gone() {
            return false;
        }
        // SAFETY: the client has not been destroyed, so it and its descriptor are alive.
        let socket = unsafe { BorrowedFd::borrow_raw(wl_client_get_fd(self.0.get())) };
        poll(&mut [PollFd::new(&socket, PollFlags::OUT)], Some(&Timespec::default())) == Ok(0)
    }

    /// Sends `reason` as a fatal error, unless one was sent already, and ends the connection at
    /// the next dispatch. That is safe in any handler, and needs no help from the client.
    pub(super) fn sever(&self, reason: &str) {
        let (client, reason) = (self.0.get(), CString::new(reason).unwrap_or_default());
        if client.is_null() {
            return;
        }
        // SAFETY: the pointer is null once the client is destroyed, so the client and its
        // descriptor are alive. The format takes exactly one string.
        let socket = unsafe {
            wl_client_post_implementation_error(client, c"%s".as_ptr(), reason.as_ptr());
            BorrowedFd::borrow_raw(wl_client_get_fd(client))
        };
        let _ = shutdown(socket, Shutdown::Read);
    }
}

unsafe extern "C" fn on_destroyed(listener: *mut wl_listener, _: *mut c_void) {
    // SAFETY: `destroyed` is the first field of a boxed watch. libwayland calls it once, having
    // unlinked it, while the client's other list is still whole.
    let watch = unsafe {
        let watch = listener.cast::<Watch>();
        wl_list_remove(&raw mut (*watch).object_created.link);
        Box::from_raw(watch)
    };
    watch.link.0.set(ptr::null_mut());
    watch.any_gone.set(true);
}

/// Ids are dense and reused, so the highest in use is the most objects held at once.
unsafe extern "C" fn on_object_created(listener: *mut wl_listener, resource: *mut c_void) {
    // SAFETY: this signal's argument is the new resource, and the listener lies in a live watch.
    let (id, link) = unsafe {
        let watch = listener.byte_sub(std::mem::offset_of!(Watch, object_created)).cast::<Watch>();
        (wl_resource_get_id(resource.cast()), &(*watch).link)
    };
    if id.checked_sub(SERVER_IDS).unwrap_or(id) > limits::OBJECTS {
        link.sever(&format!("over the limit of {} objects on a connection", limits::OBJECTS));
    }
}
