//! What each thread does: search its own queue, and between batches look after the others.

use super::board::{Board, Letter};
use crate::interval::LANES;
use crate::search::{Engine, Page, Search};
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

/// A thread offers its best boxes to another once in so many batches.
const EXCHANGE: usize = 32;
/// A thread draws the right to bound so many boxes at a time.
const RATION: u64 = 16 * LANES as u64;

/// Called after each batch, and with `true` before each rest. Returns the longest time to rest.
pub(super) type Duty<'d, 'a> = dyn FnMut(&mut Search<'a>, bool) -> Duration + 'd;

pub(super) struct Worker<'b> {
    board: &'b Board,
    thread: usize,
    /// Whether the board counts this thread as active.
    busy: bool,
    /// Whether a request for boxes is unanswered.
    asked: bool,
    /// This thread's part of the bytes on the board.
    bytes: usize,
    batches: usize,
}

impl<'b> Worker<'b> {
    pub fn new(board: &'b Board, thread: usize) -> Self {
        Self { board, thread, busy: false, asked: false, bytes: 0, batches: 0 }
    }

    /// Works and rests until the board is paused.
    pub fn run<'a>(mut self, search: &mut Search<'a>, engine: &mut dyn Engine, duty: &mut Duty<'_, 'a>) {
        search.limits.boxes = search.stats.boxes;
        while !self.board.is_paused() {
            self.catch_up(search);
            self.set_busy(search.waits());
            if self.busy {
                self.draw_ration(search);
                let limit = search.run_while(engine, &mut |search| {
                    self.catch_up(search);
                    self.help_others(search);
                    self.draw_ration(search);
                    duty(search, false);
                    !self.board.is_paused()
                });
                if limit.is_some() {
                    self.board.pause(limit);
                }
            } else {
                let patience = duty(search, true);
                if !search.waits() {
                    self.rest(search, patience);
                }
            }
        }
    }

    fn set_busy(&mut self, busy: bool) {
        match (std::mem::replace(&mut self.busy, busy), busy) {
            (false, true) => self.board.begin_work(),
            (true, false) => self.board.end_work(),
            _ => {}
        }
    }

    fn catch_up(&mut self, search: &mut Search<'_>) {
        self.board.share_best(search);
        let letters = &self.board.desks[self.thread].letters;
        while !letters.is_empty()
            && let Ok(letter) = letters.try_recv()
        {
            self.open(letter, search);
        }
        self.count_bytes(search);
    }

    fn count_bytes(&mut self, search: &mut Search<'_>) {
        let bytes = search.queue.bytes();
        if bytes != self.bytes {
            self.board.bytes.fetch_add(bytes.wrapping_sub(self.bytes), Relaxed);
            self.bytes = bytes;
        }
        search.queue.elsewhere = self.board.bytes.load(Relaxed).saturating_sub(bytes);
    }

    fn open(&mut self, letter: Letter, search: &mut Search<'_>) {
        if let Letter::Boxes(pages, requested) = letter {
            self.asked &= !requested;
            self.bytes = self.bytes.wrapping_add(pages.iter().map(Page::bytes).sum());
            pages.into_iter().for_each(|page| search.take_in(page));
            self.set_busy(true);
            self.board.end_work();
        }
    }

    /// Hands boxes to a thread that has none, and now and then to one whose boxes are worse.
    fn help_others(&mut self, search: &mut Search<'_>) {
        let (board, others) = (self.board, self.board.desks.len() - 1);
        self.batches += 1;
        if !board.requests.1.is_empty()
            && search.has_boxes_to_spare()
            && let Ok(thread) = board.requests.1.try_recv()
        {
            if thread == self.thread {
                self.asked = false;
            } else {
                self.give(thread, search.give_half(usize::MAX), true);
            }
        } else if self.batches.is_multiple_of(EXCHANGE) && others > 0 {
            board.desks[self.thread].top.set(search.queue.top().unwrap_or(f64::NEG_INFINITY));
            let thread = (self.thread + 1 + self.batches / EXCHANGE % others) % (others + 1);
            if board.desks[thread].letters.is_empty()
                && let Some(page) = search.give_better_than(board.desks[thread].top.get())
            {
                self.give(thread, vec![page], false);
            }
        }
    }

    /// The bytes of the pages stay on the board, and pass from this thread's part to that of the receiver.
    fn give(&mut self, thread: usize, pages: Vec<Page>, requested: bool) {
        self.bytes = self.bytes.wrapping_sub(pages.iter().map(Page::bytes).sum());
        self.board.send(thread, pages, requested);
    }

    fn draw_ration(&self, search: &mut Search<'_>) {
        if search.limits.boxes - search.stats.boxes < LANES as u64 {
            let ration = |left: u64| RATION.max(left >> 20).min(left);
            let drawn = self.board.allowance.fetch_update(Relaxed, Relaxed, |left| Some(left - ration(left)));
            search.limits.boxes += drawn.map_or(0, ration);
        }
    }

    fn rest(&mut self, search: &mut Search<'_>, patience: Duration) {
        let desk = &self.board.desks[self.thread];
        desk.top.set(f64::NEG_INFINITY);
        if !std::mem::replace(&mut self.asked, true) {
            self.board.requests.0.send(self.thread).expect("the board holds both ends");
        }
        if !self.board.is_paused()
            && let Ok(letter) = desk.letters.recv_timeout(patience)
        {
            self.open(letter, search);
        }
    }
}

/// A thread that leaves, by a panic above all, releases the others.
impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.board.pause(None);
    }
}
