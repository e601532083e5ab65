//! The boxes that may still hold a minimiser.

use super::Choice;
use super::store::{Slot, Store};
use super::tray::Note;
use crate::interval::Interval;
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Entry {
    pub note: Note,
    pub slot: Slot,
}

impl Eq for Entry {}

/// The greatest entry has the least bound. Among equals it is the deepest, so that a bound which no splitting can
/// raise, as at a pole, is soon found out.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.note.lower.total_cmp(&self.note.lower).then(self.note.depth.cmp(&other.note.depth))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Boxes that wait to be split, and settled ones that need no more work.
pub(crate) struct Queue {
    pub choice: Choice,
    /// How many boxes fit in the memory limit.
    capacity: usize,
    pub store: Store,
    heap: BinaryHeap<Entry>,
    /// All waiting boxes when the oldest goes first. For the hybrid, the stack of the depth-first search.
    line: VecDeque<Entry>,
    pub settled: Vec<Entry>,
}

impl Queue {
    pub fn new(variables: usize, choice: Choice, memory: usize) -> Self {
        // A box has an entry in one list, and may have left room for one in another.
        let bytes = variables * size_of::<Interval>() + 2 * size_of::<Entry>() + size_of::<Slot>();
        Self {
            choice,
            capacity: (memory / bytes).min(u32::MAX as usize / 2),
            store: Store::new(variables),
            heap: BinaryHeap::with_capacity(32),
            line: VecDeque::new(),
            settled: Vec::new(),
        }
    }

    /// Whether there are more boxes than the memory limit allows.
    pub fn is_full(&self) -> bool {
        self.store.len() > self.capacity
    }

    pub fn waiting(&self) -> usize {
        self.heap.len() + self.line.len()
    }

    /// Lets a stored box wait to be split.
    pub fn push(&mut self, entry: Entry) {
        let crowded = self.store.len() > self.capacity / 4 * 3 || !self.line.is_empty();
        match self.choice {
            Choice::OldestFirst => self.line.push_back(entry),
            Choice::Hybrid if crowded => self.line.push_front(entry),
            _ => self.heap.push(entry),
        }
    }

    /// The next box to split. It stays in the store.
    pub fn pop(&mut self) -> Option<Entry> {
        self.line.pop_front().or_else(|| self.heap.pop())
    }

    /// Settles all waiting boxes at once if the order shows that none has a bound below `threshold`.
    pub fn settle_from(&mut self, threshold: f64) {
        if self.heap.peek().is_some_and(|top| top.note.lower >= threshold) {
            self.settled.extend(self.heap.drain());
        }
    }

    /// Drops the boxes whose bound is above `best`.
    pub fn purge(&mut self, best: f64) {
        let mut keep = |entry: &Entry| {
            if entry.note.lower > best {
                self.store.remove(entry.slot);
            }
            entry.note.lower <= best
        };
        self.heap.retain(&mut keep);
        self.line.retain(&mut keep);
        self.settled.retain(&mut keep);
    }

    /// Every box, waiting or settled.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.heap.iter().chain(&self.line).chain(&self.settled)
    }
}
