//! The lock screen. While its window exists, the compositor hides the till and every overlay.

use std::os::fd::AsFd;

use transom_render::rect;

use super::bus::{Bus, Cue};
use super::panel::{Area, Extent, Input, Panel, Screen, View};
use super::theme::{INK, PAPER, WHITE, regular};
use super::{Button, Part, clock};
use crate::paint::{Painter, Shape};
use crate::{Client, Flags, Result, WindowSpec, WindowType};

pub(super) struct LockScreen;

impl View for LockScreen {
    fn window(&self, _: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::KEYGUARD).flags(Flags::SHOW_WALLPAPER | Flags::LAYOUT_IN_SCREEN)
    }

    fn title(&self) -> String {
        "Lock screen".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        vec![(Button::Unlock, rect(size.width / 2.0 - 100.0, size.height - 130.0, 200.0, 50.0))]
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let (x, y) = (size.width / 2.0, size.height * 0.33);
        painter.stroke(&Shape::rounded_rect(x - 7.0, y - 98.0, 14.0, 24.0, 7.0), 2.6, WHITE);
        painter.fill(&Shape::rounded_rect(x - 12.0, y - 86.0, 24.0, 19.0, 4.0), WHITE);
        painter.centered_text(&clock::time_of_day(), &regular(92.0), (x, y), WHITE);
        painter.centered_text("The till is locked", &regular(18.0), (x, y + 68.0), WHITE);
        for (_, area) in Self::controls(size) {
            painter.button(area, "Unlock", PAPER, INK);
        }
    }
}

pub(super) fn run(client: &mut Client, bus: &Bus) -> Result<()> {
    let mut screen: Option<Panel<LockScreen>> = None;
    loop {
        let tick = screen.is_some().then(clock::next_minute);
        match (client.wait(tick, &[bus.as_fd()])?, &mut screen) {
            (Some(event), Some(panel)) => match panel.handle(client, &event)? {
                Some(Input::Press(..)) => {
                    client.remove_window(panel.window);
                    screen = None;
                }
                Some(Input::Quit) => bus.send(Part::Till, &Cue::Quit),
                _ => {}
            },
            (None, Some(panel)) => client.request_draw(panel.window),
            (_, None) => {}
        }
        if matches!(bus.receive()?, Some(Cue::Lock)) && screen.is_none() {
            screen = Some(Panel::open(client, LockScreen)?);
        }
    }
}
