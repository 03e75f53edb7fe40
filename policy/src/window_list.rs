//! The windows, kept in stacking order in one vector so that a display's stack is a slice.

use std::cmp::Reverse;
use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;

use crate::ids::Counter;
use crate::{DisplayId, Window, WindowId};

#[derive(Debug, Default)]
pub(crate) struct WindowList {
    /// By display, then topmost first. Only `push` disturbs that, until the next `sort`.
    stacked: Vec<Window>,
    places: FxHashMap<WindowId, usize>,
    /// Oldest first, and so every parent before its children.
    by_age: Vec<WindowId>,
    ids: Counter,
}

impl WindowList {
    pub(crate) fn next_id(&mut self) -> WindowId {
        WindowId(self.ids.next())
    }

    pub(crate) fn all(&self) -> &[Window] {
        &self.stacked
    }

    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Window> {
        self.stacked.iter()
    }

    pub(crate) fn iter_mut(&mut self) -> std::slice::IterMut<'_, Window> {
        self.stacked.iter_mut()
    }

    pub(crate) fn len(&self) -> usize {
        self.stacked.len()
    }

    /// The id of the window that has `older` windows older than itself.
    pub(crate) fn by_age(&self, older: usize) -> WindowId {
        self.by_age[older]
    }

    pub(crate) fn get(&self, id: WindowId) -> Option<&Window> {
        self.places.get(&id).map(|place| &self.stacked[*place])
    }

    pub(crate) fn get_mut(&mut self, id: WindowId) -> Option<&mut Window> {
        self.places.get(&id).map(|place| &mut self.stacked[*place])
    }

    pub(crate) fn on(&self, display: DisplayId) -> &[Window] {
        &self.stacked[self.range(display)]
    }

    pub(crate) fn on_mut(&mut self, display: DisplayId) -> &mut [Window] {
        let range = self.range(display);
        &mut self.stacked[range]
    }

    pub(crate) fn push(&mut self, window: Window) {
        self.places.insert(window.id, self.stacked.len());
        self.by_age.push(window.id);
        self.stacked.push(window);
    }

    pub(crate) fn retain(&mut self, keep: impl Fn(WindowId) -> bool) {
        self.stacked.retain(|window| keep(window.id));
        self.by_age.retain(|id| keep(*id));
        self.index();
    }

    /// Restores the order. The list is a few sorted runs, which the standard sort merges in
    /// linear time.
    pub(crate) fn sort(&mut self) {
        let key = |window: &Window| (window.display, Reverse(window.position));
        if !self.stacked.is_sorted_by_key(key) {
            self.stacked.sort_by_key(key);
            self.index();
        }
    }

    fn index(&mut self) {
        self.places.clear();
        self.places.extend(self.stacked.iter().enumerate().map(|(place, w)| (w.id, place)));
    }

    fn range(&self, display: DisplayId) -> std::ops::Range<usize> {
        let start = self.stacked.partition_point(|window| window.display < display);
        start..self.stacked.partition_point(|window| window.display <= display)
    }
}

impl Index<WindowId> for WindowList {
    type Output = Window;

    fn index(&self, id: WindowId) -> &Window {
        &self.stacked[self.places[&id]]
    }
}

impl IndexMut<WindowId> for WindowList {
    fn index_mut(&mut self, id: WindowId) -> &mut Window {
        &mut self.stacked[self.places[&id]]
    }
}
