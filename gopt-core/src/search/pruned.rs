//! What the methods of Ratz and Schnurr need of the loop: their pruning does the cutting, and they have a stopping
//! rule of their own.

use super::queue::Entry;
use super::tray::Note;
use super::{Engine, Search};
use crate::interval::{Interval, LANES};

impl Search<'_> {
    /// Lets the method's steps divide the boxes of the tray, and bounds the parts as far as the box limit allows.
    pub(super) fn divide_tray(&mut self, engine: &mut dyn Engine) {
        let best = self.incumbent.value;
        // What the steps note of a box after a part has left it does not hold for that part.
        let notes = self.tray.notes.map(|note| Note { depth: note.depth.saturating_add(1), ..note });
        self.tray.dividing = true;
        engine.bound(&mut self.tray, &mut self.incumbent, &mut self.stats);
        self.tray.dividing = false;

        let mut parts = std::mem::take(&mut self.tray.parts);
        for lane in self.tray.alive.lanes() {
            parts.push(lane, self.tray.sides_of(lane));
        }
        self.tray.len = 0;
        for (lane, sides) in parts.iter() {
            if self.stats.boxes + (self.tray.len as u64) < self.limits.boxes {
                self.tray.push(sides, notes[lane]);
            } else {
                let slot = self.queue.store.insert(sides.iter().copied());
                self.queue.push(Entry { note: notes[lane], slot });
            }
            if self.tray.len == LANES {
                self.bound_tray(engine);
                self.tray.len = 0;
            }
        }
        if self.tray.len > 0 {
            self.bound_tray(engine);
        }
        self.tray.parts = parts;
        // The paper counts the length of a list from which the boxes above the best value are gone.
        if self.rules.relative_diameter.is_some() && self.incumbent.value < best {
            self.queue.purge(self.incumbent.value);
        }
    }

    /// Whether the box in this lane of the tray meets the stopping rule (17) of Schnurr, if that is in force.
    pub(super) fn is_accepted(&self, lane: usize) -> bool {
        self.rules.relative_diameter.is_some_and(|epsilon| {
            let is_narrow = |range: Interval| {
                let unit = if range.contains(0.0) { 1.0 } else { range.inf().abs().min(range.sup().abs()) };
                range.wid() <= epsilon * unit
            };
            is_narrow(Interval::new(self.tray.notes[lane].lower, self.tray.upper[lane]))
                || self.tray.sides_of(lane).all(is_narrow)
        })
    }
}
