//! Life as a service: launching, restarting, reloading and stopping.

use std::fs;
use std::os::unix::net::UnixDatagram;

use rustix::process::Signal;

use crate::harness::{PATIENCE, Transom, count, eventually};

fn read_when_written(transom: &Transom, name: &str) -> String {
    eventually(name, || {
        fs::read_to_string(transom.path(name)).ok().filter(|text| text.ends_with('\n'))
    })
}

fn is_running(pid: &str) -> bool {
    fs::read_to_string(format!("/proc/{}/stat", pid.trim()))
        .is_ok_and(|stat| !stat.contains(") Z "))
}

#[test]
fn the_commands_or_the_main_packages_status_is_passed_on() {
    let status = |config, args: &[&str]| Transom::launch(config, args, |_| ()).wait_for_exit();
    assert_eq!(status("", &["--", "sh", "-c", "exit 7"]), Some(7));
    assert_eq!(status("", &["--", "sh", "-c", "kill -KILL $$"]), Some(128 + 9));
    assert_eq!(status("", &["--", "no-such-program"]), Some(127));
    assert_eq!(status("[package.till]\nexec = ['sh', '-c', 'exit 5']\nmain = true", &[]), Some(5));
}

#[test]
fn a_bad_configuration_stops_the_start_with_file_line_and_cause() {
    let mut transom = Transom::launch("[package.till]\nrestart = 'allways'", &[], |_| ());
    assert_eq!(transom.wait_for_exit(), Some(1));
    assert_eq!(
        transom.log(),
        "transom: config.toml:2: unknown value `allways`; did you mean `always`?\n"
    );
}

#[test]
fn a_launched_program_is_its_package_and_has_a_splash_until_it_draws() {
    let transom = Transom::start_with(
        "[package.till]\nsplash = true\nexec = ['sh', '-c',
         'until [ -e go ]; do sleep 0.05; done; exec transom window --type 1 --color ff0000']",
        &["--clock", "virtual"],
        |_| (),
    );
    transom.wait_for_window("the splash", |it| it["type"] == 3 && it["package"] == "till");
    assert!(count(&transom.screenshot(), 0xffffff) > 50, "it names the package");
    fs::write(transom.path("go"), "").unwrap();
    transom.wait_for_window("the app", |it| it["type"] == 1 && it["package"] == "till");
    assert_eq!((transom.windows().len(), transom.pixel(400, 300)), (1, 0xff0000));
}

#[test]
fn a_program_that_keeps_failing_is_restarted_behind_a_diagnostic_screen() {
    let transom = Transom::start(
        "[package.till]\nrestart = 'on_failure'\nexec = ['sh', '-c',
         '[ -e mended ] || exit 4; exec transom window --type 1 --color ff0000']",
    );
    transom.wait_for_window("the diagnostic screen", |it| it["package"] == "transom");
    assert!(count(&transom.screenshot(), 0xffffff) > 50, "it has text");
    for delay in ["250.00ms", "500.00ms", "1.00s"] {
        assert!(
            transom
                .log()
                .contains(&format!("till exited with status 4; starting it again in {delay}"))
        );
    }
    fs::write(transom.path("mended"), "").unwrap();
    transom.wait_for_pixel(400, 300, 0xff0000);
    assert_eq!(transom.windows().len(), 1);
}

#[test]
fn sigterm_ends_children_politely_and_then_by_force() {
    let mut transom = Transom::start(
        r#"
        package.polite.exec = ['sh', '-c', 'trap "echo > said-goodbye; exit" TERM; echo $$ > polite; sleep 600 & wait']
        package.stubborn.exec = ['sh', '-c', 'trap "" TERM; sleep 600 & echo $! > stubborn; wait']
        "#,
    );
    let pids = ["polite", "stubborn"].map(|name| read_when_written(&transom, name));
    transom.signal(Signal::TERM);
    assert_eq!(transom.wait_for_exit(), Some(0));
    assert!(transom.path("said-goodbye").exists());
    eventually("the children to end", || (!pids.iter().any(|pid| is_running(pid))).then_some(()));
    assert!(
        !transom.path("wayland-test").exists() && !transom.path("wayland-test.control").exists()
    );
}

#[test]
fn a_reload_keeps_clients_and_a_bad_one_keeps_the_old_configuration() {
    const ALLOWED: &str = "package.helpdesk.permissions = ['system_alert_window']";
    let transom = Transom::start(ALLOWED);
    let mut overlay = transom.window("helpdesk", "--type application_overlay --color ff0000");

    fs::write(transom.path("config.toml"), "[package.helpdesk]\npermisions = []").unwrap();
    let complaint = String::from_utf8(transom.try_ctl(&["reload"]).stderr).unwrap();
    assert!(complaint.contains("config.toml:2: unknown key `permisions`"), "{complaint}");
    assert_eq!(transom.pixel(1, 1), 0xff0000);

    fs::write(
        transom.path("config.toml"),
        "[package.helpdesk]\n[package.new]\nexec = ['sh', '-c', 'echo > new']",
    )
    .unwrap();
    transom.ctl("reload");
    overlay.expect("hidden");
    read_when_written(&transom, "new");

    fs::write(transom.path("config.toml"), ALLOWED).unwrap();
    transom.signal(Signal::HUP);
    overlay.expect("shown");
}

#[test]
fn the_service_manager_hears_of_readiness_life_and_stopping() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("notify");
    let manager = UnixDatagram::bind(&path).unwrap();
    manager.set_read_timeout(Some(PATIENCE)).unwrap();
    let hear = || {
        let mut message = [0; 64];
        let length = manager.recv(&mut message).unwrap();
        String::from_utf8_lossy(&message[..length]).into_owned()
    };
    let transom = Transom::launch("", &[], |run| {
        _ = run.env("NOTIFY_SOCKET", &path).env("WATCHDOG_USEC", "400000")
    });
    assert_eq!([hear(), hear(), hear()], ["READY=1", "WATCHDOG=1", "WATCHDOG=1"]);
    transom.ctl("quit");
    assert_eq!(std::iter::repeat_with(hear).find(|it| it != "WATCHDOG=1").unwrap(), "STOPPING=1");
}

/// Prints its own socket, and then what it finds of itself and of the sockets that it is told of.
const PROBE: &str = r#"
import glob, json, os, socket, time
own = os.path.join(os.environ["XDG_RUNTIME_DIR"], os.environ["WAYLAND_DISPLAY"])
def say(**facts): os.write(1, (json.dumps({"of": os.environ["WHO"], **facts}) + "\n").encode())
def reach(path):
    try: socket.socket(socket.AF_UNIX).connect(path); return "reached"
    except OSError as error: return type(error).__name__
descriptors = [n for n in range(1024) if os.path.lexists(f"/proc/self/fd/{n}")]
say(socket=own)
while not os.path.exists(os.environ["TARGETS"]): time.sleep(0.05)
blocked = [l.split()[1] for l in open("/proc/self/status") if l.startswith(("SigBlk", "CapEff"))]
say(reach={p: reach(p) for p in open(os.environ["TARGETS"]).read().split()}, uid=os.getuid(),
    groups=os.getgroups(), descriptors=descriptors, masks=blocked, secret=os.environ.get("SECRET"))
"#;

#[test]
fn a_package_under_another_user_reaches_only_its_own_socket_and_inherits_nothing() {
    use std::os::unix::fs::PermissionsExt;
    let shared = tempfile::tempdir().unwrap();
    let targets = shared.path().join("targets");
    let package = |name| {
        format!(
            "[package.{name}]\nuser = '{name}'\nexec = ['/usr/bin/python3', '-c', '''{PROBE}''']\n\
             env = {{ WHO = '{name}', TARGETS = {targets:?} }}\n"
        )
    };
    let config = package("nobody") + &package("daemon") + "[package.local]";
    let transom = Transom::start_as_root(&config, |run| _ = run.env("SECRET", "the compositor's"));
    // Open, so that the sockets are shown to protect themselves.
    for folder in [shared.path(), &transom.path("")] {
        fs::set_permissions(folder, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let said = |who: &str, what: &str| {
        eventually(what, || {
            let log = transom.log();
            let mut lines =
                log.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
            lines.find(|line| line["of"] == who && line.get(what).is_some())
        })
    };
    assert!(transom.command_as("local", "true").status().unwrap().success());
    let [own, other] =
        ["nobody", "daemon"].map(|who| said(who, "socket")["socket"].as_str().unwrap().to_owned());
    let [control, local] =
        ["wayland-test.control", "wayland-test@2"].map(|it| transom.path(it).display().to_string());
    fs::write(shared.path().join("draft"), [&*own, &other, &control, &local].join(" ")).unwrap();
    fs::rename(shared.path().join("draft"), &targets).unwrap();

    let denied = "PermissionError";
    let expected = serde_json::json!({
        "of": "nobody", "uid": 65534, "groups": [65534], "descriptors": [0, 1, 2], "secret": null,
        "masks": ["0000000000000000", "0000000000000000"],
        "reach": { own: "reached", other: denied, control: denied, local: denied },
    });
    assert_eq!(said("nobody", "reach"), expected);
}
