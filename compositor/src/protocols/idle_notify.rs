//! `ext_idle_notifier_v1`: tells lockers and power managers when the user has gone and come back.
//!
//! With a short timeout it would give away the rhythm of every key, so it takes a right.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use smithay::reexports::wayland_protocols::ext::idle_notify::v1::server::{
    ext_idle_notification_v1::ExtIdleNotificationV1,
    ext_idle_notifier_v1::{ExtIdleNotifierV1, Request},
};
use transom_policy::{Permissions, Policy};
use wayland_server::{DisplayHandle, Resource};

use super::Call;
use crate::clients::{Identity, PerClient};
use crate::state::State;

pub(super) type Notifications = PerClient<ExtIdleNotificationV1>;

struct Timer {
    created: Duration,
    timeout: Duration,
    heeds_inhibitors: bool,
    is_idle: AtomicBool,
}

impl Timer {
    fn deadline(&self, policy: &Policy) -> Option<Duration> {
        let since =
            if self.heeds_inhibitors { policy.idle_since()? } else { policy.last_activity() };
        Some(since.max(self.created).saturating_add(self.timeout))
    }
}

/// Those who can act on idleness, by locking the device or by switching its screens off.
fn may_watch(client: &Identity) -> bool {
    client.holds(Permissions::INTERNAL_SYSTEM_WINDOW) || client.holds(Permissions::MANAGE_DISPLAYS)
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ExtIdleNotifierV1, ()>(2, ());
}

global!(ExtIdleNotifierV1, visible: may_watch);
handle!(ExtIdleNotifierV1, () => on_notifier);
handle!(ExtIdleNotificationV1, Timer);

fn on_notifier(state: &mut State, mut call: Call<ExtIdleNotifierV1>, request: Request) {
    let (id, timeout, heeds_inhibitors) = match request {
        Request::GetIdleNotification { id, timeout, .. } => (id, timeout, true),
        Request::GetInputIdleNotification { id, timeout, .. } => (id, timeout, false),
        _ => return,
    };
    let timer = Timer {
        created: state.policy.now(),
        // With none at all, there would be no moment at which to say `resumed`.
        timeout: Duration::from_millis(timeout.max(1).into()),
        heeds_inhibitors,
        is_idle: AtomicBool::new(false),
    };
    if let Err(limit) = state.protocols.idle_notifications.insert(call.init(id, timer)) {
        state.expel(call.resource, limit);
    }
}

impl State {
    fn idle_timers(&self) -> impl Iterator<Item = (&ExtIdleNotificationV1, &Timer)> {
        self.protocols.idle_notifications.all().filter_map(|(_, notification)| {
            notification.client().filter(|client| may_watch(Identity::of(client)))?;
            Some((notification, notification.data()?))
        })
    }

    /// By the monotonic clock.
    pub(super) fn idleness_due(&self) -> Option<Duration> {
        let running = self.idle_timers().filter(|(_, timer)| !timer.is_idle.load(Relaxed));
        self.clock.reaches(running.filter_map(|(_, timer)| timer.deadline(&self.policy)).min()?)
    }

    pub(super) fn notify_idleness(&self) {
        for (notification, timer) in self.idle_timers() {
            let is_idle = timer.deadline(&self.policy).is_some_and(|at| at <= self.policy.now());
            match (timer.is_idle.swap(is_idle, Relaxed), is_idle) {
                (false, true) => notification.idled(),
                (true, false) => notification.resumed(),
                _ => {}
            }
        }
    }
}
