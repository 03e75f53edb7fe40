//! All of WLCS, against `libtransom_wlcs.so`.

#![allow(clippy::unwrap_used, reason = "a test's helpers fail it by panicking")]

mod suite;

use serde::Deserialize;

use crate::suite::{Outcome, Outcomes};

const LEAST_PASSES: usize = 750;

/// `expected-failures.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Expected {
    failure: Vec<Failure>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Failure {
    reason: String,
    /// Names, in which `*` stands for any text.
    tests: Vec<String>,
}

fn fits(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    name.strip_prefix(start)
        .is_some_and(|name| (0..=name.len()).any(|skip| fits(rest, &name[skip..])))
}

/// Every way in which a run differs from what is expected.
fn surprises(outcomes: &Outcomes, expected: &str) -> Vec<String> {
    let failures = toml::from_str::<Expected>(expected).unwrap().failure;
    let patterns = || failures.iter().flat_map(|it| it.tests.iter().map(|test| (test, &it.reason)));
    let mut surprises = Vec::new();
    for (name, outcome) in outcomes {
        match (outcome, patterns().find(|(pattern, _)| fits(pattern, name))) {
            (Outcome::Failed(printed), None) => {
                surprises.push(format!("{name} failed:\n{printed}"))
            }
            (Outcome::Passed, Some((_, reason))) => {
                surprises.push(format!("{name} passed, but is listed as failing: {reason}"));
            }
            _ => {}
        }
    }
    let ran = || outcomes.iter().filter(|(_, outcome)| **outcome != Outcome::Skipped);
    let unused = patterns().filter(|(pattern, _)| !ran().any(|(name, _)| fits(pattern, name)));
    surprises.extend(unused.map(|(pattern, _)| format!("{pattern} names no test that ran")));
    surprises
}

#[test]
fn only_the_expected_tests_of_wlcs_fail() {
    let outcomes = suite::run();
    let count = |wanted| outcomes.values().filter(|outcome| **outcome == wanted).count();
    let (all, passed, skipped) = (outcomes.len(), count(Outcome::Passed), count(Outcome::Skipped));
    println!("{all} tests: {passed} passed, {skipped} skipped, {} failed", all - passed - skipped);

    let surprises = surprises(&outcomes, include_str!("../../expected-failures.toml"));
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
    assert!(passed >= LEAST_PASSES, "only {passed} tests passed");
}

#[test]
fn a_new_failure_a_new_pass_and_a_stale_entry_are_each_a_surprise() {
    let expected = "[[failure]]\nreason = 'why'\ntests = ['Known.*/1*', 'Gone.test']";
    let outcomes = [
        ("Known.fails/10", Outcome::Failed(String::new())),
        ("Known.fails/2", Outcome::Failed("how".into())),
        ("Known.passes/1", Outcome::Passed),
        ("Known.skips/1", Outcome::Skipped),
        ("Other.passes", Outcome::Passed),
    ];
    assert_eq!(
        surprises(&outcomes.map(|(name, outcome)| (name.into(), outcome)).into(), expected),
        [
            "Known.fails/2 failed:\nhow",
            "Known.passes/1 passed, but is listed as failing: why",
            "Gone.test names no test that ran",
        ]
    );
}
