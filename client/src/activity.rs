//! Activities: groups of application windows that stack together.

use smithay_client_toolkit::dispatch2::Dispatch2;
use wayland_client::{Connection, QueueHandle};

use crate::protocol::transom_activity_v1::{self, TransomActivityV1};
use crate::state::State;
use crate::{Client, Error, Event, Result, Token};

/// Names an activity of a [`Client`]. Once it has finished, calls that take the id do nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct ActivityId(u64);

pub(crate) struct Activity {
    object: TransomActivityV1,
    token: Option<Token>,
}

impl Drop for Activity {
    fn drop(&mut self) {
        self.object.destroy();
    }
}

impl Client {
    /// Starts an activity in front of all others, and returns it with the token for its windows.
    ///
    /// A program with one screen needs none: its window gets one automatically.
    pub fn start_activity(&mut self) -> Result<(ActivityId, Token)> {
        let id = ActivityId(self.state.new_id());
        let object = self.state.manager.create_activity(&self.state.qh, id);
        self.state.activities.insert(id, Activity { object, token: None });
        self.sync()?;
        let token = self.state.activities.get(&id).and_then(|activity| activity.token);
        let declined = || format!("package {} may not start an activity", self.package());
        token.map(|token| (id, token)).ok_or_else(|| Error::Declined(declined()))
    }

    /// Puts an activity in front of all others.
    pub fn bring_to_front(&self, activity: ActivityId) {
        if let Some(activity) = self.state.activities.get(&activity) {
            activity.object.bring_to_front();
        }
    }

    /// Ends an activity. Its windows are removed, and [`Event::ActivityFinished`] follows.
    pub fn finish_activity(&self, activity: ActivityId) {
        if let Some(activity) = self.state.activities.get(&activity) {
            activity.object.finish();
        }
    }
}

impl Dispatch2<TransomActivityV1, State> for ActivityId {
    fn event(
        &self,
        state: &mut State,
        _: &TransomActivityV1,
        event: transom_activity_v1::Event,
        _: &Connection,
        _: &QueueHandle<State>,
    ) {
        match event {
            transom_activity_v1::Event::Token { token } => {
                if let Some(activity) = state.activities.get_mut(self) {
                    activity.token = token.parse().ok();
                }
            }
            transom_activity_v1::Event::Finished => {
                if state.activities.remove(self).is_some_and(|activity| activity.token.is_some()) {
                    state.events.push_back(Event::ActivityFinished(*self));
                }
            }
        }
    }
}
