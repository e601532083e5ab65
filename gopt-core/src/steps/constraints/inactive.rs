//! What a box remembers about the constraints, so that its parts need not prove it again.

use crate::interval::{LANES, Mask};

/// The constraints that are proved to hold at all points of the domain in an open set around a box.
///
/// Each bit stands for a run of rows, which is a single row unless there are more than 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "mpi", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Inactive(pub u64);

impl Inactive {
    pub const NONE: Self = Self(0);

    /// Marks for each row the lanes whose record lacks it.
    #[inline(always)]
    pub fn unpack(records: [Self; LANES], undecided: &mut [Mask]) {
        for (bit, run) in undecided.chunks_mut(run_length(undecided.len())).enumerate() {
            run.fill(Mask::from_fn(|lane| records[lane].0 >> bit & 1 == 0));
        }
    }

    /// The record of each lane, given for each row the lanes where it is undecided.
    #[inline(always)]
    pub fn pack(undecided: &[Mask]) -> [Self; LANES] {
        let mut records = [Self::NONE; LANES];
        for (bit, run) in undecided.chunks(run_length(undecided.len())).enumerate() {
            let inactive = !run.iter().fold(Mask::NONE, |all, &lanes| all | lanes);
            for (lane, record) in records.iter_mut().enumerate() {
                record.0 |= u64::from(inactive.has(lane)) << bit;
            }
        }
        records
    }
}

#[inline(always)]
fn run_length(rows: usize) -> usize {
    rows.div_ceil(u64::BITS as usize).max(1)
}
