//! `[package.NAME]`: an identity, its rights, and how it is launched.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use transom_policy::{Permissions, WindowType};

use super::{NEWEST_API_LEVEL, Rule, api_level};
use crate::toml_file::{FileError, TomlFile, keyword};

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PackageConfig {
    pub permissions: Permissions,
    pub system: bool,
    #[serde(deserialize_with = "api_level")]
    pub target_sdk: u32,
    #[serde(deserialize_with = "service_types")]
    pub tokens: Vec<WindowType>,

    pub uid: Option<Spanned<u32>>,
    pub sandbox_app_id: Option<Spanned<String>>,

    /// The program and its arguments; empty if Transom does not launch it.
    #[serde(deserialize_with = "command")]
    pub exec: Vec<String>,
    pub env: BTreeMap<String, String>,
    pub user: Option<String>,
    #[serde(deserialize_with = "keyword")]
    pub restart: Restart,
    /// The device is for this program: Transom ends when it does for good, and shows why while
    /// it keeps failing.
    pub main: bool,
    /// Shows a starting window from launch until the first frame.
    pub splash: bool,

    #[serde(rename = "window")]
    pub rules: Vec<Rule>,
}

impl Default for PackageConfig {
    fn default() -> Self {
        Self {
            permissions: Permissions::empty(),
            system: false,
            target_sdk: NEWEST_API_LEVEL,
            tokens: Vec::new(),
            uid: None,
            sandbox_app_id: None,
            exec: Vec::new(),
            env: BTreeMap::new(),
            user: None,
            restart: Restart::Never,
            main: false,
            splash: false,
            rules: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Restart {
    Never,
    OnFailure,
    Always,
}

/// Checks what no single section can: that names are usable, and each client has one package.
pub(super) fn check(
    packages: &BTreeMap<Spanned<String>, PackageConfig>,
    file: &TomlFile,
) -> Result<(), FileError> {
    let mut claims = BTreeMap::new();
    for (name, package) in packages {
        let (span, name) = (name.span(), name.get_ref());
        // The colon is kept for the names of unlisted clients, such as `uid:1000`.
        if name.is_empty() || name.contains(|c: char| c == ':' || c.is_control()) {
            let cause = "a package's name must not be empty or hold a colon or control character";
            return Err(file.error_at(span, cause));
        }
        let uid = package.uid.iter().map(|uid| (format!("uid {uid}"), uid.span()));
        let app_id = package.sandbox_app_id.iter().map(|id| (format!("app id `{id}`"), id.span()));
        for (claim, span) in uid.chain(app_id) {
            if let Some(other) = claims.insert(claim.clone(), name) {
                let cause = format!("packages `{other}` and `{name}` both claim {claim}");
                return Err(file.error_at(span, cause));
            }
        }
    }
    Ok(())
}

fn command<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<String>, D::Error> {
    let advice = r#"`exec` is a program and its arguments, like ["foot", "--fullscreen"]"#;
    let words = Vec::<String>::deserialize(from).ok();
    let usable = words.filter(|words| words.first().is_some_and(|program| !program.is_empty()));
    usable.ok_or_else(|| D::Error::custom(advice))
}

fn service_types<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<WindowType>, D::Error> {
    let types = Vec::<WindowType>::deserialize(from)?;
    let Some(wrong) = types.iter().find(|window_type| !window_type.is_service()) else {
        return Ok(types);
    };
    let services = WindowType::ALL.iter().filter(|window_type| window_type.is_service());
    let services: Vec<String> = services.map(WindowType::to_string).collect();
    let services = services.join(", ");
    Err(D::Error::custom(format!("`{wrong}` needs no service token; these do: {services}")))
}
