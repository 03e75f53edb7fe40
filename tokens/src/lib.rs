//! Unguessable tokens and window handles for the Transom compositor.
