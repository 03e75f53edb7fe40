//! What follows from one window lying over another: cover, wallpaper, dim, blur and modality, and
//! whose wishes the display heeds.

use crate::{Backdrop, Display, Flags, Hidden, Orientation, Policy, Rect, Window};

impl Policy {
    pub(super) fn decide_backdrops(&mut self) {
        let (freeform, locked) = (self.is_freeform(), self.is_locked());
        for place in 0..self.displays.list.len() {
            let display = &mut self.displays.list[place];
            let stack = self.windows.on_mut(display.id);
            mark_covered(stack, display.content_area);

            let visible = || stack.iter().filter(|window| window.visible());
            display.top_activity = visible().find_map(|window| window.activity);
            let target =
                visible().find(|window| wants_wallpaper(window, display)).filter(|w| !w.covered);
            display.wallpaper_target = target.map(|window| window.id);
            let is_desktop = !locked && (freeform || display.top_activity.is_none());
            let id = display.id;
            if target.is_none() && !is_desktop && stack.iter().any(is_wallpaper) {
                self.hide(|_, w| {
                    (is_wallpaper(w) && w.display == id).then_some(Hidden::NoWallpaperTarget)
                });
            }

            let display = &mut self.displays.list[place];
            let stack = self.windows.on_mut(id);
            let in_sight = || stack.iter().filter(|window| window.in_sight());
            display.brightness = in_sight().find_map(|window| window.params.brightness);
            display.orientation = orientation(stack);
            assign_areas(stack, display.bounds(), freeform);
        }
    }
}

fn is_wallpaper(window: &Window) -> bool {
    window.window_type == crate::WindowType::WALLPAPER
}

fn fills_opaquely(window: &Window, area: Rect) -> bool {
    let drawn = |size| Rect::new(window.frame.origin, window.frame.size.min(size));
    window.alpha == 1.0
        && window.content.is_some_and(|c| c.opaque && drawn(c.size).contains_rect(&area))
}

fn mark_covered(stack: &mut [Window], area: Rect) {
    let mut cover = None;
    for window in stack {
        window.covered = cover.is_some_and(|root| root != window.root);
        if cover.is_none() && window.visible() && fills_opaquely(window, area) {
            cover = Some(window.root);
        }
    }
}

/// With the lock screen out of the way, there would be nothing behind a window that lets it show.
fn wants_wallpaper(window: &Window, display: &Display) -> bool {
    let needs_backing = display.keyguard_occluded
        && window.has(Flags::SHOW_WHEN_LOCKED)
        && !fills_opaquely(window, display.content_area);
    !window.is_background() && (window.has(Flags::SHOW_WALLPAPER) || needs_backing)
}

/// The topmost wish, down to the first activity that does not defer to the one behind it.
fn orientation(stack: &[Window]) -> Orientation {
    let visible = stack.iter().filter(|window| window.visible() && !window.freeform);
    let mut deciding = None;
    for window in visible {
        if deciding.is_some() && window.activity != deciding {
            break;
        }
        match window.params.orientation {
            Orientation::Unspecified if window.is_app() => deciding = window.activity,
            Orientation::Unspecified => {}
            Orientation::Behind => deciding = None,
            wish => return wish,
        }
    }
    Orientation::Unspecified
}

/// Gives out the areas that modal windows take touches in and that dim and blur cover.
///
/// Each activity has one dim, and all other windows share one; the topmost to ask gets it. Blur is
/// costly, so a display has just one.
fn assign_areas(stack: &mut [Window], display: Rect, freeform: bool) {
    let (mut system_dimmed, mut blurred) = (false, false);
    let mut dimmed_activity = None;
    let mut extents = rustc_hash::FxHashMap::<_, Rect>::default();
    for window in stack.iter().filter(|window| window.freeform && window.visible()) {
        let extent = extents.entry(window.activity).or_insert(window.frame);
        *extent = extent.union(&window.frame);
    }

    for window in stack {
        let area = match window.activity {
            Some(_) if freeform => extents.get(&window.activity).copied().unwrap_or(window.frame),
            _ => display,
        };
        let is_modal =
            !window.params.flags.intersects(Flags::NOT_TOUCH_MODAL | Flags::NOT_FOCUSABLE);
        window.modal_area = is_modal.then_some(area);

        let asks = |flag| window.visible() && window.has(flag);
        let dims = asks(Flags::DIM_BEHIND)
            && match window.activity {
                Some(activity) => dimmed_activity.replace(activity) != Some(activity),
                None => !std::mem::replace(&mut system_dimmed, true),
            };
        let blur = asks(Flags::BLUR_BEHIND) && !std::mem::replace(&mut blurred, true);
        let dim = if dims { window.params.dim_amount } else { 0.0 };
        window.backdrop = (dim > 0.0 || blur).then_some(Backdrop { area, dim, blur });
    }
}
