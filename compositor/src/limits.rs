//! How much anything outside may ask of the compositor. `docs/security.md` lists these.
//!
//! All are far above real use. Those on windows, tokens and toasts are the policy's own.

use std::ops::RangeInclusive;
use std::time::Duration;

/// Pixels along one side of a buffer or an output.
pub(crate) const SIDE: i32 = 16_384;
/// The scale of an output.
pub(crate) const SCALE: RangeInclusive<f64> = 0.25..=8.0;
/// The magnitude of a position or length inside a surface. Sums of these cannot overflow.
pub(crate) const COORDINATE: i32 = 1 << 20;

/// Connections of one package.
pub(crate) const CONNECTIONS: usize = 128;
/// Protocol objects of one package.
pub(crate) const OBJECTS: usize = 65_536;
/// Surfaces of one package.
pub(crate) const SURFACES: usize = 4096;
/// Shared-memory pools of one package.
pub(crate) const POOLS: usize = 8192;
/// Bytes in the shared-memory pools of one package.
pub(crate) const POOL_BYTES: usize = if usize::BITS < 64 { 1 << 30 } else { 0xffff_ffff };
/// Bytes of shared memory that the surfaces of one package show. A GPU copies each surface's.
pub(crate) const SHOWN_BYTES: usize = POOL_BYTES;
/// Planes of the GPU buffers of one package. Each holds a descriptor.
pub(crate) const PLANES: usize = 1024;
/// `wl_output` and `zxdg_output_v1` objects of one package.
pub(crate) const OUTPUT_OBJECTS: usize = 2048;
/// Rectangles in all the regions of one package.
pub(crate) const ALL_RECTANGLES: usize = 1 << 18;
/// Bytes of MIME types in all the data sources of one package.
pub(crate) const ALL_MIME_BYTES: usize = 4 << 20;
/// Virtual keyboards and pointers of one package.
pub(crate) const VIRTUAL_DEVICES: usize = 64;
/// Screen captures that one package waits for.
pub(crate) const CAPTURES: usize = 64;
/// Lists of windows or of outputs that one package follows.
pub(crate) const WATCHERS: usize = 64;
/// Sandbox sockets that one package has set up.
pub(crate) const SANDBOXES: usize = 64;
/// Screens' worth of translucent pixels that one package has drawn in a frame.
pub(crate) const OVERDRAW: usize = 32;
/// Processor time that the requests of one package may take in each turn of the loop.
pub(crate) const TIME_SLICE: Duration = Duration::from_millis(20);
/// Time beyond its slices that one package may owe.
pub(crate) const TIME_DEBT: Duration = Duration::from_secs(2);

/// Objects of one connection that get the same events, such as its keyboards.
pub(crate) const TWINS: usize = 64;
/// Rectangles in one region.
pub(crate) const RECTANGLES: usize = 1024;
/// Damage rectangles in one commit. More count as damage to the whole surface.
pub(crate) const DAMAGE: usize = 128;
/// Levels of subsurfaces.
pub(crate) const NESTING: usize = 32;
/// Surfaces in one window.
pub(crate) const TREE: usize = 512;
/// Bytes kept of the MIME types of one data source.
pub(crate) const MIME_BYTES: usize = 8192;
/// Bytes of text in one message between a text field and the input method.
pub(crate) const FIELD_TEXT: usize = 4000;
/// Bytes in the keymap of a virtual keyboard.
pub(crate) const KEYMAP: u32 = 1 << 20;
/// Bytes kept of a title, app id or namespace.
pub(crate) const TEXT: usize = 1024;

/// Connections to the control socket.
pub(crate) const CONTROL_CONNECTIONS: usize = 64;
/// Bytes in one control request.
pub(crate) const CONTROL_REQUEST: usize = 64 << 10;
/// Bytes of events that a control connection may leave unread.
pub(crate) const CONTROL_BACKLOG: usize = 1 << 20;
/// Characters that one control request types: no more than a client's socket holds as events.
pub(crate) const TYPED: usize = 200;
