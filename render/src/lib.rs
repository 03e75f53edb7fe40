//! A damage-tracking CPU compositor for flat scenes.
//!
//! Describe a frame as a [`Scene`], ask a [`DamageTracker`] what changed, and have a [`Renderer`]
//! draw that much of it on a [`Canvas`]:
//!
//! ```
//! use transom_render::*;
//!
//! let size = Size::new(64, 48);
//! let mut scene = Scene::<Pixmap>::new(size);
//! scene.items.push(Item::fill(1, rect(8, 8, 16, 16), Color::rgb(0x3366ff)));
//!
//! let (mut tracker, mut renderer) = (DamageTracker::new(), Renderer::new());
//! let mut frame = Pixmap::new(size)?;
//! renderer.draw(&scene, tracker.update(&scene), Transform::Normal, &mut frame.canvas());
//!
//! assert_eq!(frame.pixel(10, 10), Some(Color::rgb(0x3366ff)));
//! assert!(tracker.update(&scene).is_empty());
//! # Ok::<(), BufferError>(())
//! ```
//!
//! [`text`] and [`shapes`] paint the few things that a compositor shows by itself; [`png`] and
//! [`compare()`] serve screenshots.

#[cfg(target_endian = "big")]
compile_error!("pixels are read as little-endian words");

mod canvas;
mod color;
mod compare;
mod damage;
mod geometry;
mod image;
mod kernels;
mod mapping;
mod occlusion;
mod pixmap;
pub mod png;
mod renderer;
mod scene;
pub mod shapes;
pub mod text;
mod tracker;

pub use canvas::{Canvas, Channel, Layout};
pub use color::{Color, ParseColorError};
pub use compare::{Comparison, SizeMismatch, compare};
pub use damage::Damage;
pub use euclid::{self, rect};
pub use geometry::{Pixel, Point, PointF, Rect, RectF, Size, SizeF, Transform};
pub use image::{BufferError, Format, Image, Pixels};
pub use pixmap::Pixmap;
pub use renderer::{InstructionSet, Renderer};
pub use scene::{Content, Item, Scene};
pub use tiny_skia;
pub use tracker::DamageTracker;
