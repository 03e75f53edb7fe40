//! A policy with one 800x600 display, and short ways to put windows on it.

use std::ops::{Deref, DerefMut};
use std::time::Duration;

pub(crate) use euclid::rect;
pub(crate) use transom_policy::{Flags as F, Permissions as P, WindowType as T, *};

pub(crate) const SCREEN: Size = Size::new(800, 600);
pub(crate) const SERVICES: [T; 6] = [
    T::INPUT_METHOD,
    T::VOICE_INTERACTION,
    T::WALLPAPER,
    T::DREAM,
    T::ACCESSIBILITY_OVERLAY,
    T::QS_DIALOG,
];

pub(crate) struct Device {
    policy: Policy,
    pub(crate) screen: DisplayId,
    /// A client of a system package that has a token for every type that needs one.
    pub(crate) system: ClientId,
    /// A client of a package with no rights.
    pub(crate) app: ClientId,
}

impl Deref for Device {
    type Target = Policy;

    fn deref(&self) -> &Policy {
        &self.policy
    }
}

impl DerefMut for Device {
    fn deref_mut(&mut self) -> &mut Policy {
        self.policy.check_invariants().expect("the last change kept the invariants");
        &mut self.policy
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.policy.check_invariants().expect("the last change kept the invariants");
        }
    }
}

pub(crate) fn flags(flags: F) -> Params {
    Params { flags, ..Params::default() }
}

pub(crate) fn private(private_flags: PrivateFlags) -> Params {
    Params { private_flags, ..Params::default() }
}

pub(crate) fn sized(width: i32, height: i32, gravity: Gravity) -> Params {
    let (width, height) = (Dimension::from_number(width), Dimension::from_number(height));
    Params { width, height, gravity, ..Params::default() }
}

pub(crate) fn soft_input(mode: &str) -> Params {
    Params { soft_input: mode.parse().expect("a soft-input mode"), ..Params::default() }
}

/// Android's result: 0, or the refusal's number.
pub(crate) fn code(result: Result<Admitted, Refusal>) -> i32 {
    result.map_or_else(|refusal| refusal.code().number(), |_| 0)
}

impl Device {
    pub(crate) fn new() -> Self {
        Self::with(Settings::default())
    }

    pub(crate) fn at_level(api_level: u32) -> Self {
        Self::with(Settings { api_level, ..Settings::default() })
    }

    pub(crate) fn freeform() -> Self {
        Self::with(Settings { app_layout: AppLayout::Freeform, ..Settings::default() })
    }

    pub(crate) fn with(settings: Settings) -> Self {
        let mut policy = Policy::new(settings);
        let screen = policy.add_display(DisplaySpec::new("screen", SCREEN));
        let tokens = SERVICES.into_iter().chain([T::TOAST]).collect();
        let system =
            policy.define_package(Package { system: true, tokens, ..Package::new("system") });
        let app = policy.define_package(Package::new("app"));
        Self { screen, system: policy.connect(system), app: policy.connect(app), policy }
    }

    pub(crate) fn client(&mut self, name: &str, permissions: P) -> ClientId {
        self.client_targeting(name, permissions, 34)
    }

    pub(crate) fn client_targeting(
        &mut self,
        name: &str,
        permissions: P,
        target_sdk: u32,
    ) -> ClientId {
        let package =
            self.define_package(Package { permissions, target_sdk, ..Package::new(name) });
        self.connect(package)
    }

    pub(crate) fn owner(&self, client: ClientId) -> PackageId {
        self.package_of(client).expect("a connected client")
    }

    pub(crate) fn add(&mut self, client: ClientId, of: T) -> Result<Admitted, Refusal> {
        self.add_window(AddWindow::new(client, of))
    }

    pub(crate) fn add_on(
        &mut self,
        client: ClientId,
        of: T,
        token: TokenChoice,
    ) -> Result<Admitted, Refusal> {
        self.add_window(AddWindow { token, ..AddWindow::new(client, of) })
    }

    /// Adds a window and draws it, opaque, at the size that it is told (100 where it may choose).
    pub(crate) fn open(&mut self, request: AddWindow) -> WindowId {
        let id = self.add_window(request).expect("admitted").id();
        let Configure { width, height, .. } = self.get(id).configure;
        self.draw(id, width.unwrap_or(100), height.unwrap_or(100));
        id
    }

    pub(crate) fn show(&mut self, client: ClientId, of: T, params: Params) -> WindowId {
        self.open(AddWindow { params, ..AddWindow::new(client, of) })
    }

    pub(crate) fn show_app(&mut self, params: Params) -> WindowId {
        self.show(self.app, T::BASE_APPLICATION, params)
    }

    pub(crate) fn show_system(&mut self, of: T, params: Params) -> WindowId {
        self.show(self.system, of, params)
    }

    /// Shows a sub-window of `other`, or a window on its token.
    pub(crate) fn show_with(&mut self, other: WindowId, of: T, params: Params) -> WindowId {
        let client = self.get(other).client.expect("a client's window");
        self.open(AddWindow {
            params,
            token: TokenChoice::SameAs(other),
            ..AddWindow::new(client, of)
        })
    }

    pub(crate) fn show_template(
        &mut self,
        client: ClientId,
        template: unmodified::Template,
    ) -> WindowId {
        self.open(template.request(client, None))
    }

    /// A status bar 30 high and a navigation bar 50 high.
    pub(crate) fn show_bars(&mut self) -> (WindowId, WindowId) {
        let bar = |height| Params { flags: F::NOT_FOCUSABLE, ..sized(-1, height, Gravity::NONE) };
        (self.show_system(T::STATUS_BAR, bar(30)), self.show_system(T::NAVIGATION_BAR, bar(50)))
    }

    /// A keyboard whose top edge is at 400.
    pub(crate) fn show_keyboard(&mut self) -> WindowId {
        self.show_system(
            T::INPUT_METHOD,
            Params { flags: F::NOT_FOCUSABLE, ..sized(-1, 200, Gravity::NONE) },
        )
    }

    pub(crate) fn draw(&mut self, id: WindowId, width: i32, height: i32) {
        self.set_content(id, Some(Content { size: Size::new(width, height), opaque: true }));
    }

    pub(crate) fn get(&self, id: WindowId) -> &Window {
        self.window(id).expect("a live window")
    }

    pub(crate) fn visible(&self, id: WindowId) -> bool {
        self.get(id).visible()
    }

    /// Topmost first.
    pub(crate) fn order(&self) -> Vec<WindowId> {
        self.stack(self.screen).iter().map(|window| window.id).collect()
    }

    pub(crate) fn shown_on(&self) -> &Display {
        self.display(self.screen).expect("the screen")
    }

    pub(crate) fn wait(&mut self, millis: u64) {
        let then = self.now() + Duration::from_millis(millis);
        self.advance(then);
    }

    /// Whether this has happened since the last time of asking.
    pub(crate) fn saw(&mut self, event: Event) -> bool {
        self.take_events().contains(&event)
    }
}
