use transom_policy::{Flags, Permissions, WindowType};
use transom_render::Transform;

use super::*;

const SAMPLE: &str = r#"# Café
[policy]
api_level = 28
app_layout = "freeform"
unlisted = "refuse"

[output."*"]
scale = 1.5
rotate = 180

[output.HDMI-A-1]
rotate = 90

[package."Caffè"]
exec = ["/opt/kaffeehäuser/till"]
restart = "on_failure"
permissions = ["system_alert_window"]
env = { LANG = "de_DE.UTF-8" }

[[package."Caffè".window]]
title = "Menü *"
type = "input_method"
flags = ["not_focusable"]
"#;

fn parse(text: &str) -> Config {
    Config::parse("c.toml", text.as_bytes()).unwrap()
}

fn error(text: &str) -> String {
    Config::parse("c.toml", text.as_bytes()).unwrap_err().to_string()
}

fn assert_is_sample(config: &Config) {
    assert_eq!(config.policy.api_level, 28);
    assert_eq!(config.policy.app_layout, AppLayout::Freeform);
    assert_eq!(config.policy.unlisted, Unlisted::Refuse);
    let package = config.package("Caffè").unwrap();
    assert_eq!(package.exec, ["/opt/kaffeehäuser/till"]);
    assert_eq!(package.restart, Restart::OnFailure);
    assert_eq!(package.permissions, Permissions::SYSTEM_ALERT_WINDOW);
    assert_eq!(package.env["LANG"], "de_DE.UTF-8");
    assert_eq!(package.rules[0].window_type, Some(WindowType::INPUT_METHOD));
    assert_eq!(package.rules[0].params.flags, Some(Flags::NOT_FOCUSABLE));
}

#[test]
fn the_way_a_file_was_saved_makes_no_difference() {
    let windows = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let files: [Vec<u8>; 7] = [
        SAMPLE.into(),
        windows.clone().into(),
        SAMPLE.replace('\n', "\r").into(),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(SAMPLE, u16::to_le_bytes),
        utf16(SAMPLE, u16::to_be_bytes),
    ];
    for file in files {
        assert_is_sample(&Config::parse("c.toml", &file).unwrap());
    }
}

#[test]
fn keys_and_names_may_be_in_any_letter_case() {
    let shouted = [
        ("[policy]", "[Policy]"),
        ("api_level", "API_LEVEL"),
        ("freeform", "FreeForm"),
        ("refuse", "REFUSE"),
        ("on_failure", "On-Failure"),
        ("system_alert_window", "SYSTEM_ALERT_WINDOW"),
        ("type = \"input_method", "Type = \"TYPE_INPUT_METHOD"),
        ("not_focusable", "Flag_Not_Focusable"),
    ];
    let text = shouted.iter().fold(SAMPLE.to_owned(), |text, (from, to)| text.replace(from, to));
    assert_is_sample(&parse(&text));
}

#[test]
fn a_legacy_code_page_is_refused_at_its_line() {
    let error = Config::parse("c.toml", b"[policy]\n# caf\xe9\n").unwrap_err().to_string();
    assert_eq!(error, "c.toml:2: this line is neither UTF-8 nor UTF-16; save the file as UTF-8");
}

#[test]
fn a_mistake_gets_its_line_its_cause_and_the_nearest_name() {
    for (text, line, words) in [
        ("[policy]\napi_levle = 3", 2, "unknown key `api_levle`; did you mean `api_level`?"),
        ("\n[polcy]", 2, "did you mean `policy`?"),
        ("[policy]\n\nunlisted = 'refuze'", 3, "the nearest is \"refuse\""),
        ("[policy]\nhome = 'til'\n[package.till]", 2, "did you mean `till`?"),
        ("[policy]\napi_level = 1\nAPI_level = 2", 2, "given twice"),
        ("[package.a]\npermissions = ['system_alert']", 2, "system_alert_window"),
        ("[package.a]\nexec = 'foot'", 2, "a program and its arguments"),
        ("[package.a]\ntokens = ['toast']", 2, "needs no service token"),
        ("[package.a]\nuid = 5\n[package.b]\nuid = 5", 4, "both claim uid 5"),
        ("\n[package.'uid:0']", 2, "colon"),
        ("[[package.a.window]]\ntype = 2\nflagz = []", 3, "did you mean `flags`?"),
        ("[[package.a.window]]\nalpha = 1\ntitel = ''", 3, "did you mean `title`?"),
        ("[[package.a.window]]\n\ntype = 'tost'", 3, "toast"),
        ("[output.A]\nrotate = 45", 2, "45 is not 0, 90, 180 or 270"),
        ("[output.A]\nscale = nan", 2, "NaN is not between"),
        ("[output.A]\nmode = '0x5'", 2, "is not a size"),
        ("[input.device.a]\ncalibration = [1, 0]", 2, "six finite numbers"),
    ] {
        let error = error(text);
        assert!(error.starts_with(&format!("c.toml:{line}: ")), "{text:?} gave {error}");
        assert!(error.contains(words), "{text:?} gave {error}");
    }
}

#[test]
fn a_connectors_section_is_filled_in_from_the_star() {
    let config = parse(SAMPLE);
    let (hdmi, other) = (config.output("hdmi-a-1"), config.output("DSI-1"));
    assert_eq!((hdmi.scale, hdmi.transform()), (Some(1.5), Transform::from_number(3)));
    assert_eq!((other.scale, other.transform()), (Some(1.5), Transform::from_number(2)));
}

#[test]
fn a_star_stands_for_any_run_of_characters() {
    for (pattern, text) in [("a", "a"), ("*", ""), ("a*", "abc"), ("*b*", "abc"), ("a*b*c", "abc")]
    {
        assert!(matches(pattern, text), "{pattern} {text}");
    }
    for (pattern, text) in [("a", "ab"), ("a*a", "a"), ("*b*a*", "abc"), ("a*", "ba")] {
        assert!(!matches(pattern, text), "{pattern} {text}");
    }
}
