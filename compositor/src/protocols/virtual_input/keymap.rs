//! Reads a client's keymap, without letting it block or exhaust the compositor.

use std::io::IoSliceMut;
use std::os::fd::OwnedFd;

use anyhow::{Context, ensure};
use rustix::fs::{AtFlags, CWD, FileType, StatxFlags, fcntl_get_seals, statx};
use rustix::io::{ReadWriteFlags, preadv2};

use crate::limits;
use crate::seat::Keymap;

/// XKB makes a table as long as the highest key code.
const HIGHEST_CODE: u32 = 0xffff;
/// The words that make XKB open the file named next.
const INCLUDES: [&str; 5] = ["include", "augment", "override", "replace", "alternate"];

pub(super) fn read(file: OwnedFd, size: u32) -> anyhow::Result<Keymap> {
    ensure!(size <= limits::KEYMAP, "it is over the limit of {} bytes", limits::KEYMAP);
    let mut bytes = vec![0; size as usize];
    let flags = if is_local(&file) { ReadWriteFlags::empty() } else { ReadWriteFlags::NOWAIT };
    // What a short file leaves unread stays zero, and so ends the text.
    preadv2(&file, &mut [IoSliceMut::new(&mut bytes)], 0, flags)
        .context("it cannot be read at once; put it in a memfd")?;
    bytes.truncate(bytes.iter().position(|byte| *byte == 0).unwrap_or(bytes.len()));
    let text = String::from_utf8(bytes).context("it is not UTF-8")?;
    vet(&text)?;
    Keymap::parse(text).context("it does not compile")
}

/// Whether it is in memory or, like wtype's, in `/tmp`. Any other file's server may be the client.
fn is_local(file: &OwnedFd) -> bool {
    let (flags, wanted) = (AtFlags::EMPTY_PATH | AtFlags::STATX_DONT_SYNC, StatxFlags::TYPE);
    let in_tmp = || {
        let (file, tmp) =
            (statx(file, "", flags, wanted).ok()?, statx(CWD, "/tmp", flags, wanted).ok()?);
        let is_regular = FileType::from_raw_mode(file.stx_mode.into()) == FileType::RegularFile;
        let device = |it: &rustix::fs::Statx| (it.stx_dev_major, it.stx_dev_minor);
        Some(is_regular && device(&file) == device(&tmp))
    };
    fcntl_get_seals(file).is_ok() || in_tmp() == Some(true)
}

/// Turns down what XKB's compiler would trust: any path to include, and any key code.
fn vet(text: &str) -> anyhow::Result<()> {
    let mut before = ["", ""];
    for token in tokens(text) {
        if token.starts_with('"') && INCLUDES.iter().any(|it| it.eq_ignore_ascii_case(before[1])) {
            let leaves = token.contains(['%', '\\', '.'])
                || token.split(['"', '+', '|', '^']).any(|name| name.starts_with('/'));
            ensure!(!leaves, "it includes a file outside XKB's own");
        }
        if before[0].starts_with('<') && before[1] == "=" && !token.starts_with('<') {
            let code = match token.strip_prefix("0x") {
                Some(digits) => u32::from_str_radix(digits, 16),
                None => token.parse(),
            };
            ensure!(code.is_ok_and(|it| it <= HIGHEST_CODE), "a key code is over {HIGHEST_CODE}");
        }
        before = [before[1], token];
    }
    Ok(())
}

/// Words, strings, key names and single signs, without comments.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    let next = move || {
        rest = rest.trim_start();
        let through = |end: char| rest[1..].find(end).map_or(rest.len(), |at| at + 2);
        let is_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
        let length = match rest.chars().next()? {
            '"' => through('"'),
            '<' => through('>'),
            '#' => through('\n'),
            '/' if rest.starts_with("//") => through('\n'),
            first if is_word(first) => rest.find(|it| !is_word(it)).unwrap_or(rest.len()),
            sign => sign.len_utf8(),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    };
    std::iter::from_fn(next).filter(|token| !token.starts_with('#') && !token.starts_with("//"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ordinary_keymaps_pass() {
        let text = r#"xkb_keycodes "a.b" { <K1> = 9; <K2>=0x2ff; alias <A> = <K1>; }; // 100% "
            xkb_symbols { include "pc+macintosh_vndr/us(mac)|inet(evdev)"; name = "intl. \"; };"#;
        assert!(vet(text).is_ok());
    }

    #[test]
    fn includes_stay_in_xkbs_folders_and_key_codes_stay_small() {
        for text in [
            r#"include "../x""#,
            r#"Augment "us+/x""#,
            "include # why\n \"%H/x\"",
            r#"include "\056\056/x""#,
            "<K> = 65536;",
            "<K> // why\n = 0xfffffffe;",
        ] {
            assert!(vet(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_pipe_that_nobody_writes_to_is_refused_at_once() {
        let (reader, _writer) = std::io::pipe().unwrap();
        assert!(read(reader.into(), 100).is_err());
    }
}
