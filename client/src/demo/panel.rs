//! The demo's small toolkit: a window with buttons that take fingers, the mouse and keys.
//!
//! Views are laid out in units that make every display at least 1000 by 600.

use transom_render::euclid::default as geometry;

use super::Button;
use super::theme::{self, GOLD};
use crate::paint::{Color, Painter};
use crate::{
    BUTTON_LEFT, Client, Event, Key, Obscured, Position, Result, Size, WindowEvent, WindowId,
    WindowSpec,
};

pub(super) type Area = geometry::Rect<f32>;
pub(super) type Extent = geometry::Size2D<f32>;

/// Logical pixels to the unit.
pub(super) fn unit(display: Size) -> f32 {
    (display.width as f32 / 1000.0).min(display.height as f32 / 600.0).max(0.1)
}

pub(super) fn in_units(size: Size, unit: f32) -> Extent {
    size.to_f32().to_untyped() / unit
}

/// The display, for placing windows on it.
#[derive(Clone, Copy)]
pub(super) struct Screen {
    pub(super) size: Extent,
    pub(super) unit: f32,
}

impl Screen {
    pub(super) fn of(client: &Client) -> Self {
        let first = client.displays().into_iter().next();
        let size = first.map_or(Size::new(1000, 600), |d| Size::new(d.width, d.height));
        Self { size: in_units(size, unit(size)), unit: unit(size) }
    }

    pub(super) fn pixels(self, units: f32) -> i32 {
        (units * self.unit).round() as i32
    }
}

pub(super) trait View {
    fn window(&self, screen: Screen) -> WindowSpec;

    fn title(&self) -> String;

    fn paint(&self, painter: &mut Painter<'_>, size: Extent);

    /// The buttons, in the order of the Tab key.
    fn controls(_: Extent) -> Vec<(Button, Area)> {
        Vec::new()
    }
}

/// What the user did to a panel.
pub(super) enum Input {
    Press(Button, Obscured),
    /// A key that the panel has no use for.
    Key(Key),
    /// Back, Escape, or a press outside the window.
    Dismiss,
    /// It was asked to close, or removed.
    Close,
    /// Q, which ends the demo.
    Quit,
}

pub(super) struct Panel<V> {
    pub(super) view: V,
    pub(super) window: WindowId,
    size: Extent,
    unit: f32,
    held: Option<(usize, Obscured)>,
    /// The button that Enter presses, once a key has been used.
    selected: Option<usize>,
}

/// Shows a view that takes no input, for as long as the compositor runs.
pub(super) fn show(client: &mut Client, view: impl View) -> Result<()> {
    let mut panel = Panel::open(client, view)?;
    loop {
        let event = client.next_event()?;
        panel.handle(client, &event)?;
    }
}

impl<V: View> Panel<V> {
    pub(super) fn open(client: &mut Client, view: V) -> Result<Self> {
        let screen = Screen::of(client);
        let window = client.add_window(&view.window(screen).title(view.title()))?;
        let (size, unit) = (Extent::zero(), screen.unit);
        Ok(Self { view, window, size, unit, held: None, selected: None })
    }

    /// Where a button is in the window, in units.
    pub(super) fn area(&self, button: Button) -> Area {
        let found = V::controls(self.size).into_iter().find(|control| control.0 == button);
        found.map(|control| control.1).unwrap_or_default()
    }

    /// Moves and sizes the window as its view now asks.
    pub(super) fn place(&mut self, client: &mut Client) {
        let screen = Screen::of(client);
        self.unit = screen.unit;
        let wanted = self.view.window(screen).params;
        client.update(self.window, |params| *params = wanted);
    }

    pub(super) fn handle(&mut self, client: &mut Client, event: &Event) -> Result<Option<Input>> {
        let before = (self.held, self.selected);
        let input = match event {
            Event::DisplaysChanged => {
                self.place(client);
                client.request_draw(self.window);
                None
            }
            Event::Window(window, WindowEvent::Draw) if *window == self.window => {
                self.draw(client)?;
                None
            }
            Event::Window(window, event) if *window == self.window => self.input(event),
            _ => None,
        };
        if before != (self.held, self.selected) {
            client.request_draw(self.window);
        }
        Ok(input)
    }

    fn draw(&mut self, client: &mut Client) -> Result<()> {
        client.paint(self.window, |painter| {
            painter.scale *= self.unit;
            self.size = painter.size().into();
            self.view.paint(painter, self.size);
            let controls = V::controls(self.size);
            if let Some((_, area)) = self.held.and_then(|(index, _)| controls.get(index)) {
                painter.fill(&theme::card(*area), Color::rgba(0x8080_8048));
            }
            if let Some((_, area)) = self.selected.and_then(|index| controls.get(index)) {
                painter.stroke(&theme::card(*area), 3.0, GOLD);
            }
        })?;
        client.set_title(self.window, &self.view.title());
        Ok(())
    }

    fn input(&mut self, event: &WindowEvent) -> Option<Input> {
        use WindowEvent as E;
        match *event {
            E::TouchDown { at, obscured, .. }
            | E::Button { button: BUTTON_LEFT, pressed: true, at, obscured } => {
                self.selected = None;
                self.held = self.control_at(at).map(|(index, _)| (index, obscured));
                let inside = Area::from_size(self.size).contains(self.point(at));
                (!inside).then_some(Input::Dismiss)
            }
            E::TouchUp { at, .. } | E::Button { button: BUTTON_LEFT, pressed: false, at, .. } => {
                let (held, obscured) = self.held.take()?;
                let (index, button) = self.control_at(at)?;
                (index == held).then_some(Input::Press(button, obscured))
            }
            E::TouchCancel => {
                self.held = None;
                None
            }
            E::Key(ref key) if key.pressed => self.key(key),
            E::Back => Some(Input::Dismiss),
            E::CloseRequested | E::Removed(_) => Some(Input::Close),
            _ => None,
        }
    }

    fn key(&mut self, key: &Key) -> Option<Input> {
        let controls = V::controls(self.size);
        let last = controls.len().checked_sub(1)?;
        match key.name.as_str() {
            "Tab" | "Right" | "Down" => {
                self.selected = Some(self.selected.filter(|&i| i < last).map_or(0, |i| i + 1));
            }
            "ISO_Left_Tab" | "Left" | "Up" => {
                self.selected = Some(self.selected.and_then(|i| i.checked_sub(1)).unwrap_or(last));
            }
            "Return" | "KP_Enter" | "space" => {
                let only = (last == 0).then_some(0);
                return Some(Input::Press(controls.get(self.selected.or(only)?)?.0, Obscured::No));
            }
            "q" | "Q" => return Some(Input::Quit),
            "Escape" => return Some(Input::Dismiss),
            _ => return Some(Input::Key(key.clone())),
        }
        None
    }

    fn point(&self, at: Position) -> geometry::Point2D<f32> {
        geometry::Point2D::new(at.x as f32, at.y as f32) / self.unit
    }

    fn control_at(&self, at: Position) -> Option<(usize, Button)> {
        let mut controls = V::controls(self.size).into_iter().enumerate();
        controls.find(|(_, (_, area))| area.contains(self.point(at))).map(|(i, (b, _))| (i, b))
    }
}
