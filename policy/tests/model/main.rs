//! The window model, rule by rule.

mod activation;
mod activities;
mod admission;
mod device;
mod displays;
mod explanations;
mod focus;
mod forced;
mod input_method;
mod keyguard;
mod layout;
mod power;
mod stacking;
mod surfaces;
mod toasts;
mod tokens;
mod visibility;
mod vocabulary;
