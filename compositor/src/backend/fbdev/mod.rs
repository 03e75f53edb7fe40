//! A Linux framebuffer device, for boards whose display has no KMS driver.

mod ioctl;
mod screen;

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context as _, anyhow, bail, ensure};
use tracing::warn;

use self::screen::Screen;
use super::console::{Console, Display};
use super::seat::{self, Seat};
use super::sources::Sources;
use super::{Context, Event, Events, Frame, OutputInfo, Painter, Presented};
use crate::config::{Config, ModeSpec};

const DEVICE_MAJOR: u32 = 29;

pub(super) fn is_framebuffer(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| {
        file.file_type().is_char_device() && rustix::fs::major(file.rdev()) == DEVICE_MAJOR
    })
}

pub(super) fn start(context: &Context<'_>) -> anyhow::Result<Console<Fbdev>> {
    let path = context.choice.device.clone().unwrap_or_else(|| PathBuf::from("/dev/fb0"));
    let file = open(&path)?;
    let painter = Painter::for_memory(context.choice.renderer)?;
    let seat = Seat::take()?;
    let mut fbdev = Fbdev {
        name: format!("FB-{}", rustix::fs::minor(file.metadata()?.rdev())),
        file,
        screen: None,
        powered: true,
        painter,
        events: context.events.clone(),
    };
    fbdev.take_over().with_context(|| format!("cannot use {}", path.display()))?;
    Console::start(context, seat, Rc::new(RefCell::new(fbdev)), Sources::new(context.event_loop))
}

/// A seat hands out no framebuffers, so the user needs permission of their own.
fn open(path: &Path) -> anyhow::Result<File> {
    ensure!(path.exists(), "there is no framebuffer device {}", path.display());
    ensure!(is_framebuffer(path), "{} is not a framebuffer device", path.display());
    File::options().read(true).write(true).open(path).map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => anyhow!(seat::denied(path)),
        _ => anyhow!(error).context(format!("cannot open {}", path.display())),
    })
}

pub(super) struct Fbdev {
    name: String,
    file: File,
    /// `None` while the seat is another session's.
    screen: Option<Screen>,
    powered: bool,
    painter: Painter,
    events: Events,
}

impl Fbdev {
    fn take_over(&mut self) -> anyhow::Result<()> {
        let screen = self.screen.insert(Screen::new(self.file.try_clone()?)?);
        screen.set_power(self.powered);
        self.events.send(Event::Output(OutputInfo {
            make: "Linux".into(),
            millimetres: screen.millimetres(),
            ..OutputInfo::plain(&self.name, screen.driver(), screen.mode())
        }));
        self.events.send(Event::Invalidated(self.name.clone()));
        Ok(())
    }
}

impl Display for Fbdev {
    fn present(&mut self, _output: &str, frame: &Frame<'_>) -> Presented {
        let Some(screen) = &mut self.screen else { return Presented::Dropped };
        if let Err(error) = screen.show(frame, &mut self.painter) {
            warn!("cannot draw on {}: {error:#}", self.name);
        }
        Presented::Shown
    }

    fn painter(&mut self) -> &mut Painter {
        &mut self.painter
    }

    fn set_active(&mut self, active: bool) {
        self.screen = None;
        if active && let Err(error) = self.take_over() {
            self.events.send(Event::Failed(error.context("cannot take the framebuffer back")));
        }
    }

    /// The mode and format are whatever the kernel or `fbset` left.
    fn configure(&mut self, _config: &Rc<Config>) {}

    fn set_power(&mut self, _output: &str, on: bool) {
        self.powered = on;
        if let Some(screen) = &mut self.screen {
            screen.set_power(on);
        }
    }

    fn set_mode(&mut self, _output: &str, _mode: ModeSpec) -> anyhow::Result<()> {
        bail!("a framebuffer keeps the mode that it had at the start; set it with fbset")
    }

    fn is_built_in(&self, _output: &str) -> bool {
        true
    }
}
