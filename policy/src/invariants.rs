//! What must hold after every change, stated apart from the code that makes it hold.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::admission::is_singleton;
use crate::group::{GroupKind, Holder};
use crate::{DisplayId, Policy, Window, WindowType};

/// A bug in the policy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("broken invariant: {0}")]
pub struct BrokenInvariant(String);

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(BrokenInvariant(format!($($message)*)));
        }
    };
}

type Checked = Result<(), BrokenInvariant>;

impl Policy {
    /// Checks order, ownership, tokens, focus and the lock, in linear time.
    pub fn check_invariants(&self) -> Checked {
        self.check_order()?;
        self.windows.iter().try_for_each(|window| self.check_belonging(window))?;
        self.check_tokens()?;
        self.check_focus()?;
        self.check_lock()
    }

    fn check_order(&self) -> Checked {
        let by_layer = self.windows.iter().filter(|window| !window.position.follows_target());
        for (upper, lower) in by_layer.clone().zip(by_layer.skip(1)) {
            let in_order = upper.position.token_layer() >= lower.position.token_layer();
            ensure!(
                upper.display != lower.display || in_order,
                "{} is above {}",
                upper.id,
                lower.id
            );
        }
        let mut singletons = FxHashSet::default();
        for window in self.windows.iter().filter(|window| is_singleton(window.window_type)) {
            let is_first = singletons.insert((window.display, window.window_type));
            ensure!(is_first, "{} is a second {}", window.id, window.window_type);
        }
        Ok(())
    }

    fn check_belonging(&self, window: &Window) -> Checked {
        let id = window.id;
        let connected = window.client.is_none_or(|client| self.package_of(client).is_some());
        ensure!(connected, "{id} outlived its client");
        ensure!(self.groups.get(window.group).is_some(), "{id} outlived its token");
        let waiting = window.display == DisplayId::NOWHERE && self.default_display().is_none();
        ensure!(waiting || self.display(window.display).is_some(), "{id} outlived its display");
        ensure!(
            window.parent.is_some() == window.window_type.is_sub_window(),
            "{id} has the wrong kin"
        );
        if let Some(parent) = window.parent {
            let Some(parent) = self.window(parent) else {
                return Err(BrokenInvariant(format!("{id} outlived its parent")));
            };
            ensure!(parent.display == window.display, "{id} is not on its parent's display");
            ensure!(parent.visible() || !window.visible(), "{id} shows without its parent");
            ensure!(window.secure || !parent.secure, "{id} is less secure than its parent");
        }
        Ok(())
    }

    fn check_tokens(&self) -> Checked {
        let mut members = FxHashMap::<_, usize>::default();
        for window in self.windows.iter() {
            *members.entry(window.group).or_default() += 1;
            let holder = self.groups.tokens.get(window.handle);
            ensure!(holder == Some(&Holder::Window(window.id)), "{} lost its handle", window.id);
        }
        for group in self.groups.iter() {
            let (token, windows) = (group.token, members.get(&group.id).copied().unwrap_or(0));
            ensure!(group.windows == windows, "token {token} miscounts its windows");
            ensure!(
                windows > 0 || !group.kind.ends_when_empty(),
                "token {token} outlived its windows"
            );
            let connected = group.owner.is_none_or(|client| self.package_of(client).is_some());
            ensure!(connected, "token {token} outlived its client");
            let has_turn = self.toasts.turn_group() == Some(group.id);
            ensure!(group.kind != GroupKind::Toast || has_turn, "token {token} outlived its turn");
        }
        let expected = self.windows.len() + self.groups.iter().count() + self.groups.finished.len();
        ensure!(
            self.token_count() == expected,
            "{} tokens live, not {expected}",
            self.token_count()
        );
        Ok(())
    }

    fn check_focus(&self) -> Checked {
        ensure!(
            self.focus().is_none() || self.focused_window().is_some(),
            "focus outlived its window"
        );
        for window in self.windows.iter() {
            let id = window.id;
            ensure!(window.focused == (self.focus() == Some(id)), "{id} is wrong about its focus");
            ensure!(
                !window.focused || window.visible() && window.focusable(),
                "{id} may not have focus"
            );
        }
        Ok(())
    }

    fn check_lock(&self) -> Checked {
        let connected = self.lock_holder().is_none_or(|client| self.package_of(client).is_some());
        ensure!(connected, "the lock is held by a client that has gone");
        if !self.is_locked() {
            let is_keyguard =
                |w: &Window| w.window_type == WindowType::KEYGUARD && w.client.is_some();
            ensure!(!self.windows.iter().any(is_keyguard), "there is a lock screen but no lock");
            return Ok(());
        }
        let over_lock: FxHashSet<_> = (self.windows.iter())
            .filter(|window| self.shows_activity_when_locked(window))
            .map(|window| window.activity)
            .collect();
        let exposed = |w: &&Window| w.is_top_level() && w.visible() && w.is_hideable();
        for window in self.windows.iter().filter(exposed) {
            let display = self.display(window.display);
            let occluded = display.is_some_and(|display| display.keyguard_occluded);
            let has_leave = if window.window_type.is_input_method() {
                let target = display.and_then(|display| self.window(display.input_method_target?));
                target.is_some_and(Window::visible)
            } else if window.is_app() {
                occluded && over_lock.contains(&window.activity)
            } else {
                occluded && window.asks_to_show_when_locked()
            };
            ensure!(has_leave, "{} shows while the device is locked", window.id);
        }
        Ok(())
    }
}
