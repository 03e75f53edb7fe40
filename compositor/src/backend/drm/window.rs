//! A GBM surface: buffers that the GPU draws into and the display controller can show.
//!
//! The driver allocates them and picks their layout. That works on more drivers than drawing
//! into imported dmabufs does, Mesa's software driver among them.

use std::cell::RefCell;
use std::ffi::c_void;
use std::ptr;
use std::rc::Rc;
use std::sync::Arc;

use anyhow::Context as _;
use smithay::backend::allocator::Fourcc;
use smithay::backend::drm::DrmDeviceFd;
use smithay::backend::egl::display::{EGLDisplayHandle, PixelFormat};
use smithay::backend::egl::ffi::egl;
use smithay::backend::egl::ffi::egl::types::{EGLConfig, EGLint};
use smithay::backend::egl::native::EGLNativeSurface;
use smithay::backend::egl::{EGLDisplay, EGLError, EGLSurface, wrap_egl_call_ptr};
use smithay::reexports::drm::control::framebuffer;
use smithay::reexports::gbm::{self, AsRaw, BufferObject, BufferObjectFlags};
use transom_render::Size;

use super::Gbm;
use super::dumb::{Framebuffer, Scanout};

/// Fields are dropped in this order: EGL's surface stands on GBM's.
pub(super) struct Window {
    pub egl: RefCell<EGLSurface>,
    /// Each of its buffers carries its framebuffer.
    gbm: gbm::Surface<Framebuffer>,
    device: DrmDeviceFd,
}

/// A finished buffer, which the window does not reuse until this is dropped.
struct Locked {
    handle: framebuffer::Handle,
    _buffer: BufferObject<Framebuffer>,
    /// Mesa cannot take a buffer back once the EGL surface is gone.
    _window: Rc<Window>,
}

impl AsRef<framebuffer::Handle> for Locked {
    fn as_ref(&self) -> &framebuffer::Handle {
        &self.handle
    }
}

impl Window {
    pub(super) fn new(
        gbm: &Gbm,
        display: &EGLDisplay,
        device: &DrmDeviceFd,
        size: Size,
        format: Fourcc,
    ) -> anyhow::Result<Rc<Self>> {
        let config =
            config(display, format).with_context(|| format!("EGL cannot draw {format}"))?;
        let usage = BufferObjectFlags::SCANOUT | BufferObjectFlags::RENDERING;
        let gbm = gbm.create_surface(size.width as u32, size.height as u32, format, usage)?;
        // Smithay consults this only for copies, which are not made from here.
        let pixels = PixelFormat {
            hardware_accelerated: true,
            color_bits: if format == Fourcc::Rgb565 { 16 } else { 24 },
            alpha_bits: 0,
            depth_bits: 0,
            stencil_bits: 0,
            stereoscopy: false,
            multisampling: None,
            srgb: false,
        };
        // SAFETY: the configuration is this display's, and the GBM surface outlives EGL's.
        let egl = unsafe { EGLSurface::new(display, pixels, config, Native(gbm.as_raw().cast())) }?;
        Ok(Rc::new(Self { egl: RefCell::new(egl), gbm, device: device.clone() }))
    }

    /// Takes the buffer that has just been swapped to the front.
    ///
    /// # Safety
    ///
    /// There must have been a swap since the last call.
    pub(super) unsafe fn take_front(self: &Rc<Self>) -> anyhow::Result<Scanout> {
        // SAFETY: the caller has swapped.
        let mut buffer = unsafe { self.gbm.lock_front_buffer() }?;
        let handle = match buffer.userdata() {
            Some(framebuffer) => *framebuffer.as_ref(),
            None => {
                let framebuffer = Framebuffer::new(&self.device, &buffer)?;
                let handle = *framebuffer.as_ref();
                buffer.set_userdata(framebuffer);
                handle
            }
        };
        Ok(Rc::new(Locked { handle, _buffer: buffer, _window: self.clone() }))
    }
}

/// The plainest configuration for exactly this format, which EGL has no way to ask for.
fn config(display: &EGLDisplay, format: Fourcc) -> Option<EGLConfig> {
    let display = display.get_display_handle();
    let wanted =
        [egl::SURFACE_TYPE, egl::WINDOW_BIT, egl::RENDERABLE_TYPE, egl::OPENGL_ES2_BIT, egl::NONE]
            .map(|word| word as EGLint);
    let (mut configs, mut count) = ([ptr::null(); 512], 0);
    // SAFETY: the display is alive, the list ends in NONE, and `configs` is as long as is said.
    unsafe { egl::ChooseConfig(**display, wanted.as_ptr(), configs.as_mut_ptr(), 512, &mut count) };
    configs.into_iter().take(count.try_into().ok()?).find(|&config| {
        let mut id = 0;
        // SAFETY: the configuration is this display's.
        unsafe {
            egl::GetConfigAttrib(**display, config, egl::NATIVE_VISUAL_ID as EGLint, &mut id)
        };
        id as u32 == format as u32
    })
}

struct Native(*const c_void);

// SAFETY: the pointer is only handed to EGL, and a `Window` stays on its thread.
unsafe impl Send for Native {}

// SAFETY: `create` returns what EGL made of a live GBM surface, or an error.
unsafe impl EGLNativeSurface for Native {
    unsafe fn create(
        &self,
        display: &Arc<EGLDisplayHandle>,
        config: EGLConfig,
    ) -> Result<*const c_void, EGLError> {
        // SAFETY: the caller vouches for the configuration, and on GBM a window is a surface.
        wrap_egl_call_ptr(|| unsafe {
            egl::CreatePlatformWindowSurfaceEXT(***display, config, self.0.cast_mut(), ptr::null())
        })
    }
}
