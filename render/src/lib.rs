//! A damage-tracking CPU compositor for flat scenes.
