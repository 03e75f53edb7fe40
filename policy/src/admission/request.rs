//! What goes into the gate, and what comes out when it opens.

use crate::{ClientId, Origin, Params, Token, WindowId, WindowType};

/// The token that a window is added on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenChoice {
    /// No token.
    None,
    /// A token, or for a sub-window its parent's handle, as the client gave it.
    Given(Token),
    /// What an app would get. An application window gets a fresh activity that ends with its last
    /// window. Any other gets its package's service token for the type, and failing that a toast
    /// gets the token of the client's turn in the queue.
    Auto,
    /// The token of another window, as for a dialog. The caller vouches for the client's right.
    SameAs(WindowId),
    /// The handle of another window, as for a popup. The caller vouches for the client's right.
    ChildOf(WindowId),
}

/// A request for a window.
#[derive(Debug, Clone, PartialEq)]
pub struct AddWindow {
    /// Who asks.
    pub client: ClientId,
    /// The type, which can never change.
    pub window_type: WindowType,
    /// The token, which can never change.
    pub token: TokenChoice,
    /// The name of the display; none for the default. A sub-window goes on its parent's display,
    /// and an activity's windows stay together.
    pub display: Option<String>,
    /// The parameters.
    pub params: Params,
    /// The kind of surface.
    pub origin: Origin,
    /// The window that this surface was last admitted as, to catch a second add.
    pub existing: Option<WindowId>,
}

impl AddWindow {
    /// A typed window on the default display, with an automatic token and default parameters.
    pub fn new(client: ClientId, window_type: WindowType) -> Self {
        Self {
            client,
            window_type,
            token: TokenChoice::Auto,
            display: None,
            params: Params::default(),
            origin: Origin::Typed,
            existing: None,
        }
    }
}

/// Proof that a window passed the gate. Only admission makes one, and it cannot be copied.
#[derive(Debug, PartialEq, Eq)]
pub struct Admitted {
    pub(super) id: WindowId,
    pub(super) handle: Token,
    pub(super) token: Token,
}

impl Admitted {
    /// The window.
    pub fn id(&self) -> WindowId {
        self.id
    }

    /// The secret that lets its holder add sub-windows to this window.
    pub fn handle(&self) -> Token {
        self.handle
    }

    /// The token that the window is on. A sub-window reports its parent's handle: being lent a
    /// handle must not disclose the parent's token.
    pub fn token(&self) -> Token {
        self.token
    }
}
