//! A policy and a router over one 800x600 display, driven as the compositor drives them.

use std::time::Duration;

pub(crate) use euclid::rect;
pub(crate) use transom_input::{Action::*, *};
pub(crate) use transom_policy::{Flags as F, WindowType as T, *};

pub(crate) const LEFT_BUTTON: u32 = 0x110;
pub(crate) const SCREEN: Rect = rect(0, 0, 800, 600);
pub(crate) const PASS: F = F::NOT_TOUCHABLE.union(F::NOT_FOCUSABLE);

pub(crate) type Heard = Vec<(WindowId, Action)>;

pub(crate) struct Seat {
    pub(crate) policy: Policy,
    pub(crate) router: Router,
    pub(crate) screen: DisplayId,
    /// A full-screen app of the package `app`, under everything that a test adds.
    pub(crate) app: WindowId,
    /// What the last event reported.
    pub(crate) reports: Vec<Report>,
}

pub(crate) fn at(x: i32, y: i32) -> Position {
    Point::new(x, y).to_f64()
}

pub(crate) fn down(id: i32, x: i32, y: i32) -> Action {
    Down { id, position: at(x, y), obscured: Obscured::CLEAR }
}

pub(crate) fn placed(frame: Rect, flags: F) -> Params {
    let (width, height) = (Dimension::Exact(frame.width()), Dimension::Exact(frame.height()));
    let gravity = Gravity::TOP | Gravity::LEFT;
    Params {
        flags,
        x: frame.min_x(),
        y: frame.min_y(),
        width,
        height,
        gravity,
        ..Params::default()
    }
}

impl Seat {
    pub(crate) fn new() -> Self {
        Self::with(Settings::default())
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let mut policy = Policy::new(settings);
        let screen = policy.add_display(DisplaySpec::new("screen", SCREEN.size));
        let app = WindowId::from_number(0);
        let mut seat = Self { policy, router: Router::new(), screen, app, reports: Vec::new() };
        seat.app = seat.show("app", T::BASE_APPLICATION, placed(SCREEN, F::SPLIT_TOUCH));
        seat
    }

    /// A new client of a package that may add any window.
    pub(crate) fn client(&mut self, package: &str) -> ClientId {
        let tokens = vec![
            T::WALLPAPER,
            T::INPUT_METHOD,
            T::DREAM,
            T::TOAST,
            T::ACCESSIBILITY_OVERLAY,
            T::VOICE_INTERACTION,
        ];
        let package =
            self.policy.define_package(Package { system: true, tokens, ..Package::new(package) });
        self.policy.connect(package)
    }

    pub(crate) fn client_of(&self, id: WindowId) -> ClientId {
        self.policy.window(id).and_then(|window| window.client).expect("a client's window")
    }

    pub(crate) fn show(&mut self, package: &str, of: T, params: Params) -> WindowId {
        let client = self.client(package);
        self.open(AddWindow { params, ..AddWindow::new(client, of) })
    }

    pub(crate) fn overlay(&mut self, package: &str, frame: Rect, flags: F) -> WindowId {
        self.show(package, T::APPLICATION_OVERLAY, placed(frame, flags))
    }

    pub(crate) fn open(&mut self, request: AddWindow) -> WindowId {
        let id = self.policy.add_window(request).expect("admitted").id();
        self.draw(id);
        id
    }

    pub(crate) fn draw(&mut self, id: WindowId) {
        self.policy.set_content(id, Some(Content { size: Size::new(100, 100), opaque: false }));
    }

    pub(crate) fn run(&mut self, event: impl FnOnce(&mut Router, &Policy) -> Routed) -> Heard {
        let routed = event(&mut self.router, &self.policy);
        routed.apply(&mut self.policy);
        self.reports = routed.reports;
        routed.deliveries.iter().map(|delivery| (delivery.window, delivery.action)).collect()
    }

    pub(crate) fn down(&mut self, id: i32, x: i32, y: i32) -> Heard {
        let screen = self.screen;
        self.run(|router, policy| router.touch_down(policy, &WholeFrames, screen, id, at(x, y)))
    }

    pub(crate) fn slide(&mut self, id: i32, x: i32, y: i32) -> Heard {
        self.run(|router, policy| router.touch_move(policy, &WholeFrames, id, at(x, y)))
    }

    pub(crate) fn up(&mut self, id: i32) -> Heard {
        self.run(|router, policy| router.touch_up(policy, id))
    }

    /// What the landing of a lone finger came to.
    pub(crate) fn tap(&mut self, x: i32, y: i32) -> Heard {
        let heard = self.down(0, x, y);
        self.router.touch_up(&self.policy, 0).apply(&mut self.policy);
        heard
    }

    pub(crate) fn point(&mut self, x: i32, y: i32) -> Heard {
        let screen = self.screen;
        self.run(|router, policy| router.pointer_move(policy, &WholeFrames, screen, at(x, y)))
    }

    pub(crate) fn button(&mut self, pressed: bool) -> Heard {
        self.run(|router, policy| router.pointer_button(policy, &WholeFrames, LEFT_BUTTON, pressed))
    }

    pub(crate) fn key(&mut self, pressed: bool) -> Heard {
        self.run(|router, policy| router.key(policy, 30, pressed))
    }

    pub(crate) fn changed(&mut self) -> Heard {
        self.run(|router, policy| router.windows_changed(policy, &WholeFrames))
    }

    pub(crate) fn wait(&mut self, millis: u64) -> Heard {
        self.policy.advance(self.policy.now() + Duration::from_millis(millis));
        self.run(Router::advance)
    }
}
