//! A change to some of a window's parameters, as a package rule or a line of JSON gives it.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{
    Dimension, Flags, Gravity, InputFeatures, Orientation, Params, PrivateFlags, SoftInputMode,
};
use crate::geometry::Insets;

/// [`Insets`] as a file spells them. A side left out is 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Padding {
    /// In from the top.
    pub top: i32,
    /// In from the right.
    pub right: i32,
    /// In from the bottom.
    pub bottom: i32,
    /// In from the left.
    pub left: i32,
}

impl From<Padding> for Insets {
    fn from(Padding { top, right, bottom, left }: Padding) -> Self {
        Self::new(top, right, bottom, left)
    }
}

impl From<Insets> for Padding {
    fn from(Insets { top, right, bottom, left, .. }: Insets) -> Self {
        Self { top, right, bottom, left }
    }
}

/// The fields of [`Params`], each optional.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ParamsPatch {
    /// Replaces the flags.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flags: Option<Flags>,
    /// Replaces the private flags.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub private_flags: Option<PrivateFlags>,
    /// Replaces the input features.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input_features: Option<InputFeatures>,
    /// See [`Params::x`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<i32>,
    /// See [`Params::y`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<i32>,
    /// See [`Params::width`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub width: Option<Dimension>,
    /// See [`Params::height`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub height: Option<Dimension>,
    /// See [`Params::gravity`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gravity: Option<Gravity>,
    /// See [`Params::horizontal_margin`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizontal_margin: Option<f32>,
    /// See [`Params::vertical_margin`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vertical_margin: Option<f32>,
    /// See [`Params::alpha`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub alpha: Option<f32>,
    /// See [`Params::dim_amount`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dim_amount: Option<f32>,
    /// See [`Params::soft_input`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub soft_input: Option<SoftInputMode>,
    /// See [`Params::orientation`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orientation: Option<Orientation>,
    /// In milliseconds; negative for the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hide_timeout: Option<i64>,
    /// In milliseconds; negative for the default.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user_activity_timeout: Option<i64>,
    /// From 0 to 1; negative for no override.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub brightness: Option<f32>,
    /// See [`Params::padding`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub padding: Option<Padding>,
    /// In pixels; negative for the window's own thickness.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reserve: Option<i32>,
    /// See [`Params::focus_on_demand`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub focus_on_demand: Option<bool>,
}

impl ParamsPatch {
    /// Overwrites each of `params` that this patch has a value for.
    pub fn apply(&self, params: &mut Params) {
        fn set<T>(field: &mut T, value: Option<T>) {
            if let Some(value) = value {
                *field = value;
            }
        }
        let timeout = |millis: i64| u64::try_from(millis).ok().map(Duration::from_millis);

        set(&mut params.flags, self.flags);
        set(&mut params.private_flags, self.private_flags);
        set(&mut params.input_features, self.input_features);
        set(&mut params.x, self.x);
        set(&mut params.y, self.y);
        set(&mut params.width, self.width);
        set(&mut params.height, self.height);
        set(&mut params.gravity, self.gravity);
        set(&mut params.horizontal_margin, self.horizontal_margin);
        set(&mut params.vertical_margin, self.vertical_margin);
        set(&mut params.alpha, self.alpha);
        set(&mut params.dim_amount, self.dim_amount);
        set(&mut params.soft_input, self.soft_input);
        set(&mut params.orientation, self.orientation);
        set(&mut params.focus_on_demand, self.focus_on_demand);
        set(&mut params.hide_timeout, self.hide_timeout.map(timeout));
        set(&mut params.user_activity_timeout, self.user_activity_timeout.map(timeout));
        set(&mut params.brightness, self.brightness.map(|level| (level >= 0.0).then_some(level)));
        set(&mut params.padding, self.padding.map(Insets::from));
        set(&mut params.reserve, self.reserve.map(|zone| (zone >= 0).then_some(zone)));
    }
}
