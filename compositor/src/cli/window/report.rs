//! The lines that `transom window` prints.

use std::io::Write;

use serde::Serialize;
use serde_json::{Value, json};
use transom_client::{Obscured, Position, WindowEvent};

#[derive(Serialize)]
struct Line<'a> {
    event: &'a str,
    #[serde(flatten)]
    fields: Value,
}

pub(super) fn print(event: &str, fields: Value) {
    if let Ok(line) = serde_json::to_string(&Line { event, fields }) {
        // The window stays up when nobody reads on, as after `| head -1` has taken the handle.
        let mut stdout = std::io::stdout().lock();
        let _ = writeln!(stdout, "{line}").and_then(|()| stdout.flush());
    }
}

pub(super) fn event(event: &WindowEvent) {
    use WindowEvent as E;

    let (name, fields) = match *event {
        E::Frame(frame) => {
            let ((x, y), (width, height)) = (frame.origin.to_tuple(), frame.size.to_tuple());
            ("frame", json!({"x": x, "y": y, "width": width, "height": height}))
        }
        E::Insets(i) => {
            ("insets", json!({"left": i.left, "top": i.top, "right": i.right, "bottom": i.bottom}))
        }
        E::Hidden => ("hidden", json!({})),
        E::Shown => ("shown", json!({})),
        E::Focus(focused) => ("focus", json!({"focused": focused})),
        E::TouchDown { id, at, obscured } => {
            ("touch_down", marked(placed(json!({"id": id}), at), obscured))
        }
        E::TouchMove { id, at } => ("touch_move", placed(json!({"id": id}), at)),
        E::TouchUp { id, at } => ("touch_up", placed(json!({"id": id}), at)),
        E::TouchCancel => ("touch_cancel", json!({})),
        E::Button { button, pressed, at, obscured } => {
            ("button", marked(placed(json!({"button": button, "pressed": pressed}), at), obscured))
        }
        E::Scroll { dx, dy } => ("scroll", json!({"dx": number(dx), "dy": number(dy)})),
        E::Outside(at) => ("outside", placed(json!({}), at)),
        E::Key(ref key) => (
            "key",
            json!({"key": key.name, "code": key.code, "text": key.text, "pressed": key.pressed}),
        ),
        E::Back => ("back", json!({})),
        E::DismissKeyguard => ("dismiss_keyguard", json!({})),
        E::UpdateRefused(ref reason) => ("update_refused", json!({"reason": reason})),
        E::Removed(ref reason) => ("removed", json!({"reason": reason})),
        _ => return,
    };
    print(name, fields);
}

fn placed(mut fields: Value, at: Position) -> Value {
    fields["x"] = number(at.x);
    fields["y"] = number(at.y);
    fields
}

fn marked(mut fields: Value, obscured: Obscured) -> Value {
    fields["obscured"] = (obscured == Obscured::AtPoint).into();
    fields["partially_obscured"] = (obscured == Obscured::Partially).into();
    fields
}

/// A whole number has no `.0`, so that a shell script can compare it.
fn number(value: f64) -> Value {
    if value.fract() == 0.0 { (value as i64).into() } else { value.into() }
}
