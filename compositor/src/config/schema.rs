//! A JSON schema of the configuration, for editors. A test holds its keys to the parser's.

use serde_json::{Value, json};
use transom_policy::{Flags, InputFeatures, Orientation, Permissions, PrivateFlags, WindowType};

use crate::limits;

pub(crate) fn schema() -> Value {
    let mut root = table(json!({
        "policy": policy(),
        "package": by_name(package()),
        "output": by_name(output()),
        "input": input(),
        "power": table(json!({
            "idle_timeout": number("Seconds without input until the screens go off; 0 for never", 0.0, 31_536_000.0),
            "dream_after": number("Seconds without input until the dream starts; 0 for never", 0.0, 31_536_000.0),
        })),
        "appearance": table(json!({ "fades": of("boolean", "Whether toasts, dialogs and dim fade") })),
    }));
    root["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    root["title"] = "Transom's configuration".into();
    root
}

fn policy() -> Value {
    table(json!({
        "api_level": integer("The Android version to behave like", 1, 10_000),
        "app_layout": word("How applications share a display", ["fullscreen", "freeform"]),
        "unlisted": word("What clients of no package may show", ["apps", "refuse"]),
        "home": of("string", "The package that Home brings to the front"),
        "max_obscuring_opacity": number("The most opacity of foreign overlays that a touch passes through", 0.0, 1.0),
        "secure_keyguard": of("boolean", "Whether the lock screen authenticates"),
    }))
}

fn package() -> Value {
    let services = WindowType::ALL.iter().filter(|window_type| window_type.is_service());
    table(json!({
        "permissions": words("What it may do", Permissions::all().names()),
        "system": of("boolean", "Whether it holds every permission"),
        "tokens": words("The types that it has service tokens for", services),
        "target_sdk": integer("The Android version whose rules it expects", 1, 10_000),
        "uid": integer("Outside clients of this user belong to it", 0, u32::MAX.into()),
        "sandbox_app_id": of("string", "Clients in a sandbox of this app id belong to it"),
        "exec": { "description": "The program and its arguments", "type": "array", "items": { "type": "string" }, "minItems": 1 },
        "env": by_name(of("string", "A variable to add")),
        "user": of("string", "The user to launch it as"),
        "restart": word("When it is started again", ["never", "on_failure", "always"]),
        "main": of("boolean", "Whether Transom ends when it does"),
        "splash": of("boolean", "Whether its name shows until its first frame"),
        "window": { "description": "Rules for its unmodified windows", "type": "array", "items": rule() },
    }))
}

fn rule() -> Value {
    let offset = || of("integer", "In logical pixels");
    let length = || {
        or_number(word(
            "A length in logical pixels, or how it is found",
            ["match_parent", "wrap_content"],
        ))
    };
    let margin = || number("Added to the offset, as a fraction of the parent frame", -1.0, 1.0);
    let millis = || of("integer", "In milliseconds; negative for the default");
    table(json!({
        "app_id": of("string", "A pattern that the app id must match"),
        "title": of("string", "A pattern that the title must match"),
        "namespace": of("string", "A pattern that a layer surface's namespace must match"),
        "type": or_number(word("The type to ask for", WindowType::ALL)),
        "display": of("string", "The output to show it on"),
        "flags": or_number(words("Replaces its flags", Flags::all().names())),
        "private_flags": or_number(words("Replaces its private flags", PrivateFlags::all().names())),
        "input_features": or_number(words("Replaces its input features", InputFeatures::all().names())),
        "x": offset(), "y": offset(), "width": length(), "height": length(),
        "gravity": or_number(words("The edges that it is placed from", ["top", "bottom", "left", "right", "center", "fill"])),
        "horizontal_margin": margin(), "vertical_margin": margin(),
        "padding": table(json!({ "top": offset(), "right": offset(), "bottom": offset(), "left": offset() })),
        "reserve": of("integer", "What a bar or an input method keeps other windows out of"),
        "alpha": number("Its opacity", 0.0, 1.0),
        "dim_amount": number("How dark dim_behind makes what is below", 0.0, 1.0),
        "soft_input": or_number(words("What it wants of the keyboard", ["adjust_resize", "adjust_pan", "adjust_nothing", "state_hidden", "state_visible"])),
        "focus_on_demand": of("boolean", "Whether it has focus only from when it appears or is touched"),
        "hide_timeout": millis(), "user_activity_timeout": millis(),
        "brightness": number("The display's brightness while it is in front; -1 for none", -1.0, 1.0),
        "orientation": or_number(word("The way up that it asks the display to be", Orientation::ALL)),
    }))
}

fn output() -> Value {
    table(json!({
        "enabled": of("boolean", "Whether the connector is used"),
        "mode": of("string", "Such as 1920x1080 or 1920x1080@50"),
        "format": word("What is scanned out", ["xrgb8888", "rgb565"]),
        "rotate": { "description": "Degrees clockwise", "enum": [0, 90, 180, 270] },
        "flip": of("boolean", "Swaps left and right, before turning"),
        "scale": number("Pixels to a logical pixel", *limits::SCALE.start(), *limits::SCALE.end()),
        "primary": of("boolean", "Whether windows that name no display go here"),
        "mirror": of("string", "The output whose picture it shows"),
        "private_to": of("string", "The one package that may put windows here"),
        "backlight": of("string", "Its device in /sys/class/backlight"),
    }))
}

fn input() -> Value {
    let xkb = || of("string", "As in `man xkeyboard-config`");
    table(json!({
        "allow": { "description": "Patterns for the only devices that are used", "type": "array", "items": { "type": "string" } },
        "vt_switching": of("boolean", "Whether Ctrl+Alt+Fn leaves Transom"),
        "keyboard": table(json!({
            "layout": xkb(), "variant": xkb(), "model": xkb(), "options": xkb(),
            "repeat_rate": integer("Keys a second; 0 for no repeat", 0, 10_000),
            "repeat_delay": integer("In milliseconds", 0, 10_000),
        })),
        "cursor": table(json!({
            "show": word("When there is a cursor", ["auto", "never"]),
            "theme": of("string", "An Xcursor theme"),
            "size": integer("In logical pixels", 8, 256),
        })),
        "device": by_name(table(json!({
            "output": of("string", "The output that a touchscreen lies on"),
            "calibration": {
                "description": "The first two rows of libinput's calibration matrix",
                "type": "array", "items": { "type": "number" }, "minItems": 6, "maxItems": 6,
            },
        }))),
    }))
}

fn table(properties: Value) -> Value {
    json!({ "type": "object", "additionalProperties": false, "properties": properties })
}

fn by_name(each: Value) -> Value {
    json!({ "type": "object", "additionalProperties": each })
}

fn of(kind: &str, description: &str) -> Value {
    json!({ "description": description, "type": kind })
}

fn number(description: &str, least: f64, most: f64) -> Value {
    json!({ "description": description, "type": "number", "minimum": least, "maximum": most })
}

fn integer(description: &str, least: i64, most: i64) -> Value {
    json!({ "description": description, "type": "integer", "minimum": least, "maximum": most })
}

/// The names are offered, not enforced: any letter case and Android's prefixes are as good.
fn word(description: &str, names: impl IntoIterator<Item = impl ToString>) -> Value {
    let names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    json!({ "description": description, "anyOf": [{ "enum": names }, { "type": "string" }] })
}

fn words(description: &str, names: impl IntoIterator<Item = impl ToString>) -> Value {
    let list = json!({ "type": "array", "items": word(description, names) });
    json!({ "description": description, "anyOf": [list, { "type": "string" }] })
}

fn or_number(named: Value) -> Value {
    json!({ "description": named["description"], "anyOf": [named, { "type": "integer" }] })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::config::Config;

    /// Compares the keys of each table under `schema` with those that the parser expects of the
    /// table that `wrap` puts its argument in.
    fn check(schema: &Value, wrap: &dyn Fn(Value) -> Value, tables: &mut usize) {
        if let Some(properties) = schema["properties"].as_object() {
            let complaint =
                toml::from_str::<Config>(&toml::to_string(&wrap(json!({ "?": 0 }))).unwrap())
                    .unwrap_err();
            let expected: BTreeSet<&str> =
                complaint.message().split('`').skip(3).step_by(2).collect();
            assert_eq!(properties.keys().map(String::as_str).collect::<BTreeSet<_>>(), expected);
            *tables += 1;
            for (key, value) in properties {
                check(value, &|inner| wrap(json!({ key: inner })), tables);
            }
        } else if schema["additionalProperties"].is_object() {
            check(&schema["additionalProperties"], &|inner| wrap(json!({ "name": inner })), tables);
        } else if schema["items"].is_object() {
            check(&schema["items"], &|inner| wrap(json!([inner])), tables);
        }
    }

    #[test]
    fn the_schema_has_exactly_the_keys_that_the_parser_knows() {
        let mut tables = 0;
        check(&schema(), &|root| root, &mut tables);
        assert_eq!(tables, 12);
    }
}
