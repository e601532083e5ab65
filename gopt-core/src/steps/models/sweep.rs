//! One run of a program on Taylor models.

use super::curves::{after, compose, log_sum, surface};
use super::kinks::Kinks;
use super::model::{Basis, Model, only};
use super::rows::Rows;
use super::traces::{Trace, blame, trace_back};
use crate::interval::{Enclosure, Flaws, Floats, LANES, Lanes, Mask, Regularity, Sets, Truth, apply, reverse};
use crate::steps::constraints::Allowed;
use crate::steps::{Stop, vectorized};
use crate::structure::program::{Instruction, Operation, Program, Test};
use gopt_graph::Unary;
use std::mem::swap;

/// A series is computed where the distance to its centre is at most this many widths of that distance.
const NEAR: f64 = 64.0;

/// A question that divides the points of a box in two, asked of the result at a place: whether it passes a test, or
/// for a step function whether it is at most a level.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Question {
    Passes(usize, Test),
    AtMost(usize, f64),
}

/// A case of a box: the points that give this answer in each lane that has a question. A point where the quantity is
/// undefined counts as giving the answer no.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub questions: [Option<Question>; LANES],
    pub answer: bool,
}

/// A jump that a model had to span.
struct Jump<F> {
    place: usize,
    heights: F,
    /// For a step function, the level at which to ask.
    levels: F,
}

pub(super) struct Sweep<A: Lanes> {
    pub kinks: Kinks<A>,
    pub objective: Model<A>,
    /// The lanes in which some point of the case may be admissible.
    pub alive: Mask,
    /// Boxed, so that a result moves into its register as a pointer.
    #[allow(clippy::vec_box)]
    registers: Vec<Box<Model<A>>>,
    result: Box<Model<A>>,
    spare: [Model<A>; 3],
    traces: Vec<Trace>,
    /// The range of each instruction, if the last run was to keep them.
    ranges: Vec<A>,
    jumps: Vec<Jump<A::Floats>>,
}

impl<A: Lanes> Sweep<A> {
    pub fn new(program: &Program, basis: Basis, constraints: usize) -> Self {
        let rows = Rows::new(constraints + 64 + basis.variables * (8 + basis.variables / 4));
        Self {
            kinks: Kinks { basis, rows, symbols: 0, place: 0, lanes: Mask::NONE },
            objective: Model::new(),
            alive: Mask::NONE,
            registers: vec![Box::new(Model::new()); program.registers],
            result: Box::new(Model::new()),
            spare: [Model::new(), Model::new(), Model::new()],
            traces: vec![Trace::NEW; program.instructions.len()],
            ranges: Vec::new(),
            jumps: Vec::new(),
        }
    }

    /// Finds the model of the objective, which is output 0, and the rows, on the points of the boxes `x` that are in
    /// all `cases`. `None` if the search stops.
    #[inline(never)]
    pub fn run(&mut self, on: &Inputs<'_, A>, lanes: Mask, cases: &[Case]) -> Option<()> {
        (self.alive, self.kinks.lanes, self.kinks.symbols) = (lanes, lanes, 0);
        self.kinks.rows.clear();
        self.jumps.clear();
        let (list, mut place) = (&on.program.instructions, 0);
        self.ranges.resize(if on.keeps_ranges { list.len() } else { 0 }, A::entire());
        while place < list.len() {
            (place % 1024 != 1023 || !on.stop.interrupts()).then_some(())?;
            self.kinks.place = place;
            place = self.execute(on, place, cases);
            self.traces[place].defined = self.result.range.is(Regularity::Defined);
            if let Some(kept) = self.ranges.get_mut(place) {
                *kept = self.result.range;
            }
            swap(&mut self.result, &mut self.registers[list[place].register]);
            place += 1;
        }
        if !self.jumps.is_empty() || !self.kinks.rows.each().is_empty() {
            trace_back(&mut self.traces, list);
            self.kinks.rows.each().iter_mut().for_each(|row| row.lanes &= self.traces[row.place].is_reliable());
        }
        Some(())
    }

    /// Puts the model of an instruction into `result`, and returns its place, which is a later one after a skip.
    #[inline(always)]
    fn execute(&mut self, on: &Inputs<'_, A>, place: usize, cases: &[Case]) -> usize {
        let Self { kinks, registers, result, spare, .. } = self;
        let w = &mut **result;
        let (list, basis) = (&on.program.instructions, kinks.basis);
        let Instruction { operation, operands, .. } = &list[place];
        let of = |operand: usize| &*registers[list[operands[operand]].register];
        vectorized!(A, {
            let ([_, pair @ ..], one) = (&mut *spare, A::Floats::splat(1.0));
            match *operation {
                Operation::Variable(variable) => {
                    w.start(A::exact(0.0));
                    w.add_span(variable, Mask::ALL, on.x[variable]);
                    w.finish(on.x[variable].bare(), basis);
                }
                Operation::Sum(constant, ref weights) => {
                    let mut range = A::constant(constant);
                    w.start(range.bare());
                    for (operand, &weight) in weights.iter().enumerate() {
                        range = range + of(operand).range.scale(weight);
                        add_multiple(w, weight, of(operand));
                    }
                    w.finish(range, basis);
                }
                Operation::Product => w.multiply(of(0), of(1), basis),
                Operation::Curve(curve) => {
                    let domain = compose(w, curve, of(0), pair, basis);
                    kinks.rows.confine(place, kinks.lanes, of(0), domain);
                }
                Operation::Surface(function) => surface(w, function, [of(0), of(1)], basis),
                Operation::LogSum => log_sum(w, [of(0), of(1)], spare, basis),
                Operation::Steps(function) => {
                    let (value, u) = (apply::unary(function, of(0).range), of(0));
                    let (range, asked) = within_levels(value, place, cases);
                    if asked.any() {
                        let part = reverse::unary(function, range, u.range);
                        kinks.rows.confine(place, kinks.lanes & asked & !part.empty(), u, part.bare());
                    }
                    // The result is within 1 of the operand, on a known side.
                    let [below, above] = match function {
                        Unary::Floor => [-1.0, 0.0],
                        Unary::Ceil => [0.0, 1.0],
                        _ => [-0.5, 0.5],
                    };
                    w.start(A::between(A::Floats::splat(below), A::Floats::splat(above)));
                    w.add(one, u);
                    w.finish(range, basis);
                    let heights = only(range.wid().at_most(A::Floats::splat(2.0)), range.wid());
                    self.jumps.push(Jump { place, heights, levels: range.mid().floor() });
                }
                Operation::Abs => kinks.vee(w, of(0), 1.0, Mask::ALL),
                Operation::Max => kinks.max(w, &mut (0..operands.len()).map(of)),
                Operation::Branch(test) => {
                    let (zero, g) = (A::exact(0.0), of(0));
                    let mut truth = if test == Test::Negative { g.range.less(zero) } else { g.range.equal(zero) };
                    for case in cases {
                        let question = Some(Question::Passes(operands[0], test));
                        let asked = Mask::from_fn(|lane| case.questions[lane] == question);
                        truth = answered(truth, asked, case.answer);
                        if let Some(allowed) = side(test, case.answer) {
                            kinks.rows.confine(operands[0], kinks.lanes & asked, g, allowed);
                        }
                    }
                    let heights = kinks.branch(w, (truth, test == Test::Negative), [g, of(1), of(2)], pair);
                    self.traces[place].arms = [truth.yes, truth.no];
                    if !heights.equals(zero.inf()).all() {
                        self.jumps.push(Jump { place, heights, levels: heights });
                    }
                }
                Operation::Near(end) => {
                    let distance = of(0).range;
                    if !(kinks.lanes & distance.mig().at_most(distance.wid() * A::Floats::splat(NEAR))).any() {
                        w.copy(&registers[list[list[end].operands[0]].register]);
                        return end;
                    }
                }
                Operation::Either(ref needs) => {
                    let (original, other, mut lanes) = (of(0), of(1), Mask::ALL);
                    for (guard, &regularity) in needs.iter().enumerate() {
                        lanes &= of(2 + guard).range.is(regularity);
                    }
                    let range = A::choose(lanes, original.range.intersect(other.range), original.range);
                    let lanes = lanes & other.offset.wid().below(original.offset.wid());
                    w.start(A::exact(0.0));
                    w.add(only(lanes, one), other);
                    w.add(only(!lanes, one), original);
                    w.finish(range, basis);
                }
                Operation::Output(0) => {
                    self.alive &= !of(0).range.empty();
                    self.objective.copy(of(0));
                }
                Operation::Output(number) => {
                    let allowed = &on.allowed[number - 1];
                    self.alive &= !allowed.fails(of(0).range);
                    kinks.rows.confine(place, kinks.lanes, of(0), allowed.closure());
                }
            }
            place
        })
    }

    /// See [`blame`]. Needs: the last run kept the ranges.
    pub fn advise(&self, program: &Program, variables: &mut [A::Floats]) {
        blame(&self.traces, &self.ranges, &program.instructions, variables);
    }

    /// For each of `lanes`, the question at its highest jump, if that is a good part of all.
    pub fn questions(&self, program: &Program, lanes: Mask) -> [Option<Question>; LANES] {
        std::array::from_fn(|lane| {
            let jumps = self.jumps.iter().filter(|jump| (lanes & self.traces[jump.place].needed).has(lane));
            let height = |jump: &Jump<A::Floats>| jump.heights.to_array()[lane];
            let highest = jumps.clone().max_by(|a, b| height(a).total_cmp(&height(b)))?;
            (height(highest) > 0.0 && 4.0 * height(highest) >= jumps.map(height).sum::<f64>()).then_some(())?;
            let Instruction { operation, operands, .. } = &program.instructions[highest.place];
            Some(match *operation {
                Operation::Branch(test) => Question::Passes(operands[0], test),
                _ => Question::AtMost(highest.place, highest.levels.to_array()[lane]),
            })
        })
    }
}

/// What a sweep reads.
pub(super) struct Inputs<'a, A> {
    pub program: &'a Program,
    pub x: &'a [A],
    /// The range of each output after the first.
    pub allowed: &'a [Allowed],
    /// Whether advice may be wanted. Else a long program would only push itself out of the cache with its ranges.
    pub keeps_ranges: bool,
    pub stop: &'a Stop<'a>,
}

/// Adds a multiple by a number that is only known by its bounds.
#[inline(always)]
fn add_multiple<A: Lanes>(sum: &mut Model<A>, weight: Enclosure, term: &Model<A>) {
    let factor = A::constant(weight).bare();
    if weight.range().inf() != weight.range().sup() {
        sum.offset = sum.offset + (factor - A::at(factor.mid())) * term.range.bare();
    }
    sum.add(factor.mid(), term);
}

/// The closure of the numbers that give an answer, unless that is every number.
#[inline(always)]
fn side<A: Lanes>(test: Test, answer: bool) -> Option<A> {
    match (test, answer) {
        (Test::Negative, true) => Some(A::up_to(A::Floats::splat(0.0))),
        (Test::Negative, false) => Some(A::starting_at(A::Floats::splat(0.0))),
        (Test::Zero, _) => answer.then(|| A::exact(0.0)),
    }
}

/// The outcome of a test on the points that give an answer in the lanes that were `asked`.
#[inline(always)]
fn answered(truth: Truth, asked: Mask, answer: bool) -> Truth {
    let (yes, no) = (asked & Mask::splat(answer), asked & Mask::splat(!answer));
    let impossible = (yes & !truth.yes) | (no & !truth.no);
    let flaws = truth.flaws | Flaws::new(Regularity::Defined, asked) | Flaws::new(Regularity::Undefined, impossible);
    Truth { yes: (truth.yes & !no) | yes, no: (truth.no & !yes) | no, flaws }
}

/// The whole numbers in `range` that the cases leave to the step function at `place`, and the lanes that they ask.
#[inline(always)]
fn within_levels<A: Lanes>(mut range: A, place: usize, cases: &[Case]) -> (A, Mask) {
    let mut all = Mask::NONE;
    for case in cases {
        let levels = A::Floats::from_array(case.questions.map(|question| match question {
            Some(Question::AtMost(asked, level)) if asked == place => level,
            _ => f64::NAN,
        }));
        let (asked, level) = (levels.finite(), A::proposed(levels));
        let part = if case.answer { A::up_to(level.sup()) } else { A::starting_at((level + 1.0).inf()) };
        (range, all) = (A::choose(asked, after(range.intersect(part), range), range), all | asked);
    }
    (range, all)
}
