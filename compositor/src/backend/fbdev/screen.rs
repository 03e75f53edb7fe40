//! A framebuffer's memory while it is ours: one page, or two where the driver can pan.

use std::fs::File;

use anyhow::{Context as _, ensure};
use memmap2::{MmapMut, MmapOptions};
use tracing::{debug, info};
use transom_render::{Canvas, Channel, Damage, Layout, Size};

use super::ioctl::{self, Bitfield, Fixed, Variable};
use crate::backend::{Frame, Mode, Painter};
use crate::limits;

pub(super) struct Screen {
    device: File,
    /// As it was found, and will be left.
    original: Variable,
    /// With the offsets of the page on show.
    variable: Variable,
    fixed: Fixed,
    layout: Layout,
    memory: MmapMut,
    /// Where the device's memory starts in the mapping, which starts on a page boundary.
    start: usize,
    /// With two pages, what the hidden one lacks.
    hidden_lacks: Option<Damage>,
}

impl Screen {
    pub(super) fn new(device: File) -> anyhow::Result<Self> {
        let original = ioctl::variable(&device)?;
        // Setting a mode also takes the display back from whichever KMS program had it.
        let yres_virtual = original.yres_virtual.max(original.yres.saturating_mul(2));
        let doubled = Variable { yres_virtual, xoffset: 0, yoffset: 0, ..original };
        if !has_two_pages(&doubled, &ioctl::fixed(&device)?)
            || ioctl::set(&device, doubled).is_err()
        {
            // A driver with one fixed mode may refuse even that.
            let _ = ioctl::set(&device, original);
        }

        let (variable, mut fixed) = (ioctl::variable(&device)?, ioctl::fixed(&device)?);
        let layout = layout(&variable, &fixed)?;
        if fixed.line_length == 0 {
            fixed.line_length = variable.xres_virtual.saturating_mul(variable.bits_per_pixel / 8);
        }
        let start = fixed.smem_start as usize % page_size();
        // SAFETY: a device's memory cannot be truncated. Whoever else writes to it can spoil the
        // picture and nothing more, since it is never read.
        let memory =
            unsafe { MmapOptions::new().len(start + fixed.smem_len as usize).map_mut(&device) };
        let pans = has_two_pages(&variable, &fixed) && variable.yoffset == 0;
        let mut screen = Self {
            memory: memory.context("cannot map its memory")?,
            device,
            original,
            variable,
            fixed,
            layout,
            start,
            hidden_lacks: None,
        };
        screen.page(variable.yoffset)?;
        screen.hidden_lacks = pans.then(|| Damage::full(Size::splat(limits::SIDE)));
        let (Variable { xres, yres, bits_per_pixel, .. }, pages) = (variable, 1 + u8::from(pans));
        info!("the framebuffer is {xres}x{yres} at {bits_per_pixel} bits; pages: {pages}");
        Ok(screen)
    }

    pub(super) fn driver(&self) -> &str {
        let name = self.fixed.id.split(|&byte| byte == 0).next().unwrap_or_default();
        str::from_utf8(name).unwrap_or("Framebuffer")
    }

    pub(super) fn mode(&self) -> Mode {
        let size = Size::new(self.variable.xres as i32, self.variable.yres as i32);
        Mode { size, millihertz: millihertz(&self.variable).unwrap_or(60_000) }
    }

    /// Drivers say 0 or -1 when they don't know.
    pub(super) fn millimetres(&self) -> (i32, i32) {
        let known = |length| i32::try_from(length).unwrap_or(0);
        (known(self.variable.width), known(self.variable.height))
    }

    pub(super) fn show(&mut self, frame: &Frame<'_>, painter: &mut Painter) -> anyhow::Result<()> {
        let mut damage = frame.tracker.damage().clone();
        if let Some(lacks) = self.hidden_lacks.replace(damage.clone()) {
            damage.add_all(&lacks);
            let yoffset = if self.variable.yoffset == 0 { self.variable.yres } else { 0 };
            painter.paint(frame.scene, &damage, frame.transform, &mut self.page(yoffset)?);
            match ioctl::pan(&self.device, Variable { yoffset, ..self.variable }) {
                Ok(()) => {
                    self.variable.yoffset = yoffset;
                    return Ok(());
                }
                Err(error) => info!("the framebuffer has one page after all: {error}"),
            }
        }
        self.hidden_lacks = None;
        painter.paint(
            frame.scene,
            &damage,
            frame.transform,
            &mut self.page(self.variable.yoffset)?,
        );
        Ok(())
    }

    pub(super) fn set_power(&mut self, on: bool) {
        if let Err(error) = ioctl::set_power(&self.device, on) {
            debug!("the framebuffer has no power switch: {error}");
            if !on {
                self.memory[self.start..].fill(0);
            }
        }
    }

    /// The page that starts at this row.
    fn page(&mut self, yoffset: u32) -> anyhow::Result<Canvas<'_>> {
        let (size, stride) = (self.mode().size, self.fixed.line_length as usize);
        let offset = (yoffset as usize).saturating_mul(stride).saturating_add(
            (self.variable.xoffset as usize).saturating_mul(self.layout.bytes_per_pixel()),
        );
        let bytes = self.memory[self.start..].get_mut(offset..).unwrap_or_default();
        Ok(Canvas::new(bytes, size, stride, self.layout)?)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // Nothing can be done about a failure, and the console sets its own mode again anyway.
        let _ = ioctl::pan(&self.device, self.original);
        let _ = ioctl::set(&self.device, self.original);
        let _ = ioctl::set_power(&self.device, true);
    }
}

fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions, and Linux always knows this value.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

fn has_two_pages(variable: &Variable, fixed: &Fixed) -> bool {
    let rows = 2 * u64::from(variable.yres);
    variable.yres.checked_rem(fixed.ypanstep.into()) == Some(0)
        && u64::from(variable.yres_virtual) >= rows
        && u64::from(fixed.smem_len) >= rows.saturating_mul(fixed.line_length.into())
}

fn layout(variable: &Variable, fixed: &Fixed) -> anyhow::Result<Layout> {
    let &Variable { xres, yres, bits_per_pixel: bits, red, green, blue, .. } = variable;
    ensure!(xres.max(yres) <= limits::SIDE as u32, "{xres}x{yres} is too large");
    ensure!(
        (fixed.kind, fixed.visual) == (ioctl::TYPE_PACKED_PIXELS, ioctl::VISUAL_TRUECOLOR)
            && variable.grayscale == 0,
        "its {bits} bits a pixel are not true colour; try `fbset -depth 16` or `fbset -depth 32`"
    );
    let channel = |field: Bitfield| Channel::new(field.offset, field.length);
    Ok(Layout::new(bits, channel(red), channel(green), channel(blue))?)
}

/// The refresh rate that the timings give, if it is believable. Many drivers make them up.
fn millihertz(it: &Variable) -> Option<u32> {
    let total = |parts: [u32; 4]| parts.into_iter().map(f64::from).sum::<f64>();
    let columns = total([it.xres, it.left_margin, it.right_margin, it.hsync_len]);
    let rows = total([it.yres, it.upper_margin, it.lower_margin, it.vsync_len]);
    let rate = 1e15 / (f64::from(it.pixclock) * columns * rows);
    (20_000.0..=145_000.0).contains(&rate).then_some(rate.round() as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_refresh_rate_follows_from_the_timings_if_there_are_any() {
        let unknown = Variable { xres: 640, yres: 480, ..Variable::default() };
        assert_eq!(millihertz(&unknown), None);
        // VGA: 800 by 525 at 25.175 MHz.
        let vga = Variable { pixclock: 39_722, hsync_len: 160, vsync_len: 45, ..unknown };
        assert_eq!(millihertz(&vga), Some(59_940));
    }
}
