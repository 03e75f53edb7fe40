//! Reduces a scene to the layers that matter for one damaged rectangle.

use crate::geometry::{Area, overlap};
use crate::mapping::Mapping;
use crate::occlusion::Occluders;
use crate::{Color, Content, Image, Scene, Transform};

/// A rectangle of one paint. Layers borrow nothing, so their list is kept between frames.
pub(super) struct Layer {
    pub(super) area: Area,
    pub(super) paint: Paint,
}

pub(super) enum Paint {
    Fill(Color),
    /// The image of the scene's item with this index.
    Image {
        item: usize,
        mapping: Mapping,
        exact: Option<Transform>,
        opacity: u8,
    },
    /// Becomes a backdrop before anything above it is painted.
    Blur {
        radius: i32,
        opacity: u8,
    },
    /// All that lies beneath, already painted and blurred.
    Backdrop,
}

impl Layer {
    pub(super) fn is_opaque(&self) -> bool {
        matches!(self.paint, Paint::Fill(Color { a: 255, .. }) | Paint::Backdrop)
    }
}

/// Lists the layers that make the pixels of `wanted`, topmost first.
///
/// An image's opaque parts are black fills right beneath it. Nothing under a fill is looked at,
/// and blending over black is a copy, so they need no other treatment.
pub(super) fn plan<I: Image>(scene: &Scene<I>, wanted: Area, layers: &mut Vec<Layer>) {
    let screen = scene.area();
    let mut wanted = overlap(wanted, screen);
    let mut occluders = Occluders::default();
    layers.clear();
    for (index, item) in scene.items.iter().enumerate().rev() {
        let area = occluders.visible_bounds(item.area(wanted));
        if area.is_empty() {
            continue;
        }
        let opacity = item.opacity();
        let opaque = item.opaque_areas(area);
        opaque.iter().for_each(|&part| occluders.add(part));
        if let Content::Fill(color) = item.content {
            layers.push(Layer { area, paint: Paint::Fill(color.times(opacity)) });
        } else if let Some(mapping) = item.mapping() {
            let paint = Paint::Image { item: index, mapping, exact: mapping.exact(), opacity };
            layers.push(Layer { area, paint });
            layers.extend(
                opaque.iter().map(|&area| Layer { area, paint: Paint::Fill(Color::BLACK) }),
            );
        } else if let Some(radius) = item.blur_radius() {
            let area = item.area(overlap(area.inflate(radius, radius), screen));
            layers.push(Layer { area, paint: Paint::Blur { radius, opacity } });
            occluders.add_blur(area);
            wanted = wanted.union(&area);
        }
    }
}
