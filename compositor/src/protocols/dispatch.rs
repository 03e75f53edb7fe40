//! Lets a plain function handle an interface's requests, or the binding of a global.

use std::sync::{Mutex, MutexGuard, PoisonError};

use wayland_server::{Client, DataInit, Dispatch, DisplayHandle, New, Resource};

use crate::clients::Identity;
use crate::state::State;

/// Where a request came from: the object it was made on, that object's data, and the client.
pub(crate) struct Call<'a, 'b, R, Data = ()> {
    pub resource: &'a R,
    pub data: &'a Data,
    pub client: &'a Client,
    pub display: &'a DisplayHandle,
    pub init: &'a mut DataInit<'b, State>,
}

impl<'a, R: Resource, Data> Call<'a, '_, R, Data> {
    pub(crate) fn identity(&self) -> &'a Identity {
        Identity::of(self.client)
    }

    /// Gives a new object its data. Each must get some, unless the request ends in an error.
    pub(crate) fn init<N: Resource + 'static, D: Send + Sync + 'static>(
        &mut self,
        new: New<N>,
        data: D,
    ) -> N
    where
        State: Dispatch<N, D>,
    {
        self.init.init(new, data)
    }

    /// Passes a request that has been checked on to Smithay.
    pub(crate) fn delegate<To: Dispatch<R, Data, State>>(
        self,
        state: &mut State,
        request: R::Request,
    ) {
        To::request(state, self.client, self.resource, request, self.data, self.display, self.init);
    }
}

/// `handle!(Interface, Data => on_request)` calls `on_request(state, call, request)`. With no
/// function the requests are ignored. `destroyed: f` calls `f(state, resource, data)` when the
/// object ends in any way, and `destroyed_by: Delegate` passes that on to Smithay.
macro_rules! handle {
    ($interface:ty, $data:ty) => {
        handle!($interface, $data => |_, _, _| ());
    };
    ($interface:ty, $data:ty => $request:expr $(, destroyed: $destroyed:expr)? $(, destroyed_by: $delegate:ty)?) => {
        impl wayland_server::Dispatch<$interface, $data> for $crate::state::State {
            fn request(
                state: &mut Self,
                client: &wayland_server::Client,
                resource: &$interface,
                request: <$interface as wayland_server::Resource>::Request,
                data: &$data,
                display: &wayland_server::DisplayHandle,
                init: &mut wayland_server::DataInit<'_, Self>,
            ) {
                let call = $crate::protocols::Call { resource, data, client, display, init };
                $request(&mut *state, call, request);
            }

            fn destroyed(_state: &mut Self, _client: wayland_server::backend::ClientId, _resource: &$interface, _data: &$data) {
                $($destroyed(&mut *_state, _resource, _data);)?
                $(<$delegate as wayland_server::Dispatch<$interface, $data, Self>>::destroyed(_state, _client, _resource, _data);)?
            }
        }
    };
}

/// `global!(Interface)` binds with no data. `bound: f` then calls `f(state, resource)`, and
/// `visible: f` advertises the global only to the clients for which `f(identity)` holds.
macro_rules! global {
    ($interface:ty $(, bound: $bound:expr)? $(, visible: $visible:expr)?) => {
        impl wayland_server::GlobalDispatch<$interface, ()> for $crate::state::State {
            fn bind(
                _state: &mut Self,
                _: &wayland_server::DisplayHandle,
                _: &wayland_server::Client,
                new: wayland_server::New<$interface>,
                (): &(),
                init: &mut wayland_server::DataInit<'_, Self>,
            ) {
                let _resource = init.init(new, ());
                $($bound(_state, _resource);)?
            }

            $(fn can_view(client: wayland_server::Client, (): &()) -> bool {
                $visible($crate::clients::Identity::of(&client))
            })?
        }
    };
}

/// An object's data must be `Sync`, though one thread alone ever uses it.
pub(crate) fn lock<T>(data: &Mutex<T>) -> MutexGuard<'_, T> {
    data.lock().unwrap_or_else(PoisonError::into_inner)
}
