//! The tables of all bags: dropping the rows that hold no minimiser, and cutting the cells that hold the bound down.

use super::cuts::Cuts;
use super::messages::{self, Least, Link};
use super::table::{CORNERS, Row, Table, WIDTH};
use crate::interval::{Enclosure, Floats, Interval, LANES, Lanes, Mask, Sets};
use crate::kernels::{Function, Hessian, Plan};
use crate::methods::joint::side_by_side;
use crate::methods::regions::Regions;
use crate::steps::{Context, Problem};
use crate::structure::{Group, Terms, eliminate};
use gopt_graph::Arrange;

/// Fewer rows than this are not worth starting a thread for.
const ROWS_PER_THREAD: usize = 1_500;
/// A row is refined if its marginal is within some multiple of its loss of the bound. These limit the multiple.
const REACH: [f64; 2] = [0.25, 8.0];
/// The multiple is steered so that a round renews about this share of the rows.
const RENEWED: f64 = 0.4;
/// A row is fine enough if its loss is below this part of the mean loss along the least sum.
const FINE: f64 = 0.25;

/// Invariant: each point whose value is at most the best one known has a cell for each variable, such that every table
/// has the row of those cells.
pub(super) struct Tree {
    /// For each variable, in rising order.
    cells: Vec<Vec<Interval>>,
    /// Children come first, and the root is last.
    tables: Vec<Table>,
    children: Vec<Vec<Link>>,
    /// The objective as a function of the sum, if it is not the sum itself.
    outer: Option<Plan>,
    /// The last least sum.
    least: Option<Least>,
    /// The multiple within [`REACH`] that is in use.
    reach: f64,
    /// What has been spent, in interval additions.
    pub work: f64,
}

impl Tree {
    /// With one cell for each variable. `None` unless the terms form one tree of bags, none of which has all variables.
    ///
    /// The `best` point only guides it.
    pub fn new<A: Lanes>(problem: &Problem<'_, A>, best: Option<&[f64]>) -> Option<Self> {
        Self::of(problem.objective.signed_plan()?, problem.domain, best, &|| problem.stop.is_due())
    }

    fn of(
        function: (&Plan, bool),
        domain: &[Interval],
        best: Option<&[f64]>,
        stopped: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let (n, middle) = (domain.len(), Vec::from_iter(domain.iter().map(|side| side.mid())));
        let inside = Terms::inside(function, best.unwrap_or(&middle));
        let (terms, outer) = inside.map_or_else(|| (Terms::of(function), None), |(terms, outer)| (terms, Some(outer)));
        let most = WIDTH.min(n - 1);
        let supports = terms.supports(most)?;
        let bags = eliminate(n, &mut supports.iter().cloned(), most, stopped)?;
        // The parts of a plain sum are solved apart, each with a tree of its own.
        (outer.is_some() || bags[..n - 1].iter().all(|bag| bag.len() > 1)).then_some(())?;

        let mut turns = vec![0; n];
        bags.iter().enumerate().for_each(|(turn, bag)| turns[bag[0]] = turn);
        let mut children = Vec::from_iter(bags.iter().map(|_| Vec::new()));
        for (child, bag) in bags[..n - 1].iter().enumerate() {
            let parent = bag.get(1).map_or(n - 1, |&variable| turns[variable]);
            children[parent].push(Link::new(child, &bag[1..], &bags[parent]));
        }
        let mut groups = Vec::from_iter(bags.into_iter().map(|variables| Group { variables, terms: Vec::new() }));
        for (term, support) in supports.iter().enumerate() {
            groups[support.iter().map(|&variable| turns[variable]).min().unwrap_or(n - 1)].terms.push(term);
        }
        let table = |group: Group| {
            let is_read = |variable| group.terms.iter().any(|&term| supports[term].contains(variable));
            let reads = std::array::from_fn(|place| group.variables.get(place).is_some_and(is_read));
            let plan = (!stopped()).then(|| terms.plan(&group))?;
            Some(Table::new(group.variables, plan, reads))
        };
        let tables = groups.into_iter().map(table).collect::<Option<_>>()?;
        let cells = domain.iter().map(|&side| vec![side]).collect();
        Some(Self { cells, tables, children, outer, least: None, reach: 1.0, work: 0.0 })
    }

    /// The most variables in a bag.
    pub fn width(&self) -> usize {
        self.tables.iter().map(|table| table.variables.len()).max().unwrap_or(0)
    }

    /// Finds the lower bound, offers the point where it is taken, and drops the rows that are worse than the best value.
    ///
    /// `None` if the search stops.
    pub fn bound<A: Lanes>(&mut self, context: &mut Context<'_, A>) -> Option<f64> {
        for table in self.tables.iter_mut().filter(|_| self.least.is_none()) {
            let hessian = &mut Hessian::filled(table.variables.len(), A::exact(0.0));
            context.stats.hessian_evaluations += 1;
            context.stats.gradient_evaluations += 1;
            table.add(&[Row::new([0; WIDTH])], &[f64::NEG_INFINITY; CORNERS], &self.cells, hessian, context.problem);
        }
        let least = messages::pass::<A>(&mut self.tables, &self.children, &self.cells, context.problem.stop)?;
        if least.sum < f64::INFINITY {
            self.offer(&least, context);
        }
        let (lower, level) = self.through_outer::<A>(least.sum, context.incumbent.value);
        for table in &mut self.tables {
            let states = messages::states(&table.variables[1..], &self.cells);
            self.work += (300 + 4 * table.numbers.len() + 4 * states) as f64;
            table.drop_above(level.min(f64::MAX));
        }
        self.least = Some(least);
        Some(lower)
    }

    /// For the points where the sum is at least `sum` and the objective at most `best`: a lower bound on the objective,
    /// and an upper bound on the sum. The backward pass gives both, so the outer function need not be monotone.
    fn through_outer<A: Lanes>(&self, sum: f64, best: f64) -> (f64, f64) {
        let Some(outer) = self.outer.as_ref().filter(|_| sum < f64::INFINITY) else { return (sum, best) };
        let mut sums = [A::starting_at(A::Floats::splat(sum))];
        let values = outer.narrow(&mut sums, A::up_to(A::Floats::splat(best))).lane(0).range();
        if values.is_empty() {
            (f64::INFINITY, f64::NEG_INFINITY)
        } else {
            (values.inf(), sums[0].lane(0).range().sup())
        }
    }

    /// Offers the ends of the cells where the sum is least, and their middles.
    fn offer<A: Lanes>(&self, least: &Least, context: &mut Context<'_, A>) {
        let coordinate = |(cells, &(cell, end)): (&Vec<Interval>, &(u16, usize))| {
            let cell = cells[usize::from(cell)];
            let end = Some([cell.inf(), cell.sup()][end]).filter(|end| end.is_finite());
            A::from_fn(|lane| Enclosure::point(end.filter(|_| lane == 0).unwrap_or(cell.mid())))
        };
        let point: Vec<A> = self.cells.iter().zip(&least.states).map(coordinate).collect();
        context.stats.value_evaluations += 2;
        context.offer(Mask::first(2), &point, context.problem.objective.natural(&point));
    }

    /// For each variable and cell, whether the variable's own table has a row with it.
    fn living(&self) -> Vec<Vec<bool>> {
        let mut living = Vec::from_iter(self.cells.iter().map(|cells| vec![false; cells.len()]));
        for table in &self.tables {
            table.rows.iter().for_each(|row| living[table.variables[0]][usize::from(row.cells[0])] = true);
        }
        living
    }

    /// The rows of each table, with cells that follow each other joined.
    pub fn regions(&self) -> Vec<Regions> {
        let join = |(cells, living): (&Vec<Interval>, Vec<bool>)| {
            let (mut runs, mut run_of) = (Vec::<Interval>::new(), Vec::new());
            for (&cell, is_living) in cells.iter().zip(living) {
                match runs.last_mut() {
                    _ if !is_living => {}
                    Some(run) if cell.inf() <= run.sup() => *run = run.hull(cell),
                    _ => runs.push(cell),
                }
                run_of.push(is_living.then(|| runs.len() - 1));
            }
            (runs, run_of)
        };
        let joined: Vec<_> = self.cells.iter().zip(self.living()).map(join).collect();
        let regions = |Table { variables, rows, .. }: &Table| {
            let mut keys = Vec::<[usize; WIDTH]>::new();
            let key = |row: &Row| {
                let mut key = [0; WIDTH];
                for ((run, &variable), cell) in key.iter_mut().zip(variables).zip(row.cells) {
                    *run = joined[variable].1[usize::from(cell)]?;
                }
                Some(key)
            };
            for key in rows.iter().filter_map(key) {
                if keys.last() != Some(&key) {
                    keys.push(key);
                }
            }
            keys.arrange();
            keys.dedup();
            let sides = |key: [usize; WIDTH]| variables.iter().zip(key).map(|(&i, run)| joined[i].0[run]).collect();
            Regions::new(variables.clone(), keys.into_iter().map(sides).collect())
        };
        self.tables.iter().map(regions).collect()
    }

    /// For each variable and cell, whether it is to blame for a loss that holds the bound down.
    ///
    /// A row that is worse than the least sum by much of its own loss may stay coarse. So only a few cells of each
    /// variable are fine, however many losses add up along the chain.
    fn blamed(&self, Least { sum, losses, .. }: &Least) -> Vec<Vec<bool>> {
        let greatest = losses.iter().copied().fold(0.0, f64::max);
        let fine = (FINE * losses.iter().sum::<f64>() / losses.len() as f64).max(f64::MIN_POSITIVE);
        let is_near = |row: &Row| row.marginal <= *sum || row.marginal - sum <= self.reach * row.loss.min(greatest);
        let mut blamed = Vec::from_iter(self.cells.iter().map(|cells| vec![false; cells.len()]));
        for table in &self.tables {
            for row in table.rows.iter().filter(|row| row.loss >= fine && is_near(row)) {
                let place = usize::from(row.blamed);
                blamed[table.variables[place]][usize::from(row.cells[place])] = true;
            }
        }
        blamed
    }

    /// Cuts the cells that are blamed, and drops those without a row. Returns whether any could be cut within the
    /// `memory`; `None` if the search stops, which leaves the tree of no use.
    pub fn refine<A: Lanes>(&mut self, memory: usize, threads: usize, context: &mut Context<'_, A>) -> Option<bool> {
        let cuts = Cuts::new(&self.cells, &self.living(), &self.blamed(self.least.as_ref()?), context.problem.integers);
        let counts = Vec::from_iter(self.tables.iter().map(|table| cuts.rows(table)));
        let bytes = self.tables.iter().zip(&counts).map(|(table, &count)| cuts.bytes(table, count));
        if !cuts.any() || bytes.fold(0, usize::saturating_add) > memory {
            return Some(false);
        }
        let threads = threads.min(counts.iter().sum::<usize>() / ROWS_PER_THREAD);
        let mut jobs = Vec::from_iter(self.tables.iter_mut().zip(&counts).map(|(table, &count)| (table, count, None)));
        let problem = context.problem;
        side_by_side(&mut jobs, threads, problem.stop, &|(table, count, added)| {
            *added = cuts.apply(table, *count, problem)
        });
        let mut fresh = 0;
        for (table, _, added) in jobs {
            let added: usize = added?;
            (fresh, self.work) = (fresh + added, self.work + table.cost * added.next_multiple_of(LANES) as f64);
        }
        context.stats.hessian_evaluations += fresh as u64;
        context.stats.gradient_evaluations += fresh as u64;
        self.cells = cuts.cells;
        // Each round passes over all rows, so it should renew a fair share of them.
        let share = fresh as f64 / counts.iter().sum::<usize>().max(1) as f64;
        self.reach = (self.reach * (RENEWED / share).sqrt().clamp(0.5, 2.0)).clamp(REACH[0], REACH[1]);
        Some(true)
    }
}

#[cfg(test)]
impl Tree {
    /// The greatest bound that a table has for a point; infinite if one has no row for it.
    pub fn marginal_at<A: Lanes>(&self, point: &[f64]) -> f64 {
        let least = |Table { variables, rows, .. }: &Table| {
            let holds = |(&i, cell): (&usize, u16)| self.cells[i][usize::from(cell)].contains(point[i]);
            let rows = rows.iter().filter(|row| variables.iter().zip(row.cells).all(holds));
            rows.map(|row| row.marginal).fold(f64::INFINITY, f64::min)
        };
        self.through_outer::<A>(self.tables.iter().map(least).fold(f64::NEG_INFINITY, f64::max), f64::INFINITY).0
    }
}
