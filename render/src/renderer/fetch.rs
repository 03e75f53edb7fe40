//! Brings a part of an image to the scene's scale and orientation, and to 32 bits.

use fearless_simd::Level;

use crate::geometry::Area;
use crate::kernels::{Scaler, Scratch, orient, unpack};
use crate::mapping::Mapping;
use crate::{Format, Pixels, Transform};

#[derive(Default)]
pub(super) struct Fetcher {
    scaler: Scaler,
    /// The samples, still lying as they do in the buffer.
    sampled: Scratch,
    upright: Scratch,
}

impl Fetcher {
    /// The image's pixels for `cell`. `exact` is what [`Mapping::exact`] says.
    pub(super) fn fetch<'a>(
        &'a mut self,
        level: Level,
        image: Pixels<'a>,
        mapping: &Mapping,
        exact: Option<Transform>,
        cell: Area,
    ) -> Pixels<'a> {
        let is_narrow = image.format() == Format::Rgb565;
        let (mut pixels, transform) = if let Some(transform) = exact {
            let mut part = image.crop(mapping.source_of(cell));
            if is_narrow {
                unpack(level, part, &mut self.sampled.resize(part.size()));
                part = self.sampled.pixels();
            }
            (part, transform)
        } else {
            // The scaler follows axes backwards too, which leaves at most a transposition.
            let (x, y) = ((&mapping.x, cell.x_range()), (&mapping.y, cell.y_range()));
            let (across, down, transform) = if mapping.swapped {
                (y, x, Transform::Flipped90)
            } else {
                (x, y, Transform::Normal)
            };
            let mut sampled = self.sampled.resize(transform.map_size(cell.size()));
            self.scaler.scale(level, image, across, down, &mut sampled);
            (self.sampled.pixels(), transform)
        };
        if transform != Transform::Normal {
            orient(level, pixels, transform.invert(), &mut self.upright.resize(cell.size()));
            pixels = self.upright.pixels();
        }
        pixels.with_format(if is_narrow { Format::Xrgb8888 } else { image.format() })
    }
}
