//! Taking out a spare parameter, along which the objective is constant.

#[cfg(test)]
mod tests;

use super::Skip;
use super::apart::{Apart, NewSteps};
use crate::interval::{Enclosure, Floats, Interval, Lanes, Mask, Sets};
use crate::search::{Limits, Rules};
use crate::steps::{Batch, Context, Problem, Step, vectorized};
use crate::structure::{Motion, spare_motions};

/// Only a search that has run so many batches looks for a spare parameter.
const PATIENCE: u64 = 256;
/// In each turn the faces together get this many boxes for each batch so far, which is about as much work.
const BOXES_PER_BATCH: u64 = 8;
const MEMORY: usize = 1 << 20;
/// A point counts as on a face if it would move there in this time.
const TOUCHING: f64 = 1e-3;

/// Searches the faces through which a motion leaves the domain, each of which has one variable fewer.
///
/// Needs: no constraints, and a motion that changes neither the objective nor an integer variable. Each point then has
/// the value of one on a face, so the least bound of the faces holds everywhere. And a minimiser moves onto a minimiser
/// of its face, so it lies in the wake of the boxes around those.
pub(super) struct Spare<A> {
    method: (Rules, NewSteps<A>, Vec<Skip>),
    batches: u64,
    next_attempt: u64,
    motions: Vec<Motion>,
    /// The faces that are not yet searched to the end.
    open: Vec<(Vec<Interval>, Apart)>,
    lower: f64,
    boxes: Vec<Vec<Interval>>,
}

/// Faces, or slices at a centre, one of which every point of `domain` reaches; `None` if some might move for ever.
fn exits(motions: &[Motion], domain: &[Interval]) -> Option<Vec<Vec<Interval>>> {
    let slice = |variable: usize, side: Interval| [&domain[..variable], &[side], &domain[variable + 1..]].concat();
    let (mut faces, mut leaders) = (Vec::new(), Vec::new());
    for (variable, (&motion, &side)) in motions.iter().zip(domain).enumerate() {
        for (end, outward) in [(side.inf(), -1.0), (side.sup(), 1.0)] {
            if end.is_finite() && (motion.velocity(end.into()) * outward).sup() > 0.0 {
                faces.push(slice(variable, end.into()));
            }
        }
        // A variable that keeps some speed reaches an end. So does one that flees a centre, unless it starts there.
        let velocity = motion.velocity(side);
        if (velocity.inf() > 0.0 && side.sup().is_finite()) || (velocity.sup() < 0.0 && side.inf().is_finite()) {
            leaders.push(None);
        } else if motion.rate > 0.0 && side.wid().is_finite() {
            let centre = motion.centre().filter(|centre| centre.wid() == 0.0 && centre.subset(side));
            leaders.extend(centre.map(|centre| Some(slice(variable, centre))));
        }
    }
    faces.extend(leaders.into_iter().min_by_key(Option::is_some)?);
    Some(faces)
}

impl<A: Lanes> Spare<A> {
    pub fn new(problem: &Problem<'_, A>, skipped: &[Skip], rules: Rules, steps: NewSteps<A>) -> Option<Self> {
        (problem.constraints.is_empty() && !skipped.contains(&Skip::Symmetry)).then(|| Self {
            method: (rules, steps, skipped.to_vec()),
            batches: 0,
            next_attempt: PATIENCE,
            motions: Vec::new(),
            open: Vec::new(),
            lower: f64::INFINITY,
            boxes: Vec::new(),
        })
    }

    /// Chooses the motion that has the fewest exits.
    fn find(&mut self, problem: &Problem<'_, A>) -> Option<()> {
        let held = |variable: usize| problem.integers.has(variable) || problem.domain[variable].wid() < 1e-300;
        let found = spare_motions(problem.objective.signed_plan()?.0, &held, &|| problem.stop.is_due());
        let both_ways =
            found.into_iter().flat_map(|motions| [motions.iter().map(|of| of.reversed()).collect(), motions]);
        let with_exits = both_ways.filter_map(|motions: Vec<Motion>| Some((exits(&motions, problem.domain)?, motions)));
        let (faces, motions) = with_exits.min_by_key(|(faces, _)| faces.len())?;
        (self.open, self.motions) = (
            faces.into_iter().map(|face| (face.clone(), Apart::new(&face, std::slice::from_ref(&face)))).collect(),
            motions,
        );
        Some(())
    }

    /// Whether faces stop the point both ways, as walls do a packing. If it is the best, there is no curve to avoid.
    fn is_wedged(&self, point: &[f64], domain: &[Interval]) -> bool {
        [1.0, -1.0].iter().all(|way| {
            self.motions.iter().zip(point).zip(domain).any(|((motion, &x), side)| {
                let velocity = way * motion.velocity(x.into()).mid();
                let room = if velocity > 0.0 { side.sup() - x } else { x - side.inf() };
                room < TOUCHING * velocity.abs()
            })
        })
    }

    #[inline(never)]
    fn attempt(&mut self, context: &mut Context<'_, A>) {
        let problem = context.problem;
        if self.batches == PATIENCE {
            self.find(problem);
        }
        if !context.incumbent.point.as_ref().is_some_and(|point| self.is_wedged(point, problem.domain)) {
            let limits =
                Limits { boxes: BOXES_PER_BATCH * self.batches / self.open.len().max(1) as u64, memory: MEMORY };
            let (rules, steps, skipped) = &self.method;
            self.open.retain_mut(|(domain, search)| {
                let face = Problem { domain, ..*problem };
                search.take_turn(&face, (&|| steps(&face, skipped), *rules), (limits, 1), context);
                let Some(boxes) = search.boxes.take() else { return true };
                self.lower = self.lower.min(search.lower);
                self.boxes.extend(boxes);
                false
            });
        }
        self.next_attempt = if self.open.is_empty() { 0 } else { 2 * self.batches };
    }

    /// Shrinks the boxes to the points that move into one of `self.boxes`.
    #[inline(always)]
    fn narrow(&self, batch: &mut Batch<A>) {
        let (number, mut hulls) =
            (|of: Interval| A::constant(of.into()), vec![A::constant(Enclosure::UNDEFINED); batch.x.len()]);
        for target in &self.boxes {
            let (mut time, mut apart) = (A::starting_at(A::Floats::splat(0.0)), Mask::NONE);
            for ((motion, &to), &from) in self.motions.iter().zip(target).zip(&batch.x) {
                if let Some(centre) = motion.centre() {
                    let (to, from) = (number(to - centre), from - number(centre));
                    let needed = (to / from).ln() / A::exact(motion.rate);
                    time = A::choose(to.has_zero() & from.has_zero(), time, time.intersect(needed));
                } else if motion.drift != 0.0 {
                    time = time.intersect((number(to) - from) / A::exact(motion.drift));
                } else {
                    apart |= from.intersect(number(to)).empty();
                }
            }
            for ((motion, &to), hull) in self.motions.iter().zip(target).zip(&mut hulls) {
                let from = match motion.centre() {
                    Some(centre) => number(to - centre) * (time * -motion.rate).exp() + number(centre),
                    None => number(to) - time * motion.drift,
                };
                *hull = hull.hull(from.bare().emptied(apart | time.empty()));
            }
        }
        for (variable, hull) in hulls.into_iter().enumerate() {
            batch.restrict(variable, Mask::ALL, hull);
        }
    }
}

impl<A: Lanes> Step<A> for Spare<A> {
    fn apply(&mut self, batch: &mut Batch<A>, context: &mut Context<'_, A>) {
        self.batches += 1;
        if self.batches == self.next_attempt {
            self.attempt(context);
        }
        if self.open.is_empty() && !self.boxes.is_empty() {
            vectorized!(A, {
                batch.bound(Mask::ALL, A::Floats::splat(self.lower), context.best());
                self.narrow(batch);
            });
        }
    }
}
