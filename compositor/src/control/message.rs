//! What is said on the control socket: one JSON object a line, each way.
//!
//! A [`Request`] is also the command line of `transom ctl`, so the two cannot drift apart.

use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use transom_input::Decision;
use transom_policy::{
    AppOp, AppOpMode, Flags, Frame, Permissions, Refusal, RemovalReason, WindowId, WindowType,
};

/// A point of a display, in the logical pixels of window frames.
#[derive(Debug, Clone, Args, Serialize, Deserialize)]
#[command(allow_negative_numbers = true)]
pub(crate) struct Place {
    pub x: f64,
    pub y: f64,
    /// The display, if not the default one
    #[arg(long, value_name = "NAME")]
    pub display: Option<String>,
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub(crate) enum Request {
    /// List the windows, topmost first
    Windows,
    /// Save a picture of a display, with SECURE windows black
    Screenshot {
        /// The PNG file to write
        #[serde(skip)]
        file: PathBuf,
        /// The display, if not the default one
        #[arg(long, value_name = "NAME")]
        display: Option<String>,
    },
    /// Print admissions, refusals, focus changes and blocked touches as they happen
    Events,
    /// List the latest refusals, oldest first
    Refusals,
    /// Say why a touch, a window or an add goes as it does
    #[command(subcommand)]
    Explain(Explain),
    /// Draw frames, types and touch points over the screen
    Debug { state: Switch },
    /// Count what the compositor holds for its clients
    Stats,

    /// Touch a point and let go
    Tap(Place),
    /// Put down, move or lift one finger
    #[command(subcommand)]
    Touch(Touch),
    /// Move the pointer to a point and click
    Click {
        #[command(flatten)]
        #[serde(flatten)]
        place: Place,
        #[arg(long, value_enum, default_value_t)]
        #[serde(default)]
        button: Button,
    },
    /// Move the pointer, press or release a button, or scroll
    #[command(subcommand)]
    Pointer(Pointer),
    /// Press and release a key, such as a, Return or ctrl+c
    Key { name: String },
    /// Type text
    Type {
        #[arg(allow_hyphen_values = true)]
        text: String,
    },

    /// Put away the keyboard, a menu or a dialog, or else leave the app
    Back,
    /// Bring the home package to the front
    Home,
    /// Ask the app in front to close
    Close,
    /// Bring a window's activity to the front
    Activate { id: u64 },

    /// Give a package a permission
    Grant { package: String, permission: Permissions },
    /// Take a permission from a package, which hides the windows that needed it
    Revoke { package: String, permission: Permissions },
    /// Set an app-op of a package to allowed, ignored, errored or default
    Appop { package: String, op: AppOp, mode: AppOpMode },
    /// Add or remove a token
    #[command(subcommand)]
    Token(TokenRequest),

    /// List the outputs
    Outputs,
    /// Add, remove or change an output
    #[command(subcommand)]
    Output(OutputRequest),
    /// Switch the screens on or off
    Power {
        state: Switch,
        /// Only this display, which then stays off whatever the user does
        #[arg(long, value_name = "NAME")]
        display: Option<String>,
    },
    /// Start the dream without waiting for the device to be idle
    Dream,

    /// Wait until every client has answered all that it was sent
    Sync,
    /// Move a virtual clock forward
    Advance { milliseconds: u64 },
    /// Read the configuration again; if it is wrong, the old one stays in force
    Reload,
    /// Stop the compositor and the programs that it launched
    Quit,

    /// Where to connect to be this package. `transom exec` asks it.
    #[command(skip)]
    Address { package: String },
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "subject", rename_all = "snake_case")]
pub(crate) enum Explain {
    /// List each window from the top, and why it takes, passes or blocks a touch
    Touch(Place),
    /// Say why a window is where it is, hidden or unfocused
    Window { id: u64 },
    /// Walk the checks of admission, and print the configuration that would pass them
    Add {
        #[arg(long = "as", value_name = "PACKAGE")]
        package: String,
        #[arg(long = "type", value_name = "TYPE", allow_negative_numbers = true)]
        #[serde(rename = "type")]
        window_type: WindowType,
        /// The token, if not the one that an app would get
        #[arg(long, value_name = "HEX|none")]
        token: Option<String>,
        #[arg(long, value_name = "NAME")]
        display: Option<String>,
    },
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum Touch {
    /// Put a finger down
    Down {
        id: u16,
        #[command(flatten)]
        #[serde(flatten)]
        place: Place,
    },
    /// Move a finger that is down
    #[command(allow_negative_numbers = true)]
    Move { id: u16, x: f64, y: f64 },
    /// Lift a finger, after moving it if a point is given
    #[command(allow_negative_numbers = true)]
    Up {
        id: u16,
        #[arg(requires = "y")]
        x: Option<f64>,
        y: Option<f64>,
    },
    /// Cancel all fingers
    Cancel,
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum Pointer {
    /// Move the pointer to a point
    Move(Place),
    /// Press a button
    Down {
        #[arg(value_enum, default_value_t)]
        #[serde(default)]
        button: Button,
    },
    /// Release a button
    Up {
        #[arg(value_enum, default_value_t)]
        #[serde(default)]
        button: Button,
    },
    /// Turn the wheel by notches, down if positive
    #[command(allow_negative_numbers = true)]
    Scroll { notches: i16 },
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum TokenRequest {
    /// Issue a token for windows of a type, and print it
    Add {
        #[arg(value_name = "TYPE")]
        #[serde(rename = "type")]
        window_type: WindowType,
    },
    /// End a token, and remove its windows
    Remove {
        #[arg(value_name = "HEX")]
        token: String,
    },
}

#[derive(Debug, Clone, Subcommand, Serialize, Deserialize)]
#[serde(tag = "action", rename_all = "snake_case")]
pub(crate) enum OutputRequest {
    /// Plug in a headless output
    Add {
        name: String,
        #[arg(long, value_name = "WxH")]
        size: Option<String>,
    },
    /// Unplug a headless output
    Remove { name: String },
    /// Change an output until the configuration is next reloaded
    Set {
        name: String,
        #[arg(long, value_name = "WxH[@HZ]")]
        mode: Option<String>,
        /// Clockwise: 0, 90, 180 or 270
        #[arg(long, value_name = "DEGREES")]
        rotate: Option<u32>,
        #[arg(long, value_name = "true|false")]
        flip: Option<bool>,
        #[arg(long)]
        scale: Option<f64>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Switch {
    On,
    Off,
}

/// With Linux's codes.
#[derive(Debug, Clone, Copy, Default, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Button {
    #[default]
    Left = 0x110,
    Right = 0x111,
    Middle = 0x112,
}

/// The answer to a request. That to `screenshot` is followed by its pixels.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Reply {
    /// Why nothing was done.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    #[serde(default)]
    pub data: Value,
    /// The same as `data`, for people, and safe to print.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub text: String,
}

impl Reply {
    pub(super) fn of(data: impl Serialize, text: impl ToString) -> Self {
        Self {
            error: None,
            data: serde_json::to_value(data).unwrap_or_default(),
            text: text.to_string(),
        }
    }

    pub(super) fn error(cause: &anyhow::Error) -> Self {
        Self { error: Some(format!("{cause:#}")), ..Self::default() }
    }
}

/// The data of the reply to `screenshot`. `width * height` pixels follow, as ARGB8888.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct PictureHeader {
    pub width: i32,
    pub height: i32,
}

/// The data of the reply to `address`.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct AddressInfo {
    pub runtime_dir: PathBuf,
    pub socket: PathBuf,
}

/// One entry in the reply to `windows`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct WindowInfo {
    pub id: WindowId,
    pub title: String,
    pub app_id: Option<String>,
    pub package: String,
    #[serde(rename = "type")]
    pub window_type: i32,
    pub layer: i32,
    pub flags: Flags,
    pub frame: Frame,
    pub visible: bool,
    pub focused: bool,
    pub parent: Option<WindowId>,
    pub display: Option<String>,
    pub alpha: f64,
}

/// One entry in the reply to `refusals`.
#[derive(Debug, Serialize)]
pub(crate) struct RefusalRecord {
    pub package: String,
    pub title: String,
    #[serde(flatten)]
    pub refusal: Refusal,
}

/// One line of the stream that `events` starts.
#[derive(Debug, Serialize)]
#[serde(tag = "event", rename_all = "snake_case")]
pub(crate) enum Happening<'a> {
    Admitted {
        id: WindowId,
        package: &'a str,
        #[serde(rename = "type")]
        window_type: WindowType,
    },
    Refused(&'a RefusalRecord),
    Removed {
        id: WindowId,
        reason: RemovalReason,
    },
    Focus {
        id: Option<WindowId>,
    },
    TouchBlocked {
        #[serde(flatten)]
        decision: Decision,
        reason: String,
    },
    Unresponsive {
        id: WindowId,
        package: &'a str,
    },
    Responsive {
        package: &'a str,
    },
    Lock {
        locked: bool,
    },
    Screen {
        on: bool,
    },
    Output {
        name: &'a str,
        connected: bool,
    },
}
