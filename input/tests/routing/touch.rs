//! Targeting, outside touches, and split, slippery and wallpaper touches.

use crate::seat::*;

const BOX: Rect = rect(100, 100, 100, 100);
const LOOSE: F = F::NOT_TOUCH_MODAL;

#[test]
fn a_touch_goes_to_the_topmost_window_that_holds_the_point() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", BOX, LOOSE);
    assert_eq!(s.tap(100, 199), [(overlay, down(0, 0, 99))]);
    assert_eq!(s.tap(200, 150), [(s.app, down(0, 200, 150))]);
}

#[test]
fn a_touch_passes_a_window_that_is_untouchable_undrawn_or_deaf() {
    let mut s = Seat::new();
    s.overlay("app", BOX, F::NOT_TOUCHABLE);
    let undrawn = s.overlay("app", BOX, F::WATCH_OUTSIDE_TOUCH);
    s.policy.set_content(undrawn, None);
    let input_features = InputFeatures::NO_INPUT_CHANNEL;
    s.show("app", T::PHONE, Params { input_features, ..placed(BOX, F::WATCH_OUTSIDE_TOUCH) });
    assert_eq!(s.tap(150, 150), [(s.app, down(0, 150, 150))]);
}

#[test]
fn a_window_is_modal_only_with_neither_flag() {
    for (flags, is_modal) in [(F::empty(), true), (LOOSE, false), (F::NOT_FOCUSABLE, false)] {
        let mut s = Seat::new();
        let overlay = s.overlay("app", BOX, flags);
        let expected =
            if is_modal { (overlay, down(0, -90, -80)) } else { (s.app, down(0, 10, 20)) };
        assert_eq!(s.tap(10, 20), [expected], "{flags}");
    }
}

#[test]
fn an_unmodified_modal_dialog_absorbs_a_touch_that_misses_it() {
    let mut s = Seat::new();
    let template = unmodified::dialog(AppLayout::Fullscreen, s.policy.window(s.app).unwrap());
    let window = s.open(template.request(s.client_of(s.app), None));
    assert_eq!(s.tap(10, 10), []);
    assert_eq!(s.reports, [Report::Undelivered(Decision::Absorbed { window })]);
}

#[test]
fn in_freeform_a_dialog_is_modal_over_its_own_activity_only() {
    let mut s = Seat::with(Settings { app_layout: AppLayout::Freeform, ..Settings::default() });
    let main = s.show("app", T::BASE_APPLICATION, placed(rect(0, 0, 300, 300), F::empty()));
    let request = AddWindow::new(s.client_of(main), T::APPLICATION);
    let dialog = s.open(AddWindow {
        token: TokenChoice::SameAs(main),
        params: placed(BOX, F::empty()),
        ..request
    });
    assert_eq!(s.tap(10, 10)[0].0, dialog);
    assert_eq!(s.tap(500, 500)[0].0, s.app);
    assert_eq!(s.policy.focus(), Some(s.app), "and the touched window rises");
}

#[test]
fn an_input_region_cuts_holes_and_reaches_only_a_freeform_windows_margin() {
    let mut s = Seat::with(Settings { app_layout: AppLayout::Freeform, ..Settings::default() });
    let window = s.show("app", T::APPLICATION, placed(BOX, LOOSE));
    let overlay = s.overlay("app", rect(400, 100, 100, 100), LOOSE);
    let all_but_a_hole = |w: &Window, position: Position| w.id == s.app || position != at(50, 50);
    let hit = |x, y| hit_test(&s.policy, &all_but_a_hole, s.screen, at(x, y)).unwrap().window;
    assert_eq!([hit(150, 150), hit(70, 150), hit(69, 150)], [s.app, window, s.app]);
    assert_eq!([hit(400, 150), hit(399, 150)], [overlay, s.app]);
}

#[test]
fn a_gesture_stays_with_its_window() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", BOX, LOOSE);
    s.down(7, 150, 150);
    assert_eq!(s.slide(7, 10, 10), [(overlay, Move { id: 7, position: at(-90, -90) })]);
    assert_eq!(s.up(7), [(overlay, Up { id: 7 })]);
    assert_eq!(s.up(7), []);
}

#[test]
fn a_gesture_is_cancelled_when_its_window_goes_hides_or_turns_untouchable() {
    let changes: [fn(&mut Seat, WindowId); 4] = [
        |s, id| s.policy.remove_window(id),
        |s, id| s.policy.set_content(id, None),
        |s, id| s.policy.update_window(id, placed(BOX, PASS)),
        |s, id| s.policy.lock(s.client_of(id)).unwrap(),
    ];
    for change in changes {
        let mut s = Seat::new();
        let overlay = s.overlay("app", BOX, LOOSE);
        s.down(0, 150, 150);
        s.down(1, 160, 160);
        change(&mut s, overlay);
        assert_eq!(
            s.slide(0, 151, 151),
            [(overlay, Cancel)],
            "even if nobody says that windows changed"
        );
        assert_eq!([s.changed(), s.up(0), s.up(1)].concat(), []);
    }
}

#[test]
fn a_watcher_hears_once_and_learns_the_position_only_within_its_package() {
    for (package, position) in [("app", at(-50, -50)), ("foreign", at(0, 0))] {
        let mut s = Seat::new();
        let watcher = s.overlay(package, BOX, LOOSE | F::WATCH_OUTSIDE_TOUCH);
        assert_eq!(s.down(0, 50, 50)[0], (watcher, Outside { position }));
        assert!(
            [s.slide(0, 60, 60), s.down(1, 5, 5), s.up(0)]
                .concat()
                .iter()
                .all(|(id, _)| *id == s.app)
        );
    }
}

#[test]
fn an_untouchable_watcher_hears_of_a_touch_in_its_own_frame_and_one_below_hears_nothing() {
    let mut s = Seat::new();
    let watcher = s.overlay("app", BOX, PASS | F::WATCH_OUTSIDE_TOUCH);
    assert_eq!(s.tap(150, 150)[0], (watcher, Outside { position: at(50, 50) }));
    let above = s.overlay("app", BOX, LOOSE);
    assert_eq!(s.tap(150, 150), [(above, down(0, 50, 50))]);
}

#[test]
fn the_outside_touch_comes_with_the_first_finger_that_hits_something() {
    let mut s = Seat::new();
    s.policy.remove_window(s.app);
    let [left, right] =
        [100, 300].map(|x| s.overlay("app", rect(x, 100, 100, 100), LOOSE | F::SPLIT_TOUCH));
    let watcher = s.overlay("app", rect(0, 0, 10, 10), LOOSE | F::WATCH_OUTSIDE_TOUCH);
    assert_eq!(s.down(1, 700, 500), []);
    assert_eq!(s.reports, [Report::Undelivered(Decision::Dropped)]);
    assert_eq!(
        s.down(2, 150, 150),
        [(watcher, Outside { position: at(150, 150) }), (left, down(2, 50, 50))]
    );
    assert_eq!(s.down(3, 350, 150), [(right, down(3, 50, 50))]);
    assert_eq!(
        s.down(4, 700, 500),
        [(left, down(4, 600, 400))],
        "a later finger on nothing joins the first"
    );
}

#[test]
fn a_window_that_does_not_split_gets_every_finger() {
    let mut s = Seat::new();
    let overlay = s.overlay("app", BOX, LOOSE);
    s.down(0, 150, 150);
    assert_eq!(s.down(1, 10, 10), [(overlay, down(1, -90, -90))]);
}

#[test]
fn a_later_finger_on_a_window_that_does_not_split_goes_to_the_first() {
    let mut s = Seat::new();
    s.overlay("app", BOX, LOOSE);
    s.down(0, 10, 10);
    assert_eq!(s.down(1, 150, 150), [(s.app, down(1, 150, 150))]);
}

#[test]
fn a_finger_slips_off_a_foreign_window_that_moves_and_lands_partially_obscured() {
    let mut s = Seat::new();
    let flags = LOOSE | F::SLIPPERY;
    let slippery = s.overlay("foreign", BOX, flags);
    s.down(0, 150, 150);
    s.policy.update_window(slippery, placed(rect(300, 300, 100, 100), flags));
    let obscured = Obscured { at_point: false, partially: true };
    assert_eq!(
        s.slide(0, 151, 151),
        [(slippery, Cancel), (s.app, Down { id: 0, position: at(151, 151), obscured })]
    );
    assert_eq!(s.slide(0, 350, 350), [(s.app, Move { id: 0, position: at(350, 350) })]);
}

#[test]
fn nothing_slips_with_two_fingers_down_or_onto_empty_space() {
    let mut s = Seat::new();
    let slippery = s.overlay("app", BOX, LOOSE | F::SLIPPERY);
    s.down(0, 150, 150);
    s.down(1, 160, 160);
    let stays = [(slippery, Move { id: 0, position: at(-90, -90) })];
    assert_eq!(s.slide(0, 10, 10), stays);
    s.up(1);
    s.policy.remove_window(s.app);
    assert_eq!(s.slide(0, 10, 10), stays);
}

#[test]
fn the_wallpaper_shares_its_targets_gesture_to_the_cancel() {
    let mut s = Seat::new();
    let wallpaper = s.show("paper", T::WALLPAPER, Params::default());
    let launcher = s.show("app", T::APPLICATION, placed(SCREEN, F::SHOW_WALLPAPER));
    let copy = Down { id: 0, position: at(5, 6), obscured: Obscured::BOTH };
    assert_eq!(s.down(0, 5, 6), [(launcher, down(0, 5, 6)), (wallpaper, copy)]);
    assert_eq!(
        s.slide(0, 7, 8),
        [launcher, wallpaper].map(|id| (id, Move { id: 0, position: at(7, 8) }))
    );
    s.policy.remove_window(launcher);
    assert_eq!(s.changed(), [(launcher, Cancel), (wallpaper, Cancel)]);
}

#[test]
fn the_wallpaper_gets_no_copy_from_the_lock_screen_or_when_that_is_switched_off() {
    let private_flags = PrivateFlags::DISABLE_WALLPAPER_TOUCH_EVENTS;
    let shows = placed(SCREEN, F::SHOW_WALLPAPER);
    for (of, params) in [(T::KEYGUARD, shows), (T::APPLICATION, Params { private_flags, ..shows })]
    {
        let mut s = Seat::new();
        let wallpaper = s.show("paper", T::WALLPAPER, Params::default());
        let target = s.show("app", of, params);
        assert!(s.policy.window(wallpaper).unwrap().visible());
        assert_eq!(s.tap(5, 6), [(target, down(0, 5, 6))]);
    }
}

#[test]
fn a_finger_that_the_compositor_takes_is_heard_of_no_more() {
    let mut s = Seat::new();
    s.down(0, 5, 5);
    assert_eq!(s.run(|router, _| router.take_touch(0)), [(s.app, Cancel)]);
    assert_eq!([s.slide(0, 6, 6), s.up(0)].concat(), []);
}

#[test]
fn a_faulty_touchscreen_cannot_confuse_a_client() {
    let mut s = Seat::new();
    s.down(0, 5, 5);
    assert_eq!(s.down(0, 6, 6), [(s.app, Cancel), (s.app, down(0, 6, 6))]);
    let nowhere = Position::new(f64::NAN, f64::INFINITY);
    assert_eq!(s.run(|router, policy| router.touch_move(policy, &WholeFrames, 0, nowhere)), []);
    assert_eq!((1..1000).flat_map(|id| s.down(id, 5, 5)).count(), 63);
    assert_eq!(s.run(|router, _| router.touch_cancel()), [(s.app, Cancel)]);
}
