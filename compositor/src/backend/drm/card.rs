//! Which card to drive. Boards often have several, of which some only render.

use std::cmp::Reverse;
use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, ensure};

use crate::config::Config;

const DEVICE_MAJOR: u32 = 226;
const SYSFS: &str = "/sys/class/drm";

/// Says what is missing, if that can be known before a seat is taken.
pub(super) fn check(named: Option<&Path>) -> anyhow::Result<()> {
    let Some(path) = named else {
        let mut nodes = fs::read_dir("/dev/dri").into_iter().flatten().flatten();
        let any = nodes.any(|node| node.file_name().as_encoded_bytes().starts_with(b"card"));
        ensure!(any, "there is no display controller (/dev/dri/card*)");
        return Ok(());
    };
    let file =
        fs::metadata(path).with_context(|| format!("there is no device {}", path.display()))?;
    let is_drm =
        file.file_type().is_char_device() && rustix::fs::major(file.rdev()) == DEVICE_MAJOR;
    ensure!(is_drm, "{} is not a DRM device", path.display());
    Ok(())
}

/// The card that was named, or else the best of the seat's.
pub(super) fn choose<'a>(
    named: Option<&Path>,
    cards: impl Iterator<Item = &'a Path>,
    config: &Config,
) -> anyhow::Result<PathBuf> {
    let Some(named) = named else {
        return best(SYSFS.as_ref(), cards, config).context("no card on this seat has a connector");
    };
    // Links such as /dev/dri/by-path/… mean nothing to sysfs or the seat.
    let path = named.canonicalize()?;
    best(SYSFS.as_ref(), [&*path].into_iter(), config)
        .with_context(|| format!("{} has no connector", named.display()))
}

/// A card with a monitor that is wanted beats one without; then the one that the firmware booted
/// on wins, and then the first.
fn best<'a>(
    sysfs: &Path,
    cards: impl Iterator<Item = &'a Path>,
    config: &Config,
) -> Option<PathBuf> {
    let says = |file: PathBuf, text| fs::read_to_string(file).is_ok_and(|it| it.trim() == text);
    let rank = |path: &'a Path| {
        let name = path.file_name()?.to_str()?;
        let (card, prefix) = (sysfs.join(name), format!("{name}-"));
        let connectors = fs::read_dir(&card).ok()?.flatten().filter_map(|entry| {
            let connector = entry.file_name().to_str()?.strip_prefix(&prefix)?.to_owned();
            let wanted = config.output(&connector).enabled != Some(false);
            Some(wanted && says(entry.path().join("status"), "connected"))
        });
        Some((connectors.max()?, says(card.join("device/boot_vga"), "1"), Reverse(path)))
    };
    cards.filter_map(rank).max().map(|(_, _, Reverse(path))| path.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn best_of(files: &[(&str, &str)], config: &str) -> Option<String> {
        let sysfs = tempfile::tempdir().unwrap();
        for (file, text) in files {
            let file = sysfs.path().join(file);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, format!("{text}\n")).unwrap();
        }
        let cards = ["card2", "card0", "card1"].into_iter().map(Path::new);
        let config = Config::parse("test", config.as_bytes()).unwrap();
        best(sysfs.path(), cards, &config).map(|path| path.display().to_string())
    }

    const RENDERER: (&str, &str) = ("card0/device/boot_vga", "1");
    const BOOTED: (&str, &str) = ("card2/device/boot_vga", "1");
    const PANEL: (&str, &str) = ("card1/card1-DSI-1/status", "connected");
    const EMPTY_PORT: (&str, &str) = ("card2/card2-DP-1/status", "disconnected");
    const MONITOR: (&str, &str) = ("card2/card2-DP-2/status", "connected");

    #[test]
    fn a_card_that_only_renders_is_never_chosen() {
        assert_eq!(best_of(&[RENDERER], ""), None);
        assert_eq!(best_of(&[RENDERER, EMPTY_PORT], "").unwrap(), "card2");
    }

    #[test]
    fn a_wanted_monitor_counts_most_and_then_the_boot_card() {
        assert_eq!(best_of(&[PANEL, EMPTY_PORT, BOOTED], "").unwrap(), "card1");
        assert_eq!(best_of(&[PANEL, MONITOR, BOOTED], "").unwrap(), "card2");
        assert_eq!(best_of(&[PANEL, MONITOR], "").unwrap(), "card1");
        assert_eq!(best_of(&[PANEL, MONITOR], "output.DSI-1.enabled = false").unwrap(), "card2");
    }
}
