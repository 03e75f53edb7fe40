//! The kernel's framebuffer interface, `linux/fb.h`.

use std::ffi::c_ulong;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

pub(super) const TYPE_PACKED_PIXELS: u32 = 0;
pub(super) const VISUAL_TRUECOLOR: u32 = 2;
/// Apply a mode even if it seems unchanged.
const ACTIVATE_FORCE: u32 = 128;

const GET_VSCREENINFO: u16 = 0x4600;
const PUT_VSCREENINFO: u16 = 0x4601;
const GET_FSCREENINFO: u16 = 0x4602;
const PAN_DISPLAY: u16 = 0x4606;
const BLANK: u16 = 0x4611;

/// `fb_bitfield`.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Bitfield {
    pub offset: u32,
    pub length: u32,
    msb_right: u32,
}

/// `fb_var_screeninfo`: what can be set.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Variable {
    pub xres: u32,
    pub yres: u32,
    pub xres_virtual: u32,
    pub yres_virtual: u32,
    pub xoffset: u32,
    pub yoffset: u32,
    pub bits_per_pixel: u32,
    pub grayscale: u32,
    pub red: Bitfield,
    pub green: Bitfield,
    pub blue: Bitfield,
    pub transp: Bitfield,
    pub nonstd: u32,
    pub activate: u32,
    pub height: u32,
    pub width: u32,
    pub accel_flags: u32,
    /// Picoseconds a pixel.
    pub pixclock: u32,
    pub left_margin: u32,
    pub right_margin: u32,
    pub upper_margin: u32,
    pub lower_margin: u32,
    pub hsync_len: u32,
    pub vsync_len: u32,
    pub rest: [u32; 8],
}

const _: () = assert!(size_of::<Variable>() == 160);

/// `fb_fix_screeninfo`: what follows from it.
#[repr(C)]
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fixed {
    pub id: [u8; 16],
    pub smem_start: c_ulong,
    pub smem_len: u32,
    pub kind: u32,
    type_aux: u32,
    pub visual: u32,
    xpanstep: u16,
    pub ypanstep: u16,
    ywrapstep: u16,
    pub line_length: u32,
    mmio_start: c_ulong,
    mmio_len: u32,
    accel: u32,
    capabilities: u16,
    reserved: [u16; 2],
}

pub(super) fn variable(device: &File) -> io::Result<Variable> {
    let mut info = Variable::default();
    // SAFETY: this request writes an `fb_var_screeninfo`.
    unsafe { ioctl(device, GET_VSCREENINFO, &raw mut info) }.map(|()| info)
}

pub(super) fn fixed(device: &File) -> io::Result<Fixed> {
    let mut info = Fixed::default();
    // SAFETY: this request writes an `fb_fix_screeninfo`.
    unsafe { ioctl(device, GET_FSCREENINFO, &raw mut info) }.map(|()| info)
}

pub(super) fn set(device: &File, info: Variable) -> io::Result<()> {
    let mut info = Variable { activate: ACTIVATE_FORCE, ..info };
    // SAFETY: this request reads and writes an `fb_var_screeninfo`.
    unsafe { ioctl(device, PUT_VSCREENINFO, &raw mut info) }
}

/// Shows the memory from `info`'s offsets on.
pub(super) fn pan(device: &File, mut info: Variable) -> io::Result<()> {
    // SAFETY: this request reads and writes an `fb_var_screeninfo`.
    unsafe { ioctl(device, PAN_DISPLAY, &raw mut info) }
}

pub(super) fn set_power(device: &File, on: bool) -> io::Result<()> {
    const UNBLANK: usize = 0;
    const POWERDOWN: usize = 4;
    let level = std::ptr::without_provenance_mut::<()>(if on { UNBLANK } else { POWERDOWN });
    // SAFETY: this request takes its argument as a number.
    unsafe { ioctl(device, BLANK, level) }
}

/// # Safety
///
/// `argument` must be what a framebuffer device expects with `request`.
unsafe fn ioctl<T>(device: &File, request: u16, argument: *mut T) -> io::Result<()> {
    // SAFETY: the caller vouches for the argument, and only framebuffers are opened here.
    match unsafe { libc::ioctl(device.as_raw_fd(), request.into(), argument) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}
