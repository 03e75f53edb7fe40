//! The status bar and the navigation bar. Applications get the space that they leave.

use transom_render::rect;

use super::panel::{Area, Extent, Input, Panel, Screen, View};
use super::theme::{MIST, NIGHT, WHITE, bold, curve, grid, regular};
use super::{Button, clock};
use crate::paint::{Painter, Shape};
use crate::{Client, Dimension, Flags, Gravity, Navigation, Result, WindowSpec, WindowType};

pub(super) const STATUS_BAR_HEIGHT: f32 = 28.0;

fn bar(window_type: WindowType, edge: Gravity, height: i32) -> WindowSpec {
    let spec = WindowSpec::new(window_type).flags(Flags::NOT_FOCUSABLE).gravity(edge);
    spec.size(Dimension::MatchParent, height).opaque()
}

struct StatusBar;

impl View for StatusBar {
    fn window(&self, screen: Screen) -> WindowSpec {
        bar(WindowType::STATUS_BAR, Gravity::TOP, screen.pixels(STATUS_BAR_HEIGHT))
    }

    fn title(&self) -> String {
        "Status bar".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let (right, y) = (size.width - 18.0, size.height / 2.0);
        painter.clear(NIGHT);
        painter.anchored_text(&clock::time_of_day(), &bold(12.5), (18.0, y), (0.0, 0.5), WHITE);
        let hint = "Transom demo  ·  Tab and Enter work too  ·  Q quits";
        painter.centered_text(hint, &regular(11.5), (size.width / 2.0, y), MIST);

        painter.stroke(&Shape::rounded_rect(right - 24.0, y - 5.5, 21.0, 11.0, 3.0), 1.2, WHITE);
        painter.fill(&Shape::rounded_rect(right - 22.0, y - 3.5, 14.0, 7.0, 1.5), WHITE);
        painter.fill(&Shape::rounded_rect(right - 1.8, y - 2.0, 1.8, 4.0, 1.0), WHITE);
        let x = right - 44.0;
        painter.fill(&Shape::circle(x, y + 4.0, 1.7), WHITE);
        for reach in [4.0, 7.5] {
            let end = y + 4.6 - reach;
            let arc = curve((x - reach, end), &[[x, end - 0.8 * reach, x + reach, end]]);
            painter.stroke(&arc, 1.7, WHITE);
        }
    }
}

pub(super) fn run_status_bar(client: &mut Client) -> Result<()> {
    let mut bar = Panel::open(client, StatusBar)?;
    loop {
        match client.wait(Some(clock::next_minute()), &[])? {
            Some(event) => drop(bar.handle(client, &event)?),
            None => client.request_draw(bar.window),
        }
    }
}

pub(super) struct NavigationBar;

impl View for NavigationBar {
    fn window(&self, screen: Screen) -> WindowSpec {
        bar(WindowType::NAVIGATION_BAR, Gravity::BOTTOM, screen.pixels(42.0))
    }

    fn title(&self) -> String {
        "Navigation bar".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        let row = rect(size.width / 2.0 - 190.0, 2.0, 380.0, size.height - 4.0);
        [Button::Back, Button::Home, Button::Close].into_iter().zip(grid(row, 3, 1, 20.0)).collect()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        painter.clear(NIGHT);
        for (button, area) in Self::controls(size) {
            let (x, y) = area.center().to_tuple();
            let line = |points: &[(f32, f32)]| {
                Shape::polyline(&points.iter().map(|p| (x + p.0, y + p.1)).collect::<Vec<_>>())
            };
            let icon = match button {
                Button::Back => line(&[(4.0, -7.5), (-4.0, 0.0), (4.0, 7.5)]),
                Button::Home => Shape::circle(x, y, 7.5),
                _ => line(&[(-6.5, -6.5), (6.5, 6.5), (0.0, 0.0), (6.5, -6.5), (-6.5, 6.5)]),
            };
            painter.stroke(&icon, 2.0, MIST);
        }
    }
}

pub(super) fn run_navigation_bar(client: &mut Client) -> Result<()> {
    let mut bar = Panel::open(client, NavigationBar)?;
    loop {
        let event = client.next_event()?;
        match bar.handle(client, &event)? {
            Some(Input::Press(Button::Back, _)) => client.navigate(Navigation::Back),
            Some(Input::Press(Button::Home, _)) => client.navigate(Navigation::Home),
            Some(Input::Press(Button::Close, _)) => client.navigate(Navigation::Close),
            _ => {}
        }
    }
}
