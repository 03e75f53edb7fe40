//! The one place where a [`Window`] is made.

use super::token::GroupPlan;
use super::{Admitted, Candidate, Plan, Refusal, TokenChoice};
use crate::group::{GroupKind, Holder};
use crate::ids::GroupId;
use crate::layout::Frames;
use crate::package::Packages;
use crate::resolve::{Position, sub_layer};
use crate::window::WindowState;
use crate::{
    ActivityId, Configure, Event, Insets, Origin, OwnContent, PackageId, Params, Policy, Rect,
    Window, WindowId, WindowType,
};

impl Policy {
    /// Admits a window on the compositor's own account, such as a diagnostic screen. It
    /// belongs to the system package `transom`, and is a trusted overlay.
    pub fn add_own_window(
        &mut self,
        window_type: WindowType,
        display: Option<&str>,
        params: Params,
    ) -> Result<Admitted, Refusal> {
        let package = &self.packages[Packages::COMPOSITOR];
        let candidate = Candidate { display, ..Candidate::new(package, window_type, &params) };
        let plan = self.check(&candidate).map_err(|why| Refusal::new(window_type, why))?;
        Ok(self.admit(plan, Some(OwnContent::Other)))
    }

    /// Admits a window that the compositor draws for a package, which answers for it.
    pub(crate) fn add_window_for(
        &mut self,
        package: PackageId,
        window_type: WindowType,
        token: TokenChoice,
        params: Params,
        content: OwnContent,
    ) -> Option<WindowId> {
        let candidate = Candidate::new(&self.packages[package], window_type, &params);
        let plan = self.check(&Candidate { token, ..candidate }).ok()?;
        let id = self.admit(plan, Some(content)).id;
        self.events.push(Event::OwnWindowAdded { id });
        Some(id)
    }

    pub(super) fn admit(&mut self, plan: Plan, own_content: Option<OwnContent>) -> Admitted {
        let id = self.windows.next_id();
        let handle = self.groups.tokens.issue(Holder::Window(id));
        let group = self.group_for(&plan);
        self.groups.update(group, |group| group.windows += 1);

        let parent = plan.parent.map(|parent| &self.windows[parent]);
        let root_type = parent.map_or(plan.window_type, |parent| parent.root_type);
        let activity = root_type.is_application().then_some(ActivityId(group.0));
        let companion = parent.or_else(|| {
            activity.and_then(|_| self.windows.iter().find(|window| window.activity == activity))
        });
        let token = parent.map_or(self.groups[group].token, |parent| parent.handle);
        let window = Window {
            id,
            client: plan.client,
            package: plan.package,
            window_type: plan.window_type,
            origin: plan.origin,
            parent: plan.parent,
            root: parent.map_or(id, |parent| parent.root),
            root_type,
            activity,
            display: companion.map_or(plan.display, |companion| companion.display),
            layer: 0,
            params: plan.params,
            frame: Rect::zero(),
            configure: Configure::default(),
            insets: Insets::zero(),
            content: None,
            own_content,
            hidden: None,
            covered: false,
            focused: false,
            secure: false,
            alpha: 1.0,
            backdrop: None,
            freeform: false,
            maximized: false,
            trusted_overlay: false,
            modal_area: None,
            handle,
            group,
            requested: plan.params,
            sub_layer: match parent {
                // A popup is above its parent, even where that is a sub-window above the panels.
                Some(parent) if plan.origin == Origin::Popup => parent.sub_layer.max(1),
                _ => sub_layer(plan.window_type),
            },
            position: Position::default(),
            frames: Frames::default(),
            state: WindowState {
                displaced_from: companion.and_then(|c| c.state.displaced_from.clone()),
                ..WindowState::default()
            },
        };
        self.windows.push(window);
        match (plan.window_type, plan.client) {
            (WindowType::TOAST, Some(_)) if !plan.origin.is_unmodified() => {
                self.toast_window_added(id)
            }
            (WindowType::KEYGUARD, Some(client)) => self.keyguard_added(client),
            _ => {}
        }
        self.resolve();
        Admitted { id, handle, token }
    }

    fn group_for(&mut self, plan: &Plan) -> GroupId {
        match plan.group {
            GroupPlan::Join(group) => group,
            GroupPlan::NewActivity => {
                self.start_activity(GroupKind::ImplicitActivity, plan.client, plan.package)
            }
            GroupPlan::NewImplicit => {
                self.groups.create(GroupKind::Implicit, plan.window_type, plan.package).id
            }
        }
    }
}

impl<'a> Candidate<'a> {
    /// A typed window with no client, an automatic token and the default display.
    pub(crate) fn new(
        package: &'a crate::package::PackageState,
        window_type: WindowType,
        params: &'a Params,
    ) -> Self {
        Self {
            client: None,
            package,
            window_type,
            token: TokenChoice::Auto,
            display: None,
            params,
            origin: Origin::Typed,
            existing: None,
        }
    }
}
