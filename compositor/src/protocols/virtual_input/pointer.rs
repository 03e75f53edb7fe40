//! `zwlr_virtual_pointer_v1`, for `inject_input`.

use std::rc::Rc;
use std::sync::Arc;

use smithay::output::Output;
use smithay::reexports::wayland_protocols_wlr::virtual_pointer::v1::server::{
    zwlr_virtual_pointer_manager_v1::{self as manager, ZwlrVirtualPointerManagerV1 as Manager},
    zwlr_virtual_pointer_v1::{Error, Request, ZwlrVirtualPointerV1 as VirtualPointer},
};
use transom_policy::Permissions;
use wayland_server::protocol::wl_pointer::{Axis, AxisSource, ButtonState};
use wayland_server::{DisplayHandle, Resource, WEnum};

use crate::backend::{Input, Position, ScrollSource};
use crate::clients::{Account, Charge, Identity};
use crate::protocols::Call;
use crate::state::State;

/// The highest code that Linux gives a button.
const KEY_MAX: u32 = 0x2ff;
/// Moves and buttons that wait for a `frame`. A client that sends more is taken to have ended it.
const LONGEST_FRAME: usize = 64;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(2, ());
}

global!(Manager, visible: |identity: &Identity| may_point(&identity.account));
handle!(Manager, () => on_manager);
handle!(VirtualPointer, Charge => on_pointer, destroyed: destroyed);

pub(super) struct Pointer {
    account: Arc<Account>,
    /// The output that absolute positions are on; by default the primary one.
    output: Option<Rc<str>>,
    held: Vec<u32>,
    frame: Frame,
}

/// What has been sent since the last `frame`.
#[derive(Default)]
struct Frame {
    inputs: Vec<Input>,
    scroll: Option<Scroll>,
    source: Option<AxisSource>,
}

#[derive(Default)]
struct Scroll {
    delta: [f64; 2],
    /// In 120ths.
    notches: Option<[i32; 2]>,
}

fn may_point(account: &Account) -> bool {
    account.permissions().contains(Permissions::INJECT_INPUT)
}

impl Pointer {
    fn release(&mut self) -> Vec<Input> {
        self.frame = Frame::default();
        self.held.drain(..).map(|code| Input::Button { code, pressed: false }).collect()
    }

    fn press(&mut self, code: u32, pressed: bool) -> Option<Input> {
        if code > KEY_MAX || self.held.contains(&code) == pressed {
            return None;
        }
        self.held.retain(|held| *held != code);
        self.held.extend(pressed.then_some(code));
        Some(Input::Button { code, pressed })
    }

    fn end_frame(&mut self) -> Vec<Input> {
        let Frame { inputs, scroll, source } = std::mem::take(&mut self.frame);
        let scroll = scroll.map(|Scroll { delta, notches }| {
            let source = match (source, notches) {
                (_, Some([across, down])) => ScrollSource::Wheel(across, down),
                (Some(AxisSource::Wheel | AxisSource::WheelTilt), _) => ScrollSource::Wheel(0, 0),
                (Some(AxisSource::Continuous), _) => ScrollSource::Continuous,
                _ => ScrollSource::Fingers,
            };
            Input::Scroll { delta: delta.into(), source }
        });
        let inputs = inputs.into_iter().filter_map(|input| match input {
            Input::Button { code, pressed } => self.press(code, pressed),
            other => Some(other),
        });
        inputs.chain(scroll).collect()
    }

    fn scroll(&mut self, axis: Axis, by: f64, notches: Option<i32>) {
        let (scroll, axis) =
            (self.frame.scroll.get_or_insert_default(), usize::from(axis == Axis::VerticalScroll));
        scroll.delta[axis] = by;
        if let Some(notches) = notches {
            scroll.notches.get_or_insert_default()[axis] = notches.saturating_mul(120);
        }
    }
}

impl State {
    pub(super) fn disarm_virtual_pointers(&mut self) {
        let pointers = self.protocols.virtual_devices.pointers.values_mut();
        let lost = pointers.filter(|pointer| !may_point(&pointer.account));
        let releases: Vec<Input> = lost.flat_map(Pointer::release).collect();
        self.inject(releases);
    }

    /// The position that lies these fractions across and down an output, as the user sees it.
    fn position_on(&self, output: Option<Rc<str>>, across: f64, down: f64) -> Option<Position> {
        let shown = self.output_or_primary(output.as_deref())?.shows?;
        let size = self.policy.display(shown)?.size.to_f64();
        Some(Position::Logical { output, x: across * size.width, y: down * size.height })
    }
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    let (id, output) = match request {
        manager::Request::CreateVirtualPointer { id, .. } => (id, None),
        manager::Request::CreateVirtualPointerWithOutput { id, output, .. } => (id, output),
        _ => return,
    };
    let account = call.identity().account.clone();
    let object = match account.virtual_devices.charge(1) {
        Ok(charge) => call.init(id, charge),
        Err(limit) => return state.expel(call.resource, limit),
    };
    let output = output.as_ref().and_then(Output::from_resource).map(|it| it.name().into());
    let pointer = Pointer { account, output, held: Vec::new(), frame: Frame::default() };
    state.protocols.virtual_devices.pointers.insert(object.id(), pointer);
}

fn on_pointer(state: &mut State, call: Call<VirtualPointer, Charge>, request: Request) {
    let id = call.resource.id();
    let pointer = state.protocols.virtual_devices.pointers.get_mut(&id);
    let Some(pointer) = pointer.filter(|it| may_point(&it.account)) else { return };
    let ends_frame = matches!(request, Request::Frame);
    let mut scroll = |axis: WEnum<Axis>, by, notches| {
        match axis {
            WEnum::Value(axis) => pointer.scroll(axis, by, notches),
            WEnum::Unknown(_) => call.resource.post_error(Error::InvalidAxis, "no such axis"),
        }
        None
    };
    let input = match request {
        Request::Axis { axis, value, .. } => scroll(axis, value, None),
        Request::AxisDiscrete { axis, value, discrete, .. } => scroll(axis, value, Some(discrete)),
        Request::AxisStop { axis, .. } => scroll(axis, 0.0, None),
        Request::AxisSource { axis_source } => {
            match axis_source {
                WEnum::Value(source) => pointer.frame.source = Some(source),
                WEnum::Unknown(_) => {
                    call.resource.post_error(Error::InvalidAxisSource, "no such source")
                }
            }
            None
        }
        Request::Motion { dx, dy, .. } => {
            Some(Input::PointerBy { delta: (dx, dy), unaccelerated: (dx, dy) })
        }
        Request::MotionAbsolute { x, y, x_extent: width @ 1.., y_extent: height @ 1.., .. } => {
            let part = |length: u32, whole: u32| f64::from(length) / f64::from(whole);
            let output = pointer.output.clone();
            state.position_on(output, part(x, width), part(y, height)).map(Input::PointerTo)
        }
        Request::Button { button, state, .. } => Some(Input::Button {
            code: button,
            pressed: state == WEnum::Value(ButtonState::Pressed),
        }),
        _ => None,
    };
    let Some(pointer) = state.protocols.virtual_devices.pointers.get_mut(&id) else { return };
    pointer.frame.inputs.extend(input);
    if ends_frame || pointer.frame.inputs.len() >= LONGEST_FRAME {
        let inputs = pointer.end_frame();
        state.inject(inputs);
    }
}

fn destroyed(state: &mut State, object: &VirtualPointer, _: &Charge) {
    if let Some(mut pointer) = state.protocols.virtual_devices.pointers.remove(&object.id()) {
        state.inject(pointer.release());
    }
}
