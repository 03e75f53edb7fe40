//! The tour's hands and eyes, which are the control socket.

use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use transom_client::demo::{Button, locate};
use transom_client::{Point, Rect, Size};
use transom_render::{Pixmap, png};

use crate::control::{Place, Remote, Request, WindowInfo};

/// Generous, for a debug build under emulation.
const PATIENCE: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(20);
/// The screen is at rest once it has not changed for this long.
const REST: Duration = Duration::from_millis(100);

pub(super) fn frame(window: &WindowInfo) -> Rect {
    let frame = &window.frame;
    Rect::new(Point::new(frame.x, frame.y), Size::new(frame.width, frame.height))
}

pub(super) fn place(point: Point) -> Place {
    Place { x: point.x.into(), y: point.y.into(), display: None }
}

/// Windows are named by any part of their title.
pub(super) struct Driver {
    remote: Remote,
    out: PathBuf,
    pictures: usize,
}

impl Driver {
    pub(super) fn connect(out: &Path) -> Result<Self> {
        Ok(Self { remote: Remote::from_environment()?, out: out.to_owned(), pictures: 0 })
    }

    pub(super) fn send(&mut self, request: Request) -> Result<()> {
        self.remote.send(&request).map(drop)
    }

    pub(super) fn windows(&mut self) -> Result<Vec<WindowInfo>> {
        self.remote.ask(&Request::Windows)
    }

    fn until<T>(&mut self, what: &str, find: impl Fn(&[WindowInfo]) -> Option<T>) -> Result<T> {
        let start = Instant::now();
        loop {
            let windows = self.windows()?;
            if let Some(found) = find(&windows) {
                return Ok(found);
            }
            if start.elapsed() > PATIENCE {
                let listing = self.remote.send(&Request::Windows)?.text;
                bail!("waited in vain for {what}; the windows are\n{listing}");
            }
            sleep(POLL);
        }
    }

    /// Waits for a visible window that passes `test`, and returns its frame.
    pub(super) fn find(&mut self, what: &str, test: impl Fn(&WindowInfo) -> bool) -> Result<Rect> {
        self.until(what, |windows| windows.iter().find(|w| w.visible && test(w)).map(frame))
    }

    pub(super) fn shown(&mut self, title: &str) -> Result<Rect> {
        self.find(&format!("{title:?} to show"), |window| window.title.contains(title))
    }

    pub(super) fn focused(&mut self, title: &str) -> Result<Rect> {
        self.find(&format!("{title:?} to have focus"), |w| w.focused && w.title.contains(title))
    }

    /// Waits until the window is there, but cannot be seen.
    pub(super) fn hidden(&mut self, title: &str) -> Result<()> {
        let is_it = |window: &WindowInfo| !window.visible && window.title.contains(title);
        self.until(&format!("{title:?} to hide"), |all| all.iter().any(is_it).then_some(()))
    }

    pub(super) fn gone(&mut self, title: &str) -> Result<()> {
        let is_it = |window: &WindowInfo| window.title.contains(title);
        self.until(&format!("{title:?} to go"), |all| (!all.iter().any(is_it)).then_some(()))
    }

    /// The display's logical size, which is the wallpaper's.
    pub(super) fn display(&mut self) -> Result<Size> {
        let is_it = |window: &&WindowInfo| window.package == "wallpaper";
        Ok(self.until("the wallpaper", |all| all.iter().find(is_it).map(frame))?.size)
    }

    /// The middle of one of a window's buttons.
    pub(super) fn locate(&mut self, title: &str, button: Button) -> Result<Point> {
        let (frame, display) = (self.shown(title)?, self.display()?);
        locate(button, frame, display).with_context(|| format!("there is no {button:?} button"))
    }

    pub(super) fn tap(&mut self, title: &str, button: Button) -> Result<()> {
        let point = self.locate(title, button)?;
        self.send(Request::Tap(place(point)))
    }

    /// Saves a numbered screenshot, once the screen is at rest.
    pub(super) fn picture(&mut self, name: &str, caption: &str) -> Result<Pixmap> {
        let (start, mut picture) = (Instant::now(), self.remote.screenshot(None)?);
        loop {
            sleep(REST);
            let earlier = std::mem::replace(&mut picture, self.remote.screenshot(None)?);
            if earlier == picture {
                break;
            }
            ensure!(start.elapsed() < PATIENCE, "the screen never came to rest");
        }
        self.pictures += 1;
        let path = self.out.join(format!("{:02}-{name}.png", self.pictures));
        png::save(&picture, &path)?;
        crate::cli::say(format_args!("{}  {caption}", path.display()))?;
        Ok(picture)
    }
}
