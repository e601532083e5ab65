//! The linear programme of a box: its rows, their scaling, and the bounds that its solutions prove.

use super::certificate::{Certificate, Row};
use super::confine::{Reach, confine};
use super::cuts::{self, Cut, Side};
use super::ranges::Ranges;
use super::simplex::{Outcome, Simplex};
use crate::interval::Interval;
use crate::steps::Stop;
use crate::structure::lifted::{Bend, Cell, Lifted, Relation};
use std::sync::Arc;

/// A cut is added if the point misses it by this much, after scaling.
const VIOLATED: f64 = 1e-9;

/// What the solution for one box suggests for its parts.
pub(super) struct Hint {
    /// The value of each cell.
    pub point: Vec<f64>,
    /// For each relation, whether one of its cuts binds.
    pub binds: Vec<bool>,
    /// The width of each cell on the whole domain.
    pub widths: Arc<[f64]>,
}

impl Hint {
    pub fn none(lifted: &Lifted) -> Self {
        Self {
            point: vec![0.0; lifted.cells.len()],
            binds: vec![false; lifted.relations.len()],
            widths: Arc::default(),
        }
    }
}

/// A sparse sum of columns under construction.
#[derive(Default)]
struct Gathered {
    values: Vec<f64>,
    places: Vec<u32>,
}

impl Gathered {
    fn add(&mut self, form: &[(u32, f64)], factor: f64) {
        for &(column, entry) in form {
            if self.values[column as usize] == 0.0 {
                self.places.push(column);
            }
            self.values[column as usize] += factor * entry;
        }
    }

    fn drain(&mut self) -> impl Iterator<Item = (u32, f64)> {
        let entries = self.places.drain(..).map(|column| (column, std::mem::take(&mut self.values[column as usize])));
        entries.filter(|&(_, entry)| entry != 0.0)
    }
}

/// The relations with their numbers, until the search stops. A programme that lacks some cuts is only weaker.
fn relations<'a>(lifted: &'a Lifted, stop: &'a Stop<'_>) -> impl Iterator<Item = (usize, &'a Relation)> {
    let all = lifted.relations.iter().map(|(_, relation)| relation).enumerate();
    all.take_while(|(number, _)| number % 16 != 15 || !stop.is_due())
}

/// A column of the simplex is the distance of a cell from its value at an origin, in a unit that suits the box.
#[derive(Default)]
pub(super) struct Programme {
    simplex: Simplex,
    certificate: Certificate,
    /// Each row with the factor by which it is scaled.
    rows: Vec<(Row, f64)>,
    /// The cell and the unit of each column. Cells that are fixed have none.
    columns: Vec<(usize, f64)>,
    /// For each cell, its value at the origin, and how it moves with the columns.
    origin: Vec<f64>,
    forms: Vec<Vec<(u32, f64)>>,
    gathered: Gathered,
    costs: Vec<f64>,
    /// The factor by which the costs are scaled.
    cost_scale: f64,
    /// The value of each cell at the last solution.
    pub point: Vec<f64>,
    /// For each relation, whether its cuts are likely to bind.
    likely: Vec<bool>,
    work: u64,
}

impl Programme {
    pub fn work(&self) -> u64 {
        self.work + self.simplex.work + self.certificate.work
    }

    /// States the programme, with its origin near the last solution, and tangents there and at the cells of `best`.
    pub fn build(&mut self, lifted: &Lifted, ranges: &[Interval], last: &Hint, best: Option<&[f64]>, stop: &Stop<'_>) {
        let near = &last.point;
        self.likely.clone_from(&last.binds);
        self.choose_columns(lifted, ranges, near);
        self.set_costs(lifted.objective, 1.0);
        let bounds = self
            .columns
            .iter()
            .map(|&(cell, unit)| [ranges[cell].inf(), ranges[cell].sup()].map(|end| (end - self.origin[cell]) / unit));
        self.simplex.reset(bounds, &self.costs);
        self.rows.clear();
        for (cell, kind) in lifted.cells.iter().enumerate() {
            if matches!(kind, Cell::Sum(_)) {
                // The objective's lower bound would only hide the multipliers of the other rows.
                let low = if cell == lifted.objective { f64::NEG_INFINITY } else { ranges[cell].inf() };
                self.push(Row::Sum(cell), &[(cell, 1.0)], Interval::new(low, ranges[cell].sup()), false);
            }
        }
        for (number, relation) in relations(lifted, stop) {
            match *relation {
                Relation::Product { result, factors } => {
                    cuts::of_product(result, factors, ranges).for_each(|cut| _ = self.push_cut(cut, number, false));
                }
                Relation::Curve { result, curve, operand, .. } if relation.holds_on(ranges) => {
                    let points = [Some(near[operand]), best.map(|best| best[operand])];
                    for sign in [1.0, -1.0] {
                        self.outline(Side { curve, range: ranges[operand], sign }, [result, operand, number], points);
                    }
                }
                Relation::Bowl { .. } => {
                    for point in [Some(&near[..]), best].into_iter().flatten() {
                        self.push_tangent(Self::tangent(relation, point), false);
                    }
                }
                _ => {}
            }
        }
    }

    fn choose_columns(&mut self, lifted: &Lifted, ranges: &[Interval], near: &[f64]) {
        self.columns.clear();
        self.origin.clear();
        self.forms.resize(ranges.len(), Vec::new());
        self.gathered.values.resize(ranges.len(), 0.0);
        for (cell, (kind, range)) in lifted.cells.iter().zip(ranges).enumerate() {
            self.forms[cell].clear();
            if let Cell::Sum(entries) = kind {
                self.origin.push(entries.iter().map(|&(cell, by)| self.origin[cell] * by.mid()).sum());
                entries.iter().for_each(|&(cell, by)| self.gathered.add(&self.forms[cell], by.mid()));
                self.forms[cell].extend(self.gathered.drain());
                continue;
            }
            let (origin, width) =
                (near[cell].clamp(-1e12, 1e12).max(range.inf()).min(range.sup()), range.sup() - range.inf());
            self.origin.push(origin);
            if width > 1e-13 * origin.abs() + 1e-100 {
                let unit = width.min(10.0 + origin.abs()).max(1e-4 * origin.abs());
                self.forms[cell].push((self.columns.len() as u32, unit));
                self.columns.push((cell, unit));
            }
        }
        self.point.clone_from(&self.origin);
    }

    fn set_costs(&mut self, cell: usize, sign: f64) {
        self.cost_scale = self.forms[cell].iter().fold(1e-300, |most, entry| entry.1.abs().max(most)).recip();
        self.costs.clear();
        self.costs.resize(self.columns.len(), 0.0);
        for &(column, entry) in &self.forms[cell] {
            self.costs[column as usize] = sign * entry * self.cost_scale;
        }
    }

    /// The first cuts of one side of a curve.
    fn outline(&mut self, side: Side, [result, operand, number]: [usize; 3], points: [Option<f64>; 2]) {
        let (low, high) = (side.range.inf(), side.range.sup());
        let mut lines = [None; 5];
        match side.bend() {
            _ if low == high => {}
            Bend::Concave => lines[0] = side.secant(),
            Bend::Convex => {
                // A tangent far out says little, and spoils the scaling.
                let centre = self.origin[operand].max(low).min(high);
                let reach = 1e3 * (1.0 + centre.abs());
                let mut places = vec![low.max(centre - reach), high.min(centre + reach)];
                let middle = 0.5 * (places[0] + places[1]);
                for place in points.into_iter().rev().flatten().chain([middle]).filter(|&u| low < u && u < high) {
                    places.extend((!places.contains(&place)).then_some(place));
                }
                lines.iter_mut().zip(places).for_each(|(line, place)| *line = side.tangent(place));
            }
            Bend::Unknown => lines[0] = side.support(side.range.mid(), &mut self.work),
        }
        for line in lines.into_iter().flatten() {
            self.work += 200;
            self.push_cut(side.cut(line, result, operand), number, false);
        }
    }

    fn tangent(relation: &Relation, point: &[f64]) -> Option<Cut<Vec<(usize, f64)>>> {
        let Relation::Bowl { result, bowl, operands } = relation else { return None };
        cuts::of_bowl(*result, *bowl, operands, point)
    }

    fn push_tangent(&mut self, cut: Option<Cut<Vec<(usize, f64)>>>, if_violated: bool) -> bool {
        self.work += cut.as_ref().map_or(0, |cut| 200 * cut.entries.len() as u64);
        cut.is_some_and(|cut| self.push(Row::Long(cut.clone()), &cut.entries, cut.range, if_violated))
    }

    fn push_cut(&mut self, cut: Cut, relation: usize, if_violated: bool) -> bool {
        self.push(Row::Cut(cut, relation), &cut.entries, cut.range, if_violated)
    }

    fn push(&mut self, row: Row, entries: &[(usize, f64)], range: Interval, if_violated: bool) -> bool {
        let at = |point: &[f64]| entries.iter().map(|&(cell, by)| point[cell] * by).sum::<f64>();
        entries.iter().for_each(|&(cell, by)| self.gathered.add(&self.forms[cell], by));
        let Gathered { values, places } = &self.gathered;
        self.work += 80 + 8 * places.len() as u64;
        let scale = places.iter().map(|&column| values[column as usize].powi(2)).sum::<f64>().sqrt().recip();
        let origin = at(&self.origin);
        let is_wanted = scale.is_normal()
            && origin.is_finite()
            && !range.is_empty()
            && range != Interval::ENTIRE
            && (!if_violated || (range.inf() - at(&self.point)) * scale > VIOLATED);
        let scaled = self.gathered.drain().map(|(column, entry)| (column, entry * scale));
        if is_wanted {
            let is_likely = if_violated || !matches!(row, Row::Cut(_, relation) if !self.likely[relation]);
            self.simplex.push_row(scaled, [range.inf(), range.sup()].map(|end| (end - origin) * scale), is_likely);
            self.rows.push((row, scale));
        } else {
            scaled.for_each(drop);
        }
        is_wanted
    }

    /// Adds cuts that the point misses, and says whether there were any.
    pub fn separate(&mut self, lifted: &Lifted, ranges: &[Interval], with_supports: bool, stop: &Stop<'_>) -> bool {
        let mut added = false;
        for (number, relation) in relations(lifted, stop) {
            added |= self.push_tangent(Self::tangent(relation, &self.point), true);
            let Relation::Curve { result, curve, operand, .. } = *relation else { continue };
            let range = ranges[operand];
            let u = self.point[operand].max(range.inf()).min(range.sup());
            // At an end the slope may be infinite.
            let inward = u + 1e-3 * (range.mid() - u);
            let value = curve.value(u.into());
            let error = if value.is_empty() { curve.value(inward.into()) } else { value }.mid() - self.point[result];
            self.work += 100;
            if relation.holds_on(ranges) && error.abs() > 1e-13 * self.point[result].abs() {
                let side = Side { curve, range, sign: error.signum() };
                let line = match side.bend() {
                    Bend::Convex => side.tangent(u).or_else(|| side.tangent(inward)),
                    Bend::Unknown if with_supports => side.support(u, &mut self.work),
                    _ => continue,
                };
                self.work += 200;
                added |= line.is_some_and(|line| self.push_cut(side.cut(line, result, operand), number, true));
            }
        }
        added
    }

    fn read_point(&mut self) {
        for ((value, origin), form) in self.point.iter_mut().zip(&self.origin).zip(&self.forms) {
            let moved: f64 = form.iter().map(|&(column, entry)| entry * self.simplex.point[column as usize]).sum();
            *value = if (origin + moved).is_finite() { origin + moved } else { 0.0 };
            self.work += 3 + form.len() as u64;
        }
    }

    /// Minimises the objective, and says whether that succeeded; `None` if there is proved to be no good point.
    pub fn solve(&mut self, lifted: &Lifted, ranges: &[Interval], stop: &Stop<'_>) -> Option<bool> {
        if self.columns.is_empty() {
            return Some(false);
        }
        let outcome = self.simplex.restore(stop);
        if outcome == Outcome::Infeasible {
            let ray = self.simplex.ray.iter().map(|&(row, by)| (&self.rows[row].0, by * self.rows[row].1));
            self.certificate.prove(lifted, ranges, None, ray);
            (self.certificate.bound <= 0.0).then_some(())?;
        }
        self.read_point();
        Some(outcome == Outcome::Optimal)
    }

    fn multipliers<'a>(
        simplex: &'a Simplex,
        rows: &'a [(Row, f64)],
        cost_scale: f64,
    ) -> impl Iterator<Item = (&'a Row, f64)> {
        simplex.multipliers().map(move |(row, by)| (&rows[row].0, by * rows[row].1 / cost_scale))
    }

    /// For each relation, how much the objective would gain for each unit by which its cuts were moved.
    pub fn prices(&self, lifted: &Lifted) -> Vec<f64> {
        let mut prices = vec![0.0; lifted.relations.len()];
        for (row, multiplier) in Self::multipliers(&self.simplex, &self.rows, self.cost_scale) {
            if let &Row::Cut(_, relation) = row {
                prices[relation] += multiplier.abs();
            }
        }
        prices
    }

    /// Narrows `ranges` by what the multipliers prove about `sign * cell`.
    pub fn certify(&mut self, lifted: &Lifted, ranges: &mut Ranges<'_>, cell: usize, sign: f64) -> Option<()> {
        let multipliers = Self::multipliers(&self.simplex, &self.rows, self.cost_scale);
        self.certificate.prove(lifted, &ranges.of, Some((cell, sign)), multipliers);
        self.certificate.narrow(ranges, (ranges.of[cell] * sign).sup())?;
        ranges.restrict(cell, Interval::new(self.certificate.bound, f64::INFINITY) * sign)
    }

    /// Bounds the columns that have an infinite end, and says whether any got one. Needs what `tighten` does.
    pub fn confine(&mut self, lifted: &Lifted, ranges: &mut Ranges<'_>, stop: &Stop<'_>) -> Option<bool> {
        let endless = self.columns.iter().map(|&(cell, _)| cell).filter(|&cell| !ranges.of[cell].wid().is_finite());
        let mut reaches = Vec::new();
        for cell in endless.collect::<Vec<_>>().into_iter().take_while(|_| !stop.is_due()) {
            // The magnitude is the greater of `-sign * cell` for both signs.
            let mut reach = Reach { cell, reach: 0.0, others: Vec::new() };
            for sign in [1.0, -1.0] {
                let mut least = (ranges.of[cell] * sign).inf();
                if least == f64::NEG_INFINITY {
                    self.set_costs(cell, sign);
                    self.simplex.minimise(&self.costs, stop);
                    let multipliers = Self::multipliers(&self.simplex, &self.rows, self.cost_scale);
                    self.certificate.prove(lifted, &ranges.of, Some((cell, sign)), multipliers);
                    least = self.certificate.finite_part;
                    reach.others.extend(&self.certificate.endless);
                }
                reach.reach = reach.reach.max(-least);
            }
            reaches.push(reach);
        }
        let (cells, range) = confine(reaches);
        let were_endless = cells.iter().any(|&cell| !ranges.of[cell].subset(Interval::new(f64::MIN, f64::MAX)));
        cells.iter().try_for_each(|&cell| ranges.restrict(cell, range))?;
        Some(were_endless)
    }

    /// Minimises and maximises each of `cells`, but for the ends that some solution has reached (Gleixner and others).
    /// Needs a successful `solve`, and leaves the programme unfit for another. It ends after about this much `work`.
    pub fn tighten(
        &mut self,
        lifted: &Lifted,
        ranges: &mut Ranges<'_>,
        cells: &[usize],
        work: u64,
        stop: &Stop<'_>,
    ) -> Option<()> {
        let last = self.work() + work;
        let mut ends: Vec<(usize, f64)> =
            [1.0, -1.0].iter().flat_map(|&sign| cells.iter().map(move |&cell| (cell, sign))).collect();
        ends.reverse();
        loop {
            ends.retain(|&(cell, sign)| {
                let (range, value) = (ranges.of[cell], self.point[cell]);
                let room = if sign > 0.0 { value - range.inf() } else { range.sup() - value };
                room > 0.02 * (range.sup() - range.inf()).min(1e9) && !self.forms[cell].is_empty()
            });
            let Some((cell, sign)) = ends.pop().filter(|_| self.work() < last && !stop.is_due()) else {
                return Some(());
            };
            self.set_costs(cell, sign);
            self.simplex.minimise(&self.costs, stop);
            self.certify(lifted, ranges, cell, sign)?;
            self.read_point();
        }
    }
}
