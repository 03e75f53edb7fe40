//! Plays a scenario's steps.

use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use transom_render::{Pixmap, compare, png};

use super::file::{Scenario, Screenshot, Step};
use super::stage::{Stage, poll};
use super::window_filter::WindowFilter;
use crate::control::{Request, WindowInfo};

/// How long the screen must stay the same before it is taken for a new reference.
const STILLNESS: Duration = Duration::from_secs(1);

/// A step that did not go as the scenario says.
#[derive(Default)]
pub(crate) struct Failure {
    pub line: Option<usize>,
    pub cause: String,
    pub expected: Option<Pixmap>,
    pub actual: Option<Pixmap>,
    pub difference: Option<Pixmap>,
    pub log: String,
}

#[derive(Default)]
pub(crate) struct Outcome {
    pub failures: Vec<Failure>,
    /// The references that were written.
    pub updated: Vec<String>,
}

/// Plays on past a picture that differs, so that one run shows them all, but past nothing else.
pub(crate) fn play(scenario: &Scenario, update: bool) -> Outcome {
    let stage = match Stage::new(scenario) {
        Ok(stage) => stage,
        Err(cause) => return Outcome { failures: vec![cause.into()], ..Outcome::default() },
    };
    let mut player = Player { scenario, stage, update, outcome: Outcome::default() };
    for (line, step) in &scenario.steps {
        let (failure, is_fatal) = match player.step(step) {
            Ok(None) => continue,
            Ok(Some(mismatch)) => (mismatch, false),
            Err(cause) => (
                Failure { actual: player.stage.remote.screenshot(None).ok(), ..cause.into() },
                true,
            ),
        };
        player.outcome.failures.push(Failure {
            line: Some(*line),
            log: player.stage.log(),
            ..failure
        });
        if is_fatal {
            break;
        }
    }
    player.outcome
}

impl From<anyhow::Error> for Failure {
    fn from(cause: anyhow::Error) -> Self {
        Self { cause: format!("{cause:#}"), ..Self::default() }
    }
}

struct Player<'a> {
    scenario: &'a Scenario,
    stage: Stage,
    update: bool,
    outcome: Outcome,
}

impl Player<'_> {
    fn step(&mut self, step: &Step) -> anyhow::Result<Option<Failure>> {
        let timeout = self.scenario.timeout;
        self.let_clients_catch_up();
        match step {
            Step::Start { program, name } => _ = self.stage.start(program, name.clone())?,
            Step::Run { program, status } => {
                let running = self.stage.start(program, None)?;
                let ended = poll(timeout, || Ok(running.child.try_wait()?))?
                    .context("it is still running")?;
                ensure!(
                    ended.code() == Some(*status),
                    "it ended with {ended}, not {status}:\n{}",
                    running.output()
                );
            }
            Step::Stop(name) => self.stage.program(name)?.stop(),
            Step::Control(request) => _ = self.stage.remote.send(request)?,
            Step::Wait(filter) => self.expect_windows(filter, timeout)?,
            Step::Check(filter) => self.expect_windows(filter, Duration::ZERO)?,
            Step::WaitForOutput(printed) => {
                let running = self.stage.program(&printed.program)?;
                let found = poll(timeout, || {
                    Ok(running.output().contains(&printed.contains).then_some(()))
                })?;
                found.with_context(|| {
                    format!("{} never printed {:?}", printed.program, printed.contains)
                })?;
            }
            Step::Screenshot(shot) => return self.screenshot(shot),
        }
        Ok(None)
    }

    /// Twice, as a client may answer a ping before it acts on what came with it. One that does
    /// not answer at all may be the very subject of the scenario.
    fn let_clients_catch_up(&mut self) {
        let _ = (0..2).try_for_each(|_| self.stage.remote.send(&Request::Sync).map(drop));
    }

    fn expect_windows(&mut self, filter: &WindowFilter, timeout: Duration) -> anyhow::Result<()> {
        let mut listing = String::new();
        let held = poll(timeout, || {
            let reply = self.stage.remote.send(&Request::Windows)?;
            listing = reply.text;
            Ok(filter.holds(&serde_json::from_value::<Vec<WindowInfo>>(reply.data)?).then_some(()))
        })?;
        held.with_context(|| format!("the windows are not as described:\n{listing}"))
    }

    fn screenshot(&mut self, shot: &Screenshot) -> anyhow::Result<Option<Failure>> {
        let (path, name) = (self.scenario.folder.join(&shot.reference), shot.reference.display());
        let expected = match png::load(&path) {
            Ok(expected) => Some(expected),
            Err(_) if self.update || !path.exists() => None,
            Err(cause) => bail!(cause),
        };
        let (actual, mismatch) = match &expected {
            Some(expected) if !self.update => self.await_match(shot, expected)?,
            _ => {
                let actual = self.await_stillness(shot)?;
                let missing = || Some((format!("{name} does not exist; --update writes it"), None));
                let mismatch =
                    expected.as_ref().map_or_else(missing, |it| mismatch(shot, it, &actual));
                (actual, mismatch)
            }
        };
        let Some((cause, difference)) = mismatch else { return Ok(None) };
        if !self.update {
            return Ok(Some(Failure {
                cause,
                expected,
                actual: Some(actual),
                difference,
                ..Failure::default()
            }));
        }
        path.parent().map(std::fs::create_dir_all).transpose()?;
        png::save(&actual, &path)?;
        self.outcome.updated.push(name.to_string());
        Ok(None)
    }

    /// Programs draw in their own time, so a picture is wrong only if it stays wrong.
    fn await_match(
        &mut self,
        shot: &Screenshot,
        expected: &Pixmap,
    ) -> anyhow::Result<(Pixmap, Option<Mismatch>)> {
        let start = Instant::now();
        loop {
            let actual = self.stage.remote.screenshot(shot.display.clone())?;
            let mismatch = mismatch(shot, expected, &actual);
            if mismatch.is_none() || start.elapsed() >= self.scenario.timeout {
                return Ok((actual, mismatch));
            }
            std::thread::sleep(Duration::from_millis(30));
        }
    }

    fn await_stillness(&mut self, shot: &Screenshot) -> anyhow::Result<Pixmap> {
        let (mut last, mut since) =
            (self.stage.remote.screenshot(shot.display.clone())?, Instant::now());
        let still = poll(self.scenario.timeout + STILLNESS, || {
            let now = self.stage.remote.screenshot(shot.display.clone())?;
            if mismatch(shot, &last, &now).is_some() {
                (last, since) = (now, Instant::now());
            }
            Ok((since.elapsed() >= STILLNESS).then_some(()))
        })?;
        still.map(|()| last).context("the screen keeps changing; mask the part that moves")
    }
}

/// In words, and as a picture if the sizes allow.
type Mismatch = (String, Option<Pixmap>);

fn mismatch(shot: &Screenshot, expected: &Pixmap, actual: &Pixmap) -> Option<Mismatch> {
    let name = shot.reference.display();
    match compare(expected, actual, shot.tolerance, &shot.masks) {
        Ok(it) if it.differing <= shot.max_different => None,
        Ok(it) => Some((
            format!("{} pixels differ from {name}, by up to {}", it.differing, it.max_difference),
            Some(it.difference),
        )),
        Err(sizes) => Some((format!("{name}: {sizes}"), None)),
    }
}
