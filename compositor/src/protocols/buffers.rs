//! Buffers that are not shared memory: single pixels, and GPU buffers where there is a GPU.

use std::collections::HashMap;

use smithay::backend::allocator::Buffer;
use smithay::backend::allocator::dmabuf::{Dmabuf, WeakDmabuf};
use smithay::reexports::wayland_protocols::wp::linux_dmabuf::zv1::server::{
    zwp_linux_buffer_params_v1::{self as params, ZwpLinuxBufferParamsV1},
    zwp_linux_dmabuf_feedback_v1::ZwpLinuxDmabufFeedbackV1,
    zwp_linux_dmabuf_v1::{self as factory, ZwpLinuxDmabufV1},
};
use smithay::wayland::buffer::BufferHandler;
use smithay::wayland::dmabuf::{
    DmabufData, DmabufFeedback, DmabufFeedbackData, DmabufGlobal, DmabufGlobalData, DmabufHandler,
    DmabufParamsData, DmabufState, ImportNotifier,
};
use smithay::wayland::single_pixel_buffer::SinglePixelBufferState;
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::{DisplayHandle, Resource, delegate_dispatch, delegate_global_dispatch};

use super::Call;
use crate::backend::Backend;
use crate::clients::Charge;
use crate::limits;
use crate::state::State;

pub(super) struct Dmabufs {
    state: DmabufState,
    feedback: Option<DmabufFeedback>,
    /// Each plane holds a descriptor, first in its parameters and then in their buffer.
    added: HashMap<ZwpLinuxBufferParamsV1, Vec<Charge>>,
    importing: Vec<Charge>,
    imported: Vec<(WeakDmabuf, Vec<Charge>)>,
}

pub(super) fn advertise(display: &DisplayHandle, backend: &mut dyn Backend) -> Dmabufs {
    SinglePixelBufferState::new::<State>(display);
    let (mut state, mut feedback) = (DmabufState::new(), None);
    backend.with_painter(&mut |painter| feedback = painter.dmabuf_feedback());
    if let Some(feedback) = &feedback {
        state.create_global_with_default_feedback::<State>(display, feedback);
    }
    Dmabufs { state, feedback, added: HashMap::new(), importing: Vec::new(), imported: Vec::new() }
}

smithay::delegate_single_pixel_buffer!(State);
delegate_global_dispatch!(State: [ZwpLinuxDmabufV1: DmabufGlobalData] => DmabufState);
delegate_dispatch!(State: [WlBuffer: Dmabuf] => DmabufState);
// Never made, but Smithay's bounds ask for it.
delegate_dispatch!(State: [ZwpLinuxDmabufFeedbackV1: DmabufFeedbackData] => DmabufState);
handle!(ZwpLinuxDmabufV1, DmabufData => on_factory);
handle!(ZwpLinuxDmabufFeedbackV1, ());
handle!(ZwpLinuxBufferParamsV1, DmabufParamsData => on_params, destroyed: params_destroyed);

fn on_factory(
    state: &mut State,
    mut call: Call<ZwpLinuxDmabufV1, DmabufData>,
    request: factory::Request,
) {
    match request {
        // It never changes. Smithay would list the object, and keep it listed if its client died.
        factory::Request::GetDefaultFeedback { id }
        | factory::Request::GetSurfaceFeedback { id, .. } => {
            let object = call.init(id, ());
            state.protocols.dmabuf.feedback.iter().for_each(|feedback| feedback.send(&object));
        }
        other => call.delegate::<DmabufState>(state, other),
    }
}

fn on_params(
    state: &mut State,
    call: Call<ZwpLinuxBufferParamsV1, DmabufParamsData>,
    request: params::Request,
) {
    use params::Request;
    let (object, dmabufs) = (call.resource, &mut state.protocols.dmabuf);
    match request {
        Request::Add { .. } => {
            dmabufs.imported.retain(|(buffer, _)| !buffer.is_gone());
            match call.identity().account.planes.charge(1) {
                Ok(charge) => dmabufs.added.entry(object.clone()).or_default().push(charge),
                Err(limit) => return state.expel(object, limit),
            }
        }
        // Smithay posts this error too, but then goes on with the size.
        Request::Create { width, height, .. } | Request::CreateImmed { width, height, .. }
            if width.min(height) < 1 =>
        {
            return object.post_error(params::Error::InvalidDimensions, "a size below 1");
        }
        _ => dmabufs.importing = dmabufs.added.remove(object).unwrap_or_default(),
    }
    call.delegate::<DmabufState>(state, request);
    state.protocols.dmabuf.importing.clear();
}

fn params_destroyed(state: &mut State, params: &ZwpLinuxBufferParamsV1, _: &DmabufParamsData) {
    state.protocols.dmabuf.added.remove(params);
}

impl BufferHandler for State {
    /// A surface keeps what it needs of its buffer.
    fn buffer_destroyed(&mut self, _: &WlBuffer) {}
}

impl DmabufHandler for State {
    fn dmabuf_state(&mut self) -> &mut DmabufState {
        &mut self.protocols.dmabuf.state
    }

    fn dmabuf_imported(&mut self, _: &DmabufGlobal, dmabuf: Dmabuf, notifier: ImportNotifier) {
        let Dmabufs { importing, imported, .. } = &mut self.protocols.dmabuf;
        imported.push((dmabuf.weak(), std::mem::take(importing)));
        let mut usable = dmabuf.size().w.max(dmabuf.size().h) <= limits::SIDE;
        self.backend.with_painter(&mut |painter| usable = usable && painter.import(&dmabuf));
        if usable { _ = notifier.successful::<Self>() } else { notifier.failed() }
    }
}
