//! What the gate needs from a protocol whose surfaces become windows.

use std::any::Any;

use transom_input::{Obscured, Position};
use transom_policy::unmodified::Template;
use transom_policy::{Admitted, Policy, Rect, Refusal, RemovalReason, Size, Window};

use crate::config::Description;
use crate::state::State;

/// A role translates, in both directions, and decides nothing.
pub(crate) trait Role: Any {
    /// The surface has been committed: pending state becomes current.
    fn commit(&mut self) {}

    /// What the committed state asks to be. None if it can be nothing, like an orphaned popup.
    fn request(&self, state: &State) -> Option<Request>;

    fn description(&self) -> Description {
        Description::default()
    }

    /// The output that it was made for, and ends with. Its client makes another for the next.
    fn output(&self) -> Option<&str> {
        None
    }

    /// The part of the surface's tree that is the window, given the root's size and the box
    /// around the whole tree.
    fn geometry(&self, root: Size, _tree: Rect) -> Rect {
        Rect::from_size(root)
    }

    /// Whether the geometry is only the box around the tree, since the client has declared none.
    fn wraps_tree(&self) -> bool {
        false
    }

    /// The size that the client agreed to draw, with 0 for an axis of its own choosing. A smaller
    /// window is centred in it.
    fn agreed_size(&self) -> Size {
        Size::zero()
    }

    /// Tells the client whatever has changed about its window. The first call after admission
    /// sends the first configure.
    fn sync(&mut self, window: &Window, state: &Context<'_>);

    fn tell(&mut self, notice: Notice<'_>);
}

/// What a role may look at while it is told about its window.
pub(crate) struct Context<'a> {
    pub policy: &'a Policy,
    /// Where the parent window's own geometry begins, on the display.
    pub parent_corner: Option<transom_policy::Point>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Request {
    pub template: Template,
    pub display: Option<String>,
}

impl From<Template> for Request {
    fn from(template: Template) -> Self {
        Self { template, display: None }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Notice<'a> {
    Admitted(&'a Admitted),
    /// It will never be a window. There is no refusal if it could not even ask.
    Refused(Option<&'a Refusal>),
    /// It is a window no longer, and never will be again.
    Removed(RemovalReason),
    /// It took its buffer away, and starts again from its first configure.
    Unmapped,
    /// Its last commit asked for another type, and was ignored.
    TypeIsFixed,
    Close,
    Back,
    DismissKeyguard,
    /// A press went to a window below. The position is the root surface's.
    Outside(Position),
    /// The press that follows came through or beside another package's window.
    Obscured(Obscured),
}
