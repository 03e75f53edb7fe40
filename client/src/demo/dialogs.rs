//! The windows that the till opens over itself: a popup, a dialog, a PIN pad and a toast.

use transom_render::rect;

use super::Button;
use super::menu::price;
use super::panel::{Area, Extent, Screen, View};
use super::theme::{CORAL, INK, MUTED, PAPER, SAND, TEAL, WHITE, bold, grid, regular, rounded};
use crate::paint::{Painter, Shape};
use crate::{Flags, Gravity, PrivateFlags, Token, WindowSpec, WindowType};

/// Room around a window for its shadow.
const SHADOW: f32 = 10.0;

/// A sub-window, which is placed in its parent's frame and goes wherever that goes.
pub(super) struct Tables {
    pub(super) parent: Token,
    /// The button that it drops from.
    pub(super) anchor: Area,
    pub(super) current: u8,
}

impl View for Tables {
    fn window(&self, screen: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::APPLICATION_PANEL)
            .token(self.parent)
            .size(screen.pixels(196.0), screen.pixels(140.0))
            .gravity(Gravity::TOP | Gravity::LEFT)
            .at(
                screen.pixels(self.anchor.min_x() - SHADOW),
                screen.pixels(self.anchor.max_y() - 4.0),
            )
    }

    fn title(&self) -> String {
        "Tables".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        let inside = Area::from_size(size).inflate(-SHADOW - 8.0, -SHADOW - 8.0);
        (1..).map(Button::Table).zip(grid(inside, 3, 2, 6.0)).collect()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        painter.raised(Area::from_size(size).inflate(-SHADOW, -SHADOW), 16.0, PAPER);
        for (table, (_, area)) in (1..).zip(Self::controls(size)) {
            let (face, ink) = if table == self.current { (TEAL, WHITE) } else { (SAND, INK) };
            painter.button(area, &table.to_string(), face, ink);
        }
    }
}

/// A second window of the till's activity. It is modal, so it gets the touches outside it too.
pub(super) struct Confirm {
    pub(super) activity: Token,
}

fn dialog(activity: Token, flags: Flags, screen: Screen, width: f32, height: f32) -> WindowSpec {
    WindowSpec::new(WindowType::APPLICATION)
        .token(activity)
        .flags(flags | Flags::DIM_BEHIND)
        .dim(0.6)
        .size(screen.pixels(width), screen.pixels(height))
}

impl View for Confirm {
    fn window(&self, screen: Screen) -> WindowSpec {
        dialog(self.activity, Flags::empty(), screen, 400.0, 196.0)
    }

    fn title(&self) -> String {
        "Clear the order?".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        let row = rect(24.0, size.height - 72.0, size.width - 48.0, 48.0);
        [Button::Keep, Button::Discard].into_iter().zip(grid(row, 2, 1, 10.0)).collect()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        painter.fill(&rounded(Area::from_size(size), 18.0), PAPER);
        painter.text(&self.title(), &bold(20.0), (24.0, 22.0), INK);
        let body = "The till is dimmed and takes no touches until you answer, or tap outside.";
        painter.text(body, &regular(14.0).max_width(size.width - 48.0), (24.0, 60.0), MUTED);
        for (button, area) in Self::controls(size) {
            match button {
                Button::Keep => painter.button(area, "Keep it", SAND, INK),
                _ => painter.button(area, "Clear", CORAL, WHITE),
            }
        }
    }
}

/// Black in screenshots, and other packages' overlays are hidden while it is up.
pub(super) struct PinPad {
    pub(super) activity: Token,
    pub(super) pence: u32,
    pub(super) digits: u8,
}

impl PinPad {
    pub(super) const LENGTH: u8 = 4;
}

impl View for PinPad {
    fn window(&self, screen: Screen) -> WindowSpec {
        let mut spec = dialog(self.activity, Flags::SECURE, screen, 300.0, 440.0);
        spec.params.private_flags = PrivateFlags::HIDE_NON_SYSTEM_OVERLAY_WINDOWS;
        spec
    }

    fn title(&self) -> String {
        "PIN pad".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        let keys =
            (1..=9).map(Button::Digit).chain([Button::Cancel, Button::Digit(0), Button::Erase]);
        keys.zip(grid(rect(22.0, 140.0, size.width - 44.0, 244.0), 3, 4, 8.0)).collect()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let middle = size.width / 2.0;
        painter.fill(&rounded(Area::from_size(size), 18.0), PAPER);
        painter.centered_text(&price(self.pence), &bold(28.0), (middle, 42.0), INK);
        painter.centered_text("Enter any four digits", &regular(13.0), (middle, 74.0), MUTED);
        for digit in 0..Self::LENGTH {
            let dot = Shape::circle(middle + 28.0 * (f32::from(digit) - 1.5), 110.0, 8.0);
            painter.fill(&dot, if digit < self.digits { TEAL } else { SAND });
        }
        for (button, area) in Self::controls(size) {
            match button {
                Button::Digit(digit) => painter.button(area, &digit.to_string(), SAND, INK),
                Button::Erase => painter.button(area, "Erase", PAPER, MUTED),
                _ => painter.button(area, "Cancel", PAPER, CORAL),
            }
        }
        let note = "SECURE: black in screenshots,\nand overlays are hidden";
        painter.centered_text(note, &regular(11.0), (middle, size.height - 29.0), MUTED);
    }
}

/// A toast that the till draws itself, on the token of its turn in the queue.
pub(super) struct KitchenToast {
    pub(super) token: Token,
    pub(super) x: f32,
}

impl View for KitchenToast {
    fn window(&self, screen: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::TOAST)
            .token(self.token)
            .flags(Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE)
            .size(screen.pixels(264.0 + 2.0 * SHADOW), screen.pixels(44.0 + 2.0 * SHADOW))
            .gravity(Gravity::LEFT | Gravity::CENTER_VERTICAL)
            .at(screen.pixels(self.x - SHADOW), 0)
    }

    fn title(&self) -> String {
        "Kitchen toast".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let pill = Area::from_size(size).inflate(-SHADOW, -SHADOW);
        let (x, y) = (pill.min_x() + 24.0, pill.center().y);
        painter.raised(pill, pill.height(), INK);
        painter.fill(&Shape::circle(x, y, 12.0), TEAL);
        let tick = [(x - 5.0, y), (x - 1.5, y + 4.0), (x + 5.0, y - 4.0)];
        painter.stroke(&Shape::polyline(&tick), 2.2, WHITE);
        let words = "The kitchen has your order";
        painter.anchored_text(words, &regular(14.0), (x + 22.0, y), (0.0, 0.5), WHITE);
    }
}
