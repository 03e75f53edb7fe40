//! Draws the frames that clients have asked for, a few at a time.

use std::collections::VecDeque;
use std::time::Duration;

use smithay::reexports::wayland_protocols_wlr::screencopy::v1::server::zwlr_screencopy_frame_v1::{
    Flags, ZwlrScreencopyFrameV1,
};
use transom_policy::ClientId;
use transom_render::{Damage, DamageTracker, Pixmap, Scene};

use super::{Subject, shape_of};
use crate::clients::Charge;
use crate::clock::monotonic;
use crate::protocols::pace::Pace;
use crate::screen::{Capture, Output};
use crate::state::State;
use crate::surface::{Picture, ShmBuffer};

const JOBS_A_ROUND: usize = 4;
const PAUSE: Duration = Duration::from_millis(8);
/// Subjects whose last copy is remembered. One that is forgotten is damaged all over.
const REMEMBERED: usize = 32;

#[derive(Default)]
pub(crate) struct Copier {
    pub(super) jobs: VecDeque<Job>,
    /// The least lately used first.
    trackers: VecDeque<(Subject, DamageTracker)>,
    pace: Pace,
}

pub(super) struct Job {
    pub frame: ZwlrScreencopyFrameV1,
    pub client: ClientId,
    pub subject: Subject,
    pub buffer: ShmBuffer,
    pub awaits_damage: bool,
    /// When it was last found to have no damage.
    pub unchanged_at: Option<Moment>,
    pub _charge: Charge,
}

/// The policy's revision and the output's count of frames. No pixel changes while both stand.
type Moment = (u64, Option<u64>);

impl Copier {
    fn damage_since_last_copy(&mut self, subject: &Subject, scene: &Scene<Picture>) -> Damage {
        let known = self.trackers.iter().position(|(known, _)| known == subject);
        let known = known.and_then(|place| self.trackers.remove(place));
        let (subject, mut tracker) =
            known.unwrap_or_else(|| (subject.clone(), DamageTracker::new()));
        let damage = tracker.update(scene).transformed(subject.shape.1, scene.size);
        if self.trackers.len() == REMEMBERED {
            self.trackers.pop_front();
        }
        self.trackers.push_back((subject, tracker));
        damage
    }
}

impl State {
    /// The output of this name, if the client may see what it shows.
    pub(super) fn capturable(&self, client: ClientId, name: &str) -> Option<&Output> {
        let output = self.screen.output(name)?;
        self.policy.may_capture(client, output.own_display?).then_some(output)
    }

    fn moment_of(&self, job: &Job) -> Moment {
        (self.policy.revision(), self.screen.output(&job.subject.output).map(Output::frames_drawn))
    }

    fn next_job(&self) -> Option<usize> {
        let mut jobs = self.protocols.copier.jobs.iter();
        jobs.position(|job| job.unchanged_at != Some(self.moment_of(job)))
    }

    pub(in crate::protocols) fn copies_due(&self) -> Option<Duration> {
        self.next_job().map(|_| self.protocols.copier.pace.next())
    }

    pub(in crate::protocols) fn copy_frames(&mut self) {
        if self.next_job().is_none() || !self.protocols.copier.pace.allows() {
            return;
        }
        for _ in 0..JOBS_A_ROUND {
            let next = self.next_job().and_then(|place| self.protocols.copier.jobs.remove(place));
            let Some(mut job) = next else { break };
            match self.copy(&job) {
                Some(damage) if job.is_met_by(&damage) => job.announce(&damage),
                Some(_) => {
                    job.unchanged_at = Some(self.moment_of(&job));
                    self.protocols.copier.jobs.push_back(job);
                }
                None => job.frame.failed(),
            }
        }
        self.protocols.copier.pace.rest(PAUSE);
    }

    /// Returns the damage, and fills the buffer if that meets the job. None if it has failed.
    fn copy(&mut self, job: &Job) -> Option<Damage> {
        let Job { subject, buffer, .. } = job;
        self.capturable(job.client, &subject.output).filter(|it| shape_of(it) == subject.shape)?;
        let capture = Capture { with_cursor: subject.with_cursor };
        let mut scene = self.capture_scene(&subject.output, capture)?;
        let shift = -subject.region.origin.to_vector();
        scene.size = subject.region.size;
        for item in &mut scene.items {
            (item.dest, item.clip) = (item.dest.translate(shift), item.clip.translate(shift));
        }
        let damage = self.protocols.copier.damage_since_last_copy(subject, &scene);
        if !job.is_met_by(&damage) {
            return Some(damage);
        }

        // Not straight into the buffer, which may be one that the scene is reading.
        let (mut picture, all) = (Pixmap::new(buffer.size).ok()?, Damage::full(scene.size));
        self.backend.with_painter(&mut |painter| {
            painter.paint(&scene, &all, subject.shape.1, &mut picture.canvas());
        });
        let mapping = &buffer.pool.mapping;
        for (y, row) in picture.bytes().chunks(buffer.size.width as usize * 4).enumerate() {
            mapping.write(buffer.offset + y * buffer.stride, row);
        }
        (!mapping.was_truncated()).then_some(damage)
    }
}

impl Job {
    fn is_met_by(&self, damage: &Damage) -> bool {
        !(self.awaits_damage && damage.is_empty())
    }

    fn announce(&self, damage: &Damage) {
        self.frame.flags(Flags::empty());
        for rect in damage.rects().iter().filter(|_| self.awaits_damage).map(|it| it.to_u32()) {
            self.frame.damage(rect.min_x(), rect.min_y(), rect.width(), rect.height());
        }
        let now = monotonic();
        self.frame.ready((now.as_secs() >> 32) as u32, now.as_secs() as u32, now.subsec_nanos());
    }
}
