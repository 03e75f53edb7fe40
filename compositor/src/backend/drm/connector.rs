//! What is plugged in, and the modes that it offers.

use std::collections::HashMap;
use std::io;

use anyhow::Context as _;
use smithay::backend::drm::DrmDevice;
use smithay::reexports::drm::control::connector::{self, Interface, State};
use smithay::reexports::drm::control::{
    self, Device as _, ModeFlags, ModeTypeFlags, encoder, property,
};
use transom_render::{Size, Transform};

use crate::backend::{Mode, OutputInfo};
use crate::config::ModeSpec;
use crate::limits;

/// A connector with a monitor on it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Connector {
    pub handle: connector::Handle,
    pub name: String,
    pub encoders: Vec<encoder::Handle>,
    pub built_in: bool,
    /// The link failed, and only setting the mode again brings the picture back.
    pub needs_retraining: bool,
    /// Never empty; the best comes first.
    modes: Vec<control::Mode>,
    make: String,
    model: String,
    millimetres: (i32, i32),
    orientation: Transform,
}

/// Probes all connectors, and lists those in use with built-in panels first.
pub(super) fn connected(device: &DrmDevice) -> io::Result<Vec<Connector>> {
    let resources = device.resource_handles()?;
    let all: Vec<_> =
        resources.connectors().iter().flat_map(|&it| device.get_connector(it, true)).collect();
    // Some ports cannot tell. Like the kernel's console, use those when there is nothing else.
    let certain = all.iter().any(|info| info.state() == State::Connected);
    let state = if certain { State::Connected } else { State::Unknown };
    let present = all.iter().filter(|info| info.state() == state);
    let mut connectors: Vec<_> = present.filter_map(|info| Connector::read(device, info)).collect();
    connectors.sort_by_key(|connector| !connector.built_in);
    Ok(connectors)
}

impl Connector {
    fn read(device: &DrmDevice, info: &connector::Info) -> Option<Self> {
        let properties: HashMap<String, (property::Handle, u64)> = (device
            .get_properties(info.handle())
            .ok()?
            .into_iter())
        .filter_map(|(handle, value)| {
            Some((device.get_property(handle).ok()?.name().to_str().ok()?.into(), (handle, value)))
        })
        .collect();
        let value = |name| properties.get(name).map_or(0, |&(_, value)| value);

        let mut modes = info.modes().to_vec();
        modes.retain(|mode| {
            let size = plain(mode).size;
            !size.is_empty() && Size::splat(limits::SIDE).contains(size)
        });
        modes.sort_by_key(|mode| {
            let preferred = mode.mode_type().contains(ModeTypeFlags::PREFERRED);
            (!preferred, mode.flags().contains(ModeFlags::INTERLACE))
        });
        // A headset calls itself "non-desktop".
        if modes.is_empty() || value("non-desktop") != 0 {
            return None;
        }

        let bad_link = properties.get("link-status").filter(|&&(_, status)| status != 0);
        if let Some(&(status, _)) = bad_link {
            // It is for us to declare it good again. If that fails, so will the mode.
            let _ = device.set_property(info.handle(), status, 0);
        }
        let edid = device.get_property_blob(value("EDID")).unwrap_or_default();
        let (width, height) = info.size().unwrap_or_default();
        Some(Self {
            handle: info.handle(),
            name: format!("{}-{}", info.interface().as_str(), info.interface_id()),
            encoders: info.encoders().to_vec(),
            built_in: is_built_in(info.interface()),
            needs_retraining: bad_link.is_some(),
            modes,
            make: make(&edid).unwrap_or_else(|| "Unknown".into()),
            model: model(&edid).unwrap_or_else(|| "Unknown".into()),
            millimetres: (width as i32, height as i32),
            orientation: orientation(value("panel orientation")),
        })
    }

    pub(super) fn best_mode(&self) -> control::Mode {
        self.modes[0]
    }

    pub(super) fn find_mode(&self, wish: ModeSpec) -> anyhow::Result<control::Mode> {
        let index = choose(self.modes.iter().map(plain), wish).with_context(|| {
            let offered = self.modes.iter().map(plain).map(|Mode { size, millihertz }| {
                ModeSpec { size, millihertz: Some(millihertz) }.to_string()
            });
            let offered = offered.collect::<Vec<_>>().join(", ");
            format!("{} has no mode {wish}; it offers {offered}", self.name)
        })?;
        Ok(self.modes[index])
    }

    pub(super) fn info(&self, mode: &control::Mode) -> OutputInfo {
        OutputInfo {
            make: self.make.clone(),
            millimetres: self.millimetres,
            modes: self.modes.iter().map(plain).collect(),
            transform: self.orientation,
            ..OutputInfo::plain(&self.name, &self.model, plain(mode))
        }
    }
}

fn is_built_in(interface: Interface) -> bool {
    use Interface::{DPI, DSI, EmbeddedDisplayPort, LVDS, SPI};
    matches!(interface, DPI | DSI | EmbeddedDisplayPort | LVDS | SPI)
}

/// For the kernel's `drm_panel_orientation`, which says which edge of a panel is at the top.
fn orientation(value: u64) -> Transform {
    match value {
        1 => Transform::Rotate180,
        2 => Transform::Rotate90,
        3 => Transform::Rotate270,
        _ => Transform::Normal,
    }
}

pub(super) fn plain(mode: &control::Mode) -> Mode {
    let (width, height) = mode.size();
    let factor = |flag| if mode.flags().contains(flag) { 2.0 } else { 1.0 };
    let pixels = f64::from(mode.hsync().2) * f64::from(mode.vsync().2);
    let rate = f64::from(mode.clock()) * 1e6 / pixels * factor(ModeFlags::INTERLACE)
        / factor(ModeFlags::DBLSCAN)
        / f64::from(mode.vscan().max(1));
    // Panels on a serial bus have no timings to speak of.
    let millihertz = if (1e4..=1e6).contains(&rate) { rate.round() as u32 } else { 60_000 };
    Mode { size: Size::new(width.into(), height.into()), millihertz }
}

/// The first mode of the size wished for; given a rate too, the nearest within 1 Hz of it.
fn choose(modes: impl Iterator<Item = Mode>, wish: ModeSpec) -> Option<usize> {
    let off = |mode: Mode| wish.millihertz.map_or(0, |rate| rate.abs_diff(mode.millihertz));
    let fitting = modes.enumerate().filter(|&(_, mode)| mode.size == wish.size && off(mode) < 1000);
    fitting.min_by_key(|&(_, mode)| off(mode)).map(|(index, _)| index)
}

/// The maker's three letters, of five bits each.
fn make(edid: &[u8]) -> Option<String> {
    let packed = u16::from_be_bytes([*edid.get(8)?, *edid.get(9)?]);
    Some([10, 5, 0].map(|shift| char::from(b'@' + (packed >> shift & 31) as u8)).iter().collect())
}

/// The text of the descriptor that names the product.
fn model(edid: &[u8]) -> Option<String> {
    let mut descriptors = edid.get(54..126)?.chunks(18);
    let text = descriptors.find_map(|descriptor| descriptor.strip_prefix(&[0, 0, 0, 0xfc, 0]))?;
    let printable = text.iter().take_while(|byte| (b' '..=b'~').contains(byte));
    Some(printable.map(|&byte| char::from(byte)).collect::<String>().trim().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mode_is_chosen_by_size_and_then_by_the_nearest_rate() {
        let modes = [(1920, 60_000), (1920, 59_940), (1280, 75_000), (1280, 50_000)]
            .map(|(width, millihertz)| Mode { size: Size::new(width, 720), millihertz });
        let chosen = |wish: &str| choose(modes.into_iter(), wish.parse().unwrap());
        assert_eq!(chosen("1920x720"), Some(0));
        assert_eq!(chosen("1920x720@59.9"), Some(1));
        assert_eq!(chosen("1280x720@50"), Some(3));
        assert_eq!(chosen("1280x720@60"), None);
        assert_eq!(chosen("800x600"), None);
    }

    #[test]
    fn a_monitor_is_named_from_its_edid_however_short() {
        let mut edid = [0; 128];
        edid[8..10].copy_from_slice(&0b0_00001_00010_11010_u16.to_be_bytes());
        edid[72..90].copy_from_slice(b"\0\0\0\xfc\0Till 15 \n    ");
        assert_eq!((make(&edid).unwrap(), model(&edid).unwrap()), ("ABZ".into(), "Till 15".into()));
        assert_eq!((make(&edid[..9]), model(&edid[..100])), (None, None));
    }
}
