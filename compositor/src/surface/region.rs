//! A client's region: rectangles added and subtracted, in order.

use std::sync::Arc;

use transom_policy::{Point, Rect};

use crate::clients::Charge;

/// More opaque parts than this are not worth the renderer's while.
const MAX_PARTS: usize = 16;

/// Cloning is cheap, so a surface's state can carry one from commit to commit.
#[derive(Clone, Default)]
pub(crate) struct Region(Arc<Steps>);

#[derive(Default)]
struct Steps {
    steps: Vec<Step>,
    _charge: Option<Charge>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Step {
    Add(Rect),
    Subtract(Rect),
}

impl Region {
    /// The `charge` is held for as long as any clone is.
    pub(crate) fn new(steps: Vec<Step>, charge: Option<Charge>) -> Self {
        Self(Arc::new(Steps { steps, _charge: charge }))
    }

    pub(crate) fn contains(&self, point: Point) -> bool {
        let decides = |step: &Step| match step {
            Step::Add(rect) => rect.contains(point).then_some(true),
            Step::Subtract(rect) => rect.contains(point).then_some(false),
        };
        self.0.steps.iter().rev().find_map(decides).unwrap_or(false)
    }

    /// Some rectangles that lie wholly inside the region; for a simple one, all of it.
    pub(crate) fn parts(&self) -> Vec<Rect> {
        let mut parts = Vec::new();
        for step in &self.0.steps {
            match *step {
                Step::Add(rect) => parts.push(rect),
                Step::Subtract(hole) => {
                    parts = parts.iter().flat_map(|&part| around(hole, part)).collect();
                }
            }
            parts.retain(|part| !part.is_empty());
            parts.truncate(MAX_PARTS);
        }
        parts
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What is left of `rect` above, below, left and right of `hole`.
fn around(hole: Rect, rect: Rect) -> [Rect; 4] {
    let Some(hole) = hole.intersection(&rect) else {
        return [rect, Rect::zero(), Rect::zero(), Rect::zero()];
    };
    [
        euclid::rect(rect.min_x(), rect.min_y(), rect.width(), hole.min_y() - rect.min_y()),
        euclid::rect(rect.min_x(), hole.max_y(), rect.width(), rect.max_y() - hole.max_y()),
        euclid::rect(rect.min_x(), hole.min_y(), hole.min_x() - rect.min_x(), hole.height()),
        euclid::rect(hole.max_x(), hole.min_y(), rect.max_x() - hole.max_x(), hole.height()),
    ]
}

#[cfg(test)]
mod tests {
    use euclid::{point2, rect};

    use super::*;

    #[test]
    fn the_last_step_over_a_point_decides_and_the_parts_agree() {
        let steps = vec![
            Step::Add(rect(0, 0, 10, 10)),
            Step::Subtract(rect(2, 2, 6, 6)),
            Step::Add(rect(4, 4, 2, 2)),
        ];
        let region = Region::new(steps, None);
        for (x, inside) in [(-1, false), (1, true), (2, false), (4, true), (8, true), (10, false)] {
            let point = point2(x, 5);
            assert_eq!(region.contains(point), inside, "{x}");
            assert_eq!(region.parts().iter().any(|part| part.contains(point)), inside, "{x}");
        }
    }
}
