//! Activities: their order, their splash, and the ways out of one.

use std::time::Duration;

use crate::group::GroupKind;
use crate::ids::GroupId;
use crate::{
    ClientId, Event, Flags, Hidden, Navigation, Origin, OwnContent, PackageId, Params, Policy,
    RemovalReason, Token, TokenChoice, TokenError, Window, WindowId, WindowType,
};

/// How long a splash waits for a package that never draws.
const SPLASH_TIMEOUT: Duration = Duration::from_secs(30);

impl Window {
    pub(crate) fn is_splash_of(&self, package: PackageId) -> bool {
        self.package == package && self.own_content == Some(OwnContent::Splash)
    }
}

impl Policy {
    /// Starts an activity in front of the others. It lasts until it is finished or its client goes.
    pub fn create_activity(&mut self, client: ClientId) -> Result<Token, TokenError> {
        let package = self.package_of(client).ok_or(TokenError::ClientGone)?;
        self.create_activity_for(Some(client), package)
    }

    /// Ends an activity and removes its windows. Holding the token is the right to do so.
    pub fn finish_activity(&mut self, token: Token) -> Result<(), TokenError> {
        let id = self.activity_of(token)?;
        self.end_groups(|group| group.id == id);
        self.resolve();
        Ok(())
    }

    /// Puts an activity in front of the others. Holding the token is the right to do so.
    pub fn bring_to_front(&mut self, token: Token) -> Result<(), TokenError> {
        let id = self.activity_of(token)?;
        self.groups.raise(id);
        self.focus.on_demand = None;
        self.resolve();
        Ok(())
    }

    /// Brings a window's activity to the front, and the keys to its display.
    pub fn activate(&mut self, id: WindowId) {
        let Some(window) = self.windows.get(id) else { return };
        self.focus.display = Some(window.display);
        if window.activity.is_some() {
            self.groups.raise(window.group);
        }
        self.note_attention(id);
        self.resolve();
    }

    /// Puts a window's activity behind the others.
    pub fn send_to_back(&mut self, id: WindowId) {
        if let Some(window) = self.windows.get(id).filter(|window| window.activity.is_some()) {
            self.groups.lower(window.group);
            self.resolve();
        }
    }

    /// Puts a window's activity behind the others. In the freeform layout, where it would still
    /// show, it is also hidden until it is brought to the front.
    pub fn minimize(&mut self, id: WindowId) {
        if let Some(window) = self.windows.get(id).filter(|window| window.freeform) {
            self.groups.update(window.group, |group| group.minimized = true);
        }
        self.send_to_back(id);
    }

    /// Records a press on a window. In the freeform layout its activity rises; if it can take
    /// keys, they go to its display.
    pub fn touched(&mut self, id: WindowId) {
        let Some(window) = self.windows.get(id).filter(|window| window.visible()) else { return };
        self.activation.turn_to(window.client, self.now);
        let before = (self.focus.display, self.focus.on_demand);
        let in_front = self.display(window.display).and_then(|display| display.top_activity);
        let rises = self.is_freeform() && window.activity.is_some() && window.activity != in_front;
        if rises {
            self.groups.raise(window.group);
        }
        if window.focusable() {
            self.focus.display = Some(window.display);
        }
        self.note_attention(id);
        if rises || before != (self.focus.display, self.focus.on_demand) {
            self.resolve();
        }
    }

    /// Goes back or home, or closes the app in front. Returns whether there was anything to do.
    pub fn navigate(&mut self, navigation: Navigation) -> bool {
        self.activation.turn_to(None, self.now);
        match navigation {
            Navigation::Back => self.dismiss_input_method() || self.go_back(),
            Navigation::Home => self.go_home(),
            Navigation::Close => self.close_front_activity(),
        }
    }

    /// Shows a starting window for a package that is being launched, until its first frame.
    /// There is none if the package has drawn already or has one.
    pub fn show_splash(&mut self, package: PackageId) -> Option<WindowId> {
        if self.windows.iter().any(|w| w.is_splash_of(package) || w.package == package && w.drawn())
        {
            return None;
        }
        let params = Params { flags: Flags::NOT_FOCUSABLE, ..Params::default() };
        let starting = WindowType::APPLICATION_STARTING;
        let id =
            self.add_window_for(package, starting, TokenChoice::Auto, params, OwnContent::Splash)?;
        self.windows[id].state.deadline = Some(self.after(SPLASH_TIMEOUT));
        self.resolve();
        Some(id)
    }

    /// Removes a package's splash, as when it has exited without drawing.
    pub fn hide_splash(&mut self, package: PackageId) {
        self.remove_windows(|w| w.is_splash_of(package).then_some(RemovalReason::StartingDone));
        self.resolve();
    }

    pub(crate) fn create_activity_for(
        &mut self,
        owner: Option<ClientId>,
        package: PackageId,
    ) -> Result<Token, TokenError> {
        if self.shuts_out(&self.packages[package]) {
            return Err(TokenError::Unlisted);
        }
        if self.groups.activities_of(package).count() >= self.settings.limits.activities {
            return Err(TokenError::Limit(self.settings.limits.activities));
        }
        let id = self.start_activity(GroupKind::Activity, owner, package);
        Ok(self.groups[id].token)
    }

    /// Home starts behind the others, so that a launcher that is slow or restarts covers nothing.
    pub(crate) fn start_activity(
        &mut self,
        kind: GroupKind,
        owner: Option<ClientId>,
        package: PackageId,
    ) -> GroupId {
        let starts_behind = self.home() == Some(package)
            && !self.groups.activities_of(package).any(|activity| activity.has_drawn);
        let group = self.groups.create(kind, WindowType::APPLICATION, package);
        group.owner = owner;
        let id = group.id;
        if starts_behind {
            self.groups.lower(id);
        }
        id
    }

    /// Whether the user is looking at one of the package's activities.
    pub(crate) fn is_in_foreground(&self, package: PackageId) -> bool {
        self.windows.iter().filter(|w| w.package == package && w.is_app() && w.visible()).any(|w| {
            w.freeform || self.display(w.display).is_some_and(|d| d.top_activity == w.activity)
        })
    }

    fn activity_of(&self, token: Token) -> Result<GroupId, TokenError> {
        let group = self.groups.of_token(token)?;
        if group.kind.is_activity() { Ok(group.id) } else { Err(TokenError::NotAnActivity) }
    }

    fn home(&self) -> Option<PackageId> {
        self.package_named(self.settings.home.as_deref()?)
    }

    /// The top-level application windows of the display in use that are visible, or would be if
    /// they were in front. Topmost first.
    fn apps_in_view(&self) -> impl Iterator<Item = &Window> {
        let display = self.focused_window().map(|w| w.display).or(self.display_in_use());
        let stack = display.map_or(&[][..], |display| self.stack(display));
        let makes_way =
            |w: &Window| w.drawn() && matches!(w.hidden, Some(Hidden::BehindWallpaper { .. }));
        stack
            .iter()
            .filter(move |window| window.is_app() && (window.visible() || makes_way(window)))
    }

    /// A typed window is told. An unmodified one cannot be, so the policy does what it would have.
    fn go_back(&mut self) -> bool {
        let understands = |w: &&Window| match w.origin {
            Origin::Typed => !w.root_type.is_bar(),
            _ => w.activity.is_some() || w.origin == Origin::Popup,
        };
        let focused = self.focused_window().filter(understands);
        let Some(window) = focused.or_else(|| self.apps_in_view().next()) else { return false };
        let id = window.id;
        let is_main = matches!(
            window.window_type,
            WindowType::BASE_APPLICATION | WindowType::APPLICATION_STARTING
        );
        let can_leave = self.home() != Some(window.package)
            && self.apps_in_view().any(|other| other.activity != window.activity);
        if window.origin == Origin::Typed && window.client.is_some() || is_main && !can_leave {
            self.events.push(Event::BackRequested { id });
        } else if is_main {
            self.send_to_back(id);
        } else {
            self.events.push(Event::CloseRequested { id });
        }
        true
    }

    fn go_home(&mut self) -> bool {
        let home = self.home().filter(|_| !self.is_locked());
        let windows =
            self.windows.iter().filter(|w| Some(w.package) == home && w.is_app() && w.drawn());
        // The oldest is the home screen itself, rather than something opened from it.
        windows.map(|window| window.id).min().inspect(|id| self.activate(*id)).is_some()
    }

    fn close_front_activity(&mut self) -> bool {
        let Some(front) = self.apps_in_view().next() else { return false };
        let (activity, package) = (front.activity, front.package);
        // A layer surface cannot decline, and its program does not exit to be started again.
        if front.origin == Origin::Layer && self.home() == Some(package) {
            return false;
        }
        if front.is_splash_of(package) {
            self.hide_splash(package);
        } else {
            let windows = self.windows.iter().filter(|w| w.is_app() && w.activity == activity);
            self.events.extend(windows.map(|window| Event::CloseRequested { id: window.id }));
        }
        true
    }
}
