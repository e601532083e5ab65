//! Cutting and dropping cells, and carrying the rows over to the new ones.

use super::messages;
use super::table::{CORNERS, Row, Table};
use crate::interval::{Floats, Interval, LANES, Lanes};
use crate::kernels::Hessian;
use crate::search::cut_point;
use crate::steps::{Integers, Problem};

/// Beside the middle, since optimisers like round numbers.
const CUT: f64 = 0.481_7;

/// What becomes of a cell.
#[derive(Clone, Copy)]
struct Change {
    /// The number of its first new cell, and how many it has: 0, 1 or 2.
    first: u32,
    count: u32,
    /// If it is cut: the shares of its width at which the first ends and the second begins. NaN if it is too wide.
    shares: [f64; 2],
}

/// New cells for every variable.
pub(super) struct Cuts {
    pub cells: Vec<Vec<Interval>>,
    changes: Vec<Vec<Change>>,
}

impl Cuts {
    /// Drops the cells that are not `living`, and cuts those that are `blamed` if they can be cut.
    pub fn new(old: &[Vec<Interval>], living: &[Vec<bool>], blamed: &[Vec<bool>], integers: &Integers) -> Self {
        let mut this = Self { cells: vec![Vec::new(); old.len()], changes: vec![Vec::new(); old.len()] };
        for (variable, (cells, changes)) in this.cells.iter_mut().zip(&mut this.changes).enumerate() {
            for (number, &cell) in old[variable].iter().enumerate() {
                let (first, mut shares) = (cells.len() as u32, [f64::NAN; 2]);
                match blamed[variable][number].then(|| cut_point(cell, CUT)).flatten() {
                    _ if !living[variable][number] => {}
                    Some(point) => {
                        let [low, high] = halves(cell, point, integers.has(variable));
                        let width = Some(cell.sup() - cell.inf()).filter(|width| width.is_finite()).unwrap_or(f64::NAN);
                        shares = [low.sup(), high.inf()].map(|end| (end - cell.inf()) / width);
                        cells.extend([low, high]);
                    }
                    None => cells.push(cell),
                }
                changes.push(Change { first, count: cells.len() as u32 - first, shares });
            }
        }
        this
    }

    pub fn any(&self) -> bool {
        self.changes.iter().flatten().any(|change| change.count > 1)
    }

    /// How many rows a table will have.
    pub fn rows(&self, table: &Table) -> usize {
        let changes = Vec::from_iter(table.variables.iter().map(|&variable| &self.changes[variable][..]));
        let count =
            |row: &Row| changes.iter().zip(row.cells).map(|(of, cell)| of[usize::from(cell)].count).product::<u32>();
        table.rows.iter().map(|row| count(row) as usize).sum()
    }

    /// The memory that a table of so many rows and its messages will need.
    pub fn bytes(&self, table: &Table, rows: usize) -> usize {
        let states = messages::states(&table.variables[1..], &self.cells);
        let can_number = self.cells[table.variables[0]].len() <= usize::from(u16::MAX);
        let bytes = (rows * (size_of::<Row>() + 8 * table.corners())).saturating_add(states.saturating_mul(16));
        if can_number { bytes } else { usize::MAX }
    }

    /// Replaces each row by those of the new cells, which are `count` in all. Returns how many of them are fresh, or
    /// `None` if the search stops.
    pub fn apply<A: Lanes>(&self, table: &mut Table, count: usize, problem: &Problem<'_, A>) -> Option<usize> {
        let changes = Vec::from_iter(table.variables.iter().map(|&variable| &self.changes[variable][..]));
        let (corners, mut kept, mut fresh, mut inherited) = (table.corners(), 0, Vec::new(), Vec::new());
        for index in 0..table.rows.len() {
            let (old, mut parts, numbers) = (table.rows[index].cells, 1, index * corners..(index + 1) * corners);
            let row = &mut table.rows[index];
            for (cell, changes) in row.cells.iter_mut().zip(&changes) {
                let change = &changes[usize::from(*cell)];
                (*cell, parts) = (change.first as u16, parts * change.count);
            }
            if parts == 1 {
                if kept < index {
                    table.rows[kept] = table.rows[index];
                    table.numbers.copy_within(numbers, kept * corners);
                }
                kept += 1;
            } else if parts > 1 {
                let first = fresh.len();
                fresh.push(Row::new(row.cells));
                inherited.extend_from_slice(&table.numbers[numbers]);
                for (place, changes) in changes.iter().enumerate() {
                    let Change { count: 2, shares, .. } = changes[usize::from(old[place])] else { continue };
                    for part in first..fresh.len() {
                        let mut upper = fresh[part];
                        upper.cells[place] += 1;
                        fresh.push(upper);
                        let upper = divide(&mut inherited[part * corners..][..corners], place, shares);
                        inherited.extend_from_slice(&upper[..corners]);
                    }
                }
            }
        }
        table.rows.truncate(kept);
        table.numbers.truncate(kept * corners);
        table.rows.reserve_exact(count - kept);
        table.numbers.reserve_exact((count - kept) * corners);
        let hessian = &mut Hessian::filled(table.variables.len(), A::exact(0.0));
        for (batch, (rows, inherited)) in fresh.chunks(LANES).zip(inherited.chunks(LANES * corners)).enumerate() {
            if (batch % 64 == 0 || table.cost > 1e3) && problem.stop.is_due() {
                return None;
            }
            table.add(rows, inherited, &self.cells, hessian, problem);
        }
        Some(fresh.len())
    }
}

/// Two cells that cover the admissible points of one, given a point inside it.
fn halves(cell: Interval, point: f64, is_integer: bool) -> [Interval; 2] {
    // Rounding down loses no whole number where they lie closer together than the `f64` values.
    let (below, above) = if is_integer { (point.floor(), point.floor().add_down(1.0)) } else { (point, point) };
    [Interval::new(cell.inf(), below.max(cell.inf())), Interval::new(above.min(cell.sup()), cell.sup())]
}

/// Restricts the multilinear function through `numbers` to the lower part of a cut, and returns it on the upper part.
fn divide(numbers: &mut [f64], place: usize, shares: [f64; 2]) -> [f64; CORNERS] {
    let mut upper = [0.0; CORNERS];
    for low in (0..numbers.len()).filter(|corner| corner >> place & 1 == 0) {
        let (high, a) = (low | 1 << place, numbers[low]);
        let b = numbers[high];
        // A share is off by at most 1.6 `EPSILON`, and the four roundings here add at most 2 of `|a| + |b|`.
        let margin = 8.0 * f64::EPSILON * (a.abs() + b.abs()) + f64::MIN_POSITIVE;
        let at = |share: f64| {
            Some(a + share * (b - a) - margin).filter(|at| at.is_finite()).unwrap_or(a.min(b)).max(a.min(b))
        };
        (numbers[high], upper[low], upper[high]) = (at(shares[0]), at(shares[1]), b);
    }
    upper
}
