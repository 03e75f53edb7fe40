//! The outputs: what each shows, and when it draws.

mod arrange;
mod capture;
mod cursor;
mod debug;
mod fade;
mod output;
mod overdraw;
mod redraw;
mod scene;
mod view;

use std::collections::HashMap;
use std::time::Duration;

use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use transom_policy::DisplayId;
use wayland_server::Resource;
use wayland_server::protocol::wl_shm;

pub(crate) use self::capture::Capture;
pub(crate) use self::cursor::{Cursor, Shape};
use self::debug::DebugOverlay;
pub(crate) use self::output::Output;
use self::overdraw::Overdraw;
use crate::backend::{Frame, Presented};
use crate::clients::owner;
use crate::clock::monotonic;
use crate::config::OutputConfig;
use crate::ration::Ration;
use crate::state::State;
use crate::surface::Mapping;

#[derive(Default)]
pub(crate) struct Screen {
    /// In the order in which they were connected. There is always one, if only a placeholder.
    outputs: Vec<Output>,
    /// Settings made while running, by output. They last until the configuration is reloaded.
    overrides: HashMap<String, OutputConfig>,
    pub cursor: Cursor,
    debug: Option<DebugOverlay>,
    overdraw: Overdraw,
    /// How many truncated mappings have been dealt with.
    truncations: usize,
    /// Any app can turn a display, and every client must hear of it.
    turns: Ration<16, 1000>,
    is_turn_waiting: bool,
}

impl Screen {
    pub(crate) fn outputs(&self) -> &[Output] {
        &self.outputs
    }

    pub(crate) fn output(&self, name: &str) -> Option<&Output> {
        self.outputs.iter().find(|output| output.info.name.eq_ignore_ascii_case(name))
    }

    /// The output that a display belongs to, as opposed to those that mirror it.
    pub(crate) fn output_of(&self, display: DisplayId) -> Option<&Output> {
        self.outputs.iter().find(|output| output.own_display == Some(display))
    }

    /// Asks for a new frame of a display.
    pub(crate) fn queue(&mut self, display: DisplayId) {
        let showing = self.outputs.iter_mut().filter(|output| output.shows == Some(display));
        showing.for_each(|output| output.redraw.queue());
    }

    pub(crate) fn queue_all(&mut self) {
        self.outputs.iter_mut().for_each(|output| output.redraw.queue());
    }

    /// Whether no output shows anything older than this revision of the policy.
    pub(crate) fn has_presented(&self, revision: u64) -> bool {
        self.outputs.iter().all(|output| output.has_presented(revision))
    }

    pub(crate) fn set_debug_overlay(&mut self, on: bool) {
        self.debug = on.then(DebugOverlay::default);
        self.queue_all();
    }

    pub(crate) fn has_debug_overlay(&self) -> bool {
        self.debug.is_some()
    }

    pub(crate) fn vblank(&mut self, name: &str, at: Duration) {
        if let Some(output) = self.output_mut(name) {
            output.redraw.vblank(at);
            output.report_presentation(at, Kind::Vsync | Kind::HwCompletion);
        }
    }

    pub(crate) fn invalidate(&mut self, name: &str) {
        self.output_mut(name).into_iter().for_each(Output::start_afresh);
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        let turn = self.is_turn_waiting.then(|| self.turns.next());
        self.outputs.iter().filter_map(Output::due).chain(turn).min()
    }

    fn output_mut(&mut self, name: &str) -> Option<&mut Output> {
        self.outputs.iter_mut().find(|output| output.info.name == name)
    }
}

impl State {
    /// The output of this name, or with none the one that has the default display.
    pub(crate) fn output_or_primary(&self, name: Option<&str>) -> Option<&Output> {
        match name {
            Some(name) => self.screen.output(name),
            None => {
                let default =
                    self.policy.default_display().and_then(|id| self.screen.output_of(id));
                default.or(self.screen.outputs.first())
            }
        }
    }

    /// Says whether there were any.
    pub(crate) fn draw_due_frames(&mut self) -> bool {
        let (now, mut drew) = (monotonic(), false);
        if self.screen.is_turn_waiting && self.screen.turns.next() <= now {
            self.follow_displays();
            self.settle();
        }
        for index in 0..self.screen.outputs.len() {
            if self.screen.outputs[index].due().is_some_and(|due| due <= now) {
                self.draw(index);
                drew = true;
            }
        }
        self.surfaces.frames.answer_hidden(now);
        self.expel_truncators();
        drew
    }

    fn draw(&mut self, index: usize) {
        let mut scene = std::mem::take(&mut self.screen.outputs[index].scene);
        let has_cursor = self.compose_frame(index, &mut scene);
        let output = &mut self.screen.outputs[index];
        output.count_frame(self.policy.revision());
        let damaged = !output.tracker.update(&scene).is_empty();
        let frame = Frame {
            scene: &scene,
            tracker: &output.tracker,
            transform: output.transform,
            has_cursor,
        };
        let presented = damaged.then(|| self.backend.present(&output.info.name, &frame));
        // Held any longer, it would keep clients' old buffers from being released.
        scene.items.clear();
        output.scene = scene;

        if output.own_display.is_some() && presented != Some(Presented::Dropped) {
            self.surfaces.frames.drawn(|key| output.tracker.is_visible(key), &mut output.feedback);
        }
        let now = monotonic();
        match presented {
            Some(Presented::Submitted) => output.redraw.submitted(),
            Some(Presented::Dropped) => output.stall(),
            Some(Presented::Shown) | None => {
                output.redraw.finished(now, output.info.mode.interval());
                output.report_presentation(now, Kind::empty());
            }
        }
        if output.fades.are_running() {
            output.redraw.queue();
        }
    }

    /// Ends the clients whose memory turned out, as it was drawn, to be shorter than they said.
    fn expel_truncators(&mut self) {
        let truncations = Mapping::truncations();
        if std::mem::replace(&mut self.screen.truncations, truncations) != truncations {
            for (surface, buffer) in self.surfaces.truncated() {
                let cause = "the file behind a buffer was truncated";
                let Some(client) = owner(surface) else { continue };
                buffer.post_error(wl_shm::Error::InvalidFd, cause);
                self.sever(client, cause);
            }
        }
    }
}
