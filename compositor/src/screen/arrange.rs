//! Turns the outputs that are connected, and their settings, into the policy's displays.

use std::time::Duration;

use calloop::timer::{TimeoutAction, Timer};
use tracing::info;
use transom_policy::{DisplaySpec, Orientation, Point};
use transom_render::{Size, Transform};

use super::view::View;
use super::{Output, Screen};
use crate::backend::{Mode, OutputInfo};
use crate::clock::monotonic;
use crate::config::OutputConfig;
use crate::control::Happening;
use crate::state::State;

const PLACEHOLDER: Mode = Mode { size: Size::new(1280, 720), millihertz: 60_000 };
/// A client may bind an output before it hears that it has gone. That must not be its error.
const GLOBAL_LINGERS: Duration = Duration::from_secs(10);

impl Screen {
    pub(crate) fn forget_overrides(&mut self) {
        self.overrides.clear();
    }
}

impl State {
    pub(crate) fn connect_output(&mut self, info: OutputInfo) {
        let known = self.screen.output_mut(&info.name);
        if !known.as_ref().is_some_and(|output| output.connected) {
            let Mode { size, millihertz } = info.mode;
            info!(
                "output {}: {}x{} at {} Hz",
                info.name,
                size.width,
                size.height,
                (millihertz + 500) / 1000
            );
            self.control.publish(&Happening::Output { name: &info.name, connected: true });
        }
        match known {
            Some(output) => {
                if !output.connected || output.info.mode != info.mode {
                    // As the backend has just set it up.
                    (output.powered, output.brightness) = (true, None);
                    output.start_afresh();
                }
                (output.info, output.connected) = (info, true);
            }
            None => self.screen.outputs.push(Output::new(info, true)),
        }
        self.arrange_outputs();
    }

    pub(crate) fn disconnect_output(&mut self, name: &str) {
        let Some(output) = self.screen.output_mut(name) else { return };
        output.connected = false;
        output.drop_frame_state();
        info!("output {name} is gone");
        self.control.publish(&Happening::Output { name, connected: false });
        self.arrange_outputs();
    }

    /// Changes some of an output's settings until the configuration is next reloaded.
    pub(crate) fn override_output(
        &mut self,
        name: &str,
        settings: OutputConfig,
    ) -> anyhow::Result<()> {
        if let Some(mode) = settings.mode {
            self.backend.set_mode(name, mode)?;
        }
        let earlier = self.screen.overrides.remove(name).unwrap_or_default();
        self.screen.overrides.insert(name.into(), settings.or(earlier));
        self.arrange_outputs();
        Ok(())
    }

    fn settings_of(&self, output: &Output) -> OutputConfig {
        let overrides = self.screen.overrides.get(&output.info.name).cloned().unwrap_or_default();
        overrides.or(self.config.output(&output.info.name))
    }

    /// The output whose display this one shows instead of its own. A mirror is never a source.
    fn source_of(&self, output: &Output) -> Option<&Output> {
        let named = |output: &Output| {
            let source = self.screen.output(&self.settings_of(output).mirror?)?;
            (source.connected && source.info.name != output.info.name).then_some(source)
        };
        named(output).filter(|source| named(source).is_none())
    }

    /// Makes the displays and the globals agree with the outputs and their settings.
    pub(crate) fn arrange_outputs(&mut self) {
        if self.screen.outputs.is_empty() {
            let info = OutputInfo::plain("NONE", "No monitor", PLACEHOLDER);
            self.screen.outputs.push(Output::new(info, false));
        }
        // The last output to go stays as a placeholder, so that its clients notice nothing.
        let any_connected = self.screen.outputs.iter().any(|output| output.connected);
        let gone = self.screen.outputs.extract_if(.., |output| any_connected && !output.connected);
        let gone: Vec<Output> = gone.collect();

        let mut position = Point::zero();
        for index in 0..self.screen.outputs.len() {
            self.arrange_output(index, &mut position);
        }
        // After the new displays exist, so that the windows of these have somewhere to go.
        for mut output in gone {
            self.retire_display(&mut output);
        }
        for index in 0..self.screen.outputs.len() {
            let source = self.source_of(&self.screen.outputs[index]);
            let Some(display) = source.and_then(|it| self.policy.display(it.own_display?)) else {
                continue;
            };
            let (id, size) = (display.id, display.size);
            let mut mirror = self.screen.outputs.remove(index);
            self.retire_display(&mut mirror);
            (mirror.shows, mirror.view) = (Some(id), View::fitted(mirror.upright_size(), size));
            self.screen.outputs.insert(index, mirror);
        }
        self.screen.queue_all();
    }

    fn arrange_output(&mut self, index: usize, next_position: &mut Point) {
        let settings = self.settings_of(&self.screen.outputs[index]);
        let is_mirror = self.source_of(&self.screen.outputs[index]).is_some();
        let output = &mut self.screen.outputs[index];
        let resting = settings.transform().unwrap_or(output.info.transform);
        let transform = oriented(resting, output.info.mode.size, output.orientation);
        if std::mem::replace(&mut output.transform, transform) != transform {
            output.tracker.reset();
        }
        output.scale = settings.scale.unwrap_or(output.info.scale);
        if is_mirror {
            return;
        }
        output.view = View::scaled(output.upright_size(), output.scale);
        let spec = DisplaySpec {
            private_to: settings.private_to.map(toml::Spanned::into_inner),
            ..DisplaySpec::new(&output.info.name, output.view.logical_size())
        };
        output.position = *next_position;
        next_position.x += spec.size.width;
        output.advertise();
        output.global.get_or_insert_with(|| output.wayland.create_global::<Self>(&self.display));

        let id = *output.own_display.get_or_insert_with(|| self.policy.add_display(spec.clone()));
        output.shows = Some(id);
        self.policy.update_display(id, spec);
        if settings.primary == Some(true) {
            self.policy.set_default_display(id);
        }
    }

    fn retire_display(&mut self, output: &mut Output) {
        if let Some(display) = output.own_display.take() {
            self.close_windows_of_output(&output.info.name);
            self.policy.remove_display(display);
        }
        let Some(global) = output.global.take() else { return };
        self.display.disable_global::<Self>(global.clone());
        let _ = self.event_loop.insert_source(
            Timer::from_duration(GLOBAL_LINGERS),
            move |_, (), state| {
                state.display.remove_global::<Self>(global.clone());
                TimeoutAction::Drop
            },
        );
    }

    /// Gives each output the power, brightness and orientation that the policy wants for it.
    pub(crate) fn follow_displays(&mut self) {
        let mut turned = false;
        self.screen.is_turn_waiting = false;
        for output in &mut self.screen.outputs {
            let Some(display) = output.shows.and_then(|id| self.policy.display(id)) else {
                continue;
            };
            if std::mem::replace(&mut output.powered, display.screen_on) != display.screen_on {
                self.backend.set_power(&output.info.name, display.screen_on);
                output.start_afresh();
            }
            if std::mem::replace(&mut output.brightness, display.brightness) != display.brightness {
                self.backend.set_brightness(&output.info.name, display.brightness);
            }
            let wish = output.own_display.map_or(Orientation::Unspecified, |_| display.orientation);
            if wish == Orientation::Locked || wish == output.orientation {
                continue;
            }
            if self.screen.turns.take(monotonic()) {
                (output.orientation, turned) = (wish, true);
            } else {
                self.screen.is_turn_waiting = true;
            }
        }
        if turned {
            self.arrange_outputs();
        }
    }
}

/// The transform that grants a window's wish, on a panel that is otherwise `resting`.
fn oriented(resting: Transform, panel: Size, wish: Orientation) -> Transform {
    use Orientation::*;
    let seen = resting.map_size(panel);
    let is_landscape = seen.width >= seen.height;
    let quarter_turns = match wish {
        Landscape | SensorLandscape | UserLandscape => u32::from(!is_landscape),
        Portrait | SensorPortrait | UserPortrait => u32::from(is_landscape),
        ReverseLandscape => 2 + u32::from(!is_landscape),
        ReversePortrait => 2 + u32::from(is_landscape),
        _ => 0,
    };
    let (flip, turns) = (resting as u32 & 4, resting as u32 + quarter_turns);
    Transform::from_number(flip | (turns % 4)).unwrap_or(resting)
}
