//! An application with a modal dialog that dims it. Any package may run this.

use transom_client::paint::{Color, Shape, Style};
use transom_client::{Client, Event, Flags, WindowEvent, WindowSpec, WindowType};

fn main() -> transom_client::Result<()> {
    let mut client = Client::connect()?;
    let (_, activity) = client.start_activity()?;
    let main = WindowSpec::new(WindowType::BASE_APPLICATION).title("Main").token(activity);
    let main = client.add_window(&main)?;
    // A second window on the same token stays above the first, and moves with it.
    let dialog = WindowSpec::new(WindowType::APPLICATION).title("Dialog").token(activity);
    let dialog = client.add_window(&dialog.flags(Flags::DIM_BEHIND).dim(0.6).size(320, 140))?;

    loop {
        let Event::Window(window, event) = client.next_event()? else { continue };
        match event {
            WindowEvent::Draw if window == main => client.draw(main, |c| c.fill(0xff_2c5872))?,
            WindowEvent::Draw => client.paint(dialog, |painter| {
                let (width, height) = painter.size();
                let middle = (width / 2.0, height / 2.0);
                painter.fill(&Shape::rounded_rect(0.0, 0.0, width, height, 16.0), Color::WHITE);
                painter.centered_text("Tap anywhere", &Style::new(20.0), middle, Color::BLACK);
            })?,
            // Being modal, the dialog gets the touches outside it too.
            WindowEvent::TouchUp { .. }
            | WindowEvent::Button { pressed: false, .. }
            | WindowEvent::Back => client.remove_window(dialog),
            WindowEvent::CloseRequested | WindowEvent::Removed(_) => return Ok(()),
            _ => {}
        }
    }
}
