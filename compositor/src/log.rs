//! The log: lines on standard error, which no client can flood, forge or stall.

use std::ffi::{CStr, c_char, c_void};
use std::io::{self, Write};
use std::sync::Mutex;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use tracing::{Level, debug};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

use crate::clock::monotonic;
use crate::ration::Ration;

/// A write of up to 4096 bytes to a pipe with room never blocks.
const LONGEST_LINE: usize = 2000;

/// Logs at the levels in `TRANSOM_LOG`, such as `debug` or `info,smithay=debug`.
pub(crate) fn start() {
    let usual = Targets::new().with_default(Level::WARN).with_target("transom", Level::INFO);
    // These cry wolf on healthy devices. What really fails comes back to us, and is logged there.
    let usual = usual.with_targets(
        ["drm", "egl"].map(|it| (format!("smithay::backend::{it}"), LevelFilter::OFF)),
    );
    let wanted = std::env::var("TRANSOM_LOG").ok().and_then(|levels| levels.parse().ok());
    let lines = tracing_subscriber::fmt::layer().with_target(false);
    let lines = lines.with_writer(Mutex::new(Log::default()));
    let _ = tracing_subscriber::registry().with(wanted.unwrap_or(usual)).with(lines).try_init();
    // SAFETY: the handler has the signature that libwayland calls, and never ends.
    unsafe { wl_log_set_handler_server(on_libwayland_line) };
}

#[link(name = "wayland-server")]
unsafe extern "C" {
    fn wl_log_set_handler_server(handler: unsafe extern "C" fn(*const c_char, *mut c_void));
}

/// Left alone, libwayland writes to standard error for each client that fails, and may block.
unsafe extern "C" fn on_libwayland_line(format: *const c_char, _arguments: *mut c_void) {
    // SAFETY: libwayland passes a string literal.
    debug!("libwayland: {}", unsafe { CStr::from_ptr(format) }.to_string_lossy());
}

/// Control characters, and those that break or reorder a line.
pub(crate) fn is_unsafe_to_print(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Text from outside, made safe for one line of a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().fold(String::new(), |mut safe, c| {
        if is_unsafe_to_print(c) {
            safe.extend(c.escape_default())
        } else {
            safe.push(c)
        }
        safe
    })
}

/// The same for text that may have several lines.
pub(crate) fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

#[derive(Default)]
struct Log {
    lines: Ration<200, 100>,
    dropped: u64,
}

/// Each write is one whole event.
impl Write for Log {
    fn write(&mut self, event: &[u8]) -> io::Result<usize> {
        let mut stderr = io::stderr();
        let mut watched = [PollFd::new(&stderr, PollFlags::OUT)];
        let has_room = poll(&mut watched, Some(&Timespec::default())) == Ok(1);
        if !(has_room && self.lines.take(monotonic())) {
            self.dropped += 1;
            return Ok(event.len());
        }
        let mut line = printable(String::from_utf8_lossy(event).trim_end());
        line.truncate((0..=LONGEST_LINE).rfind(|&end| line.is_char_boundary(end)).unwrap_or(0));
        match std::mem::take(&mut self.dropped) {
            0 => line.push('\n'),
            dropped => line.push_str(&format!(" (after {dropped} lines left out)\n")),
        }
        let _ = stderr.write_all(line.as_bytes());
        Ok(event.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_and_direction_characters_are_spelled_out() {
        assert_eq!(printable("é\n\x1b[2J\u{202e}"), r"é\n\u{1b}[2J\u{202e}");
    }
}
