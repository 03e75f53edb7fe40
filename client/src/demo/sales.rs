//! The till's second activity, which gives back, home and close something to do.

use transom_render::rect;

use super::Button;
use super::panel::{Area, Extent, Screen, View};
use super::theme::{
    GOLD, INK, MUTED, PAPER, SAND, TEAL, WHITE, bold, card, grid, regular, rounded,
};
use crate::paint::Painter;
use crate::{Token, WindowSpec, WindowType};

const OPENING_HOUR: usize = 7;
const POUNDS_BY_HOUR: [u16; 11] = [84, 196, 238, 162, 148, 264, 221, 117, 133, 96, 52];

pub(super) struct Sales {
    pub(super) activity: Token,
}

impl View for Sales {
    fn window(&self, _: Screen) -> WindowSpec {
        WindowSpec::new(WindowType::BASE_APPLICATION).token(self.activity).opaque()
    }

    fn title(&self) -> String {
        "Sales".into()
    }

    fn controls(size: Extent) -> Vec<(Button, Area)> {
        vec![(Button::Done, rect(size.width - 140.0, 26.0, 110.0, 44.0))]
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        painter.clear(SAND);
        let total: u16 = POUNDS_BY_HOUR.iter().sum();
        painter.text(&format!("Yesterday: £{total}"), &bold(24.0), (30.0, 20.0), INK);
        let hint = "A second activity. Leave it with back, home or close, below.";
        painter.text(hint, &regular(13.0), (30.0, 56.0), MUTED);
        for (_, area) in Self::controls(size) {
            painter.button(area, "Done", TEAL, WHITE);
        }

        let chart: Area = rect(30.0, 94.0, size.width - 60.0, size.height - 124.0);
        painter.fill(&card(chart), PAPER);
        let best = POUNDS_BY_HOUR.into_iter().fold(1, u16::max);
        let columns = grid(chart.inflate(-34.0, -46.0), POUNDS_BY_HOUR.len(), 1, 22.0);
        for ((hour, pounds), column) in (OPENING_HOUR..).zip(POUNDS_BY_HOUR).zip(columns) {
            let height = column.height() * f32::from(pounds) / f32::from(best);
            let (x, top) = (column.center().x, column.max_y() - height);
            let bar = rect(column.min_x(), top, column.width(), height);
            painter.fill(&rounded(bar, 8.0), if pounds == best { GOLD } else { TEAL });
            painter.centered_text(&format!("£{pounds}"), &bold(12.0), (x, top - 14.0), INK);
            let label = (x, column.max_y() + 20.0);
            painter.centered_text(&format!("{hour}:00"), &regular(12.0), label, MUTED);
        }
    }
}
