//! Proving that a small box holds a true solution of the equalities (Krawczyk; Hansen and Walster; Kearfott).

use super::Allowed;
use super::implied::{Claim, Condition, Equation, Implications};
use super::pivots::{Pivot, Pivots};
use super::sequential::Sequential;
use crate::interval::{Buffer, Floats, Interval, LANES, Lanes, Mask, Regularity, Sets};
use crate::steps::{Context, Problem, vectorized};
use gopt_graph::Arrange;

/// How often the box is widened around the image of the last one (Rump's inflation).
const INFLATIONS: usize = 3;
/// An inequality binds within this part of its size.
const BINDS: f64 = 1e-9;

/// What is done with the bounds and inequalities that bind.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Attempt {
    /// Variables stay on their bounds, and the centres are inside the inequalities.
    OnBounds,
    /// The centres are inside both, so that any variable may be solved for.
    Inside,
    /// Variables stay on their bounds, and the inequalities are solved as equations. That needs no interior, which a
    /// degenerate vertex or two opposite inequalities lack.
    OnFace,
    /// The same, but a constraint that the last attempt left unproved may move a variable off its bound. A vertex that
    /// is degenerate only up to rounding needs that.
    BesideFace,
}

/// Solves independent equations for one variable each, and holds the other variables still.
///
/// Needs: those equations `h = 0` are continuous on a box `X` with the centre `c`. For any matrix `C`, the map
/// `x - C h(x)` takes `X` into `K = c - C h(c) + (I - C J) (X - c)`. If `K` lies inside `X`, then `C` is regular and
/// the map has a fixed point in `K` (Brouwer), which solves the equations. Each equation holds its constraint at an
/// allowed value. Each bound and each other constraint must hold on all of `K`, or else follow exactly from the
/// equations and the variables that are held. All functions must be defined on the part of `K` in the domain.
///
/// The integer variables must be held at one number by the domain, so that none is solved for. That it is whole is
/// checked here.
pub(super) struct Existence<A> {
    pivots: Pivots,
    implications: Implications,
    /// What made the last attempt fail.
    unproved: Vec<Condition>,
    sides: Vec<A>,
}

impl<A: Lanes> Existence<A> {
    pub fn new() -> Self {
        Self {
            pivots: Pivots::default(),
            implications: Implications::default(),
            unproved: Vec::new(),
            sides: Vec::new(),
        }
    }

    /// Chooses the equations and their variables.
    fn choose(&mut self, local: &Sequential, attempt: Attempt, problem: &Problem<'_, A>) {
        let (rows, equations) = (problem.constraints.allowed.iter().enumerate(), &mut self.pivots.equations);
        equations.clear();
        equations
            .extend(rows.clone().filter(|(_, it)| it.is_equality()).map(|(row, it)| Equation { row, value: it.lower }));
        for (row, allowed) in rows.filter(|(_, allowed)| attempt >= Attempt::OnFace && !allowed.is_equality()) {
            let near = BINDS * local.here.size_of(row, &local.units);
            let binds = |&(end, strict): &(f64, bool)| {
                !strict && end.is_finite() && (end - local.here.values[row]).abs() <= near
            };
            let end = [allowed.lower, allowed.upper].into_iter().zip(allowed.strict).find(binds);
            equations.extend(end.map(|(value, _)| Equation { row, value }));
        }
        let has_width = |j: usize| problem.domain[j].wid() > 0.0;
        let is_free = |j: usize| {
            let (x, bounds) = (local.here.x[j], problem.domain[j]);
            let room = if attempt == Attempt::Inside { bounds.wid() } else { (x - bounds.inf()).min(bounds.sup() - x) };
            room > 1e-12 * local.units[j]
        };
        self.pivots.load(&local.here.jacobian, &local.units);
        let unproved = std::mem::take(&mut self.unproved);
        for equalities in [true, false] {
            let is_due = |row: usize| problem.constraints.allowed[row].is_equality() == equalities;
            self.pivots.choose(&is_due, &is_free, problem.stop);
            if attempt == Attempt::BesideFace {
                self.pivots.choose(
                    &|row| is_due(row) && unproved.contains(&Condition::Row(row)),
                    &has_width,
                    problem.stop,
                );
            }
        }
    }

    /// Tries around each of `centres`, offers the best box, and says whether there was one.
    #[inline(never)]
    pub fn prove(&mut self, local: &Sequential, centres: &[A], attempt: Attempt, context: &mut Context<'_, A>) -> bool {
        let (problem, constraints) = (context.problem, context.problem.constraints);
        if attempt == Attempt::BesideFace && self.unproved.is_empty() {
            return false;
        }
        self.choose(local, attempt, problem);
        // Where the inequalities have an interior, a point in it is a better answer than a box.
        if self.pivots.chosen.len() == self.pivots.equations.len()
            && !constraints.allowed.iter().any(Allowed::is_equality)
        {
            return false;
        }
        context.stats.constraint_evaluations += (3 * LANES * constraints.blocks.len()) as u64;
        let mut values = Buffer::new(constraints.len());
        vectorized!(A, {
            // A function that is written by hand may count on the domain.
            let beyond = attempt == Attempt::BesideFace
                && constraints.blocks.iter().all(|it| it.function.vector_plan().is_some());
            let mut lanes = self.contract(centres, &local.units, beyond, problem, &mut values);
            for variable in problem.integers.variables() {
                let side = self.sides[variable];
                lanes &= side.is_point() & side.inf().equals(side.inf().floor());
            }
            let mut doubts = Vec::new();
            for pivot in self.pivots.chosen.iter().filter(|_| beyond) {
                let (side, bounds) = (self.sides[pivot.variable], problem.domain[pivot.variable]);
                let within = side.intersect(A::constant(bounds.into()));
                lanes &= !within.empty();
                self.sides[pivot.variable] = A::choose(lanes, within, centres[pivot.variable]);
                let holds = within.inf().equals(side.inf()) & within.sup().equals(side.sup());
                doubts.push((Condition::Bounds(pivot.variable, bounds), !holds));
            }
            if !lanes.any() {
                return false;
            }
            constraints.enclose(&self.sides, &mut values);
            context.stats.value_evaluations += LANES as u64;
            let value = problem.objective.natural(&self.sides);
            lanes &= value.is(Regularity::Defined);
            for (row, (allowed, &value)) in constraints.allowed.iter().zip(&*values).enumerate() {
                let holds = allowed.holds(value);
                if !holds.all() && !self.pivots.solves(row) {
                    let is_equation = self.pivots.equations.iter().any(|equation| equation.row == row);
                    lanes &= holds | (Mask::splat(is_equation) & value.is(Regularity::Defined) & !allowed.fails(value));
                    doubts.push((Condition::Row(row), !holds));
                    self.unproved.push(Condition::Row(row));
                }
            }
            self.offer(lanes, value.sup().to_array(), &doubts, context)
        })
    }

    /// Offers the box of the best of `lanes`, once the conditions that are in doubt there are proved.
    #[inline(never)]
    fn offer(
        &mut self,
        lanes: Mask,
        values: [f64; LANES],
        doubts: &[(Condition, Mask)],
        context: &mut Context<'_, A>,
    ) -> bool {
        let certain = doubts.iter().fold(lanes, |certain, &(_, doubtful)| certain & !doubtful);
        let lanes = if certain.any() { certain } else { lanes };
        let Some(lane) = lanes.lanes().min_by(|&a, &b| values[a].total_cmp(&values[b])) else { return false };
        if context.incumbent.point.is_some() && values[lane] >= context.incumbent.value {
            return certain.any();
        }
        let doubtful = doubts.iter().filter(|(_, lanes)| (*lanes & Mask::only(lane)).any()).map(|doubt| doubt.0);
        let proved = certain.any() || self.implies(doubtful.collect(), lane, context.problem);
        let sides = self.sides.iter().map(|side| side.lane(lane).range());
        if proved && sides.clone().all(|side| side.inf() == side.sup()) {
            context.incumbent.improve(values[lane], sides.map(Interval::inf));
        } else if proved {
            context.incumbent.improve_by_box(values[lane], sides);
        }
        proved
    }

    /// Whether the conditions hold at the solution of the equations in a lane, if they are defined there.
    fn implies(&mut self, implied: Vec<Condition>, lane: usize, problem: &Problem<'_, A>) -> bool {
        // Other values are left as unknowns, so that the numbers stay short and the answer serves again.
        let held = self.sides.iter().zip(problem.domain).map(|(side, bounds)| {
            Some(side.lane(lane).range().inf()).filter(|x| [0.0, bounds.inf(), bounds.sup()].contains(x))
        });
        let mut held: Vec<_> = held.collect();
        self.pivots.chosen.iter().for_each(|pivot| held[pivot.variable] = None);
        let needs = |pivot: Pivot, condition: Condition| match condition {
            Condition::Row(row) => self.pivots.depends_on(row, pivot),
            Condition::Bounds(variable, _) => variable == pivot.variable,
        };
        let mut order: Vec<_> = (self.pivots.chosen.iter())
            .map(|&pivot| (!implied.iter().any(|&condition| needs(pivot, condition)), pivot.place))
            .collect();
        order.arrange();
        let equations = order.iter().map(|&(_, place)| self.pivots.equations[place]).collect();
        let likely = order.partition_point(|&(unlikely, _)| !unlikely);
        let claim = Claim { equations, held, implied };
        self.unproved = self.implications.unproved(claim, likely, problem.constraints, problem.stop);
        self.unproved.is_empty()
    }

    /// Leaves `K` in `self.sides`, and returns the lanes where it lies inside `X`. That lies in the domain unless
    /// it may reach `beyond`.
    #[inline(always)]
    fn contract(
        &mut self,
        centres: &[A],
        units: &[f64],
        beyond: bool,
        problem: &Problem<'_, A>,
        values: &mut [A],
    ) -> Mask {
        let (constraints, n, pivots) = (problem.constraints, centres.len(), &self.pivots);
        let room = |variable: usize| if beyond { Interval::ENTIRE } else { problem.domain[variable] };
        let mut buffer = Buffer::<A>::new(3 * n + constraints.len() * n);
        let (wide, rest) = buffer.split_at_mut(n);
        let (steps, rest) = rest.split_at_mut(n);
        let (column, jacobian) = rest.split_at_mut(n);
        self.sides.clear();
        self.sides.extend_from_slice(centres);
        wide.copy_from_slice(centres);
        constraints.enclose(centres, values);
        for &pivot in &pivots.chosen {
            let mut step = A::exact(0.0);
            for &other in &pivots.chosen {
                let Equation { row, value } = pivots.equations[other.place];
                step = step - (values[row] - value).times(A::Floats::splat(pivots.inverse(pivot, other)));
            }
            (steps[pivot.variable], self.sides[pivot.variable]) = (step, centres[pivot.variable] + step);
        }
        for _ in 0..INFLATIONS {
            for &pivot in &pivots.chosen {
                let (variable, centre) = (pivot.variable, centres[pivot.variable]);
                let least = centre.mag().mul_add(A::Floats::splat(1e-14), A::Floats::splat(1e-30 * units[variable]));
                let radius = A::proposed((self.sides[variable] - centre).mag().mul_add(A::Floats::splat(8.0), least));
                let bounds = A::constant(room(variable).into());
                wide[variable] = (centre + radius.hull(-radius)).intersect(bounds);
                self.sides[variable] = centre + steps[variable];
            }
            for block in &constraints.blocks {
                let gradients = &mut jacobian[block.rows.start * n..block.rows.end * n];
                if !block.function.jacobian(wide, &mut values[block.rows.clone()], gradients) {
                    return Mask::NONE;
                }
            }
            for (place, moved) in pivots.chosen.iter().enumerate() {
                if problem.stop.interrupts_matrix(n) {
                    return Mask::NONE;
                }
                column.fill(A::exact(0.0));
                column[place] = A::exact(1.0);
                for &other in &pivots.chosen {
                    let slope = jacobian[pivots.equations[other.place].row * n + moved.variable];
                    if !(slope.is_point() & slope.inf().equals(A::Floats::splat(0.0))).all() {
                        for (entry, &pivot) in column.iter_mut().zip(&pivots.chosen) {
                            *entry = *entry - slope.times(A::Floats::splat(pivots.inverse(pivot, other)));
                        }
                    }
                }
                let offset = wide[moved.variable] - centres[moved.variable];
                for (&entry, pivot) in column.iter().zip(&pivots.chosen) {
                    self.sides[pivot.variable] = self.sides[pivot.variable] + entry * offset;
                }
            }
            let (mut lanes, mut hopeful) = (Mask::ALL, Mask::ALL);
            for pivot in &pivots.chosen {
                let side = self.sides[pivot.variable];
                hopeful &= !side.empty() & values[pivots.equations[pivot.place].row].is(Regularity::Continuous);
                hopeful &= side.inside(A::constant(room(pivot.variable).into())) & side.mag().finite();
                lanes &= hopeful & side.inside(wide[pivot.variable]);
                self.sides[pivot.variable] = A::choose(hopeful, side.bare(), centres[pivot.variable]);
            }
            if lanes.any() || !hopeful.any() {
                return lanes;
            }
        }
        Mask::NONE
    }
}
