//! Reads TOML files as people save them, and says exactly where one is wrong.
//!
//! Configurations and scenarios both come through here. A byte-order mark, UTF-16, CRLF and the
//! letter case of keys make no difference.

use std::fmt;
use std::io::Read;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Far beyond any real file, and small enough that reading a device by mistake is harmless.
const MAX_BYTES: u64 = 1 << 20;

/// What is wrong with a file, and where.
#[derive(Debug, thiserror::Error)]
pub struct FileError {
    path: PathBuf,
    line: Option<usize>,
    cause: String,
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ":{line}")?;
        }
        write!(f, ": {}", self.cause)
    }
}

/// The text of a file, and its name for errors.
pub(crate) struct TomlFile {
    path: PathBuf,
    text: String,
}

impl TomlFile {
    pub(crate) fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Self {
        Self { path: path.into(), text: text.into() }
    }

    pub(crate) fn read(path: &Path) -> Result<Self, FileError> {
        let error = |line, cause| FileError { path: path.into(), line, cause };
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|cause| error(None, format!("cannot be read: {cause}")))?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(error(None, "is larger than the limit of 1 MiB".into()));
        }
        Self::decode(path, &bytes)
    }

    pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        match decode(bytes) {
            Ok(text) => Ok(Self::new(path, text)),
            Err(valid) => Err(FileError {
                path: path.into(),
                line: Some(line_at(&valid, valid.len())),
                cause: "this line is neither UTF-8 nor UTF-16; save the file as UTF-8".into(),
            }),
        }
    }

    /// Keys are matched in any letter case, except in the tables called one of `user_named`,
    /// whose keys are names that the user chose.
    pub(crate) fn parse<T: DeserializeOwned>(&self, user_named: &[&str]) -> Result<T, FileError> {
        let toml_error = |error: toml::de::Error| FileError {
            path: self.path.clone(),
            line: error.span().map(|span| line_at(&self.text, span.start)),
            cause: with_nearest_key(error.message()),
        };
        let mut root = DeTable::parse(&self.text).map_err(toml_error)?;
        self.fold_keys(root.get_mut(), false, user_named)?;
        T::deserialize(toml::de::Deserializer::from(root)).map_err(toml_error)
    }

    /// An error in the value that a [`Spanned`] came from.
    pub(crate) fn error_at(&self, span: Range<usize>, cause: impl Into<String>) -> FileError {
        FileError { path: self.path.clone(), line: Some(self.line_of(&span)), cause: cause.into() }
    }

    pub(crate) fn line_of(&self, span: &Range<usize>) -> usize {
        line_at(&self.text, span.start)
    }

    fn fold_keys(
        &self,
        table: &mut DeTable<'_>,
        keep_case: bool,
        user_named: &[&str],
    ) -> Result<(), FileError> {
        for (key, mut value) in std::mem::take(table) {
            let span = key.span();
            let key = if keep_case {
                key
            } else {
                Spanned::new(span.clone(), key.get_ref().to_lowercase().into())
            };
            let holds_names = !keep_case && user_named.contains(&key.get_ref().as_ref());
            self.fold_value(value.get_mut(), holds_names, user_named)?;
            let name = key.get_ref().to_string();
            if table.insert(key, value).is_some() {
                let cause = format!("`{name}` is given twice, in different letter case");
                return Err(self.error_at(span, cause));
            }
        }
        Ok(())
    }

    fn fold_value(
        &self,
        value: &mut DeValue<'_>,
        keep_case: bool,
        user_named: &[&str],
    ) -> Result<(), FileError> {
        match value {
            DeValue::Table(table) => self.fold_keys(table, keep_case, user_named),
            DeValue::Array(items) => items
                .iter_mut()
                .try_for_each(|item| self.fold_value(item.get_mut(), false, user_named)),
            _ => Ok(()),
        }
    }
}

/// The text with plain line ends, or as much of it as was valid.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let mut text = String::new();
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            match character {
                Ok(character) => text.push(character),
                Err(_) => return Err(text),
            }
        }
        if odd.is_empty() { Ok(text) } else { Err(text) }
    };
    // TOML begins with ASCII and holds no NUL, so UTF-16 is plain to see even without its mark.
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes)
            .map_err(|error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]))?
            .to_owned(),
    };
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Serde lists every valid key after an unknown one. The nearest alone is of more use.
fn with_nearest_key(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(key) if message.starts_with("unknown field") => unknown("key", key, quoted),
        _ => message.to_owned(),
    }
}

/// Words for a name that is not one of `valid`.
pub(crate) fn unknown<'a>(what: &str, name: &str, valid: impl Iterator<Item = &'a str>) -> String {
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), other);
    let name = name.escape_debug();
    match valid.max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) => format!("unknown {what} `{name}`; did you mean `{nearest}`?"),
        None => format!("unknown {what} `{name}`"),
    }
}

/// For `deserialize_with`: one of an enum's words, in any letter case, with `_` or `-`.
pub(crate) fn keyword<'de, D: Deserializer<'de>, T: ValueEnum>(from: D) -> Result<T, D::Error> {
    let word = String::deserialize(from)?;
    T::from_str(&word.trim().replace('_', "-"), true).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let valid: Vec<String> = values.map(|value| value.get_name().replace('-', "_")).collect();
        D::Error::custom(unknown("value", &word, valid.iter().map(String::as_str)))
    })
}

/// Reads a number and checks it against `range`.
pub(crate) fn within<'de, D, T>(from: D, range: RangeInclusive<T>) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + PartialOrd + fmt::Display,
{
    let number = T::deserialize(from)?;
    if range.contains(&number) {
        return Ok(number);
    }
    Err(D::Error::custom(format!("{number} is not between {} and {}", range.start(), range.end())))
}
