//! Clients' shared memory, mapped so that a client cannot crash us by truncating it.
//!
//! Touching a page beyond the end of a file raises SIGBUS. The handler here swaps the whole
//! mapping for zeros and marks it, and the access carries on. Smithay guards one mapping at a
//! time, but the renderer reads many at once, to blend a row of every layer while it is in cache.

use std::ffi::{c_int, c_void};
use std::io;
use std::os::fd::BorrowedFd;
use std::ptr::{self, NonNull};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use rustix::mm::{self, MapFlags, MremapFlags, ProtFlags};

const READ_WRITE: ProtFlags = ProtFlags::READ.union(ProtFlags::WRITE);

/// Where the handler finds mappings: a fixed table, since it may neither lock nor allocate.
/// Its size is below the kernel's default limit on mappings, so that `malloc` never meets that.
static SLOTS: [Slot; 49_152] = [const { Slot::free() }; _];
static TRUNCATIONS: AtomicUsize = AtomicUsize::new(0);
static PREVIOUS_HANDLER: OnceLock<libc::sigaction> = OnceLock::new();

struct Slot {
    /// 0 while the slot is free.
    start: AtomicUsize,
    length: AtomicUsize,
    truncated: AtomicBool,
}

impl Slot {
    const fn free() -> Self {
        Self {
            start: AtomicUsize::new(0),
            length: AtomicUsize::new(0),
            truncated: AtomicBool::new(false),
        }
    }
}

pub(crate) struct Mapping {
    start: NonNull<u8>,
    length: usize,
    slot: &'static Slot,
}

// SAFETY: a mapping belongs to the process, not to a thread, and `Drop` alone ends it.
unsafe impl Send for Mapping {}
// SAFETY: shared access only reads `start` and `length`, which never change.
unsafe impl Sync for Mapping {}

impl Mapping {
    pub(crate) fn new(file: BorrowedFd<'_>, length: usize) -> io::Result<Self> {
        // SAFETY: the kernel picks the address, so nothing that exists is replaced.
        let start =
            unsafe { mm::mmap(ptr::null_mut(), length, READ_WRITE, MapFlags::SHARED, file, 0) };
        Self::guard(start?, length)
    }

    /// A longer view of the same file. This one stays valid, and no descriptor need be kept.
    pub(crate) fn grown(&self, length: usize) -> io::Result<Self> {
        // SAFETY: with an old size of 0, mremap leaves a shared mapping as it is and makes a
        // second one, at an address that the kernel picks.
        let start =
            unsafe { mm::mremap(self.start.as_ptr().cast(), 0, length, MremapFlags::MAYMOVE) };
        Self::guard(start?, length)
    }

    fn guard(start: *mut c_void, length: usize) -> io::Result<Self> {
        PREVIOUS_HANDLER.get_or_init(install_handler);
        let claim = |slot: &&Slot| {
            slot.start.load(SeqCst) == 0
                && slot.start.compare_exchange(0, start.addr(), SeqCst, SeqCst).is_ok()
        };
        let Some((start, slot)) = NonNull::new(start.cast()).zip(SLOTS.iter().find(claim)) else {
            // SAFETY: the caller has just mapped this range, and nothing refers to it.
            unsafe { mm::munmap(start, length) }?;
            return Err(io::Error::other("too many shared-memory pools"));
        };
        slot.truncated.store(false, SeqCst);
        slot.length.store(length, SeqCst);
        Ok(Self { start, length, slot })
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        // SAFETY: the range stays mapped while `self` lives, if only as zeros. The client may
        // write to it meanwhile, as in every compositor; the bytes are only ever used as
        // colours, so that can tear the picture and nothing else.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.length) }
    }

    /// Copies `bytes` to `offset`, unless they would not fit.
    pub(crate) fn write(&self, offset: usize, bytes: &[u8]) {
        if offset.checked_add(bytes.len()).is_some_and(|end| end <= self.length) {
            // SAFETY: the range is inside the mapping, which is writable, and `copy` allows
            // overlap. For readers this is no different from a write by the client.
            unsafe { ptr::copy(bytes.as_ptr(), self.start.as_ptr().add(offset), bytes.len()) };
        }
    }

    /// How many mappings have been found truncated so far: a cheap reason to look for which.
    pub(crate) fn truncations() -> usize {
        TRUNCATIONS.load(SeqCst)
    }

    /// Whether an access has found the file shorter than the mapping.
    pub(crate) fn was_truncated(&self) -> bool {
        self.slot.truncated.load(SeqCst)
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        self.slot.length.store(0, SeqCst);
        self.slot.start.store(0, SeqCst);
        // SAFETY: the range is ours, and every borrow of it has ended.
        let _ = unsafe { mm::munmap(self.start.as_ptr().cast(), self.length) };
    }
}

fn install_handler() -> libc::sigaction {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that
    // SA_SIGINFO calls for.
    unsafe {
        let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_NODEFER;
        libc::sigaction(libc::SIGBUS, &action, &mut previous);
        previous
    }
}

extern "C" fn on_bus_error(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`, which for SIGBUS holds an address.
    let fault = unsafe { (*info).si_addr() };
    for slot in &SLOTS {
        let (start, length) = (slot.start.load(SeqCst), slot.length.load(SeqCst));
        if start != 0 && fault.addr().wrapping_sub(start) < length {
            slot.truncated.store(true, SeqCst);
            TRUNCATIONS.fetch_add(1, SeqCst);
            let flags = MapFlags::PRIVATE | MapFlags::FIXED | MapFlags::NORESERVE;
            // SAFETY: this replaces exactly a live `Mapping`, which the faulting code borrows,
            // by memory that is as readable and writable. It is a bare system call.
            if unsafe { mm::mmap_anonymous(fault.with_addr(start), length, READ_WRITE, flags) }
                .is_ok()
            {
                return;
            }
        }
    }
    // Not a client's doing. The access is retried, and meets the handler that was there before.
    if let Some(previous) = PREVIOUS_HANDLER.get() {
        // SAFETY: `previous` came from `sigaction`, which may be called in a handler.
        unsafe { libc::sigaction(libc::SIGBUS, previous, ptr::null_mut()) };
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::AsFd;

    use super::*;

    #[test]
    fn a_truncated_file_reads_as_zeros_and_is_noticed() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[7; 1 << 17]).unwrap();
        let mapping = Mapping::new(file.as_fd(), 1 << 17).unwrap();
        assert_eq!((mapping.bytes()[1 << 16], mapping.was_truncated()), (7, false));

        file.set_len(0).unwrap();
        assert_eq!(std::hint::black_box(mapping.bytes())[1 << 16], 0);
        assert!(mapping.was_truncated());
    }

    #[test]
    fn a_grown_mapping_and_the_old_one_show_the_same_file() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&[7; 1 << 17]).unwrap();
        let small = Mapping::new(file.as_fd(), 16).unwrap();
        drop(file);
        let large = small.grown(1 << 17).unwrap();
        large.write(3, &[9]);
        assert_eq!((small.bytes()[3], large.bytes()[1 << 16]), (9, 7));
    }
}
