//! Why a window is where it is, hidden or unfocused.

use std::fmt;

use serde::Serialize;

use crate::{Flags, Frame, Hidden, Origin, Policy, Unfocused, Window, WindowId, WindowType};

/// The state of one window, with reasons.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct WindowExplanation {
    /// The window.
    pub id: WindowId,
    /// Its package's name.
    pub package: String,
    /// Its type.
    #[serde(rename = "type")]
    pub window_type: WindowType,
    /// Its display's name.
    pub display: Option<String>,
    /// Its layer.
    pub layer: i32,
    /// Why it is stacked where it is.
    pub stacking: String,
    /// The window directly above it.
    pub below: Option<WindowId>,
    /// The window directly under it.
    pub above: Option<WindowId>,
    /// Where it is.
    pub frame: Frame,
    /// The frame that its gravity works in.
    pub parent_frame: Frame,
    /// The frame that it is kept inside.
    pub limit_frame: Option<Frame>,
    /// Why it has that frame.
    pub placement: String,
    /// The flags in force.
    pub flags: Flags,
    /// The flags that the rules set.
    pub forced_flags: Flags,
    /// The flags and private flags that the rules cleared.
    pub cleared_flags: Vec<String>,
    /// Whether it has drawn.
    pub drawn: bool,
    /// Whether it is drawn and not hidden.
    pub visible: bool,
    /// Whether an opaque window above it fills the display.
    pub covered: bool,
    /// Why it is hidden.
    pub hidden: Option<Hidden>,
    /// Whether it has focus.
    pub focused: bool,
    /// Why not.
    pub unfocused: Option<Unfocused>,
}

impl Policy {
    /// Explains a window, if there is one of this id.
    pub fn explain_window(&self, id: WindowId) -> Option<WindowExplanation> {
        let window = self.window(id)?;
        let stack = self.stack(window.display);
        let depth = stack.iter().position(|other| other.id == id)?;
        let (asked, given) = (&window.requested, &window.params);
        let mut cleared_flags = (asked.flags - given.flags).names();
        cleared_flags.extend((asked.private_flags - given.private_flags).names());
        Some(WindowExplanation {
            id,
            package: self.package(window.package).name.clone(),
            window_type: window.window_type,
            display: self.display(window.display).map(|display| display.name.clone()),
            layer: window.layer,
            stacking: self.describe_stacking(window),
            below: stack[..depth].last().map(|window| window.id),
            above: stack.get(depth + 1).map(|window| window.id),
            frame: window.frame.into(),
            parent_frame: window.frames.parent.into(),
            limit_frame: window.frames.is_limited().then(|| window.frames.limit.into()),
            placement: describe_placement(window),
            flags: given.flags,
            forced_flags: given.flags - asked.flags,
            cleared_flags,
            drawn: window.drawn(),
            visible: window.visible(),
            covered: window.covered,
            hidden: window.hidden,
            focused: window.focused,
            unfocused: self.why_unfocused(window),
        })
    }

    fn describe_stacking(&self, window: &Window) -> String {
        let group = &self.groups[window.group];
        let target = self.display(window.display).and_then(|display| display.input_method_target);
        if let Some(parent) = window.parent {
            format!("with its parent, window {parent}, at sub-layer {}", window.sub_layer)
        } else if let Some(target) = target.filter(|_| window.position.follows_target()) {
            format!("directly above the input method's target, window {target}")
        } else if group.kind.is_activity() {
            let activities = self.stack(window.display).iter().filter(|w| w.is_app());
            let mut in_front: Vec<_> = (activities.take_while(|w| w.group != window.group))
                .filter(|other| other.position > window.position)
                .map(|other| other.activity)
                .collect();
            in_front.dedup();
            match in_front.len() {
                0 => "in the front activity".into(),
                count => format!("in an activity with {count} more in front of it"),
            }
        } else if group.window_type == window.window_type {
            "by its type; within a layer, the later token is on top".into()
        } else {
            format!(
                "with its {} token, on layer {}",
                group.window_type,
                window.position.token_layer()
            )
        }
    }
}

fn describe_placement(window: &Window) -> String {
    let params = &window.params;
    let mut text = match window.origin {
        _ if window.maximized => "maximized".into(),
        _ if (window.freeform || window.origin == Origin::Layer)
            && window.state.placement.pin.is_some() =>
        {
            "where it first appeared or was moved to".into()
        }
        Origin::InputPopup => "by the text cursor".into(),
        _ => {
            let gravity = params.gravity.to_string();
            let gravity = if gravity.is_empty() { "center" } else { &gravity };
            let (width, height, x, y) = (params.width, params.height, params.x, params.y);
            format!("{width} by {height}, gravity {gravity}, offset {x},{y}")
        }
    };
    if window.state.pan != 0 {
        text += &format!(", panned up {} to keep the text cursor in sight", window.state.pan);
    }
    text
}

impl fmt::Display for WindowExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let display = self.display.as_deref().unwrap_or("no display");
        writeln!(f, "window {}: {} of {}, on {display}", self.id, self.window_type, self.package)?;
        write!(f, "  stacking: layer {}, {}", self.layer, self.stacking)?;
        for (relation, other) in [("under", self.below), ("over", self.above)] {
            if let Some(other) = other {
                write!(f, "; {relation} window {other}")?;
            }
        }
        write!(f, "\n  frame:    {}: {}", self.frame, self.placement)?;
        write!(f, "\n            laid out in {}", self.parent_frame)?;
        if let Some(limit) = self.limit_frame {
            write!(f, ", kept inside {limit}")?;
        }
        match self.flags {
            flags if flags.is_empty() => write!(f, "\n  flags:    none")?,
            flags => write!(f, "\n  flags:    {flags}")?,
        }
        if !self.forced_flags.is_empty() {
            write!(f, "; forced by its type: {}", self.forced_flags)?;
        }
        if !self.cleared_flags.is_empty() {
            write!(
                f,
                "; cleared by its type or for lack of permission: {}",
                self.cleared_flags.join(",")
            )?;
        }
        match self.hidden {
            Some(why) => write!(f, "\n  visible:  no, {why}")?,
            None if !self.drawn => write!(f, "\n  visible:  no, it has not drawn")?,
            None if self.covered => write!(f, "\n  visible:  yes, but an opaque window covers it")?,
            None => write!(f, "\n  visible:  yes")?,
        }
        match self.unfocused {
            Some(why) => write!(f, "\n  focused:  no, {why}"),
            None => write!(f, "\n  focused:  yes"),
        }
    }
}
