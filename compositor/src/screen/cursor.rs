//! The pointer's picture: a client's surface, a shape from the theme, or a built-in arrow.

use std::collections::HashMap;

use smithay::input::pointer::CursorIcon;
use transom_render::shapes::Shape as Outline;
use transom_render::{self as render, Color, Image, Item, Pixmap, Rect, Scene};
use wayland_server::protocol::wl_surface::WlSurface;

use super::scene::{Part, add_tree};
use crate::config::{CursorConfig, CursorPolicy};
use crate::limits;
use crate::state::State;
use crate::surface::{Picture, Vector};

/// How far a client's cursor may reach from the pointer. It is drawn above every window, so
/// without a bound it would be an overlay that nobody admitted.
const REACH: i32 = 64;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Shape {
    Hidden,
    Named(CursorIcon),
    /// With the hotspot, as it would be had the surface never been offset.
    Surface(WlSurface, Vector),
}

impl Default for Shape {
    fn default() -> Self {
        Self::Named(CursorIcon::Default)
    }
}

#[derive(Default)]
pub(crate) struct Cursor {
    pub shape: Shape,
    loaded_for: CursorConfig,
    /// By shape and size in pixels, each with its hotspot.
    pictures: HashMap<(CursorIcon, u32), Option<(Picture, render::Point)>>,
}

impl Cursor {
    fn picture(
        &mut self,
        icon: CursorIcon,
        config: &CursorConfig,
        scale: f64,
    ) -> Option<(Picture, render::Point)> {
        if self.loaded_for != *config {
            (self.loaded_for, self.pictures) = (config.clone(), HashMap::new());
        }
        let size = (f64::from(config.size) * scale).round() as u32;
        let load = || from_theme(config.theme.as_deref(), icon, size).or_else(|| arrow(size));
        self.pictures.entry((icon, size)).or_insert_with(load).clone()
    }
}

fn from_theme(
    theme: Option<&str>,
    icon: CursorIcon,
    size: u32,
) -> Option<(Picture, render::Point)> {
    let theme = xcursor::CursorTheme::load(theme?);
    let mut names = std::iter::once(icon.name())
        .chain(icon.alt_names().iter().copied())
        .chain(["default", "left_ptr"]);
    let file = std::fs::read(names.find_map(|name| theme.load_icon(name))?).ok()?;
    let images = xcursor::parser::parse_xcursor(&file)?;
    let image = images.iter().min_by_key(|image| image.size.abs_diff(size))?;
    let mut pixmap = Pixmap::new(euclid::size2(image.width, image.height).try_cast()?).ok()?;
    // Despite its name this is the file's own order, which is ours.
    for (pixel, bytes) in pixmap.data_mut().iter_mut().zip(image.pixels_rgba.as_chunks().0) {
        *pixel = u32::from_le_bytes(*bytes);
    }
    Some((pixmap.into(), euclid::point2(image.xhot, image.yhot).try_cast()?))
}

fn arrow(size: u32) -> Option<(Picture, render::Point)> {
    const TIP: (f32, f32) = (2.0, 2.0);
    let corners =
        [TIP, (2.0, 19.0), (6.3, 15.2), (9.2, 21.8), (12.0, 20.6), (9.1, 14.1), (14.6, 14.1), TIP];
    let (mut pixels, scale) = (tiny_skia::Pixmap::new(size, size)?, size as f32 / 24.0);
    let outline = Outline::polyline(&corners);
    outline.stroke(&mut pixels.as_mut(), 2.4, scale, Color::WHITE);
    outline.fill(&mut pixels.as_mut(), scale, Color::BLACK);
    Some((Pixmap::from(pixels).into(), euclid::Point2D::splat((TIP.0 * scale) as i32)))
}

impl State {
    /// Adds the cursor if it is on this output, and says whether it is now the one last item.
    pub(super) fn add_cursor(&mut self, index: usize, scene: &mut Scene<Picture>) -> bool {
        let (output, config) = (&self.screen.outputs[index], &self.config.input.cursor);
        let Some((_, at)) =
            self.seat.pointer_location().filter(|(on, _)| output.shows == Some(*on))
        else {
            return false;
        };
        let (view, at, first) = (output.view, at.floor().to_i32(), scene.items.len());
        match self.screen.cursor.shape.clone() {
            _ if config.show == CursorPolicy::Never => {}
            Shape::Hidden => {}
            Shape::Named(icon) => {
                if let Some((picture, hotspot)) =
                    self.screen.cursor.picture(icon, config, view.scale)
                {
                    let tip =
                        view.to_pixels(transom_policy::Rect::new(at, euclid::size2(1, 1))).origin;
                    let dest = Rect::new(tip - hotspot.to_vector(), picture.size());
                    scene.items.push(Item::image(Part::Cursor.key(0), dest, picture));
                }
            }
            Shape::Surface(surface, hotspot) => {
                let moved = self.surfaces.get(&surface).map(|it| it.offset).unwrap_or_default();
                add_tree(
                    &self.surfaces,
                    &surface,
                    at.to_vector() - hotspot + moved,
                    view,
                    &mut scene.items,
                );
                scene.items.truncate(first + limits::OVERDRAW);
                let reach = view.to_pixels(
                    transom_policy::Rect::new(at, euclid::size2(0, 0)).inflate(REACH, REACH),
                );
                for item in &mut scene.items[first..] {
                    item.clip = item.clip.intersection(&reach).unwrap_or_default();
                }
            }
        }
        scene.items.len() == first + 1
    }
}
