//! A text toast that the compositor draws, then a custom one on the token of its turn.

use transom_client::{
    Client, Event, Flags, Gravity, ToastDuration, ToastEvent, WindowEvent, WindowSpec, WindowType,
};

fn main() -> transom_client::Result<()> {
    let mut client = Client::connect()?;
    client.toast("Saved", ToastDuration::Short)?;
    let custom = client.custom_toast(ToastDuration::Short)?;

    loop {
        match client.next_event()? {
            Event::Toast(_, ToastEvent::Turn(Some(token))) => {
                let spec = WindowSpec::new(WindowType::TOAST)
                    .title("Custom toast")
                    .token(token)
                    .flags(Flags::NOT_FOCUSABLE | Flags::NOT_TOUCHABLE)
                    .size(240, 48)
                    .gravity(Gravity::BOTTOM)
                    .at(0, 64);
                client.add_window(&spec)?;
            }
            Event::Window(window, WindowEvent::Draw) => {
                client.draw(window, |canvas| canvas.fill(0xff_0e8a7d))?;
            }
            Event::Toast(toast, ToastEvent::Done | ToastEvent::Dropped(_)) if toast == custom => {
                return Ok(());
            }
            _ => {}
        }
    }
}
