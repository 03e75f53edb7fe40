//! `transom test`, and through it the project's own visual tests.

use std::fs;
use std::path::Path;
use std::process::Command;

use transom_render::png;

use crate::harness::{BINARY, count, project_file};

/// Whether it passed, and what it printed.
fn test(folder: &Path, args: &[&str]) -> (bool, String) {
    let output = Command::new(BINARY).arg("test").args(args).current_dir(folder).output().unwrap();
    (output.status.success(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn the_projects_scenarios_match_their_references() {
    let folder = project_file("assets/scenarios");
    let names = fs::read_dir(&folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<String> = names.filter(|name| name.ends_with(".toml")).collect();
    let mut args = vec!["--out", concat!(env!("CARGO_TARGET_TMPDIR"), "/scenarios")];
    args.extend(names.iter().map(String::as_str));
    let (passed, said) = test(&folder, &args);
    assert!(passed && said.contains(&format!("{} passed, 0 failed", names.len())), "{said}");
}

#[test]
fn a_reference_must_exist_and_match_within_its_tolerance_and_masks() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let write = |color: &str, options: &str| {
        let text = format!(
            "size = '80x60'\ntimeout = 3\n\
             [[step]]\nstart = ['transom', 'window', '--type=2', '--size=10x10', '--at=5,5', '--color={color}']\n\
             [[step]]\nwait = {{ type = 'application' }}\n\
             [[step]]\nscreenshot = 'réf/card.png'\n{options}"
        );
        fs::write(folder.join("<b>.toml"), text).unwrap();
    };
    let passes = || test(folder, &["<b>.toml"]).0;

    write("800000", "");
    let (passed, said) = test(folder, &["<b>.toml"]);
    assert!(!passed && said.contains("<b>.toml:7: réf/card.png does not exist"), "{said}");
    assert!(test(folder, &["<b>.toml", "--update"]).0 && passes());
    assert_eq!(count(&png::load(folder.join("réf/card.png")).unwrap(), 0x800000), 100);

    for options in ["tolerance = 2", "masks = [[5, 5, 10, 10]]", "max_different = 100"] {
        write("820000", options);
        assert!(passes(), "{options}");
    }
    write("820000", "tolerance = 1\nmasks = [[5, 5, 10, 4]]");
    let (passed, said) = test(folder, &["<b>.toml"]);
    assert!(!passed && said.contains("60 pixels differ from réf/card.png, by up to 2"), "{said}");

    let page = fs::read_to_string(folder.join("transom-test/index.html")).unwrap();
    assert!(page.contains("&lt;b&gt;.toml:7") && !page.contains("<b>"));
    for (kind, color, pixels) in
        [("expected", 0x800000, 100), ("actual", 0x820000, 100), ("difference", 0xff0000, 60)]
    {
        let file = format!("1--b--{kind}.png");
        assert!(page.contains(&file));
        assert_eq!(
            count(&png::load(folder.join("transom-test").join(file)).unwrap(), color),
            pixels
        );
    }
}

#[test]
fn a_check_that_does_not_hold_fails_with_the_windows_that_there_are() {
    let folder = tempfile::tempdir().unwrap();
    let steps =
        "[[step]]\nrun = ['transom', 'toast', 'Saved']\n[[step]]\ncheck = { title = 'Lost' }";
    fs::write(folder.path().join("s.toml"), steps).unwrap();
    let (passed, said) = test(folder.path(), &["s.toml"]);
    assert!(
        !passed
            && said.contains("s.toml:3: the windows are not as described")
            && said.contains("Saved"),
        "{said}"
    );
}
