//! Outputs in memory. They draw every damaged frame, at the pace of a real one.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Context as _, ensure};
use rustix::mm::{Advice, madvise};
use transom_render::{Pixmap, Size};

use super::{Backend, Context, Event, Events, Frame, Mode, OutputInfo, Painter, Presented};
use crate::config::{Config, ModeSpec};

const DEFAULT_SIZE: Size = Size::new(1280, 720);
const DEFAULT_MILLIHERTZ: u32 = 60_000;
const MAX_OUTPUTS: usize = 16;

pub(super) struct Headless {
    painter: Painter,
    framebuffers: HashMap<String, Pixmap>,
    config: Rc<Config>,
    events: Events,
}

impl Headless {
    pub(super) fn start(context: &Context<'_>) -> anyhow::Result<Self> {
        let mut headless = Self {
            painter: Painter::for_memory(context.choice.renderer)?,
            framebuffers: HashMap::new(),
            config: context.config.clone(),
            events: context.events.clone(),
        };
        let mode = context.choice.size.map(|size| ModeSpec { size, millihertz: None });
        headless.add_output("HEADLESS-1", mode)?;
        Ok(headless)
    }

    fn connect(&mut self, name: &str, mode: Option<ModeSpec>) -> anyhow::Result<()> {
        let mode = mode.or(self.config.output(name).mode);
        let size = mode.map_or(DEFAULT_SIZE, |mode| mode.size);
        let millihertz = mode.and_then(|mode| mode.millihertz).unwrap_or(DEFAULT_MILLIHERTZ);
        self.framebuffers.insert(name.into(), framebuffer(size)?);
        self.events.send(Event::Output(OutputInfo::plain(
            name,
            "Headless",
            Mode { size, millihertz },
        )));
        self.events.send(Event::Invalidated(name.into()));
        Ok(())
    }
}

/// In huge pages where the kernel has them: a frame then misses the TLB 4 times, not 2,000.
fn framebuffer(size: Size) -> anyhow::Result<Pixmap> {
    #[repr(align(4096))]
    struct Page(#[expect(dead_code, reason = "only its size matters")] [u8; 4096]);

    let mut pixmap = Pixmap::new(size)?;
    // SAFETY: any bytes are a valid page. The advice is about memory that we own, and changes
    // only how it is backed.
    unsafe {
        let (_, pages, _) = pixmap.data_mut().align_to_mut::<Page>();
        let _ = madvise(pages.as_mut_ptr().cast(), size_of_val(pages), Advice::LinuxHugepage);
    }
    Ok(pixmap)
}

impl Backend for Headless {
    fn present(&mut self, output: &str, frame: &Frame<'_>) -> Presented {
        let Some(framebuffer) = self.framebuffers.get_mut(output) else {
            return Presented::Dropped;
        };
        let damage = frame.tracker.damage();
        self.painter.paint(frame.scene, damage, frame.transform, &mut framebuffer.canvas());
        Presented::Shown
    }

    fn with_painter(&mut self, paint: &mut dyn FnMut(&mut Painter)) {
        paint(&mut self.painter);
    }

    fn read_back(&self, output: &str) -> Option<&Pixmap> {
        self.framebuffers.get(output)
    }

    fn configure(&mut self, config: &Rc<Config>) {
        self.config = config.clone();
    }

    fn set_mode(&mut self, output: &str, mode: ModeSpec) -> anyhow::Result<()> {
        ensure!(self.framebuffers.contains_key(output), "there is no output {output:?}");
        self.connect(output, Some(mode))
    }

    fn add_output(&mut self, name: &str, mode: Option<ModeSpec>) -> anyhow::Result<()> {
        ensure!(!self.framebuffers.contains_key(name), "there is an output {name:?} already");
        ensure!(self.framebuffers.len() < MAX_OUTPUTS, "the limit is {MAX_OUTPUTS} outputs");
        self.connect(name, mode)
    }

    fn remove_output(&mut self, name: &str) -> anyhow::Result<()> {
        self.framebuffers.remove(name).with_context(|| format!("there is no output {name:?}"))?;
        self.events.send(Event::OutputRemoved(name.into()));
        Ok(())
    }
}
