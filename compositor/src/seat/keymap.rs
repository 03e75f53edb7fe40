//! Keymaps, and the keyboards that type with them.

use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};

use smithay::input::keyboard::{KeymapFile, LedMapping, LedState, xkb};

use transom_policy::ClientId;

use crate::config::KeyboardConfig;

/// XKB numbers keys this much higher than Linux does.
pub(super) const XKB_OFFSET: u32 = 8;
/// The highest code that Linux gives a key.
const KEY_MAX: u32 = 0x2ff;

pub(crate) struct Keymap {
    /// Unique, and never 0.
    pub id: u64,
    pub xkb: xkb::Keymap,
    pub file: KeymapFile,
}

impl Keymap {
    /// None if the layout, variant or model is not installed.
    pub(crate) fn configured(config: &KeyboardConfig) -> Option<Self> {
        let names = config.xkb();
        let all =
            [names.model, names.layout, names.variant, names.options.as_deref().unwrap_or("")];
        if all.iter().any(|name| name.contains('\0')) {
            return None;
        }
        let (context, flags) =
            (xkb::Context::new(xkb::CONTEXT_NO_FLAGS), xkb::KEYMAP_COMPILE_NO_FLAGS);
        xkb::Keymap::new_from_names(
            &context,
            names.rules,
            names.model,
            names.layout,
            names.variant,
            names.options,
            flags,
        )
        .map(Self::new)
    }

    /// None if the text is not a keymap.
    pub(crate) fn parse(text: String) -> Option<Self> {
        let mut context = xkb::Context::new(xkb::CONTEXT_NO_FLAGS);
        // Its complaints would quote a client's text into our log.
        context.set_log_level(xkb::LogLevel::Critical);
        xkb::Keymap::new_from_string(
            &context,
            text,
            xkb::KEYMAP_FORMAT_TEXT_V1,
            xkb::KEYMAP_COMPILE_NO_FLAGS,
        )
        .map(Self::new)
    }

    fn new(xkb: xkb::Keymap) -> Self {
        static IDS: AtomicU64 = AtomicU64::new(1);
        Self { id: IDS.fetch_add(1, Ordering::Relaxed), file: KeymapFile::new(&xkb), xkb }
    }
}

/// Depressed, latched and locked modifiers, and the layout: the arguments of `modifiers`.
pub(crate) type Modifiers = [u32; 4];

/// Something that types: all real keyboards together, or one virtual keyboard. Each has its own
/// keymap, keys and modifiers, so none can disturb another.
pub(crate) struct KeySource {
    pub keymap: Rc<Keymap>,
    pub state: xkb::State,
    /// Whose virtual keyboard it is. Such a one sets its modifiers itself: its keys do not.
    pub(super) client: Option<ClientId>,
    pressed: Vec<u32>,
}

impl KeySource {
    pub(crate) fn new(keymap: Rc<Keymap>) -> Self {
        Self { state: xkb::State::new(&keymap.xkb), keymap, client: None, pressed: Vec::new() }
    }

    pub(crate) fn of_client(keymap: Rc<Keymap>, client: ClientId) -> Self {
        Self { client: Some(client), ..Self::new(keymap) }
    }

    pub(crate) fn pressed(&self) -> &[u32] {
        &self.pressed
    }

    /// Records a key. False if that changes nothing, so that nobody should be told.
    pub(super) fn update(&mut self, code: u32, pressed: bool) -> bool {
        if code > KEY_MAX || self.pressed.contains(&code) == pressed {
            return false;
        }
        self.pressed.retain(|held| *held != code);
        self.pressed.extend(pressed.then_some(code));
        let direction = if pressed { xkb::KeyDirection::Down } else { xkb::KeyDirection::Up };
        if self.client.is_none() {
            self.state.update_key((code + XKB_OFFSET).into(), direction);
        }
        true
    }

    pub(super) fn keysym(&self, code: u32) -> xkb::Keysym {
        self.state.key_get_one_sym(code.saturating_add(XKB_OFFSET).into())
    }

    pub(crate) fn modifiers(&self) -> Modifiers {
        let mods = |component| self.state.serialize_mods(component);
        let layout = self.state.serialize_layout(xkb::STATE_LAYOUT_EFFECTIVE);
        [
            mods(xkb::STATE_MODS_DEPRESSED),
            mods(xkb::STATE_MODS_LATCHED),
            mods(xkb::STATE_MODS_LOCKED),
            layout,
        ]
    }

    pub(super) fn leds(&self) -> LedState {
        LedState::from_state(&self.state, &LedMapping::from_keymap(&self.keymap.xkb))
    }
}
