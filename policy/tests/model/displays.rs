//! Several displays, private ones, and hotplug.

use crate::device::*;

const SMALL: Size = Size::new(400, 300);

fn on(display: &str, client: ClientId, of: T) -> AddWindow {
    AddWindow { display: Some(display.into()), ..AddWindow::new(client, of) }
}

fn private_to(package: &str) -> DisplaySpec {
    DisplaySpec { private_to: Some(package.into()), ..DisplaySpec::new("second", SMALL) }
}

#[test]
fn each_display_has_its_own_stack_and_a_family_stays_together() {
    let mut d = Device::new();
    let second = d.add_display(DisplaySpec::new("second", SMALL));
    let (near, far) = (d.show_app(Params::default()), d.open(on("second", d.app, T::APPLICATION)));
    let kin =
        [T::APPLICATION_PANEL, T::APPLICATION].map(|of| d.show_with(far, of, Params::default()));
    assert_eq!((d.order(), d.stack(second).len()), (vec![near], 3));
    assert_eq!(kin.map(|id| d.get(id).frame.size), [SMALL; 2]);
}

#[test]
fn keys_follow_a_touch_to_another_display_unless_the_window_takes_none() {
    let mut d = Device::new();
    d.add_display(DisplaySpec::new("second", SMALL));
    let (near, far) = (d.show_app(Params::default()), d.open(on("second", d.app, T::APPLICATION)));
    let badge = d.show_with(far, T::APPLICATION_PANEL, flags(F::NOT_FOCUSABLE));
    d.touched(badge);
    assert_eq!(d.focus(), Some(near));
    d.touched(far);
    assert_eq!(d.focus(), Some(far));
    d.remove_window(far);
    assert_eq!(d.focus(), Some(near));
}

#[test]
fn a_private_display_is_for_its_package_and_the_system_and_is_never_the_default() {
    let mut d = Device::new();
    let second = d.add_display(private_to("app"));
    let stranger = d.client("stranger", P::empty());
    for (client, display, expected) in [
        (d.app, "second", 0),
        (d.system, "second", 0),
        (stranger, "second", -9),
        (d.app, "screen", -8),
        (d.app, "absent", -9),
    ] {
        assert_eq!(
            code(d.add_window(on(display, client, T::PRIVATE_PRESENTATION))),
            expected,
            "{display}"
        );
    }
    d.set_default_display(second);
    assert_eq!(d.default_display(), Some(d.screen));
}

#[test]
fn a_display_that_changes_hands_loses_the_windows_that_no_longer_belong() {
    let mut d = Device::new();
    let second = d.add_display(private_to("app"));
    let (app, secret) = (
        d.open(on("second", d.app, T::APPLICATION)),
        d.open(on("second", d.app, T::PRIVATE_PRESENTATION)),
    );
    d.update_display(second, DisplaySpec::new("second", SMALL));
    assert!(d.window(secret).is_none() && d.get(app).display == second);
    d.update_display(second, private_to("another"));
    assert_eq!(d.order(), [app]);
}

#[test]
fn windows_leave_an_unplugged_display_and_return_with_it() {
    let mut d = Device::new();
    let second = d.add_display(DisplaySpec::new("second", SMALL));
    let (bar, _) = d.show_bars();
    let [app, presentation, far_bar] = [T::APPLICATION, T::PRESENTATION, T::STATUS_BAR]
        .map(|of| d.open(on("second", d.system, of)));
    d.remove_display(second);
    assert_eq!(
        [bar, app, presentation, far_bar].map(|id| d.order().contains(&id)),
        [true, true, false, false]
    );
    assert!(
        d.saw(Event::WindowRemoved { id: presentation, reason: RemovalReason::DisplayRemoved })
    );

    let dialog = d.show_with(app, T::APPLICATION, Params::default());
    let again = d.add_display(DisplaySpec::new("second", SMALL));
    assert_eq!([app, dialog, bar].map(|id| d.get(id).display), [again, again, d.screen]);
}

#[test]
fn windows_wait_while_there_is_no_display() {
    let mut d = Device::new();
    let (screen, before) = (d.screen, d.show_app(Params::default()));
    d.remove_display(screen);
    let during = d.show_app(Params::default());
    assert_eq!((d.get(before).hidden, d.focus()), (Some(Hidden::NoDisplay), None));
    d.screen = d.add_display(DisplaySpec::new("other", SMALL));
    assert_eq!(
        (d.order(), d.focus(), d.get(during).frame.size),
        (vec![during, before], Some(during), SMALL)
    );
}

#[test]
fn windows_follow_a_display_that_turns() {
    let mut d = Device::new();
    let (screen, app) = (d.screen, d.show_app(Params::default()));
    d.update_display(screen, DisplaySpec::new("screen", Size::new(600, 800)));
    assert_eq!(
        d.get(app).configure,
        Configure { width: Some(600), height: Some(800), bounds: Size::new(600, 800) }
    );
}
