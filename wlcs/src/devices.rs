//! The mouse and the fingers that tests move.

use transom::{Input, Position};

use crate::abi::{Fixed, PointerTable, TouchTable};
use crate::compositor::Remote;

#[repr(C)]
pub(crate) struct Mouse {
    table: PointerTable<Self>,
    remote: Remote,
}

impl Mouse {
    pub(crate) fn new(remote: Remote) -> Self {
        let table = PointerTable {
            version: 1,
            move_absolute: Self::move_to,
            move_relative: Self::move_by,
            button_up: Self::release,
            button_down: Self::press,
            destroy: crate::destroy,
        };
        Self { table, remote }
    }

    extern "C" fn move_to(&self, x: Fixed, y: Fixed) {
        self.remote.inject(move || [Input::PointerTo(at(pixels(x), pixels(y)))]);
    }

    extern "C" fn move_by(&self, x: Fixed, y: Fixed) {
        let delta = (pixels(x), pixels(y));
        self.remote.inject(move || [Input::PointerBy { delta, unaccelerated: delta }]);
    }

    extern "C" fn press(&self, code: u32) {
        self.remote.inject(move || [Input::Button { code, pressed: true }]);
    }

    extern "C" fn release(&self, code: u32) {
        self.remote.inject(move || [Input::Button { code, pressed: false }]);
    }
}

#[repr(C)]
pub(crate) struct Finger {
    table: TouchTable<Self>,
    remote: Remote,
    id: i32,
}

impl Finger {
    pub(crate) fn new(remote: Remote, id: i32) -> Self {
        let table = TouchTable {
            version: 1,
            down: Self::land,
            motion: Self::slide,
            up: Self::lift,
            destroy: crate::destroy,
        };
        Self { table, remote, id }
    }

    extern "C" fn land(&self, x: i32, y: i32) {
        self.touch(move |id| Input::TouchDown(id, at(x.into(), y.into())));
    }

    extern "C" fn slide(&self, x: i32, y: i32) {
        self.touch(move |id| Input::TouchMove(id, at(x.into(), y.into())));
    }

    extern "C" fn lift(&self) {
        self.touch(Input::TouchUp);
    }

    fn touch(&self, input: impl FnOnce(i32) -> Input + Send + 'static) {
        let id = self.id;
        self.remote.inject(move || [input(id), Input::TouchFrame]);
    }
}

fn pixels(fixed: Fixed) -> f64 {
    f64::from(fixed) / 256.0
}

fn at(x: f64, y: f64) -> Position {
    Position::Logical { output: None, x, y }
}
