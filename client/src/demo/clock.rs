//! The time of day, for the status bar and the lock screen.

use std::time::{Duration, Instant, SystemTime};

fn since_epoch() -> Duration {
    SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default()
}

/// The local time, as in `09:41`.
pub(super) fn time_of_day() -> String {
    let now = since_epoch().as_secs().try_into().unwrap_or_default();
    // SAFETY: all zeroes is a valid `tm`, and `localtime_r` keeps neither pointer.
    let local = unsafe {
        let mut local: libc::tm = std::mem::zeroed();
        libc::localtime_r(&now, &mut local);
        local
    };
    format!("{:02}:{:02}", local.tm_hour, local.tm_min)
}

/// When [`time_of_day`] next changes.
pub(super) fn next_minute() -> Instant {
    Instant::now() + Duration::from_secs(60 - since_epoch().as_secs() % 60)
}
