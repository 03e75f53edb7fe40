//! The few windows that the compositor draws: text toasts, splashes and the diagnostic screen.
//! They are admitted like any other.

use rustc_hash::FxHashMap;
use transom_policy::{Content, Flags, OwnContent, Params, Size, Window, WindowId, WindowType};
use transom_render::shapes::Shape;
use transom_render::text::{Align, Fonts, Style};
use transom_render::{Color, Pixmap};

use crate::state::State;
use crate::surface::Picture;

const BACKGROUND: Color = Color::rgb(0x14_181f);
const TOAST: Color = Color::rgba(0x2b2f_36f2);
const TOAST_WIDTH: f32 = 560.0;
const PADDING: (f32, f32) = (22.0, 13.0);

#[derive(Default)]
pub(crate) struct OwnWindows {
    pub fonts: Fonts,
    cards: FxHashMap<WindowId, Card>,
    /// The diagnostic screen, and what it says.
    diagnosis: Option<(WindowId, String)>,
}

/// Some text in the middle of a window.
pub(crate) struct Card {
    /// Fills the rest of the frame.
    pub background: Option<Color>,
    pub picture: Picture,
    pub size: Size,
    order: Order,
}

/// All that a card's pixels depend on.
#[derive(PartialEq)]
struct Order {
    text: String,
    room: i32,
    scale: f64,
}

impl OwnWindows {
    pub(crate) fn card(&self, window: WindowId) -> Option<&Card> {
        self.cards.get(&window)
    }

    pub(super) fn forget(&mut self, window: WindowId) {
        self.cards.remove(&window);
        self.diagnosis.take_if(|(id, _)| *id == window);
    }

    fn draw(&mut self, kind: &OwnContent, order: Order) -> Option<Card> {
        let room = order.room as f32 - 4.0 * PADDING.0;
        let (style, plate) = match kind {
            OwnContent::Toast(_) => {
                (Style::new(16.0).max_width(room.min(TOAST_WIDTH)), Some(TOAST))
            }
            OwnContent::Splash => (Style::new(32.0).bold().max_width(room), None),
            _ => (Style::new(20.0).line_spacing(1.6).max_width(room), None),
        };
        let text = self.fonts.layout(&order.text, &style.align(Align::Center).max_lines(6));
        let size = (text.width() + 2.0 * PADDING.0, text.height() + 2.0 * PADDING.1);
        let (width, height, scale) = (size.0.ceil(), size.1.ceil(), order.scale as f32);

        let mut pixels =
            tiny_skia::Pixmap::new((width * scale).ceil() as u32, (height * scale).ceil() as u32)?;
        if let Some(color) = plate {
            Shape::rounded_rect(0.0, 0.0, width, height, 22.0).fill(
                &mut pixels.as_mut(),
                scale,
                color,
            );
        }
        self.fonts.draw(&mut pixels.as_mut(), &text, PADDING.0, PADDING.1, scale, Color::WHITE);
        Some(Card {
            background: plate.is_none().then_some(BACKGROUND),
            picture: Pixmap::from(pixels).into(),
            size: Size::new(width as i32, height as i32),
            order,
        })
    }
}

impl State {
    /// Draws each of the compositor's windows whose text, room or scale has changed.
    pub(crate) fn draw_own_windows(&mut self) {
        let own = self.policy.windows().iter().filter_map(|window| {
            let order = self.order_for(window)?;
            let is_drawn = self.windows.own.card(window.id).is_some_and(|card| card.order == order);
            (!is_drawn).then_some((window.id, window.own_content.clone()?, order))
        });
        for (id, kind, order) in own.collect::<Vec<_>>() {
            let Some(card) = self.windows.own.draw(&kind, order) else { continue };
            let opaque = card.background.is_some();
            let size =
                self.policy.window(id).filter(|_| opaque).map_or(card.size, |it| it.frame.size);
            self.policy.set_content(id, Some(Content { size, opaque }));
            self.windows.own.cards.insert(id, card);
        }
    }

    fn order_for(&self, window: &Window) -> Option<Order> {
        let text = match window.own_content.as_ref()? {
            OwnContent::Toast(text) => text.to_string(),
            OwnContent::Splash => self.policy.package(window.package).name.clone(),
            _ => self.windows.own.diagnosis.clone().filter(|(id, _)| *id == window.id)?.1,
        };
        let scale = self.screen.output_of(window.display)?.scale;
        Some(Order { text, room: window.configure.bounds.width, scale })
    }

    /// Says on screen that a package keeps failing, for as long as no app has anything to show.
    pub(crate) fn show_diagnosis(&mut self) {
        let is_app = |window: &Window| window.activity.is_some() && window.client.is_some();
        let failing = self.launcher.failing();
        let failing =
            failing.filter(|_| !self.policy.windows().iter().any(|w| is_app(w) && w.drawn()));
        let wanted =
            failing.map(|(name, how)| format!("{name} keeps stopping\nIt {how}.\nTrying again."));
        if wanted.as_ref() == self.windows.own.diagnosis.as_ref().map(|(_, text)| text) {
            return;
        }
        if let Some((id, _)) = self.windows.own.diagnosis.take() {
            self.policy.remove_window(id);
        }
        let Some(text) = wanted else { return };
        let params = Params { flags: Flags::NOT_FOCUSABLE, ..Params::default() };
        if let Ok(admitted) = self.policy.add_own_window(WindowType::BASE_APPLICATION, None, params)
        {
            self.windows.own.diagnosis = Some((admitted.id(), text));
            self.announce_admission(admitted.id());
        }
    }
}
