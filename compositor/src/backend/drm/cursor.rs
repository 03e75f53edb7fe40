//! The hardware cursor plane, which moves the pointer without a frame being drawn.

use smithay::backend::allocator::Fourcc;
use smithay::backend::drm::{DrmSurface, PlaneClaim};
use transom_render::{
    Content, Damage, Format, Image, Item, Pixels, Point, Rect, Size, Transform, rect,
};

use super::dumb::{Dumb, Scanout};
use super::head::Plane;
use crate::backend::Frame;
use crate::backend::swapchain::Swapchain;
use crate::surface::Picture;

pub(super) struct CursorPlane {
    claim: PlaneClaim,
    /// The one size of buffer that the hardware is sure to take.
    size: Size,
    buffers: Swapchain<Dumb>,
    /// The buffer written last, with the version of its picture and how that is turned.
    current: Option<((u64, Transform), Scanout)>,
}

impl CursorPlane {
    pub(super) fn claim(surface: &DrmSurface, size: Size) -> Option<Self> {
        let mut planes = surface.planes().cursor.iter().filter(|_| !surface.is_legacy());
        let claim = planes.find_map(|plane| surface.claim_plane(plane.handle))?;
        Some(Self { claim, size, buffers: Swapchain::default(), current: None })
    }

    pub(super) fn hide(&self) -> Plane {
        Plane { handle: self.claim.plane(), content: None, damage: None }
    }

    /// The plane showing `item`, unless that would have to be scaled, cropped or faded.
    pub(super) fn show(
        &mut self,
        surface: &DrmSurface,
        item: &Item<Picture>,
        frame: &Frame<'_>,
    ) -> Option<Plane> {
        let Content::Image { image, source, transform: Transform::Normal } = &item.content else {
            return None;
        };
        let pixels = image.pixels().filter(|pixels| pixels.format() == Format::Argb8888)?;
        let (size, screen) = (pixels.size(), frame.scene.size);
        let as_it_is = item.dest.size == size
            && *source == Rect::from_size(size).to_f64()
            && item.alpha >= 1.0
            && self.size.contains(frame.transform.map_size(size))
            && !item.bounds(screen).is_empty()
            && item.dest.intersection(&screen.into()) == Some(item.bounds(screen));
        if !as_it_is {
            return None;
        }

        let wanted = (image.version(), frame.transform);
        if self.current.as_ref().is_none_or(|(held, _)| *held != wanted) {
            let create = || Dumb::new(surface.device_fd(), self.size, Fourcc::Argb8888);
            let (buffer, _) =
                self.buffers.next(self.size, &Damage::new(), Dumb::is_free, create).ok()??;
            let (bytes, stride) = buffer.bytes();
            copy_turned(pixels, frame.transform, bytes, stride);
            self.current = Some((wanted, buffer.scanout()));
        }
        let place = Rect::new(frame.transform.map_rect(item.dest, screen).origin, self.size);
        let content = self.current.as_ref().map(|(_, buffer)| (buffer.clone(), place));
        Some(Plane { content, ..self.hide() })
    }
}

/// Puts a picture in the top left corner of a transparent buffer. Renderers only draw opaquely.
fn copy_turned(from: Pixels<'_>, transform: Transform, to: &mut [u8], stride: usize) {
    to.fill(0);
    let size = from.size();
    for (x, y) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (x, y))) {
        let offset = |at: Point, stride| at.y as usize * stride + at.x as usize * 4;
        let turned = transform.map_rect(rect(x, y, 1, 1), size).origin;
        let pixel = &from.bytes()[offset(Point::new(x, y), from.stride())..][..4];
        to[offset(turned, stride)..][..4].copy_from_slice(pixel);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cursor_turns_with_the_output_and_the_rest_is_cleared() {
        let (left, right, clear) = ([1; 4], [2; 4], [0; 4]);
        let picture = [left, right].concat();
        let pixels = Pixels::new(&picture, Size::new(2, 1), 8, Format::Argb8888).unwrap();
        let mut buffer = [9; 16];
        copy_turned(pixels, Transform::Rotate90, &mut buffer, 8);
        assert_eq!(buffer, *[right, clear, left, clear].concat());
    }
}
