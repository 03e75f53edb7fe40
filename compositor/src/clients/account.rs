//! What all the connections of one package share: its rights, and how much it has taken.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard};

use transom_policy::{PackageId, Permissions, Policy, WindowType};

use super::time::TimeTaken;
use crate::limits;
use crate::protocols::lock;

/// It outlives connections, so reconnecting gains nothing.
pub(crate) struct Account {
    pub connections: Meter,
    pub objects: Meter,
    pub surfaces: Meter,
    pub shown_bytes: Meter,
    pub planes: Meter,
    pub output_objects: Meter,
    pub pools: Meter,
    pub pool_bytes: Meter,
    pub rectangles: Meter,
    pub mime_bytes: Meter,
    pub virtual_devices: Meter,
    pub captures: Meter,
    pub watchers: Meter,
    pub sandboxes: Meter,
    time: Mutex<TimeTaken>,
    // A copy of the policy's word, for the registry, which asks without access to our state.
    permissions: AtomicU32,
    is_input_method: AtomicBool,
}

impl Account {
    pub(super) fn new() -> Self {
        Self {
            connections: Meter::new("connections", limits::CONNECTIONS),
            objects: Meter::new("objects", limits::OBJECTS),
            shown_bytes: Meter::new("bytes shown by surfaces", limits::SHOWN_BYTES),
            planes: Meter::new("planes of GPU buffers", limits::PLANES),
            output_objects: Meter::new("objects for outputs", limits::OUTPUT_OBJECTS),
            surfaces: Meter::new("surfaces", limits::SURFACES),
            pools: Meter::new("shared-memory pools", limits::POOLS),
            pool_bytes: Meter::new("bytes of shared memory", limits::POOL_BYTES),
            rectangles: Meter::new("rectangles in regions", limits::ALL_RECTANGLES),
            mime_bytes: Meter::new("bytes of MIME types", limits::ALL_MIME_BYTES),
            virtual_devices: Meter::new("virtual input devices", limits::VIRTUAL_DEVICES),
            captures: Meter::new("screen captures in waiting", limits::CAPTURES),
            watchers: Meter::new("lists of windows or outputs", limits::WATCHERS),
            sandboxes: Meter::new("sandboxes", limits::SANDBOXES),
            time: Mutex::default(),
            permissions: AtomicU32::new(0),
            is_input_method: AtomicBool::new(false),
        }
    }

    /// Copies the package's rights from the policy, and says whether its permissions changed.
    pub(super) fn refresh(&self, policy: &Policy, package: PackageId) -> bool {
        let held = policy.permissions(package).bits();
        let token = policy.service_token(package, WindowType::INPUT_METHOD);
        self.is_input_method.store(token.is_some(), Relaxed);
        self.permissions.swap(held, Relaxed) != held
    }

    pub(super) fn time(&self) -> MutexGuard<'_, TimeTaken> {
        lock(&self.time)
    }

    pub(crate) fn permissions(&self) -> Permissions {
        Permissions::from_bits_truncate(self.permissions.load(Relaxed))
    }

    /// Whether it holds an `input_method` token.
    pub(crate) fn is_input_method(&self) -> bool {
        self.is_input_method.load(Relaxed)
    }
}

/// Counts something up to a limit.
pub(crate) struct Meter {
    what: &'static str,
    limit: usize,
    used: Arc<AtomicUsize>,
}

/// A share of a [`Meter`], given back when dropped.
pub(crate) struct Charge {
    used: Arc<AtomicUsize>,
    amount: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("over the limit of {limit} {what}")]
pub(crate) struct OverLimit {
    pub what: &'static str,
    pub limit: usize,
}

impl OverLimit {
    /// Whether there is room for one more, beside the `held`.
    pub(crate) fn check(what: &'static str, limit: usize, held: usize) -> Result<(), Self> {
        if held < limit { Ok(()) } else { Err(Self { what, limit }) }
    }
}

impl Meter {
    fn new(what: &'static str, limit: usize) -> Self {
        Self { what, limit, used: Arc::default() }
    }

    pub(crate) fn charge(&self, amount: usize) -> Result<Charge, OverLimit> {
        let add = |used: usize| used.checked_add(amount).filter(|&sum| sum <= self.limit);
        match self.used.fetch_update(Relaxed, Relaxed, add) {
            Ok(_) => Ok(Charge { used: self.used.clone(), amount }),
            Err(_) => Err(OverLimit { what: self.what, limit: self.limit }),
        }
    }

    /// Makes a charge at least this large.
    pub(super) fn raise(&self, held: &mut Option<Charge>, amount: usize) -> Result<(), OverLimit> {
        let before = held.as_ref().map_or(0, |charge| charge.amount);
        if amount > before {
            let mut more = self.charge(amount - before)?;
            more.amount += held.as_mut().map_or(0, |charge| std::mem::take(&mut charge.amount));
            *held = Some(more);
        }
        Ok(())
    }

    pub(crate) fn used(&self) -> usize {
        self.used.load(Relaxed)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.used.fetch_sub(self.amount, Relaxed);
    }
}
