//! The state machine itself: what it keeps, how it is read, and how time passes.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::activation::Activation;
use crate::display::Displays;
use crate::group::Groups;
use crate::ids::Counter;
use crate::input_method::InputMethod;
use crate::keyguard::Lock;
use crate::package::Packages;
use crate::power::Power;
use crate::resolve::Focus;
use crate::toast::Toasts;
use crate::window_list::WindowList;
use crate::{
    AppLayout, ClientId, DisplayId, Event, PackageId, RemovalReason, Settings, Window, WindowId,
};

/// The whole window model of one device.
///
/// A method that is given the id of something that has gone does nothing, since a client's request
/// can always cross a removal.
#[derive(Debug)]
pub struct Policy {
    pub(crate) settings: Settings,
    pub(crate) packages: Packages,
    pub(crate) clients: FxHashMap<ClientId, PackageId>,
    pub(crate) displays: Displays,
    pub(crate) groups: Groups,
    pub(crate) windows: WindowList,
    pub(crate) toasts: Toasts,
    pub(crate) focus: Focus,
    pub(crate) activation: Activation,
    pub(crate) input_method: InputMethod,
    pub(crate) lock: Lock,
    pub(crate) power: Power,
    pub(crate) now: Duration,
    /// The earliest of the windows' own timers, kept so that an idle loop need not scan them.
    pub(crate) window_deadline: Option<Duration>,
    pub(crate) events: Vec<Event>,
    pub(crate) revision: u64,
    client_ids: Counter,
}

impl Policy {
    /// A device with no display, package or window, at time zero.
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            packages: Packages::new(),
            clients: FxHashMap::default(),
            displays: Displays::default(),
            groups: Groups::default(),
            windows: WindowList::default(),
            toasts: Toasts::default(),
            focus: Focus::default(),
            activation: Activation::default(),
            input_method: InputMethod::default(),
            lock: Lock::Open,
            power: Power::default(),
            now: Duration::ZERO,
            window_deadline: None,
            events: Vec::new(),
            revision: 0,
            client_ids: Counter::default(),
        }
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Replaces the settings. Windows that are up follow at once.
    pub fn set_settings(&mut self, settings: Settings) {
        let timeouts = |settings: &Settings| (settings.dream_after, settings.screen_off_after);
        if timeouts(&settings) != timeouts(&self.settings) {
            self.restart_idle_timers();
        }
        self.settings = settings;
        self.resolve();
    }

    /// Registers a connection that belongs to `package`.
    pub fn connect(&mut self, package: PackageId) -> ClientId {
        let client = ClientId(self.client_ids.next());
        self.clients.insert(client, package);
        client
    }

    /// Removes a client, with its windows, activities, tokens and custom toasts.
    ///
    /// Call this *instead of* or before [`remove_window`](Self::remove_window) for the windows of a
    /// client that died: a lock screen that is removed unlocks, and one that dies does not.
    pub fn disconnect(&mut self, client: ClientId) {
        if self.clients.remove(&client).is_none() {
            return;
        }
        self.abandon_lock(client);
        self.remove_windows(|w| (w.client == Some(client)).then_some(RemovalReason::ClientGone));
        self.end_groups(|group| group.owner == Some(client));
        self.groups.forget_finished(client);
        self.resolve();
        self.cancel_orphaned_toasts();
    }

    /// The package of a client that is connected.
    pub fn package_of(&self, client: ClientId) -> Option<PackageId> {
        self.clients.get(&client).copied()
    }

    /// The windows of a display, topmost first.
    pub fn stack(&self, display: DisplayId) -> &[Window] {
        self.windows.on(display)
    }

    /// Every window: display by display, topmost first.
    pub fn windows(&self) -> &[Window] {
        self.windows.all()
    }

    /// One window.
    pub fn window(&self, id: WindowId) -> Option<&Window> {
        self.windows.get(id)
    }

    /// A number that grows whenever a window, a display, the focus or the lock may have changed.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// What has happened since the last call, in order.
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    /// The time last given to [`advance`](Self::advance). Every timer starts from it.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// When [`advance`](Self::advance) next has something to do.
    pub fn next_deadline(&self) -> Option<Duration> {
        [self.window_deadline, self.toast_deadline(), self.power_deadline()]
            .into_iter()
            .flatten()
            .min()
    }

    /// Moves the clock forward to `now`. Timers fire in order, each at its own time, so one long
    /// step does what many short ones would. It costs nothing when none is due.
    pub fn advance(&mut self, now: Duration) {
        while let Some(deadline) = self.next_deadline().filter(|deadline| *deadline <= now) {
            self.now = self.now.max(deadline);
            self.fire_window_timers();
            self.fire_idle_timers();
            self.resolve();
            self.fire_toast_timer();
        }
        self.now = self.now.max(now);
    }

    /// The time `delay` from now.
    pub(crate) fn after(&self, delay: Duration) -> Duration {
        self.now.saturating_add(delay)
    }

    pub(crate) fn is_freeform(&self) -> bool {
        self.settings.app_layout == AppLayout::Freeform
    }
}
