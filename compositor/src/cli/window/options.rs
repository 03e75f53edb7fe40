//! The command line of `transom window`.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use transom_client::paint::Color;
use transom_client::{
    Dimension, Flags, Gravity, InputFeatures, Orientation, Params, PrivateFlags, SoftInputMode,
    Token, WindowSpec, WindowType,
};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
It prints one JSON object a line, starting with `added`, or with `refused` and exit status 3.
A JSON line on standard input updates the window, as in {\"flags\": [\"not_touchable\"]}.")]
pub(crate) struct Args {
    /// The window's type: a name such as application_overlay, or a number
    #[arg(long = "type", value_name = "TYPE", allow_negative_numbers = true)]
    pub(super) window_type: WindowType,
    /// Its flags, such as not_focusable,not_touchable
    #[arg(long, value_name = "A,B")]
    flags: Vec<Flags>,
    /// Its token, or its parent's handle [default: a fresh activity, a turn in the toast queue, or
    /// the package's service token]
    #[arg(long, value_name = "HEX|none", value_parser = token)]
    pub(super) token: Option<TokenArg>,
    /// Its size; either side may be match or wrap
    #[arg(long, value_name = "WxH|match", default_value = "match", value_parser = size)]
    size: (Dimension, Dimension),
    /// Its offset from where gravity puts it; without --gravity, from the top left
    #[arg(long, value_name = "X,Y", value_parser = pair::<i32>, allow_hyphen_values = true)]
    at: Option<(i32, i32)>,
    /// The edges that it is placed from, such as bottom,right [default: center]
    #[arg(long, value_name = "A,B")]
    gravity: Option<Gravity>,
    /// The colour that fills it
    #[arg(long, value_name = "RRGGBB", default_value = "2c5872")]
    pub(super) color: Color,
    /// The opacity of the whole window, from 0 to 1
    #[arg(long, value_name = "A", default_value = "1", value_parser = fraction)]
    alpha: f32,
    /// How dark the flag dim_behind makes what is below, from 0 to 1
    #[arg(long, value_name = "D", default_value = "1", value_parser = fraction)]
    dim: f32,
    /// Its title, which listings show
    #[arg(long, value_name = "TEXT", default_value = "transom window", allow_hyphen_values = true)]
    title: String,
    /// Show a card with this text, rather than a plain fill
    #[arg(long, allow_hyphen_values = true)]
    pub(super) text: Option<String>,
    /// The display to show it on
    #[arg(long, value_name = "NAME")]
    display: Option<String>,
    /// Its private flags, such as hide_non_system_overlay_windows
    #[arg(long, value_name = "A,B")]
    private_flags: Vec<PrivateFlags>,
    /// Its input features, such as no_input_channel
    #[arg(long, value_name = "A,B")]
    input_features: Vec<InputFeatures>,
    /// Fractions of the parent frame's width and height to add to the offset
    #[arg(long, value_name = "H,V", value_parser = pair::<f32>, allow_hyphen_values = true)]
    margins: Option<(f32, f32)>,
    /// Its soft-input mode, such as state_visible,adjust_resize
    #[arg(long, value_name = "A,B", alias = "soft-input-mode")]
    soft_input: Option<SoftInputMode>,
    /// Hide a toast window after this long
    #[arg(long, value_name = "MS")]
    hide_timeout: Option<u64>,
    /// The idle timeout while it is in front
    #[arg(long, value_name = "MS")]
    user_activity_timeout: Option<u64>,
    /// The screen's brightness while it is in front, from 0 to 1
    #[arg(long, value_name = "B", value_parser = fraction)]
    brightness: Option<f32>,
    /// The orientation that it asks of the display, such as portrait
    #[arg(long, value_name = "NAME")]
    orientation: Option<Orientation>,
    /// Take a turn of 2 seconds in the toast queue, rather than 3.5
    #[arg(long)]
    pub(super) short: bool,
}

/// A token, or expressly none.
#[derive(Debug, Clone, Copy)]
pub(super) struct TokenArg(Option<Token>);

impl Args {
    pub(super) fn spec(&self) -> WindowSpec {
        let mut spec = WindowSpec::new(self.window_type).title(&self.title);
        let (x, y) = self.at.unwrap_or_default();
        let (horizontal_margin, vertical_margin) = self.margins.unwrap_or_default();
        let corner = self.at.map(|_| Gravity::TOP | Gravity::LEFT);
        spec.params = Params {
            flags: self.flags.iter().copied().collect(),
            private_flags: self.private_flags.iter().copied().collect(),
            input_features: self.input_features.iter().copied().collect(),
            x,
            y,
            width: self.size.0,
            height: self.size.1,
            gravity: self.gravity.or(corner).unwrap_or_default(),
            horizontal_margin,
            vertical_margin,
            alpha: self.alpha,
            dim_amount: self.dim,
            soft_input: self.soft_input.unwrap_or_default(),
            hide_timeout: self.hide_timeout.map(Duration::from_millis),
            user_activity_timeout: self.user_activity_timeout.map(Duration::from_millis),
            brightness: self.brightness,
            orientation: self.orientation.unwrap_or_default(),
            ..spec.params
        };
        if self.text.is_none() && self.color.a == u8::MAX {
            spec = spec.opaque();
        }
        if let Some(display) = &self.display {
            spec = spec.display(display);
        }
        match self.token {
            None => spec,
            Some(TokenArg(None)) => spec.without_token(),
            Some(TokenArg(Some(token))) => spec.token(token),
        }
    }
}

/// Hexadecimal of the wrong length names no token, which is for the compositor to refuse.
fn token(text: &str) -> Result<TokenArg, &'static str> {
    let is_hex = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    if is_hex || text.eq_ignore_ascii_case("none") {
        Ok(TokenArg(text.parse().ok()))
    } else {
        Err("expected hexadecimal digits, or none")
    }
}

pub(super) fn size(text: &str) -> Result<(Dimension, Dimension), String> {
    let advice = || "expected a size such as 320x200, matchx40, match or wrap".to_owned();
    let side = |text: &str| text.parse::<Dimension>().map_err(|_| advice());
    match text.split_once(['x', 'X']) {
        Some((width, height)) => Ok((side(width)?, side(height)?)),
        None => match side(text)? {
            Dimension::Exact(_) => Err(advice()),
            both => Ok((both, both)),
        },
    }
}

fn pair<T: FromStr<Err: Display>>(text: &str) -> Result<(T, T), String> {
    let (first, second) =
        text.split_once(',').ok_or("expected two numbers with a comma between")?;
    let number = |text: &str| text.trim().parse().map_err(|error| format!("{text:?}: {error}"));
    Ok((number(first)?, number(second)?))
}

fn fraction(text: &str) -> Result<f32, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..=1.0).contains(number));
    number.ok_or("expected a number from 0 to 1")
}
