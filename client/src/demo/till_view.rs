//! The till's main window: the menu, the order, and buttons that try out the window model.

use transom_render::rect;

use super::Button;
use super::menu::{MENU, price};
use super::panel::{Area, Extent, Screen, View};
use super::theme::{
    INK, MIST, MUTED, NIGHT, PAPER, SAND, TEAL, WHITE, bold, card, grid, regular, rounded,
};
use crate::paint::{Color, Painter, Shape};
use crate::{Flags, Token, WindowSpec, WindowType};

const GAP: f32 = 10.0;

pub(super) struct Till {
    pub(super) token: Token,
    pub(super) table: u8,
    /// Indices into the menu, oldest first.
    pub(super) order: Vec<usize>,
    pub(super) notice: Notice,
}

/// A few words on what the compositor just did.
pub(super) struct Notice {
    pub(super) color: Color,
    pub(super) heading: String,
    pub(super) body: String,
}

impl Notice {
    pub(super) fn new(color: Color, heading: impl Into<String>, body: impl Into<String>) -> Self {
        Self { color, heading: heading.into(), body: body.into() }
    }
}

struct Layout {
    header: Area,
    menu: Area,
    trials: Area,
    notice: Area,
    order: Area,
}

impl Layout {
    fn new(size: Extent) -> Self {
        let (width, height) = (size.width.min(1160.0) - 36.0, size.height.min(680.0) - 28.0);
        let (x, y) = ((size.width - width) / 2.0, (size.height - height) / 2.0);
        let (left, bottom) = (width - 316.0, y + height);
        Self {
            header: rect(x, y, left, 38.0),
            menu: rect(x, y + 50.0, left, height - 198.0),
            trials: rect(x, bottom - 138.0, left, 52.0),
            notice: rect(x, bottom - 76.0, left, 76.0),
            order: rect(x + width - 300.0, y, 300.0, height),
        }
    }
}

impl View for Till {
    fn window(&self, _: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::BASE_APPLICATION).token(self.token).flags(Flags::SHOW_WALLPAPER)
    }

    fn title(&self) -> String {
        format!("Till · table {} · {} · {}", self.table, price(self.total()), self.notice.heading)
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        use Button::{Advert, Clear, Kitchen, Lock, Pay, Prize, Quit, Refund, Sales, Tables};

        let Layout { header, menu, trials, order, .. } = Layout::new(size);
        let top =
            |from_right, width| rect(header.max_x() - from_right, header.min_y(), width, 38.0);
        let foot = |x, width| rect(order.min_x() + x, order.max_y() - 68.0, width, 50.0);
        (0..MENU.len())
            .map(Button::Item)
            .zip(grid(menu, 4, 2, GAP))
            .chain([Kitchen, Clear, Advert, Prize].into_iter().zip(grid(trials, 4, 1, GAP)))
            .chain([(Refund, foot(18.0, 100.0)), (Pay, foot(128.0, 154.0))])
            .chain([(Tables, top(350.0, 110.0)), (Sales, top(232.0, 72.0))])
            .chain([(Lock, top(152.0, 72.0)), (Quit, top(72.0, 72.0))])
            .collect()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let layout = Layout::new(size);
        let name = (layout.header.min_x() + 2.0, layout.header.center().y);
        painter.anchored_text("Harbour Café", &bold(24.0), name, (0.0, 0.5), WHITE);
        self.paint_order(painter, layout.order);
        self.paint_notice(painter, layout.notice);

        let glass = WHITE.faded(0.14);
        for (button, area) in Self::controls(size) {
            match button {
                Button::Item(index) => self.paint_item(painter, area, index),
                Button::Kitchen => trial(painter, area, "Call the kitchen", "a toast"),
                Button::Clear => trial(painter, area, "Clear the order", "a dialog"),
                Button::Advert => trial(painter, area, "Let an advert in", "a rogue overlay"),
                Button::Prize => trial(painter, area, "Win a prize", "tapjacking"),
                Button::Refund => painter.button(area, "Refund", SAND, INK),
                Button::Pay => painter.button(area, "Pay by card", TEAL, WHITE),
                Button::Tables => {
                    painter.button(area, &format!("Table {} ▾", self.table), glass, WHITE)
                }
                Button::Sales => painter.button(area, "Sales", glass, WHITE),
                Button::Lock => painter.button(area, "Lock", glass, WHITE),
                _ => painter.button(area, "Quit", glass, WHITE),
            }
        }
    }
}

fn trial(painter: &mut Painter<'_>, area: Area, label: &str, shows: &str) {
    let (x, y) = area.center().to_tuple();
    painter.fill(&card(area), NIGHT.faded(0.62));
    painter.centered_text(label, &bold(13.0), (x, y - 8.0), WHITE);
    painter.centered_text(shows, &regular(11.5), (x, y + 10.0), MIST);
}

impl Till {
    pub(super) fn total(&self) -> u32 {
        self.order.iter().map(|&item| MENU[item].pence).sum()
    }

    fn count(&self, item: usize) -> u32 {
        self.order.iter().filter(|&&ordered| ordered == item).count() as u32
    }

    fn paint_item(&self, painter: &mut Painter<'_>, area: Area, index: usize) {
        let item = &MENU[index];
        let plate: Area =
            rect(area.min_x() + 5.0, area.min_y() + 5.0, area.width() - 10.0, area.height() - 52.0);
        painter.fill(&card(area), PAPER);
        painter.fill(&rounded(plate, 8.0), item.tint);
        (item.picture)(painter, plate.center().x, plate.center().y + 2.0);
        painter.text(item.name, &bold(13.5), (area.min_x() + 12.0, plate.max_y() + 6.0), INK);
        painter.text(
            &price(item.pence),
            &regular(12.0),
            (area.min_x() + 12.0, plate.max_y() + 24.0),
            MUTED,
        );
        if self.count(index) > 0 {
            let (x, y) = (area.max_x() - 22.0, area.max_y() - 23.0);
            painter.fill(&Shape::circle(x, y, 12.0), TEAL);
            painter.centered_text(&self.count(index).to_string(), &bold(12.0), (x, y), WHITE);
        }
    }

    fn paint_order(&self, painter: &mut Painter<'_>, area: Area) {
        let (left, right, top) = (area.min_x() + 20.0, area.max_x() - 20.0, area.min_y());
        let row = |painter: &mut Painter<'_>, y, name: &str, value: &str, style, color| {
            painter.anchored_text(name, &style, (left, y), (0.0, 0.5), color);
            painter.anchored_text(value, &style, (right, y), (1.0, 0.5), color);
        };
        let rule = |y| Shape::rect(left, y, right - left, 1.2);
        painter.fill(&card(area), PAPER);
        painter.text("Order", &bold(20.0), (left, top + 16.0), INK);
        let table = format!("Table {}", self.table);
        painter.anchored_text(&table, &regular(13.0), (right, top + 31.0), (1.0, 0.5), MUTED);
        painter.fill(&rule(top + 56.0), SAND);

        let ordered = (0..MENU.len()).filter(|&item| self.count(item) > 0);
        for (line, item) in ordered.enumerate() {
            let name = format!("{} ×  {}", self.count(item), MENU[item].name);
            let cost = price(self.count(item) * MENU[item].pence);
            row(painter, top + 84.0 + 34.0 * line as f32, &name, &cost, regular(14.0), INK);
        }
        if self.order.is_empty() {
            let at = (area.center().x, top + 150.0);
            painter.centered_text("Tap something on the menu", &regular(13.0), at, MUTED);
        }

        let (bottom, total) = (area.max_y(), self.total());
        painter.fill(&rule(bottom - 148.0), SAND);
        row(painter, bottom - 127.0, "VAT included", &price(total / 6), regular(12.0), MUTED);
        row(painter, bottom - 97.0, "Total", &price(total), bold(21.0), INK);
    }

    fn paint_notice(&self, painter: &mut Painter<'_>, area: Area) {
        let Notice { color, heading, body } = &self.notice;
        let (x, y) = area.origin.to_tuple();
        painter.fill(&card(area), SAND);
        painter
            .fill(&Shape::rounded_rect(x + 12.0, y + 12.0, 4.0, area.height() - 24.0, 2.0), *color);
        painter.text(heading, &bold(13.0), (x + 27.0, y + 8.0), *color);
        let style = regular(11.5).line_spacing(1.25).max_width(area.width() - 40.0).max_lines(3);
        painter.text(body, &style, (x + 27.0, y + 27.0), INK);
    }
}
