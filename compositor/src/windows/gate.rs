//! The one way in. Whatever protocol made a surface, its commit comes here, and it is a window
//! only while the policy says so.

use tracing::{debug, info};
use transom_policy::{Content, Flags, Origin, Rect, RemovalReason, Size, TokenChoice, WindowId};
use wayland_server::protocol::wl_surface::WlSurface;

use super::{Candidate, Notice, Placed, Request, Role, Stage};
use crate::clients::owner;
use crate::control::Happening;
use crate::state::State;
use crate::surface::Vector;

impl Request {
    /// Whether it differs from `other` only in what an update can change.
    fn is_same_window(&self, other: &Self) -> bool {
        let fixed = |request: &Self| (request.template.window_type, request.template.token);
        fixed(self) == fixed(other) && self.display == other.display
    }
}

impl State {
    /// Follows the commit of a surface that has a role: the first adds, later ones update.
    pub(crate) fn commit_window(&mut self, root: &WlSurface) {
        let Some(candidate) = self.windows.candidates.get_mut(root) else { return };
        candidate.role.commit();
        match candidate.stage {
            Stage::Unasked => self.add(root),
            Stage::Admitted(_) => self.update(root),
            Stage::Shut => {}
        }
    }

    /// Gives a role to a surface that may have drawn already, and asks for admission at once.
    pub(crate) fn enrol_committed(&mut self, root: &WlSurface, role: impl Role) {
        self.windows.enrol(root, role);
        self.commit_window(root);
        self.report_content(root);
    }

    /// Asks again for an admitted window, after something besides a commit changed its request.
    pub(crate) fn update(&mut self, root: &WlSurface) {
        let Some(request) = self.request_of(root) else { return };
        let Some(candidate) = self.windows.candidates.get_mut(root) else { return };
        let Stage::Admitted(placed) = &mut candidate.stage else { return };
        let (id, asked) = (placed.admitted.id(), &placed.asked);
        let retyped = request.template.window_type != asked.template.window_type;
        let drawn = self.policy.window(id).is_some_and(|window| window.drawn());
        match request.template.origin {
            Origin::Typed if retyped => candidate.role.tell(Notice::TypeIsFixed),
            Origin::Typed => self.policy.update_window(id, request.template.params),
            _ if request.is_same_window(asked) => {
                self.policy.update_window(id, request.template.params)
            }
            // Programs set a parent or a title until they first draw, and change layers at will.
            origin if !drawn || (origin == Origin::Layer && retyped) => {
                self.take_back(root);
                self.add(root);
            }
            _ => {}
        }
    }

    /// Applies the rules of a new configuration to the windows that are up.
    pub(crate) fn reapply_rules(&mut self) {
        for surface in self.windows.admitted.values().cloned().collect::<Vec<_>>() {
            self.update(&surface);
            self.report_content(&surface);
        }
    }

    /// Ends a surface's role, and its window.
    pub(crate) fn withdraw(&mut self, root: &WlSurface) {
        self.shut(root);
        self.windows.candidates.remove(root);
    }

    /// Removes a surface's window for good, at its client's wish.
    pub(crate) fn shut(&mut self, root: &WlSurface) {
        // A client's death must not look like its wish: only the second unlocks the screen.
        self.part_with_gone_clients();
        self.lift_fingers_from(root);
        self.take_back(root);
        self.windows.candidates.entry(root.clone()).and_modify(|it| it.stage = Stage::Shut);
    }

    /// Follows the policy's removal of a window.
    pub(crate) fn window_removed(&mut self, id: WindowId, reason: RemovalReason) {
        debug!("window {id} was removed: {reason}");
        self.control.publish(&Happening::Removed { id, reason });
        self.windows.own.forget(id);
        let surface = self.windows.admitted.remove(&id);
        if let Some(candidate) = surface.and_then(|it| self.windows.candidates.get_mut(&it)) {
            candidate.stage = Stage::Shut;
            candidate.role.tell(Notice::Removed(reason));
        }
    }

    pub(crate) fn announce_admission(&mut self, id: WindowId) {
        let Some(window) = self.policy.window(id) else { return };
        let (package, window_type) =
            (&self.policy.package(window.package).name, window.window_type);
        debug!("admitted window {id}, a {window_type} of {package}");
        self.control.publish(&Happening::Admitted { id, package, window_type });
    }

    /// Removes the windows that were made for an output that is going.
    pub(crate) fn close_windows_of_output(&mut self, name: &str) {
        let own = self.windows.candidates.values().filter(|it| it.role.output() == Some(name));
        for placed in own.filter_map(Candidate::placed) {
            self.policy.remove_window(placed.admitted.id());
        }
    }

    fn request_of(&self, root: &WlSurface) -> Option<Request> {
        let mut request = self.request_by_rule(root)?;
        if self.inhibits_idle(root) {
            request.template.params.flags |= Flags::KEEP_SCREEN_ON;
        }
        Some(request)
    }

    /// The role's request, as the first of its package's rules that fits has changed it.
    fn request_by_rule(&self, root: &WlSurface) -> Option<Request> {
        let role = &self.windows.candidates.get(root)?.role;
        let mut request = role.request(self)?;
        let package = self.config.package(self.package_name(owner(root)?));
        let rules = package.map_or(&[][..], |package| &package.rules);
        if rules.is_empty() || !request.template.origin.is_unmodified() {
            return Some(request);
        }
        let description = role.description();
        if let Some(rule) = rules.iter().find(|rule| rule.fits(&description)) {
            let template = &mut request.template;
            if let Some(window_type) = rule.window_type.filter(|it| *it != template.window_type) {
                (template.window_type, template.token) = (window_type, TokenChoice::Auto);
            }
            rule.params.apply(&mut template.params);
            request.display = rule.display.clone().or(request.display);
        }
        Some(request)
    }

    /// Asks for admission, which most roles leave to their first commit.
    pub(crate) fn add(&mut self, root: &WlSurface) {
        let (request, client) = (self.request_of(root), owner(root));
        let Some(candidate) = self.windows.candidates.get_mut(root) else { return };
        candidate.stage = Stage::Shut;
        let Some((asked, client)) = request.zip(client) else {
            return candidate.role.tell(Notice::Refused(None));
        };
        match self.policy.add_window(asked.template.request(client, asked.display.clone())) {
            Ok(admitted) => {
                let id = admitted.id();
                candidate.role.tell(Notice::Admitted(&admitted));
                let (surface, geometry, centring) = (root.clone(), Rect::zero(), Vector::zero());
                let placed = Placed { admitted, asked, surface, geometry, centring, picture: None };
                candidate.stage = Stage::Admitted(Box::new(placed));
                if let Some(corner) = candidate.left_at.take() {
                    self.policy.move_window(id, corner);
                }
                self.windows.admitted.insert(id, root.clone());
                self.announce_admission(id);
            }
            Err(refusal) => {
                candidate.role.tell(Notice::Refused(Some(&refusal)));
                let title = candidate.role.description().name();
                let package = self.package_name(client).to_owned();
                info!("refused {title:?} of {package} with {}: {refusal}", refusal.code().number());
                self.control.record_refusal(package, title, refusal);
            }
        }
    }

    /// Removes a surface's window, leaving the surface free to ask again.
    fn take_back(&mut self, root: &WlSurface) {
        let Some(id) = self.windows.id_of(root) else { return };
        self.windows.admitted.remove(&id);
        self.windows.candidates.entry(root.clone()).and_modify(|it| it.stage = Stage::Unasked);
        self.policy.remove_window(id);
    }

    /// Tells the policy what a window's tree of surfaces now shows.
    pub(crate) fn report_content(&mut self, root: &WlSurface) {
        let Some(candidate) = self.windows.candidates.get_mut(root) else { return };
        let Stage::Admitted(placed) = &mut candidate.stage else { return };
        let Some(window) = self.policy.window(placed.admitted.id()) else { return };
        let id = window.id;
        let floats = window.origin == Origin::Toplevel && window.freeform && !window.maximized;
        let corner = (floats && window.drawn()).then_some(window.frame.origin);
        self.screen.queue(window.display);

        if let Some((content, tree)) = self.surfaces.content(root).zip(self.surfaces.bounds(root)) {
            let before = placed.geometry.origin;
            placed.geometry = candidate.role.geometry(content.size, tree);
            // The frame grows around a subsurface that sticks out, and the rest stays still.
            let growth = placed.geometry.origin - before;
            let grown = corner.filter(|_| growth != Vector::zero() && candidate.role.wraps_tree());
            let spare = (candidate.role.agreed_size() - placed.geometry.size).max(Size::zero());
            placed.centring = if window.freeform { Vector::zero() } else { spare.to_vector() / 2 };
            let opaque =
                content.opaque && Rect::from_size(content.size).contains_rect(&placed.geometry);
            self.policy.set_content(id, Some(Content { size: placed.geometry.size, opaque }));
            if std::mem::replace(&mut placed.picture, content.version()) != placed.picture {
                self.policy.note_new_picture(id);
            }
            if let Some(corner) = grown {
                self.policy.move_window(id, corner + growth);
            }
        } else if window.drawn() {
            candidate.left_at = corner;
            candidate.role.tell(Notice::Unmapped);
            match window.origin {
                Origin::Toplevel | Origin::Popup | Origin::Layer => self.take_back(root),
                _ => self.policy.set_content(id, None),
            }
        }
    }
}
