//! Why a touch would go where it would, from the functions that route it.

use std::fmt;

use serde::Serialize;
use transom_policy::{DisplayId, Frame, Policy, WindowId, WindowType};

use crate::hit::verdict;
use crate::occlusion::obstruction;
use crate::{Decision, Obstruction, Position, Regions, Router, Verdict, hit_test};

/// One window's part in a touch.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TouchStep {
    /// The window.
    pub id: WindowId,
    /// Its package's name.
    pub package: String,
    /// Its type.
    #[serde(rename = "type")]
    pub window_type: WindowType,
    /// Its frame.
    pub frame: Frame,
    /// Whether it takes the touch or lets it pass.
    #[serde(flatten)]
    pub verdict: Verdict,
    /// What it does to the touch in passing.
    pub obstruction: Option<Obstruction>,
    /// Whether it is told of an outside touch.
    pub told_outside: bool,
}

/// What would become of a first finger at some point.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TouchExplanation {
    /// Where, across.
    pub x: f64,
    /// Where, down.
    pub y: f64,
    /// The windows from the top, down to the one that takes it.
    pub windows: Vec<TouchStep>,
    /// The outcome.
    #[serde(flatten)]
    pub decision: Decision,
    /// The popup that it would dismiss.
    pub dismisses: Option<WindowId>,
}

impl Router {
    /// Explains a touch without making it.
    pub fn explain_touch(
        &self,
        policy: &Policy,
        regions: &impl Regions,
        display: DisplayId,
        at: Position,
    ) -> TouchExplanation {
        let (decision, dismisses) = self.decide_press(policy, regions, display, at);
        let target =
            hit_test(policy, regions, display, at).and_then(|hit| policy.window(hit.window));
        let is_taken = matches!(decision, Decision::Delivered { .. } | Decision::Absorbed { .. });
        let mut windows = Vec::new();
        for window in policy.stack(display) {
            let is_target = target.is_some_and(|target| target.id == window.id);
            windows.push(TouchStep {
                id: window.id,
                package: policy.package(window.package).name.clone(),
                window_type: window.window_type,
                frame: window.frame.into(),
                verdict: verdict(policy, regions, window, at),
                obstruction: target.and_then(|target| obstruction(window, target, at)),
                told_outside: is_taken && !is_target && self.watches(policy, window),
            });
            if is_target {
                break;
            }
        }
        TouchExplanation { x: at.x, y: at.y, windows, decision, dismisses }
    }
}

impl fmt::Display for TouchExplanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "A touch at {},{}, from the top:", self.x, self.y)?;
        for TouchStep { id, package, window_type, frame, verdict, obstruction, told_outside } in
            &self.windows
        {
            write!(f, "  window {id} ({window_type} of {package}, {frame}) {verdict}")?;
            if let Some(obstruction) = obstruction {
                write!(f, "; it {obstruction}")?;
            }
            if *told_outside {
                write!(f, "; it is told of an outside touch")?;
            }
            writeln!(f)?;
        }
        if let Some(popup) = self.dismisses {
            writeln!(f, "It dismisses popup {popup}.")?;
        }
        write!(f, "It is {}.", self.decision)
    }
}
