//! `transom_window_v1`: the parameters that make a toplevel a typed window.

use std::time::Duration;

use smithay::reexports::wayland_protocols::xdg::shell::server::xdg_toplevel::XdgToplevel;
use transom_policy::unmodified::Template;
use transom_policy::{
    Dimension, Flags, Gravity, InputFeatures, Insets, Orientation, Origin, Params, PrivateFlags,
    Rect, RefusalCode, SoftInputMode, TokenChoice, Window, WindowType,
};
use wayland_server::protocol::wl_surface::WlSurface;
use wayland_server::{DataInit, New};

use super::generated::transom_window_v1::{Obscured, Request as Set, TransomWindowV1};
use super::token_from;
use crate::protocols::xdg::Toplevel;
use crate::protocols::{Call, shortened};
use crate::state::State;
use crate::windows::{Notice, Request};

pub(crate) struct Typed {
    object: TransomWindowV1,
    pending: Request,
    current: Request,
    /// As of the commit before the last, to go back to.
    previous: Request,
    frame: Option<Rect>,
    insets: Insets,
    hidden: bool,
}

handle!(TransomWindowV1, Option<WlSurface> => on_window);

pub(super) fn create(
    state: &mut State,
    init: &mut DataInit<'_, State>,
    id: New<TransomWindowV1>,
    toplevel: &XdgToplevel,
) {
    let surface =
        state.protocols.xdg.state.get_toplevel(toplevel).map(|it| it.wl_surface().clone());
    let role = surface.as_ref().and_then(|surface| state.windows.role_mut::<Toplevel>(surface));
    let Some(role) = role.filter(|role| role.typed.is_none() && !role.was_committed) else {
        let reason = "this toplevel has been added already; make a new surface for a new window";
        return init.init(id, None).refused(RefusalCode::DuplicateAdd.number(), reason.into());
    };
    let request = Request::from(Template {
        window_type: WindowType::APPLICATION,
        token: TokenChoice::Auto,
        origin: Origin::Typed,
        params: Params::default(),
    });
    role.typed = Some(Typed {
        object: init.init(id, surface),
        pending: request.clone(),
        current: request.clone(),
        previous: request,
        frame: None,
        insets: Insets::zero(),
        hidden: false,
    });
}

fn on_window(state: &mut State, call: Call<TransomWindowV1, Option<WlSurface>>, request: Set) {
    let Some(surface) = call.data else { return };
    let typed = state.windows.role_mut::<Toplevel>(surface).and_then(|role| role.typed.as_mut());
    match (typed.filter(|typed| typed.object == *call.resource), request) {
        (None, _) => {}
        (Some(_), Set::Destroy) => {
            state.shut(surface);
            state.settle();
        }
        (Some(typed), request) => set(&mut typed.pending, request),
    }
}

fn set(pending: &mut Request, request: Set) {
    let fraction = |millionths: i32| (f64::from(millionths) / 1e6) as f32;
    let timeout = |millis: i32| u64::try_from(millis).ok().map(Duration::from_millis);
    let params = &mut pending.template.params;
    match request {
        Set::SetType { window_type } => {
            pending.template.window_type = WindowType::from_number(window_type)
        }
        Set::SetToken { token } => {
            pending.template.token =
                token.map_or(TokenChoice::None, |text| TokenChoice::Given(token_from(&text)));
        }
        Set::SetDisplay { name } => pending.display = name.map(shortened),
        Set::SetFlags { flags } => params.flags = Flags::from_number(flags),
        Set::SetPrivateFlags { flags } => params.private_flags = PrivateFlags::from_number(flags),
        Set::SetInputFeatures { features } => {
            params.input_features = InputFeatures::from_number(features)
        }
        Set::SetPosition { x, y } => (params.x, params.y) = (x, y),
        Set::SetSize { width, height } => {
            [params.width, params.height] = [width, height].map(Dimension::from_number)
        }
        Set::SetGravity { gravity } => params.gravity = Gravity::from_number(gravity),
        Set::SetMargins { horizontal, vertical } => {
            [params.horizontal_margin, params.vertical_margin] =
                [horizontal, vertical].map(fraction);
        }
        Set::SetAlpha { alpha } => params.alpha = fraction(alpha),
        Set::SetDimAmount { amount } => params.dim_amount = fraction(amount),
        Set::SetSoftInputMode { mode } => params.soft_input = SoftInputMode::from_number(mode),
        Set::SetHideTimeout { milliseconds } => params.hide_timeout = timeout(milliseconds),
        Set::SetUserActivityTimeout { milliseconds } => {
            params.user_activity_timeout = timeout(milliseconds)
        }
        Set::SetBrightness { brightness } => {
            params.brightness = (brightness >= 0).then(|| fraction(brightness))
        }
        Set::SetScreenOrientation { orientation } => {
            params.orientation = Orientation::from_number(orientation).unwrap_or_default()
        }
        Set::Destroy => {}
    }
}

impl Typed {
    pub(crate) fn commit(&mut self) {
        self.previous = std::mem::replace(&mut self.current, self.pending.clone());
    }

    pub(crate) fn request(&self) -> Request {
        self.current.clone()
    }

    pub(crate) fn sync(&mut self, window: &Window) {
        let Window { frame, insets, .. } = *window;
        if self.frame.replace(frame) != Some(frame) {
            self.object.frame(frame.min_x(), frame.min_y(), frame.width(), frame.height());
        }
        if std::mem::replace(&mut self.insets, insets) != insets {
            self.object.insets(insets.left, insets.top, insets.right, insets.bottom);
        }
        let hidden = window.hidden.is_some();
        if std::mem::replace(&mut self.hidden, hidden) != hidden {
            self.object.visibility((!hidden).into());
        }
    }

    pub(crate) fn tell(&mut self, notice: Notice<'_>) {
        let object = &self.object;
        match notice {
            Notice::Admitted(admitted) => {
                object.added(admitted.handle().reveal(), admitted.token().reveal())
            }
            Notice::Refused(Some(refusal)) => {
                object.refused(refusal.code().number(), shortened(refusal.to_string()))
            }
            Notice::Removed(reason) => object.removed(reason.to_string()),
            Notice::TypeIsFixed => {
                object.update_refused("a window's type cannot change; add a new window".into());
                (self.pending, self.current) = (self.previous.clone(), self.previous.clone());
            }
            Notice::Back => object.back(),
            Notice::DismissKeyguard => object.dismiss_keyguard(),
            Notice::Outside(at) => object.outside_touch(at.x, at.y),
            Notice::Obscured(how) => object.obscured_touch(if how.at_point {
                Obscured::AtPoint
            } else {
                Obscured::Partially
            }),
            Notice::Refused(None) | Notice::Unmapped | Notice::Close => {}
        }
    }
}
