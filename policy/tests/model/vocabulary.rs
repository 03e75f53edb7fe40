//! Names and numbers, and the reference page that lists them.

use std::time::Duration;

use serde_json::{from_str, from_value, json, to_value};

use crate::device::*;

#[test]
fn names_parse_in_any_case_with_or_without_androids_prefix() {
    for text in
        ["application_overlay", "TYPE_APPLICATION_OVERLAY", " Type_Application-Overlay ", "2038"]
    {
        assert_eq!(text.parse(), Ok(T::APPLICATION_OVERLAY), "{text}");
    }
    for text in ["not_focusable,secure", "FLAG_SECURE | Not_Focusable", "0x2008", "8200"] {
        assert_eq!(text.parse(), Ok(F::NOT_FOCUSABLE | F::SECURE), "{text}");
    }
    assert_eq!("".parse(), Ok(F::empty()));
    assert_eq!("android.permission.SYSTEM_ALERT_WINDOW".parse(), Ok(P::SYSTEM_ALERT_WINDOW));
    assert_eq!("Bottom,right".parse(), Ok(Gravity::from_number(0x55)));
    assert_eq!("SOFT_INPUT_STATE_HIDDEN,adjust_pan".parse(), Ok(SoftInputMode::from_number(0x22)));
    assert_eq!("deny".parse(), Ok(AppOpMode::Errored));
    assert_eq!("match".parse(), Ok(Dimension::MatchParent));
}

#[test]
fn an_unknown_name_is_an_error_that_gives_the_nearest() {
    let error = "aplication_overlay".parse::<T>().unwrap_err();
    assert_eq!(
        error.to_string(),
        r#"unknown window type "aplication_overlay"; the nearest is "application_overlay""#
    );
    assert_eq!("secure,not_touchible".parse::<F>().unwrap_err().nearest(), "not_touchable");
    assert!("1".parse::<P>().is_err() && "-3".parse::<Dimension>().is_err());
    assert!("é".repeat(100_000).parse::<F>().unwrap_err().to_string().len() < 300);
}

#[test]
fn flags_have_androids_values() {
    let names = "allow_lock_while_screen_on dim_behind blur_behind not_focusable not_touchable \
        not_touch_modal touchable_when_waking keep_screen_on layout_in_screen layout_no_limits \
        fullscreen force_not_fullscreen dither secure scaled ignore_cheek_presses \
        layout_inset_decor alt_focusable_im watch_outside_touch show_when_locked show_wallpaper \
        turn_screen_on dismiss_keyguard split_touch hardware_accelerated layout_in_overscan \
        translucent_status translucent_navigation local_focus_mode slippery \
        layout_attached_in_decor draws_system_bar_backgrounds";
    for (bit, name) in names.split(' ').enumerate() {
        assert_eq!(name.parse::<F>().unwrap().number(), 1 << bit, "{name}");
    }
}

#[test]
fn what_is_printed_parses_back() {
    for of in T::ALL.iter().copied().chain([T(1500)]) {
        assert_eq!(
            (of.to_string().parse(), from_value::<T>(to_value(of).unwrap()).unwrap()),
            (Ok(of), of)
        );
    }
    let axis = [0, 1, 3, 5, 7, 8, 0xb];
    for gravity in axis
        .iter()
        .flat_map(|x| axis.map(|y| Gravity::from_number(x | y << 4)))
        .chain([Gravity::END])
    {
        assert_eq!(gravity.to_string().parse(), Ok(gravity));
    }
    assert_eq!(from_value::<F>(to_value(F::all()).unwrap()).unwrap(), F::all());
    assert_eq!(
        RefusalCode::ALL.iter().map(|code| -code.number()).collect::<Vec<_>>(),
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    );
}

#[test]
fn a_patch_changes_only_what_it_names() {
    let patch = json!({ "flags": ["not_touchable"], "width": 20, "height": "wrap", "hide_timeout": 500, "brightness": -1 });
    let mut params = Params { x: 7, brightness: Some(0.5), ..flags(F::SECURE) };
    from_value::<ParamsPatch>(patch).unwrap().apply(&mut params);
    let hide_timeout = Some(Duration::from_millis(500));
    assert_eq!(
        params,
        Params { x: 7, hide_timeout, flags: F::NOT_TOUCHABLE, ..sized(20, -2, Gravity::NONE) }
    );
    assert!(from_str::<ParamsPatch>(r#"{"flag": []}"#).is_err());
    assert!(
        from_str::<ParamsPatch>(r#"{"flags": ["secur"]}"#)
            .unwrap_err()
            .to_string()
            .contains("\"secure\"")
    );
}

#[test]
fn the_reference_has_a_row_for_every_name_with_its_number() {
    let reference = include_str!("../../../docs/reference.md");
    let mut rows: Vec<String> = Vec::new();
    let hex = |names: Vec<String>, bits: u32| format!("| `{}` | {bits:#x} |", names[0]);
    for of in T::ALL {
        let layer = match (of.layer(false), of.layer(true)) {
            _ if of.is_sub_window() => String::new(),
            (plain, internal) if plain == internal => format!(" {plain} |"),
            (plain, internal) => format!(" {plain} / {internal} |"),
        };
        rows.push(format!("| `{of}` | {} |{layer}", of.number()));
    }
    rows.extend(F::all().iter().map(|flag| hex(flag.names(), flag.number())));
    rows.extend(PrivateFlags::all().iter().map(|flag| hex(flag.names(), flag.number())));
    rows.extend(InputFeatures::all().iter().map(|flag| hex(flag.names(), flag.number())));
    rows.extend(
        SoftInputState::ALL.iter().map(|state| format!("| `{state}` | {:#x} |", state.number())),
    );
    rows.extend(
        SoftInputAdjust::ALL
            .iter()
            .map(|adjust| format!("| `{adjust}` | {:#x} |", adjust.number())),
    );
    rows.extend(RefusalCode::ALL.iter().map(|code| format!("| `{code}` | {} |", code.number())));
    rows.extend(P::all().names().iter().map(|name| format!("| `{name}` |")));
    rows.extend(Orientation::ALL.iter().map(|orientation| format!("`{orientation}`")));
    rows.retain(|row| !reference.contains(row));
    assert_eq!(rows, [""; 0]);
}
