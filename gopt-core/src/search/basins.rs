//! Joining the fragments that are left around one optimiser, as along a kink. Any joining keeps the answer true.

use super::{Engine, Search};
use crate::interval::Interval;

/// Fragments of one optimiser lie within this part of the domain of each other.
const NEAR: f64 = 1e-3;
/// Between them the objective stays within this many gaps of its values on them.
const LEVEL: f64 = 100.0;
/// A fragment is compared with so many regions before it.
const NEIGHBOURS: usize = 16;

/// A point between the nearest faces of two boxes, if those are near. It is off the middle, where a third optimiser
/// of a periodic function would be.
fn between(a: &[Interval], b: &[Interval], domain: &[Interval]) -> Option<Vec<Interval>> {
    let coordinate = |((a, b), bounds): ((&Interval, &Interval), &Interval)| {
        let (start, end) = (a.sup().min(b.sup()), a.inf().max(b.inf()));
        let unit = Some(bounds.wid()).filter(|width| width.is_finite()).unwrap_or(1.0);
        Some(start + 0.38 * (end - start))
            .filter(|point| point.is_finite() && end - start <= NEAR * unit)
            .map(Interval::point)
    };
    a.iter().zip(b).zip(domain).map(coordinate).collect()
}

impl Search<'_> {
    /// Joins the near regions, in sorted order, that no rise of the objective divides. Proved ones stay as they are.
    pub(super) fn join_basins(&self, engine: &dyn Engine, regions: &mut Vec<(Vec<Interval>, bool)>) {
        let (margin, mut kept) = (LEVEL * (self.incumbent.value - self.incumbent.threshold), 0);
        for index in 0..regions.len() {
            let (sides, unique) = &regions[index];
            let shares_basin = |&earlier: &usize| {
                let point = (!regions[earlier].1).then(|| between(&regions[earlier].0, sides, self.domain)).flatten();
                point.is_some_and(|point| {
                    engine.ceiling(&point) < engine.ceiling(&regions[earlier].0).max(engine.ceiling(sides)) + margin
                })
            };
            let wanted = !unique && kept > 0 && margin.is_finite() && !self.stop.is_due();
            if let Some(earlier) = (0..kept).rev().take(if wanted { NEIGHBOURS } else { 0 }).find(shares_basin) {
                let sides = std::mem::take(&mut regions[index].0);
                regions[earlier].0.iter_mut().zip(sides).for_each(|(hull, side)| *hull = hull.hull(side));
            } else {
                regions.swap(kept, index);
                kept += 1;
            }
        }
        regions.truncate(kept);
    }
}
