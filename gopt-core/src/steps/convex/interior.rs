//! A primal-dual interior-point method (Fiacco and McCormick; Wächter and Biegler). It only proposes.
//!
//! Its steps are relative to the distance from each bound, so a variable can fall through many decades. And on its path
//! each slope of the Lagrangian is the small weight of the barrier over that distance, so the tangent there loses
//! about that weight for each bound, however wide the domain is. That weight is also the loss at each smoothed kink.

use super::lu::{Lu, dot};
use super::model::{Model, Sample, near};
use crate::interval::{Interval, Lanes, Mask};
use crate::kernels::Hessian;
use crate::steps::constraints::Allowed;
use crate::steps::{Context, Problem, Stop, verify_start};

const MOST_ITERATIONS: usize = 200;
/// The most of them at the least weight.
const MOST_LAST_STEPS: usize = 16;
/// The weight of the barrier falls by this factor whenever the point is near the path.
const FALL: f64 = 0.05;
/// A step goes at most this share of the way to a bound.
const REACH: f64 = 0.995;

/// Gives the functions at a point of the domain. What sees only this is compiled once, and not for each type of lanes.
type Sampler<'a> = dyn FnMut(Vec<f64>) -> Option<Sample> + 'a;

/// An end of a side: `sign * (x - end) > 0`.
struct Wall {
    variable: usize,
    sign: f64,
    end: f64,
    multiplier: f64,
}

impl Wall {
    fn distance(&self, x: &[f64]) -> f64 {
        self.sign * (x[self.variable] - self.end)
    }
}

/// A point near the central path.
pub(super) struct Path {
    pub here: Sample,
    /// One for each condition.
    pub multipliers: Vec<f64>,
    /// The matrix of the last step, in the variables and then the multipliers.
    pub factors: Lu,
    /// One for each condition; 0 for an equality.
    slacks: Vec<f64>,
    walls: Vec<Wall>,
    weight: f64,
    /// One more than the number of walls, conditions and kinks.
    count: f64,
}

/// The longest step up to 1 that keeps positive quantities so, given each with its change.
fn longest(changes: impl Iterator<Item = (f64, f64)>) -> f64 {
    changes.filter(|&(_, change)| change < 0.0).map(|(value, change)| -REACH * value / change).fold(1.0, f64::min)
}

/// `x` moved a little into the side.
fn inward(side: Interval, x: f64) -> f64 {
    let margin = 0.01 * near(side, x, 1.0).wid();
    x.max(side.inf() + margin).min(side.sup() - margin)
}

impl Path {
    /// Follows the path as far as it can, and offers its points.
    pub fn follow<A: Lanes>(model: &Model, context: &mut Context<'_, A>) -> Option<Self> {
        let problem = context.problem;
        let middle: Vec<f64> = problem.domain.iter().map(|side| side.mid()).collect();
        let inside = |x: &Vec<f64>| problem.domain.iter().zip(x).map(|(&side, &x)| inward(side, x)).collect();
        let start =
            context.incumbent.point.iter().chain([&middle]).find_map(|x| model.sample(problem, inside(x), 1e-6))?;
        let mut path = Self::new(model, start, problem.domain);
        path.here = model.sample(problem, path.here.x, path.weight)?;
        let has_equalities = problem.constraints.allowed.iter().any(Allowed::is_equality);
        let (barriers, mut last_steps, mut last) = (1 + path.walls.len() + path.slacks.len(), 0, f64::INFINITY);
        for iteration in 0..MOST_ITERATIONS {
            let Some(decrement) = path.advance(model, context).filter(|_| !problem.stop.is_due()) else {
                (iteration > 0 && !problem.stop.is_due()).then_some(())?;
                break;
            };
            let value = path.here.values[path.here.objective()];
            let wanted = (value - context.incumbent.tolerance.threshold(value)).clamp(0.0, 1e-6 * (1.0 + value.abs()));
            // Rounding blurs the slopes across a kink that is smoothed too little.
            let least = match model.smoothed {
                Some(_) => (4e-3 * wanted).max(1e-11 * value.abs()),
                None => (1e-6 * wanted).max(1e-15 * value.abs()),
            };
            let least = least.max(1e-30) / path.count;
            if path.weight <= 2.0 * least {
                // Newton's method gains digits until rounding stops it.
                let is_done =
                    decrement <= 1e-12 * path.weight || (decrement <= 1e-3 * path.weight && decrement > 0.25 * last);
                (last_steps, last) = (if is_done { MOST_LAST_STEPS } else { last_steps + 1 }, decrement);
            } else if decrement <= 3.0 * path.weight * barriers as f64 {
                path.weight = (FALL * path.weight).max(least);
            } else {
                continue;
            }
            if !has_equalities {
                let point: Vec<A> = path.here.x.iter().map(|&x| A::exact(x)).collect();
                context.stats.value_evaluations += 1;
                context.offer(Mask::only(0), &point, problem.objective.natural(&point));
            }
            if last_steps >= MOST_LAST_STEPS {
                break;
            }
        }
        verify_start(&path.here.x, context);
        Some(path)
    }

    /// About how far the value is above the minimum.
    pub fn gap(&self) -> f64 {
        self.weight * self.count
    }

    fn new(model: &Model, here: Sample, domain: &[Interval]) -> Self {
        let spread = |row: usize| {
            let shares = here.gradient(row).iter().zip(domain).zip(&here.x);
            shares.map(|((slope, &side), &x)| slope.abs() * near(side, x, 1.0).wid()).fold(0.0, f64::max)
        };
        let weight = (0.1 * spread(here.objective())).max(1e-6 * here.values[here.objective()].abs()).max(1e-12);
        let mut walls = Vec::new();
        for (variable, side) in domain.iter().enumerate() {
            for (sign, end) in [(1.0, side.inf()), (-1.0, side.sup())] {
                let distance: f64 = sign * (here.x[variable] - end);
                walls.extend(distance.is_normal().then_some(Wall {
                    variable,
                    sign,
                    end,
                    multiplier: weight / distance,
                }));
            }
        }
        let (mut slacks, mut multipliers) = (Vec::new(), Vec::new());
        for condition in &model.conditions {
            let slack = here.excess(condition).abs().max(0.01 * spread(condition.row)).max(1e-8);
            slacks.push(if condition.is_equality { 0.0 } else { slack });
            multipliers.push(if condition.is_equality { 0.0 } else { weight / slack });
        }
        let count = (1 + walls.len() + slacks.len() + model.smoothed.as_ref().map_or(0, |(kinks, _)| *kinks)) as f64;
        Self { here, multipliers, factors: Lu::default(), slacks, walls, weight, count }
    }

    /// The Hessian of the Lagrangian, as the first rows and columns of a matrix with one more for each condition.
    ///
    /// Also moves the `descent` of a smoothed objective, to first order, from the loss of the last step to the weight.
    fn hessian<A: Lanes>(&self, model: &Model, problem: &Problem<'_, A>, descent: &mut [f64]) -> Option<Vec<Vec<f64>>> {
        let (n, zero, size) = (self.here.x.len(), A::exact(0.0), self.here.x.len() + model.conditions.len());
        let point: Vec<A> = self.here.x.iter().chain(&self.here.loss).map(|&x| A::exact(x)).collect();
        let (mut matrix, mut hessian) = (vec![vec![0.0; size]; size], Hessian::filled(point.len(), zero));
        let mut add = |hessian: &Hessian<A>| {
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let entry = matrix[i][j] + hessian[(i, j)].lane(0).range().mid();
                if entry.is_finite() {
                    (matrix[i][j], matrix[j][i]) = (entry, entry);
                }
            }
        };
        model.function(problem).hessian(&point, &mut point.clone(), &mut hessian)?;
        add(&hessian);
        if let Some(loss) = self.here.loss {
            (0..n).for_each(|i| descent[i] += (loss - self.weight) * hessian[(i, n)].lane(0).range().mid());
            hessian = Hessian::filled(n, zero);
        }
        let mut weights = vec![0.0; problem.constraints.len()];
        for (condition, multiplier) in model.conditions.iter().zip(&self.multipliers) {
            weights[condition.row] += condition.sign * multiplier;
        }
        for block in problem.constraints.blocks.iter().filter(|block| !block.linear) {
            let weights: Vec<A> = weights[block.rows.clone()].iter().map(|&weight| A::exact(weight)).collect();
            let (mut values, mut rows) = (weights.clone(), vec![zero; weights.len() * n]);
            block
                .function
                .weighted_hessian(&point[..n], &weights, &mut values, &mut rows, &mut hessian)
                .then_some(())?;
            add(&hessian);
        }
        Some(matrix)
    }

    /// Completes Newton's equations from the Hessian and the direction of descent, and factors their matrix.
    fn linearise(
        &self,
        model: &Model,
        mut matrix: Vec<Vec<f64>>,
        right: &mut Vec<f64>,
        domain: &[Interval],
        stop: &Stop<'_>,
    ) -> Option<Lu> {
        let (here, n) = (&self.here, self.here.x.len());
        for wall in &self.walls {
            matrix[wall.variable][wall.variable] += wall.multiplier / wall.distance(&here.x);
            right[wall.variable] += wall.sign * self.weight / wall.distance(&here.x);
        }
        for (k, (condition, &multiplier)) in model.conditions.iter().zip(&self.multipliers).enumerate() {
            let mut softness = 0.0;
            for (i, slope) in here.gradient(condition.row).iter().map(|slope| condition.sign * slope).enumerate() {
                (matrix[i][n + k], matrix[n + k][i]) = (slope, slope);
                right[i] -= multiplier * slope;
                softness += slope * slope * (1.0 + here.x[i] * here.x[i]);
            }
            // A little give lets equalities depend on each other.
            let (give, room) = match condition.is_equality {
                true => (1e-15 * softness / (self.weight + here.values[here.objective()].abs()).max(1.0), 0.0),
                false => (self.slacks[k] / multiplier, self.weight / multiplier),
            };
            matrix[n + k][n + k] = -give;
            right.push(-here.excess(condition) - room);
        }
        for (i, side) in domain.iter().enumerate() {
            // This bounds the step where the function is flat and the side is wide.
            matrix[i][i] += 1e-4 * self.weight / (1.0 + here.x[i] * here.x[i]);
            if side.wid() == 0.0 {
                (0..right.len()).for_each(|j| (matrix[i][j], matrix[j][i]) = (0.0, 0.0));
                (matrix[i][i], right[i]) = (1.0, 0.0);
            }
        }
        Lu::new(matrix, stop)
    }

    /// The barrier function with a penalty on what the conditions miss, and a guess at its rounding error.
    fn merit(&self, model: &Model, sample: &Sample, slacks: &[f64], penalties: &[f64]) -> (f64, f64) {
        let size = |row: usize| sample.gradient(row).iter().zip(&sample.x).map(|(g, x)| (g * x).abs()).sum::<f64>();
        let mut merit = sample.values[sample.objective()];
        let mut noise = merit.abs() + size(sample.objective());
        merit -= self.weight * self.walls.iter().map(|wall| wall.distance(&sample.x).ln()).sum::<f64>();
        for ((condition, &slack), penalty) in model.conditions.iter().zip(slacks).zip(penalties) {
            merit += penalty * (sample.excess(condition) + slack).abs();
            merit -= if condition.is_equality { 0.0 } else { self.weight * slack.ln() };
            noise += penalty * (condition.end.abs() + size(condition.row));
        }
        (merit, 1e-13 * noise + 0.1 * self.weight)
    }

    /// The point and the slacks after a step of this `length`.
    fn moved(
        &self,
        model: &Model,
        sample: &mut Sampler<'_>,
        length: f64,
        (dx, ds): (&[f64], &[f64]),
    ) -> Option<(Sample, Vec<f64>)> {
        let mut x: Vec<f64> = self.here.x.iter().zip(dx).map(|(x, dx)| x + length * dx).collect();
        for wall in &self.walls {
            if wall.distance(&x) <= 0.0 {
                x[wall.variable] = self.here.x[wall.variable];
            }
        }
        let (there, mut slacks) = (sample(x)?, self.slacks.clone());
        for (k, condition) in model.conditions.iter().enumerate().filter(|(_, condition)| !condition.is_equality) {
            let (linear, actual) = (slacks[k] + length * ds[k], -there.excess(condition));
            slacks[k] = if actual > 0.5 * linear { actual } else { linear };
        }
        Some((there, slacks))
    }

    /// Takes one damped step of Newton's method, and returns what a full step promised to gain.
    fn advance<A: Lanes>(&mut self, model: &Model, context: &mut Context<'_, A>) -> Option<f64> {
        let (problem, weight) = (context.problem, self.weight);
        context.stats.hessian_evaluations += 1;
        let mut right: Vec<f64> = self.here.gradient(self.here.objective()).iter().map(|slope| -slope).collect();
        let matrix = self.hessian(model, problem, &mut right)?;
        self.factors = self.linearise(model, matrix, &mut right, problem.domain, problem.stop)?;
        let sample = &mut |x: Vec<f64>| {
            context.stats.point_evaluations += 1;
            x.iter().zip(problem.domain).all(|(&x, side)| x.is_finite() && side.contains(x)).then_some(())?;
            model.sample(problem, x, weight)
        };
        self.step(model, &right, sample, problem.stop)
    }

    /// The rest of [`Self::advance`], given the `right` side of the factored equations.
    fn step(&mut self, model: &Model, right: &[f64], sample: &mut Sampler<'_>, stop: &Stop<'_>) -> Option<f64> {
        let weight = self.weight;
        let step = Some(self.factors.solve(right)).filter(|step| step.iter().all(|entry| entry.is_finite()))?;
        let (dx, dy) = step.split_at(self.here.x.len());
        let decrement = dot(dx, right).abs() + dot(dy, &right[dx.len()..]).abs();

        // Each product of a slack or a distance with its multiplier is to become the weight.
        let partner = |own: f64, other: f64, change: f64| (weight - own * change) / other - own;
        let inequalities = || (0..dy.len()).filter(|&k| !model.conditions[k].is_equality);
        let mut ds = vec![0.0; dy.len()];
        inequalities().for_each(|k| ds[k] = partner(self.slacks[k], self.multipliers[k], dy[k]));
        let moves = self.walls.iter().map(|wall| (wall.distance(&self.here.x), wall.sign * dx[wall.variable]));
        let dz = self.walls.iter().zip(moves.clone()).map(|(wall, (at, by))| partner(wall.multiplier, at, by));
        let dz: Vec<f64> = dz.collect();
        let longest_step = longest(moves.chain(self.slacks.iter().copied().zip(ds.iter().copied())));
        let of_walls = self.walls.iter().zip(&dz).map(|(wall, &dz)| (wall.multiplier, dz));
        let dual_length = longest(of_walls.chain(inequalities().map(|k| (self.multipliers[k], dy[k]))));

        let penalties: Vec<f64> = self.multipliers.iter().zip(dy).map(|(y, dy)| 1.5 * (y + dy).abs()).collect();
        if self.here.loss.is_some_and(|loss| loss != weight) {
            self.here = sample(self.here.x.clone())?;
        }
        let (merit, noise) = self.merit(model, &self.here, &self.slacks, &penalties);
        // A long step may cross kinks and gain little, so it is halved for as long as that gains more.
        let (is_long, mut least, mut taken) = (model.smoothed.is_some() && decrement > weight, merit + noise, None);
        for length in (0..40).take_while(|_| !stop.is_due()).map(|halvings| longest_step * 0.5_f64.powi(halvings)) {
            let trial = self.moved(model, sample, length, (dx, &ds));
            let trial = trial.map(|(there, slacks)| (self.merit(model, &there, &slacks, &penalties).0, there, slacks));
            let lower = trial.filter(|(merit, ..)| *merit <= least);
            let is_last = if lower.is_some() { !is_long } else { taken.is_some() };
            if let Some((merit, there, slacks)) = lower {
                (least, taken) = (merit, Some((length, there, slacks)));
            }
            if is_last {
                break;
            }
        }
        let (length, here, slacks) = taken?;

        (self.here, self.slacks) = (here, slacks);
        self.walls.iter_mut().zip(dz).for_each(|(wall, dz)| wall.multiplier += dual_length * dz);
        for ((multiplier, dy), condition) in self.multipliers.iter_mut().zip(dy).zip(&model.conditions) {
            *multiplier += if condition.is_equality { length } else { dual_length } * dy;
        }
        Some(decrement)
    }
}
