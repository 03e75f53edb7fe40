//! What must always hold, judged from the outside.

use std::collections::HashSet;

use crate::seat::*;

const KEYGUARD_LAYER: i32 = 16;

pub(super) fn windows(policy: &Policy) {
    policy.check_invariants().expect("the policy's own invariants");
    for display in policy.displays() {
        let stack = policy.stack(display.id);
        let activities: Vec<_> = stack.iter().filter_map(|window| window.activity).collect();
        let runs = activities.chunk_by(|a, b| a == b).count();
        assert_eq!(
            runs,
            activities.iter().collect::<HashSet<_>>().len(),
            "an activity is stacked as one"
        );

        for (depth, window) in stack.iter().enumerate() {
            assert!(
                window.frame.width() >= 0
                    && window.frame.height() >= 0
                    && (0.0..=1.0).contains(&window.alpha)
            );
            assert!(!window.focused || window.visible() && !window.has(F::NOT_FOCUSABLE));
            if window.origin == Origin::Popup && window.parent.is_some() {
                assert!(
                    stack[depth..].iter().any(|below| Some(below.id) == window.parent),
                    "a popup is above its parent"
                );
            }
            let is_spared = window.is_background()
                || window.root_type == T::DREAM
                || window.root_type.is_input_method();
            if policy.is_locked() && !display.keyguard_occluded && window.layer < KEYGUARD_LAYER {
                assert!(is_spared || !window.visible(), "{window:?} shows while locked");
            }
        }
    }
}

/// What the clients believe, from what they have been told.
#[derive(Default)]
pub(super) struct Listeners {
    fingers: HashSet<(WindowId, i32)>,
    pointer: Option<WindowId>,
    buttons: HashSet<u32>,
}

impl Listeners {
    /// Checks that each window may hear what it is told, and that it makes sense after the rest.
    pub(super) fn hear(&mut self, policy: &Policy, routed: &Routed) {
        for &Delivery { window: id, action } in &routed.deliveries {
            if !matches!(action, Cancel | Leave) {
                let window = policy.window(id).expect("a live window");
                assert!(
                    window.visible() && window.has_input_channel(),
                    "{action:?} for {window:?}"
                );
                assert!(
                    !(policy.is_locked() && window.is_background()),
                    "{action:?} for the wallpaper"
                );
                match action {
                    Outside { .. } => assert!(window.has(F::WATCH_OUTSIDE_TOUCH)),
                    Key { .. } => assert!(window.focused),
                    _ => assert!(!window.has(F::NOT_TOUCHABLE), "{action:?} for {window:?}"),
                }
            }
            let in_order = match action {
                Down { id: finger, .. } => self.fingers.insert((id, finger)),
                Move { id: finger, .. } => self.fingers.contains(&(id, finger)),
                Up { id: finger } => self.fingers.remove(&(id, finger)),
                Cancel => self.fingers.extract_if(|(window, _)| *window == id).count() > 0,
                Enter { .. } => self.pointer.replace(id).is_none(),
                Leave => {
                    self.buttons.clear();
                    self.pointer.take() == Some(id)
                }
                Button { button, pressed: true, .. } => {
                    self.pointer == Some(id) && self.buttons.insert(button)
                }
                Button { button, .. } => {
                    self.buttons.remove(&button);
                    self.pointer == Some(id)
                }
                Motion { .. } | Scroll => self.pointer == Some(id),
                Outside { .. } | Key { .. } => true,
            };
            assert!(in_order, "window {id} did not expect {action:?}");
        }
    }

    pub(super) fn assert_all_ended(&self) {
        assert_eq!((self.fingers.len(), self.pointer), (0, None));
    }
}
