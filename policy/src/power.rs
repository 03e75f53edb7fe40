//! Idleness: awake, then dreaming, then dark.

use std::time::Duration;

use crate::{DisplayId, Event, Flags, Policy, WindowType};

/// No window may make the idle timeout so short that the device cannot be used.
const SHORTEST_TIMEOUT: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Wakefulness {
    #[default]
    Awake,
    Dreaming,
    Asleep,
}

#[derive(Debug, Default)]
pub(crate) struct Power {
    wakefulness: Wakefulness,
    dream_timer: IdleTimer,
    screen_timer: IdleTimer,
    /// As the dream's, but restarted by nothing but activity.
    idleness: IdleTimer,
    last_activity: Duration,
    /// The screen timeout that the window in front asks for.
    timeout: Option<Duration>,
}

#[derive(Debug, Default)]
struct IdleTimer {
    since: Duration,
    held: bool,
}

impl IdleTimer {
    /// A timer starts afresh when the last window that held it lets go.
    fn hold(&mut self, held: bool, now: Duration) {
        if std::mem::replace(&mut self.held, held) {
            self.since = now;
        }
    }

    fn deadline(&self, timeout: Option<Duration>) -> Option<Duration> {
        timeout.filter(|_| !self.held).map(|timeout| self.since.saturating_add(timeout))
    }
}

impl Policy {
    /// Records that the user did something: the idle timers restart, and the device wakes.
    pub fn user_activity(&mut self) {
        if self.wake() {
            self.resolve();
        }
    }

    /// Wakes the device and lights every screen, or puts it to sleep whatever its windows ask.
    pub fn set_screen_on(&mut self, on: bool) {
        if on {
            self.displays.list.iter_mut().for_each(|display| display.switched_off = false);
            self.wake();
        } else {
            self.set_wakefulness(Wakefulness::Asleep);
        }
        self.resolve();
    }

    /// Switches one display. One that is switched off stays dark whatever the user does.
    pub fn set_display_on(&mut self, id: DisplayId, on: bool) {
        let Some(display) = self.displays.get_mut(id) else { return };
        display.switched_off = !on;
        if on {
            self.wake();
        }
        self.resolve();
    }

    /// Starts the dream without waiting for the device to be idle.
    pub fn start_dream(&mut self) {
        self.restart_idle_timers();
        self.set_wakefulness(Wakefulness::Dreaming);
        self.resolve();
    }

    /// Whether the device is awake or dreaming, rather than asleep.
    pub fn is_screen_on(&self) -> bool {
        self.power.wakefulness != Wakefulness::Asleep
    }

    /// Whether the device is dreaming.
    pub fn is_dreaming(&self) -> bool {
        self.power.wakefulness == Wakefulness::Dreaming
    }

    /// Whether a window keeps the device from counting as idle, and so from dreaming and locking.
    pub fn is_idle_inhibited(&self) -> bool {
        self.power.dream_timer.held
    }

    /// When the user last did something, or the device was last woken.
    pub fn last_activity(&self) -> Duration {
        self.power.last_activity
    }

    /// The same, or when a window last kept the device from being idle. None while one does.
    pub fn idle_since(&self) -> Option<Duration> {
        self.power.idleness.deadline(Some(Duration::ZERO))
    }

    /// Whether a display has been switched off by itself, whatever the device is doing.
    pub fn is_switched_off(&self, id: DisplayId) -> bool {
        self.display(id).is_some_and(|display| display.switched_off)
    }

    /// Whether the user cannot see this display's windows, it being dark or under a dream, so
    /// that input should only wake it.
    pub fn is_dormant(&self, display: DisplayId) -> bool {
        let dream = |w: &crate::Window| w.window_type == WindowType::DREAM && w.visible();
        self.display(display).is_some_and(|display| !display.screen_on)
            || self.is_dreaming() && self.stack(display).iter().any(dream)
    }

    pub(crate) fn restart_idle_timers(&mut self) {
        self.power.dream_timer.since = self.now;
        self.power.screen_timer.since = self.now;
    }

    pub(crate) fn power_deadline(&self) -> Option<Duration> {
        self.dream_deadline().into_iter().chain(self.sleep_deadline()).min()
    }

    pub(crate) fn fire_idle_timers(&mut self) {
        let due = |deadline: Option<Duration>| deadline.is_some_and(|at| at <= self.now);
        if due(self.sleep_deadline()) {
            self.set_wakefulness(Wakefulness::Asleep);
        } else if due(self.dream_deadline()) {
            self.set_wakefulness(Wakefulness::Dreaming);
        }
    }

    /// Follows what the windows in sight ask for. Returns whether that woke the device.
    pub(crate) fn follow_power_flags(&mut self) -> bool {
        let (mut keeps_on, mut keeps_awake, mut turns_on, mut timeout) =
            (false, false, false, None);
        for window in self.windows.iter_mut() {
            let asks = window.visible() && window.has(Flags::TURN_SCREEN_ON);
            let already_woke = std::mem::replace(&mut window.state.woke_screen, asks);
            turns_on |= asks && !already_woke;
            if window.in_sight() {
                let keeps = window.has(Flags::KEEP_SCREEN_ON);
                keeps_on |= keeps;
                keeps_awake |= keeps && !window.has(Flags::ALLOW_LOCK_WHILE_SCREEN_ON);
                timeout = timeout.or(window.params.user_activity_timeout);
            }
        }
        self.power.screen_timer.hold(keeps_on, self.now);
        self.power.dream_timer.hold(keeps_awake, self.now);
        self.power.idleness.hold(keeps_awake, self.now);
        let timeout = timeout.map(|timeout| timeout.max(SHORTEST_TIMEOUT));
        if std::mem::replace(&mut self.power.timeout, timeout) != timeout {
            self.power.screen_timer.since = self.now;
        }
        let woke = turns_on && self.wake();

        let on = self.is_screen_on();
        for display in &mut self.displays.list {
            display.screen_on = on && !display.switched_off;
        }
        woke
    }

    fn dream_deadline(&self) -> Option<Duration> {
        let awake = self.power.wakefulness == Wakefulness::Awake;
        self.power.dream_timer.deadline(self.settings.dream_after).filter(|_| awake)
    }

    fn sleep_deadline(&self) -> Option<Duration> {
        let timeout = self.power.timeout.or(self.settings.screen_off_after);
        self.power.screen_timer.deadline(timeout).filter(|_| self.is_screen_on())
    }

    /// Returns whether the device was not awake already.
    fn wake(&mut self) -> bool {
        self.restart_idle_timers();
        (self.power.last_activity, self.power.idleness.since) = (self.now, self.now);
        let was_awake = self.power.wakefulness == Wakefulness::Awake;
        self.set_wakefulness(Wakefulness::Awake);
        !was_awake
    }

    fn set_wakefulness(&mut self, wakefulness: Wakefulness) {
        let (was_on, was_dreaming) = (self.is_screen_on(), self.is_dreaming());
        self.power.wakefulness = wakefulness;
        if self.is_dreaming() != was_dreaming {
            self.events.push(if was_dreaming { Event::DreamStopped } else { Event::DreamStarted });
        }
        if self.is_screen_on() != was_on {
            self.events.push(Event::ScreenChanged { on: !was_on });
        }
    }
}
