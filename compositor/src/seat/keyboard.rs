//! Keys and keyboard focus.
//!
//! A client is sent a keymap only when a key that needs it is on its way. So a virtual
//! keyboard's keymap, which may spell out what it types, reaches nobody else.

use std::rc::Rc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use smithay::input::keyboard::keysyms::{KEY_Escape, KEY_XF86Switch_VT_1, KEY_XF86Switch_VT_12};
use smithay::reexports::wayland_protocols_misc::zwp_input_method_v2::server::zwp_input_method_keyboard_grab_v2::ZwpInputMethodKeyboardGrabV2 as KeyboardGrab;
use tracing::warn;
use transom_policy::{ClientId, WindowId};
use wayland_server::Resource;
use wayland_server::protocol::wl_keyboard::{self, KeyState, WlKeyboard};
use wayland_server::protocol::wl_surface::WlSurface;

use super::interception::Interception;
use super::keymap::Modifiers;
use super::{KeySource, Keymap, next_serial};
use crate::clients::{PerClient, is_congested, owner};
use crate::clock::stamp;
use crate::config::KeyboardConfig;
use crate::state::State;

/// The data of a `wl_keyboard`: the id of the keymap that it was last sent.
#[derive(Default)]
pub(crate) struct SentKeymap(AtomicU64);

#[derive(Default)]
pub(crate) struct Keyboard {
    pub objects: PerClient<WlKeyboard>,
    config: KeyboardConfig,
    /// All real keyboards. Compiling a keymap is slow, so it waits until one is needed.
    devices: Option<KeySource>,
    /// When nested, the host's keymap.
    host: Option<Rc<Keymap>>,
    focus: Option<Focus>,
    pub interception: Interception,
}

pub(crate) struct Focus {
    pub window: WindowId,
    pub client: ClientId,
    pub surface: WlSurface,
    /// What it has been told.
    modifiers: Modifiers,
    pressed: Vec<u32>,
}

impl Keyboard {
    pub(crate) fn focus(&self) -> Option<&Focus> {
        self.focus.as_ref()
    }

    pub(super) fn configure(&mut self, config: &KeyboardConfig) {
        if self.config != *config {
            (self.config, self.devices) = (config.clone(), None);
            self.objects.all().for_each(|(_, keyboard)| self.send_repeat(keyboard));
        }
    }

    /// None only if XKB's data is not installed.
    pub(crate) fn devices(&mut self) -> Option<&mut KeySource> {
        if self.devices.is_none() {
            let configured = || Keymap::configured(&self.config).map(Rc::new);
            self.devices = self.host_keymap().or_else(configured).map(KeySource::new);
        }
        if self.devices.is_none() {
            warn!("keys are ignored, as no keymap can be compiled; install xkb-data");
        }
        self.devices.as_mut()
    }

    /// The host's keymap, unless the configuration wants one of its own.
    fn host_keymap(&self) -> Option<Rc<Keymap>> {
        self.host.clone().filter(|_| !self.config.names_a_keymap())
    }

    /// Tells a new object all that the others know.
    pub(crate) fn greet(&mut self, keyboard: &WlKeyboard) {
        if let Some(devices) = self.devices() {
            send_keymap(keyboard, &devices.keymap);
        }
        self.send_repeat(keyboard);
        if let Some(focus) = self.focus.as_ref().filter(|it| Some(it.client) == owner(keyboard)) {
            focus.enter(keyboard, next_serial());
        }
    }

    /// Gives an input method the keys first.
    pub(crate) fn intercept(&mut self, client: ClientId, grab: KeyboardGrab) {
        self.devices();
        grab.repeat_info(self.config.repeat_rate, self.config.repeat_delay);
        self.interception.begin(client, grab, self.devices.as_ref());
    }

    fn send_repeat(&self, keyboard: &WlKeyboard) {
        if keyboard.version() >= wl_keyboard::EVT_REPEAT_INFO_SINCE {
            keyboard.repeat_info(self.config.repeat_rate, self.config.repeat_delay);
        }
    }

    /// Brings the focused client up to date with a source's keymap and these modifiers.
    fn send_modifiers(&mut self, keymap: &Keymap, modifiers: Modifiers) {
        let Some(focus) = &mut self.focus else { return };
        let changed = std::mem::replace(&mut focus.modifiers, modifiers) != modifiers;
        for keyboard in self.objects.of(focus.client) {
            if send_keymap(keyboard, keymap) || changed {
                focus.send_modifiers(keyboard);
            }
        }
    }

    fn send_key(&mut self, code: u32, pressed: bool) {
        // A client hears of a release only if it knows of the press.
        let Some(focus) = self.focus.as_mut().filter(|it| it.pressed.contains(&code) != pressed)
        else {
            return;
        };
        focus.pressed.retain(|held| *held != code);
        focus.pressed.extend(pressed.then_some(code));
        let state = if pressed { KeyState::Pressed } else { KeyState::Released };
        let serial = next_serial();
        self.objects
            .of(focus.client)
            .for_each(|keyboard| keyboard.key(serial, stamp(), code, state));
    }
}

impl Focus {
    fn enter(&self, keyboard: &WlKeyboard, serial: u32) {
        keyboard.enter(
            serial,
            &self.surface,
            self.pressed.iter().flat_map(|code| code.to_ne_bytes()).collect(),
        );
        self.send_modifiers(keyboard);
    }

    fn send_modifiers(&self, keyboard: &WlKeyboard) {
        let [depressed, latched, locked, layout] = self.modifiers;
        keyboard.modifiers(next_serial(), depressed, latched, locked, layout);
    }
}

/// Says whether the keyboard needed it.
fn send_keymap(keyboard: &WlKeyboard, keymap: &Keymap) -> bool {
    let needed = keyboard
        .data::<SentKeymap>()
        .is_some_and(|sent| sent.0.swap(keymap.id, Relaxed) != keymap.id);
    if needed && let Err(cause) = keymap.file.send(keyboard) {
        warn!("cannot send a keymap: {cause}");
    }
    needed
}

impl State {
    /// Moves keyboard focus to where the policy has it.
    pub(crate) fn follow_focus(&mut self) {
        let wanted =
            self.policy.focus().and_then(|id| Some((id, self.windows.placed(id)?.surface.clone())));
        let keyboard = &mut self.seat.keyboard;
        if keyboard.focus.as_ref().map(|it| it.window) == wanted.as_ref().map(|(id, _)| *id) {
            return;
        }
        let wanted = wanted.filter(|(_, surface)| !is_congested(&surface.id()));
        if wanted.is_none() && keyboard.focus.is_none() {
            return;
        }
        let (serial, before) = (next_serial(), keyboard.focus.take());
        if let Some(focus) = &before {
            keyboard.objects.of(focus.client).for_each(|it| it.leave(serial, &focus.surface));
        }
        keyboard.focus = wanted.and_then(|(window, surface)| {
            let modifiers = keyboard.devices.as_ref().map(KeySource::modifiers).unwrap_or_default();
            // Keys that are held were meant for another window, and may be part of a password.
            Some(Focus {
                window,
                client: owner(&surface)?,
                surface,
                modifiers,
                pressed: Vec::new(),
            })
        });
        self.focus_moved();

        let (keyboard, serial) = (&self.seat.keyboard, next_serial());
        let Some(focus) = &keyboard.focus else { return };
        for object in keyboard.objects.of(focus.client) {
            keyboard.devices.iter().for_each(|devices| _ = send_keymap(object, &devices.keymap));
            focus.enter(object, serial);
        }
    }

    /// Routes a key of any source, real or not.
    pub(crate) fn key(&mut self, source: &mut KeySource, code: u32, pressed: bool) {
        let before = source.modifiers();
        if !source.update(code, pressed)
            || (pressed && source.keysym(code).raw() == KEY_Escape && self.cancel_grab())
        {
            return;
        }
        let recipient = self.route(|router, policy, _| router.key(policy, code, pressed));
        let keyboard = &mut self.seat.keyboard;
        let focus = keyboard.focus.as_ref().filter(|it| Some(it.window) == recipient);
        // A window that never heard of the press gets nothing, not even the keymap.
        let is_expected = focus.is_some_and(|it| pressed || it.pressed.contains(&code));
        let is_taken = (is_expected || !pressed)
            && keyboard.interception.take_key(source, before, code, pressed);
        if is_expected && !is_taken {
            keyboard.send_modifiers(&source.keymap, before);
            keyboard.send_key(code, pressed);
            keyboard.send_modifiers(&source.keymap, source.modifiers());
        } else if !is_taken && before != source.modifiers() {
            keyboard.send_modifiers(&source.keymap, source.modifiers());
        }
    }

    /// Sets the modifiers of a virtual keyboard.
    pub(crate) fn set_modifiers(&mut self, source: &mut KeySource, modifiers: Modifiers) {
        let ([depressed, latched, locked, layout], before) = (modifiers, source.modifiers());
        source.state.update_mask(depressed, latched, locked, 0, 0, layout);
        let keyboard = &mut self.seat.keyboard;
        if source.modifiers() != before && !keyboard.interception.take_modifiers(source) {
            keyboard.send_modifiers(&source.keymap, source.modifiers());
        }
    }

    /// Lets go of all that a virtual keyboard holds down.
    pub(crate) fn release_keys(&mut self, source: &mut KeySource) {
        while let Some(&code) = source.pressed().last() {
            self.key(source, code, false);
        }
        self.set_modifiers(source, Modifiers::default());
    }

    pub(super) fn device_key(&mut self, code: u32, pressed: bool) {
        self.seat.keyboard.devices();
        let Some(mut devices) = self.seat.keyboard.devices.take() else { return };
        let (keysym, leds) = (devices.keysym(code).raw(), devices.leds());
        if pressed
            && (KEY_XF86Switch_VT_1..=KEY_XF86Switch_VT_12).contains(&keysym)
            && self.backend.has_vts()
        {
            if self.config.input.vt_switching {
                self.backend.switch_vt((keysym - KEY_XF86Switch_VT_1 + 1) as i32);
            }
        } else {
            self.key(&mut devices, code, pressed);
        }
        if devices.leds() != leds {
            self.backend.set_leds(devices.leds());
        }
        self.seat.keyboard.devices = Some(devices);
    }

    pub(crate) fn adopt_host_keymap(&mut self, text: String) {
        self.seat.keyboard.host = Keymap::parse(text).map(Rc::new);
        if self.seat.keyboard.host_keymap().is_some() {
            self.release_device_keys();
            self.seat.keyboard.devices = None;
        }
    }

    /// Follows locks and layouts that were switched while the keys went elsewhere.
    pub(crate) fn adopt_host_modifiers(&mut self, modifiers: Modifiers) {
        let (keyboard, [depressed, latched, locked, layout]) = (&mut self.seat.keyboard, modifiers);
        if let Some((keymap, devices)) =
            keyboard.host_keymap().and_then(|it| Some((it, keyboard.devices()?)))
        {
            devices.state.update_mask(depressed, latched, locked, 0, 0, layout);
            keyboard.send_modifiers(&keymap, modifiers);
        }
    }

    pub(crate) fn tap_key(&mut self, code: u32) {
        self.device_key(code, true);
        self.device_key(code, false);
    }

    pub(super) fn release_device_keys(&mut self) {
        let held = self.seat.keyboard.devices.as_ref().map(|it| it.pressed().to_vec());
        held.into_iter().flatten().for_each(|code| self.device_key(code, false));
    }
}
