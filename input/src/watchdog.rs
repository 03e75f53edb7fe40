//! Notices clients that have stopped answering. Only input starts the clock, so an idle device
//! pings nobody.

use std::collections::BTreeMap;
use std::time::Duration;

use transom_policy::{ClientId, Policy, Window, WindowId};

use crate::{Report, Routed};

/// How long a client may take to answer after it is given input.
pub const DISPATCH_TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Silence {
    Waiting { deadline: Duration, window: WindowId },
    Unresponsive,
}

#[derive(Debug, Default)]
pub(crate) struct Watchdog {
    silent: BTreeMap<ClientId, Silence>,
}

impl Watchdog {
    /// Asks for a ping, unless one is out already.
    pub(crate) fn expect_answer(&mut self, policy: &Policy, window: &Window, routed: &mut Routed) {
        let Some(client) = window.client else { return };
        self.silent.entry(client).or_insert_with(|| {
            routed.reports.push(Report::Ping(client));
            Silence::Waiting {
                deadline: policy.now().saturating_add(DISPATCH_TIMEOUT),
                window: window.id,
            }
        });
    }

    /// Returns whether the client had been given up on.
    pub(crate) fn answered(&mut self, client: ClientId) -> bool {
        self.silent.remove(&client) == Some(Silence::Unresponsive)
    }

    pub(crate) fn is_unresponsive(&self, client: ClientId) -> bool {
        self.silent.get(&client) == Some(&Silence::Unresponsive)
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        let deadline = |silence: &Silence| match silence {
            Silence::Waiting { deadline, .. } => Some(*deadline),
            Silence::Unresponsive => None,
        };
        self.silent.values().filter_map(deadline).min()
    }

    pub(crate) fn expire(&mut self, policy: &Policy, routed: &mut Routed) {
        self.forget_departed(policy);
        for (&client, silence) in &mut self.silent {
            if let Silence::Waiting { deadline, window } = *silence
                && deadline <= policy.now()
            {
                *silence = Silence::Unresponsive;
                routed.reports.push(Report::Unresponsive { client, window });
            }
        }
    }

    fn forget_departed(&mut self, policy: &Policy) {
        self.silent.retain(|client, _| policy.package_of(*client).is_some());
    }
}
