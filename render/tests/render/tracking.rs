//! The damage tracker finds all that changed, and little else.

use proptest::collection::vec;
use proptest::prelude::*;
use transom_render::*;

use crate::inputs::*;

const SIZE: Size = Size::new(48, 40);

#[derive(Clone, Debug)]
enum Edit {
    Insert(Box<Item<Buffer>>),
    Remove,
    Restack(usize),
    Move(i32, i32),
    Fade(f32),
    Clip(Rect),
    Repaint(Rect, u64),
    Promise(Vec<Rect>),
    Turn(Transform),
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        2 => item(SIZE).prop_map(|item| Edit::Insert(item.into())),
        1 => Just(Edit::Remove),
        1 => any::<usize>().prop_map(Edit::Restack),
        1 => (-5..6, -5..6).prop_map(|(x, y)| Edit::Move(x, y)),
        1 => alpha().prop_map(Edit::Fade),
        1 => rect_near(SIZE).prop_map(Edit::Clip),
        5 => (rect_near(SIZE / 2), any::<u64>()).prop_map(|(part, seed)| Edit::Repaint(part, seed)),
        1 => vec(rect_near(SIZE), 0..3).prop_map(Edit::Promise),
        1 => transform().prop_map(Edit::Turn),
    ]
}

fn apply(items: &mut Vec<Item<Buffer>>, index: usize, edit: Edit, key: u64) {
    let count = items.len();
    if let Edit::Insert(item) = edit {
        return items.insert(index % (count + 1), Item { key, ..*item });
    }
    let Some(index) = index.checked_rem(count) else { return };
    let item = &mut items[index];
    match (edit, &mut item.content) {
        (Edit::Remove, _) => drop(items.remove(index)),
        (Edit::Restack(to), _) => {
            let item = items.remove(index);
            items.insert(to % count, item);
        }
        (Edit::Move(x, y), _) => item.dest = item.dest.translate((x, y).into()),
        (Edit::Fade(alpha), _) => item.alpha = alpha,
        (Edit::Clip(clip), _) => item.clip = clip,
        (Edit::Repaint(part, seed), Content::Image { image, .. }) => image.repaint(part, seed),
        (Edit::Repaint(_, seed), Content::Fill(color)) => *color = Color::from_argb(seed as u32),
        (Edit::Repaint(_, seed), Content::Blur { radius }) => *radius = seed as u32 % 9,
        (Edit::Promise(parts), Content::Image { image, .. }) => image.opaque = parts,
        (Edit::Turn(to), Content::Image { transform, .. }) => *transform = to,
        _ => {}
    }
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_tracked_frame_equals_a_full_redraw(
        mut scene in scene(SIZE, 12),
        frames in vec((vec((any::<usize>(), edit()), 0..3), prop_oneof![0..1_usize, 0..3_usize]), 1..16),
        screen in screen(),
    ) {
        let (mut tracker, mut renderer, mut key) = (DamageTracker::new(), Renderer::new(), 100);
        let mut buffers = vec![(screen.memory(SIZE), 0); 3];
        let mut shown = 0;
        for (edits, next) in frames {
            for (index, edit) in edits {
                key += 1;
                apply(&mut scene.items, index, edit, key);
            }
            if !tracker.update(&scene).is_empty() {
                shown = next;
                let (memory, age) = &mut buffers[shown];
                renderer.draw(&scene, &tracker.damage_for_age(*age), screen.transform, &mut screen.canvas(memory, SIZE));
                buffers.iter_mut().filter(|(_, age)| *age > 0).for_each(|(_, age)| *age += 1);
                buffers[shown].1 = 1;
            }
            let mut full = screen.memory(SIZE);
            renderer.draw(&scene, &Damage::full(SIZE), screen.transform, &mut screen.canvas(&mut full, SIZE));
            prop_assert!(buffers[shown].0 == full);
        }
    }
}

fn window(key: u64, dest: Rect) -> Item<Buffer> {
    Item::image(key, dest, Buffer::new(dest.size, Format::Xrgb8888, 0, 0, key))
}

/// The damage of a change to a scene of these items.
fn damage_of(items: Vec<Item<Buffer>>, change: impl FnOnce(&mut Vec<Item<Buffer>>)) -> Vec<Rect> {
    let (mut scene, mut tracker) = (Scene { size: SIZE, items }, DamageTracker::new());
    assert_eq!(tracker.update(&scene), &Damage::full(SIZE));
    change(&mut scene.items);
    tracker.update(&scene).rects().to_vec()
}

fn repaint_bottom(part: Rect) -> impl FnOnce(&mut Vec<Item<Buffer>>) {
    move |items| apply(items, 0, Edit::Repaint(part, 1), 0)
}

#[test]
fn an_unchanged_scene_has_no_damage() {
    assert_eq!(damage_of(vec![window(0, rect(1, 2, 9, 9))], |_| ()), []);
}

#[test]
fn image_damage_moves_with_the_image() {
    let damage = damage_of(vec![window(0, rect(10, 20, 9, 9))], repaint_bottom(rect(1, 2, 3, 4)));
    assert_eq!(damage, [rect(11, 22, 3, 4)]);
}

#[test]
fn image_damage_grows_by_the_reach_of_the_filter_when_scaled() {
    let doubled =
        Item::image(0, rect(0, 0, 20, 20), Buffer::new(Size::splat(10), Format::Xrgb8888, 0, 0, 0));
    assert_eq!(damage_of(vec![doubled], repaint_bottom(rect(4, 4, 1, 1))), [rect(7, 7, 4, 4)]);
}

#[test]
fn damage_under_an_opaque_item_is_dropped() {
    let items = vec![window(0, rect(0, 0, 20, 20)), window(1, rect(10, 0, 20, 20))];
    assert_eq!(damage_of(items, repaint_bottom(rect(5, 5, 10, 10))), [rect(5, 5, 5, 10)]);
}

#[test]
fn damage_under_a_blur_spreads_by_its_radius() {
    let blur = Item::new(1, Rect::from_size(SIZE), Content::Blur { radius: 4 });
    let items = vec![window(0, rect(0, 0, 30, 30)), blur];
    assert_eq!(damage_of(items, repaint_bottom(rect(10, 10, 1, 1))), [rect(6, 6, 9, 9)]);
}

#[test]
fn raising_or_lowering_a_window_damages_only_that_window() {
    let row = || (0..4).map(|n| window(n as u64, rect(n * 10, 0, 5, 5))).collect();
    assert_eq!(damage_of(row(), |items| items.rotate_left(1)), [rect(0, 0, 5, 5)]);
    assert_eq!(damage_of(row(), |items| items.rotate_right(1)), [rect(30, 0, 5, 5)]);
}

#[test]
fn items_that_share_a_key_are_always_redrawn() {
    let twins = || vec![window(7, rect(0, 0, 5, 5)), window(7, rect(0, 0, 5, 5))];
    assert_eq!(damage_of(twins(), |_| ()), [rect(0, 0, 5, 5)]);
    assert_eq!(damage_of(twins(), |items| items.truncate(1)), [rect(0, 0, 5, 5)]);
}

#[test]
fn covered_transparent_and_off_screen_items_are_not_visible() {
    let items = vec![
        window(0, rect(5, 5, 10, 10)),
        window(1, rect(0, 0, 10, 20)),
        window(2, rect(10, 0, 10, 20)),
        window(3, rect(100, 0, 5, 5)),
        window(4, rect(30, 0, 5, 5)).with_alpha(0.0),
        window(5, rect(0, 0, 25, 25)).with_alpha(0.9),
    ];
    let mut tracker = DamageTracker::new();
    tracker.update(&Scene { size: SIZE, items });
    assert_eq!((0..7).filter(|&key| tracker.is_visible(key)).collect::<Vec<_>>(), [1, 2, 5]);
}

#[test]
fn unknown_ages_a_reset_and_a_new_size_damage_everything() {
    let (mut scene, mut tracker) = (Scene::<Buffer>::new(SIZE), DamageTracker::new());
    for x in 0..8 {
        scene.items = vec![Item::fill(0, rect(x, 0, 1, 1), Color::WHITE)];
        tracker.update(&scene);
    }
    assert_eq!(tracker.damage_for_age(2).rects(), [rect(5, 0, 3, 1)]);
    assert_eq!(tracker.damage_for_age(0), Damage::full(SIZE));
    assert_eq!(tracker.damage_for_age(usize::MAX), Damage::full(SIZE));
    tracker.reset();
    assert_eq!(tracker.update(&scene), &Damage::full(SIZE));
    scene.size = SIZE / 2;
    tracker.update(&scene);
    assert_eq!(tracker.damage_for_age(3), Damage::full(SIZE / 2));
}
