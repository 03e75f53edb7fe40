//! An input method's hold on the keyboard.
//!
//! It gets keys only while it serves a text field, so it cannot listen to anything else.

use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as KeyboardGrab;
use tracing::warn;
use transom_policy::ClientId;
use wayland_server::protocol::wl_keyboard::{KeyState, KeymapFormat};

use super::keymap::Modifiers;
use super::{KeySource, Keymap, next_serial};
use crate::clock::stamp;

#[derive(Default)]
pub(crate) struct Interception {
    is_active: bool,
    holder: Option<Holder>,
}

struct Holder {
    client: ClientId,
    grab: KeyboardGrab,
    /// What it has been told: the id of a keymap with the modifiers, and the keys that are down.
    told: Option<(u64, Modifiers)>,
    pressed: Vec<u32>,
}

impl Interception {
    pub(crate) fn set_active(&mut self, is_active: bool) {
        self.is_active = is_active;
    }

    pub(crate) fn release(&mut self, grab: &KeyboardGrab) {
        self.holder.take_if(|holder| holder.grab == *grab);
    }

    pub(super) fn begin(&mut self, client: ClientId, grab: KeyboardGrab, keys: Option<&KeySource>) {
        let holder = self.holder.insert(Holder { client, grab, told: None, pressed: Vec::new() });
        keys.iter().for_each(|keys| holder.send_modifiers(&keys.keymap, keys.modifiers()));
    }

    /// Says whether the input method took the key. A release goes where its press went.
    pub(super) fn take_key(
        &mut self,
        source: &KeySource,
        before: Modifiers,
        code: u32,
        pressed: bool,
    ) -> bool {
        let is_active = self.is_active;
        let takes = |it: &&mut Holder| if pressed { is_active } else { it.pressed.contains(&code) };
        let Some(holder) = self.holder_for(source).filter(takes) else { return false };
        holder.pressed.retain(|held| *held != code);
        holder.pressed.extend(pressed.then_some(code));
        holder.send_modifiers(&source.keymap, before);
        let state = if pressed { KeyState::Pressed } else { KeyState::Released };
        holder.grab.key(next_serial(), stamp(), code, state);
        holder.send_modifiers(&source.keymap, source.modifiers());
        true
    }

    /// Says whether the input method took a source's new modifiers.
    pub(super) fn take_modifiers(&mut self, source: &KeySource) -> bool {
        let is_active = self.is_active;
        let Some(holder) = self.holder_for(source).filter(|_| is_active) else { return false };
        holder.send_modifiers(&source.keymap, source.modifiers());
        true
    }

    /// The keys that the input method passes on must not come back to it.
    fn holder_for(&mut self, source: &KeySource) -> Option<&mut Holder> {
        self.holder.as_mut().filter(|holder| Some(holder.client) != source.client)
    }
}

impl Holder {
    fn send_modifiers(&mut self, keymap: &Keymap, modifiers: Modifiers) {
        let before = self.told.replace((keymap.id, modifiers));
        if before.is_none_or(|(id, _)| id != keymap.id)
            && let Err(cause) = keymap.file.with_fd(false, |file, size| {
                self.grab.keymap(KeymapFormat::XkbV1, file, size as u32)
            })
        {
            warn!("cannot send a keymap: {cause}");
        }
        if before != self.told {
            let [depressed, latched, locked, layout] = modifiers;
            self.grab.modifiers(next_serial(), depressed, latched, locked, layout);
        }
    }
}
