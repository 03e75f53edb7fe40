//! `wp_security_context_manager_v1`: a sandbox's socket, whose clients carry an attested app id.

use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::sync::Mutex;
use std::time::Duration;

use calloop::channel::{self, SyncSender};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::net::sockopt::{socket_acceptconn, socket_domain, socket_type};
use rustix::net::{AddressFamily, SocketFlags, SocketType, accept_with};
use smithay::reexports::wayland_protocols::wp::security_context::v1::server::{
    wp_security_context_manager_v1::{self as manager, WpSecurityContextManagerV1},
    wp_security_context_v1::{self as context, WpSecurityContextV1},
};
use wayland_server::{DisplayHandle, Resource};

use super::{Call, lock};
use crate::clients::{Charge, Identity, Route};
use crate::state::State;

const STACK: usize = 128 << 10;
/// How long to wait for descriptors or memory to come free.
const RETRY: Duration = Duration::from_millis(100);

struct Listener {
    socket: OwnedFd,
    /// Hangs up when the sandbox has ended.
    lifeline: OwnedFd,
    _charge: Charge,
}

/// A context that has not been committed.
struct Draft {
    listener: Listener,
    engine: Option<String>,
    app_id: Option<String>,
    instance: Option<String>,
}

type Slot = Mutex<Option<Draft>>;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, WpSecurityContextManagerV1, ()>(1, ());
}

global!(WpSecurityContextManagerV1, visible: |client: &Identity| !client.sandboxed);
handle!(WpSecurityContextManagerV1, () => on_manager);
handle!(WpSecurityContextV1, Slot => on_context);

fn on_manager(
    state: &mut State,
    mut call: Call<WpSecurityContextManagerV1>,
    request: manager::Request,
) {
    let manager::Request::CreateListener { id, listen_fd: socket, close_fd } = request else {
        return;
    };
    let kind = (socket_domain(&socket), socket_type(&socket), socket_acceptconn(&socket));
    if kind != (Ok(AddressFamily::UNIX), Ok(SocketType::STREAM), Ok(true)) {
        let cause = "the descriptor is not a Unix stream socket that listens";
        return call.resource.post_error(manager::Error::InvalidListenFd, cause);
    }
    match call.identity().account.sandboxes.charge(1) {
        Ok(_charge) => {
            let listener = Listener { socket, lifeline: close_fd, _charge };
            let draft = Draft { listener, engine: None, app_id: None, instance: None };
            call.init(id, Mutex::new(Some(draft)));
        }
        Err(limit) => state.expel(call.resource, limit),
    }
}

fn on_context(state: &mut State, call: Call<WpSecurityContextV1, Slot>, request: context::Request) {
    use context::{Error, Request};
    let (context, mut slot) = (call.resource, lock(call.data));
    let (field, value) = match (request, &mut *slot) {
        (Request::Destroy, _) => return,
        (_, None) => return context.post_error(Error::AlreadyUsed, "it has been committed"),
        (Request::SetSandboxEngine { name }, Some(draft)) => (&mut draft.engine, name),
        (Request::SetAppId { app_id }, Some(draft)) => (&mut draft.app_id, app_id),
        (Request::SetInstanceId { instance_id }, Some(draft)) => (&mut draft.instance, instance_id),
        (_, slot) => {
            let served = slot.take().map(|draft| serve(state, draft, call.identity().uid));
            if let Some(Err(cause)) = served {
                state.expel(context, format_args!("cannot serve a sandbox: {cause}"));
            }
            return;
        }
    };
    if field.replace(value).is_some() {
        context.post_error(Error::AlreadySet, "it can be set only once");
    }
}

/// The client shares the socket, and can make `accept` block at any moment. So, alone among
/// sockets, this one is served by a thread.
fn serve(state: &State, draft: Draft, attested_by: u32) -> anyhow::Result<()> {
    let Draft { listener, app_id, .. } = draft;
    let (route, (sender, streams)) =
        (Route::Sandbox { app_id, attested_by }, channel::sync_channel(1));
    let watched = state.event_loop.insert_source(streams, move |event, (), state| {
        if let channel::Event::Msg(stream) = event {
            state.accept(stream, &route);
        }
    });
    watched.map_err(|error| error.error)?;
    let thread = std::thread::Builder::new().name("sandbox".into()).stack_size(STACK);
    thread.spawn(move || while listener.pass_on_next(&sender) {})?;
    Ok(())
}

impl Listener {
    /// Waits for a connection. Returns whether there may be more.
    fn pass_on_next(&self, streams: &SyncSender<UnixStream>) -> bool {
        let mut watched = [
            PollFd::new(&self.socket, PollFlags::IN | PollFlags::RDHUP),
            PollFd::new(&self.lifeline, PollFlags::RDHUP),
        ];
        let polled = poll(&mut watched, None);
        let has_ended = |it: &PollFd<'_>| !(it.revents() - PollFlags::IN).is_empty();
        if watched.iter().any(has_ended) {
            return false;
        }
        let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
        match polled.and_then(|_| accept_with(&self.socket, flags)) {
            Ok(stream) => streams.send(stream.into()).is_ok(),
            Err(Errno::INVAL) => false,
            Err(_) => {
                std::thread::sleep(RETRY);
                true
            }
        }
    }
}
