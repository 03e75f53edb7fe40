//! A program under test, and the lines that it prints.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::{PATIENCE, eventually};

/// Killed when dropped.
pub(crate) struct Process {
    child: Child,
    lines: Receiver<String>,
    /// The JSON lines that have been read.
    pub seen: Vec<Value>,
}

impl Process {
    #[track_caller]
    pub(crate) fn spawn(command: &mut Command) -> Self {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child =
            spawned.unwrap_or_else(|cause| panic!("{command:?}: {cause}; run scripts/setup"));
        let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), channel());
        std::thread::spawn(move || {
            BufReader::new(stdout).lines().map_while(Result::ok).try_for_each(|it| sender.send(it))
        });
        Self { child, lines, seen: Vec::new() }
    }

    #[track_caller]
    pub(crate) fn line(&mut self) -> String {
        let line = self.lines.recv_timeout(PATIENCE);
        line.unwrap_or_else(|cause| panic!("no more output ({cause}), after {:#?}", self.seen))
    }

    /// Reads on to the next JSON line with this `event`.
    #[track_caller]
    pub(crate) fn expect(&mut self, event: &str) -> Value {
        self.expect_any(&[event])
    }

    #[track_caller]
    pub(crate) fn expect_any(&mut self, events: &[&str]) -> Value {
        loop {
            let line: Value = serde_json::from_str(&self.line()).unwrap();
            self.seen.push(line.clone());
            if events.iter().any(|event| line["event"] == *event) {
                return line;
            }
        }
    }

    /// The first line that was read with this `event`.
    pub(crate) fn saw(&self, event: &str) -> Option<&Value> {
        self.seen.iter().find(|line| line["event"] == event)
    }

    /// The next line, if there is one yet.
    pub(crate) fn try_line(&mut self) -> Option<String> {
        self.lines.try_recv().ok()
    }

    /// Whether there is a line to read, which it then drops.
    pub(crate) fn has_output(&mut self) -> bool {
        self.lines.try_recv().is_ok()
    }

    pub(crate) fn is_stopped(&self) -> bool {
        std::fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap().contains(") T ")
    }

    pub(crate) fn send(&mut self, line: &str) {
        writeln!(self.child.stdin.as_mut().unwrap(), "{line}").unwrap();
    }

    pub(crate) fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub(crate) fn wait_for_exit(&mut self) -> Option<i32> {
        eventually("a program to exit", || self.child.try_wait().unwrap()).code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
