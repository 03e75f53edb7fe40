//! Finds what changed from one scene to the next.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem;

use rustc_hash::FxHashMap;

use crate::geometry::{Area, overlap};
use crate::mapping::Mapping;
use crate::occlusion::Occluders;
use crate::{Color, Content, Damage, Image, Item, Scene, Size};

/// The oldest buffer whose damage is known.
const MAX_AGE: usize = 4;

/// All that decides an item's pixels, except those of its image.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Look {
    area: Area,
    opacity: u8,
    paint: Paint,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Paint {
    Fill(Color),
    Image { mapping: Option<Mapping>, opaque_hash: u64 },
    Blur { radius: u32 },
}

/// What is remembered of an item.
#[derive(Debug)]
struct Record {
    key: u64,
    look: Look,
    version: u64,
    /// The box around what can be seen of it.
    visible: Area,
    /// Its place in the scene before, if it has kept its look and its order.
    was: Option<usize>,
    /// Whether the scene after has it with the same look and order.
    stays: bool,
    /// Whether another item has its key. Versions then say nothing, as they may be the other's.
    has_twin: bool,
}

impl Record {
    fn new<I: Image>(item: &Item<I>, screen: Area) -> Self {
        let area = item.area(screen);
        let (paint, version) = match &item.content {
            Content::Fill(color) => (Paint::Fill(*color), 0),
            Content::Blur { radius } => (Paint::Blur { radius: *radius }, 0),
            Content::Image { image, .. } => {
                let mut hasher = DefaultHasher::new();
                item.opaque_areas(area).hash(&mut hasher);
                let paint = Paint::Image { mapping: item.mapping(), opaque_hash: hasher.finish() };
                (paint, image.version())
            }
        };
        let look = Look { area, opacity: item.opacity(), paint };
        Self {
            key: item.key,
            look,
            version,
            visible: Area::zero(),
            was: None,
            stays: false,
            has_twin: false,
        }
    }
}

/// Compares each scene of one output with the one before, in time linear in their items.
#[derive(Debug, Default)]
pub struct DamageTracker {
    /// The size of the last scene, if there was one.
    size: Option<Size>,
    records: Vec<Record>,
    previous: Vec<Record>,
    index_of: FxHashMap<u64, usize>,
    damage: Damage,
    /// The damage of the last frames that had any, newest first.
    history: [Damage; MAX_AGE],
}

impl DamageTracker {
    /// A tracker whose first scene will be damaged all over.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forgets all frames, so that the next scene is damaged all over, in buffers of any age.
    pub fn reset(&mut self) {
        self.size = None;
    }

    /// Takes the next scene, and returns where it may look different from the last.
    ///
    /// A scene with no damage does not count as a frame: no buffer ages by it.
    pub fn update<I: Image>(&mut self, scene: &Scene<I>) -> &Damage {
        mem::swap(&mut self.records, &mut self.previous);
        self.records.clear();
        self.records.extend(scene.items.iter().map(|item| Record::new(item, scene.area())));
        self.match_items();

        self.damage.clear();
        if self.size.replace(scene.size) != Some(scene.size) {
            self.damage.add_area(scene.area());
            self.history.fill(self.damage.clone());
        }
        for gone in self.previous.iter().filter(|record| !record.stays) {
            self.damage.add_area(overlap(gone.visible, scene.area()));
        }
        self.damage_visible_changes(scene);
        self.spread_through_blurs(scene);

        if !self.damage.is_empty() {
            self.history.rotate_right(1);
            self.history[0].clone_from(&self.damage);
        }
        &self.damage
    }

    /// What the last [`update`](Self::update) returned.
    pub fn damage(&self) -> &Damage {
        &self.damage
    }

    /// What to draw of the latest frame into a buffer that holds the one `age` frames before it.
    ///
    /// As in EGL, a single buffer has age 1, each of two that take turns has age 2, and 0 means
    /// that the contents are unknown.
    pub fn damage_for_age(&self, age: usize) -> Damage {
        match self.history.get(..age) {
            Some(frames) if age > 0 => frames.iter().flat_map(Damage::rects).copied().collect(),
            _ => Damage::full(self.size.unwrap_or_default()),
        }
    }

    /// Whether any of the last scene's item with this key can be seen: it is not transparent, off
    /// the screen or wholly covered. A cover pieced together from many items may go unnoticed.
    pub fn is_visible(&self, key: u64) -> bool {
        self.index_of.get(&key).is_some_and(|&index| !self.records[index].visible.is_empty())
    }

    /// Pairs up the items that have kept their look, and their order among each other.
    fn match_items(&mut self) {
        for record in &mut self.records {
            let was = self.index_of.get(&record.key).copied();
            record.was = was.filter(|&was| {
                let previous = &self.previous[was];
                !previous.has_twin && previous.look == record.look
            });
        }
        self.index_of.clear();
        for index in 0..self.records.len() {
            if let Some(twin) = self.index_of.insert(self.records[index].key, index) {
                for twin in [twin, index] {
                    self.records[twin].was = None;
                    self.records[twin].has_twin = true;
                }
            }
        }

        // Whatever is out of order counts as new. Going up, a raised item is the odd one out;
        // going down, a lowered one is. The way that keeps more wins.
        let places = || self.records.iter().filter_map(|record| record.was);
        let kept_upwards = places().filter(in_order(usize::lt)).count();
        let kept_downwards = places().rev().filter(in_order(usize::gt)).count();
        let mut keep = |record: &mut Record, is_in_order: &mut dyn FnMut(&usize) -> bool| {
            record.was = record.was.filter(is_in_order);
            if let Some(was) = record.was {
                self.previous[was].stays = true;
            }
        };
        if kept_upwards >= kept_downwards {
            let mut rising = in_order(usize::lt);
            self.records.iter_mut().for_each(|record| keep(record, &mut rising));
        } else {
            let mut falling = in_order(usize::gt);
            self.records.iter_mut().rev().for_each(|record| keep(record, &mut falling));
        }
    }

    /// Goes down the scene, adding what shows of each new item and of each image's own damage.
    fn damage_visible_changes<I: Image>(&mut self, scene: &Scene<I>) {
        let mut occluders = Occluders::default();
        for (item, record) in scene.items.iter().zip(&mut self.records).rev() {
            record.visible = occluders.visible_bounds(record.look.area);
            if record.visible.is_empty() {
                continue;
            }
            let mut add = |area| {
                let area = overlap(area, record.visible);
                occluders.visible_parts(area, |part| self.damage.add_area(part));
            };
            match (record.was.map(|index| self.previous[index].version), &item.content) {
                (Some(version), _) if version == record.version => {}
                (Some(version), Content::Image { image, .. }) => {
                    let mut changed = Damage::new();
                    match item.mapping().filter(|_| image.damage_since(version, &mut changed)) {
                        Some(map) => changed.areas().for_each(|part| add(map.touched_by(part))),
                        None => add(record.visible),
                    }
                }
                _ => add(record.visible),
            }
            if item.blur_radius().is_some() {
                occluders.add_blur(record.look.area);
            }
            item.opaque_areas(record.visible).into_iter().for_each(|part| occluders.add(part));
        }
    }

    /// Widens the damage inside each blur by as far as the blur carries a change.
    fn spread_through_blurs<I: Image>(&mut self, scene: &Scene<I>) {
        for (item, record) in scene.items.iter().zip(&self.records) {
            let Some(radius) = item.blur_radius() else { continue };
            let before = self.damage.clone();
            for part in before.areas().filter_map(|part| part.intersection(&record.look.area)) {
                self.damage.add_area(overlap(part.inflate(radius, radius), record.visible));
            }
        }
    }
}

/// A filter that passes each number that follows the last one it passed.
fn in_order(precedes: fn(&usize, &usize) -> bool) -> impl FnMut(&usize) -> bool {
    let mut last = None;
    move |next| {
        let follows = last.is_none_or(|last| precedes(&last, next));
        if follows {
            last = Some(*next);
        }
        follows
    }
}
