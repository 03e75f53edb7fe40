//! Buffers that are not shared memory: single pixels, and GPU buffers where there is a GPU.

use smithay::backend::allocator::Buffer;
use smithay::backend::allocator::dmabuf::Dmabuf;
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::dmabuf::{DmabufGlobal, DmabufHandler, DmabufState, ImportNotifier};
use smithay::wayland::single_pixel_buffer::SinglePixelBufferState;
use wayland_server::DisplayHandle;
use wayland_server::protocol::wl_buffer::WlBuffer;

use crate::backend::Backend;
use crate::limits;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle, backend: &mut dyn Backend) -> DmabufState {
    SinglePixelBufferState::new::<State>(display);
    let mut dmabuf = DmabufState::new();
    backend.with_painter(&mut |painter| {
        if let Some(feedback) = painter.dmabuf_feedback() {
            dmabuf.create_global_with_default_feedback::<State>(display, &feedback);
        }
    });
    dmabuf
}

smithay::delegate_single_pixel_buffer!(State);
smithay::delegate_dmabuf!(State);

impl BufferHandler for State {
    /// A surface keeps what it needs of its buffer.
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

impl DmabufHandler for State {
    fn dmabuf_state(&mut self) -> &mut DmabufState {
        &mut self.protocols.dmabuf
    }

    fn dmabuf_imported(&mut self, _: &DmabufGlobal, dmabuf: Dmabuf, notifier: ImportNotifier) {
        let mut usable = dmabuf.size().w.max(dmabuf.size().h) <= limits::SIDE;
        self.backend.with_painter(&mut |painter| usable = usable && painter.import(&dmabuf));
        if usable { _ = notifier.successful::<Self>() } else { notifier.failed() }
    }
}
