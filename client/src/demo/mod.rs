//! The programs of `transom demo`: a café till and its neighbours on one screen.
//!
//! Each [`Part`] runs as a process and a package of its own. Nothing here is a stable interface.

mod bars;
mod bubble;
mod bus;
mod clock;
mod dialogs;
mod intruders;
mod lock;
mod menu;
mod panel;
mod sales;
mod scenery;
mod theme;
mod till;
mod till_view;

use std::path::Path;

use self::bus::Bus;
use self::panel::View;
use crate::{Client, Error, Point, Rect, Result, Size};

/// One program of the demo.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Till,
    Wallpaper,
    StatusBar,
    NavigationBar,
    LockScreen,
    Helpdesk,
    Watermark,
    Advert,
    Prize,
}

impl Part {
    const ALL: [Self; 9] = [
        Self::Till,
        Self::Wallpaper,
        Self::StatusBar,
        Self::NavigationBar,
        Self::LockScreen,
        Self::Helpdesk,
        Self::Watermark,
        Self::Advert,
        Self::Prize,
    ];

    /// The name of the part, and of its package.
    pub fn name(self) -> &'static str {
        match self {
            Self::Till => "till",
            Self::Wallpaper => "wallpaper",
            Self::StatusBar => "status-bar",
            Self::NavigationBar => "navigation-bar",
            Self::LockScreen => "lock-screen",
            Self::Helpdesk => "helpdesk",
            Self::Watermark => "watermark",
            Self::Advert => "advert",
            Self::Prize => "prize",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|part| part.name() == name)
    }

    /// Runs until the compositor goes. The parts find each other's sockets in `folder`.
    pub fn run(self, folder: &Path) -> Result<()> {
        let bus = Bus::join(folder, self)?;
        let result = Client::connect().and_then(|mut client| match self {
            Self::Till => till::run(&mut client, &bus),
            Self::Wallpaper => panel::show(&mut client, scenery::Wallpaper),
            Self::StatusBar => bars::run_status_bar(&mut client),
            Self::NavigationBar => bars::run_navigation_bar(&mut client),
            Self::LockScreen => lock::run(&mut client, &bus),
            Self::Helpdesk => bubble::run(&mut client),
            Self::Watermark => panel::show(&mut client, scenery::Watermark),
            Self::Advert => intruders::run_advert(&mut client, &bus),
            Self::Prize => intruders::run_prize(&mut client, &bus),
        });
        match result {
            Err(Error::Disconnected(_)) => Ok(()),
            other => other,
        }
    }
}

/// Everything in the demo that can be pressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    Item(usize),
    Tables,
    Sales,
    Lock,
    Quit,
    Kitchen,
    Clear,
    Advert,
    Prize,
    Refund,
    Pay,
    Table(u8),
    Keep,
    Discard,
    Digit(u8),
    Erase,
    Cancel,
    Done,
    Back,
    Home,
    Close,
    Unlock,
}

/// Where on a display the middle of `button` is, given the frame of the window that has it.
pub fn locate(button: Button, frame: Rect, display: Size) -> Option<Point> {
    let unit = panel::unit(display);
    let size = panel::in_units(frame.size, unit);
    let layouts = [
        till_view::Till::controls,
        dialogs::Tables::controls,
        dialogs::Confirm::controls,
        dialogs::PinPad::controls,
        sales::Sales::controls,
        bars::NavigationBar::controls,
        lock::LockScreen::controls,
    ];
    let (_, area) = layouts.iter().flat_map(|layout| layout(size)).find(|(b, _)| *b == button)?;
    Some(frame.origin + (area.center() * unit).to_i32().to_vector().cast_unit())
}
