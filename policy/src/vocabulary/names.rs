//! Parsing and printing of names, written once for the whole vocabulary.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::de::{self, DeserializeSeed, Deserializer, SeqAccess, Visitor};

/// Longer text is cut before it is compared or repeated in an error.
const LONGEST_NAME: usize = 64;

/// A name that is not in the vocabulary.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown {kind} {given:?}; the nearest is {nearest:?}")]
pub struct UnknownName {
    kind: &'static str,
    given: String,
    nearest: String,
}

impl UnknownName {
    /// The valid name most like the one given.
    pub fn nearest(&self) -> &str {
        &self.nearest
    }
}

/// Finds `text` in a table of names, ignoring letter case and an optional upper-case `prefix`.
pub(super) fn look_up<T>(
    kind: &'static str,
    prefix: &str,
    text: &str,
    table: impl IntoIterator<Item = (&'static str, T)>,
) -> Result<T, UnknownName> {
    let given: String = text.trim().chars().take(LONGEST_NAME).collect();
    let upper = given.to_ascii_uppercase().replace('-', "_");
    let wanted = upper.strip_prefix(prefix).unwrap_or(&upper);
    let mut names = Vec::new();
    for (name, value) in table {
        if name.eq_ignore_ascii_case(wanted) {
            return Ok(value);
        }
        names.push(name);
    }
    let likeness =
        |name: &str| strsim::normalized_damerau_levenshtein(&name.to_uppercase(), wanted);
    let nearest = names.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    Err(UnknownName { kind, given, nearest: nearest.unwrap_or_default().to_ascii_lowercase() })
}

/// The names in `"a,b"` or `"a|b"`.
pub(super) fn split(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', '|']).map(str::trim).filter(|name| !name.is_empty())
}

/// A number in decimal, or in hexadecimal after `0x`.
pub(super) fn bits(text: &str) -> Option<u32> {
    match text.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => text.parse().ok(),
    }
}

/// Deserializes a name, a number or a list of names through `T`'s `FromStr`.
pub(super) fn deserialize<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: FromStr<Err: fmt::Display>,
    D: Deserializer<'de>,
{
    deserializer.deserialize_any(Names(PhantomData))
}

struct Names<T>(PhantomData<T>);

impl<'de, T: FromStr<Err: fmt::Display>> Visitor<'de> for Names<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name, a whole number or a list of names")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<T, A::Error> {
        let mut names = Vec::new();
        while let Some(name) = list.next_element_seed(Element::<T>(PhantomData))? {
            names.push(name);
        }
        self.visit_str(&names.join(","))
    }
}

/// One name of a list, checked by itself so that an error points at its own line.
struct Element<T>(PhantomData<T>);

impl<'de, T: FromStr<Err: fmt::Display>> DeserializeSeed<'de> for Element<T> {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl<T: FromStr<Err: fmt::Display>> Visitor<'_> for Element<T> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a name")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<String, E> {
        name.parse::<T>().map(|_| name.to_owned()).map_err(E::custom)
    }
}

macro_rules! deserialize_from_str {
    ($type:ty) => {
        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                super::names::deserialize(from)
            }
        }
    };
}

/// Gives a type with a `names` method its `Display` (`a,b`) and serde (`["a", "b"]`) forms.
macro_rules! list_of_names {
    ($type:ty) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.names().join(","))
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_seq(self.names())
            }
        }

        deserialize_from_str!($type);
    };
}

/// Declares an enum whose variants have a number, a name and perhaps other spellings.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        $type:ident($kind:literal, $prefix:literal) {
            $($(#[$doc:meta])* $variant:ident = $number:literal, $name:literal $(| $alias:literal)*;)*
        }
    ) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum $type {
            $($(#[$doc])* $variant,)*
        }

        impl $type {
            /// Every value.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The value that has this number on the wire.
            pub const fn from_number(number: i32) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The number on the wire: Android's, where it has one.
            pub const fn number(self) -> i32 {
                match self {
                    $(Self::$variant => $number,)*
                }
            }

            /// The name, in snake case.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::str::FromStr for $type {
            type Err = super::UnknownName;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let table = [$(($name, Self::$variant), $(($alias, Self::$variant),)*)*];
                match text.trim().parse().ok().and_then(Self::from_number) {
                    Some(value) => Ok(value),
                    None => super::names::look_up($kind, $prefix, text, table),
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.serialize_str(self.name())
            }
        }

        deserialize_from_str!($type);
    };
}

/// Gives a `bitflags` type its names. `$numbers` says whether a number may stand for a name.
macro_rules! named_flags {
    ($type:ident, $kind:literal, $prefix:literal, numbers: $numbers:literal) => {
        impl $type {
            /// The set with these bits. Bits that have no name are dropped.
            pub const fn from_number(bits: u32) -> Self {
                Self::from_bits_truncate(bits)
            }

            /// The bits of the set.
            pub const fn number(self) -> u32 {
                self.bits()
            }

            /// The name of each member, in snake case.
            pub fn names(self) -> Vec<String> {
                self.iter_names().map(|(name, _)| name.to_ascii_lowercase()).collect()
            }
        }

        impl std::str::FromStr for $type {
            type Err = super::UnknownName;

            fn from_str(list: &str) -> Result<Self, Self::Err> {
                let member = |name| {
                    let table = Self::all().iter_names().chain([("NONE", Self::empty())]);
                    match super::names::bits(name).and_then(Self::from_bits) {
                        Some(set) if $numbers => Ok(set),
                        _ => super::names::look_up($kind, $prefix, name, table),
                    }
                };
                super::names::split(list).map(member).collect()
            }
        }

        list_of_names!($type);
    };
}
