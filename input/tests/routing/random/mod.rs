//! Random operations on a policy and a router, with the invariants checked after each.

mod checks;
mod operations;
mod world;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use self::operations::operation;
use self::world::World;

/// The same sequences every run, unless `PROPTEST_RNG_SEED` asks for others.
fn seeded() -> Config {
    let config = Config { failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(2038), ..config },
        RngSeed::Fixed(_) => config,
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_invariants_hold_after_any_operations_and_nothing_outlives_the_clients(
        operations in prop::collection::vec(operation(), 1..200),
    ) {
        let mut world = World::new();
        for operation in operations {
            world.apply(operation);
            checks::windows(&world.policy);
        }
        world.shut_down();
    }
}
