//! Framebuffers, and the "dumb" ones that the CPU draws into.

use std::io;
use std::os::fd::AsFd;
use std::rc::Rc;

use anyhow::Context as _;
use memmap2::{MmapMut, MmapOptions};
use smithay::backend::allocator::Fourcc;
use smithay::backend::drm::DrmDeviceFd;
use smithay::reexports::drm::buffer::Buffer;
use smithay::reexports::drm::control::dumbbuffer::DumbBuffer;
use smithay::reexports::drm::control::{Device as _, framebuffer};
use transom_render::{Canvas, Layout, Size};

/// A framebuffer, with whatever must be left alone for as long as it is on screen.
pub(super) type Scanout = Rc<dyn AsRef<framebuffer::Handle>>;

/// A buffer's registration with KMS.
pub(super) struct Framebuffer {
    device: DrmDeviceFd,
    handle: framebuffer::Handle,
}

impl Framebuffer {
    /// For XRGB8888, ARGB8888 or RGB565, by the old request that every driver knows.
    pub(super) fn new(device: &DrmDeviceFd, buffer: &impl Buffer) -> io::Result<Self> {
        let (depth, bits) = depth_and_bits(buffer.format());
        Ok(Self { device: device.clone(), handle: device.add_framebuffer(buffer, depth, bits)? })
    }
}

impl AsRef<framebuffer::Handle> for Framebuffer {
    fn as_ref(&self) -> &framebuffer::Handle {
        &self.handle
    }
}

impl Drop for Framebuffer {
    fn drop(&mut self) {
        // It fails only if the device is gone, and the framebuffer with it.
        let _ = self.device.destroy_framebuffer(self.handle);
    }
}

fn depth_and_bits(format: Fourcc) -> (u32, u32) {
    match format {
        Fourcc::Rgb565 => (16, 16),
        Fourcc::Argb8888 => (32, 32),
        _ => (24, 32),
    }
}

pub(super) struct Dumb {
    framebuffer: Rc<Framebuffer>,
    memory: MmapMut,
    buffer: DumbBuffer,
}

impl Dumb {
    pub(super) fn new(device: &DrmDeviceFd, size: Size, format: Fourcc) -> anyhow::Result<Self> {
        let buffer = device
            .create_dumb_buffer(size.to_u32().to_tuple(), format, depth_and_bits(format).1)
            .context("cannot allocate a framebuffer")?;
        let map = || {
            let offset =
                drm_ffi::mode::dumbbuffer::map(device.as_fd(), buffer.handle().into(), 0, 0)?;
            let length = buffer.pitch() as usize * size.height as usize;
            // SAFETY: the kernel never shrinks a buffer, and only this mapping writes to it.
            let memory =
                unsafe { MmapOptions::new().offset(offset.offset).len(length).map_mut(device) };
            io::Result::Ok((memory?, Framebuffer::new(device, &buffer)?))
        };
        let (memory, framebuffer) = map()
            .inspect_err(|_| _ = device.destroy_dumb_buffer(buffer))
            .context("cannot map a framebuffer")?;
        Ok(Self { framebuffer: Rc::new(framebuffer), memory, buffer })
    }

    /// Whether it is neither on screen nor on its way there.
    pub(super) fn is_free(&self) -> bool {
        Rc::strong_count(&self.framebuffer) == 1
    }

    pub(super) fn scanout(&self) -> Scanout {
        self.framebuffer.clone()
    }

    /// The memory, and the bytes from one row to the next.
    pub(super) fn bytes(&mut self) -> (&mut [u8], usize) {
        (&mut self.memory, self.buffer.pitch() as usize)
    }

    pub(super) fn canvas(&mut self) -> anyhow::Result<Canvas<'_>> {
        let (width, height) = self.buffer.size();
        let is_565 = self.buffer.format() == Fourcc::Rgb565;
        let layout = if is_565 { Layout::RGB565 } else { Layout::XRGB8888 };
        let (bytes, stride) = self.bytes();
        Ok(Canvas::new(bytes, Size::new(width as i32, height as i32), stride, layout)?)
    }
}

impl Drop for Dumb {
    fn drop(&mut self) {
        // This drops a handle. The kernel keeps the memory while a framebuffer shows it.
        let _ = self.framebuffer.device.destroy_dumb_buffer(self.buffer);
    }
}
