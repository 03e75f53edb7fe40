//! Tokens. A group is the windows that share one; they stack together and go with it.

use std::collections::VecDeque;
use std::ops::Index;

use rustc_hash::FxHashMap;
use transom_tokens::Registry;

use crate::ids::{Counter, GroupId};
use crate::package::Packages;
use crate::{
    ClientId, Event, PackageId, Permissions, Policy, RemovalReason, Token, WindowId, WindowType,
};

/// How many finished activities are remembered, to tell a late add why it failed.
const FINISHED_ACTIVITIES_KEPT: usize = 256;

/// On whose right a token is added or removed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Authority {
    /// A client, which needs `manage_app_tokens`. The tokens that it adds end when it disconnects.
    Client(ClientId),
    /// Whoever runs the device.
    Operator,
}

/// Why a token or an activity could not be made, used or ended.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TokenError {
    /// The client lacks `manage_app_tokens`.
    #[error("managing tokens needs the manage_app_tokens permission; add it to the package")]
    PermissionDenied,
    /// The package is not configured, and the settings refuse such packages.
    #[error("only configured packages may show anything; add a package for this program")]
    Unlisted,
    /// The client has disconnected.
    #[error("the client has disconnected")]
    ClientGone,
    /// No token can be made for this type.
    #[error("there are no tokens for type {0}; use an application or a system type")]
    InvalidType(WindowType),
    /// The token is not live.
    #[error("no such token; it was never issued, or it has ended")]
    Unknown,
    /// The token is live, but not an activity's.
    #[error("the token is not an activity's")]
    NotAnActivity,
    /// The package holds as many as it may.
    #[error("the package already has {0}, which is its limit; end one first")]
    Limit(usize),
}

/// What a token stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holder {
    Group(GroupId),
    Window(WindowId),
    FinishedActivity,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum GroupKind {
    /// An activity that lasts until it is finished.
    Activity,
    /// An activity made for one window, which ends with its last.
    ImplicitActivity,
    /// Issued by the configuration or by request; it survives being empty.
    Service,
    /// One turn in the toast queue.
    Toast,
    /// Made for a system window that brought no token; it ends with its last window.
    Implicit,
}

impl GroupKind {
    pub(crate) fn is_activity(self) -> bool {
        matches!(self, Self::Activity | Self::ImplicitActivity)
    }

    pub(crate) fn ends_when_empty(self) -> bool {
        matches!(self, Self::ImplicitActivity | Self::Implicit)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Group {
    pub(crate) id: GroupId,
    pub(crate) token: Token,
    pub(crate) kind: GroupKind,
    pub(crate) window_type: WindowType,
    pub(crate) package: PackageId,
    /// The client that the group ends with.
    pub(crate) owner: Option<ClientId>,
    /// Among groups of one layer, the greatest is on top.
    pub(crate) order: i64,
    pub(crate) windows: usize,
    /// Whether any window but a starting one has drawn.
    pub(crate) has_drawn: bool,
    /// From when it is minimized until it is next raised.
    pub(crate) minimized: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Groups {
    pub(crate) tokens: Registry<Holder>,
    pub(crate) finished: VecDeque<(Token, Option<ClientId>)>,
    groups: FxHashMap<GroupId, Group>,
    counter: Counter,
}

impl Groups {
    /// Makes a group on top of the others of its layer.
    pub(crate) fn create(
        &mut self,
        kind: GroupKind,
        window_type: WindowType,
        package: PackageId,
    ) -> &mut Group {
        let id = GroupId(self.counter.next());
        let token = self.tokens.issue(Holder::Group(id));
        self.groups.entry(id).or_insert(Group {
            id,
            token,
            kind,
            window_type,
            package,
            owner: None,
            order: id.0 as i64,
            windows: 0,
            has_drawn: false,
            minimized: false,
        })
    }

    pub(crate) fn get(&self, id: GroupId) -> Option<&Group> {
        self.groups.get(&id)
    }

    pub(crate) fn update(&mut self, id: GroupId, change: impl FnOnce(&mut Group)) {
        if let Some(group) = self.groups.get_mut(&id) {
            change(group);
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Group> {
        self.groups.values()
    }

    pub(crate) fn of_token(&self, token: Token) -> Result<&Group, TokenError> {
        match self.tokens.get(token) {
            Some(Holder::Group(id)) => Ok(&self[*id]),
            _ => Err(TokenError::Unknown),
        }
    }

    pub(crate) fn activities_of(&self, package: PackageId) -> impl Iterator<Item = &Group> {
        self.iter().filter(move |group| group.package == package && group.kind.is_activity())
    }

    pub(crate) fn raise(&mut self, id: GroupId) {
        let order = self.counter.next() as i64;
        self.update(id, |group| (group.order, group.minimized) = (order, false));
    }

    pub(crate) fn lower(&mut self, id: GroupId) {
        let order = -(self.counter.next() as i64);
        self.update(id, |group| group.order = order);
    }

    /// Keeps a finished activity's token known for a while.
    fn remember(&mut self, activity: &Group) {
        if let Some(holder) = self.tokens.get_mut(activity.token) {
            *holder = Holder::FinishedActivity;
        }
        self.finished.push_back((activity.token, activity.owner));
        if self.finished.len() > FINISHED_ACTIVITIES_KEPT
            && let Some((oldest, _)) = self.finished.pop_front()
        {
            self.tokens.retire(oldest);
        }
    }

    /// Retires the remembered tokens of a client that has gone.
    pub(crate) fn forget_finished(&mut self, client: ClientId) {
        self.finished.retain(|(token, owner)| {
            *owner != Some(client) || self.tokens.retire(*token).is_none()
        });
    }
}

impl Index<GroupId> for Groups {
    type Output = Group;

    fn index(&self, id: GroupId) -> &Group {
        &self.groups[&id]
    }
}

impl Policy {
    /// Issues a token for windows of one type. For an application type it is an activity's.
    pub fn add_token(
        &mut self,
        authority: Authority,
        window_type: WindowType,
    ) -> Result<Token, TokenError> {
        let (owner, package) = self.token_manager(authority)?;
        if window_type.is_application() {
            return self.create_activity_for(owner, package);
        }
        if !window_type.is_system() {
            return Err(TokenError::InvalidType(window_type));
        }
        let held =
            self.groups.iter().filter(|g| g.package == package && g.kind == GroupKind::Service);
        if held.count() >= self.settings.limits.tokens {
            return Err(TokenError::Limit(self.settings.limits.tokens));
        }
        let group = self.groups.create(GroupKind::Service, window_type, package);
        group.owner = owner;
        Ok(group.token)
    }

    /// Ends a token of any kind, and removes its windows.
    pub fn remove_token(&mut self, authority: Authority, token: Token) -> Result<(), TokenError> {
        self.token_manager(authority)?;
        let id = self.groups.of_token(token)?.id;
        self.end_groups(|group| group.id == id);
        self.resolve();
        Ok(())
    }

    /// How many tokens and window handles are live.
    pub fn token_count(&self) -> usize {
        self.groups.tokens.len()
    }

    fn token_manager(&self, by: Authority) -> Result<(Option<ClientId>, PackageId), TokenError> {
        let Authority::Client(client) = by else { return Ok((None, Packages::COMPOSITOR)) };
        let package = self.package_of(client).ok_or(TokenError::ClientGone)?;
        if !self.holds(package, Permissions::MANAGE_APP_TOKENS) {
            return Err(TokenError::PermissionDenied);
        }
        Ok((Some(client), package))
    }

    /// Ends the groups that `doomed` picks, with their windows.
    pub(crate) fn end_groups(&mut self, doomed: impl Fn(&Group) -> bool) {
        let reason = |group: &Group| match group.kind {
            GroupKind::Activity | GroupKind::ImplicitActivity => RemovalReason::ActivityFinished,
            GroupKind::Toast => RemovalReason::ToastDone,
            GroupKind::Service | GroupKind::Implicit => RemovalReason::TokenRemoved,
        };
        let reasons: FxHashMap<GroupId, RemovalReason> =
            self.groups.iter().filter(|g| doomed(g)).map(|g| (g.id, reason(g))).collect();
        if !reasons.is_empty() {
            self.remove_windows(|window| reasons.get(&window.group).copied());
            reasons.into_keys().for_each(|id| self.retire_group(id));
        }
    }

    /// Ends a group that has no windows.
    pub(crate) fn retire_group(&mut self, id: GroupId) {
        let Some(group) = self.groups.groups.remove(&id) else { return };
        let token = group.token;
        if group.kind.is_activity() && group.owner.is_some_and(|c| self.clients.contains_key(&c)) {
            self.groups.remember(&group);
        } else {
            self.groups.tokens.retire(token);
        }
        if group.kind.is_activity() {
            self.events.push(Event::ActivityFinished { token });
        } else if group.kind == GroupKind::Service {
            self.packages[group.package].service_tokens.retain(|(_, issued)| *issued != id);
            self.events.push(Event::TokenRemoved { token });
        }
    }
}
