//! `transom demo`. The tour checks each of its own steps, and fails if one has no effect.

use std::path::Path;
use std::process::Command;

use transom_render::png;

use crate::harness::BINARY;

fn demo(folder: &Path) -> Command {
    let mut command = Command::new(BINARY);
    command.args(["demo", "--backend", "headless"]).current_dir(folder);
    command.env_clear().env("XDG_RUNTIME_DIR", folder).env("TMPDIR", folder);
    command
}

#[track_caller]
fn assert_tours(command: &mut Command, out: &Path, size: (i32, i32)) {
    let output = command.output().unwrap();
    let log = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && !log.contains("panicked"), "{log}");

    let files = std::fs::read_dir(out).unwrap();
    let pictures: Vec<_> = files.map(|file| png::load(file.unwrap().path()).unwrap()).collect();
    assert_eq!(pictures.len(), 10);
    for (index, picture) in pictures.iter().enumerate() {
        assert_eq!(picture.size().to_tuple(), size);
        assert!(!pictures[..index].contains(picture), "two steps look the same");
    }
}

#[test]
fn the_tour_runs_on_the_smallest_screen_and_leaves_only_its_pictures() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("transom-demo");
    assert_tours(demo(folder.path()).args(["--size", "800x480"]), &out, (800, 480));
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_tour_runs_on_a_scaled_screen_from_a_configuration() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("device.toml"), "[output.\"*\"]\nscale = 1.25").unwrap();
    let options = ["--size", "1000x750", "--config", "device.toml", "--out", "a/b"];
    assert_tours(demo(folder.path()).args(options), &folder.path().join("a/b"), (1000, 750));
}

#[test]
fn the_demo_ends_when_q_is_pressed() {
    let folder = tempfile::tempdir().unwrap();
    // The script itself can only fail, so success comes from the till's exit.
    let script = r#"for _ in $(seq 300); do "$0" ctl key q; sleep 0.2; done; exit 1"#;
    let mut command = demo(folder.path());
    command.env("PATH", std::env::var_os("PATH").unwrap()).args(["--", "sh", "-c", script, BINARY]);
    assert_eq!(command.output().unwrap().status.code(), Some(0));
}
