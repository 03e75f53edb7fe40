//! What a client has to give: a list of MIME types, and a way to ask for the data in each.

use std::os::fd::BorrowedFd;
use std::sync::Mutex;

use transom_policy::ClientId;
use wayland_server::backend::ObjectId;
use wayland_server::protocol::wl_data_device_manager::DndAction;

use crate::clients::{Charge, Identity, OverLimit};
use crate::limits;
use crate::protocols::lock;

/// A source of any of the protocols.
pub(super) trait Source {
    fn object(&self) -> ObjectId;

    fn owner(&self) -> Option<ClientId>;

    fn offered(&self) -> &Offered;

    /// Asks it to write its data into a pipe.
    fn transfer(&self, mime_type: String, pipe: BorrowedFd<'_>);

    fn cancel(&self);
}

macro_rules! source {
    ($interface:ty) => {
        impl Source for $interface {
            fn object(&self) -> wayland_server::backend::ObjectId {
                wayland_server::Resource::id(self)
            }

            fn owner(&self) -> Option<transom_policy::ClientId> {
                $crate::clients::owner(self)
            }

            fn offered(&self) -> &Offered {
                wayland_server::Resource::data(self).expect("every source is made with this data")
            }

            fn transfer(&self, mime_type: String, pipe: std::os::fd::BorrowedFd<'_>) {
                self.send(mime_type, pipe);
            }

            fn cancel(&self) {
                self.cancelled();
            }
        }
    };
}

/// The data of a source.
#[derive(Default)]
pub(super) struct Offered {
    types: Mutex<Vec<(String, Charge)>>,
    /// What a drag of it may do.
    pub actions: Mutex<Option<DndAction>>,
}

impl Offered {
    /// The list goes to other clients, and must not overflow their sockets. Types come best
    /// first, so those that do not fit are left out.
    pub(super) fn add(&self, mime_type: String, identity: &Identity) -> Result<(), OverLimit> {
        /// About what a type costs besides its name, in memory and in an event.
        const OVERHEAD: usize = 32;
        let mut types = lock(&self.types);
        let listed: usize = types.iter().map(|(name, _)| name.len() + OVERHEAD).sum();
        let size = mime_type.len() + OVERHEAD;
        if mime_type.len() <= limits::TEXT && listed + size <= limits::MIME_BYTES {
            types.push((mime_type, identity.account.mime_bytes.charge(size)?));
        }
        Ok(())
    }

    pub(super) fn types(&self) -> Vec<String> {
        lock(&self.types).iter().map(|(name, _)| name.clone()).collect()
    }

    pub(super) fn has(&self, mime_type: &str) -> bool {
        lock(&self.types).iter().any(|(name, _)| name == mime_type)
    }
}
