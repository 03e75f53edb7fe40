//! An on-screen keyboard that rises when a text field takes focus.
//!
//! Its package needs `tokens = ["input_method"]`.

use transom_client::paint::{Color, Painter, Shape, Style};
use transom_client::{
    Client, Dimension, Event, Flags, Gravity, InputMethodEvent, Position, WindowEvent, WindowSpec,
    WindowType,
};

const ROWS: [&str; 4] = ["1234567890", "qwertyuiop", "asdfghjkl⌫", "zxcvbnm,.␣"];
const ROW_HEIGHT: f32 = 52.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut client = Client::connect()?;
    client.become_input_method()?;
    // Not focusable, so that a tap leaves the focus in the text field.
    let spec = WindowSpec::new(WindowType::INPUT_METHOD)
        .title("Keyboard")
        .flags(Flags::NOT_FOCUSABLE)
        .size(Dimension::MatchParent, ROW_HEIGHT as i32 * ROWS.len() as i32)
        .gravity(Gravity::BOTTOM);
    let mut keyboard = None;

    loop {
        match client.next_event()? {
            Event::InputMethod(InputMethodEvent::Activated) if keyboard.is_none() => {
                keyboard = Some(client.add_window(&spec)?);
            }
            Event::InputMethod(InputMethodEvent::Deactivated) => {
                if let Some(window) = keyboard.take() {
                    client.remove_window(window);
                }
            }
            Event::InputMethod(InputMethodEvent::Unavailable) => {
                return Err("another input method is running".into());
            }
            Event::Window(window, WindowEvent::Draw) => client.paint(window, paint)?,
            Event::Window(
                window,
                WindowEvent::TouchDown { at, .. } | WindowEvent::Button { at, pressed: true, .. },
            ) => match client.frame(window).and_then(|frame| key_at(at, frame.width())) {
                Some('⌫') => client.delete_character(),
                Some('␣') => client.commit_text(" ")?,
                Some(key) => client.commit_text(&key.to_string())?,
                None => {}
            },
            _ => {}
        }
    }
}

fn key_at(at: Position, width: i32) -> Option<char> {
    let row = ROWS.get((at.y as f32 / ROW_HEIGHT) as usize)?;
    row.chars().nth((at.x * 10.0 / f64::from(width)) as usize)
}

fn paint(painter: &mut Painter<'_>) {
    let width = painter.size().0 / 10.0;
    painter.clear(Color::rgb(0x1c2a35));
    for (row, keys) in ROWS.iter().enumerate() {
        for (column, key) in keys.chars().enumerate() {
            let (x, y) = (column as f32 * width, row as f32 * ROW_HEIGHT);
            let cap = Shape::rounded_rect(x + 3.0, y + 3.0, width - 6.0, ROW_HEIGHT - 6.0, 8.0);
            let middle = (x + width / 2.0, y + ROW_HEIGHT / 2.0);
            painter.fill(&cap, Color::rgb(0x3a4c5a));
            painter.centered_text(&key.to_string(), &Style::new(20.0), middle, Color::WHITE);
        }
    }
}
