//! Lists of the apps' windows, for task bars and switchers. Two protocols tell the same list.
//!
//! Changes go out in rounds of a few windows, spaced out after the first burst. Told of each at
//! once, a task bar could be disconnected for falling behind any app that flooded it with titles.

mod ext;
mod wlr;

use std::collections::BTreeMap;
use std::time::Duration;

use transom_policy::{Hidden, Permissions, Window, WindowId, WindowType};
use wayland_server::protocol::wl_output::WlOutput;
use wayland_server::{Client, DisplayHandle, Resource};

use super::holds;
use super::pace::Pace;
use crate::clients::{Charge, Identity};
use crate::state::State;

const RIGHT: Permissions = Permissions::MANAGE_WINDOWS;
const CHANGES_A_ROUND: usize = 32;
const ROUNDS_A_BURST: u32 = 32;
const PAUSE: Duration = Duration::from_millis(30);

#[derive(Default)]
pub(super) struct Toplevels {
    wlr: Vec<Watcher<wlr::Manager>>,
    ext: Vec<Watcher<ext::List>>,
    is_stale: bool,
    pace: Pace,
}

/// What one client is told of a window.
#[derive(Default, PartialEq)]
struct Entry {
    title: String,
    app_id: String,
    outputs: Vec<WlOutput>,
    is_active: bool,
    is_maximized: bool,
    is_fullscreen: bool,
    is_minimized: bool,
    parent: Option<WindowId>,
}

/// A protocol's way of saying it.
trait List: Resource {
    type Handle: Resource;

    fn announce(
        &self,
        client: &Client,
        display: &DisplayHandle,
        window: WindowId,
    ) -> Option<Self::Handle>;
    /// `old` is none for a handle that has just been announced.
    fn describe(
        handle: &Self::Handle,
        old: Option<&Entry>,
        new: &Entry,
        parent: Option<&Self::Handle>,
    );
    fn close(handle: &Self::Handle);
    fn finish(&self);
}

struct Watcher<L: List> {
    list: L,
    told: BTreeMap<WindowId, (L::Handle, Entry)>,
    /// It wants no new handles. Those that it has stay up to date.
    is_stopped: bool,
    /// Where the last round ran out, so that every window gets its turn.
    resume_at: Option<WindowId>,
    _charge: Charge,
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, wlr::Manager, ()>(3, ());
    display.create_global::<State, ext::List, ()>(1, ());
}

fn may_list(client: &Identity) -> bool {
    client.holds(RIGHT)
}

fn is_listed(window: &Window) -> bool {
    window.window_type.is_application()
        && window.window_type != WindowType::APPLICATION_STARTING
        && window.client.is_some()
        && window.drawn()
}

impl<L: List> Watcher<L> {
    /// Starts with a round of its own, as clients expect the list by their first round trip.
    fn start(state: &mut State, list: L) -> Option<Self> {
        let client = list.client()?;
        let charge = Identity::of(&client).account.watchers.charge(1);
        let _charge = charge.inspect_err(|limit| state.expel(&list, limit)).ok()?;
        let mut watcher =
            Self { list, told: BTreeMap::new(), is_stopped: false, resume_at: None, _charge };
        state.protocols.toplevels.is_stale |= !watcher.tell(state, &client);
        Some(watcher)
    }

    fn stop(&mut self) {
        if !std::mem::replace(&mut self.is_stopped, true) {
            self.list.finish();
        }
    }

    /// The client, while it has anything left to hear of. Handles outlive their list.
    fn client(&self) -> Option<Client> {
        self.list.client().or_else(|| self.told.values().find_map(|(handle, _)| handle.client()))
    }

    /// Returns whether there is no more to tell.
    fn tell(&mut self, state: &State, client: &Client) -> bool {
        let listed = state.policy.windows().iter().filter(|window| is_listed(window));
        let mut ids: Vec<_> = listed.map(|it| it.id).chain(self.told.keys().copied()).collect();
        ids.sort_unstable_by_key(|id| (Some(*id) < self.resume_at, *id));
        ids.dedup();
        let mut changes = 0;
        self.resume_at = ids.into_iter().find(|id| {
            changes += usize::from(self.tell_of(*id, state, client));
            changes == CHANGES_A_ROUND
        });
        self.resume_at.is_none()
    }

    /// Returns whether there was news of this window.
    fn tell_of(&mut self, id: WindowId, state: &State, client: &Client) -> bool {
        let told = self.told.remove(&id);
        let Some(window) = state.policy.window(id).filter(|window| is_listed(window)) else {
            return told.inspect(|(handle, _)| L::close(handle)).is_some();
        };
        let (handle, old) = match told {
            Some((handle, old)) => (Some(handle), Some(old)),
            None if self.is_stopped || !self.list.is_alive() => (None, None),
            None => (self.list.announce(client, &state.display, id), None),
        };
        let Some(handle) = handle else { return false };
        let mut new = state.entry_for(window, client);
        new.parent = new.parent.filter(|parent| self.told.contains_key(parent));
        let is_news = old.as_ref() != Some(&new);
        if is_news {
            let parent = new.parent.and_then(|parent| self.told.get(&parent));
            L::describe(&handle, old.as_ref(), &new, parent.map(|(handle, _)| handle));
        }
        self.told.insert(id, (handle, new));
        is_news
    }
}

/// Gives each watcher a round. Returns whether there is no more to tell.
fn tell_all<L: List>(watchers: &mut Vec<Watcher<L>>, state: &State) -> bool {
    let mut is_done = true;
    watchers.retain_mut(|watcher| {
        watcher.client().inspect(|client| is_done &= watcher.tell(state, client)).is_some()
    });
    is_done
}

/// Drops the watchers that have gone, and ends the lists of those that have lost their right.
fn prune<L: List>(watchers: &mut Vec<Watcher<L>>) {
    let is_over = |it: &mut Watcher<L>| !it.client().is_some_and(|it| may_list(Identity::of(&it)));
    for mut watcher in watchers.extract_if(.., is_over) {
        watcher.told.values().for_each(|(handle, _)| L::close(handle));
        watcher.stop();
    }
}

impl Toplevels {
    pub(super) fn mark_stale(&mut self) {
        self.is_stale = !(self.wlr.is_empty() && self.ext.is_empty());
    }

    /// Whether any client could bring back a window that was minimized.
    pub(super) fn has_task_bar(&self) -> bool {
        self.wlr.iter().any(|watcher| watcher.client().is_some())
    }

    pub(super) fn due(&self) -> Option<Duration> {
        self.is_stale.then(|| self.pace.next())
    }

    pub(super) fn prune(&mut self) {
        prune(&mut self.wlr);
        prune(&mut self.ext);
    }
}

impl State {
    pub(super) fn list_toplevels(&mut self) {
        if !self.protocols.toplevels.is_stale || !self.protocols.toplevels.pace.allows() {
            return;
        }
        let mut lists = std::mem::take(&mut self.protocols.toplevels);
        lists.is_stale = !(tell_all(&mut lists.wlr, self) & tell_all(&mut lists.ext, self));
        lists.pace.rest_after_burst(PAUSE, if lists.is_stale { 0 } else { ROUNDS_A_BURST });
        self.protocols.toplevels = lists;
    }

    fn entry_for(&self, window: &Window, client: &Client) -> Entry {
        let description = self.windows.description(window.id);
        let output = self.screen.output_of(window.display);
        let focused = self.policy.focus().and_then(|id| self.policy.window(id));
        let is_main = |it: &&Window| it.window_type == WindowType::BASE_APPLICATION;
        let main = Some(window).filter(|it| !is_main(it)).and_then(|_| {
            let stack = self.policy.stack(window.display).iter();
            stack.filter(is_main).find(|other| other.activity == window.activity)
        });
        let is_fullscreen = window.maximized && self.wishes_fullscreen(window.id);
        Entry {
            title: description.title.unwrap_or_default(),
            app_id: description.app_id.unwrap_or_default(),
            outputs: output.iter().flat_map(|it| it.wayland.client_outputs(client)).collect(),
            is_active: focused.is_some_and(|focused| focused.root == window.id),
            is_maximized: window.maximized && !is_fullscreen,
            is_fullscreen,
            is_minimized: window.hidden == Some(Hidden::Minimized),
            parent: main.map(|main| main.id),
        }
    }

    /// The window that a handle stands for, if its client may still act on it.
    fn managed_window(&self, handle: &impl Resource, id: WindowId) -> Option<WindowId> {
        self.policy.window(id).filter(|it| is_listed(it) && holds(handle, RIGHT)).map(|it| it.id)
    }
}
