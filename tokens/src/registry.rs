//! The table of live tokens.

use std::collections::HashMap;

use crate::Token;

/// Live tokens and what each stands for. A retired token is as unknown as one never issued.
#[derive(Debug)]
pub struct Registry<T> {
    // The standard hasher is keyed, so the time a look-up takes says nothing about a near miss.
    entries: HashMap<Token, T>,
}

impl<T> Default for Registry<T> {
    fn default() -> Self {
        Self { entries: HashMap::new() }
    }
}

impl<T> Registry<T> {
    /// An empty registry.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes a fresh token that stands for `value`.
    pub fn issue(&mut self, value: T) -> Token {
        let token = Token::random();
        self.entries.insert(token, value);
        token
    }

    /// What `token` stands for, if it is live.
    pub fn get(&self, token: Token) -> Option<&T> {
        self.entries.get(&token)
    }

    /// What `token` stands for, to change it.
    pub fn get_mut(&mut self, token: Token) -> Option<&mut T> {
        self.entries.get_mut(&token)
    }

    /// Ends `token` for good, and returns what it stood for.
    pub fn retire(&mut self, token: Token) -> Option<T> {
        self.entries.remove(&token)
    }

    /// Every live token, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = (Token, &T)> {
        self.entries.iter().map(|(token, value)| (*token, value))
    }

    /// How many tokens are live.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether no token is live.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}
