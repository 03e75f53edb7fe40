//! The usual runs of requests. None waits for the compositor unless it says so.

use std::fs::File;
use std::os::unix::fs::FileExt;

use rustix::fs::{MemfdFlags, memfd_create};
use transom_policy::{Flags, Gravity, WindowType};

use super::wire::{Id, Wire};

const XRGB8888: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct Window {
    pub surface: Id,
    pub xdg: Id,
    /// Its toplevel or popup.
    pub role: Id,
}

/// Memory to share, which begins with `bytes`.
pub(super) fn memory(length: u64, bytes: &[u8]) -> File {
    let file = File::from(memfd_create("test", MemfdFlags::CLOEXEC).unwrap());
    file.set_len(length).unwrap();
    file.write_all_at(bytes, 0).unwrap();
    file
}

impl Wire {
    pub(super) fn surface(&mut self) -> Id {
        let compositor = self.global("wl_compositor");
        call!(self, compositor.create_surface())
    }

    /// Gives the surface and its `wl_subsurface`.
    pub(super) fn subsurface(&mut self, parent: Id) -> (Id, Id) {
        let (surface, subcompositor) = (self.surface(), self.global("wl_subcompositor"));
        (surface, call!(self, subcompositor.get_subsurface(surface, parent)))
    }

    pub(super) fn pool(&mut self, file: &File, length: i32) -> Id {
        let shm = self.global("wl_shm");
        call!(self, shm.create_pool(file, length))
    }

    /// An opaque buffer filled with `0xRRGGBB`, and the memory behind it.
    pub(super) fn buffer(&mut self, width: i32, height: i32, color: u32) -> (Id, File) {
        let file = memory(0, &color.to_le_bytes().repeat((width * height) as usize));
        let pool = self.pool(&file, width * height * 4);
        let buffer = call!(self, pool.create_buffer(0, width, height, width * 4, XRGB8888));
        call!(self, pool.destroy());
        (buffer, file)
    }

    pub(super) fn show(&mut self, surface: Id, buffer: Id) {
        call!(self, surface.attach(buffer, 0, 0));
        call!(self, surface.damage(0, 0, i32::MAX, i32::MAX));
        call!(self, surface.commit());
    }

    fn xdg_surface(&mut self) -> (Id, Id) {
        let (surface, shell) = (self.surface(), self.global("xdg_wm_base"));
        (surface, call!(self, shell.get_xdg_surface(surface)))
    }

    /// It has not been committed.
    pub(super) fn toplevel(&mut self) -> Window {
        let (surface, xdg) = self.xdg_surface();
        Window { surface, xdg, role: call!(self, xdg.get_toplevel()) }
    }

    /// A toplevel in the top left corner that has not been committed, and its parameters.
    pub(super) fn typed(&mut self, kind: WindowType, flags: Flags, side: i32) -> (Window, Id) {
        let (window, manager) = (self.toplevel(), self.global("transom_manager_v1"));
        let typed = call!(self, manager.get_window(window.role));
        call!(self, typed.set_type(kind.number()));
        call!(self, typed.set_flags(flags.number()));
        call!(self, typed.set_size(side, side));
        call!(self, typed.set_gravity((Gravity::TOP | Gravity::LEFT).number()));
        (window, typed)
    }

    pub(super) fn positioner(&mut self) -> Id {
        let shell = self.global("xdg_wm_base");
        let positioner = call!(self, shell.create_positioner());
        call!(self, positioner.set_size(20, 20));
        call!(self, positioner.set_anchor_rect(10, 10, 5, 5));
        positioner
    }

    /// It has not been committed.
    pub(super) fn popup(&mut self, parent_xdg: Id, positioner: Id) -> Window {
        let (surface, xdg) = self.xdg_surface();
        Window { surface, xdg, role: call!(self, xdg.get_popup(parent_xdg, positioner)) }
    }

    /// Asks for admission and waits. If a configure comes, shows the buffer and says so.
    pub(super) fn map(&mut self, window: Window, buffer: Id) -> bool {
        let Window { surface, xdg, .. } = window;
        call!(self, surface.commit());
        self.sync();
        let Some(configure) = self.events.iter().rposition(|it| it.is(xdg, "configure")) else {
            return false;
        };
        let serial = self.events.remove(configure).words[0];
        call!(self, xdg.ack_configure(serial));
        self.show(surface, buffer);
        true
    }

    /// An app's window that shows `0xRRGGBB`.
    #[track_caller]
    pub(super) fn app(&mut self, width: i32, height: i32, color: u32) -> Window {
        let (window, (buffer, _)) = (self.toplevel(), self.buffer(width, height, color));
        assert!(self.map(window, buffer) && self.sync(), "ended with {:?}", self.end);
        window
    }
}
