//! `ext_session_lock_v1`: the lock of an unmodified locker. Its surfaces are keyguards.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use smithay::reexports::wayland_protocols::ext::session_lock::v1::server::{
    ext_session_lock_manager_v1::{self as manager, ExtSessionLockManagerV1},
    ext_session_lock_surface_v1::{self as surface, ExtSessionLockSurfaceV1},
    ext_session_lock_v1::{self as lock, ExtSessionLockV1},
};
use smithay::wayland::compositor::give_role;
use tracing::info;
use transom_policy::{ClientId, Permissions, Size, Window, unmodified};
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DisplayHandle, Resource};

use super::configures::Configures;
use super::{Call, holds, output_name};
use crate::clients::Identity;
use crate::state::State;
use crate::windows::{Context, Notice, Request, Role};

const RIGHT: Permissions = Permissions::INTERNAL_SYSTEM_WINDOW;

/// The one lock object that stands for the policy's lock. All others are inert.
pub(super) struct Locker {
    lock: ExtSessionLockV1,
    client: ClientId,
    /// The revision of the policy that must be on every screen before it hears `locked`.
    awaited: Option<u64>,
    /// By the name of their output.
    surfaces: Vec<(String, ExtSessionLockSurfaceV1)>,
}

/// Whether a lock object was sent `locked`.
#[derive(Default)]
struct Confirmed(AtomicBool);

struct LockSurface {
    resource: ExtSessionLockSurfaceV1,
    output: String,
    configures: Configures,
    acknowledged: Option<Size>,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ExtSessionLockManagerV1, ()>(1, ());
}

global!(ExtSessionLockManagerV1, visible: |client: &Identity| client.holds(RIGHT));
handle!(ExtSessionLockManagerV1, () => on_manager);
handle!(ExtSessionLockV1, Confirmed => on_lock, destroyed: lock_destroyed);
handle!(ExtSessionLockSurfaceV1, WlSurface => on_surface, destroyed: surface_destroyed);

fn on_manager(
    state: &mut State,
    mut call: Call<ExtSessionLockManagerV1>,
    request: manager::Request,
) {
    let manager::Request::Lock { id } = request else { return };
    let (lock, client) = (call.init(id, Confirmed::default()), call.identity().client);
    state.part_with_gone_clients();
    match state.policy.lock(client) {
        Ok(()) => {
            let awaited = Some(state.policy.revision());
            state.protocols.locker = Some(Locker { lock, client, awaited, surfaces: Vec::new() });
        }
        Err(cause) => {
            info!("refused the lock to {}: {cause}", state.package_name(client));
            lock.finished();
        }
    }
    state.settle();
}

fn on_lock(state: &mut State, mut call: Call<ExtSessionLockV1, Confirmed>, request: lock::Request) {
    let (lock, is_confirmed) = (call.resource, call.data.0.load(Relaxed));
    match request {
        lock::Request::GetLockSurface { id, surface, output } => {
            let resource = call.init(id, surface.clone());
            if let Err((code, cause)) =
                state.add_lock_surface(lock, resource, &surface, output_name(&output))
            {
                lock.post_error(code, cause);
            }
        }
        lock::Request::Destroy if is_confirmed => {
            lock.post_error(lock::Error::InvalidDestroy, "a lock that is held must be unlocked");
        }
        lock::Request::UnlockAndDestroy if !is_confirmed => {
            lock.post_error(lock::Error::InvalidUnlock, "this object never held the lock");
        }
        lock::Request::UnlockAndDestroy => {
            if let Some(locker) = state.protocols.locker.take_if(|it| it.lock == *lock) {
                // It fails only if the client is gone, and then the device should stay locked.
                let _ = state.policy.unlock(locker.client);
            }
        }
        _ => {}
    }
    state.settle();
}

fn lock_destroyed(state: &mut State, lock: &ExtSessionLockV1, _: &Confirmed) {
    if let Some(locker) = state.protocols.locker.take_if(|it| it.lock == *lock) {
        state.policy.release_lock(locker.client);
        state.settle();
    }
}

fn on_surface(
    state: &mut State,
    call: Call<ExtSessionLockSurfaceV1, WlSurface>,
    request: surface::Request,
) {
    let surface::Request::AckConfigure { serial } = request else { return };
    let role = state.windows.role_mut::<LockSurface>(call.data);
    let Some(role) = role.filter(|role| role.resource == *call.resource) else { return };
    role.acknowledged = role.configures.acknowledge(serial);
    match role.acknowledged {
        Some(_) => state.tell_surface(call.data),
        None => call.resource.post_error(surface::Error::InvalidSerial, "no such configure"),
    }
}

fn surface_destroyed(state: &mut State, resource: &ExtSessionLockSurfaceV1, surface: &WlSurface) {
    if state.windows.role::<LockSurface>(surface).is_some_and(|role| role.resource == *resource) {
        state.withdraw(surface);
        state.settle();
    }
}

impl State {
    fn add_lock_surface(
        &mut self,
        lock: &ExtSessionLockV1,
        resource: ExtSessionLockSurfaceV1,
        surface: &WlSurface,
        output: String,
    ) -> Result<(), (lock::Error, &'static str)> {
        let role = "ext_session_lock_surface_v1";
        if self.windows.is_enrolled(surface) || give_role(surface, role).is_err() {
            return Err((lock::Error::Role, "the surface already has a role"));
        }
        if self.surfaces.has_buffer(surface) {
            return Err((lock::Error::AlreadyConstructed, "the surface has a buffer"));
        }
        let locker = self.protocols.locker.as_mut().filter(|it| it.lock == *lock);
        let Some(locker) = locker.filter(|_| self.screen.output(&output).is_some()) else {
            return Ok(());
        };
        locker.surfaces.retain(|(_, surface)| surface.is_alive());
        if locker.surfaces.iter().any(|(taken, _)| *taken == output) {
            return Err((lock::Error::DuplicateOutput, "the output has a lock surface already"));
        }
        locker.surfaces.push((output.clone(), resource.clone()));
        let configures = Configures::default();
        self.windows
            .enrol(surface, LockSurface { resource, output, configures, acknowledged: None });
        self.add(surface);
        Ok(())
    }

    /// Holds a lock surface, just committed, to the size that it agreed to.
    pub(super) fn check_lock_surface(&self, surface: &WlSurface) {
        use surface::Error;
        let Some(role) = self.windows.role::<LockSurface>(surface) else { return };
        let (code, cause) = match (role.acknowledged, self.surfaces.content(surface)) {
            (None, _) => (Error::CommitBeforeFirstAck, "no configure has been acknowledged"),
            (_, None) => (Error::NullBuffer, "a lock surface must have a buffer"),
            (Some(agreed), Some(content)) if content.size == agreed => return,
            _ => (Error::DimensionsMismatch, "the buffer is not of the configured size"),
        };
        role.resource.post_error(code, cause);
    }

    /// Sends `locked` once no screen can still be showing what the lock hides.
    pub(super) fn confirm_lock(&mut self) {
        let Some(Locker { lock, awaited, .. }) = &mut self.protocols.locker else { return };
        if awaited.take_if(|revision| self.screen.has_presented(*revision)).is_some() {
            lock.data::<Confirmed>().iter().for_each(|confirmed| confirmed.0.store(true, Relaxed));
            lock.locked();
        }
    }

    /// Takes the lock from a locker that has lost its right. The device stays locked.
    pub(super) fn dismiss_locker(&mut self) {
        if let Some(locker) = self.protocols.locker.take_if(|it| !holds(&it.lock, RIGHT)) {
            locker.lock.finished();
            self.policy.release_lock(locker.client);
        }
    }
}

impl Role for LockSurface {
    fn request(&self, _: &State) -> Option<Request> {
        Some(Request { template: unmodified::session_lock(), display: Some(self.output.clone()) })
    }

    fn output(&self) -> Option<&str> {
        Some(&self.output)
    }

    fn sync(&mut self, window: &Window, _: &Context<'_>) {
        let size = window.frame.size;
        if let Some(serial) = self.configures.offer(size) {
            self.resource.configure(serial, size.width as u32, size.height as u32);
        }
    }

    fn tell(&mut self, _: Notice<'_>) {}
}
