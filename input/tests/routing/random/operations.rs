//! Everything that can happen, with numbers from the ordinary to the absurd.

use std::time::Duration;

use proptest::prelude::*;
use proptest::sample::select;

use crate::seat::*;

/// Picks one of the things that exist when the operation runs, by remainder.
pub(super) type Pick = usize;

#[derive(Debug, Clone)]
pub(super) enum Operation {
    Add {
        client: Pick,
        of: T,
        token: (u8, Pick),
        origin: Origin,
        display: u8,
        params: Params,
        draw: bool,
    },
    Window(Pick, WindowOperation),
    Client(Pick, ClientOperation),
    Token(Pick, u8),
    Toast(Pick, Option<bool>),
    Display(u8, Option<(Size, bool)>),
    Settings(Settings),
    Navigate(Navigation),
    Power(u8),
    Wait(u64),
    Input(Input),
}

#[derive(Debug, Clone)]
pub(super) enum WindowOperation {
    Update(Params),
    Draw(Option<Content>),
    Remove,
    Activate,
    SendToBack,
    Move(Point),
    Resize(Size, Gravity),
    Maximize(bool),
    Type(bool, Rect),
}

#[derive(Debug, Clone)]
pub(super) enum ClientOperation {
    Die,
    CreateActivity,
    AddToken(T),
    Toast(bool),
    Splash,
    Lock,
    Unlock,
    ReleaseLock,
    Grant(Permissions),
    Revoke(Permissions),
    AppOp(AppOp, AppOpMode),
    Forget,
    Redefine,
    Answer,
}

#[derive(Debug, Clone)]
pub(super) enum Input {
    Down(i32, Pick, Point),
    Move(i32, Point),
    Up(i32),
    Cancel,
    Take(i32),
    Point(Pick, Point),
    Button(u32, bool),
    Scroll,
    TakePointer,
    Key(bool),
    WindowsChanged,
}

fn number() -> impl Strategy<Value = i32> {
    prop_oneof![12 => -50..500, 1 => any::<i32>(), 1 => select(&[i32::MIN, i32::MAX, 0, -1][..])]
}

fn fraction(usual: f32) -> impl Strategy<Value = f32> {
    prop_oneof![6 => Just(usual), 2 => 0.0f32..1.0, 1 => any::<u32>().prop_map(f32::from_bits)]
}

/// Each bit is set one time in eight.
fn sparse() -> impl Strategy<Value = u32> {
    any::<[u32; 3]>().prop_map(|[a, b, c]| a & b & c)
}

fn point() -> impl Strategy<Value = Point> {
    (number(), number()).prop_map(Point::from)
}

fn size() -> impl Strategy<Value = Size> {
    prop_oneof![Just(SCREEN.size), (number(), number()).prop_map(Size::from)]
}

fn window_type() -> impl Strategy<Value = T> {
    const COMMON: &[T] = &[
        T::BASE_APPLICATION,
        T::APPLICATION,
        T::APPLICATION_PANEL,
        T::APPLICATION_OVERLAY,
        T::INPUT_METHOD,
        T::WALLPAPER,
        T::TOAST,
    ];
    prop_oneof![10 => select(COMMON), 10 => select(T::ALL), 1 => Just(T::KEYGUARD), 1 => (-5..3005).prop_map(T)]
}

fn params() -> impl Strategy<Value = Params> {
    let dimension = || {
        prop_oneof![
            Just(Dimension::MatchParent),
            Just(Dimension::WrapContent),
            number().prop_map(Dimension::Exact)
        ]
    };
    let timeout = || {
        prop::option::weighted(
            0.1,
            prop_oneof![(0..5000u64).prop_map(Duration::from_millis), Just(Duration::MAX)],
        )
    };
    let bits = (sparse(), sparse(), sparse(), any::<u32>(), any::<u32>());
    let place =
        (point(), dimension(), dimension(), fraction(0.0), prop::option::weighted(0.2, number()));
    (bits, place, fraction(1.0), timeout(), timeout()).prop_map(
        |(bits, place, alpha, hide_timeout, user_activity_timeout)| {
            let (flags, private, features, gravity, soft_input) = bits;
            let (offset, width, height, margin, reserve) = place;
            Params {
                flags: F::from_number(flags),
                private_flags: PrivateFlags::from_number(private),
                input_features: InputFeatures::from_number(features),
                x: offset.x,
                y: offset.y,
                width,
                height,
                gravity: Gravity::from_number(gravity),
                horizontal_margin: margin,
                vertical_margin: -margin,
                alpha,
                dim_amount: alpha,
                soft_input: SoftInputMode::from_number(soft_input & 0x137),
                hide_timeout,
                user_activity_timeout,
                brightness: Some(alpha),
                padding: Insets::new_all_same(reserve.unwrap_or(0)),
                reserve,
                focus_on_demand: features & 8 != 0,
                ..Params::default()
            }
        },
    )
}

fn add() -> impl Strategy<Value = Operation> {
    use Origin::{InputPopup, Layer, Popup, SessionLock, Toplevel, Typed};
    let origin =
        select(&[Typed, Typed, Typed, Toplevel, Popup, Popup, Layer, SessionLock, InputPopup][..]);
    (
        any::<Pick>(),
        window_type(),
        (0..10u8, any::<Pick>()),
        origin,
        0..12u8,
        params(),
        prop::bool::weighted(0.9),
    )
        .prop_map(|(client, of, token, origin, display, params, draw)| Operation::Add {
            client,
            of,
            token,
            origin,
            display,
            params,
            draw,
        })
}

fn window_operation() -> impl Strategy<Value = WindowOperation> {
    use WindowOperation::*;
    let content = (size(), any::<bool>()).prop_map(|(size, opaque)| Content { size, opaque });
    prop_oneof![
        3 => params().prop_map(Update),
        3 => prop::option::weighted(0.7, content).prop_map(Draw),
        3 => select(vec![Remove, Activate, SendToBack]),
        1 => point().prop_map(Move),
        1 => (size(), any::<u32>().prop_map(Gravity::from_number)).prop_map(|(size, fixed)| Resize(size, fixed)),
        1 => any::<bool>().prop_map(Maximize),
        1 => (any::<bool>(), point(), size()).prop_map(|(active, at, size)| Type(active, Rect::new(at, size))),
    ]
}

fn client_operation() -> impl Strategy<Value = ClientOperation> {
    use ClientOperation as C;
    let permissions = || sparse().prop_map(Permissions::from_number);
    prop_oneof![
        8 => select(vec![C::Die, C::CreateActivity, C::Splash, C::Lock, C::Unlock, C::ReleaseLock, C::Forget, C::Redefine]),
        3 => Just(C::Answer),
        3 => any::<bool>().prop_map(C::Toast),
        1 => window_type().prop_map(C::AddToken),
        1 => permissions().prop_map(C::Grant),
        1 => permissions().prop_map(C::Revoke),
        1 => (select(AppOp::ALL), select(AppOpMode::ALL)).prop_map(|(op, mode)| C::AppOp(op, mode)),
    ]
}

fn settings() -> impl Strategy<Value = Settings> {
    let idle = || prop::option::of((0..20u64).prop_map(Duration::from_secs));
    let levels = select(&[13, 18, 23, 28, 34][..]);
    (levels, select(AppLayout::ALL), prop::bool::weighted(0.2), idle(), idle(), any::<bool>())
        .prop_map(
            |(api_level, app_layout, refuse, dream_after, screen_off_after, secure_keyguard)| {
                Settings {
                    api_level,
                    app_layout,
                    unlisted: if refuse { Unlisted::Refuse } else { Unlisted::Apps },
                    home: Some("plain".into()),
                    dream_after,
                    screen_off_after,
                    secure_keyguard,
                    ..Settings::default()
                }
            },
        )
}

fn input() -> impl Strategy<Value = Input> {
    prop_oneof![
        4 => (0..3, any::<Pick>(), point()).prop_map(|(id, display, at)| Input::Down(id, display, at)),
        3 => (0..3, point()).prop_map(|(id, at)| Input::Move(id, at)),
        3 => (0..3).prop_map(Input::Up),
        3 => (any::<Pick>(), point()).prop_map(|(display, at)| Input::Point(display, at)),
        3 => (0..2u32, any::<bool>()).prop_map(|(button, pressed)| Input::Button(button, pressed)),
        1 => any::<bool>().prop_map(Input::Key),
        3 => select(vec![Input::Cancel, Input::Take(0), Input::Scroll, Input::TakePointer, Input::WindowsChanged]),
    ]
}

pub(super) fn operation() -> impl Strategy<Value = Operation> {
    let plugged = prop::option::weighted(0.7, (size(), prop::bool::weighted(0.2)));
    prop_oneof![
        12 => add().boxed(),
        8 => (any::<Pick>(), window_operation()).prop_map(|(id, does)| Operation::Window(id, does)).boxed(),
        6 => (any::<Pick>(), client_operation()).prop_map(|(id, does)| Operation::Client(id, does)),
        1 => (any::<Pick>(), 0..3u8).prop_map(|(token, does)| Operation::Token(token, does)),
        1 => any::<(Pick, Option<bool>)>().prop_map(|(toast, update)| Operation::Toast(toast, update)),
        1 => (0..3u8, plugged).prop_map(|(name, plugged)| Operation::Display(name, plugged)),
        1 => settings().prop_map(Operation::Settings),
        1 => select(Navigation::ALL).prop_map(Operation::Navigate),
        1 => (0..6u8).prop_map(Operation::Power),
        2 => (0..6000u64).prop_map(Operation::Wait),
        14 => input().prop_map(Operation::Input),
    ]
}
