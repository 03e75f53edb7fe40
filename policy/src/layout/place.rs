//! Gravity: a window's frame from its size and the frames it is laid out in, one axis at a time.

use std::ops::Range;

use super::Frames;
use crate::{Configure, Content, Dimension, Gravity, Params, Rect};

pub(super) struct Placed {
    pub(super) frame: Rect,
    pub(super) configure: Configure,
}

/// Gravity on one axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pull {
    Center,
    Start,
    End,
    Fill,
}

/// The horizontal and the vertical pull.
pub(super) fn pulls(gravity: Gravity) -> (Pull, Pull) {
    let pull = |bits: u32| match bits & 0b110 {
        0b000 => Pull::Center,
        0b010 => Pull::Start,
        0b100 => Pull::End,
        _ => Pull::Fill,
    };
    (pull(gravity.number()), pull(gravity.number() >> 4))
}

struct Axis {
    size: Dimension,
    drawn: i32,
    offset: i32,
    margin: f32,
    pull: Pull,
    clip_to_parent: bool,
    clip_to_limit: bool,
    parent: Range<i32>,
    limit: Range<i32>,
}

pub(super) fn place(params: &Params, content: Option<Content>, frames: &Frames) -> Placed {
    let drawn = content.map(|content| content.size).unwrap_or_default();
    let (across, down) = pulls(params.gravity);
    let horizontal = Axis {
        size: params.width,
        drawn: drawn.width,
        offset: params.x,
        margin: params.horizontal_margin,
        pull: across,
        clip_to_parent: params.gravity.contains(Gravity::CLIP_HORIZONTAL),
        clip_to_limit: params.gravity.contains(Gravity::DISPLAY_CLIP_HORIZONTAL),
        parent: frames.parent.x_range(),
        limit: frames.limit.x_range(),
    };
    let vertical = Axis {
        size: params.height,
        drawn: drawn.height,
        offset: params.y,
        margin: params.vertical_margin,
        pull: down,
        clip_to_parent: params.gravity.contains(Gravity::CLIP_VERTICAL),
        clip_to_limit: params.gravity.contains(Gravity::DISPLAY_CLIP_VERTICAL),
        parent: frames.parent.y_range(),
        limit: frames.limit.y_range(),
    };
    let (x, y) = (horizontal.fit(horizontal.span()), vertical.fit(vertical.span()));
    let frame: Rect = euclid::rect(x.start, y.start, length(&x), length(&y));
    let configure = Configure {
        width: (!horizontal.wraps()).then_some(frame.width()),
        height: (!vertical.wraps()).then_some(frame.height()),
        bounds: if frames.is_limited() { frames.limit.size } else { frames.parent.size },
    };
    Placed { frame, configure }
}

fn length(span: &Range<i32>) -> i32 {
    (span.end - span.start).max(0)
}

fn cut(span: Range<i32>, to: &Range<i32>) -> Range<i32> {
    span.start.clamp(to.start, to.end)..span.end.clamp(to.start, to.end)
}

impl Axis {
    fn wraps(&self) -> bool {
        self.size == Dimension::WrapContent && self.pull != Pull::Fill
    }

    fn span(&self) -> Range<i32> {
        let (parent, room) = (&self.parent, length(&self.parent));
        let size = match self.size {
            Dimension::MatchParent => room,
            Dimension::WrapContent => self.drawn,
            Dimension::Exact(size) => size,
        };
        let offset = (self.offset as f32 + self.margin * room as f32) as i32;
        let start = match self.pull {
            Pull::Center => parent.start + (room - size) / 2 + offset,
            Pull::Start => parent.start + offset,
            Pull::End => parent.end - offset - size,
            Pull::Fill => return parent.start + offset..parent.end + offset,
        };
        let end = start + size;
        match self.pull {
            _ if !self.clip_to_parent => start..end,
            Pull::Start => start..end.min(parent.end),
            Pull::End => start.max(parent.start).min(end)..end,
            _ => cut(start..end, parent),
        }
    }

    fn fit(&self, span: Range<i32>) -> Range<i32> {
        if self.clip_to_limit {
            return cut(span, &self.limit);
        }
        let size = length(&span).min(length(&self.limit));
        let start = span.start.clamp(self.limit.start, self.limit.end - size);
        start..start + size
    }
}
