//! Frames after the first few need no new memory.

use std::alloc::{GlobalAlloc, Layout as Request, System};
use std::cell::Cell;

use transom_render::*;

use crate::inputs::{Buffer, Screen};

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, request: Request) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(request) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, request: Request) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(memory, request) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_steady_scene_is_tracked_and_drawn_without_allocating() {
    let size = Size::new(90, 70);
    let mut scene = Scene::new(size);
    for (key, format) in (0..).zip([Format::Xrgb8888, Format::Rgb565, Format::Argb8888]) {
        let image = Buffer::new(Size::splat(40), format, 0, 0, key);
        scene.items.push(Item::image(key, rect(key as i32 * 9, 5, 60, 40), image));
    }
    scene.items.push(Item::new(9, rect(10, 10, 50, 50), Content::Blur { radius: 6 }));
    let screen = Screen { layout: Layout::RGB565, transform: Transform::Rotate90, ..Screen::PLAIN };
    let mut memory = screen.memory(size);
    let (mut tracker, mut renderer) = (DamageTracker::new(), Renderer::new());
    let allocations = [1.0, 0.5].repeat(5).into_iter().map(|alpha| {
        let before = ALLOCATIONS.get();
        scene.items[0].alpha = alpha;
        tracker.update(&scene);
        renderer.draw(
            &scene,
            &tracker.damage_for_age(2),
            screen.transform,
            &mut screen.canvas(&mut memory, size),
        );
        ALLOCATIONS.get() - before
    });
    assert_eq!(allocations.collect::<Vec<_>>()[6..], [0; 4]);
}
