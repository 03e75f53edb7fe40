//! Clients that are broken, greedy or hostile. The compositor must live, and others never notice.

#[macro_use]
mod wire;

mod device;
mod dying;
mod floods;
mod generator;
mod greedy;
mod interfaces;
#[path = "../../../src/limits.rs"]
mod limits;
mod malformed;
#[path = "../../../../fuzz/src/parsers.rs"]
mod parsers;
mod recipes;

#[test]
fn the_fuzzers_seeds_pass() {
    for file in crate::harness::project_file("fuzz/seeds").read_dir().unwrap() {
        parsers::feed(&std::fs::read(file.unwrap().path()).unwrap());
    }
}
