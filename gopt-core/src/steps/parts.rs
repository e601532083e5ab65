//! Boxes that a step split off from those of a batch.

use crate::interval::Interval;

/// A list of boxes, each with the lane of the box that it was a part of.
#[derive(Debug, Default)]
pub(crate) struct Parts {
    lanes: Vec<usize>,
    sides: Vec<Interval>,
}

impl Parts {
    pub fn clear(&mut self) {
        self.lanes.clear();
        self.sides.clear();
    }

    pub fn push(&mut self, lane: usize, sides: impl Iterator<Item = Interval>) {
        self.lanes.push(lane);
        self.sides.extend(sides);
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, &[Interval])> {
        let variables = self.sides.len() / self.lanes.len().max(1);
        self.lanes.iter().enumerate().map(move |(index, &lane)| (lane, &self.sides[index * variables..][..variables]))
    }
}
