//! The order of activities, starting windows, and back, home and close.

use crate::device::*;

fn plain(d: &mut Device, client: ClientId) -> WindowId {
    d.show_template(client, unmodified::toplevel(AppLayout::Fullscreen))
}

fn with_home() -> Device {
    Device::with(Settings { home: Some("system".into()), ..Settings::default() })
}

#[test]
fn an_activity_can_be_brought_to_the_front_and_finished_with_its_windows() {
    let mut d = Device::new();
    let app = d.app;
    let token = d.create_activity(app).unwrap();
    let id = d.open(AddWindow {
        token: TokenChoice::Given(token),
        ..AddWindow::new(app, T::APPLICATION)
    });
    let later = d.show_app(Params::default());
    d.touched(id);
    assert_eq!(d.order(), [later, id], "a touch raises nothing outside freeform");
    d.bring_to_front(token).unwrap();
    assert_eq!((d.order(), d.focus()), (vec![id, later], Some(id)));
    d.finish_activity(token).unwrap();
    assert!(d.order() == [later] && d.saw(Event::ActivityFinished { token }));
}

#[test]
fn an_activity_has_one_starting_window_until_it_draws_and_none_after() {
    let mut d = Device::new();
    let app = d.app;
    let token = TokenChoice::Given(d.create_activity(app).unwrap());
    let id = d.open(AddWindow { token, ..AddWindow::new(app, T::APPLICATION_STARTING) });
    let real = d.add_on(app, T::BASE_APPLICATION, token).unwrap().id();
    assert_eq!(code(d.add_on(app, T::APPLICATION_STARTING, token)), -5);
    d.draw(real, 800, 600);
    assert!(d.saw(Event::WindowRemoved { id, reason: RemovalReason::StartingDone }));
    assert_eq!(code(d.add_on(app, T::APPLICATION_STARTING, token)), -6);
}

#[test]
fn a_splash_lasts_until_its_own_package_draws() {
    let mut d = Device::new();
    let (app, package) = (d.app, d.owner(d.app));
    let splash = d.show_splash(package).unwrap();
    assert_eq!(
        (d.get(splash).own_content.clone(), d.show_splash(package)),
        (Some(OwnContent::Splash), None)
    );
    d.show_system(T::APPLICATION, Params::default());
    let real = d.add(app, T::BASE_APPLICATION).unwrap().id();
    assert!(d.window(splash).is_some());
    d.draw(real, 800, 600);
    assert!(
        d.window(splash).is_none()
            && d.show_splash(package).is_none()
            && d.next_deadline().is_none()
    );
}

#[test]
fn a_splash_gives_up_on_a_package_that_never_draws() {
    let mut d = Device::new();
    let (package, tokens) = (d.owner(d.app), d.token_count());
    d.show_splash(package).unwrap();
    d.wait(30_000);
    assert_eq!((d.windows().len(), d.token_count()), (0, tokens));
}

#[test]
fn home_starts_behind_and_comes_to_the_front_when_asked_but_not_while_locked() {
    let mut d = with_home();
    let (client, system) = (d.app, d.system);
    let app = plain(&mut d, client);
    assert!(!d.navigate(Navigation::Home));
    let home = plain(&mut d, system);
    assert_eq!(d.order(), [app, home]);
    d.lock(system).unwrap();
    assert!(
        !d.navigate(Navigation::Home)
            && !d.navigate(Navigation::Back)
            && !d.navigate(Navigation::Close)
    );
    d.unlock(system).unwrap();
    assert!(d.navigate(Navigation::Home));
    assert_eq!(d.order(), [home, app]);
}

#[test]
fn home_leaves_a_screen_that_the_home_package_opened() {
    let mut d = with_home();
    let system = d.system;
    let (home, settings) = (plain(&mut d, system), plain(&mut d, system));
    assert_eq!(d.order(), [settings, home]);
    assert!(d.navigate(Navigation::Home));
    assert_eq!(d.order(), [home, settings]);
}

#[test]
fn back_is_passed_to_a_typed_window() {
    let mut d = Device::new();
    d.show_app(Params::default());
    let id = d.show_app(Params::default());
    d.show_system(T::NAVIGATION_BAR, sized(-1, 50, Gravity::NONE));
    d.navigate(Navigation::Back);
    assert!(d.saw(Event::BackRequested { id }) && d.order()[1] == id);
}

#[test]
fn back_closes_an_unmodified_apps_menu_then_its_dialog_then_leaves_it_but_never_home() {
    let mut d = with_home();
    let (client, system) = (d.app, d.system);
    let (home, app) = (plain(&mut d, system), plain(&mut d, client));
    let dialog = d.show_template(client, unmodified::dialog(AppLayout::Fullscreen, d.get(app)));
    let menu = d.show_template(client, unmodified::popup(dialog, rect(0, 0, 10, 10), true));
    for id in [menu, dialog] {
        d.navigate(Navigation::Back);
        assert!(d.saw(Event::CloseRequested { id }));
        d.remove_window(id);
    }
    for _ in 0..2 {
        d.navigate(Navigation::Back);
        assert_eq!(d.order(), [home, app]);
    }
}

#[test]
fn close_asks_every_window_of_the_front_activity_and_no_other() {
    let mut d = Device::new();
    d.show_app(Params::default());
    let main = d.show_app(Params::default());
    let dialog = d.show_with(main, T::APPLICATION, Params::default());
    d.show_system(T::APPLICATION_OVERLAY, Params::default());
    d.take_events();
    d.navigate(Navigation::Close);
    assert_eq!(d.take_events(), [dialog, main].map(|id| Event::CloseRequested { id }));
}
