//! The two reasons to stop that do not come from the search itself: the clock and the user.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A switch that stops searches, from any thread. Clones share the switch, and it cannot be turned back.
///
/// Give it to [`Solver::cancel_on`](crate::solver::Solver::cancel_on).
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not yet thrown.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every search that has this switch answer with what it has proved so far.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// When a search began and what ends it early. Once it is due, it stays due.
#[derive(Clone, Debug)]
pub(crate) struct Stop {
    pub started: Instant,
    pub time: Option<Duration>,
    pub cancel: Option<Cancel>,
    /// Whether a batch may take so long that the steps have to look too.
    pub within_batches: bool,
}

impl Stop {
    /// Starts the clock.
    pub fn new(time: Option<Duration>, cancel: Option<Cancel>) -> Self {
        Self { started: Instant::now(), time, cancel, within_batches: false }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    pub fn is_due(&self) -> bool {
        self.is_cancelled() || self.time.is_some_and(|time| self.started.elapsed() >= time)
    }

    /// Whether a step should leave out the rest of its work. A step that does nothing loses no box.
    #[inline]
    pub fn interrupts(&self) -> bool {
        self.within_batches && self.is_due()
    }
}
