//! Live rights, the hiding of overlays, the wallpaper, dim, blur and `SECURE`.

use crate::device::*;

const HIDE: PrivateFlags = PrivateFlags::HIDE_NON_SYSTEM_OVERLAY_WINDOWS;

#[test]
fn revoking_a_permission_hides_a_window_and_granting_it_brings_it_back() {
    let bar = P::INTERNAL_SYSTEM_WINDOW | P::STATUS_BAR_SERVICE;
    for (of, held, revoked) in [
        (T::APPLICATION_OVERLAY, P::SYSTEM_ALERT_WINDOW, P::SYSTEM_ALERT_WINDOW),
        (T::STATUS_BAR, bar, P::INTERNAL_SYSTEM_WINDOW),
        (T::STATUS_BAR, bar, P::STATUS_BAR_SERVICE),
    ] {
        let mut d = Device::new();
        let client = d.client("it", held);
        let (id, package) = (d.show(client, of, Params::default()), d.owner(client));
        d.revoke(package, revoked);
        assert_eq!((d.get(id).hidden, d.focus()), (Some(Hidden::PermissionRevoked), None));
        d.grant(package, revoked);
        assert!(d.visible(id));
    }
}

#[test]
fn a_revocation_outlasts_a_reload_that_does_not_change_the_packages_rights() {
    let mut d = Device::new();
    let client = d.client("it", P::SYSTEM_ALERT_WINDOW);
    let (id, package) =
        (d.show(client, T::APPLICATION_OVERLAY, Params::default()), d.owner(client));
    d.revoke(package, P::SYSTEM_ALERT_WINDOW);
    d.client("it", P::SYSTEM_ALERT_WINDOW);
    assert!(!d.visible(id));
    d.client("it", P::SYSTEM_ALERT_WINDOW | P::CAPTURE_SCREEN);
    assert!(d.visible(id));
    d.forget_package(package);
    assert!(!d.visible(id));
}

#[test]
fn an_app_op_hides_its_own_windows_unless_allowed_or_default() {
    for (of, op) in
        [(T::APPLICATION_OVERLAY, AppOp::SystemAlertWindow), (T::TOAST, AppOp::ToastWindow)]
    {
        let mut d = Device::new();
        let (id, package) = (d.show_system(of, Params::default()), d.owner(d.system));
        let app = d.show_system(T::APPLICATION, Params::default());
        for (mode, shows) in [
            (AppOpMode::Ignored, false),
            (AppOpMode::Allowed, true),
            (AppOpMode::Errored, false),
            (AppOpMode::Default, true),
        ] {
            d.set_app_op(package, op, mode);
            assert_eq!((d.visible(id), d.visible(app)), (shows, true), "{of} {mode}");
        }
    }
}

#[test]
fn a_foreign_overlay_its_pop_up_and_toasts_vanish_while_a_window_hides_overlays() {
    let mut d = Device::new();
    let (bank, foreign) = (
        d.client("bank", P::HIDE_OVERLAY_WINDOWS),
        d.client_targeting("foreign", P::SYSTEM_ALERT_WINDOW, 25),
    );
    let overlay = d.show(foreign, T::APPLICATION_OVERLAY, Params::default());
    let pop_up = d.show_with(overlay, T::APPLICATION_PANEL, Params::default());
    let pad = d.show(bank, T::APPLICATION, private(HIDE));
    let late = d.show(foreign, T::TOAST, Params::default());
    let by_pad = Some(Hidden::OverlaysHidden { by: pad });
    assert_eq!(
        [overlay, pop_up, late].map(|id| d.get(id).hidden),
        [by_pad, Some(Hidden::Parent), by_pad]
    );
    d.update_window(pad, Params::default());
    assert_eq!([overlay, pop_up, late].map(|id| d.visible(id)), [true; 3]);
}

#[test]
fn hiding_spares_internal_overlays_and_those_with_both_the_system_flag_and_permission() {
    let (flag, none) = (PrivateFlags::SYSTEM_APPLICATION_OVERLAY, PrivateFlags::empty());
    for (permission, asked, stays) in [
        (P::INTERNAL_SYSTEM_WINDOW, none, true),
        (P::SYSTEM_APPLICATION_OVERLAY, flag, true),
        (P::SYSTEM_APPLICATION_OVERLAY, none, false),
        (P::empty(), flag, false),
    ] {
        let mut d = Device::new();
        d.show_system(T::APPLICATION, private(HIDE));
        let client = d.client("it", P::SYSTEM_ALERT_WINDOW | permission);
        let overlay = d.show(client, T::APPLICATION_OVERLAY, private(asked));
        assert_eq!(d.visible(overlay), stays, "{permission} {asked}");
    }
}

#[test]
fn hiding_spares_the_askers_own_overlay_and_needs_the_permission() {
    let mut d = Device::new();
    let client = d.client("it", P::SYSTEM_ALERT_WINDOW | P::HIDE_OVERLAY_WINDOWS);
    let overlay = d.show(client, T::APPLICATION_OVERLAY, Params::default());
    d.show_app(private(HIDE));
    d.show(client, T::APPLICATION, private(HIDE));
    assert!(d.visible(overlay));
    let app = d.owner(d.app);
    d.grant(app, P::HIDE_OVERLAY_WINDOWS);
    assert!(!d.visible(overlay));
}

#[test]
fn the_wallpaper_shows_behind_its_target_or_when_no_app_does() {
    let mut d = Device::new();
    let wallpaper = d.show_system(T::WALLPAPER, Params::default());
    assert!(d.visible(wallpaper));
    let launcher = d.show_app(Params::default());
    assert_eq!(d.get(wallpaper).hidden, Some(Hidden::NoWallpaperTarget));
    d.update_window(launcher, flags(F::SHOW_WALLPAPER));
    assert_eq!((d.visible(wallpaper), d.shown_on().wallpaper_target), (true, Some(launcher)));

    let cover = d.show_app(Params::default());
    assert_eq!(
        (d.visible(wallpaper), d.visible(launcher), d.get(launcher).covered),
        (false, true, true)
    );
    d.update_window(cover, Params { alpha: 0.9, ..Params::default() });
    assert!(d.visible(wallpaper));
}

#[test]
fn the_activities_behind_one_that_shows_the_wallpaper_make_way_for_it() {
    let mut d = Device::new();
    let app = d.show_app(Params::default());
    let mut template = unmodified::toplevel(AppLayout::Fullscreen);
    template.params.flags |= F::SHOW_WALLPAPER;
    let launcher = d.show_template(d.app, template);
    assert_eq!(d.get(app).hidden, Some(Hidden::BehindWallpaper { of: launcher }));
    d.navigate(Navigation::Back);
    assert!(d.focus() == Some(app) && d.visible(launcher));
}

#[test]
fn the_wallpaper_always_shows_in_freeform() {
    let mut d = Device::freeform();
    let wallpaper = d.show_system(T::WALLPAPER, Params::default());
    d.show_app(Params::default());
    assert!(d.visible(wallpaper));
}

#[test]
fn each_activity_has_one_dim_and_all_other_windows_share_one() {
    let mut d = Device::new();
    let dim = |dim_amount| Params { dim_amount, ..flags(F::DIM_BEHIND) };
    let (first, second) = (d.show_app(dim(0.1)), d.show_app(dim(0.2)));
    let dialog = d.show_with(second, T::APPLICATION, dim(0.3));
    let (phone, overlay) =
        (d.show_system(T::PHONE, dim(0.4)), d.show_system(T::APPLICATION_OVERLAY, dim(0.5)));
    let dims =
        |d: &Device| [first, second, dialog, phone].map(|id| d.get(id).backdrop.map(|b| b.dim));
    assert_eq!(dims(&d), [Some(0.1), None, Some(0.3), None]);
    assert_eq!(
        d.get(overlay).backdrop,
        Some(Backdrop { area: rect(0, 0, 800, 600), dim: 0.5, blur: false })
    );
    d.set_content(overlay, None);
    assert_eq!(dims(&d)[3], Some(0.4));
}

#[test]
fn only_the_topmost_blur_is_drawn() {
    let mut d = Device::new();
    let ids = [(); 2].map(|()| d.show_app(flags(F::BLUR_BEHIND)));
    assert_eq!(
        ids.map(|id| d.get(id).backdrop.map(|b| (b.blur, b.dim))),
        [None, Some((true, 0.0))]
    );
}

#[test]
fn secure_passes_to_sub_windows_on_a_live_window_but_not_to_dialogs() {
    let mut d = Device::new();
    let parent = d.show_app(Params::default());
    let [panel, dialog] =
        [T::APPLICATION_PANEL, T::APPLICATION].map(|of| d.show_with(parent, of, Params::default()));
    d.update_window(parent, flags(F::SECURE));
    assert_eq!([parent, panel, dialog].map(|id| d.get(id).secure), [true, true, false]);
}
