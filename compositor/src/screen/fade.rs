//! Short fades for toasts, dialogs and dim. They change pixels only, never who gets input.

use std::time::Duration;

use transom_policy::{DisplayId, Flags, Hidden, Origin, Policy, Window, WindowId, WindowType};
use transom_render::Item;

use crate::limits;
use crate::surface::Picture;

const LENGTH: Duration = Duration::from_millis(150);

#[derive(Default, Clone)]
pub(super) struct Fades {
    now: Duration,
    enabled: bool,
    /// Whether a frame has been composed. What is there from the start does not fade in.
    begun: bool,
    fresh: bool,
    showing: Vec<Fading>,
    /// Lowest layer last.
    leaving: Vec<Fading>,
    /// How many of `leaving` this frame has yet to add.
    to_add: usize,
}

#[derive(Clone)]
struct Fading {
    window: WindowId,
    layer: i32,
    /// When it appeared or, once it is leaving, when it went. None if it needed no fade in.
    since: Option<Duration>,
    /// What it last showed, to fade out from.
    items: Vec<Item<Picture>>,
}

fn fades(window: &Window) -> bool {
    let is_dialog = match window.window_type {
        WindowType::APPLICATION => window.origin == Origin::Toplevel,
        WindowType::APPLICATION_ATTACHED_DIALOG
        | WindowType::SYSTEM_DIALOG
        | WindowType::KEYGUARD_DIALOG => true,
        _ => false,
    };
    is_dialog || window.window_type == WindowType::TOAST || window.has(Flags::DIM_BEHIND)
}

impl Fading {
    fn progress(&self, now: Duration) -> f32 {
        self.since.map_or(1.0, |since| now.saturating_sub(since).div_duration_f32(LENGTH).min(1.0))
    }
}

impl Fades {
    /// Starts a frame: windows that have gone since the last one begin to leave.
    pub(super) fn begin(
        &mut self,
        policy: &Policy,
        display: DisplayId,
        now: Duration,
        enabled: bool,
    ) {
        (self.now, self.enabled, self.fresh) =
            (now, enabled, !std::mem::replace(&mut self.begun, true));
        let stays =
            |window: &Window| window.visible() && window.display == display && fades(window);
        for gone in self.showing.extract_if(.., |it| !policy.window(it.window).is_some_and(stays)) {
            // One that the policy hides, perhaps for safety's sake, goes at once.
            let is_over = |it: &Window| {
                matches!(it.hidden, Some(Hidden::ToastExpired | Hidden::AwaitingTurn))
            };
            if policy.window(gone.window).is_none_or(is_over) {
                self.leaving.push(Fading { since: Some(now), ..gone });
            }
        }
        self.leaving.retain(|it| enabled && !policy.is_locked() && it.progress(now) < 1.0);
        // These count against no package, so they have a limit of their own.
        let mut room = limits::OVERDRAW;
        self.leaving
            .retain(|it| room.checked_sub(it.items.len()).map(|left| room = left).is_some());
        self.leaving.sort_by_key(|it| std::cmp::Reverse(it.layer));
        self.to_add = self.leaving.len();
    }

    /// Adds the leaving windows that lie below this layer, or with none all that are left.
    pub(super) fn add_leaving(&mut self, below: Option<i32>, items: &mut Vec<Item<Picture>>) {
        while let Some(next) = self.leaving[..self.to_add].last()
            && below.is_none_or(|layer| next.layer < layer)
        {
            let opacity = 1.0 - next.progress(self.now);
            items.extend(
                next.items.iter().map(|item| item.clone().with_alpha(item.alpha * opacity)),
            );
            self.to_add -= 1;
        }
    }

    /// Fades a window's items if it has only just appeared, and remembers them for when it goes.
    pub(super) fn apply(&mut self, window: &Window, items: &mut [Item<Picture>]) {
        if !self.enabled || !fades(window) {
            return;
        }
        let index =
            self.showing.iter().position(|it| it.window == window.id).unwrap_or_else(|| {
                let since = (!self.fresh).then_some(self.now);
                self.showing.push(Fading {
                    window: window.id,
                    layer: window.layer,
                    since,
                    items: Vec::new(),
                });
                self.showing.len() - 1
            });
        let fading = &mut self.showing[index];
        let opacity = fading.progress(self.now);
        items.iter_mut().for_each(|item| item.alpha *= opacity);
        fading.items.clear();
        // Once it has gone, nothing would say that these must be kept from captures.
        if !window.secure {
            fading.items.extend_from_slice(items);
        }
    }

    pub(super) fn are_running(&self) -> bool {
        !self.leaving.is_empty() || self.showing.iter().any(|it| it.progress(self.now) < 1.0)
    }

    /// Ends every fade, and lets go of the buffers that they held.
    pub(super) fn finish(&mut self) {
        *self = Self::default();
    }
}

#[cfg(test)]
mod tests {
    use transom_policy::*;
    use transom_render::{Color, rect};

    use super::{Duration, Fades, Item};

    /// A display with one system dialog that has drawn, and fades that began before it.
    fn dialog() -> (Policy, WindowId, Fades) {
        let mut policy = Policy::new(Settings::default());
        let display = policy.add_display(DisplaySpec::new("panel", Size::new(100, 100)));
        let mut fades = Fades::default();
        fades.begin(&policy, display, Duration::ZERO, true);
        let package = policy.define_package(Package { system: true, ..Package::new("system") });
        let client = policy.connect(package);
        let id = policy.add_window(AddWindow::new(client, WindowType::SYSTEM_DIALOG)).unwrap().id();
        policy.set_content(id, Some(Content { size: Size::new(10, 10), opaque: true }));
        (policy, id, fades)
    }

    /// The opacities in the frame at this time.
    fn frame(policy: &Policy, fades: &mut Fades, millis: u64) -> Vec<f32> {
        fades.begin(policy, policy.displays()[0].id, Duration::from_millis(millis), true);
        let mut items = Vec::new();
        for window in policy.windows().iter().filter(|window| window.visible()) {
            items.push(Item::fill(1, rect(0, 0, 10, 10), Color::WHITE));
            fades.apply(window, &mut items);
        }
        fades.add_leaving(None, &mut items);
        items.iter().map(|item| item.alpha).collect()
    }

    #[test]
    fn a_dialog_fades_in_and_out_and_then_asks_for_no_more_frames() {
        let (mut policy, id, mut fades) = dialog();
        assert_eq!(
            [1000, 1075, 1150].map(|at| frame(&policy, &mut fades, at)),
            [[0.0], [0.5], [1.0]]
        );
        assert!(!fades.are_running());

        policy.remove_window(id);
        assert_eq!([2000, 2075].map(|at| frame(&policy, &mut fades, at)), [[1.0], [0.5]]);
        assert!(fades.are_running());
        assert!(frame(&policy, &mut fades, 2150).is_empty() && !fades.are_running());
    }

    #[test]
    fn nothing_lingers_of_a_secure_window_or_over_the_lock() {
        let (mut policy, id, mut fades) = dialog();
        policy.update_window(id, Params { flags: Flags::SECURE, ..Params::default() });
        assert_eq!([0, 150].map(|at| frame(&policy, &mut fades, at)), [[0.0], [1.0]]);
        policy.remove_window(id);
        assert!(frame(&policy, &mut fades, 160).is_empty());

        let (mut policy, id, mut fades) = dialog();
        assert_eq!([0, 150].map(|at| frame(&policy, &mut fades, at)), [[0.0], [1.0]]);
        policy.lock(policy.window(id).unwrap().client.unwrap()).unwrap();
        policy.remove_window(id);
        assert!(frame(&policy, &mut fades, 160).is_empty());
    }
}
