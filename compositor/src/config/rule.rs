//! `[[package.NAME.window]]`: what an unmodified program's window asks to be.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{DeserializeSeed, Error as _, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use transom_policy::{ParamsPatch, WindowType};

/// What a window says about itself. It picks a rule of the window's own package, never a right.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Description {
    pub app_id: Option<String>,
    pub title: Option<String>,
    pub namespace: Option<String>,
}

impl Description {
    /// What listings call the window.
    pub(crate) fn name(&self) -> String {
        self.title.clone().or_else(|| self.namespace.clone()).unwrap_or_default()
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Rule {
    patterns: Description,
    pub window_type: Option<WindowType>,
    pub display: Option<String>,
    pub params: ParamsPatch,
}

impl Rule {
    pub(crate) fn fits(&self, window: &Description) -> bool {
        let fits = |pattern: &Option<String>, text: &Option<String>| match (pattern, text) {
            (None, _) => true,
            (Some(pattern), Some(text)) => super::matches(pattern, text),
            (Some(_), None) => false,
        };
        fits(&self.patterns.app_id, &window.app_id)
            && fits(&self.patterns.title, &window.title)
            && fits(&self.patterns.namespace, &window.namespace)
    }
}

// A rule's own keys share a table with those of `ParamsPatch`. `#[serde(flatten)]` would let
// unknown keys pass and lose line numbers, so the patch reads the table through a sieve instead.

const OWN_KEYS: [&str; 5] = ["app_id", "title", "namespace", "type", "display"];

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Rule {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a window rule")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, table: A) -> Result<Self, A::Error> {
        let sieve = Sieve { table, rule: &mut self };
        self.params = ParamsPatch::deserialize(MapAccessDeserializer::new(sieve))?;
        Ok(self)
    }
}

/// A table that keeps the rule's own keys and shows the rest.
struct Sieve<'a, A> {
    table: A,
    rule: &'a mut Rule,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Sieve<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        mut seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        loop {
            let (name, unused) = match self.table.next_key_seed(KeySeed(seed))? {
                None => return Ok(None),
                Some(Key::Patch(key)) => return Ok(Some(key)),
                Some(Key::Own(name, unused)) => (name, unused),
            };
            seed = unused;
            match name.as_str() {
                "app_id" => self.rule.patterns.app_id = self.table.next_value()?,
                "title" => self.rule.patterns.title = self.table.next_value()?,
                "namespace" => self.rule.patterns.namespace = self.table.next_value()?,
                "type" => self.rule.window_type = self.table.next_value()?,
                _ => self.rule.display = self.table.next_value()?,
            }
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.table.next_value_seed(seed)
    }
}

struct KeySeed<K>(K);

enum Key<K, V> {
    Own(String, K),
    Patch(V),
}

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for KeySeed<K> {
    type Value = Key<K, K::Value>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        let name = String::deserialize(from)?;
        if OWN_KEYS.contains(&name.as_str()) {
            return Ok(Key::Own(name, self.0));
        }
        let key = self.0.deserialize(StrDeserializer::<serde::de::value::Error>::new(&name));
        key.map(Key::Patch)
            .map_err(|unknown| D::Error::custom(format!("{unknown}, `{}`", OWN_KEYS.join("`, `"))))
    }
}
