//! The one seat. Raw input goes to the router, and its deliveries go to clients.
//!
//! The router alone decides who gets what. So this speaks `wl_pointer`, `wl_touch` and
//! `wl_keyboard` itself: Smithay's seat would bring a second set of grabs to keep in step.

mod constraint;
mod grab;
mod interception;
mod keyboard;
mod keymap;
mod pointer;
mod touch;
mod typing;

use std::time::Duration;

use tracing::{debug, info, warn};
use transom_input::{Action, Decision, Delivery, Obscured, Position, Report, Routed, Router};
use transom_policy::{ClientId, DisplayId, Policy, WindowId};

use self::constraint::Constraints;
pub(crate) use self::constraint::{Constraint, Hold};
use self::grab::ActiveGrab;
pub(crate) use self::grab::Grab;
use self::keyboard::Keyboard;
pub(crate) use self::keyboard::SentKeymap;
pub(crate) use self::keymap::{KeySource, Keymap};
use self::pointer::Pointer;
use self::touch::Touch;
use crate::backend::{self, Input};
use crate::config::InputConfig;
use crate::control::Happening;
use crate::state::State;
use crate::windows::{InputRegions, Notice};

#[derive(Default)]
pub(crate) struct Seat {
    pub router: Router,
    pub keyboard: Keyboard,
    pub pointer: Pointer,
    pub constraints: Constraints,
    pub touch: Touch,
    grab: Option<ActiveGrab>,
}

impl Seat {
    pub(crate) fn configure(&mut self, config: &InputConfig) {
        self.keyboard.configure(&config.keyboard);
    }

    pub(crate) fn forget(&mut self, client: ClientId) {
        self.keyboard.objects.forget(client);
        self.pointer.objects.forget(client);
        self.pointer.relative.forget(client);
        self.touch.objects.forget(client);
    }

    /// By the policy's clock.
    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.router.next_deadline()
    }
}

pub(crate) fn next_serial() -> u32 {
    smithay::utils::SERIAL_COUNTER.next_serial().into()
}

impl State {
    /// Acts on input that came from no device, exactly as if it had.
    pub(crate) fn inject(&mut self, inputs: impl IntoIterator<Item = Input>) {
        for input in inputs {
            self.handle_input(input);
            self.settle();
        }
    }

    pub(crate) fn handle_input(&mut self, input: Input) {
        match input {
            Input::Key { code, pressed } => self.device_key(code, pressed),
            Input::PointerBy { delta, unaccelerated } => self.move_pointer_by(delta, unaccelerated),
            Input::PointerTo(position) => {
                if let Some((display, at)) = self.locate(&position) {
                    self.move_pointer(display, at);
                }
            }
            Input::PointerLeft => self.hide_pointer(),
            Input::Button { code, pressed } => self.press_button(code, pressed),
            Input::Scroll { delta, source } => self.scroll(delta, source),
            Input::TouchDown(finger, position) => {
                if let Some((display, at)) = self.locate(&position) {
                    self.touch_down(finger, display, at);
                }
            }
            Input::TouchMove(finger, position) => {
                if let Some((_, at)) = self.locate(&position) {
                    self.touch_move(finger, at);
                }
            }
            Input::TouchUp(finger) => self.touch_up(finger),
            Input::TouchCancel => self.touch_cancel(),
            Input::TouchFrame => self.seat.touch.frame(),
        }
    }

    /// The display and the point of it that a position means.
    pub(crate) fn locate(&self, position: &backend::Position) -> Option<(DisplayId, Position)> {
        let (backend::Position::Panel { output, x, y }
        | backend::Position::Logical { output, x, y }) = position;
        let output = self.output_or_primary(output.as_deref())?;
        let at = match position {
            backend::Position::Panel { .. } => output.locate(*x, *y),
            backend::Position::Logical { .. } => Position::new(*x, *y),
        };
        let reach = Position::splat(transom_policy::MAX_COORDINATE.into());
        Some((output.shows?, at.clamp(-reach, reach))).filter(|_| at.is_finite())
    }

    pub(crate) fn release_all_input(&mut self) {
        self.release_device_keys();
        self.touch_cancel();
        self.hide_pointer();
    }

    /// Looks again at gestures and at what is under the pointer, after windows or surfaces changed.
    pub(crate) fn reroute(&mut self) {
        self.route(|router, policy, regions| router.windows_changed(policy, regions));
        self.refresh_hover();
        self.seat.touch.catch_up();
        self.follow_constraints();
        self.check_grab();
    }

    pub(crate) fn expire_input(&mut self) {
        if self.seat.next_deadline().is_some_and(|deadline| deadline <= self.policy.now()) {
            self.route(|router, policy, _| router.advance(policy));
        }
    }

    /// Records that a client has answered a ping.
    pub(crate) fn acknowledged(&mut self, client: ClientId) {
        self.route(|router, _, _| router.acknowledged(client));
    }

    /// Asks the router, and does as it says. Returns the window for a key or a scroll, which only
    /// the caller knows enough about to send.
    fn route(
        &mut self,
        ask: impl FnOnce(&mut Router, &Policy, &InputRegions<'_>) -> Routed,
    ) -> Option<WindowId> {
        let regions = InputRegions { windows: &self.windows, surfaces: &self.surfaces };
        let routed = ask(&mut self.seat.router, &self.policy, &regions);
        let mut recipient = None;
        for &Delivery { window, action } in &routed.deliveries {
            match action {
                Action::Down { id, position, obscured } => {
                    self.mark_obscured(window, obscured);
                    self.send_touch_down(window, id, position);
                }
                Action::Move { id, position } => self.send_touch_move(window, id, position),
                Action::Up { id } => self.send_touch_up(window, id),
                Action::Cancel => self.seat.touch.send_cancel(window),
                Action::Outside { position } => self.send_outside(window, position),
                Action::Enter { position } | Action::Motion { position } => {
                    self.hover(window, position)
                }
                Action::Leave => self.end_hover(),
                Action::Button { button, pressed, obscured, position } => {
                    self.mark_obscured(window, obscured);
                    self.seat.pointer.send_button(button, pressed);
                    if !pressed {
                        self.note_tap(window, position);
                    }
                }
                Action::Scroll | Action::Key { .. } => recipient = Some(window),
            }
        }
        routed.apply(&mut self.policy);
        routed.reports.into_iter().for_each(|report| self.on_report(report));
        recipient
    }

    fn note_tap(&mut self, window: WindowId, position: Position) {
        if let Some(at) = position.floor().try_cast() {
            self.policy.note_tap(window, at);
        }
    }

    fn mark_obscured(&mut self, window: WindowId, obscured: Obscured) {
        if let Some(window) = self.policy.window(window).filter(|_| obscured != Obscured::CLEAR) {
            self.windows.tell(window, Notice::Obscured(obscured));
        }
    }

    fn send_outside(&mut self, window: WindowId, position: Position) {
        let Some((window, placed)) = self.policy.window(window).zip(self.windows.placed(window))
        else {
            return;
        };
        // Zero stands for a position that is withheld, and must arrive as zero.
        let origin =
            if position == Position::zero() { Default::default() } else { placed.origin() };
        self.windows.tell(window, Notice::Outside(position - origin.to_f64()));
    }

    fn on_report(&mut self, report: Report) {
        match report {
            Report::Undelivered(
                decision @ (Decision::Blocked { .. } | Decision::Unresponsive { .. }),
            ) => {
                info!("a press was {decision}");
                self.control
                    .publish(&Happening::TouchBlocked { decision, reason: decision.to_string() });
            }
            Report::Undelivered(decision) => debug!("a press was {decision}"),
            Report::DismissPopup(popup) => self.close_window(popup),
            Report::Ping(client) if !self.protocols.xdg.ping(client) => self.acknowledged(client),
            Report::Unresponsive { client, window } => {
                let package = self.package_name(client).to_owned();
                warn!("window {window} of {package} is not responding");
                self.control.publish(&Happening::Unresponsive { id: window, package: &package });
            }
            Report::Responsive(client) => {
                let package = self.package_name(client).to_owned();
                info!("{package} responds again");
                self.control.publish(&Happening::Responsive { package: &package });
            }
            _ => {}
        }
    }
}
