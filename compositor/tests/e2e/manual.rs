//! The manual and the package stay true to the program.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::harness::{BINARY, project_file};

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(project_file(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == extension)).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = files("docs", "md").into_iter().chain([project_file("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// What the command printed. It must succeed.
#[track_caller]
fn output(command: &mut Command) -> String {
    let output = command.output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success(), "{command:?}: {said}");
    said
}

#[test]
fn every_configuration_in_the_manual_and_the_assets_is_valid_and_every_scenario_plays() {
    let (folder, mut checked) = (tempfile::tempdir().unwrap(), 0);
    for (page, text) in pages() {
        for block in text.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            let file = folder.path().join(page.with_extension("toml").file_name().unwrap());
            fs::write(&file, block).unwrap();
            let command: &[&str] =
                if block.contains("[[step]]") { &["test", "--update"] } else { &["check"] };
            output(Command::new(BINARY).args(command).arg(file).current_dir(&folder));
            checked += 1;
        }
    }
    for file in files("assets", "toml") {
        output(Command::new(BINARY).arg("check").arg(file));
    }
    assert!(checked >= 4);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for (page, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if file.is_empty() { page.clone() } else { page.parent().unwrap().join(file) };
            assert!(link.contains("://") || target.exists(), "{page:?} links to {link}");
            if !anchor.is_empty() && !link.contains("://") {
                let text = fs::read_to_string(target).unwrap().to_lowercase();
                let mut headings =
                    text.lines().filter_map(|line| line.trim_start_matches('#').strip_prefix(' '));
                assert!(
                    headings.any(|it| it.replace(' ', "-") == anchor),
                    "{page:?} links to {link}"
                );
            }
        }
    }
}

#[test]
fn every_command_and_every_key_is_in_the_manual() {
    let read = |page| fs::read_to_string(project_file(page)).unwrap();
    let commands = read("docs/commands.md");
    for parent in [&[][..], &["ctl"]] {
        let help = output(Command::new(BINARY).args(parent).arg("--help"));
        let listed =
            help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
        for name in
            listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help")
        {
            assert!(
                [" ", "`", "|"].iter().any(|before| commands.contains(&format!("{before}{name}"))),
                "{name}"
            );
        }
    }

    let keys = read("docs/configuration.md") + &read("docs/reference.md");
    let mut schemas = vec![
        serde_json::from_str::<serde_json::Value>(&output(Command::new(BINARY).arg("schema")))
            .unwrap(),
    ];
    while let Some(schema) = schemas.pop() {
        for (key, inner) in schema["properties"].as_object().into_iter().flatten() {
            assert!(
                ["`", "]", "."].iter().any(|after| keys.contains(&format!("{key}{after}"))),
                "{key}"
            );
            schemas.push(inner.clone());
        }
        schemas.extend(
            ["additionalProperties", "items"]
                .map(|key| schema[key].clone())
                .into_iter()
                .filter(|it| it.is_object()),
        );
    }
}

#[test]
fn the_debian_package_holds_all_that_it_should_and_its_binary_runs() {
    let root = tempfile::tempdir().unwrap();
    output(Command::new(project_file("scripts/package")).arg(BINARY).arg(root.path()));
    let package = fs::read_dir(&root).unwrap().next().unwrap().unwrap().path();
    output(Command::new("dpkg-deb").arg("--extract").arg(&package).arg(root.path()));
    let depends = output(Command::new("dpkg-deb").arg("--field").arg(&package).arg("Depends"));

    assert!(depends.contains("libwayland-server0") && !depends.contains("libegl"), "{depends}");
    for file in [
        "lib/systemd/system/transom.service",
        "usr/share/man/man1/transom-ctl-explain-touch.1.gz",
        "usr/share/bash-completion/completions/transom",
        "usr/share/transom/transom-v1.xml",
        "usr/share/transom/config.schema.json",
        "usr/share/doc/transom/examples/kiosk.toml",
    ] {
        assert!(fs::metadata(root.path().join(file)).unwrap().len() > 100, "{file}");
    }
    assert!(
        output(Command::new(root.path().join("usr/bin/transom")).arg("--version"))
            .starts_with("transom ")
    );
}
