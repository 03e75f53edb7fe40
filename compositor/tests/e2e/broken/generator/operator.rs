//! What happens to a device meanwhile: input, time, and an operator's commands.

use serde_json::{Value, json};
use transom_policy::Permissions;

use super::dice::Dice;
use crate::broken::device::HEIGHT;

/// A device to start with.
pub(super) fn any_config(dice: &Dice) -> String {
    format!(
        "policy = {{ app_layout = '{}', api_level = {} }}
         output.'*' = {{ rotate = {}, scale = {} }}
         [[package.system.window]]
         namespace = 'match'
         type = '{}'",
        dice.pick(&["fullscreen", "freeform"]),
        dice.pick(&[26, 28, 34, 34]),
        dice.pick(&[0, 0, 90, 180]),
        dice.pick(&[1.0, 1.0, 1.25]),
        dice.pick(&["status_bar", "navigation_bar", "input_method", "keyguard", "dream"]),
    )
}

/// A command that leaves the witness showing. Many fail, such as lifting a finger that is up.
pub(super) fn any_input(dice: &Dice) -> Value {
    let (x, y, id) = (dice.below(HEIGHT as u32), dice.below(HEIGHT as u32), dice.below(2));
    match dice.below(20) {
        0..2 => json!({ "command": "tap", "x": x, "y": y }),
        2..5 => json!({ "command": "touch", "action": "down", "id": id, "x": x, "y": y }),
        5..7 => json!({ "command": "touch", "action": "move", "id": id, "x": x, "y": y }),
        7..9 => json!({ "command": "touch", "action": "up", "id": id }),
        9..12 => json!({ "command": "pointer", "action": "move", "x": x, "y": y }),
        12..15 => json!({ "command": "pointer", "action": dice.pick(&["down", "up"]) }),
        15 => json!({ "command": "pointer", "action": "scroll", "notches": -2 }),
        16 => json!({ "command": "key", "name": dice.pick(&["a", "ctrl+c", "Escape"]) }),
        17 => json!({ "command": dice.pick(&["back", "home", "close", "refusals"]) }),
        18 => json!({ "command": "activate", "id": dice.below(30) }),
        _ => json!({ "command": "advance", "milliseconds": dice.pick(&[100, 1000, 4000]) }),
    }
}

pub(super) fn any_upheaval(dice: &Dice) -> Value {
    let name = dice.pick(&["HEADLESS-1", "B"]);
    let permission = dice.pick(&Permissions::all().names());
    match dice.below(14) {
        0..3 => json!({ "command": "output", "action": "add", "name": name, "size": "90x70" }),
        3..5 => json!({ "command": "output", "action": "remove", "name": name }),
        5 => json!({
            "command": "output", "action": "set", "name": name,
            "rotate": 90 * dice.below(4), "scale": dice.pick(&[0.5, 1.0, 1.5, 8.0]),
        }),
        6 => json!({ "command": "power", "state": dice.pick(&["on", "on", "off"]) }),
        7 => json!({ "command": "debug", "state": dice.pick(&["on", "off"]) }),
        8 => json!({ "command": dice.pick(&["dream", "reload"]) }),
        9 => json!({ "command": "touch", "action": "cancel" }),
        10 => json!({ "command": "explain", "subject": "window", "id": dice.below(30) }),
        11 => json!({ "command": "explain", "subject": "touch", "x": 30, "y": 30 }),
        _ => json!({
            "command": dice.pick(&["grant", "revoke"]),
            "package": "system", "permission": [permission],
        }),
    }
}
