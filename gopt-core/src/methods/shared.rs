//! What the steps of one search share across its threads.

use super::interchange::OrderedSearch;
use crate::steps::relaxation::Common;
use std::sync::{Arc, OnceLock};

/// Clones share everything. It serves one problem only.
#[derive(Clone)]
pub(crate) struct Shared {
    /// The first thread that wants the relaxation makes it.
    pub(super) relaxation: Arc<OnceLock<Option<Arc<Common>>>>,
    pub(super) ordered: Arc<OrderedSearch>,
    /// The bytes that the relaxation may keep. The ordered search gets half as many.
    pub(super) memory: usize,
}

impl Shared {
    pub fn new(memory_limit: usize) -> Self {
        Self { relaxation: Arc::default(), ordered: Arc::default(), memory: memory_limit / 16 }
    }
}
