//! `xdg_activation_v1`: one program brings another to the front. The policy says whose word counts.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use smithay::reexports::wayland_protocols::xdg::activation::v1::server::{
    xdg_activation_token_v1::{self as token, XdgActivationTokenV1},
    xdg_activation_v1::{Request, XdgActivationV1},
};
use wayland_server::{DisplayHandle, Resource};

use super::Call;
use crate::state::State;

#[derive(Default)]
struct Committed(AtomicBool);

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, XdgActivationV1, ()>(1, ());
}

global!(XdgActivationV1);
handle!(XdgActivationV1, () => on_activation);
handle!(XdgActivationTokenV1, Committed => on_token);

fn on_activation(state: &mut State, mut call: Call<XdgActivationV1>, request: Request) {
    match request {
        Request::GetActivationToken { id } => _ = call.init(id, Committed::default()),
        // A surface that is no window yet will start in front without any token.
        Request::Activate { token, surface } => {
            if let Some((token, window)) = token.parse().ok().zip(state.windows.id_of(&surface)) {
                state.policy.activate_with(token, window);
                state.settle();
            }
        }
        _ => {}
    }
}

/// The serial and surface that a client names are ignored: the policy knows better who is in use.
fn on_token(
    state: &mut State,
    call: Call<XdgActivationTokenV1, Committed>,
    request: token::Request,
) {
    match request {
        token::Request::Destroy => {}
        _ if call.data.0.load(Relaxed) => {
            call.resource.post_error(token::Error::AlreadyUsed, "the token has been committed");
        }
        token::Request::Commit => {
            call.data.0.store(true, Relaxed);
            call.resource.done(state.policy.activation_token(call.identity().client).reveal());
        }
        _ => {}
    }
}
