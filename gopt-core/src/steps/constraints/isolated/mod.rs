//! Proving that a box which constraints cross holds exactly one local minimiser.
//!
//! Needs: a bounded box `Y`, on which the objective and the undecided constraints are smooth, each of those reaches
//! one end only, which is not excluded, and each integer variable is one number. A variable is free if its side lies
//! inside the domain. An equality that follows exactly from the others is left out.
//!
//! 1. The gradients of the constraints are proved independent in the free variables. So every local minimiser in `Y`
//!    has multipliers (Karush, Kuhn and Tucker), and they are enclosed.
//! 2. Those of the inequalities and of the bounds have the right sign and are not 0. So all of those bind there, and
//!    the minimiser solves a square system.
//! 3. Krawczyk's test shows that the system has exactly one solution, and that all its Jacobians are regular.
//! 4. They are symmetric and form a convex set, so all have the same signs of eigenvalues. For one of them the Hessian
//!    is shown to be positive definite along the constraints. So it is at the solution, which is then a strict local
//!    minimiser.

mod systems;

use super::Allowed;
use super::implied::{Claim, Condition, Equation, Implications};
use super::pivots::Pivots;
use super::sample::unit_of;
use crate::interval::{Enclosure, Interval, LANES, Lanes, Regularity, Sets};
use crate::kernels::Hessian;
use crate::steps::{Integers, Problem, Stop};
use systems::{Krawczyk, ZERO, curves_upward, magnitude};

/// The functions and their gradients on one box.
struct Slopes {
    gradient: Vec<Interval>,
    values: Vec<Enclosure>,
    jacobian: Vec<Interval>,
}

/// [`Slopes::on`] for one problem.
type SlopesOn<'a> = dyn Fn(&[Interval], &[usize]) -> Option<Slopes> + 'a;

impl Slopes {
    /// `None` unless the objective and the `rows` are smooth.
    fn on<A: Lanes>(sides: &[Interval], rows: &[usize], problem: &Problem<'_, A>) -> Option<Self> {
        let (n, count, zero) = (sides.len(), problem.constraints.len(), A::exact(0.0));
        let sides: Vec<A> = sides.iter().map(|&side| A::constant(side.into())).collect();
        let (mut gradient, mut values, mut jacobian) = (vec![zero; n], vec![zero; count], vec![zero; count * n]);
        problem.objective.gradient(&sides, &mut gradient)?.is(Regularity::Smooth).any().then_some(())?;
        for block in problem.constraints.blocks.iter().filter(|block| rows.iter().any(|row| block.rows.contains(row))) {
            let gradients = &mut jacobian[block.rows.start * n..block.rows.end * n];
            block.function.jacobian(&sides, &mut values[block.rows.clone()], gradients).then_some(())?;
        }
        rows.iter().all(|&row| values[row].is(Regularity::Smooth).any()).then_some(())?;
        let [gradient, jacobian] = [gradient, jacobian].map(|all| all.iter().map(|one| one.lane(0).range()).collect());
        Some(Self { gradient, values: values.iter().map(|value| value.lane(0)).collect(), jacobian })
    }

    fn slope(&self, row: usize, variable: usize) -> Interval {
        self.jacobian[row * self.gradient.len() + variable]
    }

    /// A derivative of the Lagrangian.
    fn weighted(&self, variable: usize, equations: &[Equation], multipliers: &[Interval]) -> Interval {
        let terms = equations.iter().zip(multipliers);
        terms
            .fold(self.gradient[variable], |sum, (equation, &weight)| sum + self.slope(equation.row, variable) * weight)
    }
}

/// A problem without its functions. What sees only this is compiled once, and not for each type of lanes.
struct Limits<'a> {
    allowed: &'a [Allowed],
    domain: &'a [Interval],
    integers: &'a Integers,
    stop: &'a Stop<'a>,
}

/// The constraints that bind, as independent equations.
struct Face {
    equations: Vec<Equation>,
    /// For each of them, a free variable to solve it for.
    pivots: Vec<usize>,
    free: Vec<usize>,
    /// Of each variable.
    units: Vec<f64>,
}

impl Face {
    fn new(
        sides: &[Interval],
        rows: &[usize],
        slopes: &Slopes,
        problem: &Limits<'_>,
        is_proved: &dyn Fn(Claim) -> bool,
    ) -> Option<Self> {
        let (allowed, mut pivots) = (problem.allowed, Pivots::default());
        for &row in rows {
            let (allowed, range) = (allowed[row], slopes.values[row].range());
            let (low, high) = (range.inf() <= allowed.lower, allowed.upper <= range.sup());
            (allowed.is_equality() || (low != high && !allowed.strict[usize::from(high)])).then_some(())?;
            pivots.equations.push(Equation { row, value: if high { allowed.upper } else { allowed.lower } });
        }
        pivots.equations.iter().all(|equation| equation.value.is_finite()).then_some(())?;
        let is_free = |j: usize| {
            let bounds = problem.domain[j];
            !problem.integers.has(j) && bounds.inf() < sides[j].inf() && sides[j].sup() < bounds.sup()
        };
        let units: Vec<f64> =
            sides.iter().zip(problem.domain).map(|(side, &bounds)| unit_of(side.mid(), bounds)).collect();
        pivots.load(&Vec::from_iter(slopes.jacobian.iter().map(|slope| slope.mid())), &units);
        pivots.choose(&|row| allowed[row].is_equality(), &is_free, problem.stop);
        let equalities = pivots.chosen.len();
        pivots.choose(&|row| !allowed[row].is_equality(), &is_free, problem.stop);
        let equations: Vec<Equation> = pivots.chosen.iter().map(|pivot| pivots.equations[pivot.place]).collect();

        let left: Vec<usize> = rows.iter().copied().filter(|&row| !pivots.solves(row)).collect();
        if !left.is_empty() {
            let needs = |row: usize| pivots.chosen[..equalities].iter().any(|&pivot| pivots.depends_on(row, pivot));
            left.iter().all(|&row| allowed[row].is_equality() && needs(row)).then_some(())?;
            let implied = left.into_iter().map(Condition::Row).collect();
            let claim = Claim { equations: equations[..equalities].to_vec(), held: vec![None; sides.len()], implied };
            is_proved(claim).then_some(())?;
        }
        let free = (0..sides.len()).filter(|&j| is_free(j)).collect();
        Some(Self { equations, pivots: pivots.chosen.iter().map(|pivot| pivot.variable).collect(), free, units })
    }

    /// For each multiplier, the size at which its constraint changes by `scale` in a step of one unit.
    fn multiplier_units(&self, slopes: &Slopes, scale: f64) -> Vec<f64> {
        let length =
            |row: usize| self.free.iter().map(|&j| magnitude(slopes.slope(row, j)) * self.units[j]).sum::<f64>();
        let unit =
            |equation: &Equation| Some(scale / length(equation.row)).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        self.equations.iter().map(unit).collect()
    }

    /// Steps 1 and 2. Returns the multipliers, and moves the sides that are not free onto their bounds.
    fn press(&self, sides: &mut [Interval], slopes: &Slopes, problem: &Limits<'_>) -> Option<Vec<Interval>> {
        let columns = |&j: &usize| self.equations.iter().map(move |equation| slopes.slope(equation.row, j));
        let matrix: Vec<Interval> = self.pivots.iter().flat_map(columns).collect();
        let residuals: Vec<Interval> = self.pivots.iter().map(|&j| slopes.gradient[j]).collect();
        let scale = self.pivots.iter().map(|&j| magnitude(slopes.gradient[j]) * self.units[j]).sum();
        let units = self.multiplier_units(slopes, scale);
        let multipliers = Krawczyk::new(&matrix, &residuals, &units, problem.stop)?.contract(&[], &units)?;
        for (equation, multiplier) in self.equations.iter().zip(&multipliers) {
            let allowed = problem.allowed[equation.row];
            let presses = if equation.value == allowed.upper { multiplier.inf() > 0.0 } else { multiplier.sup() < 0.0 };
            (allowed.is_equality() || presses).then_some(())?;
        }
        for (j, (side, bounds)) in sides.iter_mut().zip(problem.domain).enumerate() {
            if problem.integers.has(j) || bounds.inf() == bounds.sup() {
                (side.inf() == side.sup()).then_some(())?;
            } else if !self.free.contains(&j) {
                let slope = slopes.weighted(j, &self.equations, &multipliers);
                let end = if slope.inf() > 0.0 { bounds.inf() } else { bounds.sup() };
                (!slope.is_empty() && !slope.contains(0.0) && side.contains(end)).then_some(())?;
                *side = Interval::point(end);
            }
        }
        Some(multipliers)
    }

    /// Encloses the Hessian of the Lagrangian in the free variables. Each lane gives that of one constraint.
    fn hessian<A: Lanes>(
        &self,
        sides: &[Interval],
        multipliers: &[Interval],
        problem: &Problem<'_, A>,
    ) -> Option<Vec<Interval>> {
        let (n, zero) = (sides.len(), A::exact(0.0));
        let sides: Vec<A> = sides.iter().map(|&side| A::constant(side.into())).collect();
        let (mut part, mut sum) = (Hessian::filled(n, zero), vec![ZERO; self.free.len().pow(2)]);
        let mut add = |part: &Hessian<A>, lane: usize, weight: Interval| {
            let entries =
                self.free.iter().flat_map(|&i| self.free.iter().map(move |&j| part[(i, j)].lane(lane).range()));
            let terms = sum.iter_mut().zip(entries).filter(|(_, entry)| *entry != ZERO);
            terms.for_each(|(sum, entry)| *sum = *sum + entry * weight);
        };
        problem.objective.hessian(&sides, &mut vec![zero; n], &mut part)?;
        add(&part, 0, Interval::point(1.0));
        for block in problem.constraints.blocks.iter().filter(|block| !block.linear) {
            let own = self.equations.iter().zip(multipliers).filter(|(equation, _)| block.rows.contains(&equation.row));
            for group in own.collect::<Vec<_>>().chunks(LANES) {
                let picks = |row: usize, lane: usize| group.get(lane).is_some_and(|(equation, _)| equation.row == row);
                let weight = |row: usize| A::from_fn(|lane| Enclosure::point(f64::from(picks(row, lane))));
                let weights: Vec<A> = block.rows.clone().map(weight).collect();
                let (mut values, mut gradients) = (vec![zero; weights.len()], vec![zero; weights.len() * n]);
                block
                    .function
                    .weighted_hessian(&sides, &weights, &mut values, &mut gradients, &mut part)
                    .then_some(())?;
                group.iter().enumerate().for_each(|(lane, &(_, &multiplier))| add(&part, lane, multiplier));
            }
        }
        Some(sum)
    }

    /// Steps 3 and 4, which narrow the free sides.
    ///
    /// Between two solutions, or from the centre to one, the system changes by a matrix of `[[H, J^T], [J, 0]]` times
    /// the step, with `H` at multipliers that step 1 encloses. The one solution in the box has those too.
    fn isolate(
        &self,
        sides: &mut [Interval],
        (slopes, hessian): (&Slopes, Vec<Interval>),
        multipliers: &[Interval],
        slopes_on: &SlopesOn<'_>,
        stop: &Stop<'_>,
    ) -> Option<()> {
        let (free, middle) = (self.free.len(), |value: &Interval| Interval::point(value.mid()));
        let gradient = |equation: &Equation| {
            let row = equation.row;
            self.free.iter().map(move |&j| slopes.slope(row, j))
        };
        let jacobian: Vec<Interval> = self.equations.iter().flat_map(gradient).collect();
        let size = free + self.equations.len();
        let matrix = (0..size * size).map(|place| match (place / size, place % size) {
            (i, j) if i < free && j < free => hessian[i * free + j],
            (i, j) if i.min(j) < free => jacobian[(i.max(j) - free) * free + i.min(j)],
            _ => ZERO,
        });

        let (centre, guesses) =
            (Vec::from_iter(sides.iter().map(middle)), Vec::from_iter(multipliers.iter().map(middle)));
        let at_centre = slopes_on(&centre, &Vec::from_iter(self.equations.iter().map(|it| it.row)))?;
        let stationarity = self.free.iter().map(|&j| at_centre.weighted(j, &self.equations, &guesses));
        let feasibility = self.equations.iter().map(|it| at_centre.values[it.row].range() - it.value);
        let residuals: Vec<Interval> = stationarity.chain(feasibility).collect();

        let mut units: Vec<f64> = self.free.iter().map(|&j| self.units[j]).collect();
        let change = |i: usize| magnitude(slopes.gradient[self.free[i]]) + magnitude(hessian[i * free + i]) * units[i];
        units.extend(self.multiplier_units(slopes, (0..free).map(|i| change(i) * units[i]).sum()));
        let offsets: Vec<Interval> = self.free.iter().map(|&j| sides[j] - centre[j]).collect();
        let image = Krawczyk::new(&Vec::from_iter(matrix), &residuals, &units, stop)?.contract(&offsets, &units)?;
        for (&j, &offset) in self.free.iter().zip(&image) {
            // The offsets were rounded outward, and the matrix is known only on the box.
            let side = centre[j] + offset;
            side.subset(sides[j]).then_some(())?;
            sides[j] = side;
        }

        let pivots: Vec<usize> = self.pivots.iter().map(|pivot| self.free.partition_point(|j| j < pivot)).collect();
        let [hessian, jacobian] = [hessian, jacobian].map(|matrix| matrix.iter().map(middle).collect());
        curves_upward(hessian, jacobian, &pivots, free, stop).then_some(())
    }
}

/// A box around the only local minimiser in `sides`, if that is proved. All constraints but the `rows` hold around it.
pub(crate) fn isolate<A: Lanes>(
    mut sides: Vec<Interval>,
    rows: &[usize],
    problem: &Problem<'_, A>,
) -> Option<Vec<Interval>> {
    sides.iter().all(|side| side.wid().is_finite()).then_some(())?;
    let inequalities = rows.iter().filter(|&&row| !problem.constraints.allowed[row].is_equality()).count();
    (inequalities <= sides.len()).then_some(())?;
    let Problem { constraints, domain, integers, stop, .. } = *problem;
    let limits = &Limits { allowed: &constraints.allowed, domain, integers, stop };
    let slopes_on = &|sides: &[Interval], rows: &[usize]| Slopes::on(sides, rows, problem);
    let is_proved = &|claim| Implications::default().unproved(claim, 0, constraints, stop).is_empty();
    let slopes = slopes_on(&sides, rows)?;
    let face = Face::new(&sides, rows, &slopes, limits, is_proved)?;
    let multipliers = face.press(&mut sides, &slopes, limits)?;
    let hessian = face.hessian(&sides, &multipliers, problem)?;
    face.isolate(&mut sides, (&slopes, hessian), &multipliers, slopes_on, stop).map(|()| sides)
}
