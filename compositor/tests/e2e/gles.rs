//! Real clients come out the same on GLES, here Mesa's software driver, as on the CPU.

use std::fs;

use transom_render::{compare, png};

use crate::harness::{Process, Transom, count, eventually};

/// In steps of 255, for each channel: a GPU rounds each blend and filter pass in its own way.
const TOLERANCE: u8 = 3;

const CONFIG: &str = "[appearance]\nfades = false\n[package.system]\nsystem = true\n";
/// An app with text, a dimming and blurring dialog, a translucent overlay, and one half outside.
const WINDOWS: [&str; 4] = [
    "--type base_application --color 2c5872 --text Reference",
    "--type application --flags dim_behind,blur_behind --dim 0.3 --size 151x83 --at 31,45 --text Dialog",
    "--type application_overlay --flags not_focusable --size 101x61 --at 7,9 --color ff0000 --alpha 0.6",
    "--type application_overlay --flags not_focusable,layout_no_limits --size 60x60 --at=-21,171 --color 00ff00",
];

fn scene(renderer: &str) -> (Transom, [Process; 4]) {
    let transom =
        Transom::start_with(CONFIG, &["--renderer", renderer, "--size", "640x480"], |_| ());
    let windows = WINDOWS.map(|options| transom.window("system", options));
    (transom, windows)
}

#[test]
fn gles_matches_the_cpu_at_every_rotation_and_scale() {
    let ((cpu, _cpu_windows), (gles, _gles_windows)) = (scene("cpu"), scene("gles"));
    for (rotate, scale) in
        [0, 90, 180, 270].into_iter().flat_map(|r| [1.0, 1.5, 2.0].map(|s| (r, s)))
    {
        for transom in [&cpu, &gles] {
            transom.ctl(&format!("output set HEADLESS-1 --rotate {rotate} --scale {scale}"));
        }
        // Clients redraw at their own pace, so the two agree only in the end.
        eventually(&format!("equal pictures at {rotate} degrees and scale {scale}"), || {
            let [expected, actual] = [&cpu, &gles].map(|transom| {
                transom.ctl("sync");
                transom.screenshot()
            });
            assert!(count(&expected, 0x00ff00) > 0, "the scene is incomplete");
            let found = compare(&expected, &actual, TOLERANCE, &[]).unwrap();
            if !found.matches() {
                let file = concat!(env!("CARGO_TARGET_TMPDIR"), "/gles-difference.png");
                png::save(&found.difference, file).unwrap();
                eprintln!("off by {} in {:?}; see {file}", found.max_difference, found.bounds);
            }
            found.matches().then_some(())
        });
    }
    assert!(gles.log().contains("drawing with GLES") && !gles.log().contains("while GLES fails"));
}

#[test]
fn headless_loads_no_driver_unless_asked() {
    let transom = Transom::start("");
    let _app = transom.window("", "--type base_application");
    let maps =
        fs::read_to_string(format!("/proc/{}/maps", transom.pid().as_raw_nonzero())).unwrap();
    assert!(!maps.contains("libEGL") && !maps.contains("_dri"), "{maps}");
    assert!(transom.log().contains("drawing on the CPU: "), "{}", transom.log());
}
