//! One measurement of each kind. Times are in milliseconds.

use std::io::{BufRead, BufReader, Write};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::client::Client;
use crate::compositor::{Compositor, Kind};
use crate::scene::Scene;

/// Enough for any opening animation to end, and for every page to have been touched.
const WARM_UP_FRAMES: u32 = 40;
const IDLE: Duration = Duration::from_secs(2);

pub(crate) fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

pub(crate) fn median(mut samples: Vec<f64>) -> Option<f64> {
    samples.sort_by(f64::total_cmp);
    samples.get(samples.len() / 2).copied()
}

/// A compositor that shows a scene.
pub(crate) struct Session {
    client: Client,
    pub compositor: Compositor,
    scene: Scene,
}

impl Session {
    pub(crate) fn start(kind: Kind, scene: &Scene) -> anyhow::Result<Self> {
        let scene =
            if kind == Kind::Transom { scene.clone() } else { scene.clone().with_drawn_dim() };
        let (compositor, mut client) = Compositor::start(kind, &scene)?;
        scene.layers.iter().try_for_each(|layer| client.show(layer))?;
        (0..WARM_UP_FRAMES).try_for_each(|_| client.frame())?;
        Ok(Self { client, compositor, scene })
    }

    pub(crate) fn start_up(&self) -> f64 {
        millis(self.compositor.start_up)
    }

    fn cpu_for_each(
        &mut self,
        times: u32,
        mut act: impl FnMut(&mut Client) -> anyhow::Result<()>,
    ) -> anyhow::Result<f64> {
        let before = self.compositor.cpu_time()?;
        (0..times).try_for_each(|_| act(&mut self.client))?;
        Ok(millis(self.compositor.cpu_time()? - before) / f64::from(times))
    }

    pub(crate) fn cpu_per_frame(&mut self, frames: u32) -> anyhow::Result<f64> {
        self.cpu_for_each(frames, Client::frame)
    }

    /// Checks that Transom drew the frames that it was timed on.
    pub(crate) fn check_picture(&self) -> anyhow::Result<()> {
        self.scene.check(&self.compositor.screenshot()?, self.client.second)
    }

    pub(crate) fn idle_wake_ups(&self) -> anyhow::Result<f64> {
        sleep(Duration::from_millis(500));
        let before = self.compositor.wake_ups()?;
        sleep(IDLE);
        Ok((self.compositor.wake_ups()? - before) as f64 / IDLE.as_secs_f64())
    }

    /// From a commit on an idle screen to its frame callback.
    pub(crate) fn commit_to_frame(&mut self) -> anyhow::Result<f64> {
        let sample = |index: u64| {
            // At every phase of the refresh.
            sleep(Duration::from_millis(40 + index));
            let start = Instant::now();
            self.client.frame().map(|()| millis(start.elapsed()))
        };
        Ok(median((0..17).map(sample).collect::<anyhow::Result<_>>()?).unwrap_or_default())
    }

    /// The time from writing a tap to the control socket until the client has it, and the CPU
    /// time of one. It lands on the lowest window, so every other is tested first.
    pub(crate) fn tap(&mut self) -> anyhow::Result<(f64, f64)> {
        let (mut control, mut delays) = (BufReader::new(self.compositor.control()?), Vec::new());
        self.client.listen_for_touch()?;
        let cpu = self.cpu_for_each(200, |client| {
            let start = Instant::now();
            control.get_mut().write_all(b"{\"command\": \"tap\", \"x\": 1000, \"y\": 1000}\n")?;
            delays.push(millis(client.wait_for_touch()? - start));
            control.read_line(&mut String::new())?;
            sleep(Duration::from_millis(2));
            Ok(())
        })?;
        Ok((median(delays).unwrap_or_default(), cpu))
    }

    /// The CPU time from a new window's first request to its first frame, for one more like the
    /// topmost.
    pub(crate) fn cpu_per_add(&mut self) -> anyhow::Result<f64> {
        let layer = self.scene.layers[self.scene.layers.len() - 1];
        self.cpu_for_each(10, |client| client.show(&layer).and_then(|()| client.frame()))
    }
}
