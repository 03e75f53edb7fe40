//! The scenario file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use serde::{Deserialize, Deserializer};
use toml::Spanned;
use transom_render::Rect;

use super::window_filter::WindowFilter;
use crate::backend::RendererKind;
use crate::config::{Config, ModeSpec};
use crate::control::{Button, Place, Request};
use crate::toml_file::{FileError, TomlFile, keyword, unknown, within};

pub(crate) struct Scenario {
    pub path: PathBuf,
    /// Where its relative paths start, and its programs run.
    pub folder: PathBuf,
    pub config: Option<PathBuf>,
    pub size: Option<ModeSpec>,
    pub renderer: RendererKind,
    /// How long any one step may wait.
    pub timeout: Duration,
    /// Each with its line.
    pub steps: Vec<(usize, Step)>,
}

pub(crate) enum Step {
    Start { program: Program, name: Option<String> },
    Run { program: Program, status: i32 },
    Stop(String),
    Control(Request),
    Wait(WindowFilter),
    WaitForOutput(Printed),
    Check(WindowFilter),
    Screenshot(Screenshot),
}

pub(crate) struct Program {
    pub words: Vec<String>,
    pub package: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Printed {
    pub program: String,
    pub contains: String,
}

pub(crate) struct Screenshot {
    pub reference: PathBuf,
    pub display: Option<String>,
    /// How far a channel of a pixel may be off without counting as different.
    pub tolerance: u8,
    pub max_different: usize,
    pub masks: Vec<Rect>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Written {
    config: Option<Spanned<PathBuf>>,
    size: Option<ModeSpec>,
    #[serde(default, deserialize_with = "keyword")]
    renderer: RendererKind,
    #[serde(default, deserialize_with = "timeout")]
    timeout: Option<Duration>,
    #[serde(default)]
    tolerance: u8,
    #[serde(rename = "step")]
    steps: Vec<Spanned<WrittenStep>>,
}

/// One action, and the options that go with it. Each is taken as it is used, so that whatever
/// is left over can be pointed out.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenStep {
    start: Option<Vec<String>>,
    run: Option<Vec<String>>,
    stop: Option<String>,
    tap: Option<[f64; 2]>,
    click: Option<[f64; 2]>,
    key: Option<String>,
    #[serde(rename = "type")]
    text: Option<String>,
    advance: Option<u64>,
    ctl: Option<Vec<String>>,
    wait: Option<WindowFilter>,
    wait_for_output: Option<Printed>,
    check: Option<WindowFilter>,
    screenshot: Option<PathBuf>,

    #[serde(rename = "as")]
    package: Option<String>,
    name: Option<String>,
    status: Option<i32>,
    display: Option<String>,
    tolerance: Option<u8>,
    max_different: Option<usize>,
    masks: Option<Vec<[u16; 4]>>,
}

#[derive(Parser)]
#[command(name = "ctl", no_binary_name = true)]
struct CtlLine {
    #[command(subcommand)]
    request: Request,
}

impl Scenario {
    pub(crate) fn load(path: &Path) -> Result<Self, FileError> {
        Self::from_file(path, &TomlFile::read(path)?)
    }

    fn from_file(path: &Path, file: &TomlFile) -> Result<Self, FileError> {
        let written: Written = file.parse(&[])?;
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
        let folder = whole.parent().unwrap_or(&whole).to_owned();
        let config = match &written.config {
            Some(name) => Config::load(&folder.join(name.get_ref()))
                .map_err(|cause| file.error_at(name.span(), cause.to_string()))?,
            None => Config::default(),
        };
        let mut steps = Vec::new();
        for step in written.steps {
            let span = step.span();
            let step = step.into_inner().interpret(written.tolerance);
            let step = step.and_then(|step| check_names(step, &steps, &config));
            steps.push((file.line_of(&span), step.map_err(|cause| file.error_at(span, cause))?));
        }
        Ok(Self {
            path: path.into(),
            config: written.config.map(|name| folder.join(name.into_inner())),
            folder,
            size: written.size,
            renderer: written.renderer,
            timeout: written.timeout.unwrap_or(Duration::from_secs(20)),
            steps,
        })
    }
}

impl WrittenStep {
    fn interpret(mut self, tolerance: u8) -> Result<Step, String> {
        let step = self
            .take_action(tolerance)?
            .ok_or("this step has no action, such as `start`, `tap` or `screenshot`")?;
        if self.take_action(tolerance)?.is_some() {
            return Err("this step has two actions; give each its own [[step]]".into());
        }
        let options = [
            ("as", self.package.is_some()),
            ("name", self.name.is_some()),
            ("status", self.status.is_some()),
            ("display", self.display.is_some()),
            ("tolerance", self.tolerance.is_some()),
            ("max_different", self.max_different.is_some()),
            ("masks", self.masks.is_some()),
        ];
        match options.into_iter().find(|(_, left_over)| *left_over) {
            Some((option, _)) => Err(format!("`{option}` means nothing to this step's action")),
            None => Ok(step),
        }
    }

    fn take_action(&mut self, tolerance: u8) -> Result<Option<Step>, String> {
        Ok(Some(if let Some(words) = self.start.take() {
            Step::Start { program: self.program(words)?, name: self.name.take() }
        } else if let Some(words) = self.run.take() {
            Step::Run { program: self.program(words)?, status: self.status.take().unwrap_or(0) }
        } else if let Some(name) = self.stop.take() {
            Step::Stop(name)
        } else if let Some(point) = self.tap.take() {
            Step::Control(Request::Tap(self.place(point)))
        } else if let Some(point) = self.click.take() {
            Step::Control(Request::Click { place: self.place(point), button: Button::Left })
        } else if let Some(name) = self.key.take() {
            Step::Control(Request::Key { name })
        } else if let Some(text) = self.text.take() {
            Step::Control(Request::Type { text })
        } else if let Some(milliseconds) = self.advance.take() {
            Step::Control(Request::Advance { milliseconds })
        } else if let Some(words) = self.ctl.take() {
            Step::Control(control_request(words)?)
        } else if let Some(filter) = self.wait.take() {
            Step::Wait(filter)
        } else if let Some(printed) = self.wait_for_output.take() {
            Step::WaitForOutput(printed)
        } else if let Some(filter) = self.check.take() {
            Step::Check(filter)
        } else if let Some(reference) = self.screenshot.take() {
            let masks = self.masks.take().unwrap_or_default().into_iter();
            Step::Screenshot(Screenshot {
                reference,
                display: self.display.take(),
                tolerance: self.tolerance.take().unwrap_or(tolerance),
                max_different: self.max_different.take().unwrap_or(0),
                masks: masks
                    .map(|[x, y, width, height]| euclid::rect(x, y, width, height).to_i32())
                    .collect(),
            })
        } else {
            return Ok(None);
        }))
    }

    fn program(&mut self, words: Vec<String>) -> Result<Program, String> {
        match words.is_empty() {
            true => Err("name a program and its arguments".into()),
            false => Ok(Program { words, package: self.package.take() }),
        }
    }

    fn place(&mut self, [x, y]: [f64; 2]) -> Place {
        Place { x, y, display: self.display.take() }
    }
}

fn control_request(words: Vec<String>) -> Result<Request, String> {
    let first_line = |error: clap::Error| {
        error.to_string().lines().next().unwrap_or_default().replace("error: ", "")
    };
    match CtlLine::try_parse_from(words).map_err(first_line)?.request {
        Request::Screenshot { .. } => Err("use a `screenshot` step".into()),
        Request::Events | Request::Quit => Err("a scenario cannot go on after this command".into()),
        request => Ok(request),
    }
}

/// Checks that a step names only packages that exist and programs that were started.
fn check_names(step: Step, earlier: &[(usize, Step)], config: &Config) -> Result<Step, String> {
    let started = earlier.iter().filter_map(|(_, step)| match step {
        Step::Start { name, .. } => name.as_deref(),
        _ => None,
    });
    match &step {
        Step::Start { program, .. } | Step::Run { program, .. } => {
            let found = program.package.as_deref().map(|name| config.require_package(name));
            found.transpose().map_err(|cause| cause.to_string())?;
        }
        Step::Stop(name) | Step::WaitForOutput(Printed { program: name, .. })
            if !started.clone().any(|it| it == name) =>
        {
            return Err(unknown("program", name, started));
        }
        _ => {}
    }
    Ok(step)
}

fn timeout<'de, D: Deserializer<'de>>(from: D) -> Result<Option<Duration>, D::Error> {
    within(from, 0.0..=3600.0).map(Duration::from_secs_f64).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_step_gets_its_line_and_its_cause() {
        for (step, line, words) in [
            ("tapp = [1, 2]", 5, "did you mean `tap`?"),
            ("wait = { titel = 'a' }", 5, "did you mean `title`?"),
            ("tap = [1, 2]\nkey = 'a'", 4, "two actions"),
            ("name = 'a'", 4, "no action"),
            ("key = 'a'\ntolerance = 1", 4, "`tolerance` means nothing"),
            ("stop = 'tils'", 4, "did you mean `till`?"),
            ("run = ['true']\nas = 'nobody'", 4, "unknown package `nobody`"),
            ("ctl = ['grnt']", 4, "grnt"),
        ] {
            let text = format!("[[step]]\nstart = ['foot']\nname = 'till'\n[[step]]\n{step}");
            let loaded = Scenario::from_file("s.toml".as_ref(), &TomlFile::new("s.toml", text));
            let error = loaded.err().unwrap().to_string();
            assert!(
                error.starts_with(&format!("s.toml:{line}: ")) && error.contains(words),
                "{error}"
            );
        }
    }
}
