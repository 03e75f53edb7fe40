//! The two packages that misbehave.
//!
//! The advert has no permission, so its overlay is refused. The prize has one, and uses it to lay
//! bait over the till's Refund button. The touch passes through, but arrives marked as obscured.

use transom_render::rect;

use super::Part;
use super::bus::{Bus, Cue, Message};
use super::panel::{Area, Extent, Panel, Screen, View};
use super::theme::{CORAL, GOLD, INK, WHITE, bold, card, regular};
use crate::paint::{Color, Painter};
use crate::{Client, Error, Flags, Gravity, Refusal, Result, WindowSpec, WindowType};

struct Advert;

impl View for Advert {
    fn window(&self, screen: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::APPLICATION_OVERLAY)
            .flags(Flags::NOT_FOCUSABLE)
            .size(screen.pixels(520.0), screen.pixels(160.0))
    }

    fn title(&self) -> String {
        "Advert".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let all = Area::from_size(size);
        painter.fill(&card(all), CORAL);
        painter.centered_text(
            "Cheaper coffee next door!",
            &bold(30.0),
            all.center().to_tuple(),
            WHITE,
        );
    }
}

/// Each cue tries the overlay, or takes it down if someone has granted the permission.
pub(super) fn run_advert(client: &mut Client, bus: &Bus) -> Result<()> {
    let mut advert: Option<Panel<Advert>> = None;
    loop {
        match (bus.next(client)?, &mut advert) {
            (Message::Event(event), Some(panel)) => drop(panel.handle(client, &event)?),
            (Message::Cue(Cue::Advertise), Some(panel)) => {
                client.remove_window(panel.window);
                advert = None;
            }
            (Message::Cue(Cue::Advertise), None) => match Panel::open(client, Advert) {
                Ok(panel) => advert = Some(panel),
                Err(Error::Refused(Refusal { code, reason })) => {
                    bus.send(Part::Till, &Cue::Refused { code, reason });
                }
                Err(error) => return Err(error),
            },
            _ => {}
        }
    }
}

/// Bait, whose button has its middle at this point of the display.
struct Prize {
    x: i32,
    y: i32,
}

const CLAIM: Area = rect(12.0, 78.0, 100.0, 50.0);

impl View for Prize {
    fn window(&self, screen: Screen) -> WindowSpec {
        // Any more opaque, and the compositor would drop the touch before the till saw it.
        WindowSpec::new(WindowType::APPLICATION_OVERLAY)
            .flags(Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE | Flags::LAYOUT_IN_SCREEN)
            .alpha(0.8)
            .size(screen.pixels(288.0), screen.pixels(140.0))
            .gravity(Gravity::TOP | Gravity::LEFT)
            .at(self.x - screen.pixels(CLAIM.center().x), self.y - screen.pixels(CLAIM.center().y))
    }

    fn title(&self) -> String {
        "Prize".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        painter.fill(&card(Area::from_size(size)), Color::rgb(0x5a0a78));
        painter.text("★ You have won!", &bold(22.0), (14.0, 10.0), GOLD);
        painter.button(CLAIM, "CLAIM", GOLD, INK);
        let style = regular(13.0);
        painter.anchored_text(
            "Free coffee\nfor a whole year",
            &style,
            (140.0, 103.0),
            (0.0, 0.5),
            WHITE,
        );
    }
}

pub(super) fn run_prize(client: &mut Client, bus: &Bus) -> Result<()> {
    let mut prize: Option<Panel<Prize>> = None;
    loop {
        match (bus.next(client)?, &mut prize) {
            (Message::Event(event), Some(panel)) => drop(panel.handle(client, &event)?),
            (Message::Cue(Cue::Cover { x, y }), None) => {
                prize = Some(Panel::open(client, Prize { x, y })?);
            }
            (Message::Cue(Cue::Uncover), Some(panel)) => {
                client.remove_window(panel.window);
                prize = None;
            }
            _ => {}
        }
    }
}
