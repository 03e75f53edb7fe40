//! Who each connection is.
//!
//! A connection belongs to a package by the way it came in, never by anything it says.

mod account;
mod link;
mod objects;
mod time;
mod traffic;

use std::collections::HashMap;
use std::fmt::Display;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use rustix::process::geteuid;
use tracing::{debug, warn};
use transom_policy::{ClientId, PackageId, Permissions, Policy};
use wayland_server::backend::{ClientData, ObjectId};
use wayland_server::{Client, DisplayHandle, Resource};

pub(crate) use self::account::{Account, Charge, OverLimit};
use self::link::Link;
pub(crate) use self::objects::PerClient;
use self::traffic::Traffic;
use crate::clock::monotonic;
use crate::config::PackageConfig;
use crate::state::State;

/// The socket that a connection came through.
#[derive(Debug, Clone)]
pub(crate) enum Route {
    Public,
    /// That of the package of this name.
    Private(String),
    /// A sandbox's, which the user `attested_by` set up for this app id.
    Sandbox {
        app_id: Option<String>,
        attested_by: u32,
    },
}

/// What is known of a connection from its first moment.
pub(crate) struct Identity {
    pub client: ClientId,
    pub account: Arc<Account>,
    pub uid: u32,
    pub sandboxed: bool,
    pub compositor: smithay::wayland::compositor::CompositorClientState,
}

impl ClientData for Identity {}

impl Identity {
    pub(crate) fn of(client: &Client) -> &Self {
        client.get_data().expect("every client is inserted by `State::accept`")
    }

    pub(crate) fn holds(&self, permissions: Permissions) -> bool {
        self.account.permissions().contains(permissions)
    }
}

/// The connection that an object belongs to, unless either has ended.
pub(crate) fn owner(resource: &impl Resource) -> Option<ClientId> {
    resource.client().map(|client| Identity::of(&client).client)
}

/// Whether an object's client has fallen behind with its events. One that lets its socket fill is
/// disconnected, so what other clients can cause at will waits until it has caught up.
pub(crate) fn is_congested(object: &ObjectId) -> bool {
    let resource = object.as_ptr();
    // SAFETY: the pointer is null unless the resource is alive.
    !resource.is_null() && unsafe { Link::of(resource) }.is_some_and(|link| link.is_congested())
}

pub(crate) struct Clients {
    connections: HashMap<ClientId, Connection>,
    accounts: HashMap<PackageId, Arc<Account>>,
    traffic: Rc<Traffic>,
}

struct Connection {
    link: Rc<Link>,
    _charge: Option<Charge>,
}

impl Clients {
    pub(crate) fn new(display: &DisplayHandle) -> Self {
        Traffic::watch(display);
        Self { connections: HashMap::new(), accounts: HashMap::new(), traffic: Rc::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.connections.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ClientId> {
        self.connections.keys().copied()
    }

    pub(crate) fn accounts(&self) -> impl Iterator<Item = &Account> {
        self.accounts.values().map(Arc::as_ref)
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.traffic.any_gone.get().then_some(Duration::ZERO).or(self.traffic.next_look.get())
    }

    /// Whether a client is far behind with its events. One whose socket overflows is disconnected,
    /// so what another client can cause at will must not be sent to it then.
    pub(crate) fn is_congested(&self, client: ClientId) -> bool {
        self.connections.get(&client).is_some_and(|connection| connection.link.is_congested())
    }

    /// Follows a change of rights, and names the packages whose permissions are now different.
    pub(crate) fn refresh_rights(&self, policy: &Policy) -> Vec<PackageId> {
        let changed = self.accounts.iter().filter(|(id, account)| account.refresh(policy, **id));
        changed.map(|(id, _)| *id).collect()
    }
}

impl State {
    /// Takes a new Wayland connection.
    pub(crate) fn accept(&mut self, stream: UnixStream, route: &Route) -> Option<Client> {
        let uid = rustix::net::sockopt::socket_peercred(&stream).ok()?.uid.as_raw();
        let package = self.identify(route, uid);
        let account = self
            .clients
            .accounts
            .entry(package)
            .or_insert_with(|| Arc::new(Account::new()))
            .clone();
        account.refresh(&self.policy, package);
        let charge = account.time().check(monotonic()).and_then(|()| account.connections.charge(1));

        let (id, socket) = (self.policy.connect(package), stream.as_raw_fd());
        let identity = Identity {
            client: id,
            account: account.clone(),
            uid,
            sandboxed: matches!(route, Route::Sandbox { .. }),
            compositor: Default::default(),
        };
        let name = self.policy.package(package).name.clone();
        let client = match self.display.insert_client(stream, Arc::new(identity)) {
            Ok(client) => client,
            Err(cause) => {
                warn!("cannot take a connection of {name}: {cause}");
                self.policy.disconnect(id);
                return None;
            }
        };
        debug!("client {id} connected as {name}");
        let link = Link::new(&self.display, socket, name, account, self.clients.traffic.clone());
        if let Err(limit) = &charge {
            link.sever(&limit.to_string());
        }
        self.clients.connections.insert(id, Connection { link, _charge: charge.ok() });
        Some(client)
    }

    fn identify(&mut self, route: &Route, uid: u32) -> PackageId {
        let claims = |package: &PackageConfig, uid| {
            package.uid.as_ref().is_some_and(|it| *it.get_ref() == uid)
        };
        let by_route = match route {
            Route::Public | Route::Sandbox { app_id: None, .. } => None,
            Route::Private(name) => Some(name.as_str()),
            Route::Sandbox { app_id: Some(app_id), attested_by } => {
                // Anyone may set up a sandbox, so its word counts only from a user who could
                // have connected as that package anyway.
                let trusted = [0, geteuid().as_raw()].contains(attested_by);
                let found = self.config.packages().find(|(_, package)| {
                    package.sandbox_app_id.as_ref().is_some_and(|it| it.get_ref() == app_id)
                        && (trusted || claims(package, *attested_by))
                });
                found.map(|(name, _)| name)
            }
        };
        let by_uid = || Some(self.config.packages().find(|(_, package)| claims(package, uid))?.0);
        let configured = by_route.or_else(by_uid).and_then(|name| self.policy.package_named(name));
        configured.unwrap_or_else(|| self.policy.unlisted_package(uid))
    }

    /// Ends the connection that `resource` belongs to, for going over a limit or the like.
    pub(crate) fn expel(&self, resource: &impl Resource, cause: impl Display) {
        let Some(client) = owner(resource) else { return };
        self.sever(client, cause);
        // The client hears only the first error. This one tells wayland-rs that the request in
        // hand, whose new objects are left without data, has failed.
        resource.post_error(0u32, "");
    }

    /// Ends a connection from outside its own requests.
    pub(crate) fn sever(&self, client: ClientId, cause: impl Display) {
        if let Some(connection) = self.clients.connections.get(&client) {
            connection.link.sever(&cause.to_string());
        }
    }

    /// Serves the requests that have come, at their packages' cost.
    pub(crate) fn serve_clients(
        &mut self,
        display: &mut wayland_server::Display<Self>,
    ) -> std::io::Result<()> {
        self.catch_up_clients();
        self.clients.traffic.begin_turn();
        let dispatched = display.dispatch_clients(self);
        self.clients.traffic.end_turn();
        dispatched.map(drop)
    }

    /// Tells the clients that were behind, and no longer are, what they were spared.
    fn catch_up_clients(&mut self) {
        let Clients { connections, traffic, .. } = &self.clients;
        if traffic.next_look.get().is_none_or(|due| monotonic() < due) {
            return;
        }
        traffic.next_look.set(None);
        for link in connections.values().map(|it| &it.link).filter(|it| it.was_congested.get()) {
            if link.has_room() {
                link.was_congested.set(false);
                self.settled = None;
            } else {
                traffic.look_again_soon();
            }
        }
    }

    /// Tells the policy of the connections that have ended.
    pub(crate) fn part_with_gone_clients(&mut self) {
        if !self.clients.traffic.any_gone.take() {
            return;
        }
        let gone = self.clients.connections.extract_if(|_, connection| connection.link.is_gone());
        for client in gone.map(|(client, _)| client).collect::<Vec<_>>() {
            debug!("client {client} left");
            self.policy.disconnect(client);
            self.seat.forget(client);
            self.protocols.forget(client);
        }
    }

    pub(crate) fn package_name(&self, client: ClientId) -> &str {
        self.policy.package_of(client).map_or("no package", |id| &self.policy.package(id).name)
    }
}
