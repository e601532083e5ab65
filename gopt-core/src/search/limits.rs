//! How much a search may use. The time limit is in [`Stop`](crate::steps::Stop).

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits {
    pub boxes: u64,
    /// In bytes, for the boxes that are kept.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { boxes: u64::MAX, memory: 1 << 30 }
    }
}
