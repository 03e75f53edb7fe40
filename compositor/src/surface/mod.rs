//! What clients have committed, in the form that scenes and hit tests need.
//!
//! Smithay keeps each surface's pending state, and adds each commit to those before. When they
//! take effect, which for a subsurface may be later, the sum is taken over here, so that a frame
//! takes no locks and meets no number out of range.
//! Nothing here shows a surface: only a window that [the gate](crate::windows) admitted does.

mod content;
mod frames;
mod mapping;
mod picture;
mod region;
mod tree;

use rustc_hash::FxHashMap;
use smithay::output::Output;
use smithay::utils::Rectangle;
use smithay::wayland::compositor::{
    BufferAssignment, Damage, SurfaceAttributes, send_surface_state, with_states,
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
use self::tree::Stack;
pub(crate) use self::tree::{Mode, Side};
use crate::clients::{Charge, Identity, OverLimit};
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

/// Turns too many rectangles into one that covers any buffer.
pub(crate) fn limit_damage(damage: &mut Vec<Damage>) {
    if damage.len() > limits::DAMAGE {
        *damage = vec![Damage::Buffer(Rectangle::from_size((limits::SIDE, limits::SIDE).into()))];
    }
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
    /// None unless it has a `wl_subsurface`.
    mode: Option<Mode>,
    /// As it is shown.
    stack: Stack,
    /// As the next commit will make it.
    pending_stack: Stack,
    /// As of the last commit, until that takes effect.
    held_stack: Option<Stack>,
    output: Option<Output>,
    /// For the bytes of shared memory that it shows.
    shown: Option<(usize, Charge)>,
    /// The scale that it was last asked to draw at.
    scale: Option<f64>,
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
    all: FxHashMap<WlSurface, Surface>,
    pub frames: Frames,
    last_key: u64,
}

impl Surfaces {
    pub(crate) fn insert(&mut self, surface: &WlSurface) {
        self.last_key += 1;
        let state = Surface {
            key: self.last_key,
            attachment: Attachment::default(),
            input: None,
            offset: Vector::zero(),
            parent: None,
            mode: None,
            stack: Stack::new(),
            pending_stack: Stack::new(),
            held_stack: None,
            output: None,
            shown: None,
            scale: None,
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
        for (child, _) in removed.pending_stack {
            self.all.entry(child).and_modify(|child| child.parent = None);
        }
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

    /// Notes a commit, which [`apply`](Self::apply) puts in force.
    pub(crate) fn hold_commit(&mut self, wl_surface: &WlSurface) {
        let Some(surface) = self.all.get_mut(wl_surface) else { return };
        if surface.held_stack.replace(surface.pending_stack.clone()).is_some() {
            with_states(wl_surface, |states| {
                limit_damage(&mut states.cached_state.get::<SurfaceAttributes>().current().damage);
            });
        }
    }

    /// Puts in force the commits of a surface, and those of its subsurfaces that waited for them.
    /// Returns the surfaces that had any.
    pub(crate) fn apply(&mut self, top: &WlSurface) -> Vec<WlSurface> {
        let (mut due, mut applied) = (vec![top.clone()], Vec::new());
        while let Some(wl_surface) = due.pop() {
            let Some(surface) = self.all.get_mut(&wl_surface) else { continue };
            let Some(stack) = surface.held_stack.take() else { continue };
            due.extend(tree::children(&stack, &wl_surface).cloned());
            surface.stack = stack;
            self.take_state(&wl_surface);
            applied.push(wl_surface);
        }
        applied
    }

    /// Charges a surface's package for what the surface now shows.
    pub(crate) fn charge_for_picture(&mut self, wl_surface: &WlSurface) -> Result<(), OverLimit> {
        let Some(surface) = self.all.get_mut(wl_surface) else { return Ok(()) };
        let bytes = match surface.attachment.picture().map(Picture::storage) {
            Some(Storage::Shm(_, shm)) => shm.stride.saturating_mul(shm.size.height as usize),
            _ => 0,
        };
        surface.shown.take_if(|(charged, _)| *charged != bytes);
        if surface.shown.is_none()
            && let Some(client) = wl_surface.client()
        {
            surface.shown = Some((bytes, Identity::of(&client).account.shown_bytes.charge(bytes)?));
        }
        Ok(())
    }

    fn take_state(&mut self, wl_surface: &WlSurface) {
        let Some(surface) = self.all.get_mut(wl_surface) else { return };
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
        let scale = output.current_scale().fractional_scale();
        if surface.scale.replace(scale) != Some(scale) {
            suggest_scale(root, output);
        }
        for child in tree::children(&surface.pending_stack, root).cloned().collect::<Vec<_>>() {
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
