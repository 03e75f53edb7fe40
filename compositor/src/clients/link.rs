//! What only libwayland's own API offers about a connection: word of its end, a count of its
//! objects, whether it keeps up with its events, and a way to end it with a message.

use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char, c_int, c_void};
use std::os::fd::{BorrowedFd, RawFd};
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::{RecvFlags, Shutdown, recv, shutdown};
use wayland_server::DisplayHandle;
use wayland_sys::common::wl_list;
use wayland_sys::server::{wl_client, wl_display, wl_listener, wl_notify_func_t, wl_resource};

use super::traffic::Traffic;
use super::{Account, Charge};

#[link(name = "wayland-server")]
unsafe extern "C" {
    fn wl_display_get_client_list(display: *mut wl_display) -> *mut wl_list;
    fn wl_client_from_link(link: *mut wl_list) -> *mut wl_client;
    fn wl_client_get_fd(client: *mut wl_client) -> c_int;
    fn wl_client_add_destroy_listener(client: *mut wl_client, listener: *mut wl_listener);
    fn wl_client_get_destroy_listener(
        client: *mut wl_client,
        notify: wl_notify_func_t,
    ) -> *mut wl_listener;
    fn wl_client_add_resource_created_listener(client: *mut wl_client, listener: *mut wl_listener);
    fn wl_client_post_implementation_error(client: *mut wl_client, format: *const c_char, ...);
    fn wl_resource_get_client(resource: *mut wl_resource) -> *mut wl_client;
    fn wl_resource_get_id(resource: *mut wl_resource) -> u32;
    fn wl_list_remove(link: *mut wl_list);
}

/// Where the ids of objects that the server makes begin.
const SERVER_IDS: u32 = 0xff00_0000;
/// So few cannot fill a socket that had room, and asking the kernel each time would cost.
const EVENTS_BETWEEN_LOOKS: u32 = 16;

pub(super) struct Link {
    /// Null once it has been destroyed.
    client: Cell<*mut wl_client>,
    pub package: String,
    pub account: Arc<Account>,
    pub traffic: Rc<Traffic>,
    /// Its own objects and the server's. Ids are dense and reused, so the highest is the most
    /// that it has held at once, and libwayland's table of them never shrinks.
    objects: RefCell<[Option<Charge>; 2]>,
    /// Those sent since its socket was last seen to have room.
    events: Cell<u32>,
    pub was_congested: Cell<bool>,
}

/// Owned by libwayland from [`Link::new`] until the client is destroyed.
#[repr(C)]
struct Watch {
    destroyed: wl_listener,
    object_created: wl_listener,
    link: Rc<Link>,
}

impl Link {
    /// Links to the client that was just made from `socket`.
    pub(super) fn new(
        display: &DisplayHandle,
        socket: RawFd,
        package: String,
        account: Arc<Account>,
        traffic: Rc<Traffic>,
    ) -> Rc<Self> {
        let listener = |notify| wl_listener {
            link: wl_list { prev: ptr::null_mut(), next: ptr::null_mut() },
            notify,
        };
        let (client, objects, events, was_congested) = Default::default();
        let link =
            Rc::new(Self { client, package, account, traffic, objects, events, was_congested });
        // SAFETY: the display lives and is used by this thread alone. The client just made is
        // the last in its list. The watch stays on the heap, untouched, until `on_destroyed`.
        unsafe {
            let clients = wl_display_get_client_list(display.backend_handle().display_ptr());
            let client = wl_client_from_link((*clients).prev);
            debug_assert_eq!(wl_client_get_fd(client), socket);
            link.client.set(client);
            let watch = Box::into_raw(Box::new(Watch {
                destroyed: listener(on_destroyed),
                object_created: listener(on_object_created),
                link: link.clone(),
            }));
            wl_client_add_destroy_listener(client, &raw mut (*watch).destroyed);
            wl_client_add_resource_created_listener(client, &raw mut (*watch).object_created);
        }
        link
    }

    /// That of an object's client, unless the client is being destroyed.
    ///
    /// # Safety
    ///
    /// The resource must be alive.
    pub(super) unsafe fn of(resource: *mut wl_resource) -> Option<Rc<Self>> {
        // SAFETY: a live resource has a client. A listener that calls `on_destroyed` is the
        // first field of a watch, and is unlinked before that is freed.
        unsafe {
            let client = wl_resource_get_client(resource);
            let watch = wl_client_get_destroy_listener(client, on_destroyed).cast::<Watch>();
            watch.as_ref().map(|watch| watch.link.clone())
        }
    }

    pub(super) fn is_gone(&self) -> bool {
        self.client.get().is_null()
    }

    fn socket(&self) -> Option<BorrowedFd<'_>> {
        // SAFETY: the pointer is null once the client is destroyed, so the client and its
        // descriptor are alive. Neither ends outside a dispatch or a flush.
        (!self.is_gone())
            .then(|| unsafe { BorrowedFd::borrow_raw(wl_client_get_fd(self.client.get())) })
    }

    /// Sends `reason` as a fatal error, unless one was sent already, and ends the connection at
    /// the next dispatch. That is safe in any handler, and needs no help from the client.
    pub(super) fn sever(&self, reason: &str) {
        if !self.is_gone() {
            let (client, reason) = (self.client.get(), CString::new(reason).unwrap_or_default());
            // SAFETY: the client is alive, and the format takes exactly one string.
            unsafe { wl_client_post_implementation_error(client, c"%s".as_ptr(), reason.as_ptr()) };
            self.stop_listening();
        }
    }

    /// Drops all that it has sent or will send. After an error, libwayland would serve one more
    /// request, and wayland-rs panics if that is a `bind`.
    pub(super) fn stop_listening(&self) {
        let Some(socket) = self.socket() else { return };
        let _ = shutdown(socket, Shutdown::Read);
        while let Ok((1.., _)) = recv(socket, &mut [0; 4096], RecvFlags::DONTWAIT) {}
    }

    pub(super) fn count_event(&self) {
        self.events.set(self.events.get().saturating_add(1));
    }

    /// Whether a quarter of its socket is full of events that it has not read.
    pub(super) fn is_congested(&self) -> bool {
        if self.traffic.is_serving(self) {
            return false;
        }
        if !self.was_congested.get() && self.events.get() >= EVENTS_BETWEEN_LOOKS {
            if self.has_room() {
                self.events.set(0);
            } else {
                self.was_congested.set(true);
                self.traffic.look_again_soon();
            }
        }
        self.was_congested.get()
    }

    pub(super) fn has_room(&self) -> bool {
        self.socket().is_none_or(|socket| {
            poll(&mut [PollFd::new(&socket, PollFlags::OUT)], Some(&Timespec::default())) != Ok(0)
        })
    }

    fn count_object(&self, id: u32) {
        let (table, size) = id.checked_sub(SERVER_IDS).map_or((0, id), |index| (1, index + 1));
        let held = &mut self.objects.borrow_mut()[table];
        if let Err(limit) = self.account.objects.raise(held, size as usize) {
            self.sever(&limit.to_string());
        }
    }
}

unsafe extern "C" fn on_destroyed(listener: *mut wl_listener, _: *mut c_void) {
    // SAFETY: `destroyed` is the first field of a boxed watch. libwayland calls it once, having
    // unlinked it, while the client's other list is still whole.
    let Watch { link, .. } = *unsafe {
        let watch = listener.cast::<Watch>();
        wl_list_remove(&raw mut (*watch).object_created.link);
        Box::from_raw(watch)
    };
    link.client.set(ptr::null_mut());
    link.objects.take();
    link.traffic.part_with(&link);
}

unsafe extern "C" fn on_object_created(listener: *mut wl_listener, resource: *mut c_void) {
    // SAFETY: this signal's argument is the new resource, and the listener lies in a live watch.
    let (id, link) = unsafe {
        let watch = listener.byte_sub(std::mem::offset_of!(Watch, object_created)).cast::<Watch>();
        (wl_resource_get_id(resource.cast()), &(*watch).link)
    };
    link.count_object(id);
}
