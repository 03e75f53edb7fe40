//! Runs WLCS, and reads what became of each of its tests.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// The tests whose clients are the package `bar`.
const OF_BARS: &str = "*.maximized_xdg_toplevel_is_shrunk_for_exclusive_zone/*";
/// Most tests wait for frames or for events that must not come, so this is more than the cores.
const SHARDS: usize = 8;
/// A run takes well under a minute. One that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(600);

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Outcome {
    Passed,
    Skipped,
    /// With all that the test printed.
    Failed(String),
}

pub(crate) type Outcomes = BTreeMap<String, Outcome>;

/// Runs every test. A crash or a hang is a panic.
pub(crate) fn run() -> Outcomes {
    let folder = tempfile::tempdir().unwrap();
    let deadline = Instant::now() + PATIENCE;
    let mut outcomes = Outcomes::new();
    for (package, filter) in [("app", format!("-{OF_BARS}")), ("bar", OF_BARS.into())] {
        let start = |index| Shard::start(package, &filter, index, folder.path());
        for shard in (0..SHARDS).map(start).collect::<Vec<_>>() {
            outcomes.extend(parse(&shard.finish(deadline)));
        }
    }
    outcomes
}

struct Shard {
    process: Child,
    log: Box<Path>,
}

impl Shard {
    fn start(package: &str, filter: &str, index: usize, folder: &Path) -> Self {
        let runner = Command::new("pkg-config").args(["--variable=test_runner", "wlcs"]).output();
        let runner = String::from_utf8(runner.unwrap().stdout).unwrap();
        let module = std::env::current_exe().unwrap().with_file_name("libtransom_wlcs.so");
        let log = folder.join(format!("{index}.log"));
        let output = File::create(&log).unwrap();
        let process = Command::new(runner.trim_end())
            .arg(module)
            .args([&format!("--gtest_filter={filter}"), package])
            .env_clear()
            .envs([("XDG_RUNTIME_DIR", folder), ("TMPDIR", folder)])
            .env("RUST_BACKTRACE", "1")
            .env("GTEST_TOTAL_SHARDS", SHARDS.to_string())
            .env("GTEST_SHARD_INDEX", index.to_string())
            .stdin(Stdio::null())
            .stdout(output.try_clone().unwrap())
            .stderr(output)
            .spawn();
        Self { process: process.expect("`scripts/setup test` installs WLCS"), log: log.into() }
    }

    /// Waits for the end, and returns all that was printed.
    fn finish(mut self, deadline: Instant) -> String {
        while self.process.try_wait().unwrap().is_none() && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(100));
        }
        let log = String::from_utf8_lossy(&fs::read(&self.log).unwrap()).into_owned();
        let last_test = &log[log.rfind("[ RUN ").unwrap_or(0)..];
        let status = self.process.try_wait().unwrap();
        let status = status.unwrap_or_else(|| panic!("WLCS hung:\n{last_test}"));
        let is_whole = matches!(status.code(), Some(0 | 1)) && last_test.contains("[==========]");
        assert!(is_whole, "WLCS ended with {status}:\n{last_test}");
        log
    }
}

impl Drop for Shard {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// WLCS marks its skipped tests only in what it prints, so gtest's report files will not do.
fn parse(log: &str) -> Outcomes {
    let outcome = |text: &str| {
        let (name, printed) = text.split_once('\n').unwrap();
        let ended = |mark| printed.contains(&format!("[{mark}] {name}"));
        let outcome = if ended("       OK ") {
            Outcome::Passed
        } else if ended("     SKIP ") || ended("  SKIPPED ") {
            Outcome::Skipped
        } else {
            Outcome::Failed(printed.split("[  FAILED  ]").next().unwrap().into())
        };
        (name.to_owned(), outcome)
    };
    log.split("[ RUN      ] ").skip(1).map(outcome).collect()
}
