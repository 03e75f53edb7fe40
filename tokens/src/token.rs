//! The secret itself, and its text form.

use std::fmt;
use std::str::FromStr;

const HEX_DIGITS: usize = 32;

/// 128 random bits. `Debug` and `Display` show only the first six hexadecimal digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token(u128);

impl Token {
    /// Draws a token from the operating system's random source.
    ///
    /// # Panics
    /// If the system has no random source: a guessable token would be worse than none.
    pub fn random() -> Self {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).expect("the operating system has a random source");
        Self(u128::from_be_bytes(bytes))
    }

    /// The whole secret, as 32 hexadecimal digits. Give it only to whoever should hold the token.
    pub fn reveal(self) -> String {
        format!("{:032x}", self.0)
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:06x}…", self.0 >> 104)
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Token({self})")
    }
}

/// Text that is not a token. The text is not repeated, since it may be most of a secret.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a token is {HEX_DIGITS} hexadecimal digits")]
#[non_exhaustive]
pub struct ParseTokenError;

impl FromStr for Token {
    type Err = ParseTokenError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // `from_str_radix` alone would take a sign, and fewer digits.
        if text.len() != HEX_DIGITS || !text.bytes().all(|byte| byte.is_ascii_hexdigit()) {
            return Err(ParseTokenError);
        }
        u128::from_str_radix(text, 16).map(Self).map_err(|_| ParseTokenError)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECRET: &str = "00c0ffee0123456789abcdef01234567";

    #[test]
    fn a_token_survives_being_written_down_in_either_case() {
        assert_eq!(SECRET.parse::<Token>().unwrap().reveal(), SECRET);
        assert_eq!(SECRET.to_uppercase().parse::<Token>().unwrap().reveal(), SECRET);
    }

    #[test]
    fn printing_shows_only_a_prefix() {
        let token: Token = SECRET.parse().unwrap();
        assert_eq!(format!("{token} {token:?}"), "00c0ff… Token(00c0ff…)");
    }

    #[test]
    fn anything_but_32_hex_digits_is_rejected() {
        let (signed, long) = (format!("+{}", &SECRET[1..]), format!("{SECRET}0"));
        for text in ["", &SECRET[1..], &signed, &long, &"é".repeat(16)] {
            assert_eq!(text.parse::<Token>(), Err(ParseTokenError), "{text}");
        }
    }

    #[test]
    fn every_bit_of_a_token_varies() {
        let tokens: Vec<u128> = (0..128).map(|_| Token::random().0).collect();
        assert_eq!(tokens.iter().fold(0, |any, token| any | token), u128::MAX);
        assert_eq!(tokens.iter().fold(u128::MAX, |all, token| all & token), 0);
    }
}
