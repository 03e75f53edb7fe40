//! Service tokens, for packages with the permission `manage_app_tokens`.

use std::sync::OnceLock;

use smithay_client_toolkit::dispatch2::Dispatch2;
use wayland_client::{Connection, Proxy, QueueHandle};

use crate::protocol::transom_token_v1::{Event, TransomTokenV1};
use crate::state::State;
use crate::{Client, Error, Refusal, Result, Token, WindowType};

/// The token added, none for a removal, or the refusal.
#[derive(Default)]
struct Answer(OnceLock<std::result::Result<Option<Token>, Refusal>>);

impl Client {
    /// Registers a token for windows of a service type, such as a wallpaper. It lasts until it is
    /// removed, even if this client goes.
    pub fn add_token(&mut self, window_type: WindowType) -> Result<Token> {
        let State { manager, qh, .. } = &self.state;
        let object = manager.add_token(window_type.0, qh, Answer::default());
        self.await_answer(&object)?.ok_or_else(|| Error::unanswered("with a token"))
    }

    /// Retires a service token, which removes its windows.
    pub fn remove_token(&mut self, token: Token) -> Result<()> {
        let State { manager, qh, .. } = &self.state;
        let object = manager.remove_token(token.reveal(), qh, Answer::default());
        self.await_answer(&object).map(drop)
    }

    fn await_answer(&mut self, object: &TransomTokenV1) -> Result<Option<Token>> {
        self.sync()?;
        let answer = object.data::<Answer>().and_then(|answer| answer.0.get().cloned());
        object.destroy();
        answer.ok_or_else(|| Error::unanswered("a request about a token"))?.map_err(Error::Refused)
    }
}

impl Dispatch2<TransomTokenV1, State> for Answer {
    fn event(
        &self,
        _: &mut State,
        _: &TransomTokenV1,
        event: Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        self.0.get_or_init(|| match event {
            Event::Added { token } => Ok(token.parse().ok()),
            Event::Removed => Ok(None),
            Event::Refused { code, reason } => Err(Refusal { code, reason }),
        });
    }
}
