//! `transom_v1`: typed windows, activities, toasts and tokens. The XML is its documentation.

mod toast;
mod window;

use std::collections::HashMap;

use transom_policy::{
    Authority, ClientId, Event, Navigation, PackageId, Permissions, Policy, RefusalCode, Token,
    TokenError, WindowType,
};
use wayland_server::DisplayHandle;

use self::generated::transom_activity_v1::{self, TransomActivityV1};
use self::generated::transom_manager_v1::{self, TransomManagerV1};
use self::generated::transom_token_v1::TransomTokenV1;
pub(crate) use self::window::Typed;
use super::{Call, shortened};
use crate::clients::{PerClient, owner};
use crate::state::State;

#[allow(
    non_upper_case_globals,
    unreachable_pub,
    clippy::single_component_path_imports,
    unused_imports,
    reason = "generated code"
)]
mod generated {
    use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel;
    use wayland_server;

    use self::interfaces::*;

    mod interfaces {
        use smithay::reexports::wayland_protocols::xdg::shell::server::__interfaces::*;

        wayland_scanner::generate_interfaces!("transom-v1.xml");
    }

    wayland_scanner::generate_server_code!("transom-v1.xml");
}

/// The objects that wait to hear from the policy.
#[derive(Default)]
pub(super) struct Objects {
    managers: PerClient<TransomManagerV1>,
    activities: HashMap<Token, TransomActivityV1>,
    toasts: toast::Queued,
}

impl Objects {
    pub(super) fn advertise(display: &DisplayHandle) -> Self {
        display.create_global::<State, TransomManagerV1, ()>(1, ());
        Self::default()
    }

    pub(super) fn on_policy_event(&mut self, event: &Event) {
        match *event {
            Event::ActivityFinished { token } => {
                self.activities.remove(&token).iter().for_each(TransomActivityV1::finished)
            }
            Event::ToastTurn { toast, token } => self.toasts.turn(toast, token),
            Event::ToastDone { toast, outcome } => self.toasts.done(toast, outcome),
            _ => {}
        }
    }

    pub(super) fn tell_rights(&self, policy: &Policy, changed: &[PackageId]) {
        for (client, manager) in self.managers.all() {
            if let Some(package) = policy.package_of(client).filter(|it| changed.contains(it)) {
                send_identity(manager, policy, package);
            }
        }
    }

    pub(super) fn forget(&mut self, client: ClientId) {
        self.managers.forget(client);
    }
}

global!(TransomManagerV1, bound: introduce);
handle!(TransomManagerV1, () => on_manager);
handle!(TransomActivityV1, Option<Token> => on_activity);
handle!(TransomTokenV1, ());

fn send_identity(manager: &TransomManagerV1, policy: &Policy, package: PackageId) {
    manager.identity(
        shortened(policy.package(package).name.clone()),
        policy.permissions(package).names().join(" "),
    );
}

fn introduce(state: &mut State, manager: TransomManagerV1) {
    if let Some(package) = owner(&manager).and_then(|client| state.policy.package_of(client)) {
        send_identity(&manager, &state.policy, package);
    }
    if let Err(limit) = state.protocols.transom.managers.insert(manager.clone()) {
        state.expel(&manager, limit);
    }
}

/// Text that is no token at all counts as one that was never issued.
fn token_from(text: &str) -> Token {
    text.parse().unwrap_or_else(|_| Token::random())
}

fn on_manager(
    state: &mut State,
    mut call: Call<TransomManagerV1>,
    request: transom_manager_v1::Request,
) {
    use transom_manager_v1::Request;
    let identity = call.identity();
    let authority = Authority::Client(identity.client);
    match request {
        Request::GetWindow { id, toplevel } => window::create(state, call.init, id, &toplevel),
        Request::CreateToast { id } => _ = call.init(id, toast::Slot::default()),
        Request::CreateActivity { id } => {
            let token = state.policy.create_activity(identity.client).ok();
            let activity = call.init(id, token);
            match token {
                Some(token) => {
                    activity.token(token.reveal());
                    state.protocols.transom.activities.insert(token, activity);
                }
                None => activity.finished(),
            }
        }
        Request::AddToken { id, window_type } => {
            let answer = call.init(id, ());
            match state.policy.add_token(authority, WindowType::from_number(window_type)) {
                Ok(token) => answer.added(token.reveal()),
                Err(error) => refuse(&answer, &error),
            }
        }
        Request::RemoveToken { id, token } => {
            let answer = call.init(id, ());
            match state.policy.remove_token(authority, token_from(&token)) {
                Ok(()) => answer.removed(),
                Err(error) => refuse(&answer, &error),
            }
        }
        Request::Navigate { action } if identity.holds(Permissions::MANAGE_WINDOWS) => {
            if let Some(navigation) = Navigation::from_number(u32::from(action).cast_signed()) {
                state.policy.navigate(navigation);
            }
        }
        _ => {}
    }
    state.settle();
}

fn refuse(answer: &TransomTokenV1, error: &TokenError) {
    let code = match error {
        TokenError::InvalidType(_) => RefusalCode::InvalidType,
        TokenError::Unknown | TokenError::NotAnActivity => RefusalCode::BadAppToken,
        _ => RefusalCode::PermissionDenied,
    };
    answer.refused(code.number(), error.to_string());
}

fn on_activity(
    state: &mut State,
    call: Call<TransomActivityV1, Option<Token>>,
    request: transom_activity_v1::Request,
) {
    let Some(token) = *call.data else { return };
    // An activity that has finished makes its object inert, not wrong.
    let _ = match request {
        transom_activity_v1::Request::BringToFront => state.policy.bring_to_front(token),
        transom_activity_v1::Request::Finish | transom_activity_v1::Request::Destroy => {
            state.policy.finish_activity(token)
        }
    };
    state.settle();
}
