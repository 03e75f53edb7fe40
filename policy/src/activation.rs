//! Activation tokens: how the program in use lets another come to the front, as when a link opens
//! in a browser that is running already. No program can do so for itself from the background.

use std::collections::VecDeque;
use std::time::Duration;

use crate::{ClientId, Policy, Token, WindowId};

/// How long after a press on its window a client without focus still counts as in use.
const RECENT: Duration = Duration::from_secs(5);
/// Long enough for a slow device to start a program.
const LIFETIME: Duration = Duration::from_secs(30);
/// More tokens than this push out the oldest.
const MOST_TOKENS: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Activation {
    /// Whose window was last pressed, and when.
    pressed: Option<(ClientId, Duration)>,
    offers: VecDeque<Offer>,
}

#[derive(Debug)]
struct Offer {
    token: Token,
    by: ClientId,
    expires: Duration,
}

impl Activation {
    /// The user has turned to this client, or to none, and what the others offered is void.
    pub(crate) fn turn_to(&mut self, client: Option<ClientId>, now: Duration) {
        self.pressed = client.map(|client| (client, now));
        self.offers.retain(|offer| Some(offer.by) == client);
    }
}

impl Policy {
    /// A token for [`activate_with`](Self::activate_with). It is good only if the client has focus
    /// or its window was the last pressed, within 5 s. A bad one looks the same.
    pub fn activation_token(&mut self, client: ClientId) -> Token {
        let has_focus = self.focused_window().is_some_and(|window| window.client == Some(client));
        let was_pressed = self
            .activation
            .pressed
            .is_some_and(|(who, at)| who == client && self.now - at < RECENT);
        let (token, expires) = (Token::random(), self.after(LIFETIME));
        if has_focus || was_pressed {
            let offers = &mut self.activation.offers;
            if offers.len() == MOST_TOKENS {
                offers.pop_front();
            }
            offers.push_back(Offer { token, by: client, expires });
        }
        token
    }

    /// Spends a token to [`activate`](Self::activate) a window, and returns whether it was good.
    /// It lasts 30 s, or until the user presses another client's window or navigates, and is no
    /// good while the device is locked.
    pub fn activate_with(&mut self, token: Token, id: WindowId) -> bool {
        let offers = &mut self.activation.offers;
        let offer = offers.iter().position(|it| it.token == token).and_then(|at| offers.remove(at));
        let is_good = offer.is_some_and(|offer| self.now < offer.expires) && !self.is_locked();
        if is_good {
            self.activate(id);
        }
        is_good
    }
}
