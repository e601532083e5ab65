//! Bounding one box by its relaxation.

use super::branching::{Branch, Branching};
use super::programme::{Hint, Programme};
use super::ranges::Ranges;
use crate::interval::Interval;
use crate::steps::{Incumbent, Integers, Stop};
use crate::structure::lifted::{Cell, Lifted};
use std::sync::Arc;

/// The most rounds of propagation, and of cuts, for one programme.
const PROPAGATIONS: usize = 6;
const SEPARATIONS: usize = 40;
/// Cuts end at the second round that gains less than this part of the gap.
const STALL: f64 = 0.05;
/// A box is bounded again if its sides lost this part of their width on average, without and with tightening.
const SHRUNK: [f64; 2] = [0.2, 0.05];
/// Tightening may cost so many times the programme for the objective.
const TIGHTENING: u64 = 12;

/// What a bounder needs from the search.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub incumbent: &'a Incumbent,
    pub integers: &'a Integers,
    pub stop: &'a Stop<'a>,
}

/// A box that may hold good points.
pub(super) struct Bounded {
    /// The range of each cell at those.
    pub ranges: Vec<Interval>,
    /// A lower bound on their values.
    pub lower: f64,
    /// Where the relaxation is least.
    pub hint: Hint,
    /// Whether that point seems admissible, and as good as the relaxation says.
    pub is_exact: bool,
    /// Whether another programme is likely to gain more than a cut.
    pub is_unfinished: bool,
    branch: Option<Branch>,
}

pub(super) struct Bounder {
    lifted: Lifted,
    branching: Branching,
    programme: Programme,
    /// The variables that some relation depends on.
    curved: Vec<usize>,
    /// The best value, and the cells at its point.
    best: (f64, Option<Vec<f64>>),
    work: u64,
}

impl Bounder {
    pub fn new(lifted: Lifted) -> Self {
        let mut is_read = lifted.operands();
        for (cell, kind) in lifted.cells.iter().enumerate().rev() {
            match kind {
                _ if !is_read[cell] => {}
                Cell::Column(operands) => operands.iter().for_each(|&cell| is_read[cell] = true),
                Cell::Sum(entries) => entries.iter().for_each(|&(cell, _)| is_read[cell] = true),
            }
        }
        let curved = (0..lifted.variables).filter(|&variable| is_read[variable]).collect();
        let (branching, programme) = (Branching::new(&lifted), Programme::default());
        Self { lifted, branching, programme, curved, best: (f64::INFINITY, None), work: 0 }
    }

    /// About how many operations were done.
    pub fn work(&self) -> u64 {
        self.work + self.programme.work()
    }

    /// Tangents at a minimiser close the gap of a convex problem at once.
    fn lift_best(&mut self, incumbent: &Incumbent) {
        if let Some(point) = incumbent.point.as_ref().filter(|_| incumbent.value < self.best.0) {
            let known = point.iter().map(|&x| Interval::point(x)).chain([1.0.into()]);
            let cells = known.chain(std::iter::repeat(Interval::ENTIRE)).take(self.lifted.cells.len());
            let mut ranges = Ranges::new(cells.collect(), Integers::NONE);
            let lifted = ranges.forward(&self.lifted).map(|()| ranges.of.iter().map(|range| range.mid()).collect());
            self.best = (incumbent.value, lifted);
        }
    }

    /// `None` if the box holds no good point. If it is to be `tightened`, each variable gets two programmes of its own.
    pub fn bound(
        &mut self,
        ranges: Vec<Interval>,
        last: &Hint,
        tightened: bool,
        setting: Setting<'_>,
    ) -> Option<Bounded> {
        self.lift_best(setting.incumbent);
        let mut ranges = Ranges::new(ranges, setting.integers);
        let bounded = self.narrow(&mut ranges, last, tightened, setting);
        self.work += ranges.work + 50 * self.lifted.cells.len() as u64;
        bounded
    }

    /// Bounds the two parts of a box; none if it cannot be cut.
    pub fn cut(&mut self, whole: &Bounded, setting: Setting<'_>) -> Vec<Option<Bounded>> {
        let Some(branch) = whole.branch else { return Vec::new() };
        let parts = branch.parts.map(|part| {
            let mut ranges = whole.ranges.clone();
            ranges[branch.cell] = part;
            self.bound(ranges, &whole.hint, false, setting)
        });
        let gap = (setting.incumbent.threshold - whole.lower).min(1.0 + whole.lower.abs());
        let gains = parts.each_ref().map(|part| part.as_ref().map_or(1.0, |part| (part.lower - whole.lower) / gap));
        self.branching.learn(&branch, gains.map(|gain| if gain.is_nan() { 0.0 } else { gain.clamp(0.0, 1.0) }));
        parts.into()
    }

    fn narrow(
        &mut self,
        ranges: &mut Ranges<'_>,
        last: &Hint,
        tightened: bool,
        setting: Setting<'_>,
    ) -> Option<Bounded> {
        let (objective, variables) = (self.lifted.objective, self.lifted.variables);
        ranges.restrict(objective, Interval::new(f64::NEG_INFINITY, setting.incumbent.value))?;
        ranges.propagate(&self.lifted, PROPAGATIONS)?;
        let work = self.programme.work();
        let before = ranges.of[..variables].to_vec();
        self.programme.build(&self.lifted, &ranges.of, last, self.best.1.as_deref(), setting.stop);
        let is_solved = self.minimise(&ranges.of, setting)?;
        self.programme.certify(&self.lifted, ranges, objective, 1.0)?;
        let (point, prices) = (self.programme.point.clone(), self.programme.prices(&self.lifted));
        let is_held_up = tightened && is_solved && self.tighten(ranges, self.programme.work() - work, setting.stop)?;
        let widths = if tightened { ranges.of.iter().map(|range| range.wid()).collect() } else { last.widths.clone() };
        self.branching.widths = Arc::clone(&widths);
        // The ratio of two infinite widths counts as 1.
        let lost = |&variable: &usize| 1.0 - (ranges.of[variable].wid() / before[variable].wid()).min(1.0);
        let enough = SHRUNK[usize::from(tightened)];
        let is_unfinished = is_held_up || self.curved.iter().map(lost).sum::<f64>() > enough * self.curved.len() as f64;

        let (blame, is_exact) = self.branching.blame(&self.lifted, &ranges.of, &point, &prices);
        let is_whole =
            setting.integers.variables().all(|variable| (point[variable] - point[variable].round()).abs() < 1e-6);
        let branch = self.branching.choose(&blame, &ranges.of, &point, setting.integers);
        let (ranges, is_exact) = (std::mem::take(&mut ranges.of), is_solved && is_exact && is_whole);
        let hint = Hint { point, binds: prices.iter().map(|&price| price > 0.0).collect(), widths };
        Some(Bounded { lower: ranges[objective].inf(), ranges, hint, is_exact, is_unfinished, branch })
    }

    /// Bounds cells by programmes of their own, after one that cost `work`. Says whether another round is wanted.
    fn tighten(&mut self, ranges: &mut Ranges<'_>, work: u64, stop: &Stop<'_>) -> Option<bool> {
        if self.programme.confine(&self.lifted, ranges, stop)? {
            return Some(true);
        }
        // The work doubles from one time to the next, so that a search which ends soon anyway loses little.
        let (so_far, most) = (self.programme.work(), TIGHTENING * work);
        self.programme.tighten(&self.lifted, ranges, &self.curved, so_far.min(most), stop)?;
        let half = self.curved.len() / 2;
        self.curved.rotate_left(half);
        Some(so_far < most && self.programme.work() >= 2 * so_far)
    }

    /// Solves and adds cuts until they gain little of the gap (Kelley).
    fn minimise(&mut self, ranges: &[Interval], setting: Setting<'_>) -> Option<bool> {
        let (mut last, mut stalls) = (f64::NEG_INFINITY, 0);
        for round in 0.. {
            if !self.programme.solve(&self.lifted, ranges, setting.stop)? {
                return Some(false);
            }
            let value = self.programme.point[self.lifted.objective];
            let gap = (setting.incumbent.threshold - value).min(1.0 + value.abs());
            stalls += usize::from(value - last < STALL * gap);
            if gap < 0.0
                || stalls == 2
                || round == SEPARATIONS
                || !self.programme.separate(&self.lifted, ranges, round < 2, setting.stop)
            {
                break;
            }
            last = value;
        }
        Some(true)
    }
}
