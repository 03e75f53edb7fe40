//! An overlay that floats above every application, and changes corner when touched or clicked.
//!
//! Its package needs the permission `system_alert_window`.

use transom_client::{Client, Event, Flags, Gravity, WindowEvent, WindowSpec, WindowType};

fn main() -> transom_client::Result<()> {
    let (right, left) = (Gravity::TOP | Gravity::RIGHT, Gravity::TOP | Gravity::LEFT);
    let mut client = Client::connect()?;
    let spec = WindowSpec::new(WindowType::APPLICATION_OVERLAY)
        .title("Overlay")
        .flags(Flags::NOT_FOCUSABLE)
        .size(200, 60)
        .gravity(right)
        .at(16, 16);
    let window = client.add_window(&spec)?;

    loop {
        let Event::Window(_, event) = client.next_event()? else { continue };
        match event {
            WindowEvent::Draw => client.draw(window, |canvas| canvas.fill(0xff_ffb000))?,
            WindowEvent::TouchUp { .. } | WindowEvent::Button { pressed: false, .. } => {
                client.update(window, |params| {
                    params.gravity = if params.gravity == right { left } else { right };
                });
            }
            WindowEvent::CloseRequested | WindowEvent::Removed(_) => return Ok(()),
            _ => {}
        }
    }
}
