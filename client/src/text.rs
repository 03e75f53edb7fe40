//! Making strings fit in a Wayland message, which holds 4096 bytes and no NUL.

use crate::{Error, Result};

const MAX_BYTES: usize = 4000;

/// For text that is only shown: drops NULs and cuts what does not fit.
pub(crate) fn fitted(text: &str) -> String {
    let mut bytes = 0;
    let fits = |c: &char| {
        bytes += c.len_utf8();
        bytes <= MAX_BYTES
    };
    text.chars().filter(|&c| c != '\0').take_while(fits).collect()
}

/// For text that must arrive whole or not at all.
pub(crate) fn exact(what: &'static str, text: &str) -> Result<String> {
    let sent = fitted(text);
    if sent == text { Ok(sent) } else { Err(Error::BadText(what)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(fitted(&"€".repeat(2000)), "€".repeat(1333));
    }

    #[test]
    fn a_nul_is_dropped_from_shown_text_and_an_error_in_exact_text() {
        assert_eq!(fitted("a\0b"), "ab");
        assert!(matches!(exact("the name", "a\0b"), Err(Error::BadText("the name"))));
    }
}
