//! What the café sells, and a picture of each.

use super::theme::{WHITE, curve, oval};
use crate::paint::{Color, Painter, Shape};

pub(super) struct Item {
    pub(super) name: &'static str,
    pub(super) pence: u32,
    pub(super) tint: Color,
    /// Paints it around a point, within 48 units either way.
    pub(super) picture: fn(&mut Painter<'_>, f32, f32),
}

const fn item(
    name: &'static str,
    pence: u32,
    tint: u32,
    picture: fn(&mut Painter<'_>, f32, f32),
) -> Item {
    Item { name, pence, tint: Color::rgb(tint), picture }
}

pub(super) const MENU: [Item; 8] = [
    item("Espresso", 260, 0xf3dfc8, |p, x, y| cup(p, x, y, 18.0, 0xffffff, 0x4a2a18)),
    item("Flat white", 340, 0xd3e9e4, |p, x, y| cup(p, x, y, 27.0, 0x1f8a80, 0xd9a56c)),
    item("Latte", 360, 0xf7dcd3, |p, x, y| glass(p, x, y, [0xfff6e8, 0xa9703f, 0xe6c398])),
    item("Iced tea", 320, 0xdce6f4, iced_tea),
    item("Croissant", 290, 0xdfe8d2, croissant),
    item("Muffin", 310, 0xe6def2, muffin),
    item("Cookie", 220, 0xfaeabf, cookie),
    item("Cheesecake", 450, 0xf8dbe2, cheesecake),
];

pub(super) fn price(pence: u32) -> String {
    format!("£{}.{:02}", pence / 100, pence % 100)
}

fn polygon(painter: &mut Painter<'_>, x: f32, y: f32, points: &[(f32, f32)], color: u32) {
    let closed = points.iter().chain(points.first());
    let shape = Shape::polyline(&closed.map(|p| (x + p.0, y + p.1)).collect::<Vec<_>>());
    painter.fill(&shape, Color::rgb(color));
    painter.stroke(&shape, 3.0, Color::rgb(color));
}

fn shadow(painter: &mut Painter<'_>, x: f32, y: f32, radius: f32) {
    painter.fill(&oval(x, y, radius, 5.0), Color::rgba(0x0000_0018));
}

fn cup(painter: &mut Painter<'_>, x: f32, y: f32, radius: f32, china: u32, coffee: u32) {
    let (china, base) = (Color::rgb(china), y + 27.0);
    let rim = base - 1.35 * radius;
    shadow(painter, x, base + 4.0, radius + 12.0);
    painter.fill(&oval(x, base, radius + 14.0, 5.5), china);
    painter.fill(&oval(x, base - 1.0, radius * 0.7, 2.5), Color::rgba(0x0000_0024));
    painter.stroke(&Shape::circle(x + radius + 1.0, rim + 0.5 * radius, 0.32 * radius), 4.0, china);
    let bowl = [[x - radius, base, x, base - 1.0], [x + radius, base, x + radius, rim]];
    painter.fill(&curve((x - radius, rim), &bowl), china);
    painter.fill(&oval(x, rim, radius, 0.26 * radius), china);
    painter.fill(&oval(x, rim, radius - 3.0, 0.26 * radius - 2.0), Color::rgb(coffee));
    for wisp in [x - 7.0, x + 6.0] {
        let (low, mid, top) = (rim - 12.0, rim - 20.0, rim - 28.0);
        let steam = [[wisp - 5.0, low - 4.0, wisp, mid], [wisp + 5.0, mid - 4.0, wisp, top]];
        painter.stroke(&curve((wisp, low), &steam), 2.4, WHITE);
    }
}

fn glass(painter: &mut Painter<'_>, x: f32, y: f32, layers: [u32; 3]) {
    let half = |level: f32| 17.0 - level * 0.1;
    let band = |top: f32, bottom: f32, rim: f32| {
        let (a, b) = (half(top) + rim, half(bottom) + rim);
        [(-a, top), (a, top), (b, bottom), (-b, bottom)]
    };
    shadow(painter, x, y + 34.0, 24.0);
    polygon(painter, x, y, &band(-28.0, 32.0, 2.5), 0xffffff);
    for (top, color) in [-23.0, -11.0, 7.0].into_iter().zip(layers) {
        polygon(painter, x, y, &band(top, 27.0, 0.0), color);
    }
}

fn iced_tea(painter: &mut Painter<'_>, x: f32, y: f32) {
    painter.fill(&Shape::circle(x - 19.0, y - 26.0, 11.0), Color::rgb(0xf3c623));
    painter.fill(&Shape::circle(x - 19.0, y - 26.0, 8.0), Color::rgb(0xfdeb9a));
    glass(painter, x, y, [0xeea04a, 0xe08530, 0xcf6a22]);
    let straw = [(x + 2.0, y + 20.0), (x + 10.0, y - 35.0), (x + 21.0, y - 39.0)];
    painter.stroke(&Shape::polyline(&straw), 3.2, Color::rgb(0x1f8a80));
    for (dx, dy) in [(-13.0, -19.0), (1.0, -12.0), (-10.0, -3.0)] {
        painter.fill(&Shape::rounded_rect(x + dx, y + dy, 11.0, 11.0, 3.0), WHITE.faded(0.55));
    }
}

fn croissant(painter: &mut Painter<'_>, x: f32, y: f32) {
    shadow(painter, x, y + 27.0, 42.0);
    let folds = [
        (36.0, 16.0, 8.0, 10.0, 0xb96f26),
        (27.0, 7.0, 11.0, 15.0, 0xcd8533),
        (14.0, 0.0, 13.0, 20.0, 0xde9a42),
    ];
    for (dx, dy, rx, ry, color) in folds {
        for side in [-1.0, 1.0] {
            painter.fill(&oval(x + side * dx, y + dy, rx, ry), Color::rgb(color));
        }
    }
    painter.fill(&oval(x, y - 3.0, 13.0, 23.0), Color::rgb(0xeeb35c));
    painter.fill(&oval(x - 2.0, y - 13.0, 4.0, 7.0), WHITE.faded(0.3));
}

fn muffin(painter: &mut Painter<'_>, x: f32, y: f32) {
    shadow(painter, x, y + 32.0, 28.0);
    polygon(painter, x, y, &[(-24.0, 2.0), (24.0, 2.0), (17.0, 30.0), (-17.0, 30.0)], 0x7a68c4);
    for pleat in [-15.0, -5.0, 5.0, 15.0] {
        let line = Shape::polyline(&[(x + pleat, y + 6.0), (x + pleat * 0.75, y + 29.0)]);
        painter.stroke(&line, 1.6, WHITE.faded(0.35));
    }
    for (dx, dy, radius) in [(-18.0, -7.0, 13.0), (18.0, -7.0, 13.0), (0.0, -13.0, 20.0)] {
        painter.fill(&Shape::circle(x + dx, y + dy, radius), Color::rgb(0xdca45c));
    }
    for (dx, dy) in [(-19.0, -8.0), (-6.0, -22.0), (0.0, -6.0), (10.0, -18.0), (20.0, -5.0)] {
        painter.fill(&Shape::circle(x + dx, y + dy, 3.2), Color::rgb(0x453a82));
    }
}

fn cookie(painter: &mut Painter<'_>, x: f32, y: f32) {
    shadow(painter, x, y + 32.0, 26.0);
    painter.fill(&Shape::circle(x, y, 31.0), Color::rgb(0xc4883f));
    painter.fill(&Shape::circle(x - 1.0, y - 1.5, 28.5), Color::rgb(0xdba55c));
    let chips = [
        (-14.0, -12.0, 4.5),
        (5.0, -18.0, 3.5),
        (16.0, -4.0, 4.5),
        (-2.0, 0.0, 3.5),
        (-16.0, 9.0, 3.5),
        (4.0, 16.0, 4.5),
    ];
    for (dx, dy, radius) in chips {
        painter.fill(&Shape::circle(x + dx, y + dy, radius), Color::rgb(0x55321c));
    }
}

fn cheesecake(painter: &mut Painter<'_>, x: f32, y: f32) {
    shadow(painter, x, y + 30.0, 42.0);
    painter.fill(&oval(x, y + 26.0, 45.0, 6.0), WHITE);
    polygon(painter, x, y, &[(-31.0, 0.0), (31.0, 0.0), (31.0, 23.0), (-31.0, 23.0)], 0xb57a3c);
    polygon(painter, x, y, &[(-31.0, -2.0), (31.0, -2.0), (31.0, 16.0), (-31.0, 16.0)], 0xfff1cf);
    polygon(painter, x, y, &[(-31.0, -3.0), (17.0, -21.0), (31.0, -12.0), (31.0, -3.0)], 0xd23c5a);
    painter.fill(&Shape::circle(x + 14.0, y - 19.0, 7.0), WHITE);
    painter.fill(&Shape::circle(x + 14.0, y - 27.0, 5.5), Color::rgb(0x9c1836));
}
