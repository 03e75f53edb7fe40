//! The session lock, with swaylock and request by request.

use rustix::process::Signal;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_protocols::ext::session_lock::v1::client::ext_session_lock_manager_v1::ExtSessionLockManagerV1;
use wayland_protocols::ext::session_lock::v1::client::ext_session_lock_surface_v1::{
    self, ExtSessionLockSurfaceV1,
};
use wayland_protocols::ext::session_lock::v1::client::ext_session_lock_v1::{
    Event, ExtSessionLockV1,
};

use crate::harness::{Process, Raw, Transom, count, eventually};

const CONFIG: &str = "[package.locker]\npermissions = ['internal_system_window']";
const APP: u32 = 0x0000ff;
const ALL: usize = 800 * 600;

fn device() -> (Transom, Process) {
    let transom = Transom::start(CONFIG);
    let app = transom.window("", "--type base_application --color 0000ff");
    (transom, app)
}

fn ask(raw: &Raw) -> ExtSessionLockV1 {
    raw.bind::<ExtSessionLockManagerV1>().lock(&raw.handle, ())
}

#[track_caller]
fn lock(raw: &mut Raw) -> ExtSessionLockV1 {
    let lock = ask(raw);
    assert!(raw.wait(&lock, |event| Some(matches!(event, Event::Locked))));
    lock
}

/// A lock surface, and the serial of its configure.
fn cover(raw: &mut Raw, lock: &ExtSessionLockV1) -> (WlSurface, ExtSessionLockSurfaceV1, u32) {
    let surface = raw.surface();
    let role = lock.get_lock_surface(&surface, &raw.bind::<WlOutput>(), &raw.handle, ());
    let serial = raw.wait(&role, |event| match event {
        ext_session_lock_surface_v1::Event::Configure { serial, width: 800, height: 600 } => {
            Some(serial)
        }
        other => panic!("{other:?}"),
    });
    (surface, role, serial)
}

fn swaylock(transom: &Transom, color: &str) -> Process {
    Process::spawn(transom.command_as("locker", "swaylock").args(["--color", color]))
}

#[test]
fn swaylock_is_the_keyguard_and_its_death_leaves_the_device_locked_for_the_next() {
    let (transom, mut app) = device();
    let first = swaylock(&transom, "ff0000");
    let keyguard = transom.wait_for_window("the keyguard", |it| it["type"] == 2004);
    assert_eq!(keyguard["focused"], true);
    assert_eq!(count(&transom.screenshot(), 0xff0000), ALL);
    transom.ctl("tap 10 10");
    transom.ctl("key a");
    eventually("its ring to show the key", || {
        (count(&transom.screenshot(), 0xff0000) < ALL).then_some(())
    });

    drop(first);
    transom.wait_for_pixel(10, 10, 0);
    transom.ctl("tap 10 10");
    transom.ctl("key a");
    assert_eq!(count(&transom.screenshot(), 0), ALL);

    let second = swaylock(&transom, "00ff00");
    transom.wait_for_pixel(10, 10, 0x00ff00);
    second.signal(Signal::USR1);
    transom.wait_for_pixel(10, 10, APP);
    app.expect("shown");
    assert!(app.saw("touch_down").is_none() && app.saw("key").is_none());
}

#[test]
fn swaylock_covers_a_monitor_that_replaces_its_own() {
    let (transom, _app) = device();
    let _swaylock = swaylock(&transom, "ff0000");
    transom.wait_for_pixel(10, 10, 0xff0000);
    transom.ctl("output remove HEADLESS-1");
    transom.ctl("output add HEADLESS-2 --size 640x480");
    transom.wait_for_window("a keyguard", |it| it["type"] == 2004 && it["frame"]["width"] == 640);
    eventually("it to fill the monitor", || {
        (count(&transom.screenshot(), 0xff0000) == 640 * 480).then_some(())
    });
}

#[test]
fn swaylock_cannot_lock_without_the_right() {
    let (transom, _app) = device();
    assert_ne!(Process::spawn(&mut transom.command("swaylock")).wait_for_exit(), Some(0));
    assert_eq!(count(&transom.screenshot(), APP), ALL);
}

#[test]
fn locked_waits_for_the_next_frame_unless_the_screen_is_dark() {
    let rule = "[[package.locker.window]]\ntype = 'keyguard_dialog'";
    let transom = Transom::start(&format!("{CONFIG}\n{rule}"));
    transom.ctl("output set HEADLESS-1 --mode 800x600@1");
    let mut raw = transom.raw("locker");
    // It stays in sight, so its frame callbacks tell when frames are drawn.
    let witness = raw.toplevel("witness", APP).surface;
    let next_frame = |raw: &Raw| {
        let frame = witness.frame(&raw.handle, ());
        witness.commit();
        frame
    };
    let first = next_frame(&raw);
    raw.wait(&first, Some);

    let (second, asked) = (next_frame(&raw), lock(&mut raw));
    assert_eq!(raw.names(&second), ["Done"]);

    asked.unlock_and_destroy();
    raw.roundtrip();
    transom.ctl("power off");
    lock(&mut raw);
}

#[test]
fn only_the_holder_unlocks() {
    let (transom, _app) = device();
    let (mut holder, mut rival) = (transom.raw("locker"), transom.raw("locker"));
    let held = lock(&mut holder);
    let refused = ask(&rival);
    assert_eq!(rival.names(&refused), ["Finished"]);
    let surface = rival.surface();
    refused.get_lock_surface(&surface, &rival.bind::<WlOutput>(), &rival.handle, ());
    rival.paint(&surface, 800, 600, 0xff0000);
    refused.unlock_and_destroy();
    assert_eq!(rival.error().1, 1);

    // Not even by way of a second object of its own.
    ask(&holder).destroy();
    holder.roundtrip();
    assert_eq!(count(&transom.screenshot(), 0), ALL);
    held.unlock_and_destroy();
    holder.roundtrip();
    assert_eq!(count(&transom.screenshot(), APP), ALL);
}

#[test]
fn a_locker_that_loses_its_right_can_neither_unlock_nor_lock() {
    let (transom, _app) = device();
    let mut raw = transom.raw("locker");
    let (manager, held) = (raw.bind::<ExtSessionLockManagerV1>(), lock(&mut raw));
    transom.ctl("revoke locker internal_system_window");
    assert_eq!(raw.names(&held), ["Finished"]);
    held.unlock_and_destroy();
    let again = manager.lock(&raw.handle, ());
    assert_eq!(raw.names(&again), ["Finished"]);
    assert_eq!(count(&transom.screenshot(), 0), ALL);
}

#[test]
fn each_mistake_of_a_locker_is_an_error_that_leaves_the_device_locked() {
    let (transom, _app) = device();
    for (mistake, code) in [
        ("destroy", 0),
        ("second surface", 3),
        ("no ack", 0),
        ("no buffer", 1),
        ("wrong size", 2),
        ("wrong serial", 3),
    ] {
        let mut raw = transom.raw("locker");
        let held = lock(&mut raw);
        let (surface, role, serial) = cover(&mut raw, &held);
        match mistake {
            "destroy" => held.destroy(),
            "second surface" => {
                held.get_lock_surface(&raw.surface(), &raw.bind::<WlOutput>(), &raw.handle, ());
            }
            "no ack" => {}
            "wrong serial" => role.ack_configure(serial + 1),
            _ => role.ack_configure(serial),
        }
        if mistake == "wrong size" {
            surface.attach(Some(&raw.buffer(8, 8, 0).wl), 0, 0);
        }
        surface.commit();
        assert_eq!(raw.error().1, code, "{mistake}");
        assert_eq!(count(&transom.screenshot(), 0), ALL, "{mistake}");
    }
}
