//! `check`, `exec` and the questions that `ctl` answers.

use std::fs;

use serde_json::json;

use crate::harness::Transom;

#[test]
fn check_says_what_each_package_may_do_and_which_are_not_isolated() {
    let transom = Transom::start("");
    let config = "[package.helpdesk]\npermissions = ['system_alert_window']\nexec = ['helpdesk']";
    fs::write(transom.path("other.toml"), config).unwrap();
    let output = transom.command("transom").args(["check", "other.toml"]).output().unwrap();
    let said = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    assert!(
        said.contains(", application_overlay") && said.contains("reach the control socket"),
        "{said}"
    );
}

#[test]
fn a_command_that_cannot_be_carried_out_says_why() {
    let transom = Transom::start("[package.helpdesk]");
    for (words, cause) in [
        ("exec --as helpdsk -- true", "unknown package `helpdsk`; did you mean `helpdesk`?"),
        ("exec --as helpdesk -- no-such-program", "cannot run \"no-such-program\""),
        ("ctl grant helpdesk system_alert", "system_alert_window"),
        ("ctl tap 800 0", "outside the 800x600 display"),
        ("ctl touch up 3", "finger 3 is not down"),
        ("ctl key nonsense", "there is no key \"nonsense\""),
        ("ctl explain window 9", "there is no window 9"),
        ("ctl advance 5", "--clock virtual"),
        ("ctl output set HEADLESS-1 --rotate 45", "45 is not 0, 90, 180 or 270"),
        ("ctl screenshot missing/shot.png", "missing/shot.png"),
        ("ctl screenshot x.png --display HEADLESS-2", "did you mean `HEADLESS-1`?"),
        ("run --backend headless --socket wayland-test", "another compositor listens"),
    ] {
        let output = transom.command("transom").args(words.split(' ')).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success() && said.contains(cause), "{words}: {said}");
    }
    transom.ctl("windows");
}

#[test]
fn the_lines_that_explain_add_prints_do_admit_the_window() {
    for window_type in ["application_overlay", "status_bar", "input_method", "keyguard"] {
        let transom = Transom::start("[package.till]");
        let question = format!("explain add --as till --type {window_type}");
        let answer = transom.json(&question);
        assert_eq!(answer["admitted"], false);
        assert!(transom.windows().is_empty());

        let lines: Vec<String> = serde_json::from_value(answer["configuration"].clone()).unwrap();
        fs::write(transom.path("config.toml"), lines.join("\n")).unwrap();
        transom.ctl("reload");
        assert_eq!(transom.json(&question)["admitted"], true);
        transom.window("till", &format!("--type {window_type}"));
    }
}

#[test]
fn explain_window_says_why_it_is_hidden() {
    let transom = Transom::start("package.helpdesk.permissions = ['system_alert_window']");
    let _overlay = transom.window("helpdesk", "--type application_overlay");
    transom.ctl("revoke helpdesk system_alert_window");
    let question = format!("explain window {}", transom.windows()[0]["id"]);
    assert_eq!(transom.json(&question)["hidden"], json!({"cause": "permission_revoked"}));
    assert!(transom.ctl(&question).contains("lost the right"));
}

#[test]
fn a_title_stays_text_in_listings_and_logs() {
    const TITLE: &str = "a\x1b[2J\u{9b}\u{202e}\nforged";
    let transom = Transom::start("");
    let ask = |window_type| {
        let mut command = transom.command("transom");
        crate::harness::Process::spawn(command.args([
            "window",
            "--type",
            window_type,
            "--title",
            TITLE,
        ]))
    };
    let mut app = ask("application");
    app.expect("added");
    ask("system_error").expect("refused");

    assert_eq!(transom.windows()[0]["title"], TITLE);
    for said in ["windows", "windows --json", "refusals", "refusals --json"]
        .map(|it| transom.ctl(it))
        .into_iter()
        .chain([transom.log()])
    {
        assert!(said.contains("forged") && !said.contains("\nforged"), "{said}");
        assert!(!said.contains(['\x1b', '\u{9b}', '\u{202e}']), "{said}");
    }
}
