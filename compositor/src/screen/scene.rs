//! From the policy's window list to a flat scene.

use transom_policy::{self as policy, Window, WindowId};
use transom_render::{Color, Content, Item, Rect, Scene};
use wayland_server::protocol::wl_surface::WlSurface;

use super::fade::Fades;
use super::view::View;
use crate::state::State;
use crate::surface::{Picture, Surfaces, Vector};
use crate::windows::Card;

/// In logical pixels.
const BLUR_RADIUS: f64 = 24.0;

/// The items of a scene that are not surfaces.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Blur,
    Dim,
    Background,
    Card,
    Label,
    Edge(u8),
    Cursor,
    Finger,
}

impl Part {
    /// The key of this part of whatever has the `number`. Surfaces' keys never reach so high.
    pub(super) fn key(self, number: u64) -> u64 {
        let part = match self {
            Self::Edge(side) => u64::from(side),
            Self::Blur => 4,
            Self::Dim => 5,
            Self::Background => 6,
            Self::Card => 7,
            Self::Label => 8,
            Self::Cursor => 9,
            Self::Finger => 10,
        };
        1 << 63 | number << 4 | part
    }

    fn of(self, window: WindowId) -> u64 {
        self.key(window.number())
    }
}

/// Whether SECURE windows show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    User,
    Capture,
}

impl State {
    /// Fills `scene` with the next frame of an output, and says whether it ends with the cursor.
    pub(super) fn compose_frame(&mut self, index: usize, scene: &mut Scene<Picture>) -> bool {
        let mut fades = std::mem::take(&mut self.screen.outputs[index].fades);
        self.compose(index, Audience::User, &mut fades, scene);
        self.screen.outputs[index].fades = fades;
        self.add_cursor(index, scene)
    }

    pub(super) fn compose(
        &mut self,
        index: usize,
        audience: Audience,
        fades: &mut Fades,
        scene: &mut Scene<Picture>,
    ) {
        let output = &self.screen.outputs[index];
        scene.reset(output.upright_size());
        let Some(display) = output.shows else { return };
        let items = &mut scene.items;
        // A blur costs as much as many frames, so clients must not be able to stack them.
        let blurs =
            |window: &&Window| window.visible() && window.backdrop.is_some_and(|it| it.blur);
        let blurring = self.policy.stack(display).iter().find(blurs).map(|window| window.id);
        // On a clock that stands still, a fade would never end.
        let fading = self.config.appearance.fades && self.clock.runs();
        fades.begin(&self.policy, display, self.clock.now(), fading);
        let mut overdraw = std::mem::take(&mut self.screen.overdraw);
        for window in self.policy.stack(display).iter().rev().filter(|window| window.visible()) {
            fades.add_leaving(Some(window.layer), items);
            let first = items.len();
            add_backdrop(window, blurring == Some(window.id), output.view, items);
            self.add_window(window, audience, output.view, items);
            fades.apply(window, &mut items[first..]);
            overdraw.add_window(window.package, first..items.len());
        }
        fades.add_leaving(None, items);
        overdraw.limit(items, output.upright_size());
        self.screen.overdraw = overdraw;
        self.add_debug_overlay(index, scene);
    }

    fn add_window(
        &self,
        window: &Window,
        audience: Audience,
        view: View,
        items: &mut Vec<Item<Picture>>,
    ) {
        let (frame, first) = (view.to_pixels_within(window.frame), items.len());
        if window.secure && audience == Audience::Capture {
            return items.push(Item::fill(Part::Background.of(window.id), frame, Color::BLACK));
        }
        if let Some(placed) = self.windows.placed(window.id) {
            let origin = window.frame.origin.to_vector() + placed.origin();
            add_tree(&self.surfaces, &placed.surface, origin, view, items);
        } else if let Some(card) = self.windows.own.card(window.id) {
            add_card(window, card, view, items);
        }
        // The frame is what the rules on obscured touches go by, so no pixel may escape it.
        for item in &mut items[first..] {
            (item.clip, item.alpha) =
                (item.clip.intersection(&frame).unwrap_or_default(), window.alpha);
        }
    }
}

fn add_backdrop(window: &Window, with_blur: bool, view: View, items: &mut Vec<Item<Picture>>) {
    let Some(backdrop) = window.backdrop else { return };
    let area = view.to_pixels_within(backdrop.area);
    if with_blur {
        let radius = (BLUR_RADIUS * view.scale) as u32;
        items.push(Item::new(Part::Blur.of(window.id), area, Content::Blur { radius }));
    }
    items.push(Item::fill(Part::Dim.of(window.id), area, Color::BLACK).with_alpha(backdrop.dim));
}

/// Adds a surface and its subsurfaces, with the root's corner at `origin`.
pub(super) fn add_tree(
    surfaces: &Surfaces,
    root: &WlSurface,
    origin: Vector,
    view: View,
    items: &mut Vec<Item<Picture>>,
) {
    surfaces.walk(root, origin, &mut |_, surface, content, place| {
        items.push(crisp(Item::new(surface.key, view.to_pixels(place), content.paint.clone())));
    });
}

fn add_card(window: &Window, card: &Card, view: View, items: &mut Vec<Item<Picture>>) {
    if let Some(color) = card.background {
        items.push(Item::fill(Part::Background.of(window.id), view.to_pixels(window.frame), color));
    }
    let corner = window.frame.origin + (window.frame.size - card.size).to_vector() / 2;
    let dest = view.to_pixels(policy::Rect::new(corner, card.size));
    items.push(crisp(Item::image(Part::Card.of(window.id), dest, card.picture.clone())));
}

/// At a fractional scale, rounding can leave a buffer one pixel larger than its place. Losing
/// that pixel is better than resampling them all.
fn crisp(item: Item<Picture>) -> Item<Picture> {
    let Content::Image { source, transform, .. } = &item.content else { return item };
    let excess = transform.map_size(source.size) - item.dest.size.to_f64();
    match [excess.width, excess.height].iter().all(|&excess| excess == 0.0 || excess == 1.0) {
        true => {
            Item { dest: Rect::new(item.dest.origin, item.dest.size + excess.to_i32()), ..item }
        }
        false => item,
    }
}
