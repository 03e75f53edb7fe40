//! The clipboard and the primary selection: who may set them, and who may read.

use std::io::{Read, Write};
use std::os::fd::{AsFd, BorrowedFd};

use wayland_client::protocol::wl_data_device::{self, WlDataDevice};
use wayland_client::protocol::wl_data_device_manager::WlDataDeviceManager;
use wayland_client::protocol::wl_data_offer::WlDataOffer;
use wayland_client::protocol::wl_data_source::{self, WlDataSource};
use wayland_protocols::ext::data_control::v1::client::ext_data_control_device_v1 as control;
use wayland_protocols::ext::data_control::v1::client::ext_data_control_manager_v1::ExtDataControlManagerV1;

use crate::harness::{Process, Raw, Transom, eventually};

const CONFIG: &str = r#"
[package.manager]
permissions = ["read_clipboard"]
[package.locker]
permissions = ["internal_system_window"]
"#;
pub(crate) const TEXT: &str = "text/plain";

/// An unlisted client with a data device.
pub(crate) struct App {
    pub raw: Raw,
    pub device: WlDataDevice,
}

impl App {
    pub(crate) fn new(mut raw: Raw) -> Self {
        let device =
            raw.bind::<WlDataDeviceManager>().get_data_device(&raw.bind(), &raw.handle, ());
        raw.roundtrip();
        Self { raw, device }
    }

    pub(crate) fn source(&self) -> WlDataSource {
        let source =
            self.raw.bind::<WlDataDeviceManager>().create_data_source(&self.raw.handle, ());
        source.offer(TEXT.into());
        source
    }

    fn copy(&mut self) -> WlDataSource {
        let source = self.source();
        self.device.set_selection(Some(&source), 0);
        self.raw.roundtrip();
        source
    }

    /// The last offer that it was made since it last looked.
    fn offer(&mut self) -> Option<WlDataOffer> {
        self.raw.take(&self.device).into_iter().rev().find_map(|event| match event {
            wl_data_device::Event::Selection { id } => Some(id),
            _ => None,
        })?
    }

    /// What a reader gets from the pipe that it hands over in `ask`, if `source` holds "secret".
    pub(crate) fn serve(&mut self, source: &WlDataSource, ask: impl FnOnce(BorrowedFd)) -> String {
        let (mut reader, writer) = std::io::pipe().unwrap();
        ask(writer.as_fd());
        drop(writer);
        for event in self.raw.take(source) {
            if let wl_data_source::Event::Send { fd, .. } = event {
                std::fs::File::from(fd).write_all(b"secret").unwrap();
            }
        }
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        text
    }

    pub(crate) fn receive(&mut self, offer: &WlDataOffer, pipe: BorrowedFd) {
        offer.receive(TEXT.into(), pipe);
        self.raw.roundtrip();
    }
}

#[test]
fn the_clipboard_follows_focus_and_an_offer_dies_when_focus_leaves() {
    let transom = Transom::start(CONFIG);
    let [mut owner, mut reader] = ["", ""].map(|it| App::new(transom.raw(it)));
    let _first = owner.raw.toplevel("owner", 0);
    let source = owner.copy();
    assert_eq!(reader.offer(), None);

    let _second = reader.raw.toplevel("reader", 0);
    let offer = reader.offer().unwrap();
    assert_eq!(owner.serve(&source, |pipe| reader.receive(&offer, pipe)), "secret");

    let third = owner.raw.toplevel("owner again", 0);
    assert_eq!(owner.serve(&source, |pipe| reader.receive(&offer, pipe)), "");
    third.toplevel.destroy();
    owner.raw.roundtrip();
    assert_eq!(owner.serve(&source, |pipe| reader.receive(&offer, pipe)), "");
    let fresh = reader.offer().unwrap();
    assert_eq!(owner.serve(&source, |pipe| reader.receive(&fresh, pipe)), "secret");

    drop(owner);
    reader.raw.wait(&reader.device, |it| {
        matches!(it, wl_data_device::Event::Selection { id: None }).then_some(())
    });
}

#[test]
fn a_client_without_focus_can_neither_set_nor_clear_the_clipboard() {
    let transom = Transom::start(CONFIG);
    let [mut behind, mut front] = ["", ""].map(|it| App::new(transom.raw(it)));
    let _windows = (behind.raw.toplevel("behind", 0), front.raw.toplevel("front", 0));
    let kept = front.copy();
    let refused = behind.copy();
    behind.device.set_selection(None, 0);
    assert_eq!(behind.raw.names(&refused), ["Cancelled"]);
    assert!(front.raw.names(&kept).is_empty());

    front.copy();
    assert_eq!(front.raw.names(&kept), ["Cancelled"]);
}

#[test]
fn the_lock_screen_is_not_offered_the_clipboard() {
    let transom = Transom::start(&format!("{CONFIG}[[package.locker.window]]\ntype = 'keyguard'"));
    let [mut app, mut locker] = ["", "locker"].map(|it| App::new(transom.raw(it)));
    let _window = app.raw.toplevel("app", 0);
    app.copy();
    let _lock = locker.raw.toplevel("lock", 0);
    transom.wait_for_window("the lock screen", |it| it["type"] == 2004 && it["focused"] == true);
    assert_eq!(locker.offer(), None);
}

#[test]
fn a_flood_of_types_is_cut_short_before_it_reaches_the_reader() {
    let transom = Transom::start(CONFIG);
    let mut app = App::new(transom.raw(""));
    let (_window, source) = (app.raw.toplevel("app", 0), app.source());
    (0..1000).for_each(|number| source.offer(format!("x/{number:030}")));
    app.device.set_selection(Some(&source), 0);
    let offer = app.offer().unwrap();
    assert!((100..200).contains(&app.raw.take(&offer).len()));
}

#[test]
fn a_busy_source_or_manager_is_not_disconnected_by_another_clients_pasting_and_copying() {
    let transom = Transom::start(CONFIG);
    let [mut owner, mut pest] = ["", ""].map(|it| App::new(transom.raw(it)));
    let mut manager = transom.raw("manager");
    manager.bind::<ExtDataControlManagerV1>().get_data_device(&manager.bind(), &manager.handle, ());
    manager.roundtrip();
    owner.raw.toplevel("owner", 0);
    owner.copy();
    pest.raw.toplevel("pest", 0);
    let (offer, (_reader, writer)) = (pest.offer().unwrap(), std::io::pipe().unwrap());
    (0..500).for_each(|_| pest.receive(&offer, writer.as_fd()));
    (0..500).for_each(|_| _ = pest.copy());

    owner.raw.roundtrip();
    manager.roundtrip();
    assert_eq!(transom.windows().len(), 2);
}

#[test]
fn a_clipboard_manager_reads_without_focus_until_its_permission_is_revoked() {
    let transom = Transom::start(CONFIG);
    let (mut app, mut manager) = (App::new(transom.raw("")), transom.raw("manager"));
    let _window = app.raw.toplevel("app", 0);
    let source = app.copy();
    let global = manager.bind::<ExtDataControlManagerV1>();
    let device = global.get_data_device(&manager.bind(), &manager.handle, ());
    let offer = manager.wait(&device, |event| match event {
        control::Event::Selection { id } => id,
        _ => None,
    });
    let mut read = |manager: &mut Raw| {
        app.serve(&source, |pipe| {
            offer.receive(TEXT.into(), pipe);
            manager.roundtrip();
        })
    };
    assert_eq!(read(&mut manager), "secret");

    transom.ctl("revoke manager read_clipboard");
    assert_eq!(read(&mut manager), "");
    assert_eq!(manager.names(&device).last().unwrap(), "Finished");
    let another = global.get_data_device(&manager.bind(), &manager.handle, ());
    assert_eq!(manager.names(&another), ["Finished"]);
}

#[test]
fn wl_clipboard_keeps_the_two_selections_apart_and_watches_only_with_permission() {
    let transom = Transom::start(CONFIG);
    let run = |program, args: &[&str]| {
        let mut command = transom.command_as("manager", program);
        command.args(args);
        command
    };
    let _copies = [&["-f", "copied"][..], &["-f", "--primary", "selected"]]
        .map(|args| Process::spawn(&mut run("wl-copy", args)));
    for (args, text) in [(&["-n"][..], "copied"), (&["-n", "--primary"], "selected")] {
        eventually(text, || {
            (run("wl-paste", args).output().unwrap().stdout == text.as_bytes()).then_some(())
        });
    }
    assert_eq!(transom.windows().len(), 0);

    let spy = transom.command("wl-paste").args(["--watch", "cat"]).output().unwrap();
    assert_eq!((spy.status.code(), spy.stdout.len()), (Some(1), 0));
}
