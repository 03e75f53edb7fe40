//! The help desk's floating bubble: an overlay that moves itself to follow a drag.

use transom_render::euclid::default::Vector2D;

use super::bars::STATUS_BAR_HEIGHT;
use super::panel::{Area, Extent, Panel, Screen, View};
use super::theme::WHITE;
use crate::paint::{Color, Painter, Shape};
use crate::{
    BUTTON_LEFT, Client, Error, Event, Flags, Gravity, Position, Result, ToastDuration,
    WindowEvent, WindowSpec, WindowType,
};

const SIDE: f32 = 76.0;
const VIOLET: Color = Color::rgb(0x6a5ae0);
/// A press that moves fewer pixels than this is a tap.
const SLOP: f32 = 8.0;

struct Bubble {
    /// The top left corner on the display, in pixels, once it has been dragged.
    corner: Option<Vector2D<f32>>,
}

impl View for Bubble {
    fn window(&self, screen: Screen) -> WindowSpec {
        let home = Vector2D::new(screen.size.width - SIDE - 2.0, screen.size.height * 0.53);
        let corner = self.corner.unwrap_or(home * screen.unit).round().to_i32();
        WindowSpec::new(WindowType::APPLICATION_OVERLAY)
            .flags(Flags::NOT_FOCUSABLE | Flags::LAYOUT_IN_SCREEN)
            .size(screen.pixels(SIDE), screen.pixels(SIDE))
            .gravity(Gravity::TOP | Gravity::LEFT)
            .at(corner.x, corner.y.max(screen.pixels(STATUS_BAR_HEIGHT)))
    }

    fn title(&self) -> String {
        "Help bubble".into()
    }

    fn paint(&self, painter: &mut Painter<'_>, size: Extent) {
        let disc = Area::from_size(size).inflate(-10.0, -10.0);
        let (x, y) = disc.center().to_tuple();
        painter.raised(disc, SIDE, VIOLET);
        painter.fill(&Shape::rounded_rect(x - 15.0, y - 12.0, 30.0, 21.0, 7.0), WHITE);
        painter.fill(
            &Shape::polyline(&[(x - 8.0, y + 7.0), (x - 8.0, y + 16.0), (x + 3.0, y + 7.0)]),
            WHITE,
        );
        for dot in [-7.5, 0.0, 7.5] {
            painter.fill(&Shape::circle(x + dot, y - 1.5, 2.2), VIOLET);
        }
    }
}

struct Drag {
    /// The point of the bubble that is held.
    grip: Vector2D<f32>,
    moved: bool,
}

pub(super) fn run(client: &mut Client) -> Result<()> {
    use WindowEvent as E;

    let vector = |at: Position| Vector2D::new(at.x as f32, at.y as f32);
    let mut bubble = Panel::open(client, Bubble { corner: None })?;
    let (mut origin, mut drag) = (Vector2D::zero(), None);
    loop {
        let event = client.next_event()?;
        bubble.handle(client, &event)?;
        let Event::Window(_, event) = event else { continue };
        match event {
            E::Frame(frame) => origin = frame.origin.to_vector().to_f32().to_untyped(),
            E::TouchDown { at, .. } | E::Button { button: BUTTON_LEFT, pressed: true, at, .. } => {
                drag = Some(Drag { grip: vector(at), moved: false });
            }
            E::TouchMove { at, .. } | E::PointerMove(at) => {
                let Some(Drag { grip, moved }) = &mut drag else { continue };
                let step = vector(at) - *grip;
                *moved |= step.length() > SLOP;
                if *moved {
                    bubble.view.corner = Some(origin + step);
                    bubble.place(client);
                }
            }
            E::TouchUp { .. } | E::Button { button: BUTTON_LEFT, pressed: false, .. } => {
                if let Some(Drag { moved: false, .. }) = drag.take() {
                    match client.toast("Help is on its way", ToastDuration::Short) {
                        // Tapping fast runs into the cap on toasts.
                        Ok(_) | Err(Error::Declined(_)) => {}
                        Err(error) => return Err(error),
                    }
                }
            }
            E::TouchCancel | E::PointerLeave => drag = None,
            _ => {}
        }
    }
}
