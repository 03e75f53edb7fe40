//! `zwp_virtual_keyboard_v1`, for `inject_input` or an `input_method` token.

use std::rc::Rc;
use std::sync::Arc;

use smithay::reexports::wayland_protocols_misc::zwp_virtual_keyboard_v1::server::{
    zwp_virtual_keyboard_manager_v1::{self as manager, ZwpVirtualKeyboardManagerV1 as Manager},
    zwp_virtual_keyboard_v1::{Error, Request, ZwpVirtualKeyboardV1 as VirtualKeyboard},
};
use transom_policy::Permissions;
use wayland_server::protocol::wl_keyboard::{KeyState, KeymapFormat};
use wayland_server::{DisplayHandle, Resource};

use super::keymap;
use crate::clients::{Account, Charge, Identity};
use crate::protocols::Call;
use crate::seat::KeySource;
use crate::state::State;

pub(super) fn advertise(display: &DisplayHandle) {
    display.create_global::<State, Manager, ()>(1, ());
}

global!(Manager, visible: |identity: &Identity| may_type(&identity.account));
handle!(Manager, () => on_manager);
handle!(VirtualKeyboard, Charge => on_keyboard, destroyed: destroyed);

pub(super) struct Keyboard {
    source: KeySource,
    account: Arc<Account>,
}

fn may_type(account: &Account) -> bool {
    account.is_input_method() || account.permissions().contains(Permissions::INJECT_INPUT)
}

impl State {
    pub(super) fn disarm_virtual_keyboards(&mut self) {
        let devices = &mut self.protocols.virtual_devices;
        let lost: Vec<_> = devices.keyboards.extract_if(|_, it| !may_type(&it.account)).collect();
        for (object, mut keyboard) in lost {
            self.release_keys(&mut keyboard.source);
            self.protocols.virtual_devices.keyboards.insert(object, keyboard);
        }
    }
}

fn on_manager(state: &mut State, mut call: Call<Manager>, request: manager::Request) {
    let manager::Request::CreateVirtualKeyboard { id, .. } = request else { return };
    match call.identity().account.virtual_devices.charge(1) {
        Ok(charge) => _ = call.init(id, charge),
        Err(limit) => state.expel(call.resource, limit),
    }
}

fn on_keyboard(state: &mut State, call: Call<VirtualKeyboard, Charge>, request: Request) {
    let (object, identity) = (call.resource, call.identity());
    let mut keyboard = state.protocols.virtual_devices.keyboards.remove(&object.id());
    match (request, &mut keyboard) {
        (Request::Keymap { format, .. }, _) if format != KeymapFormat::XkbV1 as u32 => {
            object.post_error(Error::NoKeymap, "the keymap must be in XKB's text format")
        }
        (Request::Keymap { fd, size, .. }, keyboard) => match keymap::read(fd, size) {
            Ok(keymap) => {
                keyboard.iter_mut().for_each(|old| state.release_keys(&mut old.source));
                let source = KeySource::of_client(Rc::new(keymap), identity.client);
                *keyboard = Some(Keyboard { source, account: identity.account.clone() });
            }
            Err(cause) => object.post_error(Error::NoKeymap, format!("bad keymap: {cause:#}")),
        },
        (Request::Key { .. } | Request::Modifiers { .. }, None) => {
            object.post_error(Error::NoKeymap, "send a keymap first")
        }
        _ if !may_type(&identity.account) => {}
        (Request::Key { key, state: direction, .. }, Some(keyboard)) => {
            state.key(&mut keyboard.source, key, direction == KeyState::Pressed as u32)
        }
        (Request::Modifiers { mods_depressed, mods_latched, mods_locked, group }, Some(it)) => {
            state.set_modifiers(&mut it.source, [mods_depressed, mods_latched, mods_locked, group])
        }
        _ => {}
    }
    state.protocols.virtual_devices.keyboards.extend(keyboard.map(|it| (object.id(), it)));
    state.settle();
}

fn destroyed(state: &mut State, object: &VirtualKeyboard, _: &Charge) {
    if let Some(mut keyboard) = state.protocols.virtual_devices.keyboards.remove(&object.id()) {
        state.release_keys(&mut keyboard.source);
        state.settle();
    }
}
