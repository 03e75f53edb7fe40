//! The manual's tables of protocols are what the registry says, to each kind of client.

use std::collections::BTreeSet;

use transom_policy::Permissions;

use crate::harness::{Transom, project_file};

/// The globals that the manual promises to a client with this right, or with "" none.
fn promised(right: &str) -> BTreeSet<(String, u32)> {
    let manual = std::fs::read_to_string(project_file("docs/protocols.md")).unwrap();
    let rows = manual.lines().filter_map(|line| {
        let cells: Vec<_> = line.strip_prefix("| `")?.split('|').map(str::trim).collect();
        let applies = match cells[..] {
            [_, _, needs, _, ""] => needs.contains(&format!("`{right}`")),
            _ => true,
        };
        applies.then_some((cells[0].trim_end_matches('`').to_owned(), cells[1].parse().ok()?))
    });
    rows.collect()
}

#[test]
fn each_right_shows_exactly_the_globals_that_the_manual_lists_for_it() {
    let permissions = Permissions::all().names();
    let packages = permissions.iter().map(|it| format!("package.{it}.permissions = ['{it}']\n"));
    let config = packages.collect::<String>() + "package.input_method.tokens = ['input_method']";
    let transom = Transom::start(&config);
    for right in permissions.iter().map(AsRef::as_ref).chain(["input_method", ""]) {
        let advertised = BTreeSet::from_iter(transom.raw(right).globals());
        let differences: Vec<_> =
            advertised.symmetric_difference(&promised(right)).cloned().collect();
        assert_eq!(differences, [], "with {right:?}, the registry and docs/protocols.md differ");
    }
}
