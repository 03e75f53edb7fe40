//! The token table, and what goes when a token, a parent or a client does.

use crate::device::*;
use TokenChoice::Given;

fn reason(result: Result<Admitted, Refusal>) -> (i32, Reason) {
    let refusal = result.expect_err("refused");
    (refusal.code().number(), refusal.reason().clone())
}

#[test]
fn each_mistake_with_an_applications_token_has_its_own_reason() {
    let mut d = Device::new();
    let app = d.app;
    let handle = d.add(app, T::APPLICATION).unwrap().handle();
    let service = d.add_token(Authority::Operator, T::WALLPAPER).unwrap();
    let finished = d.create_activity(app).unwrap();
    d.finish_activity(finished).unwrap();
    for (token, expected) in [
        (TokenChoice::None, (-1, Reason::NoActivityToken)),
        (Given(Token::random()), (-1, Reason::UnknownToken)),
        (Given(handle), (-1, Reason::HandleForToken)),
        (Given(service), (-3, Reason::NotAnActivity { found: T::WALLPAPER })),
        (Given(finished), (-4, Reason::ActivityFinished)),
    ] {
        assert_eq!(reason(d.add_on(app, T::APPLICATION, token)), expected);
    }
}

#[test]
fn each_mistake_with_a_parent_has_its_own_reason() {
    let mut d = Device::new();
    let app = d.app;
    let parent = d.add(app, T::APPLICATION).unwrap();
    let child = d.add_on(app, T::APPLICATION_PANEL, Given(parent.handle())).unwrap();
    for (token, expected) in [
        (TokenChoice::None, Reason::NoParent),
        (TokenChoice::Auto, Reason::NoParent),
        (Given(Token::random()), Reason::UnknownParent),
        (Given(parent.token()), Reason::TokenForHandle),
        (Given(child.handle()), Reason::ParentIsSubWindow),
    ] {
        assert_eq!(reason(d.add_on(app, T::APPLICATION_SUB_PANEL, token)), (-2, expected));
    }
}

#[test]
fn a_service_window_needs_a_token_of_its_own_type() {
    for of in SERVICES {
        let mut d = Device::new();
        let app = d.app;
        let [right, wrong] = [of, T::TOAST].map(|of| d.add_token(Authority::Operator, of).unwrap());
        let activity = d.create_activity(app).unwrap();
        for token in [TokenChoice::None, Given(Token::random()), Given(wrong), Given(activity)] {
            assert_eq!(code(d.add_on(app, of, token)), -1, "{of}");
        }
        assert_eq!(d.add_on(app, of, Given(right)).unwrap().token(), right);
    }
}

#[test]
fn a_toast_needs_a_toast_token_from_sdk_26() {
    for (api_level, target_sdk, expected) in [(34, 26, -1), (34, 25, 0), (26, 34, -1), (25, 34, 0)]
    {
        let mut d = Device::at_level(api_level);
        let dream = d.add_token(Authority::Operator, T::DREAM).unwrap();
        for (name, token) in
            [("a", TokenChoice::None), ("b", Given(Token::random())), ("c", Given(dream))]
        {
            let client = d.client_targeting(name, P::empty(), target_sdk);
            assert_eq!(
                code(d.add_on(client, T::TOAST, token)),
                expected,
                "{api_level}, {target_sdk}"
            );
        }
    }
}

#[test]
fn an_old_toast_joins_even_an_activitys_token() {
    let mut d = Device::at_level(25);
    let app = d.app;
    let activity = d.create_activity(app).unwrap();
    assert_eq!(d.add_on(app, T::TOAST, Given(activity)).unwrap().token(), activity);
}

#[test]
fn another_system_window_joins_any_token_but_an_activitys() {
    let mut d = Device::new();
    let system = d.system;
    let activity = d.create_activity(system).unwrap();
    let (service, unknown) = (d.add_token(Authority::Operator, T::DREAM).unwrap(), Token::random());
    let mut token_for = |token| d.add_on(system, T::SYSTEM_DIALOG, Given(token)).unwrap().token();
    assert_ne!(token_for(activity), activity);
    assert_ne!(token_for(unknown), unknown);
    assert_eq!(token_for(service), service);
}

#[test]
fn holding_a_token_or_a_handle_is_the_authority_to_use_it() {
    let mut d = Device::new();
    let (app, guest) = (d.app, d.client("guest", P::empty()));
    let host = d.add(app, T::APPLICATION).unwrap();
    assert_eq!(code(d.add_on(guest, T::APPLICATION, Given(host.token()))), 0);
    let panel = d.add_on(guest, T::APPLICATION_PANEL, Given(host.handle())).unwrap();
    assert_ne!(panel.token(), host.token(), "a handle must not disclose its window's token");
}

#[test]
fn managing_tokens_needs_the_permission() {
    let mut d = Device::new();
    let (app, manager) =
        (Authority::Client(d.app), Authority::Client(d.client("m", P::MANAGE_APP_TOKENS)));
    assert_eq!(d.add_token(app, T::DREAM), Err(TokenError::PermissionDenied));
    assert_eq!(d.add_token(manager, T(1000)), Err(TokenError::InvalidType(T(1000))));
    let token = d.add_token(manager, T::DREAM).unwrap();
    assert_eq!(d.remove_token(app, token), Err(TokenError::PermissionDenied));
    assert_eq!(d.finish_activity(token), Err(TokenError::NotAnActivity));
    assert_eq!(d.remove_token(manager, token), Ok(()));
    assert_eq!(d.remove_token(manager, token), Err(TokenError::Unknown));
}

#[test]
fn a_registered_token_survives_being_empty_and_takes_its_windows_when_removed() {
    let mut d = Device::new();
    let (app, token) = (d.app, d.add_token(Authority::Operator, T::WALLPAPER).unwrap());
    let first = d.add_on(app, T::WALLPAPER, Given(token)).unwrap().id();
    d.remove_window(first);
    let id = d.add_on(app, T::WALLPAPER, Given(token)).unwrap().id();
    d.take_events();
    d.remove_token(Authority::Operator, token).unwrap();
    let removed = Event::WindowRemoved { id, reason: RemovalReason::TokenRemoved };
    assert_eq!(d.take_events(), [removed, Event::TokenRemoved { token }]);
}

#[test]
fn an_implicit_token_ends_with_its_last_window() {
    let mut d = Device::new();
    let (system, before) = (d.system, d.token_count());
    let first = d.add(system, T::SYSTEM_DIALOG).unwrap();
    let second = d.add_on(system, T::SYSTEM_DIALOG, Given(first.token())).unwrap();
    d.remove_window(first.id());
    assert_eq!(d.token_count(), before + 2);
    d.remove_window(second.id());
    assert_eq!(d.token_count(), before);
}

#[test]
fn a_dead_client_leaves_nothing_behind_not_even_its_guests() {
    let mut d = Device::new();
    let before = d.token_count();
    let (host, guest) = (d.client("host", P::MANAGE_APP_TOKENS), d.app);
    let window = d.add(host, T::APPLICATION).unwrap();
    let service = d.add_token(Authority::Client(host), T::DREAM).unwrap();
    let finished = d.create_activity(host).unwrap();
    d.finish_activity(finished).unwrap();
    d.enqueue_toast(host, ToastContent::Custom, ToastDuration::Long).unwrap();
    d.add_on(guest, T::APPLICATION, Given(window.token())).unwrap();
    d.add_on(guest, T::APPLICATION_PANEL, Given(window.handle())).unwrap();
    d.add_on(guest, T::DREAM, Given(service)).unwrap();
    d.disconnect(host);
    assert_eq!((d.windows().len(), d.token_count(), d.next_deadline()), (0, before, None));
}

#[test]
fn a_client_that_finishes_activities_for_ever_holds_a_bounded_number_of_tokens() {
    let mut d = Device::new();
    let app = d.app;
    let mut after_another_300 = || {
        for _ in 0..300 {
            let token = d.create_activity(app).unwrap();
            d.finish_activity(token).unwrap();
        }
        d.token_count()
    };
    assert_eq!(after_another_300(), after_another_300());
}

#[test]
fn sub_windows_are_removed_before_their_parent() {
    let mut d = Device::new();
    let parent = d.show_system(T::SYSTEM_DIALOG, flags(F::NOT_FOCUSABLE));
    let child = d.show_with(parent, T::APPLICATION_PANEL, flags(F::NOT_FOCUSABLE));
    d.remove_window(parent);
    let removed = |id, reason| Event::WindowRemoved { id, reason };
    let expected =
        [removed(child, RemovalReason::ParentRemoved), removed(parent, RemovalReason::Requested)];
    assert_eq!(d.take_events(), expected);
}

#[test]
fn redefining_a_package_keeps_the_tokens_it_still_has_and_ends_the_rest() {
    let mut d = Device::new();
    let with = |tokens: &[T]| Package { tokens: tokens.to_vec(), ..Package::new("shell") };
    let package = d.define_package(with(&[T::WALLPAPER, T::DREAM]));
    let client = d.connect(package);
    let [wallpaper, dream] = [T::WALLPAPER, T::DREAM].map(|of| d.add(client, of).unwrap());
    assert_eq!(d.define_package(with(&[T::WALLPAPER])), package);
    assert_eq!(d.service_token(package, T::WALLPAPER), Some(wallpaper.token()));
    assert!(d.window(dream.id()).is_none() && d.service_token(package, T::DREAM).is_none());

    d.forget_package(package);
    assert!(d.window(wallpaper.id()).is_none());
    assert!(d.packages().all(|(id, _)| id != package));
}
