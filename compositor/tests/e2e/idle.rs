//! Idleness: who keeps the screen on, and who hears that the user has gone.

use wayland_client::protocol::wl_seat::WlSeat;
use wayland_protocols::ext::idle_notify::v1::client::ext_idle_notifier_v1::ExtIdleNotifierV1;
use wayland_protocols::wp::idle_inhibit::zv1::client::zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1;

use crate::harness::{Process, Transom, eventually};

const CONFIG: &str = "[package.idler]\npermissions = ['manage_displays']";

fn device(config: &str) -> Transom {
    Transom::start_with(config, &["--clock", "virtual"], |_| ())
}

#[test]
fn mpv_keeps_the_screen_on_while_it_plays_in_sight() {
    let transom = device("power.idle_timeout = 10");
    let mut command = transom.command("mpv");
    command.args([
        "--no-config",
        "--really-quiet",
        "--vo=wlshm",
        "--ao=null",
        "--load-scripts=no",
        "--osc=no",
    ]);
    let _mpv = Process::spawn(command.arg("av://lavfi:color=white:size=80x60:rate=2"));
    transom.wait_for_window("mpv's inhibitor", |it| {
        it["flags"].to_string().contains("keep_screen_on")
    });
    let is_lit = || transom.pixel(10, 10) > 0xf0_0000;
    eventually("the video to fill the screen", || is_lit().then_some(()));
    transom.ctl("advance 60000");
    assert!(is_lit());

    let _cover = transom.window("", "--type base_application --color ff0000");
    transom.ctl("advance 9999");
    assert!(is_lit());
    transom.ctl("advance 1");
    assert_eq!(transom.pixel(10, 10), 0);
}

#[test]
fn swayidle_runs_its_commands_when_the_user_goes_and_comes_back() {
    let transom = device(CONFIG);
    let mut command = transom.command_as("idler", "swayidle");
    let mut swayidle = Process::spawn(command.args([
        "timeout",
        "5",
        "echo gone; touch gone",
        "resume",
        "echo back",
    ]));
    eventually("swayidle to time out", || {
        transom.ctl("advance 5000");
        transom.path("gone").exists().then_some(())
    });
    transom.ctl("tap 10 10");
    assert_eq!([swayidle.line(), swayidle.line()], ["gone", "back"]);

    let mut unlisted = Process::spawn(transom.command("swayidle").args(["timeout", "5", "true"]));
    assert_ne!(unlisted.wait_for_exit(), Some(0));
}

#[test]
fn an_inhibitor_holds_back_idleness_but_not_input_idleness() {
    let transom = device(CONFIG);
    let mut raw = transom.raw("idler");
    let app = raw.toplevel("app", 0x0000ff);
    let inhibitor =
        raw.bind::<ZwpIdleInhibitManagerV1>().create_inhibitor(&app.surface, &raw.handle, ());
    let (notifier, seat) = (raw.bind::<ExtIdleNotifierV1>(), raw.bind::<WlSeat>());
    let idle = notifier.get_idle_notification(1000, &seat, &raw.handle, ());
    let input_idle = notifier.get_input_idle_notification(1000, &seat, &raw.handle, ());
    raw.roundtrip();

    let after = |raw: &mut crate::harness::Raw, command| {
        raw.roundtrip();
        transom.ctl(command);
        [raw.names(&idle).concat(), raw.names(&input_idle).concat()]
    };
    assert_eq!(after(&mut raw, "advance 999"), ["", ""]);
    assert_eq!(after(&mut raw, "advance 1"), ["", "Idled"]);
    inhibitor.destroy();
    assert_eq!(after(&mut raw, "advance 999"), ["", ""]);
    assert_eq!(after(&mut raw, "advance 1"), ["Idled", ""]);
    assert_eq!(after(&mut raw, "key a"), ["Resumed", "Resumed"]);

    transom.ctl("revoke idler manage_displays");
    assert_eq!(after(&mut raw, "advance 5000"), ["", ""]);
}

#[test]
fn idleness_wakes_the_compositor_on_the_real_clock() {
    let transom = Transom::start(CONFIG);
    let mut command = transom.command_as("idler", "swayidle");
    assert_eq!(Process::spawn(command.args(["timeout", "1", "echo gone"])).line(), "gone");
}
