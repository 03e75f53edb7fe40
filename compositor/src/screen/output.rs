//! One output, and all that is kept from one of its frames to the next.

use std::time::Duration;

use smithay::output::{self, PhysicalProperties, Scale, Subpixel};
use smithay::reexports::wayland_protocols::wp::presentation_time::server::wp_presentation_feedback::Kind;
use smithay::wayland::presentation::Refresh;
use transom_input::Position;
use transom_policy::{DisplayId, Orientation, Point};
use transom_render::{self as render, DamageTracker, Scene, Transform};
use wayland_server::backend::GlobalId;
use wayland_server::protocol::wl_output;

use super::fade::Fades;
use super::redraw::Redraw;
use super::view::View;
use crate::backend::{Mode, OutputInfo};
use crate::surface::{Feedback, Picture};

pub(crate) struct Output {
    pub info: OutputInfo,
    /// False for the placeholder that keeps clients company while there is no monitor.
    pub connected: bool,
    pub wayland: output::Output,
    /// The display that exists because of it. A mirror has none.
    pub own_display: Option<DisplayId>,
    /// Its own display, or the one that it mirrors.
    pub shows: Option<DisplayId>,
    pub transform: Transform,
    pub scale: f64,
    /// Where it lies among the others, for the pointer to cross between them.
    pub position: Point,
    pub powered: bool,

    pub(super) view: View,
    pub(super) global: Option<GlobalId>,
    pub(super) orientation: Orientation,
    pub(super) brightness: Option<f32>,
    pub(super) redraw: Redraw,
    pub(super) tracker: DamageTracker,
    /// Empty between frames, and kept for its memory.
    pub(super) scene: Scene<Picture>,
    pub(super) fades: Fades,
    /// Waits for the frame in flight.
    pub(super) feedback: Vec<Feedback>,
    frames_drawn: u64,
    /// The revisions of the policy that its last frame was drawn from, and that is on screen.
    drawn_revision: u64,
    presented_revision: u64,
    /// The backend can show nothing until it says otherwise.
    stalled: bool,
}

impl Output {
    pub(super) fn new(info: OutputInfo, connected: bool) -> Self {
        let properties = PhysicalProperties {
            size: info.millimetres.into(),
            subpixel: Subpixel::Unknown,
            make: info.make.clone(),
            model: info.model.clone(),
        };
        Self {
            wayland: output::Output::new(info.name.clone(), properties),
            info,
            connected,
            own_display: None,
            shows: None,
            transform: Transform::Normal,
            scale: 1.0,
            position: Point::zero(),
            powered: true,
            view: View::default(),
            global: None,
            orientation: Orientation::Unspecified,
            brightness: None,
            redraw: Redraw::default(),
            tracker: DamageTracker::new(),
            scene: Scene::default(),
            fades: Fades::default(),
            feedback: Vec::new(),
            frames_drawn: 0,
            drawn_revision: 0,
            presented_revision: 0,
            stalled: false,
        }
    }

    /// Its size in pixels, the way up that it is seen.
    pub(crate) fn upright_size(&self) -> render::Size {
        self.transform.map_size(self.info.mode.size)
    }

    /// The point of its display that lies at these fractions of the scan-out buffer.
    pub(crate) fn locate(&self, across: f64, down: f64) -> Position {
        let buffer = self.info.mode.size.to_f64();
        let on_buffer = render::PointF::new(across * buffer.width, down * buffer.height);
        self.view.to_logical(self.transform.invert().map_point(on_buffer, buffer))
    }

    /// The upright pixels that show a part of its display.
    pub(crate) fn pixels_of(&self, area: transom_policy::Rect) -> render::Rect {
        self.view.to_pixels_within(area)
    }

    /// Counts those that turned out to have no damage too.
    pub(crate) fn frames_drawn(&self) -> u64 {
        self.frames_drawn
    }

    pub(super) fn count_frame(&mut self, revision: u64) {
        (self.frames_drawn, self.drawn_revision) = (self.frames_drawn + 1, revision);
    }

    /// Whether it shows nothing older than this revision of the policy.
    pub(super) fn has_presented(&self, revision: u64) -> bool {
        !self.can_draw() || self.presented_revision >= revision
    }

    /// Whether its last frame shows all that has happened.
    pub(crate) fn is_up_to_date(&self) -> bool {
        !(self.can_draw() && self.redraw.is_queued())
    }

    pub(super) fn can_draw(&self) -> bool {
        self.connected && self.powered && !self.stalled
    }

    pub(super) fn due(&self) -> Option<Duration> {
        self.redraw.due().filter(|_| self.can_draw())
    }

    pub(super) fn stall(&mut self) {
        self.stalled = true;
        self.drop_frame_state();
    }

    /// Draws the next frame whole, whatever came before.
    pub(super) fn start_afresh(&mut self) {
        self.stalled = false;
        self.drop_frame_state();
        self.tracker.reset();
        self.redraw.restart();
    }

    pub(super) fn drop_frame_state(&mut self) {
        self.fades.finish();
        self.feedback.drain(..).for_each(Feedback::discarded);
    }

    pub(super) fn report_presentation(&mut self, at: Duration, kind: Kind) {
        self.presented_revision = self.drawn_revision;
        let refresh = Refresh::fixed(self.info.mode.interval());
        for feedback in self.feedback.drain(..) {
            feedback.presented(&self.wayland, at, refresh, 0, kind);
        }
    }

    /// Tells clients what has changed.
    pub(super) fn advertise(&self) {
        let convert = |mode: &Mode| output::Mode {
            size: mode.size.to_tuple().into(),
            refresh: mode.millihertz as i32,
        };
        let (wayland, mode) = (&self.wayland, convert(&self.info.mode));
        let transform = wl_output::Transform::try_from(self.transform as u32).map(Into::into).ok();
        let position = self.position.to_tuple().into();
        if wayland.current_mode() == Some(mode)
            && Some(wayland.current_transform()) == transform
            && wayland.current_scale().fractional_scale() == self.scale
            && wayland.current_location() == position
        {
            return;
        }
        wayland.modes().into_iter().for_each(|old| wayland.delete_mode(old));
        if self.info.modes.first() == Some(&self.info.mode) {
            wayland.set_preferred(mode);
        }
        wayland.change_current_state(
            Some(mode),
            transform,
            Some(Scale::Fractional(self.scale)),
            Some(position),
        );
    }
}
