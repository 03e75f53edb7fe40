//! `transom_toast_v1`: a client's hold on a place in the queue.

use std::collections::HashMap;
use std::sync::Mutex;

use transom_policy::{ToastContent, ToastDuration, ToastId, ToastOutcome, Token};
use wayland_server::{Resource, WEnum};

use super::generated::transom_toast_v1::{Duration, Request, TransomToastV1};
use crate::protocols::{Call, lock};
use crate::state::State;

/// The toast that an object has in the queue, and whether its client draws it.
pub(super) type Slot = Mutex<Option<(ToastId, bool)>>;

#[derive(Default)]
pub(super) struct Queued(HashMap<ToastId, TransomToastV1>);

impl Queued {
    pub(super) fn turn(&self, toast: ToastId, token: Option<Token>) {
        self.0.get(&toast).iter().for_each(|object| object.turn(token.map(Token::reveal)));
    }

    pub(super) fn done(&mut self, toast: ToastId, outcome: ToastOutcome) {
        let Some(object) = self.0.remove(&toast) else { return };
        object.data::<Slot>().iter().for_each(|slot| *lock(slot) = None);
        match outcome {
            ToastOutcome::RateLimited => object.refused(
                "the package has shown too many toasts from the background; wait a minute".into(),
            ),
            _ => object.done(),
        }
    }
}

handle!(TransomToastV1, Slot => on_toast);

fn on_toast(state: &mut State, call: Call<TransomToastV1, Slot>, request: Request) {
    let queued = *lock(call.data);
    match (request, queued) {
        (Request::ShowText { text, duration }, _) => show(state, &call, Some(text), duration),
        (Request::ShowCustom { duration }, _) => show(state, &call, None, duration),
        (Request::Cancel, Some((toast, _))) | (Request::Destroy, Some((toast, true))) => {
            state.policy.cancel_toast(toast)
        }
        (Request::Cancel | Request::Destroy, _) => {}
    }
    state.settle();
}

fn show(
    state: &mut State,
    call: &Call<TransomToastV1, Slot>,
    text: Option<String>,
    duration: WEnum<Duration>,
) {
    let duration =
        ToastDuration::from_number(u32::from(duration).cast_signed()).unwrap_or_default();
    let (mut slot, is_custom) = (lock(call.data), text.is_none());
    if let Some((toast, _)) = *slot {
        state.policy.update_toast(toast, text.as_deref(), duration);
        return call.resource.queued();
    }
    let content = text.map_or(ToastContent::Custom, ToastContent::Text);
    match state.policy.enqueue_toast(call.identity().client, content, duration) {
        Ok(toast) => {
            *slot = Some((toast, is_custom));
            state.protocols.transom.toasts.0.insert(toast, call.resource.clone());
            call.resource.queued();
        }
        Err(error) => call.resource.refused(error.to_string()),
    }
}
