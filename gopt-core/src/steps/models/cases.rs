//! Bounding boxes by Taylor models, with each side of a jump as a case of its own.

use super::bound::{Lagrangian, Outcome};
use super::model::Basis;
use super::sweep::{Case, Inputs, Sweep};
use crate::interval::{Floats, Lanes, Mask, Sets};
use crate::steps::{Problem, vectorized};
use crate::structure::program::Program;

/// With more variables, the models are linear.
const MOST_QUADRATIC: usize = 10;
/// How many jumps of one box get their cases.
const MOST_QUESTIONS: usize = 3;

pub(super) struct Cases<A: Lanes> {
    program: Program,
    sweep: Sweep<A>,
    lagrangian: Lagrangian<A>,
    cases: Vec<Case>,
    /// If it has a place for each variable, the next run says there how much a cut across it gains.
    pub advice: Vec<A::Floats>,
}

impl<A: Lanes> Cases<A> {
    pub fn new(program: Program, problem: &Problem<'_, A>) -> Self {
        let variables = problem.domain.len();
        let basis = Basis { variables, is_quadratic: variables <= MOST_QUADRATIC };
        let sweep = Sweep::new(&program, basis, problem.constraints.len());
        Self {
            program,
            sweep,
            lagrangian: Lagrangian::new(variables, basis.is_quadratic),
            cases: Vec::new(),
            advice: Vec::new(),
        }
    }

    /// The rough cost of one run, in interval additions.
    pub fn cost(&self) -> f64 {
        let (basis, program) = (self.sweep.kinks.basis, &self.program);
        let operands: usize = program.instructions.iter().map(|instruction| 1 + instruction.operands.len()).sum();
        let programme = if program.is_piecewise() { 8 * basis.variables.pow(3) } else { basis.variables.pow(2) };
        (operands * (30 + basis.symbols() / 2) + 500 + programme) as f64
    }

    /// Bounds the admissible points of the boxes `x` whose value is at most `level`. A bound of `enough` needs no
    /// cases. `None` if the search stops.
    #[inline(never)]
    pub fn bound(
        &mut self,
        problem: &Problem<'_, A>,
        x: &[A],
        lanes: Mask,
        [enough, level]: [f64; 2],
    ) -> Option<Outcome<A>> {
        (!problem.stop.interrupts()).then_some(())?;
        let (allowed, keeps_ranges) = (&problem.constraints.allowed, self.cases.is_empty() && !self.advice.is_empty());
        let inputs = Inputs { program: &self.program, x, allowed, keeps_ranges, stop: problem.stop };
        self.sweep.run(&inputs, lanes, &self.cases)?;
        let mut whole = self.lagrangian.bound(&mut self.sweep, A::Floats::splat(level), problem.stop);
        let open = whole.alive & whole.lower.below(A::Floats::splat(enough));
        if keeps_ranges && whole.alive.any() {
            self.sweep.advise(&self.program, &mut self.advice);
        }
        if self.cases.len() == MOST_QUESTIONS || !open.any() {
            return Some(whole);
        }
        let questions = self.sweep.questions(&self.program, open);
        let asked = Mask::from_fn(|lane| questions[lane].is_some());
        if !asked.any() {
            return Some(whole);
        }
        let [yes, no] = [true, false].map(|answer| {
            self.cases.push(Case { questions, answer });
            let outcome = self.bound(problem, x, asked, [enough, level]);
            self.cases.pop();
            outcome
        });
        let (yes, no) = (yes?, no?);
        // Every point is in one of the two cases.
        vectorized!(A, {
            let leads = yes.alive & (!no.alive | yes.lower.at_most(no.lower));
            let lower = A::Floats::select(leads, yes.lower, no.lower);
            whole.lower = A::Floats::select(asked, lower.greater(whole.lower), whole.lower);
            whole.alive &= !asked | yes.alive | no.alive;
            for (i, (side, least)) in whole.sides.iter_mut().zip(&mut whole.least).enumerate() {
                let parts = yes.sides[i].emptied(!yes.alive).hull(no.sides[i].emptied(!no.alive));
                let common = A::choose(asked, side.intersect(parts), *side);
                (whole.alive, *side) = (whole.alive & !common.empty(), common.bare());
                *least = A::Floats::select(asked, A::Floats::select(leads, yes.least[i], no.least[i]), *least);
            }
        });
        Some(whole)
    }
}
