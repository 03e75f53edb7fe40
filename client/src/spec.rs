//! What a window is asked to be, and how that goes on the wire.

use std::time::Duration;

use crate::protocol::transom_window_v1::TransomWindowV1;
use crate::{Dimension, Flags, Gravity, Params, Size, Token, WindowType};

/// A window to add with [`Client::add_window`](crate::Client::add_window).
///
/// It starts with Android's defaults: as large as the space available, and with no flags, which
/// makes it modal.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
pub struct WindowSpec {
    /// All that can change later, including what has no method here. `padding` and `reserve`
    /// describe layer surfaces, and are not sent.
    pub params: Params,
    pub(crate) window_type: WindowType,
    pub(crate) token: TokenChoice,
    pub(crate) display: Option<String>,
    pub(crate) title: String,
    pub(crate) content_size: Size,
    pub(crate) opaque: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum TokenChoice {
    Automatic,
    None,
    Given(Token),
}

impl WindowSpec {
    /// A window of this type. Unless it is given a token, an application type gets a fresh
    /// activity, and a service type the package's token for that type.
    pub fn new(window_type: WindowType) -> Self {
        Self {
            params: Params::default(),
            window_type,
            token: TokenChoice::Automatic,
            display: None,
            title: String::new(),
            content_size: Size::new(1, 1),
            opaque: false,
        }
    }

    /// With the token of an activity, a service or a toast's turn, or the handle of a parent.
    pub fn token(self, token: Token) -> Self {
        Self { token: TokenChoice::Given(token), ..self }
    }

    /// With no token, not even an automatic one.
    pub fn without_token(self) -> Self {
        Self { token: TokenChoice::None, ..self }
    }

    /// On the display of this name, rather than the default one.
    pub fn display(self, name: impl Into<String>) -> Self {
        Self { display: Some(name.into()), ..self }
    }

    /// With this title, which listings show.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// With exactly these flags.
    pub fn flags(mut self, flags: Flags) -> Self {
        self.params.flags = flags;
        self
    }

    /// Of this size. Each axis is a number of logical pixels or a [`Dimension`].
    pub fn size(mut self, width: impl Into<Dimension>, height: impl Into<Dimension>) -> Self {
        (self.params.width, self.params.height) = (width.into(), height.into());
        self
    }

    /// With content of this size, which counts on an axis that is [`Dimension::WrapContent`].
    pub fn content_size(self, width: i32, height: i32) -> Self {
        Self { content_size: Size::new(width, height), ..self }
    }

    /// Pulled to these edges, rather than centred.
    pub fn gravity(mut self, gravity: Gravity) -> Self {
        self.params.gravity = gravity;
        self
    }

    /// Offset this far from where gravity puts it: inward, from an edge.
    pub fn at(mut self, x: i32, y: i32) -> Self {
        (self.params.x, self.params.y) = (x, y);
        self
    }

    /// With this opacity, from 0 to 1.
    pub fn alpha(mut self, alpha: f32) -> Self {
        self.params.alpha = alpha;
        self
    }

    /// With [`Flags::DIM_BEHIND`] making what is below this dark, from 0 to 1.
    pub fn dim(mut self, amount: f32) -> Self {
        self.params.dim_amount = amount;
        self
    }

    /// With the alpha of its pixels ignored, which spares the compositor drawing what is behind.
    pub fn opaque(self) -> Self {
        Self { opaque: true, ..self }
    }
}

pub(crate) fn send_params(window: &TransomWindowV1, params: Params) {
    let params = params.clamped();
    window.set_flags(params.flags.number());
    window.set_private_flags(params.private_flags.number());
    window.set_input_features(params.input_features.number());
    window.set_position(params.x, params.y);
    window.set_size(params.width.number(), params.height.number());
    window.set_gravity(params.gravity.number());
    window.set_margins(millionths(params.horizontal_margin), millionths(params.vertical_margin));
    window.set_alpha(millionths(params.alpha));
    window.set_dim_amount(millionths(params.dim_amount));
    window.set_soft_input_mode(params.soft_input.number());
    window.set_hide_timeout(milliseconds(params.hide_timeout));
    window.set_user_activity_timeout(milliseconds(params.user_activity_timeout));
    window.set_brightness(params.brightness.map_or(-1, millionths));
    window.set_screen_orientation(params.orientation.number());
}

fn millionths(fraction: f32) -> i32 {
    (f64::from(fraction) * 1e6).round() as i32
}

fn milliseconds(timeout: Option<Duration>) -> i32 {
    timeout.map_or(-1, |timeout| timeout.as_millis().try_into().unwrap_or(i32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_thousandth_goes_on_the_wire_exactly() {
        for thousandths in -1000..=1000 {
            let fraction: f32 = format!("{thousandths}e-3").parse().unwrap();
            assert_eq!(millionths(fraction), thousandths * 1000);
        }
    }

    #[test]
    fn a_timeout_too_long_for_the_wire_does_not_become_the_default() {
        assert_eq!(milliseconds(Some(Duration::MAX)), i32::MAX);
        assert_eq!(milliseconds(None), -1);
    }
}
