//! What a device's builder decides for all packages at once.

use std::time::Duration;

use crate::{AppLayout, Unlisted};

/// The newest Android whose rules Transom knows, and the default for both API numbers.
pub(crate) const LATEST_API_LEVEL: u32 = 34;

/// The device's policy settings.
#[derive(Debug, Clone, PartialEq)]
pub struct Settings {
    /// The Android version to behave like. No package's `target_sdk` counts as more.
    pub api_level: u32,
    /// How applications share a display.
    pub app_layout: AppLayout,
    /// What clients outside every configured package may do.
    pub unlisted: Unlisted,
    /// The name of the package that Home brings to the front.
    pub home: Option<String>,
    /// How long without input until the dream starts. If set, dream windows show only then.
    pub dream_after: Option<Duration>,
    /// How long without input until the screens go off.
    pub screen_off_after: Option<Duration>,
    /// Whether the lock screen authenticates. If not, `DISMISS_KEYGUARD` gets past it unasked.
    pub secure_keyguard: bool,
    /// The most opacity that another package's overlays may have where a touch passes through.
    pub max_obscuring_opacity: f32,
    /// How much each package may hold.
    pub limits: Limits,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            api_level: LATEST_API_LEVEL,
            app_layout: AppLayout::Fullscreen,
            unlisted: Unlisted::Apps,
            home: None,
            dream_after: None,
            screen_off_after: None,
            secure_keyguard: true,
            max_obscuring_opacity: 0.8,
            limits: Limits::default(),
        }
    }
}

/// The most that one package may hold, over all its connections.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// Windows of every kind.
    pub windows: usize,
    /// Activities that have not finished.
    pub activities: usize,
    /// Service tokens.
    pub tokens: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { windows: 2048, activities: 2048, tokens: 256 }
    }
}
