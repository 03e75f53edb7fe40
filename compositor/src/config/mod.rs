//! The configuration file. Each section is a type here; `docs/configuration.md` is their manual.

mod input;
mod output;
mod package;
mod rule;
mod schema;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Deserializer};
use toml::Spanned;
use transom_policy::{AppLayout, Package, Policy, Settings, Unlisted};

pub(crate) use self::input::{CursorConfig, CursorPolicy, InputConfig, KeyboardConfig};
pub(crate) use self::output::{ModeSpec, OutputConfig, PixelFormat, rotation_of};
pub(crate) use self::package::{PackageConfig, Restart};
pub(crate) use self::rule::{Description, Rule};
pub(crate) use self::schema::schema;
use crate::toml_file::{FileError, TomlFile, unknown, within};

/// Android's newest level that Transom knows, and the default for devices and packages.
const NEWEST_API_LEVEL: u32 = 34;

/// A valid configuration.
#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    pub(crate) policy: PolicyConfig,
    pub(crate) appearance: AppearanceConfig,
    pub(crate) power: PowerConfig,
    pub(crate) input: InputConfig,
    #[serde(rename = "output")]
    outputs: BTreeMap<String, OutputConfig>,
    #[serde(rename = "package")]
    packages: BTreeMap<Spanned<String>, PackageConfig>,
    /// The file that a reload reads.
    #[serde(skip)]
    path: Option<PathBuf>,
    #[serde(skip)]
    is_built_in: bool,
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PolicyConfig {
    #[serde(deserialize_with = "api_level")]
    pub api_level: u32,
    pub app_layout: AppLayout,
    pub unlisted: Unlisted,
    pub home: Option<Spanned<String>>,
    #[serde(deserialize_with = "fraction")]
    pub max_obscuring_opacity: f32,
    pub secure_keyguard: bool,
}

impl Default for PolicyConfig {
    fn default() -> Self {
        let Settings {
            api_level,
            app_layout,
            unlisted,
            max_obscuring_opacity,
            secure_keyguard,
            ..
        } = Settings::default();
        Self { api_level, app_layout, unlisted, home: None, max_obscuring_opacity, secure_keyguard }
    }
}

#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AppearanceConfig {
    pub fades: bool,
}

impl Default for AppearanceConfig {
    fn default() -> Self {
        Self { fades: true }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PowerConfig {
    /// Without input for this long, the screens go off.
    #[serde(deserialize_with = "seconds")]
    pub idle_timeout: Option<Duration>,
    /// Without input for this long, the dream starts.
    #[serde(deserialize_with = "seconds")]
    pub dream_after: Option<Duration>,
}

impl Config {
    /// Reads the file at `path`.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        let config = Self::from_file(&TomlFile::read(path)?)?;
        Ok(Self { path: Some(std::path::absolute(path).unwrap_or_else(|_| path.into())), ..config })
    }

    /// Reads the contents of a file, which errors call `name`.
    pub fn parse(name: &str, contents: &[u8]) -> Result<Self, FileError> {
        let config = Self::from_file(&TomlFile::decode(Path::new(name), contents)?)?;
        Ok(Self { is_built_in: true, ..config })
    }

    /// Reads `given`, else the user's file, else the system's. With none, all is default.
    pub(crate) fn find(given: Option<&Path>) -> Result<Self, FileError> {
        let variable = |name| std::env::var_os(name).filter(|v| !v.is_empty()).map(PathBuf::from);
        let user = variable("XDG_CONFIG_HOME").or_else(|| Some(variable("HOME")?.join(".config")));
        let mut usual =
            user.into_iter().chain(["/etc".into()]).map(|dir| dir.join("transom/config.toml"));
        // A file that cannot be read is an error, not a reason to fall back to laxer defaults.
        let path =
            given.map(PathBuf::from).or_else(|| usual.find(|p| p.symlink_metadata().is_ok()));
        path.map_or_else(|| Ok(Self::default()), |path| Self::load(&path))
    }

    /// Reads again the file that this came from. One that came from none may have one by now.
    pub(crate) fn reread(&self) -> anyhow::Result<Self> {
        anyhow::ensure!(!self.is_built_in, "the configuration did not come from a file");
        Ok(Self::find(self.path.as_deref())?)
    }

    fn from_file(file: &TomlFile) -> Result<Self, FileError> {
        let config: Self = file.parse(&["package", "output", "device", "env"])?;
        config.check_references(file)?;
        package::check(&config.packages, file)?;
        Ok(config)
    }

    fn check_references(&self, file: &TomlFile) -> Result<(), FileError> {
        let owners = self.outputs.values().flat_map(|output| &output.private_to);
        for name in owners.chain(&self.policy.home) {
            self.require_package(name.get_ref())
                .map_err(|it| file.error_at(name.span(), it.to_string()))?;
        }
        Ok(())
    }

    /// This configuration with the packages and the home of `other`. No file holds the result, so
    /// it cannot be reloaded.
    pub(crate) fn with_packages_of(mut self, other: Self) -> Self {
        self.packages.extend(other.packages);
        self.policy.home = other.policy.home;
        Self { path: None, is_built_in: true, ..self }
    }

    pub(crate) fn packages(&self) -> impl Iterator<Item = (&str, &PackageConfig)> {
        self.packages.iter().map(|(name, package)| (name.get_ref().as_str(), package))
    }

    pub(crate) fn package(&self, name: &str) -> Option<&PackageConfig> {
        self.packages.get(name)
    }

    /// The package of this name, or an error with the nearest name.
    pub(crate) fn require_package(&self, name: &str) -> anyhow::Result<&PackageConfig> {
        let known = self.packages().map(|(name, _)| name);
        self.package(name).ok_or_else(|| anyhow::anyhow!(unknown("package", name, known)))
    }

    pub(crate) fn settings(&self) -> Settings {
        let PolicyConfig {
            api_level,
            app_layout,
            unlisted,
            max_obscuring_opacity,
            secure_keyguard,
            ref home,
        } = self.policy;
        Settings {
            api_level,
            app_layout,
            unlisted,
            max_obscuring_opacity,
            secure_keyguard,
            home: home.clone().map(Spanned::into_inner),
            dream_after: self.power.dream_after,
            screen_off_after: self.power.idle_timeout,
            ..Settings::default()
        }
    }

    /// Makes these the policy's settings and its only configured packages.
    pub(crate) fn apply_to(&self, policy: &mut Policy) {
        policy.set_settings(self.settings());
        let dropped =
            policy.packages().filter(|(_, package)| self.package(&package.name).is_none());
        for id in dropped.map(|(id, _)| id).collect::<Vec<_>>() {
            policy.forget_package(id);
        }
        for (name, package) in self.packages() {
            let PackageConfig { permissions, system, target_sdk, ref tokens, .. } = *package;
            policy.define_package(Package {
                permissions,
                system,
                target_sdk,
                tokens: tokens.clone(),
                ..Package::new(name)
            });
        }
    }

    /// The settings of the output called `name`: its own section, filled in from `"*"`.
    pub(crate) fn output(&self, name: &str) -> OutputConfig {
        let section = |name: &str| {
            let found = self.outputs.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
            found.map(|(_, section)| section.clone()).unwrap_or_default()
        };
        section(name).or(section("*"))
    }
}

fn api_level<'de, D: Deserializer<'de>>(from: D) -> Result<u32, D::Error> {
    within(from, 1..=10_000)
}

fn fraction<'de, D: Deserializer<'de>>(from: D) -> Result<f32, D::Error> {
    within(from, 0.0..=1.0)
}

/// A time of up to a year, where 0 means never.
fn seconds<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Duration>, D::Error> {
    let seconds = within(from, 0.0..=31_536_000.0)?;
    Ok((seconds > 0.0).then(|| Duration::from_secs_f64(seconds)))
}

/// Whether `text` fits `pattern`, in which `*` stands for any run of characters.
pub(crate) fn matches(pattern: &str, text: &str) -> bool {
    let Some((head, wild)) = pattern.split_once('*') else { return pattern == text };
    let (middle, tail) = wild.rsplit_once('*').unwrap_or(("", wild));
    let between = text.strip_prefix(head).and_then(|rest| rest.strip_suffix(tail));
    between.is_some_and(|between| {
        let mut parts = middle.split('*');
        parts.try_fold(between, |rest, part| Some(rest.split_once(part)?.1)).is_some()
    })
}
