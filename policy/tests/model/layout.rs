//! Gravity, the frames that windows are laid out in, and the bars.

use crate::device::*;
use Gravity as G;

const FULL: Rect = rect(0, 0, 800, 600);
const RESTRICTED: Rect = rect(0, 0, 800, 550);
const DOCK: Rect = rect(0, 30, 800, 520);
const CONTENT: Rect = rect(0, 30, 800, 370);
const ACTIVITY: F = F::LAYOUT_IN_SCREEN.union(F::LAYOUT_INSET_DECOR);

fn frame_of(params: Params) -> Rect {
    let mut d = Device::new();
    let id = d.show_app(params);
    d.get(id).frame
}

fn unlimited(params: Params) -> Params {
    Params { flags: F::LAYOUT_NO_LIMITS, ..params }
}

#[test]
fn gravity_places_a_window_and_an_offset_moves_it_inward() {
    for (gravity, expected) in [
        (G::NONE, rect(310, 270, 200, 100)),
        (G::CENTER, rect(310, 270, 200, 100)),
        (G::TOP | G::LEFT, rect(10, 20, 200, 100)),
        (G::TOP | G::START, rect(10, 20, 200, 100)),
        (G::BOTTOM | G::RIGHT, rect(590, 480, 200, 100)),
        (G::BOTTOM | G::END, rect(590, 480, 200, 100)),
        (G::TOP | G::FILL_HORIZONTAL, rect(10, 20, 800, 100)),
        (G::FILL, rect(10, 20, 800, 600)),
    ] {
        assert_eq!(
            frame_of(unlimited(Params { x: 10, y: 20, ..sized(200, 100, gravity) })),
            expected,
            "{gravity}"
        );
    }
}

#[test]
fn centring_divides_towards_zero() {
    assert_eq!(frame_of(unlimited(sized(803, 101, G::CENTER))), rect(-1, 249, 803, 101));
}

#[test]
fn a_clip_bit_trims_the_edge_that_is_not_anchored() {
    let clipped = |gravity| {
        frame_of(unlimited(Params {
            x: 10,
            ..sized(900, 100, gravity | G::TOP | G::CLIP_HORIZONTAL)
        }))
    };
    assert_eq!(clipped(G::LEFT), rect(10, 0, 790, 100));
    assert_eq!(clipped(G::RIGHT), rect(0, 0, 790, 100));
    assert_eq!(clipped(G::CENTER_HORIZONTAL), rect(0, 0, 800, 100));
    assert_eq!(clipped(G::FILL_HORIZONTAL), rect(10, 0, 800, 100));
}

#[test]
fn a_window_that_pokes_out_is_slid_back_or_cut_or_left() {
    let at = |gravity| Params { x: 700, y: -50, ..sized(200, 100, G::TOP | G::LEFT | gravity) };
    assert_eq!(frame_of(at(G::NONE)), rect(600, 0, 200, 100));
    assert_eq!(
        frame_of(at(G::DISPLAY_CLIP_HORIZONTAL | G::DISPLAY_CLIP_VERTICAL)),
        rect(700, 0, 100, 50)
    );
    assert_eq!(frame_of(unlimited(at(G::NONE))), rect(700, -50, 200, 100));
    assert_eq!(frame_of(sized(900, 700, G::NONE)), FULL);

    let mut d = Device::new();
    let error = d.show_system(T::SYSTEM_ERROR, unlimited(at(G::NONE)));
    assert_eq!(d.get(error).frame, rect(600, 0, 200, 100), "a system error is always limited");
}

#[test]
fn a_window_that_wraps_is_told_only_its_bounds_and_follows_what_it_draws() {
    let mut d = Device::new();
    d.show_bars();
    let id = d.show_app(sized(-2, 40, G::BOTTOM | G::RIGHT));
    assert_eq!(d.get(id).configure, Configure { width: None, height: Some(40), bounds: DOCK.size });
    d.draw(id, 250, 40);
    assert_eq!(d.get(id).frame, rect(550, 510, 250, 40));
}

#[test]
fn a_dialog_is_placed_in_the_area_inside_the_bars() {
    let mut d = Device::new();
    d.show_bars();
    let activity = d.show_app(flags(ACTIVITY));
    let margins = Params {
        horizontal_margin: 0.10,
        vertical_margin: 0.15,
        ..sized(200, 200, G::TOP | G::LEFT)
    };
    for (params, expected) in [
        (sized(200, 200, G::NONE), rect(300, 190, 200, 200)),
        (sized(200, 200, G::BOTTOM | G::RIGHT), rect(600, 350, 200, 200)),
        (margins, rect(80, 30 + 78, 200, 200)),
    ] {
        let dialog = d.show_with(activity, T::APPLICATION, params);
        assert_eq!(d.get(dialog).frame, expected);
    }
}

#[test]
fn flags_and_soft_input_choose_a_top_level_windows_frame_and_content_area() {
    let draws_bars = ACTIVITY | F::DRAWS_SYSTEM_BAR_BACKGROUNDS;
    for (of, flags, adjust, frame, content) in [
        (T::APPLICATION, F::empty(), "adjust_resize", CONTENT, CONTENT),
        (T::APPLICATION, F::empty(), "adjust_nothing", CONTENT, CONTENT),
        (T::APPLICATION, F::LAYOUT_INSET_DECOR, "adjust_pan", CONTENT, CONTENT),
        (T::TOAST, F::empty(), "adjust_resize", DOCK, DOCK),
        (T::SYSTEM_ALERT, F::empty(), "adjust_resize", DOCK, DOCK),
        (T::APPLICATION, F::LAYOUT_IN_SCREEN, "adjust_resize", RESTRICTED, RESTRICTED),
        (T::APPLICATION, ACTIVITY, "adjust_resize", RESTRICTED, CONTENT),
        (T::APPLICATION, ACTIVITY, "adjust_unspecified", RESTRICTED, CONTENT),
        (T::APPLICATION, ACTIVITY, "adjust_pan", RESTRICTED, DOCK),
        (T::APPLICATION, ACTIVITY, "adjust_nothing", RESTRICTED, DOCK),
        (T::APPLICATION, ACTIVITY | F::FULLSCREEN, "adjust_resize", RESTRICTED, RESTRICTED),
        (T::APPLICATION, draws_bars, "adjust_resize", FULL, CONTENT),
        (T::PHONE, draws_bars, "adjust_resize", RESTRICTED, CONTENT),
        (T::APPLICATION, F::TRANSLUCENT_STATUS, "adjust_nothing", RESTRICTED, DOCK),
        (T::APPLICATION, F::TRANSLUCENT_NAVIGATION, "adjust_nothing", FULL, DOCK),
        (T::APPLICATION, F::LAYOUT_IN_SCREEN | F::LAYOUT_IN_OVERSCAN, "", FULL, FULL),
        (T::APPLICATION, ACTIVITY | F::LAYOUT_NO_LIMITS, "", RESTRICTED, RESTRICTED),
        (T::WALLPAPER, F::empty(), "", FULL, FULL),
        (T::KEYGUARD, F::empty(), "", FULL, CONTENT),
    ] {
        let mut d = Device::new();
        d.show_bars();
        d.show_keyboard();
        let id = d.show_system(of, Params { flags, ..soft_input(adjust) });
        let window = d.get(id);
        assert_eq!(
            (window.frame, window.frame.inner_rect(window.insets)),
            (frame, content),
            "{of} {flags} {adjust}"
        );
    }
}

#[test]
fn an_input_method_sits_at_the_bottom_and_has_the_navigation_bar_as_an_inset() {
    let mut d = Device::new();
    d.show_bars();
    let id = d.show_system(T::INPUT_METHOD, sized(-1, 200, G::TOP));
    assert_eq!(
        (d.get(id).frame, d.get(id).insets),
        (rect(0, 400, 800, 200), Insets::new(0, 0, 50, 0))
    );
    assert_eq!((d.shown_on().area, d.shown_on().content_area), (DOCK, CONTENT));
}

#[test]
fn a_bar_reserves_its_edge_only_while_it_is_drawn() {
    let mut d = Device::new();
    let app = d.show_app(Params::default());
    let side = d.show_system(T::NAVIGATION_BAR, sized(60, -1, G::RIGHT));
    let top = d.show_system(T::STATUS_BAR, sized(-1, 30, G::TOP));
    assert_eq!((d.get(top).frame, d.get(app).frame), (rect(0, 0, 740, 30), rect(0, 30, 740, 570)));
    d.set_content(side, None);
    assert_eq!(d.get(app).frame, rect(0, 30, 800, 570));
}

#[test]
fn a_bar_or_keyboard_that_would_leave_no_room_reserves_none() {
    let mut d = Device::new();
    d.show_system(T::STATUS_BAR, sized(-1, 500, G::TOP));
    d.show_system(T::INPUT_METHOD, Params::default());
    assert_eq!(d.shown_on().content_area, FULL);
}

#[test]
fn fullscreen_hides_the_status_bar_only_from_the_top_full_screen_app_window() {
    let mut d = Device::new();
    let (status, navigation) = d.show_bars();
    let app = d.show_app(flags(F::FULLSCREEN));
    assert_eq!(
        (d.get(status).hidden, d.visible(navigation)),
        (Some(Hidden::Fullscreen { by: app }), true)
    );
    let toast = d.show_system(T::TOAST, Params::default());
    assert_eq!((d.get(app).frame, d.get(toast).frame), (RESTRICTED, DOCK));

    let dialog = d.show_with(app, T::APPLICATION, sized(200, 200, G::NONE));
    assert!(!d.visible(status), "a dialog is not full screen");
    d.update_window(dialog, Params { flags: F::FORCE_NOT_FULLSCREEN, ..sized(200, 200, G::NONE) });
    assert!(d.visible(status));
    d.remove_window(dialog);
    d.show_app(Params::default());
    assert!(d.visible(status), "another app is in front");
    d.show_app(Params { x: 1, ..flags(F::FULLSCREEN) });
    assert!(d.visible(status), "a window with an offset is not full screen");
}

#[test]
fn a_sub_window_is_placed_in_its_parents_frame_and_may_extend_beyond_it() {
    let mut d = Device::new();
    d.show_bars();
    let parent = d.show_app(Params { x: 100, y: 70, ..sized(200, 200, G::TOP | G::LEFT) });
    let at = |flags| Params { flags, x: 150, y: -500, ..sized(100, 100, G::TOP | G::LEFT) };
    for (of, params, expected) in [
        (T::APPLICATION_PANEL, Params::default(), rect(100, 100, 200, 200)),
        (T::APPLICATION_PANEL, at(F::empty()), rect(250, 30, 100, 100)),
        (T::APPLICATION_PANEL, at(F::LAYOUT_IN_SCREEN), rect(150, 0, 100, 100)),
        (T::APPLICATION_PANEL, at(ACTIVITY), rect(150, 30, 100, 100)),
        (T::APPLICATION_ATTACHED_DIALOG, at(F::empty()), rect(150, 30, 100, 100)),
    ] {
        let id = d.show_with(parent, of, params);
        assert_eq!(d.get(id).frame, expected, "{of} {}", params.flags);
    }
}

#[test]
fn a_normal_activitys_sub_window_may_lie_under_the_bars_unless_attached_in_decor() {
    let mut d = Device::new();
    d.show_bars();
    let parent = d.show_app(flags(ACTIVITY));
    // With the last, only the parent is the input method's target.
    for (flags, y) in
        [(F::empty(), 500), (F::LAYOUT_ATTACHED_IN_DECOR, 450), (F::NOT_FOCUSABLE, 450)]
    {
        let id = d.show_with(
            parent,
            T::APPLICATION_PANEL,
            Params { flags, y: 900, ..sized(100, 100, G::TOP) },
        );
        assert_eq!(d.get(id).frame.min_y(), y, "{flags}");
        d.remove_window(id);
    }
}

#[test]
fn in_freeform_a_size_is_capped_and_only_a_main_window_may_poke_out() {
    let mut d = Device::freeform();
    let params = Params { x: 100, y: 550, ..sized(900, 100, G::TOP | G::LEFT) };
    let main = d.show_app(params);
    let dialog = d.show_with(main, T::APPLICATION, params);
    assert_eq!(d.get(main).frame, rect(100, 550, 800, 100));
    assert_eq!(d.get(dialog).frame, rect(0, 500, 800, 100));
}
