//! The bulk of a long queue, in sorted pages, as in Sanders' sequence heap.
//!
//! Nothing here doubles in size or visits every box, so memory can be counted and a search can stop at any moment.

use super::page::Page;
use super::store::{Slot, Store};
use super::tray::Note;
use std::collections::{BinaryHeap, VecDeque};

/// Where on the shelf a page stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Row {
    /// Waiting, to be taken by the best bound.
    Best,
    /// Waiting, to be taken in the order of arrival.
    Oldest,
    Settled,
}

/// Invariant: no page is empty.
#[derive(Default)]
pub(crate) struct Shelf {
    best: BinaryHeap<Page>,
    oldest: VecDeque<Page>,
    settled: Vec<Page>,
    /// Boxes in all rows.
    pub len: usize,
    pub waiting: usize,
    pub bytes: usize,
}

impl Shelf {
    pub fn put(&mut self, page: Page, row: Row) {
        self.len += page.len();
        self.waiting += if row == Row::Settled { 0 } else { page.len() };
        if page.len() > 0 {
            self.bytes += page.bytes();
            match row {
                Row::Best => self.best.push(page),
                Row::Oldest => self.oldest.push_back(page),
                Row::Settled => self.settled.push(page),
            }
        }
    }

    /// The note of the best box in [`Row::Best`].
    pub fn top(&self) -> Option<Note> {
        self.best.peek().map(|page| page.get(page.len() - 1).0)
    }

    /// Moves the next box of a waiting row into `store`.
    pub fn pop(&mut self, row: Row, store: &mut Store) -> Option<(Note, Slot)> {
        let mut page = if row == Row::Best { self.best.pop() } else { self.oldest.pop_front() }?;
        let (note, sides) = page.get(page.len() - 1);
        let slot = store.insert(sides.iter().copied());
        page.pop();
        (self.len, self.waiting) = (self.len - 1, self.waiting - 1);
        match row {
            _ if page.len() == 0 => self.bytes -= page.bytes(),
            Row::Best => self.best.push(page),
            _ => self.oldest.push_front(page),
        }
        Some((note, slot))
    }

    /// Takes out every other waiting page, but at most so many from each row.
    pub fn halve(&mut self, most: usize) -> Vec<Page> {
        let (mut given, mut kept) = (Vec::new(), Vec::new());
        for _ in 0..most.min(self.best.len() / 2) {
            kept.extend(self.best.pop());
            given.extend(self.best.pop());
        }
        self.best.extend(kept);
        given.extend(self.oldest.drain(self.oldest.len() - most.min(self.oldest.len() / 2)..));
        for page in &given {
            (self.len, self.waiting) = (self.len - page.len(), self.waiting - page.len());
            self.bytes -= page.bytes();
        }
        given
    }

    /// Settles all of [`Row::Best`].
    pub fn settle(&mut self) {
        self.waiting -= self.best.iter().map(Page::len).sum::<usize>();
        self.settled.extend(self.best.drain());
    }

    /// Drops the boxes whose bound is above `best`.
    pub fn purge(&mut self, best: f64) {
        let mut dropped = Vec::new();
        for (mut page, row) in self.take() {
            page.purge(best);
            if page.lower() > best { dropped.push(page) } else { self.put(page, row) }
        }
        Page::discard(dropped);
    }

    pub fn pages(&self) -> impl Iterator<Item = &Page> {
        self.best.iter().chain(&self.oldest).chain(&self.settled)
    }

    /// Empties the shelf.
    pub fn take(&mut self) -> impl Iterator<Item = (Page, Row)> + use<> {
        (self.len, self.waiting, self.bytes) = (0, 0, 0);
        let best = std::mem::take(&mut self.best).into_iter().map(|page| (page, Row::Best));
        let oldest = std::mem::take(&mut self.oldest).into_iter().map(|page| (page, Row::Oldest));
        best.chain(oldest).chain(std::mem::take(&mut self.settled).into_iter().map(|page| (page, Row::Settled)))
    }
}

impl Drop for Shelf {
    fn drop(&mut self) {
        if self.len > 0 {
            Page::discard(self.take().map(|(page, _)| page).collect());
        }
    }
}
