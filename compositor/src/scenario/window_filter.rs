//! What a scenario says of the window list.

use serde::Deserialize;
use transom_policy::{Flags, WindowType};

use crate::config::matches;
use crate::control::WindowInfo;

/// Holds if some window fits all that is given or, with `count`, if exactly so many do.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WindowFilter {
    title: Option<String>,
    app_id: Option<String>,
    package: Option<String>,
    display: Option<String>,
    #[serde(rename = "type")]
    window_type: Option<WindowType>,
    layer: Option<i32>,
    /// It has at least these.
    flags: Option<Flags>,
    frame: Option<[i32; 4]>,
    /// True unless it is given.
    visible: Option<bool>,
    focused: Option<bool>,
    /// It lies somewhere above a visible window of this title.
    above: Option<String>,
    count: Option<usize>,
}

impl WindowFilter {
    /// `windows` is topmost first.
    pub(super) fn holds(&self, windows: &[WindowInfo]) -> bool {
        let fitting =
            (0..windows.len()).filter(|&at| self.fits(&windows[at], &windows[at + 1..])).count();
        self.count.map_or(fitting > 0, |count| fitting == count)
    }

    fn fits(&self, window: &WindowInfo, below: &[WindowInfo]) -> bool {
        let like = |pattern: &Option<String>, text: Option<&String>| {
            pattern.as_ref().is_none_or(|pattern| text.is_some_and(|text| matches(pattern, text)))
        };
        let frame = [window.frame.x, window.frame.y, window.frame.width, window.frame.height];
        like(&self.title, Some(&window.title))
            && like(&self.app_id, window.app_id.as_ref())
            && like(&self.package, Some(&window.package))
            && like(&self.display, window.display.as_ref())
            && self.window_type.is_none_or(|it| it.number() == window.window_type)
            && self.layer.is_none_or(|it| it == window.layer)
            && self.flags.is_none_or(|it| window.flags.contains(it))
            && self.frame.is_none_or(|it| it == frame)
            && self.visible.unwrap_or(true) == window.visible
            && self.focused.is_none_or(|it| it == window.focused)
            && (self.above.is_none()
                || below.iter().any(|it| it.visible && like(&self.above, Some(&it.title))))
    }
}
