//! Sees every request and event pass, to bill each package for the time that it takes.
//!
//! libwayland serves all that it has read from one client before it turns to the next, and only
//! an error stops it. So this is the one defence against cheap requests that are dear to serve.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_int, c_void};
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};
use tracing::warn;
use wayland_server::DisplayHandle;
use wayland_sys::common::{wl_argument, wl_message};
use wayland_sys::server::{wl_display, wl_resource};

use super::Account;
use super::link::Link;
use crate::clock::monotonic;

/// Reading the thread's clock is a system call, so a run of requests is billed no more often.
const BILLING_PERIOD: Duration = Duration::from_millis(2);
/// How often to see whether a client that is behind has caught up.
const LOOKING_PERIOD: Duration = Duration::from_millis(50);
const REQUEST: c_int = 0;

/// `wl_protocol_logger_message`
#[repr(C)]
struct Message {
    resource: *mut wl_resource,
    opcode: c_int,
    message: *const wl_message,
    count: c_int,
    arguments: *const wl_argument,
}

#[link(name = "wayland-server")]
unsafe extern "C" {
    fn wl_display_add_protocol_logger(
        display: *mut wl_display,
        logger: unsafe extern "C" fn(*mut c_void, c_int, *const Message),
        data: *mut c_void,
    ) -> *mut c_void;
    fn wl_resource_get_id(resource: *mut wl_resource) -> u32;
}

#[derive(Default)]
pub(super) struct Traffic {
    /// Whether a connection has ended that the policy has not heard of.
    pub any_gone: Cell<bool>,
    /// When to look again at the clients that are behind.
    pub next_look: Cell<Option<Duration>>,
    turn: Cell<u64>,
    is_dispatching: Cell<bool>,
    serving: RefCell<Option<Stint>>,
    /// One that ended between dispatches. Its objects are destroyed at the end of the next.
    departed: RefCell<Option<Payer>>,
}

#[derive(Clone)]
struct Payer {
    link: Weak<Link>,
    account: Arc<Account>,
}

impl Payer {
    fn of(link: &Rc<Link>) -> Self {
        Self { link: Rc::downgrade(link), account: link.account.clone() }
    }
}

/// The time given to one client, from when by each clock.
struct Stint {
    payer: Payer,
    wall: Duration,
    cpu: Duration,
}

impl Traffic {
    pub(super) fn watch(display: &DisplayHandle) {
        let display = display.backend_handle().display_ptr();
        // SAFETY: the display is alive, and the logger needs no data that could end before it.
        unsafe { wl_display_add_protocol_logger(display, on_message, std::ptr::null_mut()) };
    }

    pub(super) fn begin_turn(&self) {
        self.turn.set(self.turn.get() + 1);
        self.is_dispatching.set(true);
        self.switch_to(self.departed.borrow().clone());
    }

    pub(super) fn end_turn(&self) {
        if let Some((departed, stint)) =
            self.departed.take().zip(self.serving.borrow_mut().as_mut())
        {
            stint.payer = departed;
        }
        self.switch_to(None);
        self.is_dispatching.set(false);
    }

    pub(super) fn is_serving(&self, link: &Link) -> bool {
        self.serving
            .borrow()
            .as_ref()
            .is_some_and(|stint| std::ptr::eq(stint.payer.link.as_ptr(), link))
    }

    /// Taking a client's objects apart is work done for its package too.
    pub(super) fn part_with(&self, link: &Rc<Link>) {
        self.any_gone.set(true);
        match self.is_dispatching.get() {
            true => self.switch_to(Some(Payer::of(link))),
            false => *self.departed.borrow_mut() = Some(Payer::of(link)),
        }
    }

    pub(super) fn look_again_soon(&self) {
        self.next_look.set(self.next_look.get().or_else(|| Some(monotonic() + LOOKING_PERIOD)));
    }

    pub(super) fn serve(&self, link: &Rc<Link>) {
        let is_fresh = |stint: &Stint| monotonic() < stint.wall + BILLING_PERIOD;
        if self.is_serving(link) && self.serving.borrow().as_ref().is_some_and(is_fresh) {
            return;
        }
        self.switch_to(Some(Payer::of(link)));
        let checked = link.account.time().check_turn(self.turn.get(), monotonic());
        checked.unwrap_or_else(|limit| link.sever(&limit.to_string()));
    }

    fn switch_to(&self, next: Option<Payer>) {
        if next.is_none() && self.serving.borrow().is_none() {
            return;
        }
        let cpu = Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
        let wall = monotonic();
        if let Some(last) = self.serving.replace(next.map(|payer| Stint { payer, wall, cpu })) {
            let cost = cpu.saturating_sub(last.cpu);
            last.payer.account.time().spend(self.turn.get(), last.wall..wall, cost);
        }
    }
}

unsafe extern "C" fn on_message(_: *mut c_void, direction: c_int, message: *const Message) {
    // SAFETY: libwayland passes a valid message, of a resource that is alive.
    let (message, link) = unsafe { (&*message, Link::of((*message).resource)) };
    let Some(link) = link else { return };
    if direction == REQUEST {
        return link.traffic.serve(&link);
    }
    link.count_event();
    // SAFETY: as above. Event 0 of object 1 is `wl_display.error`, whose third argument is a
    // string that is never null.
    let error = unsafe {
        (message.opcode == 0 && wl_resource_get_id(message.resource) == 1)
            .then(|| CStr::from_ptr((*message.arguments.add(2)).s))
    };
    if let Some(cause) = error {
        warn!("disconnected a client of {}: {}", link.package, cause.to_string_lossy());
        link.stop_listening();
    }
}
