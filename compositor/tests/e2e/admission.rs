//! Packages, tokens and refusals, as a client meets them.

use serde_json::{Value, json};

use crate::harness::{Process, Transom, count, eventually};

const CONFIG: &str = r#"
[package.helpdesk]
permissions = ["system_alert_window"]
[package.bar]
permissions = ["internal_system_window", "status_bar_service"]
[package.plain]
"#;
const OVERLAY: &str = "--type application_overlay --flags not_focusable --size 100x80 --at 20,30";

#[track_caller]
fn refusal(transom: &Transom, package: &str, options: &str) -> Value {
    let mut window = transom.ask_window(package, options);
    let answer = window.expect_any(&["refused", "added"]);
    assert_eq!(answer["event"], "refused", "{options}");
    assert_eq!(window.wait_for_exit(), Some(3));
    answer
}

fn secret(window: &Process, which: &str) -> String {
    window.saw("added").unwrap()[which].as_str().unwrap().into()
}

#[test]
fn an_overlay_is_admitted_by_permission_and_stays_above_a_later_app() {
    let transom = Transom::start(CONFIG);
    let _overlay = transom.window("helpdesk", &format!("{OVERLAY} --color ff0000 --title help"));
    let _app = transom.window("", "--type base_application --color 0000ff");

    let shot = transom.screenshot();
    assert_eq!((count(&shot, 0xff0000), count(&shot, 0x0000ff)), (100 * 80, 800 * 600 - 100 * 80));
    let top = &transom.windows()[0];
    let frame = json!({"x": 20, "y": 30, "width": 100, "height": 80});
    assert_eq!((&top["title"], &top["package"]), (&json!("help"), &json!("helpdesk")));
    assert_eq!((&top["type"], &top["layer"], &top["frame"]), (&json!(2038), &json!(12), &frame));
    assert_eq!((&top["visible"], &top["focused"]), (&json!(true), &json!(false)));
}

#[test]
fn the_same_overlay_from_anyone_else_is_refused_and_never_drawn() {
    let transom = Transom::start(CONFIG);
    for package in ["", "plain"] {
        let refused = refusal(&transom, package, &format!("{OVERLAY} --color ff0000"));
        assert_eq!(
            (&refused["code"], &refused["result"]),
            (&json!(-8), &json!("permission_denied"))
        );
        assert!(refused["reason"].as_str().unwrap().contains("system_alert_window"));
    }
    assert_eq!(count(&transom.screenshot(), 0), 800 * 600);
    let refusals = transom.json("refusals");
    assert_eq!(refusals[0]["package"], format!("uid:{}", rustix::process::geteuid().as_raw()));
    assert_eq!((&refusals[1]["package"], &refusals[1]["code"]), (&json!("plain"), &json!(-8)));
}

#[test]
fn each_refusal_reaches_the_client_with_its_code() {
    let transom = Transom::start(CONFIG);
    let app = transom.window("", "--type base_application");
    let panel =
        transom.window("", &format!("--type application_panel --token {}", secret(&app, "handle")));
    let _bar = transom
        .window("bar", "--type status_bar --size 800x20 --gravity top --flags not_focusable");
    let (wallpaper, activity) =
        (transom.ctl("token add wallpaper"), transom.ctl("token add application"));
    let _starting = transom.window("", &format!("--type application_starting --token {activity}"));
    let second_starting =
        refusal(&transom, "", &format!("--type application_starting --token {activity}"));
    assert_eq!(second_starting["code"], -5);
    transom.ctl(&format!("token remove {activity}"));

    for (code, package, options) in [
        (-1, "", "--type application --token none".into()),
        (-2, "", format!("--type application_panel --token {}", secret(&panel, "handle"))),
        (-3, "", format!("--type application --token {wallpaper}")),
        (-1, "", format!("--type application --token {activity}")),
        (-6, "", format!("--type application_starting --token {}", secret(&app, "token"))),
        (-7, "bar", "--type status_bar".into()),
        (-8, "helpdesk", "--type status_bar".into()),
        (-9, "", "--type application --display DP-9".into()),
        (-10, "", "--type 500".into()),
    ] {
        assert_eq!(refusal(&transom, package, &options)["code"], code, "{options}");
    }
}

#[test]
fn what_hangs_on_a_dead_client_or_a_removed_token_goes_with_it() {
    let transom = Transom::start(CONFIG);
    let token = transom.ctl("token add wallpaper");
    let mut wallpaper = transom.window("", &format!("--type wallpaper --token {token}"));
    let app = transom.window("", "--type base_application");
    let mut panel = transom
        .window("plain", &format!("--type application_panel --token {}", secret(&app, "handle")));

    drop(app);
    panel.expect("removed");
    transom.ctl(&format!("token remove {token}"));
    wallpaper.expect("removed");
    let nothing = json!({
        "clients": 0, "windows": 0, "tokens": 0,
        "objects": 0, "surfaces": 0, "pools": 0, "pool_bytes": 0,
    });
    eventually("all to be freed", || (transom.json("stats") == nothing).then_some(()));
}

#[test]
fn no_listing_or_log_shows_a_secret_whole() {
    let transom =
        Transom::start_with(CONFIG, &[], |run| _ = run.env("TRANSOM_LOG", "transom=debug"));
    let app = transom.window("", "--type base_application");
    let (handle, token) = (secret(&app, "handle"), secret(&app, "token"));
    refusal(&transom, "", &format!("--type input_method --token {token}"));

    let id = &transom.windows()[0]["id"];
    let questions = ["windows".into(), "refusals".into(), format!("explain window {id}")];
    let said =
        questions.map(|it: String| transom.ctl(&it) + &transom.json(&it).to_string()).concat()
            + &transom.log();
    assert!(said.contains("input_method") && !said.contains(&handle) && !said.contains(&token));
}

#[test]
fn a_package_is_matched_by_uid_and_the_unlisted_can_be_shut_out() {
    let uid = rustix::process::geteuid().as_raw();
    let transom = Transom::start(&format!(
        "[package.mine]\nuid = {uid}\npermissions = ['system_alert_window']"
    ));
    let _overlay = transom.window("", OVERLAY);
    assert_eq!(transom.windows()[0]["package"], "mine");

    let transom = Transom::start("policy.unlisted = 'refuse'\n[package.till]");
    assert_eq!(refusal(&transom, "", "--type base_application")["code"], -8);
    transom.window("till", "--type base_application");
}

#[test]
fn the_api_level_decides_what_the_overlay_permission_admits() {
    let device = |level| Transom::start(&format!("policy.api_level = {level}\n{CONFIG}"));
    device(23).window("helpdesk", "--type system_error");
    assert_eq!(refusal(&device(26), "helpdesk", "--type system_error")["code"], -8);
}

#[test]
fn rights_that_change_hide_and_show_a_window_at_once() {
    let transom = Transom::start(CONFIG);
    let mut overlay = transom.window("helpdesk", &format!("{OVERLAY} --color ff0000"));
    for (take, give) in [
        ("revoke helpdesk system_alert_window", "grant helpdesk SYSTEM_ALERT_WINDOW"),
        (
            "appop helpdesk system_alert_window ignored",
            "appop helpdesk system_alert_window default",
        ),
    ] {
        transom.ctl(take);
        assert_eq!(transom.pixel(50, 50), 0);
        overlay.expect("hidden");
        transom.ctl(give);
        assert_eq!(transom.pixel(50, 50), 0xff0000);
        overlay.expect("shown");
    }
}
