//! Keyboards, pointers, touchscreens and pens, through libinput: which are used, and how.

mod translate;

use std::cell::RefCell;
use std::collections::HashMap;
use std::os::fd::{AsFd, OwnedFd};
use std::path::Path;
use std::rc::Rc;

use anyhow::anyhow;
use calloop::generic::Generic;
use calloop::{Interest, Mode, PostAction};
use smithay::input::keyboard::LedState;
use smithay::reexports::input::event::{DeviceEvent, EventTrait};
use smithay::reexports::input::{self, Device, Libinput, LibinputInterface};
use smithay::reexports::udev;
use tracing::{info, warn};

use self::translate::Translator;
use super::seat::Seat;
use super::sources::Sources;
use super::{Context, Event, Events};
use crate::config::InputConfig;

pub(super) struct InputDevices {
    /// Each device in use, and the output that it lies on.
    devices: HashMap<Device, Option<Rc<str>>>,
    translator: Translator,
    libinput: Libinput,
    config: Rc<RefCell<InputConfig>>,
    leds: LedState,
    active: bool,
    events: Events,
}

impl InputDevices {
    pub(super) fn start(
        context: &Context<'_>,
        seat: &Seat,
        sources: &mut Sources,
    ) -> anyhow::Result<Rc<RefCell<Self>>> {
        let config = Rc::new(RefCell::new(context.config.input.clone()));
        let opener = Opener { seat: seat.clone(), config: config.clone() };
        let mut libinput = Libinput::new_with_udev(opener);
        libinput
            .udev_assign_seat(&seat.name())
            .map_err(|()| anyhow!("libinput cannot use udev"))?;
        let readable =
            Generic::new(libinput.as_fd().try_clone_to_owned()?, Interest::READ, Mode::Level);
        let mut devices = Self {
            devices: HashMap::new(),
            translator: Translator::new(context.events),
            libinput,
            config,
            leds: LedState::default(),
            active: true,
            events: context.events.clone(),
        };
        devices.dispatch();
        if devices.devices.is_empty() {
            info!("there is no input device yet");
        }
        let devices = Rc::new(RefCell::new(devices));
        let watched = devices.clone();
        sources.add(readable, move |_, _| {
            watched.borrow_mut().dispatch();
            Ok(PostAction::Continue)
        })?;
        Ok(devices)
    }

    /// Closes every device, or opens them again.
    pub(super) fn set_active(&mut self, active: bool) {
        self.active = active;
        if !active {
            self.libinput.suspend();
        } else if self.libinput.resume().is_err() {
            warn!("libinput cannot take the input devices back");
        }
        self.dispatch();
        if !active {
            self.events.send(Event::InputLost);
        }
    }

    pub(super) fn configure(&mut self, config: &InputConfig) {
        if !self.config.replace(config.clone()).same_devices(config) && self.active {
            self.set_active(false);
            self.set_active(true);
        }
    }

    pub(super) fn set_leds(&mut self, leds: LedState) {
        self.leds = leds;
        self.devices.keys().for_each(|device| device.clone().led_update(leds.into()));
    }

    fn dispatch(&mut self) {
        if let Err(error) = self.libinput.dispatch() {
            warn!("cannot read the input devices: {error}");
        }
        while let Some(event) = self.libinput.next() {
            let device = event.device();
            match event {
                input::Event::Device(DeviceEvent::Added(_)) => self.add(device),
                input::Event::Device(DeviceEvent::Removed(_)) => {
                    self.translator.cancel_fingers_of(&device);
                    self.devices.remove(&device);
                }
                event => {
                    let output = self.devices.get(&device).cloned().flatten();
                    self.translator.send(event, output);
                }
            }
        }
    }

    fn add(&mut self, mut device: Device) {
        let names = names(device.sysname());
        info!("using the input device {names:?}");
        let config = self.config.borrow().device(&names).cloned().unwrap_or_default();
        if let Some(matrix) = config.calibration
            && device.config_calibration_set_matrix(matrix).is_err()
        {
            warn!("the input device {names:?} cannot be calibrated");
        }
        // Only touchpads can tap, and the rest refuse.
        let _ = device.config_tap_set_enabled(true);
        device.led_update(self.leds.into());
        let output = config.output.as_deref().or(device.output_name()).map(Rc::from);
        self.devices.insert(device, output);
    }
}

/// Opens devices for libinput. One that is not allowed is never even read.
struct Opener {
    seat: Seat,
    config: Rc<RefCell<InputConfig>>,
}

impl LibinputInterface for Opener {
    fn open_restricted(&mut self, path: &Path, _flags: i32) -> Result<OwnedFd, i32> {
        let names = names(&path.file_name().unwrap_or_default().to_string_lossy());
        if !self.config.borrow().allows(&names) {
            info!("ignoring the input device {names:?}, which `allow` does not list");
            return Err(libc::EPERM);
        }
        self.seat.open(path).map_err(|error| {
            warn!("cannot open the input device {}: {error}", path.display());
            error.raw_os_error().unwrap_or(libc::EIO)
        })
    }

    fn close_restricted(&mut self, fd: OwnedFd) {
        self.seat.close(fd);
    }
}

/// What the configuration may call a device such as `event3`: `name`, `vendor:product`, and
/// `port:` with udev's path. A device picks the first two itself, so they must not pass for a port.
fn names(node: &str) -> Vec<String> {
    let Ok(node) = udev::Device::from_subsystem_sysname("input".into(), node.into()) else {
        return Vec::new();
    };
    let device = node.parent();
    let attribute = |name| Some(device.as_ref()?.attribute_value(name)?.to_string_lossy());
    let name = attribute("name").filter(|name| !name.to_lowercase().starts_with("port:"));
    let id = attribute("id/vendor").zip(attribute("id/product"));
    let port = node.property_value("ID_PATH");
    let names = [
        name.map(String::from),
        id.map(|(vendor, product)| format!("{vendor}:{product}")),
        port.map(|port| format!("port:{}", port.display())),
    ];
    names.into_iter().flatten().collect()
}
