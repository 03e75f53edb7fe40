//! A panel's backlight, through sysfs.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context as _, anyhow};
use tracing::warn;

use super::seat::denied;

pub(super) const DEVICES: &str = "/sys/class/backlight";

/// An overridden backlight. Dropping it restores the level that was found.
pub(super) struct Backlight {
    brightness: PathBuf,
    found: u32,
    max: u32,
}

impl Backlight {
    /// The device in `devices` that has this name, or without one, the likeliest.
    pub(super) fn open(devices: &Path, name: Option<&str>) -> anyhow::Result<Self> {
        let device = match name {
            Some(name) => devices.join(name),
            None => {
                likeliest(devices).with_context(|| format!("{} is empty", devices.display()))?
            }
        };
        let brightness = device.join("brightness");
        let (found, max) = (read(&brightness)?, read(&device.join("max_brightness"))?);
        Ok(Self { brightness, found, max })
    }

    /// Sets a level from 0 to 1. Even 0 is not off, so that no window can hide the screen.
    pub(super) fn set(&self, level: f32) -> anyhow::Result<()> {
        self.write(((level * self.max as f32).round() as u32).max(1).min(self.max))
    }

    fn write(&self, value: u32) -> anyhow::Result<()> {
        fs::write(&self.brightness, value.to_string()).map_err(|error| match error.kind() {
            std::io::ErrorKind::PermissionDenied => anyhow!(denied(&self.brightness)),
            _ => anyhow!(error).context(self.brightness.display().to_string()),
        })
    }
}

impl Drop for Backlight {
    fn drop(&mut self) {
        if read(&self.brightness).ok() != Some(self.found)
            && let Err(error) = self.write(self.found)
        {
            warn!("cannot restore the backlight: {error:#}");
        }
    }
}

/// The kernel's advice is to prefer the firmware's control, then the platform's, then a raw one.
fn likeliest(devices: &Path) -> Option<PathBuf> {
    let rank = |device: &Path| {
        let kind = fs::read_to_string(device.join("type")).unwrap_or_default();
        ["firmware", "platform"].iter().position(|&it| it == kind.trim()).unwrap_or(2)
    };
    let all = fs::read_dir(devices).ok()?.flatten().map(|device| device.path());
    all.min_by_key(|device| (rank(device), device.clone()))
}

fn read(file: &Path) -> anyhow::Result<u32> {
    let number = || anyhow::Ok(fs::read_to_string(file)?.trim().parse()?);
    number().with_context(|| format!("cannot read {}", file.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn devices() -> tempfile::TempDir {
        let devices = tempfile::tempdir().unwrap();
        for (name, kind) in [("a", "raw\n"), ("b", "firmware\n")] {
            let device = devices.path().join(name);
            fs::create_dir(&device).unwrap();
            for (file, text) in
                [("type", kind), ("brightness", "70\n"), ("max_brightness", "200\n")]
            {
                fs::write(device.join(file), text).unwrap();
            }
        }
        devices
    }

    #[test]
    fn an_override_is_scaled_never_dark_and_undone() {
        let devices = devices();
        let level = || read(&devices.path().join("b/brightness")).unwrap();
        let backlight = Backlight::open(devices.path(), None).unwrap();
        for (asked, expected) in [(0.25, 50), (0.0, 1), (7.0, 200), (f32::NAN, 1)] {
            backlight.set(asked).unwrap();
            assert_eq!(level(), expected);
        }
        drop(backlight);
        assert_eq!(level(), 70);
    }

    #[test]
    fn a_named_backlight_is_used_or_reported() {
        let devices = devices();
        let backlight = Backlight::open(devices.path(), Some("a")).unwrap();
        backlight.set(1.0).unwrap();
        assert_eq!(read(&devices.path().join("a/brightness")).unwrap(), 200);
        let error = Backlight::open(devices.path(), Some("c")).err().unwrap();
        assert!(error.to_string().contains("c/brightness"), "{error}");
    }
}
