//! The obscured flags, the blocking of untrusted touches, and their explanation.

use serde_json::json;

use crate::seat::*;

const BOX: Rect = rect(100, 100, 100, 100);
const CLEAR: Option<u32> = Some(0);
const OBSCURED: Option<u32> = Some(1);
const PARTIALLY: Option<u32> = Some(2);
const BLOCKED: Option<u32> = None;

/// Android's flags on a tap that reaches the app.
fn tap(s: &mut Seat, x: i32, y: i32) -> Option<u32> {
    match s.tap(x, y)[..] {
        [(window, Down { obscured, .. })] if window == s.app => Some(obscured.number()),
        [] if matches!(s.reports[..], [Report::Undelivered(Decision::Blocked { .. })]) => None,
        ref heard => panic!("{heard:?} {:?}", s.reports),
    }
}

fn through(covers: &[(&str, T, f32)]) -> Option<u32> {
    let mut s = Seat::new();
    for &(package, of, alpha) in covers {
        s.show(package, of, Params { alpha, ..placed(BOX, PASS) });
    }
    tap(&mut s, 150, 150)
}

#[test]
fn a_packages_own_cover_neither_marks_nor_blocks() {
    for of in [T::APPLICATION_OVERLAY, T::TOAST, T::APPLICATION] {
        assert_eq!(through(&[("app", of, 1.0)]), CLEAR, "{of}");
    }
}

#[test]
fn a_foreign_overlay_marks_up_to_opacity_point_eight_and_blocks_above() {
    for of in [T::APPLICATION_OVERLAY, T::SYSTEM_OVERLAY, T::PHONE] {
        let results = [0.0, 0.7, 0.8, 0.801, 1.0].map(|alpha| through(&[("foreign", of, alpha)]));
        assert_eq!(results, [CLEAR, OBSCURED, OBSCURED, BLOCKED, BLOCKED], "{of}");
    }
}

#[test]
fn opacities_combine_within_a_package_and_not_across_packages() {
    let overlay = |package, alpha| (package, T::APPLICATION_OVERLAY, alpha);
    assert_eq!(through(&[overlay("a", 0.5), overlay("a", 0.5)]), OBSCURED);
    assert_eq!(through(&[overlay("a", 0.6), overlay("b", 0.1), overlay("a", 0.6)]), BLOCKED);
    assert_eq!(through(&[overlay("a", 0.7), overlay("b", 0.7)]), OBSCURED);
}

#[test]
fn the_greatest_opacity_is_a_setting() {
    let mut s = Seat::with(Settings { max_obscuring_opacity: 1.0, ..Settings::default() });
    s.overlay("foreign", BOX, PASS);
    assert_eq!(tap(&mut s, 150, 150), OBSCURED);
}

#[test]
fn a_foreign_toast_activity_or_system_window_blocks_at_any_alpha() {
    for of in [T::TOAST, T::APPLICATION, T::SYSTEM_DIALOG] {
        assert_eq!(
            [0.0, 0.01].map(|alpha| through(&[("foreign", of, alpha)])),
            [CLEAR, BLOCKED],
            "{of}"
        );
    }
}

#[test]
fn trusted_types_neither_mark_nor_block() {
    for number in
        [2011, 2012, 2027, 2000, 2019, 2024, 2015, 2034, 2032, 2022, 2039, 2040, 2031, 2041]
    {
        let mut s = Seat::new();
        s.show("foreign", T(number), Params { reserve: Some(0), ..placed(SCREEN, PASS) });
        assert_eq!(tap(&mut s, 150, 150), CLEAR, "{}", T(number));
    }
}

#[test]
fn a_trusted_flag_counts_only_while_its_permission_is_held() {
    for private_flags in [PrivateFlags::TRUSTED_OVERLAY, PrivateFlags::SYSTEM_APPLICATION_OVERLAY] {
        let mut s = Seat::new();
        s.show("foreign", T::APPLICATION_OVERLAY, Params { private_flags, ..placed(BOX, PASS) });
        assert_eq!(tap(&mut s, 150, 150), CLEAR);
        let package = s.policy.package_named("foreign").unwrap();
        s.policy.revoke(package, Permissions::all() - Permissions::SYSTEM_ALERT_WINDOW);
        assert_eq!(tap(&mut s, 150, 150), BLOCKED);
    }
}

#[test]
fn a_foreign_text_toast_lets_touches_through() {
    let mut s = Seat::new();
    let client = s.client("foreign");
    s.policy
        .enqueue_toast(client, ToastContent::Text("hello".into()), ToastDuration::Short)
        .unwrap();
    let toast = s.policy.stack(s.screen)[0].id;
    s.draw(toast);
    let centre = s.policy.window(toast).unwrap().frame.center();
    assert_eq!(tap(&mut s, centre.x, centre.y), CLEAR);
}

#[test]
fn a_toast_meant_to_be_clickable_sees_a_tap_only_from_level_19_to_30() {
    for (api_level, sees) in [(18, false), (19, true), (30, true), (31, false)] {
        let mut s = Seat::with(Settings { api_level, ..Settings::default() });
        let toast = s.show("app", T::TOAST, placed(BOX, F::empty()));
        assert_eq!(s.tap(150, 150)[0].0, if sees { toast } else { s.app }, "{api_level}");
    }
}

#[test]
fn a_foreign_window_in_the_targets_activity_only_marks() {
    let mut s = Seat::new();
    let request = AddWindow::new(s.client("guest"), T::APPLICATION_PANEL);
    s.open(AddWindow { token: TokenChoice::ChildOf(s.app), params: placed(BOX, PASS), ..request });
    assert_eq!(tap(&mut s, 150, 150), OBSCURED);
}

#[test]
fn an_overlay_away_from_the_point_marks_partially_and_a_hidden_one_not_at_all() {
    let mut s = Seat::new();
    s.overlay("foreign", BOX, PASS);
    assert_eq!(tap(&mut s, 10, 10), PARTIALLY);
    let package = s.policy.package_named("foreign").unwrap();
    s.policy.set_app_op(package, AppOp::SystemAlertWindow, AppOpMode::Ignored);
    assert_eq!(tap(&mut s, 150, 150), CLEAR);
}

#[test]
fn an_empty_input_region_is_no_way_around_blocking() {
    let mut s = Seat::new();
    let by = s.overlay("foreign", BOX, F::NOT_FOCUSABLE);
    let decision = s.router.decide(&s.policy, &|w: &Window, _| w.id != by, s.screen, at(150, 150));
    assert_eq!(decision, Decision::Blocked { window: s.app, by, opacity: Some(1.0) });
}

#[test]
fn a_blocked_press_tells_no_watcher_be_it_a_click_or_a_later_finger() {
    let mut s = Seat::new();
    s.overlay("foreign", BOX, PASS | F::WATCH_OUTSIDE_TOUCH);
    assert_eq!([s.point(150, 150), s.button(true), s.button(false), s.tap(150, 150)].concat(), []);
    s.down(0, 10, 10);
    assert_eq!(s.down(1, 150, 150), []);
}

#[test]
fn an_explanation_lists_each_window_down_to_the_target() {
    let mut s = Seat::new();
    s.show("paper", T::WALLPAPER, Params::default());
    let veil =
        s.show("foreign", T::APPLICATION_OVERLAY, Params { alpha: 0.9, ..placed(BOX, PASS) });
    let bubble = s.overlay("app", rect(0, 0, 10, 10), F::NOT_FOCUSABLE);
    let (app, explanation) =
        (s.app, s.router.explain_touch(&s.policy, &WholeFrames, s.screen, at(150, 150)));
    let expected = [
        "A touch at 150,150, from the top:".to_owned(),
        format!(
            "  window {bubble} (application_overlay of app, 10x10 at 0,0) passes: the point is outside its frame"
        ),
        format!(
            "  window {veil} (application_overlay of foreign, 100x100 at 100,100) passes: it has not_touchable; it obscures the point with opacity 0.9"
        ),
        format!("  window {app} (base_application of app, 800x600 at 0,0) takes it"),
        format!("It is {}.", Decision::Blocked { window: app, by: veil, opacity: Some(0.9) }),
    ];
    assert_eq!(explanation.to_string(), expected.join("\n"));
    let value = serde_json::to_value(&explanation).unwrap();
    assert_eq!((&value["outcome"], &value["by"]), (&json!("blocked"), &json!(veil)));
    assert_eq!(value["windows"][1]["verdict"], "not_touchable");
}
