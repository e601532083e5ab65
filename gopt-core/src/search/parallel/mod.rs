//! One search on several threads, after Leclerc (section 4.4): each has its own queue, all share the best value, and
//! one that runs dry gets half the boxes of another.
//!
//! The threads live for one *epoch* of the search. Before and after it, every box is in the caller's [`Search`].

mod processor;
mod shared;
mod ticker;
mod transfer;
mod worker;

use super::stuck::Stuck;
use super::{Engine, List, Page, Search, Status};
use crate::interval::DefaultMode;
use crate::steps::{Incumbent, Stats};
use shared::{LEADER, Message, Shared};
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;
use ticker::Ticker;
use worker::Worker;

/// Each thread needs about this much of the memory limit.
const BYTES_PER_THREAD: usize = 256 << 10;
const MOST_THREADS: usize = 1024;
/// Unoptimised kernels have large frames. Only what is touched takes memory.
const STACK_BYTES: usize = 32 << 20;
/// How often the calling thread looks after the observers while it waits for the others.
const BEAT: Duration = Duration::from_millis(10);

/// Makes an engine for the problem.
pub(crate) type NewEngine<'a> = dyn Fn() -> Box<dyn Engine + 'a> + Sync + 'a;

/// What the calling thread does between batches, told whether all threads are idle.
///
/// It may add boxes to the search, or take some. Returns how soon to call it again, or `None` to end the epoch.
pub(crate) type Coordinate<'d, 'a> = dyn FnMut(&mut Search<'a>, bool) -> Option<Duration> + 'd;

/// What a thread brings back.
struct Leftover {
    pages: Vec<(Page, List)>,
    incumbent: Incumbent,
    stuck: Stuck,
    stats: Stats,
}

/// The threads beside the calling one.
pub(crate) struct Pool<'a> {
    new_engine: &'a NewEngine<'a>,
    /// One for each of them. They outlive the epochs, because they learn which steps pay.
    engines: Vec<Option<Box<dyn Engine + 'a>>>,
    /// The boxes that each has bounded, as far as it was ever started.
    pub boxes: Vec<u64>,
}

/// How many threads this process can run at once.
pub(crate) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// A thread that can run the kernels.
pub(crate) fn new_thread(number: usize) -> thread::Builder {
    thread::Builder::new().name(format!("gopt-{number}")).stack_size(STACK_BYTES)
}

impl<'a> Search<'a> {
    /// Works on the calling thread alone, until `until` after the start at most.
    pub fn run_until(&mut self, engine: &mut dyn Engine, until: Duration) -> Option<Status> {
        let mut ticker = Ticker::new(self.stop.started);
        self.run_while(engine, &mut |_| ticker.tick().is_none_or(|now| now < until))
    }

    /// A search of the same problem with no boxes.
    fn sibling(&self, threads: usize) -> Self {
        let mut sibling =
            Self::new((self.domain, self.integers), self.rules, self.incumbent.tolerance, self.limits, self.stop);
        sibling.queue.memory = self.queue.memory;
        sibling.queue.share(threads);
        (sibling.stuck, sibling.stuck.widest) = (self.stuck, 0.0);
        sibling.learn(&self.incumbent, self.stuck.floor);
        sibling
    }
}

impl<'a> Pool<'a> {
    /// A pool of at most `threads`, the calling one included. No thread is started yet.
    pub fn new(new_engine: &'a NewEngine<'a>, threads: usize, memory: usize) -> Self {
        let threads = threads.min(memory / BYTES_PER_THREAD).min(MOST_THREADS);
        Self { new_engine, engines: (1..threads).map(|_| None).collect(), boxes: Vec::new() }
    }

    /// As [`Search::run`], with the first round on all threads.
    pub fn finish(&mut self, search: &mut Search<'a>, engine: &mut dyn Engine) -> Option<Status> {
        if !self.engines.is_empty() {
            let limit = self.run(search, engine, Duration::MAX, &mut |_, idle| (!idle).then_some(BEAT));
            search.queue.share(1);
            if limit.is_some() && search.waits() {
                return limit;
            }
        }
        search.run(engine)
    }

    /// Runs one epoch: until a limit is reached, which is returned, `until` after the start, or `coordinate` ends it.
    ///
    /// Threads are started one by one while there are boxes to spare. A panic in one is passed on to the caller.
    pub fn run(
        &mut self,
        search: &mut Search<'a>,
        engine: &mut dyn Engine,
        until: Duration,
        coordinate: &mut Coordinate<'_, 'a>,
    ) -> Option<Status> {
        let (threads, new_engine, box_limit) = (self.engines.len() + 1, self.new_engine, search.limits.boxes);
        let shared = &Shared::new(threads, search);
        let mut ticker = Ticker::new(search.stop.started);
        search.queue.share(threads);
        let leftovers = thread::scope(|scope| {
            let (mut unspawned, mut spawned) = (self.engines.iter_mut().zip(LEADER + 1..), Vec::new());
            // Nothing is sent: the channel closes when the last thread has ended.
            let (running, ended) = crossbeam_channel::bounded::<()>(0);
            Worker::new(shared, LEADER).run(search, engine, &mut |search, resting| {
                let now = if resting { Some(search.stop.started.elapsed()) } else { ticker.tick() };
                let Some(now) = now else { return Duration::ZERO };
                let patience = coordinate(search, resting && shared.is_idle()).filter(|_| now < until);
                if patience.is_none() || search.stop.is_due() {
                    shared.pause(search.interruption());
                } else if shared.requests.1.is_empty()
                    && search.has_boxes_to_spare()
                    && let Some((engine, thread)) = unspawned.next()
                {
                    let (search, running) = (search.sibling(threads), running.clone());
                    let help = move || {
                        let _held = (running, DefaultMode::enter());
                        help(shared, thread, search, &mut **engine.get_or_insert_with(new_engine))
                    };
                    // A thread that cannot be started never asks for boxes, so the others do its work.
                    spawned.extend(new_thread(thread).spawn_scoped(scope, help));
                }
                patience.unwrap_or_default().min(until.saturating_sub(now))
            });
            drop(running);
            while ended.recv_timeout(BEAT).is_err_and(|error| error.is_timeout()) {
                search.stop.beat();
            }
            spawned.into_iter().map(thread::ScopedJoinHandle::join).collect::<Vec<_>>()
        });

        (search.limits.boxes, search.queue.elsewhere) = (box_limit, 0);
        self.boxes.resize(self.boxes.len().max(leftovers.len()), 0);
        for (leftover, boxes) in leftovers.into_iter().zip(&mut self.boxes) {
            let leftover = leftover.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            search.learn(&leftover.incumbent, leftover.stuck.floor);
            search.stuck.widest = search.stuck.widest.max(leftover.stuck.widest);
            search.stats.add(&leftover.stats);
            *boxes += leftover.stats.boxes;
            leftover.pages.into_iter().for_each(|(page, list)| search.put(page, list));
        }
        for message in shared.inboxes.iter().flat_map(|inbox| inbox.messages.try_iter()) {
            if let Message::Boxes(pages, _) = message {
                pages.into_iter().for_each(|page| search.take_in(page));
            }
        }
        search.stats.longest_queue = search.stats.longest_queue.max(search.queue.waiting() as u64);
        shared.limit.get().copied()
    }
}

fn help(shared: &Shared, thread: usize, mut search: Search<'_>, engine: &mut dyn Engine) -> Leftover {
    Worker::new(shared, thread).run(&mut search, engine, &mut |_, _| Duration::from_secs(1));
    Leftover { pages: search.queue.take_pages(), incumbent: search.incumbent, stuck: search.stuck, stats: search.stats }
}
