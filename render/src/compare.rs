//! Tells how a screenshot differs from its reference.

use crate::geometry::{Area, area};
use crate::{Color, Pixmap, Point, Rect, Size};

/// How two pictures differ, outside the masks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// How many pixels were compared.
    pub compared: usize,
    /// How many of them differ by more than the tolerance.
    pub differing: usize,
    /// The largest difference in any channel, tolerated or not.
    pub max_difference: u8,
    /// The rectangle around the pixels that differ.
    pub bounds: Rect,
    /// The expected picture in pale grey, with differing pixels red and masked ones blue.
    pub difference: Pixmap,
}

impl Comparison {
    /// Whether no pixel differs by more than the tolerance.
    pub fn matches(&self) -> bool {
        self.differing == 0
    }
}

/// Pictures of two sizes cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected a picture of {expected:?} pixels, but it has {actual:?}")]
pub struct SizeMismatch {
    /// The size of the expected picture.
    pub expected: Size,
    /// The size of the actual one.
    pub actual: Size,
}

/// Compares two pictures, letting each channel differ by `tolerance` and skipping `masks`.
pub fn compare(
    expected: &Pixmap,
    actual: &Pixmap,
    tolerance: u8,
    masks: &[Rect],
) -> Result<Comparison, SizeMismatch> {
    let size = expected.size();
    if size != actual.size() {
        return Err(SizeMismatch { expected: size, actual: actual.size() });
    }
    let masks: Vec<Area> = masks.iter().copied().map(area).collect();
    let (mut compared, mut differing, mut max_difference) = (0, 0, 0);
    let mut bounds = Area::zero();
    let mut difference = expected.clone();
    let points = (0..size.height).flat_map(|y| (0..size.width).map(move |x| Point::new(x, y)));
    for ((pixel, actual), at) in difference.data_mut().iter_mut().zip(actual.data()).zip(points) {
        let Color { r, g, b, .. } = Color::from_argb(*pixel);
        let pale = 170 + (u32::from(r) + 2 * u32::from(g) + u32::from(b)) / 12;
        if masks.iter().any(|mask| mask.contains(at)) {
            *pixel = Color::rgb(((pale - 60) * 0x01_0100) | 0xff).to_argb();
            continue;
        }
        let channels = pixel.to_le_bytes().into_iter().zip(actual.to_le_bytes());
        let distance = channels.fold(0, |most, (a, b)| a.abs_diff(b).max(most));
        compared += 1;
        max_difference = distance.max(max_difference);
        *pixel = Color::rgb(pale * 0x01_0101).to_argb();
        if distance > tolerance {
            differing += 1;
            bounds = bounds.union(&Area::from_origin_and_size(at, Size::splat(1)));
            *pixel = Color::rgb(0xff_0000).to_argb();
        }
    }
    Ok(Comparison { compared, differing, max_difference, bounds: bounds.to_rect(), difference })
}
