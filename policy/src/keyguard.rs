//! The lock: who holds it, and what it hides.

use rustc_hash::FxHashSet;

use crate::resolve::KEYGUARD_LAYER;
use crate::{
    ClientId, Event, Flags, Hidden, Origin, Policy, PrivateFlags, Refusal, RemovalReason, Window,
    WindowType,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lock {
    Open,
    /// Held until the client unlocks.
    Session(ClientId),
    /// Held until the client removes its last lock screen, or unlocks.
    Windows(ClientId),
    /// The holder died. The device stays locked until another client takes over.
    Abandoned,
}

impl Lock {
    pub(crate) fn holder(self) -> Option<ClientId> {
        match self {
            Self::Session(client) | Self::Windows(client) => Some(client),
            Self::Open | Self::Abandoned => None,
        }
    }
}

/// Why the device was not locked or unlocked.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LockError {
    /// The client may not add a lock screen.
    #[error(transparent)]
    Refused(Refusal),
    /// The lock is held already.
    #[error("the device is already locked, by a client that is still there")]
    AlreadyLocked,
    /// Only the holder may unlock.
    #[error("the client does not hold the lock")]
    NotHolder,
}

impl Window {
    /// Whether the lock hides this window, unless it has leave to show.
    pub fn is_hideable(&self) -> bool {
        match self.root_type {
            WindowType::WALLPAPER | WindowType::UNIVERSE_BACKGROUND | WindowType::DREAM => false,
            // A drag icon shows the pixels of an app.
            WindowType::DRAG if self.own_content.is_some() || self.origin == Origin::DragIcon => {
                true
            }
            _ => self.layer.min(self.position.token_layer()) < KEYGUARD_LAYER,
        }
    }

    /// Whether a window outside any activity may show while the lock screen is occluded.
    pub(crate) fn asks_to_show_when_locked(&self) -> bool {
        self.has(Flags::SHOW_WHEN_LOCKED)
            || self.params.private_flags.contains(PrivateFlags::SYSTEM_ERROR)
    }
}

impl Policy {
    /// Whether the device is locked.
    pub fn is_locked(&self) -> bool {
        self.lock != Lock::Open
    }

    /// The client that holds the lock. A locked device has none if its locker died.
    pub fn lock_holder(&self) -> Option<ClientId> {
        self.lock.holder()
    }

    /// Locks the device at once, before any lock screen is drawn. It takes the right to add one.
    pub fn lock(&mut self, client: ClientId) -> Result<(), LockError> {
        let refused = |reason| LockError::Refused(Refusal::new(WindowType::KEYGUARD, reason));
        let package = self.package_of(client).ok_or_else(|| refused(crate::Reason::ClientGone))?;
        let package = &self.packages[package];
        self.check_permission(
            package,
            WindowType::KEYGUARD,
            Origin::SessionLock,
            PrivateFlags::empty(),
        )
        .map_err(refused)?;
        if self.lock.holder().is_some() {
            return Err(LockError::AlreadyLocked);
        }
        self.set_lock(Lock::Session(client));
        self.resolve();
        Ok(())
    }

    /// Unlocks the device and removes its lock screens.
    pub fn unlock(&mut self, client: ClientId) -> Result<(), LockError> {
        if self.lock.holder() != Some(client) {
            return Err(LockError::NotHolder);
        }
        self.remove_windows(|w| {
            (w.window_type == WindowType::KEYGUARD).then_some(RemovalReason::Unlocked)
        });
        self.set_lock(Lock::Open);
        self.resolve();
        Ok(())
    }

    /// Gives up a client's hold without unlocking, as when it destroys its lock object.
    pub fn release_lock(&mut self, client: ClientId) {
        if self.lock.holder() == Some(client) {
            self.abandon_lock(client);
            self.remove_windows(|w| {
                (w.window_type == WindowType::KEYGUARD).then_some(RemovalReason::Requested)
            });
            self.resolve();
        }
    }

    pub(crate) fn abandon_lock(&mut self, client: ClientId) {
        if self.lock.holder() == Some(client) {
            self.lock = Lock::Abandoned;
        }
    }

    pub(crate) fn keyguard_added(&mut self, client: ClientId) {
        if self.lock.holder().is_none() {
            self.set_lock(Lock::Windows(client));
        }
    }

    pub(crate) fn keyguard_removed(&mut self) {
        let any_left = self.windows.iter().any(|window| window.window_type == WindowType::KEYGUARD);
        if matches!(self.lock, Lock::Windows(_)) && !any_left {
            self.set_lock(Lock::Open);
        }
    }

    fn set_lock(&mut self, lock: Lock) {
        let locked = lock != Lock::Open;
        if locked != self.is_locked() {
            self.events.push(Event::LockChanged { locked });
        }
        self.lock = lock;
    }

    /// Whether this window gets its whole activity shown in place of the lock screen.
    pub(crate) fn shows_activity_when_locked(&self, window: &Window) -> bool {
        let dismisses = window.has(Flags::DISMISS_KEYGUARD) && !self.settings.secure_keyguard;
        window.is_app() && (window.has(Flags::SHOW_WHEN_LOCKED) || dismisses)
    }

    /// Hides what the lock hides, bar the input method, which follows its target.
    pub(crate) fn hide_behind_lock(&mut self) {
        let locked = self.is_locked();
        let over_lock: FxHashSet<_> = (self.windows.iter())
            .filter(|window| locked && self.shows_activity_when_locked(window))
            .filter_map(|window| window.activity)
            .collect();
        let passes = |window: &Window| window.activity.is_some_and(|id| over_lock.contains(&id));

        for display in &mut self.displays.list {
            let stack = self.windows.on_mut(display.id);
            let visible = || stack.iter().filter(|window| locked && window.visible());
            let front = visible().find(|window| window.is_app());
            display.keyguard_occluded = front.is_some_and(passes)
                || visible().any(|window| window.window_type == WindowType::DREAM);

            let waiting = front.filter(|_| !display.keyguard_occluded).and_then(|w| w.activity);
            for window in stack {
                let asks = window.is_app()
                    && window.activity == waiting
                    && window.has(Flags::DISMISS_KEYGUARD);
                if !std::mem::replace(&mut window.state.asked_to_dismiss, asks) && asks {
                    let locker = self.lock.holder();
                    self.events.push(Event::DismissKeyguardRequested { id: window.id, locker });
                }
            }
        }

        if locked {
            self.hide(|policy, window| {
                let occluded = policy.display(window.display).is_some_and(|d| d.keyguard_occluded);
                let has_leave = match window.window_type {
                    WindowType::KEYGUARD | WindowType::KEYGUARD_SCRIM if occluded => {
                        return Some(Hidden::KeyguardOccluded);
                    }
                    t if t.is_input_method() => true,
                    t if t.is_application() => occluded && passes(window),
                    _ => occluded && window.asks_to_show_when_locked(),
                };
                (window.is_hideable() && !has_leave).then_some(Hidden::Locked)
            });
        }
    }
}
