//! Sets of rectangles.

use proptest::collection::vec;
use proptest::prelude::*;
use transom_render::*;

use crate::drawing::wild_rect;
use crate::inputs::config;

fn covered(damage: &Damage, part: Rect) -> i64 {
    damage.rects().iter().filter_map(|it| it.intersection(&part)).map(|it| it.to_i64().area()).sum()
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn damage_holds_all_that_was_added_in_few_disjoint_rectangles(added in vec((0..300, 0..300, 1..40, 1..40), 0..120)) {
        let added: Vec<Rect> = added.into_iter().map(|(x, y, width, height)| rect(x, y, width, height)).collect();
        let damage: Damage = added.iter().copied().collect();
        prop_assert!(damage.rects().len() <= 32);
        for &part in added.iter().chain(damage.rects()) {
            prop_assert_eq!(covered(&damage, part), part.to_i64().area());
        }
    }

    #[test]
    fn any_rectangle_can_be_added(added in vec(wild_rect(), 0..50), bounds in wild_rect()) {
        let mut damage: Damage = added.into_iter().collect();
        damage.clip(bounds);
        prop_assert!(damage.rects().iter().all(|it| !it.is_empty() && damage.bounds().contains_rect(it)));
    }
}

#[test]
fn crossing_bars_do_not_become_their_bounding_box() {
    let damage = Damage::from_iter([rect(0, 45, 100, 10), rect(45, 0, 10, 100)]);
    assert_eq!(covered(&damage, rect(0, 0, 100, 100)), 1900);
}

#[test]
fn rows_that_touch_become_one_rectangle() {
    let damage: Damage = (0..100).map(|y| rect(3, y, 50, 1)).collect();
    assert_eq!(damage.rects(), [rect(3, 0, 50, 100)]);
}

#[test]
fn a_negative_size_adds_nothing() {
    assert!(Damage::from(rect(10, 10, -5, -5)).is_empty());
}
