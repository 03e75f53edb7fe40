//! Finds a client's objects of one interface, such as its keyboards, to send each an event.

use std::collections::HashMap;

use transom_policy::ClientId;
use wayland_server::Resource;

use super::{OverLimit, owner};
use crate::limits;

pub(crate) struct PerClient<R>(HashMap<ClientId, Vec<R>>);

impl<R> Default for PerClient<R> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<R: Resource> PerClient<R> {
    /// Each event goes to all of them, so there is a limit to how many a client may have.
    pub(crate) fn insert(&mut self, resource: R) -> Result<(), OverLimit> {
        let Some(client) = owner(&resource) else { return Ok(()) };
        let objects = self.0.entry(client).or_default();
        objects.retain(Resource::is_alive);
        OverLimit::check(R::interface().name, limits::TWINS, objects.len())?;
        objects.push(resource);
        Ok(())
    }

    pub(crate) fn of(&self, client: ClientId) -> impl Iterator<Item = &R> {
        self.0.get(&client).into_iter().flatten().filter(|resource| resource.is_alive())
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = (ClientId, &R)> {
        self.0.keys().flat_map(|&client| self.of(client).map(move |resource| (client, resource)))
    }

    pub(crate) fn forget(&mut self, client: ClientId) {
        self.0.remove(&client);
    }
}
