//! Displays, and what becomes of their windows when they come and go.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::admission::is_singleton;
use crate::geometry::clamp_size;
use crate::ids::Counter;
use crate::layout::Areas;
use crate::package::PackageState;
use crate::{
    ActivityId, ClientId, DisplayId, Orientation, Permissions, Policy, Rect, RemovalReason, Size,
    Window, WindowId, WindowType,
};

/// A display as the compositor describes it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DisplaySpec {
    /// The name that clients ask for it by.
    pub name: String,
    /// Its size, after scale and rotation.
    pub size: Size,
    /// The name of the one package, besides the system, that may put windows on it.
    pub private_to: Option<String>,
}

impl DisplaySpec {
    /// A display that any package may use.
    pub fn new(name: impl Into<String>, size: Size) -> Self {
        Self { name: name.into(), size, private_to: None }
    }
}

/// A display, with everything that the policy has decided about it.
#[derive(Debug)]
pub struct Display {
    /// Its id.
    pub id: DisplayId,
    /// Its name.
    pub name: String,
    /// Its size.
    pub size: Size,
    /// The package that it is private to.
    pub private_to: Option<String>,
    /// Whether its screen should be lit.
    pub screen_on: bool,
    /// The brightness that the window in front asks for, from 0 to 1.
    pub brightness: Option<f32>,
    /// The way up that the window in front asks for.
    pub orientation: Orientation,
    /// The area inside the visible bars.
    pub area: Rect,
    /// The same, less the input method.
    pub content_area: Rect,
    /// The window that the input method sits directly above.
    pub input_method_target: Option<WindowId>,
    /// The window that the wallpaper shows behind.
    pub wallpaper_target: Option<WindowId>,
    /// Whether the device is locked with something else showing here in the lock screen's place.
    pub keyguard_occluded: bool,
    /// The topmost activity that has a visible window.
    pub top_activity: Option<ActivityId>,

    pub(crate) areas: Areas,
    pub(crate) switched_off: bool,
}

impl Display {
    /// The whole display.
    pub fn bounds(&self) -> Rect {
        Rect::from_size(self.size)
    }

    pub(crate) fn admits(&self, package: &PackageState) -> bool {
        let owns = |owner: &String| *owner == package.definition.name;
        package.definition.system || self.private_to.as_ref().is_none_or(owns)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Displays {
    pub(crate) list: Vec<Display>,
    preferred: Option<DisplayId>,
    ids: Counter,
}

impl Displays {
    pub(crate) fn get_mut(&mut self, id: DisplayId) -> Option<&mut Display> {
        self.list.iter_mut().find(|display| display.id == id)
    }
}

impl Policy {
    /// Adds a display. Windows that lost a display of this name return to it.
    pub fn add_display(&mut self, spec: DisplaySpec) -> DisplayId {
        let id = DisplayId(self.displays.ids.next());
        let display = Display {
            id,
            name: spec.name,
            size: clamp_size(spec.size),
            private_to: spec.private_to,
            screen_on: true,
            brightness: None,
            orientation: Orientation::Unspecified,
            area: Rect::zero(),
            content_area: Rect::zero(),
            input_method_target: None,
            wallpaper_target: None,
            keyguard_occluded: false,
            top_activity: None,
            areas: Areas::default(),
            switched_off: false,
        };
        for window in self.windows.iter_mut() {
            let returning = window.state.displaced_from.as_deref() == Some(&display.name);
            if returning && display.admits(&self.packages[window.package]) {
                window.display = id;
                window.state.displaced_from = None;
            }
        }
        self.displays.list.push(display);
        self.rehouse_windows();
        id
    }

    /// Changes a display. If it becomes private, other packages' windows leave it.
    pub fn update_display(&mut self, id: DisplayId, spec: DisplaySpec) {
        let Some(display) = self.displays.get_mut(id) else { return };
        display.name = spec.name;
        display.size = clamp_size(spec.size);
        if display.private_to != spec.private_to {
            display.private_to = spec.private_to;
            for window in self.windows.on_mut(id) {
                if !display.admits(&self.packages[window.package]) {
                    window.display = DisplayId::NOWHERE;
                }
            }
            if display.private_to.is_none() {
                self.remove_from_display(id, |w| w.window_type == WindowType::PRIVATE_PRESENTATION);
            }
        }
        self.rehouse_windows();
    }

    /// Removes a display. Its windows move to the default display, or wait for there to be one.
    /// Presentations are removed, as is a bar or lock screen that the default display already has.
    pub fn remove_display(&mut self, id: DisplayId) {
        let Some(place) = self.displays.list.iter().position(|d| d.id == id) else { return };
        let name: Arc<str> = self.displays.list.remove(place).name.into();
        for window in self.windows.on_mut(id) {
            window.display = DisplayId::NOWHERE;
            window.state.displaced_from.get_or_insert_with(|| name.clone());
        }
        self.rehouse_windows();
    }

    /// One display.
    pub fn display(&self, id: DisplayId) -> Option<&Display> {
        self.displays.list.iter().find(|display| display.id == id)
    }

    /// Every display, oldest first.
    pub fn displays(&self) -> &[Display] {
        &self.displays.list
    }

    /// The display of this name.
    pub fn display_named(&self, name: &str) -> Option<DisplayId> {
        self.displays.list.iter().find(|display| display.name == name).map(|display| display.id)
    }

    /// Where a window goes that names no display: the one chosen, else the oldest. It is never a
    /// private display.
    pub fn default_display(&self) -> Option<DisplayId> {
        let public = || self.displays.list.iter().filter(|d| d.private_to.is_none()).map(|d| d.id);
        public().find(|id| Some(*id) == self.displays.preferred).or_else(|| public().next())
    }

    /// Whether a client may take pictures of a display. A private one is for its package alone.
    pub fn may_capture(&self, client: ClientId, id: DisplayId) -> bool {
        let package = self.package_of(client).map(|package| &self.packages[package]);
        package.zip(self.display(id)).is_some_and(|(package, display)| {
            package.holds(Permissions::CAPTURE_SCREEN) && display.admits(package)
        })
    }

    /// Chooses the default display. Windows that are up stay where they are.
    pub fn set_default_display(&mut self, id: DisplayId) {
        self.displays.preferred = Some(id);
        self.resolve();
    }

    fn remove_from_display(&mut self, display: DisplayId, doomed: impl Fn(&Window) -> bool) {
        self.remove_windows(|window| {
            (window.display == display && doomed(window)).then_some(RemovalReason::DisplayRemoved)
        });
    }

    /// Moves the windows that have no display to the default one.
    fn rehouse_windows(&mut self) {
        self.remove_from_display(DisplayId::NOWHERE, |window| {
            matches!(
                window.window_type,
                WindowType::PRESENTATION | WindowType::PRIVATE_PRESENTATION
            )
        });
        let refuge = self.default_display().unwrap_or(DisplayId::NOWHERE);
        let singletons = || self.windows.iter().filter(|window| is_singleton(window.window_type));
        // Of each type on each display, one that is already there wins over one that arrives.
        let (arriving, settled): (Vec<_>, Vec<_>) =
            singletons().partition(|window| window.display == DisplayId::NOWHERE);
        let mut taken = FxHashSet::default();
        let settled = settled.into_iter().map(|window| (window, window.display));
        let surplus: Vec<WindowId> = settled
            .chain(arriving.into_iter().map(|window| (window, refuge)))
            .filter(|(window, display)| !taken.insert((window.window_type, *display)))
            .map(|(window, _)| window.id)
            .collect();
        self.remove_windows(|w| surplus.contains(&w.id).then_some(RemovalReason::DisplayRemoved));
        for window in self.windows.iter_mut().filter(|w| w.display == DisplayId::NOWHERE) {
            window.display = refuge;
        }
        self.resolve();
    }
}
