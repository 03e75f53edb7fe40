//! Control requests as the input events that a device would have sent.

use anyhow::{Context, ensure};
use transom_input::Position as Point;

use super::{Button, Place, Pointer, Touch};
use crate::backend::{Input, Position, ScrollSource};
use crate::state::State;

/// What libinput reports for one notch of a wheel.
const PIXELS_PER_NOTCH: f64 = 15.0;

impl State {
    pub(super) fn tap(&mut self, place: &Place) -> anyhow::Result<()> {
        let id =
            (0..=u16::MAX).find(|&id| self.seat.display_under(id.into()).is_none()).unwrap_or(0);
        self.inject_touch(Touch::Down { id, place: place.clone() })?;
        self.inject([Input::TouchUp(id.into()), Input::TouchFrame]);
        Ok(())
    }

    pub(super) fn inject_touch(&mut self, touch: Touch) -> anyhow::Result<()> {
        let inputs = match touch {
            Touch::Down { id, place } => {
                ensure!(
                    self.seat.display_under(id.into()).is_none(),
                    "finger {id} is down already"
                );
                vec![Input::TouchDown(id.into(), self.position_of(&place)?)]
            }
            Touch::Move { id, x, y } => vec![self.finger_move(id, x, y)?],
            Touch::Up { id, x: Some(x), y: Some(y) } => {
                vec![self.finger_move(id, x, y)?, Input::TouchUp(id.into())]
            }
            Touch::Up { id, .. } => {
                ensure!(self.seat.display_under(id.into()).is_some(), "finger {id} is not down");
                vec![Input::TouchUp(id.into())]
            }
            Touch::Cancel => vec![Input::TouchCancel],
        };
        self.inject(inputs.into_iter().flat_map(|input| [input, Input::TouchFrame]));
        Ok(())
    }

    pub(super) fn click(&mut self, place: &Place, button: Button) -> anyhow::Result<()> {
        let steps =
            [Pointer::Move(place.clone()), Pointer::Down { button }, Pointer::Up { button }];
        steps.into_iter().try_for_each(|step| self.inject_pointer(step))
    }

    pub(super) fn inject_pointer(&mut self, pointer: Pointer) -> anyhow::Result<()> {
        let input = match pointer {
            Pointer::Move(place) => Input::PointerTo(self.position_of(&place)?),
            Pointer::Down { button } => Input::Button { code: button as u32, pressed: true },
            Pointer::Up { button } => Input::Button { code: button as u32, pressed: false },
            Pointer::Scroll { notches } => Input::Scroll {
                delta: (0.0, f64::from(notches) * PIXELS_PER_NOTCH),
                source: ScrollSource::Wheel(0, i32::from(notches) * 120),
            },
        };
        self.inject([input]);
        Ok(())
    }

    fn finger_move(&self, id: u16, x: f64, y: f64) -> anyhow::Result<Input> {
        let display = self
            .seat
            .display_under(id.into())
            .with_context(|| format!("finger {id} is not down"))?;
        let output = self.screen.output_of(display).map(|output| output.info.name.as_str().into());
        Ok(Input::TouchMove(id.into(), Position::Logical { output, x, y }))
    }

    fn position_of(&self, place: &Place) -> anyhow::Result<Position> {
        let Place { x, y, ref display } = *place;
        let on = self
            .policy
            .display(self.display_named(display.as_deref())?)
            .context("the display has gone")?;
        let (width, height) = on.size.to_tuple();
        ensure!(
            on.bounds().to_f64().contains(Point::new(x, y)),
            "{x}, {y} is outside the {width}x{height} display"
        );
        Ok(Position::Logical { output: Some(on.name.as_str().into()), x, y })
    }
}
