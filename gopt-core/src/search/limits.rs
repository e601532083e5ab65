//! When to stop before the gap is met.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub boxes: u64,
    /// In bytes, for the boxes that are kept.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, boxes: u64::MAX, memory: 1 << 30 }
    }
}
