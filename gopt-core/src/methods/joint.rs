//! Work beside the boxes that the threads of a search do once, for all of them.
//!
//! Such work takes most of the time while it lasts, and the boxes that are cut meanwhile only have to be cleared away
//! later. So one thread leads it and the others rest from their next batch on, which leaves their processors to
//! threads of its own.

use crate::interval::DefaultMode;
use crate::search::new_thread;
use crate::steps::Stop;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

/// A resting thread looks up this often, also to keep the observers informed.
const REST: Duration = Duration::from_micros(100);

/// The state of the work, and how many threads share it.
#[derive(Default)]
pub(super) struct Joint<T> {
    state: Mutex<T>,
    threads: AtomicUsize,
}

impl<T> Joint<T> {
    pub fn new(state: T) -> Self {
        Self { state: Mutex::new(state), threads: AtomicUsize::new(0) }
    }

    /// To be called once by each thread of the search.
    pub fn join(&self) {
        self.threads.fetch_add(1, Relaxed);
    }

    /// How many threads the work may run on.
    pub fn threads(&self) -> usize {
        self.threads.load(Relaxed)
    }

    /// Waits until no other thread is at the work. `None` if the search stops, or that thread has panicked.
    pub fn enter(&self, stop: &Stop<'_>) -> Option<MutexGuard<'_, T>> {
        loop {
            match self.state.try_lock() {
                Ok(state) => return Some(state),
                Err(TryLockError::WouldBlock) if !stop.is_due() => std::thread::sleep(REST),
                Err(_) => return None,
            }
        }
    }
}

/// Does each job once, on at most so many `threads`. The calling one is always among them.
pub(super) fn side_by_side<T: Send>(jobs: &mut [T], threads: usize, stop: &Stop<'_>, work: &(dyn Fn(&mut T) + Sync)) {
    let (helpers, left) = (1..threads.min(jobs.len()), Mutex::new(jobs.iter_mut()));
    let next = || left.lock().unwrap_or_else(PoisonError::into_inner).next();
    let share = || DefaultMode::run(|| std::iter::from_fn(next).for_each(work));
    std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let helpers = Vec::from_iter(helpers.flat_map(|thread| new_thread(thread).spawn_scoped(scope, share)));
        share();
        for helper in helpers {
            while !helper.is_finished() {
                stop.beat();
                std::thread::sleep(REST);
            }
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::steps::Cancel;
    use std::sync::Barrier;

    #[test]
    fn each_job_is_done_once_on_any_number_of_threads() {
        for (count, threads) in [(0, 2), (1, 0), (5, 1), (3, 8), (100, 3)] {
            let mut jobs = vec![0; count];
            side_by_side(&mut jobs, threads, &Stop::new(None, None), &|job| *job += 1);
            assert_eq!(jobs, vec![1; count]);
        }
    }

    /// The helper's job ends only when an observer cancels, which only the calling thread can let it do.
    #[test]
    fn observers_are_heard_while_a_helper_works() {
        let (caller, both, mut stop) = (std::thread::current().id(), Barrier::new(2), Stop::new(None, None));
        let is_caller = || std::thread::current().id() == caller;
        let heartbeat = |_| is_caller();
        stop.heartbeat = Some(&heartbeat);
        side_by_side(&mut [(); 2], 2, &stop, &|()| {
            both.wait();
            while !is_caller() && !stop.is_due() && stop.started.elapsed().as_secs() < 60 {
                std::thread::yield_now();
            }
        });
        assert!(stop.is_cancelled());
    }

    #[test]
    fn a_thread_waits_for_its_turn_until_the_search_stops() {
        let (joint, cancel) = (Joint::new(0), Cancel::new());
        let stop = &Stop::new(None, Some(cancel.clone()));
        std::thread::scope(|scope| {
            let mut held = joint.enter(stop).unwrap();
            let waiting = scope.spawn(|| joint.enter(stop).map(|state| *state));
            std::thread::sleep(10 * REST);
            *held = 1;
            drop(held);
            assert_eq!(waiting.join().unwrap(), Some(1));

            let _held = joint.enter(stop).unwrap();
            let waiting = scope.spawn(|| joint.enter(stop).is_none());
            cancel.cancel();
            assert!(waiting.join().unwrap());
        });
    }
}
