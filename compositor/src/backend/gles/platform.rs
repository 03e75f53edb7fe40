//! What can be learnt about the GPU and its driver, where possible without loading Mesa.

use std::ffi::CStr;
use std::fs;
use std::path::Path;

use anyhow::ensure;
use smithay::backend::renderer::gles::ffi;

/// Whether the kernel offers a device that can render. Loading Mesa only to ask would cost a
/// board without one tens of megabytes and much of its start-up time.
pub(in crate::backend) fn kernel_has_gpu() -> bool {
    let nodes = fs::read_dir("/sys/class/drm").into_iter().flatten().flatten();
    nodes
        .filter(|node| node.file_name().as_encoded_bytes().starts_with(b"renderD"))
        .any(|node| can_render(&node.path().join("device")))
}

/// Two drivers have a render node with no GPU behind it: vgem, and virtio-gpu without 3D.
fn can_render(device: &Path) -> bool {
    let Ok(device) = device.canonicalize() else { return false };
    let children = fs::read_dir(&device).into_iter().flatten().flatten().map(|child| child.path());
    let named = |path: &Path, prefix: &str| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    let virtio = children.chain([device.clone()]).filter(|path| named(path, "virtio"));
    match virtio.filter_map(|path| fs::read(path.join("features")).ok()).next() {
        // The first feature bit is VIRTIO_GPU_F_VIRGL.
        Some(features) => features.starts_with(b"1"),
        None => !named(&device, "vgem"),
    }
}

/// Smithay panics if it cannot load EGL, so this is asked first.
pub(super) fn load_egl() -> anyhow::Result<()> {
    // SAFETY: this runs the initialisers of the system's EGL, as Smithay is about to. The
    // library is never unloaded.
    let library = unsafe { libc::dlopen(c"libEGL.so.1".as_ptr(), libc::RTLD_LAZY) };
    ensure!(!library.is_null(), "libEGL.so.1 is not installed");
    Ok(())
}

pub(super) fn driver_name(gl: &ffi::Gles2) -> String {
    // SAFETY: `gl` is lent only while its context is current. The result is null or a string
    // that lives as long as the context.
    unsafe {
        let name = gl.GetString(ffi::RENDERER);
        let name = if name.is_null() { c"an unnamed driver" } else { CStr::from_ptr(name.cast()) };
        name.to_string_lossy().into_owned()
    }
}
