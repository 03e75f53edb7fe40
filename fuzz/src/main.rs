//! The entry point for `cargo fuzz`. `scripts/fuzz` runs it.

#![no_main]

mod parsers;

libfuzzer_sys::fuzz_target!(|input: &[u8]| parsers::feed(input));
