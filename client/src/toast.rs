//! Toasts: short messages that take their turn in the system's one queue.

use smithay_client_toolkit::dispatch2::Dispatch2;
use wayland_client::{Connection, QueueHandle};

use crate::protocol::transom_toast_v1::{self, TransomToastV1};
use crate::state::State;
use crate::{Client, Error, Event, Result, ToastDuration, ToastEvent, text};

/// Names a toast of a [`Client`]. Once it has left the queue, calls that take the id do nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ToastId(u64);

pub(crate) struct Toast {
    object: TransomToastV1,
    queued: bool,
    refusal: Option<String>,
}

impl Toast {
    fn show(&self, text: Option<&str>, duration: ToastDuration) {
        let duration = match duration {
            ToastDuration::Short => transom_toast_v1::Duration::Short,
            ToastDuration::Long => transom_toast_v1::Duration::Long,
        };
        match text {
            Some(text) => self.object.show_text(text::fitted(text), duration),
            None => self.object.show_custom(duration),
        }
    }
}

impl Drop for Toast {
    fn drop(&mut self) {
        self.object.destroy();
    }
}

impl Client {
    /// Queues a toast that the compositor draws. It is shown even if this client exits first.
    pub fn toast(&mut self, text: &str, duration: ToastDuration) -> Result<ToastId> {
        self.queue_toast(Some(text), duration)
    }

    /// Queues a toast that this client draws: on [`ToastEvent::Turn`], add a window of type
    /// `TOAST` with the token that it brings.
    pub fn custom_toast(&mut self, duration: ToastDuration) -> Result<ToastId> {
        self.queue_toast(None, duration)
    }

    /// Changes the duration of a toast, which keeps its place in the queue. Give a text toast its
    /// new text, and a custom toast `None`.
    pub fn update_toast(&self, toast: ToastId, text: Option<&str>, duration: ToastDuration) {
        if let Some(toast) = self.state.toasts.get(&toast) {
            toast.show(text, duration);
        }
    }

    /// Takes a toast out of the queue, or off the screen.
    pub fn cancel_toast(&self, toast: ToastId) {
        if let Some(toast) = self.state.toasts.get(&toast) {
            toast.object.cancel();
        }
    }

    fn queue_toast(&mut self, text: Option<&str>, duration: ToastDuration) -> Result<ToastId> {
        let id = ToastId(self.state.new_id());
        let object = self.state.manager.create_toast(&self.state.qh, id);
        let toast = Toast { object, queued: false, refusal: None };
        toast.show(text, duration);
        self.state.toasts.insert(id, toast);
        self.sync()?;
        match self.state.toasts.get_mut(&id).and_then(|toast| toast.refusal.take()) {
            Some(reason) => {
                self.state.toasts.remove(&id);
                Err(Error::Declined(reason))
            }
            None => Ok(id),
        }
    }
}

impl Dispatch2<TransomToastV1, State> for ToastId {
    fn event(
        &self,
        state: &mut State,
        _: &TransomToastV1,
        event: transom_toast_v1::Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        use transom_toast_v1::Event::{Done, Queued, Refused, Turn};

        let Some(toast) = state.toasts.get_mut(self) else { return };
        let event = match event {
            Queued => return toast.queued = true,
            Refused { reason } if !toast.queued => return toast.refusal = Some(reason),
            Refused { reason } => ToastEvent::Dropped(reason),
            Turn { token } => ToastEvent::Turn(token.and_then(|token| token.parse().ok())),
            Done => ToastEvent::Done,
        };
        if !matches!(event, ToastEvent::Turn(_)) {
            state.toasts.remove(self);
        }
        state.events.push_back(Event::Toast(*self, event));
    }
}
