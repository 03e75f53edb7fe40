//! `zwlr_screencopy_manager_v1`: screenshots and screen casts, into shared memory.

mod copier;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use smithay::reexports::wayland_protocols_wlr::screencopy::v1::server::{
    zwlr_screencopy_frame_v1::{self as frame, ZwlrScreencopyFrameV1},
    zwlr_screencopy_manager_v1::{self as manager, ZwlrScreencopyManagerV1},
};
use transom_policy::Permissions;
use transom_render::{Format, Rect, Size, Transform};
use wayland_server::backend::ObjectId;
use wayland_server::protocol::wl_shm;
use wayland_server::{DisplayHandle, Resource};

pub(super) use self::copier::Copier;
use self::copier::Job;
use super::{Call, output_name};
use crate::clients::Identity;
use crate::screen::Output;
use crate::state::State;
use crate::surface::{ShmBuffer, clamped};

/// What a frame shows. Damage is counted from the last copy of the same subject.
#[derive(Clone, PartialEq)]
struct Subject {
    manager: ObjectId,
    output: String,
    /// How the output was when the frame was offered. If that changes, the copy fails.
    shape: (Size, Transform),
    /// In upright pixels.
    region: Rect,
    with_cursor: bool,
}

struct Frame {
    /// None if it failed from the start.
    subject: Option<Subject>,
    is_used: AtomicBool,
}

fn shape_of(output: &Output) -> (Size, Transform) {
    (output.upright_size(), output.transform)
}

impl Subject {
    /// Clients expect the pixels as they are scanned out, and turn them upright themselves.
    fn buffer_size(&self) -> Size {
        self.shape.1.map_size(self.region.size)
    }
}

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, ZwlrScreencopyManagerV1, ()>(3, ());
}

global!(ZwlrScreencopyManagerV1, visible: |client: &Identity| client.holds(Permissions::CAPTURE_SCREEN));
handle!(ZwlrScreencopyManagerV1, () => on_manager);
handle!(ZwlrScreencopyFrameV1, Frame => on_frame, destroyed: frame_destroyed);

fn on_manager(
    state: &mut State,
    mut call: Call<ZwlrScreencopyManagerV1>,
    request: manager::Request,
) {
    let (new, cursor, output, region) = match request {
        manager::Request::CaptureOutput { frame, overlay_cursor, output } => {
            (frame, overlay_cursor, output, None)
        }
        manager::Request::CaptureOutputRegion {
            frame,
            overlay_cursor,
            output,
            x,
            y,
            width,
            height,
        } => (frame, overlay_cursor, output, Some(clamped(x, y, width, height))),
        _ => return,
    };
    let subject = state.capturable(call.identity().client, &output_name(&output)).map(|output| {
        let whole = Rect::from_size(output.upright_size());
        Subject {
            manager: call.resource.id(),
            output: output.info.name.clone(),
            shape: shape_of(output),
            region: region.map_or(whole, |region| output.pixels_of(region)),
            with_cursor: cursor != 0,
        }
    });
    let subject = subject.filter(|subject| !subject.region.is_empty());
    let size = subject.as_ref().map(|subject| subject.buffer_size().to_u32());
    let frame = call.init(new, Frame { subject, is_used: AtomicBool::new(false) });
    let Some(size) = size else { return frame.failed() };
    frame.buffer(wl_shm::Format::Xrgb8888, size.width, size.height, size.width * 4);
    if frame.version() >= frame::EVT_BUFFER_DONE_SINCE {
        frame.buffer_done();
    }
}

fn on_frame(state: &mut State, call: Call<ZwlrScreencopyFrameV1, Frame>, request: frame::Request) {
    let (buffer, awaits_damage) = match request {
        frame::Request::Copy { buffer } => (buffer, false),
        frame::Request::CopyWithDamage { buffer } => (buffer, true),
        _ => return,
    };
    let frame = call.resource;
    if call.data.is_used.swap(true, Relaxed) {
        return frame.post_error(frame::Error::AlreadyUsed, "a frame can be copied only once");
    }
    let Some(subject) = call.data.subject.clone() else { return };
    let fits = |it: &&ShmBuffer| (it.size, it.format) == (subject.buffer_size(), Format::Xrgb8888);
    let Some(buffer) = buffer.data::<ShmBuffer>().filter(fits).cloned() else {
        let cause = "the buffer is not of the size and format that were offered";
        return frame.post_error(frame::Error::InvalidBuffer, cause);
    };
    match call.identity().account.captures.charge(1) {
        Ok(_charge) => state.protocols.copier.jobs.push_back(Job {
            frame: frame.clone(),
            client: call.identity().client,
            subject,
            buffer,
            awaits_damage,
            unchanged_at: None,
            _charge,
        }),
        Err(limit) => state.expel(frame, limit),
    }
}

fn frame_destroyed(state: &mut State, frame: &ZwlrScreencopyFrameV1, _: &Frame) {
    state.protocols.copier.jobs.retain(|job| job.frame != *frame);
}
