//! What a frame costs with no compositor at all. Times are in milliseconds.

use std::hint::black_box;
use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::thread::sleep;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use crate::measure::{median, millis};
use crate::scene::Scene;

const FRAMES: usize = 60;
const REFRESH: Duration = Duration::from_millis(16);

fn cpu_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default()
}

/// The CPU time of merely reading and writing a frame's bytes with plain loops, at a frame's pace.
pub(crate) fn traffic(scene: &Scene) -> f64 {
    let (read, written) = scene.traffic();
    let (sources, mut target) = ([1u64, 2].map(|it| vec![it; read / 8]), vec![3u64; written / 8]);
    let sample = |frame: usize| {
        sleep(REFRESH);
        let start = cpu_time();
        let sum = black_box(&sources[frame % 2]).iter().fold(0, |sum, word| sum ^ word);
        black_box(&mut target).fill(sum);
        millis(cpu_time() - start)
    };
    median((0..FRAMES).map(sample).collect()).unwrap_or_default()
}

/// The CPU time of a frame's two wake-ups: at the refresh to send a byte for the frame callback,
/// and to answer one for the commit with another for the buffer's release.
pub(crate) fn wake_ups() -> io::Result<f64> {
    let (mut ours, mut theirs) = UnixStream::pair()?;
    std::thread::spawn(move || -> io::Result<()> {
        loop {
            theirs.read_exact(&mut [0])?;
            theirs.write_all(&[0])?;
            theirs.read_exact(&mut [0])?;
        }
    });
    let start = cpu_time();
    for _ in 0..FRAMES {
        sleep(REFRESH);
        ours.write_all(&[0])?;
        ours.read_exact(&mut [0])?;
        ours.write_all(&[0])?;
    }
    Ok(millis(cpu_time() - start) / FRAMES as f64)
}
