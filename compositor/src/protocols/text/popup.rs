//! An input method's popup, as an INPUT_METHOD_DIALOG. It is a window only while a field is served.

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::{
    zwp_input_method_v2::ZwpInputMethodV2, zwp_input_popup_surface_v2::ZwpInputPopupSurfaceV2,
};
use smithay::wayland::compositor::give_role;
use transom_policy::{Rect, Window, unmodified};
use wayland_server::Resource;
use wayland_server::protocol::wl_surface::WlSurface;

use crate::clients::OverLimit;
use crate::limits;
use crate::state::State;
use crate::windows::{Context, Notice, Request, Role};

/// `zwp_input_method_v2.error.role`, which the generated code lacks.
const ROLE_ERROR: u32 = 0;

handle!(ZwpInputPopupSurfaceV2, () => |_, _, _| (), destroyed: destroyed);

pub(super) struct Popup {
    object: ZwpInputPopupSurfaceV2,
    surface: WlSurface,
    /// Where it was last told that the text cursor is.
    told: Option<Rect>,
}

struct Candidates;

impl Role for Candidates {
    fn request(&self, _: &State) -> Option<Request> {
        Some(unmodified::input_popup().into())
    }

    fn sync(&mut self, _: &Window, _: &Context<'_>) {}

    fn tell(&mut self, _: Notice<'_>) {}
}

impl State {
    pub(super) fn add_input_popup(
        &mut self,
        parent: &ZwpInputMethodV2,
        object: ZwpInputPopupSurfaceV2,
        surface: WlSurface,
    ) {
        let Some(method) = &mut self.protocols.text.method else { return };
        let is_taken = method.popups.iter().any(|popup| popup.surface == surface);
        if is_taken || give_role(&surface, "zwp_input_popup_surface_v2").is_err() {
            return parent.post_error(ROLE_ERROR, "the surface has another role");
        }
        if let Err(limit) = OverLimit::check("input popups", limits::TWINS, method.popups.len()) {
            return self.expel(parent, limit);
        }
        method.popups.push(Popup { object, surface, told: None });
        let is_active = method.is_active();
        self.show_input_popups(is_active);
        self.settle();
    }

    pub(super) fn show_input_popups(&mut self, shown: bool) {
        let popups = self.protocols.text.method.iter().flat_map(|method| &method.popups);
        for surface in popups.map(|popup| popup.surface.clone()).collect::<Vec<_>>() {
            if !shown {
                self.withdraw(&surface);
            } else if surface.is_alive() && !self.windows.is_enrolled(&surface) {
                self.enrol_committed(&surface, Candidates);
            }
        }
    }

    /// Tells each popup where the text cursor is, from its own corner.
    pub(super) fn place_input_popups(&mut self) {
        let (text, windows) = (&mut self.protocols.text, &self.windows);
        let origin = |window| {
            Some(self.policy.window(window)?.frame.origin + windows.placed(window)?.origin())
        };
        let Some(entered) = &text.entered else { return };
        let cursor =
            entered.enabled.as_ref().and_then(|it| super::TextInput::of(it).current.cursor);
        let Some((cursor, field)) = cursor.zip(origin(entered.window)) else { return };
        for popup in text.method.iter_mut().flat_map(|method| &mut method.popups) {
            let Some(own) = windows.id_of(&popup.surface).and_then(origin) else { continue };
            let Rect { origin: at, size } = cursor.translate(field - own);
            if popup.told.replace(Rect::new(at, size)) != Some(Rect::new(at, size)) {
                popup.object.text_input_rectangle(at.x, at.y, size.width, size.height);
            }
        }
    }
}

fn destroyed(state: &mut State, object: &ZwpInputPopupSurfaceV2, (): &()) {
    let Some(method) = &mut state.protocols.text.method else { return };
    if let Some(index) = method.popups.iter().position(|popup| popup.object == *object) {
        let popup = method.popups.remove(index);
        state.withdraw(&popup.surface);
        state.settle();
    }
}
