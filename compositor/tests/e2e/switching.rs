//! One program listing another's windows, or bringing one to the front.

use wayland_client::Proxy;
use wayland_client::protocol::wl_output::WlOutput;
use wayland_client::protocol::wl_seat::WlSeat;
use wayland_protocols::ext::foreign_toplevel_list::v1::client::{
    ext_foreign_toplevel_handle_v1 as ext_handle,
    ext_foreign_toplevel_list_v1::{self as ext, ExtForeignToplevelListV1},
};
use wayland_protocols::xdg::activation::v1::client::xdg_activation_token_v1;
use wayland_protocols::xdg::activation::v1::client::xdg_activation_v1::XdgActivationV1;
use wayland_protocols_wlr::foreign_toplevel::v1::client::{
    zwlr_foreign_toplevel_handle_v1::{Event, ZwlrForeignToplevelHandleV1},
    zwlr_foreign_toplevel_manager_v1::{self as wlr, ZwlrForeignToplevelManagerV1},
};

use crate::harness::{Raw, Transom};

const CONFIG: &str = "[package.taskbar]\npermissions = ['manage_windows', 'system_alert_window']";
const ACTIVATED: [u8; 4] = 2u32.to_ne_bytes();

fn next_handle(
    raw: &mut Raw,
    manager: &ZwlrForeignToplevelManagerV1,
) -> ZwlrForeignToplevelHandleV1 {
    raw.wait(manager, |event| match event {
        wlr::Event::Toplevel { toplevel } => Some(toplevel),
        other => panic!("{other:?}"),
    })
}

fn wait_for_title(raw: &mut Raw, handle: &ZwlrForeignToplevelHandleV1, wanted: &str) {
    raw.wait(handle, |event| {
        matches!(event, Event::Title { title } if title == wanted).then_some(())
    });
}

fn token(raw: &mut Raw) -> String {
    let request = raw.bind::<XdgActivationV1>().get_activation_token(&raw.handle, ());
    request.commit();
    raw.wait(&request, |event| match event {
        xdg_activation_token_v1::Event::Done { token } => Some(token),
        _ => None,
    })
}

#[test]
fn a_task_bar_follows_the_apps_and_switches_between_them() {
    let transom = Transom::start(CONFIG);
    let _overlay =
        transom.window("taskbar", "--type application_overlay --flags not_focusable --size 9x9");
    let (mut apps, mut bar) = (transom.raw(""), transom.raw("taskbar"));
    let red = apps.toplevel("red", 0xff0000);
    let (manager, seat) = (bar.bind::<ZwlrForeignToplevelManagerV1>(), bar.bind::<WlSeat>());
    let handle = next_handle(&mut bar, &manager);
    wait_for_title(&mut bar, &handle, "red");
    let output = bar.bind::<WlOutput>();
    bar.wait(&handle, |event| {
        matches!(event, Event::OutputEnter { output: it } if it == output).then_some(())
    });

    let _blue = apps.toplevel("blue", 0x0000ff);
    let second = next_handle(&mut bar, &manager);
    wait_for_title(&mut bar, &second, "blue");
    bar.wait(&handle, |event| {
        matches!(event, Event::State { state } if state.is_empty()).then_some(())
    });
    handle.activate(&seat);
    bar.wait(&handle, |event| {
        matches!(event, Event::State { state } if state == ACTIVATED).then_some(())
    });
    assert_eq!(transom.pixel(50, 50), 0xff0000);
    handle.set_minimized();
    handle.close();
    bar.roundtrip();
    assert_eq!(transom.pixel(50, 50), 0x0000ff);
    assert!(apps.names(&red.toplevel).contains(&"Close".into()));

    let dialog = apps.new_toplevel("dialog");
    dialog.toplevel.set_parent(Some(&red.toplevel));
    apps.map(&dialog, 0);
    let third = next_handle(&mut bar, &manager);
    bar.wait(&third, |event| {
        matches!(event, Event::Parent { parent: Some(it) } if it == handle).then_some(())
    });
    manager.stop();
    assert_eq!(bar.names(&manager), ["Finished"]);
    drop(apps);
    bar.wait(&handle, |event| matches!(event, Event::Closed).then_some(()));
}

#[test]
fn a_flood_of_windows_and_titles_does_not_overrun_a_task_bar() {
    let transom = Transom::start_with(CONFIG, &["--size", "16x16"], |_| ());
    let (mut apps, mut bar) = (transom.raw(""), transom.raw("taskbar"));
    let windows = [(); 40].map(|()| apps.toplevel("app", 0));
    let manager = bar.bind::<ZwlrForeignToplevelManagerV1>();
    let handles = [(); 40].map(|()| next_handle(&mut bar, &manager));
    // Each burst is more than a socket holds.
    for _ in 0..3 {
        for number in 0..500 {
            windows[0].toplevel.set_title(format!("{number:1000}"));
            if number % 20 == 0 {
                apps.roundtrip();
            }
        }
        bar.roundtrip();
    }
    windows[0].toplevel.set_title("last".into());
    apps.roundtrip();
    wait_for_title(&mut bar, &handles[0], "last");
}

#[test]
fn the_plain_list_names_windows_as_ctl_does() {
    let transom = Transom::start(CONFIG);
    let _app = transom.window("", "--type base_application --title till");
    let mut bar = transom.raw("taskbar");
    let list = bar.bind::<ExtForeignToplevelListV1>();
    let [ext::Event::Toplevel { toplevel }] = &bar.take(&list)[..] else { panic!() };
    let id = transom.windows()[0]["id"].to_string();
    use ext_handle::Event::{AppId, Done, Identifier, Title};
    let [Identifier { identifier }, Title { title }, AppId { .. }, Done] = &bar.take(toplevel)[..]
    else {
        panic!()
    };
    assert_eq!([identifier, title], [&id, "till"]);
}

#[test]
fn a_revocation_ends_both_lists_and_disarms_their_handles() {
    let transom = Transom::start(CONFIG);
    let (mut apps, mut bar) = (transom.raw(""), transom.raw("taskbar"));
    assert!(
        !apps.sees::<ZwlrForeignToplevelManagerV1>() && !apps.sees::<ExtForeignToplevelListV1>()
    );
    let red = apps.toplevel("red", 0xff0000);
    let (manager, list) =
        (bar.bind::<ZwlrForeignToplevelManagerV1>(), bar.bind::<ExtForeignToplevelListV1>());
    let (handle, seat) = (next_handle(&mut bar, &manager), bar.bind::<WlSeat>());
    bar.take(&handle);

    transom.ctl("revoke taskbar manage_windows");
    red.toplevel.set_title("secret".into());
    let _blue = apps.toplevel("blue", 0x0000ff);
    handle.activate(&seat);
    handle.close();
    assert_eq!(bar.names(&handle), ["Closed"]);
    assert_eq!(transom.pixel(50, 50), 0x0000ff);
    assert!(!manager.is_alive() && !apps.names(&red.toplevel).contains(&"Close".into()));
    assert_eq!(bar.names(&list), ["Toplevel", "Finished"]);
}

#[test]
fn an_app_comes_to_the_front_on_the_focused_apps_token_and_not_on_its_own() {
    let transom = Transom::start("");
    let (mut back, mut front) = (transom.raw(""), transom.raw(""));
    let red = back.toplevel("red", 0xff0000);
    let _blue = front.toplevel("blue", 0x0000ff);
    let activation = back.bind::<XdgActivationV1>();
    for (token, color) in
        [(token(&mut back), 0x0000ff), ("nonsense".into(), 0x0000ff), (token(&mut front), 0xff0000)]
    {
        activation.activate(token, &red.surface);
        back.roundtrip();
        assert_eq!(transom.pixel(50, 50), color);
    }

    let twice = activation.get_activation_token(&back.handle, ());
    twice.commit();
    twice.commit();
    assert_eq!(back.error(), ("xdg_activation_token_v1".into(), 0));
}
