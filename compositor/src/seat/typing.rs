//! Finds the keys for `transom ctl key` and `transom ctl type`.

use std::fmt::Write;
use std::rc::Rc;

use anyhow::{Context, ensure};
use smithay::input::keyboard::{Keysym, xkb};

use super::keymap::XKB_OFFSET;
use super::{KeySource, Keymap};
use crate::backend::Input;
use crate::limits;
use crate::state::State;

const KEY_LEFTSHIFT: u32 = 42;
/// The codes of the letter keys, which no toolkit takes for anything but their symbol.
const LETTER_KEYS: [u32; 10] = [16, 17, 18, 19, 20, 21, 22, 23, 24, 25];

/// Everyday names for keys that XKB calls something else.
const ALIASES: [(&str, Keysym); 13] = [
    ("ctrl", Keysym::Control_L),
    ("control", Keysym::Control_L),
    ("shift", Keysym::Shift_L),
    ("alt", Keysym::Alt_L),
    ("super", Keysym::Super_L),
    ("meta", Keysym::Super_L),
    ("enter", Keysym::Return),
    ("ret", Keysym::Return),
    ("esc", Keysym::Escape),
    ("del", Keysym::Delete),
    ("pageup", Keysym::Page_Up),
    ("pagedown", Keysym::Page_Down),
    ("back", Keysym::XF86_Back),
];

fn keysym_named(name: &str) -> Option<Keysym> {
    let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
    let mut characters = name.chars();
    let keysym = match (alias, characters.next(), characters.next()) {
        (Some((_, keysym)), ..) => *keysym,
        (None, Some(only), None) => keysym_of(only),
        _ if name.contains('\0') => return None,
        _ => xkb::keysym_from_name(name, xkb::KEYSYM_CASE_INSENSITIVE),
    };
    (keysym != Keysym::NoSymbol).then_some(keysym)
}

fn keysym_of(character: char) -> Keysym {
    if character == '\n' { Keysym::Return } else { xkb::utf32_to_keysym(character.into()) }
}

impl KeySource {
    /// The keys to hold, in order, to get a symbol as things stand: its own, perhaps after Shift.
    fn keys_for(&self, keysym: Keysym) -> Option<Vec<u32>> {
        let [depressed, latched, locked, layout] = self.modifiers();
        let mut shifted = KeySource::new(self.keymap.clone());
        shifted.state.update_mask(depressed, latched, locked, 0, 0, layout);
        shifted.update(KEY_LEFTSHIFT, true);
        let find =
            |source: &Self| (1..256 - XKB_OFFSET).find(|&code| source.keysym(code) == keysym);
        find(self).map(|code| vec![code]).or_else(|| Some(vec![KEY_LEFTSHIFT, find(&shifted)?]))
    }
}

impl State {
    /// Presses and releases a key, or several together, as in `ctrl+c`.
    pub(crate) fn press_named(&mut self, chord: &str) -> anyhow::Result<()> {
        let devices = self.seat.keyboard.devices().context("there is no keymap")?;
        let mut codes = Vec::new();
        let names: Vec<&str> = if chord == "+" { vec![chord] } else { chord.split('+').collect() };
        for name in &names {
            // In `ctrl+C` the capital is only how people write it.
            let name = if names.len() > 1 { name.to_lowercase() } else { name.to_string() };
            let keysym = keysym_named(&name).with_context(|| {
                format!(
                    "there is no key {name:?}; use XKB's names, such as a, Return, Escape or F1"
                )
            })?;
            codes.extend(
                devices
                    .keys_for(keysym)
                    .with_context(|| format!("the layout has no key {name:?}"))?,
            );
        }
        self.press_together(&codes);
        Ok(())
    }

    /// Types text with the real keymap, and what that lacks with one made for the purpose.
    pub(crate) fn type_text(&mut self, text: &str) -> anyhow::Result<()> {
        ensure!(
            text.chars().count() <= limits::TYPED,
            "type at most {} characters at once",
            limits::TYPED
        );
        let devices = self.seat.keyboard.devices().context("there is no keymap")?;
        let strokes: Vec<_> =
            text.chars().map(keysym_of).map(|it| (it, devices.keys_for(it))).collect();
        for run in strokes.chunk_by(|a, b| a.1.is_none() && b.1.is_none()) {
            match &run[0].1 {
                Some(codes) => self.press_together(codes),
                None => run
                    .chunks(LETTER_KEYS.len())
                    .try_for_each(|some| self.type_unmapped(some.iter().map(|it| it.0)))?,
            }
        }
        Ok(())
    }

    fn press_together(&mut self, codes: &[u32]) {
        self.inject(codes.iter().map(|&code| Input::Key { code, pressed: true }));
        self.inject(codes.iter().rev().map(|&code| Input::Key { code, pressed: false }));
    }

    fn type_unmapped(
        &mut self,
        keysyms: impl ExactSizeIterator<Item = Keysym>,
    ) -> anyhow::Result<()> {
        let (codes, mut names, mut symbols) =
            (&LETTER_KEYS[..keysyms.len()], String::new(), String::new());
        for (code, keysym) in codes.iter().zip(keysyms) {
            write!(names, "<K{code}> = {};", code + XKB_OFFSET)?;
            write!(symbols, "key <K{code}> {{ [ {:#x} ] }};", keysym.raw())?;
        }
        let keymap = Keymap::parse(format!(
            "xkb_keymap {{ xkb_keycodes {{ minimum = 8; maximum = 255; {names} }}; \
             xkb_types {{ include \"complete\" }}; xkb_compat {{ include \"complete\" }}; \
             xkb_symbols {{ {symbols} }}; }};"
        ));
        let mut source =
            KeySource::new(Rc::new(keymap.context("these characters cannot be typed")?));
        for &code in codes {
            self.key(&mut source, code, true);
            self.key(&mut source, code, false);
        }
        Ok(())
    }
}
