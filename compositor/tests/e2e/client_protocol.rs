//! The corners of `transom_v1` that the client library never reaches, through its raw bindings.

use std::os::unix::net::UnixStream;

use smithay_client_toolkit::reexports::protocols::xdg::shell::client::{
    xdg_surface::XdgSurface, xdg_toplevel::XdgToplevel, xdg_wm_base::XdgWmBase,
};
use transom_client::protocol::transom_manager_v1::TransomManagerV1;
use transom_client::protocol::transom_window_v1::{Event, TransomWindowV1};
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::{
    wl_compositor::WlCompositor, wl_registry::WlRegistry, wl_surface::WlSurface,
};
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop};

use crate::harness::Transom;

#[derive(Default)]
struct Heard(Vec<Event>);

impl Dispatch<TransomWindowV1, ()> for Heard {
    fn event(
        heard: &mut Self,
        _: &TransomWindowV1,
        event: Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        heard.0.push(event);
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Heard {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: <WlRegistry as Proxy>::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(Heard: ignore WlCompositor);
delegate_noop!(Heard: ignore WlSurface);
delegate_noop!(Heard: ignore XdgWmBase);
delegate_noop!(Heard: ignore XdgSurface);
delegate_noop!(Heard: ignore XdgToplevel);
delegate_noop!(Heard: ignore TransomManagerV1);

/// A toplevel that has not been committed.
struct Raw {
    queue: EventQueue<Heard>,
    manager: TransomManagerV1,
    surface: WlSurface,
    toplevel: XdgToplevel,
}

impl Raw {
    fn new(transom: &Transom) -> Self {
        let socket = UnixStream::connect(transom.path("wayland-test")).unwrap();
        let (globals, queue) =
            registry_queue_init(&Connection::from_socket(socket).unwrap()).unwrap();
        let qh = &queue.handle();
        let compositor: WlCompositor = globals.bind(qh, 1..=1, ()).unwrap();
        let shell: XdgWmBase = globals.bind(qh, 1..=1, ()).unwrap();
        let surface = compositor.create_surface(qh, ());
        let toplevel = shell.get_xdg_surface(&surface, qh, ()).get_toplevel(qh, ());
        Self { manager: globals.bind(qh, 1..=1, ()).unwrap(), queue, surface, toplevel }
    }

    fn get_window(&self) -> TransomWindowV1 {
        self.manager.get_window(&self.toplevel, &self.queue.handle(), ())
    }

    fn commit(&mut self) -> Vec<Event> {
        let mut heard = Heard::default();
        self.surface.commit();
        self.queue.roundtrip(&mut heard).unwrap();
        heard.0
    }
}

#[test]
fn a_second_add_is_refused_and_leaves_the_first_window_alone() {
    let transom = Transom::start("");
    let (mut typed, mut ordinary) = (Raw::new(&transom), Raw::new(&transom));
    typed.get_window();
    assert!(matches!(typed.commit()[0], Event::Added { .. }));
    ordinary.commit();

    for raw in [&mut typed, &mut ordinary] {
        raw.get_window().set_type(2038);
        let events = raw.commit();
        assert!(events.iter().any(|event| matches!(event, Event::Refused { code: -5, .. })));
    }
    let types: Vec<_> = transom.windows().iter().map(|window| window["type"].clone()).collect();
    assert_eq!(types, [1, 2]);
}

#[test]
fn a_change_of_type_is_refused_with_the_rest_of_its_commit_and_is_then_forgotten() {
    let transom = Transom::start("");
    let mut raw = Raw::new(&transom);
    let window = raw.get_window();
    raw.commit();

    window.set_type(2038);
    window.set_size(10, 10);
    assert!(matches!(raw.commit()[..], [Event::UpdateRefused { .. }]));
    window.set_flags(0x10);
    assert!(raw.commit().is_empty());
    let listed = &transom.windows()[0];
    assert!(listed["type"] == 2 && listed["frame"]["width"] == 800, "{listed}");
    assert_eq!(listed["flags"][0], "not_touchable");
}

#[test]
fn a_malformed_token_is_a_refusal_and_not_a_protocol_error() {
    let transom = Transom::start("");
    let mut raw = Raw::new(&transom);
    raw.get_window().set_token(Some("not hex".into()));
    assert!(matches!(raw.commit()[..], [Event::Refused { code: -1, .. }]));
    assert!(raw.commit().is_empty() && transom.windows().is_empty());
}
