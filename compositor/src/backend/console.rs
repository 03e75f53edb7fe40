//! What the backends on real hardware share: a seat, input devices and backlights.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use smithay::input::keyboard::LedState;
use tracing::{info, warn};

use super::backlight::{self, Backlight};
use super::libinput::InputDevices;
use super::seat::Seat;
use super::sources::Sources;
use super::{Backend, Context, Frame, Painter, Presented};
use crate::config::{Config, ModeSpec};

/// The display side of a console. Methods named as in [`Backend`] do as said there.
pub(super) trait Display: 'static {
    fn present(&mut self, output: &str, frame: &Frame<'_>) -> Presented;

    fn painter(&mut self) -> &mut Painter;

    /// Leaves the hardware to another session, or takes it back, in whatever state.
    fn set_active(&mut self, active: bool);

    fn configure(&mut self, config: &Rc<Config>);

    fn set_power(&mut self, output: &str, on: bool);

    fn set_mode(&mut self, output: &str, mode: ModeSpec) -> anyhow::Result<()>;

    /// Whether the output is a panel of the device itself, which a backlight would belong to.
    fn is_built_in(&self, output: &str) -> bool;
}

/// Fields are dropped in this order, and the seat must outlast its devices.
pub(super) struct Console<D> {
    _sources: Sources,
    /// By output, while overridden. `None` if that failed, so that it is reported once.
    backlights: HashMap<String, Option<Backlight>>,
    input: Rc<RefCell<InputDevices>>,
    display: Rc<RefCell<D>>,
    config: Rc<Config>,
    seat: Seat,
}

impl<D: Display> Console<D> {
    /// Adds input to a display, whose own event sources are in `sources`.
    pub(super) fn start(
        context: &Context<'_>,
        seat: Seat,
        display: Rc<RefCell<D>>,
        mut sources: Sources,
    ) -> anyhow::Result<Self> {
        let input = InputDevices::start(context, &seat, &mut sources)?;
        seat.watch(&mut sources, context.events, {
            let (input, display) = (input.clone(), display.clone());
            move |active| {
                info!("the seat is {}", if active { "back" } else { "another session's" });
                input.borrow_mut().set_active(active);
                display.borrow_mut().set_active(active);
            }
        })?;
        let config = context.config.clone();
        Ok(Self { _sources: sources, backlights: HashMap::new(), input, display, config, seat })
    }
}

impl<D: Display> Backend for Console<D> {
    fn present(&mut self, output: &str, frame: &Frame<'_>) -> Presented {
        self.display.borrow_mut().present(output, frame)
    }

    fn with_painter(&mut self, paint: &mut dyn FnMut(&mut Painter)) {
        paint(self.display.borrow_mut().painter());
    }

    fn configure(&mut self, config: &Rc<Config>) {
        self.config = config.clone();
        self.input.borrow_mut().configure(&config.input);
        self.display.borrow_mut().configure(config);
    }

    fn set_power(&mut self, output: &str, on: bool) {
        self.display.borrow_mut().set_power(output, on);
    }

    fn set_brightness(&mut self, output: &str, level: Option<f32>) {
        let Some(level) = level else {
            self.backlights.remove(output);
            return;
        };
        let name = self.config.output(output).backlight;
        if name.is_none() && !self.display.borrow().is_built_in(output) {
            return;
        }
        let report = |error| warn!("cannot set the brightness of {output}: {error:#}");
        let backlight = self.backlights.entry(output.into()).or_insert_with(|| {
            Backlight::open(backlight::DEVICES.as_ref(), name.as_deref()).map_err(report).ok()
        });
        backlight.take_if(|backlight| backlight.set(level).map_err(report).is_err());
    }

    fn set_mode(&mut self, output: &str, mode: ModeSpec) -> anyhow::Result<()> {
        self.display.borrow_mut().set_mode(output, mode)
    }

    fn has_vts(&self) -> bool {
        true
    }

    fn switch_vt(&mut self, number: i32) {
        self.seat.switch_vt(number);
    }

    fn set_leds(&mut self, leds: LedState) {
        self.input.borrow_mut().set_leds(leds);
    }
}
