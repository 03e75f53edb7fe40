//! What clients have committed, in the form that scenes and hit tests need.
//!
//! Smithay keeps each surface's pending state and applies it in order. On every commit the
//! result is copied here, so that a frame takes no locks and meets no number out of range.
//! Nothing here shows a surface: only a window that [the gate](crate::windows) admitted does.

mod content;
mod frames;
mod mapping;
mod picture;
mod region;
mod tree;

use std::collections::HashMap;

use smithay::output::Output;
use smithay::wayland::compositor::{
    BufferAssignment, SurfaceAttributes, send_surface_state, with_states,
};
use smithay::wayland::fractional_scale::with_fractional_scale;
use transom_policy::{Logical, Point, Rect};
use wayland_server::protocol::wl_buffer::WlBuffer;
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DisplayHandle, Resource};

use self::content::Attachment;
pub(crate) use self::content::Content;
pub(crate) use self::frames::{Feedback, Frames};
pub(crate) use self::mapping::Mapping;
pub(crate) use self::picture::{Picture, Pool, ShmBuffer, Storage};
pub(crate) use self::region::{Region, Step};
use crate::clients::{Account, Charge, OverLimit};
use crate::limits;

pub(crate) type Vector = euclid::Vector2D<i32, Logical>;
pub(crate) type PointF = euclid::Point2D<f64, Logical>;

/// A client's rectangle, cut to the range in which sums cannot overflow.
pub(crate) fn clamped(x: i32, y: i32, width: i32, height: i32) -> Rect {
    let span = |start: i32, length: i32| {
        let end = clamped_offset(start.saturating_add(length.max(0)));
        (clamped_offset(start), end - clamped_offset(start))
    };
    let ((x, width), (y, height)) = (span(x, width), span(y, height));
    euclid::rect(x, y, width, height)
}

pub(crate) fn clamped_offset(offset: i32) -> i32 {
    offset.clamp(-limits::COORDINATE, limits::COORDINATE)
}

pub(crate) struct Surface {
    /// Names it in scenes.
    pub key: u64,
    attachment: Attachment,
    /// None for all of it.
    input: Option<Region>,
    /// The sum of the offsets that the client has moved it by, for cursors and drag icons.
    pub offset: Vector,
    parent: Option<WlSurface>,
    /// Itself and its subsurfaces as of its last commit, bottom first; empty if it has none.
    stack: Vec<(WlSurface, Vector)>,
    /// Its subsurfaces, committed or not.
    children: Vec<WlSurface>,
    output: Option<Output>,
    /// One for each commit since the last that was applied.
    cached_commits: Vec<Charge>,
    _charge: Charge,
}

impl Surface {
    pub(crate) fn content(&self) -> Option<&Content> {
        self.attachment.content.as_ref()
    }

    fn takes_input_at(&self, point: Point) -> bool {
        self.content().is_some_and(|content| Rect::from_size(content.size).contains(point))
            && self.input.as_ref().is_none_or(|region| region.contains(point))
    }
}

/// The double-buffered regions of a surface. Smithay's would be copied whole at every commit.
#[derive(Clone, Default)]
pub(crate) struct Regions {
    pub input: Option<Region>,
    pub opaque: Region,
}

impl smithay::wayland::compositor::Cacheable for Regions {
    fn commit(&mut self, _: &DisplayHandle) -> Self {
        self.clone()
    }

    fn merge_into(self, into: &mut Self, _: &DisplayHandle) {
        *into = self;
    }
}

#[derive(Default)]
pub(crate) struct Surfaces {
    all: HashMap<WlSurface, Surface>,
    pub frames: Frames,
    last_key: u64,
}

impl Surfaces {
    pub(crate) fn insert(&mut self, surface: &WlSurface, charge: Charge) {
        self.last_key += 1;
        let state = Surface {
            key: self.last_key,
            attachment: Attachment::default(),
            input: None,
            offset: Vector::zero(),
            parent: None,
            stack: Vec::new(),
            children: Vec::new(),
            output: None,
            cached_commits: Vec::new(),
            _charge: charge,
        };
        self.all.insert(surface.clone(), state);
    }

    pub(crate) fn remove(&mut self, surface: &WlSurface) {
        self.unparent(surface);
        let Some(removed) = self.all.remove(surface) else { return };
        self.frames.forget(removed.key);
        if let Some(output) = removed.output {
            output.leave(surface);
        }
        for child in removed.children {
            self.all.entry(child).and_modify(|child| child.parent = None);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    pub(crate) fn get(&self, surface: &WlSurface) -> Option<&Surface> {
        self.all.get(surface)
    }

    pub(crate) fn content(&self, surface: &WlSurface) -> Option<&Content> {
        self.get(surface)?.content()
    }

    /// Whether a buffer is attached or committed.
    pub(crate) fn has_buffer(&self, surface: &WlSurface) -> bool {
        let is_attached = with_states(surface, |states| {
            let mut attributes = states.cached_state.get::<SurfaceAttributes>();
            matches!(attributes.pending().buffer, Some(BufferAssignment::NewBuffer(_)))
        });
        is_attached || self.content(surface).is_some()
    }

    /// Counts a commit that Smithay will keep until the surface's parent commits.
    pub(crate) fn count_cached_commit(
        &mut self,
        surface: &WlSurface,
        account: &Account,
    ) -> Result<(), OverLimit> {
        let Some(Surface { cached_commits, .. }) = self.all.get_mut(surface) else { return Ok(()) };
        OverLimit::check(
            "commits waiting for a parent's",
            limits::CACHED_COMMITS,
            cached_commits.len(),
        )?;
        cached_commits.push(account.cached_commits.charge(1)?);
        Ok(())
    }

    /// Takes in the state that Smithay has just applied.
    pub(crate) fn commit(&mut self, wl_surface: &WlSurface) {
        let Some(surface) = self.all.get_mut(wl_surface) else { return };
        surface.cached_commits.clear();
        with_states(wl_surface, |states| {
            let regions = states.cached_state.get::<Regions>().current().clone();
            let mut attributes = states.cached_state.get::<SurfaceAttributes>();
            let attributes = attributes.current();
            surface.attachment.commit(attributes, states, &regions.opaque);
            surface.input = regions.input;
            if let Some(delta) = attributes.buffer_delta.take() {
                let add = |sum: i32, delta: i32| clamped_offset(sum.saturating_add(delta));
                surface.offset =
                    Vector::new(add(surface.offset.x, delta.x), add(surface.offset.y, delta.y));
            }
            self.frames.collect(surface.key, attributes, states);
        });
        if !surface.children.is_empty() {
            tree::read_stack(wl_surface, &mut surface.stack);
        }
    }

    /// Tells a tree of surfaces which output it is drawn for, and those that show that they do.
    pub(crate) fn assign_output(&mut self, root: &WlSurface, output: &Output) {
        let Some(surface) = self.all.get_mut(root).filter(|_| root.is_alive()) else { return };
        let entered = surface.content().map(|_| output);
        if surface.output.as_ref() != entered {
            surface.output.iter().for_each(|left| left.leave(root));
            surface.output = entered.cloned();
            surface.output.iter().for_each(|entered| entered.enter(root));
        }
        suggest_scale(root, output);
        for child in surface.children.clone() {
            self.assign_output(&child, output);
        }
    }

    /// The surfaces whose buffer was found shorter than its client had said.
    pub(crate) fn truncated(&self) -> impl Iterator<Item = (&WlSurface, &WlBuffer)> {
        self.all.iter().filter_map(|(wl_surface, surface)| {
            match surface.attachment.picture()?.storage() {
                Storage::Shm(buffer, shm) if shm.pool.mapping.was_truncated() => {
                    Some((wl_surface, &**buffer))
                }
                _ => None,
            }
        })
    }
}

pub(crate) fn suggest_scale(surface: &WlSurface, output: &Output) {
    let scale = output.current_scale();
    with_states(surface, |states| {
        // Upright buffers cost the same as turned ones, and keep one path for every client.
        send_surface_state(surface, states, scale.integer_scale(), Default::default());
        with_fractional_scale(states, |fractional| {
            fractional.set_preferred_scale(scale.fractional_scale())
        });
    });
}
