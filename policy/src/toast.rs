//! The toast queue, and the timer that hides a toast window.
//!
//! There is one queue for the device. Only its head shows, on a token that lasts for its turn.
//! An unmodified program knows nothing of the queue, so its toast window is queued as it draws.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::group::GroupKind;
use crate::ids::{Counter, GroupId};
use crate::resolve::effective_params;
use crate::{
    ClientId, Event, Flags, OwnContent, PackageId, Permissions, Policy, ToastDuration, ToastId,
    ToastOutcome, TokenChoice, Window, WindowId, WindowType, unmodified,
};

/// The longest that a toast window may stay, and the length of a long toast.
pub(crate) const LONG_DELAY: Duration = Duration::from_millis(3500);
const SHORT_DELAY: Duration = Duration::from_millis(2000);
/// The most toasts that a package may have in the queue, counting one that is showing.
const QUEUED_PER_PACKAGE: usize = 5;
/// A package in the background may show at most this many toasts in this long.
const RATE_LIMITS: [(usize, Duration); 3] =
    [(3, Duration::from_secs(20)), (5, Duration::from_secs(42)), (6, Duration::from_secs(68))];
const LONGEST_RATE_PERIOD: Duration = RATE_LIMITS[2].1;
/// Text is cut after this many characters.
const LONGEST_TEXT: usize = 1024;

/// What a toast shows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ToastContent {
    /// Text that the compositor draws. The toast outlives its client.
    Text(String),
    /// A window that the client adds, on the token handed over at its turn.
    Custom,
}

/// Why a toast was not queued.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ToastError {
    /// The package has its five.
    #[error("the package already has {QUEUED_PER_PACKAGE} toasts queued; wait, or cancel one")]
    QueueFull,
    /// The package is not configured, and the settings refuse such packages.
    #[error("only configured packages may show toasts; add a package for this program")]
    Unlisted,
    /// The client has disconnected.
    #[error("the client has disconnected")]
    ClientGone,
}

#[derive(Debug)]
struct Toast {
    id: ToastId,
    client: ClientId,
    package: PackageId,
    text: Option<Arc<str>>,
    /// The unmodified program's window that it shows.
    window: Option<WindowId>,
    duration: ToastDuration,
}

/// The turn of the toast at the head of the queue.
#[derive(Debug, Clone, Copy)]
struct Turn {
    group: GroupId,
    started: Duration,
    text_window: Option<WindowId>,
}

#[derive(Debug, Default)]
pub(crate) struct Toasts {
    queue: VecDeque<Toast>,
    turn: Option<Turn>,
    /// When each package lately showed a toast from the background.
    shown: FxHashMap<PackageId, Vec<Duration>>,
    ids: Counter,
}

impl Toasts {
    pub(crate) fn turn_group(&self) -> Option<GroupId> {
        self.turn.map(|turn| turn.group)
    }

    pub(crate) fn is_turn_of(&self, id: WindowId) -> bool {
        self.turn.is_some() && self.queue.front().is_some_and(|toast| toast.window == Some(id))
    }
}

fn shorten(text: &str) -> Arc<str> {
    text[..text.char_indices().nth(LONGEST_TEXT).map_or(text.len(), |(end, _)| end)].into()
}

impl Window {
    /// Whether it counts towards its package's one toast window.
    pub(crate) fn is_live_toast(&self) -> bool {
        self.window_type == WindowType::TOAST
            && self.client.is_some()
            && !self.state.expired
            && !self.takes_turns()
    }

    /// Whether it is an unmodified program's toast, which outlasts its turns and hides between.
    pub(crate) fn takes_turns(&self) -> bool {
        self.window_type == WindowType::TOAST && self.origin.is_unmodified()
    }
}

impl Policy {
    /// Puts a toast at the end of the queue.
    pub fn enqueue_toast(
        &mut self,
        client: ClientId,
        content: ToastContent,
        duration: ToastDuration,
    ) -> Result<ToastId, ToastError> {
        let text = match content {
            ToastContent::Text(text) => Some(shorten(&text)),
            ToastContent::Custom => None,
        };
        self.push_toast(client, text, None, duration)
    }

    /// Records that a window has drawn something new. That matters to an unmodified program's
    /// toast, as a notification daemon puts all its messages in one window: each picture is owed
    /// a short toast's time, so the window is queued again unless it has that much to come.
    pub fn note_new_picture(&mut self, id: WindowId) {
        let window = self.windows.get(id).filter(|window| window.takes_turns());
        let Some(client) = window.and_then(|window| window.client) else { return };
        let has_time = self.toasts.is_turn_of(id)
            && self.toast_deadline().is_some_and(|end| end >= self.after(SHORT_DELAY));
        let is_waiting = self.toasts.queue.iter().skip(1).any(|toast| toast.window == Some(id));
        if !has_time && !is_waiting {
            // Over the package's limit it is dropped, as any toast would be.
            let _ = self.push_toast(client, None, Some(id), ToastDuration::Long);
        }
    }

    fn push_toast(
        &mut self,
        client: ClientId,
        text: Option<Arc<str>>,
        window: Option<WindowId>,
        duration: ToastDuration,
    ) -> Result<ToastId, ToastError> {
        let package = self.package_of(client).ok_or(ToastError::ClientGone)?;
        if self.shuts_out(&self.packages[package]) {
            return Err(ToastError::Unlisted);
        }
        if self.toasts.queue.iter().filter(|t| t.package == package).count() >= QUEUED_PER_PACKAGE {
            return Err(ToastError::QueueFull);
        }
        let id = ToastId(self.toasts.ids.next());
        self.toasts.queue.push_back(Toast { id, client, package, text, window, duration });
        self.start_next_turn();
        Ok(id)
    }

    /// Changes a toast's duration and perhaps its text; it keeps its place. One that is showing
    /// starts its time again, unless another package is waiting.
    pub fn update_toast(&mut self, id: ToastId, text: Option<&str>, duration: ToastDuration) {
        let Some(place) = self.toasts.queue.iter().position(|t| t.id == id) else { return };
        let toast = &mut self.toasts.queue[place];
        toast.duration = duration;
        if let (Some(old), Some(new)) = (&mut toast.text, text) {
            *old = shorten(new);
        }
        let (package, text) = (toast.package, toast.text.clone());
        let Some(turn) = self.toasts.turn.as_mut().filter(|_| place == 0) else { return };
        if self.toasts.queue.iter().all(|toast| toast.package == package) {
            turn.started = self.now;
        }
        if let Some(window) = turn.text_window.and_then(|id| self.windows.get_mut(id)) {
            window.own_content = text.map(OwnContent::Toast);
            self.resolve();
        }
    }

    /// Takes a toast out of the queue, and off the screen.
    pub fn cancel_toast(&mut self, id: ToastId) {
        self.drop_toast(id, ToastOutcome::Cancelled);
        self.start_next_turn();
    }

    /// Cancels the toasts that needed a client or a window that has gone.
    pub(crate) fn cancel_orphaned_toasts(&mut self) {
        let is_orphaned = |toast: &&Toast| {
            toast.text.is_none() && self.package_of(toast.client).is_none()
                || toast.window.is_some_and(|id| self.window(id).is_none())
        };
        let orphans: Vec<_> = self.toasts.queue.iter().filter(is_orphaned).map(|t| t.id).collect();
        for id in orphans {
            self.drop_toast(id, ToastOutcome::Cancelled);
        }
        self.start_next_turn();
    }

    /// The group for this client's custom toast, if it is that toast's turn.
    pub(crate) fn custom_toast_turn(&self, client: ClientId) -> Option<GroupId> {
        let is_custom = |toast: &&Toast| toast.text.is_none() && toast.window.is_none();
        self.toasts.queue.front().filter(is_custom).filter(|toast| toast.client == client)?;
        self.toasts.turn_group().filter(|group| self.groups.get(*group).is_some())
    }

    pub(crate) fn toast_deadline(&self) -> Option<Duration> {
        let delay = match self.toasts.queue.front()?.duration {
            ToastDuration::Short => SHORT_DELAY,
            ToastDuration::Long => LONG_DELAY,
        };
        Some(self.toasts.turn?.started.saturating_add(delay))
    }

    pub(crate) fn fire_toast_timer(&mut self) {
        if self.toast_deadline().is_some_and(|deadline| deadline <= self.now) {
            self.drop_toast(self.toasts.queue[0].id, ToastOutcome::Expired);
            self.start_next_turn();
        }
    }

    /// Starts a new toast window's hide timer. Only a toast that takes no keys, from a package
    /// that has focus and is too old to need a token, goes without.
    pub(crate) fn toast_window_added(&mut self, id: WindowId) {
        let window = &self.windows[id];
        let package = &self.packages[window.package];
        let params = effective_params(window, package, self.settings.api_level);
        if self.toast_needs_token(package)
            || !params.flags.contains(Flags::NOT_FOCUSABLE)
            || self.focused_package() != Some(window.package)
        {
            self.windows[id].state.deadline = params.hide_timeout.map(|delay| self.after(delay));
        }
    }

    /// Starts the hide timer of each toast window whose package no longer has focus.
    pub(crate) fn time_unfocused_toasts(&mut self) {
        let (focused, now) = (self.focused_package(), self.now);
        for window in self.windows.iter_mut() {
            if window.is_live_toast()
                && window.state.deadline.is_none()
                && Some(window.package) != focused
            {
                window.state.deadline =
                    window.params.hide_timeout.map(|delay| now.saturating_add(delay));
            }
        }
    }

    fn drop_toast(&mut self, id: ToastId, outcome: ToastOutcome) {
        let Some(place) = self.toasts.queue.iter().position(|t| t.id == id) else { return };
        self.toasts.queue.remove(place);
        if let Some(turn) = self.toasts.turn.take_if(|_| place == 0) {
            self.end_groups(|group| group.id == turn.group);
            self.resolve();
        }
        self.events.push(Event::ToastDone { toast: id, outcome });
    }

    fn start_next_turn(&mut self) {
        while self.toasts.turn.is_none()
            && let Some(next) = self.toasts.queue.front()
        {
            let (toast, package, text) = (next.id, next.package, next.text.clone());
            let shows_window = next.window.is_some();
            if !self.count_against_rate(package) {
                self.drop_toast(toast, ToastOutcome::RateLimited);
                continue;
            }
            let created = self.groups.create(GroupKind::Toast, WindowType::TOAST, package);
            let (group, token) = (created.id, created.token);
            let is_custom = text.is_none() && !shows_window;
            self.events.push(Event::ToastTurn { toast, token: is_custom.then_some(token) });
            let text_window = text.map(OwnContent::Toast).and_then(|text| {
                let token = TokenChoice::Given(token);
                self.add_window_for(package, WindowType::TOAST, token, unmodified::toast(), text)
            });
            self.toasts.turn = Some(Turn { group, started: self.now, text_window });
            if shows_window {
                self.resolve();
            }
        }
    }

    /// Counts a toast that is about to show. Returns false if it is one too many.
    fn count_against_rate(&mut self, package: PackageId) -> bool {
        if self.holds(package, Permissions::UNLIMITED_TOASTS) || self.is_in_foreground(package) {
            return true;
        }
        let now = self.now;
        let shown = self.toasts.shown.entry(package).or_default();
        shown.retain(|at| now - *at < LONGEST_RATE_PERIOD);
        let within = |period| shown.iter().filter(|at| now - **at < period).count();
        let allowed = RATE_LIMITS.into_iter().all(|(most, period)| within(period) < most);
        if allowed {
            shown.push(now);
        }
        allowed
    }
}
