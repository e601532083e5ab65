//! What a sweep notes about each instruction, and what follows from that backward.

use crate::interval::{Floats, Lanes, Mask, Regularity, Sets};
use crate::steps::vectorized;
use crate::structure::program::{Instruction, Operation};

/// An operand that has any width gets at least this part of the weight of its user.
const LEAST_SHARE: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// Where it is defined throughout the box.
    pub defined: Mask,
    /// Of a branch: where each arm may be taken.
    pub arms: [Mask; 2],
    /// Where a point at which it is undefined is not admissible.
    required: Mask,
    /// Where the outputs may depend on it.
    pub needed: Mask,
}

impl Trace {
    pub const NEW: Self = Self { defined: Mask::ALL, arms: [Mask::ALL; 2], required: Mask::NONE, needed: Mask::NONE };

    /// After [`trace_back`]: the lanes where it matters, and is defined at every admissible point.
    pub fn is_reliable(&self) -> Mask {
        self.required | (self.defined & self.needed)
    }
}

/// Finds where each instruction is required and needed.
pub(super) fn trace_back(traces: &mut [Trace], list: &[Instruction]) {
    traces.iter_mut().for_each(|trace| (trace.required, trace.needed) = (Mask::NONE, Mask::NONE));
    for (place, Instruction { operation, operands, .. }) in list.iter().enumerate().rev() {
        if matches!(operation, Operation::Output(_)) {
            (traces[place].required, traces[place].needed) = (Mask::ALL, Mask::ALL);
        }
        let Trace { required, needed, arms, .. } = traces[place];
        for (number, &operand) in operands.iter().enumerate() {
            let (always, sometimes) = match (operation, number) {
                (Operation::Branch(_), 1 | 2) => (!arms[2 - number], arms[number - 1]),
                (Operation::Either(_), 1..) => (Mask::NONE, Mask::ALL),
                _ => (Mask::ALL, Mask::ALL),
            };
            traces[operand].required |= required & always;
            traces[operand].needed |= needed & sometimes;
        }
    }
}

/// Shares out the width of the objective among the variables: a smear that also sees jumps. It only advises.
#[inline(never)]
pub(super) fn blame<A: Lanes>(traces: &[Trace], ranges: &[A], list: &[Instruction], variables: &mut [A::Floats]) {
    vectorized!(A, {
        let (zero, mut parts) = (A::Floats::splat(0.0), Vec::new());
        variables.fill(zero);
        let mut weights = vec![zero; list.len()];
        for (place, instruction) in list.iter().enumerate().rev() {
            let weight = match instruction.operation {
                Operation::Output(0) => A::Floats::splat(1.0),
                _ => weights[place],
            };
            if let Operation::Variable(variable) = instruction.operation {
                variables[variable] = variables[variable] + weight;
            }
            if weight.equals(zero).all() {
                continue;
            }
            let mut total = A::Floats::splat(1e-280);
            parts.clear();
            for number in 0..instruction.operands.len() {
                let (counts, part) = part(ranges, place, instruction, traces[place].arms, number);
                let counts = counts & !ranges[instruction.operands[number]].is_point();
                let part =
                    A::Floats::select(counts, part.lesser(A::Floats::splat(1e100)) + A::Floats::splat(1e-200), zero);
                total = total + part;
                parts.push((counts, part));
            }
            for (&operand, &(counts, part)) in instruction.operands.iter().zip(&parts) {
                let share = A::Floats::select(counts, (part / total).greater(A::Floats::splat(LEAST_SHARE)), zero);
                weights[operand] = weights[operand] + weight * share;
            }
        }
    });
}

/// Where an operand bears on the result, and about how much width it gives to it.
#[inline(always)]
fn part<A: Lanes>(
    ranges: &[A],
    place: usize,
    instruction: &Instruction,
    arms: [Mask; 2],
    number: usize,
) -> (Mask, A::Floats) {
    let (range, of) = (ranges[place], |number: usize| ranges[instruction.operands[number]]);
    let (own, width) = (of(number), of(number).wid());
    match &instruction.operation {
        Operation::Sum(_, weights) => (Mask::ALL, width * A::constant(weights[number]).mag()),
        Operation::Product => (Mask::ALL, width * of(1 - number).mag()),
        Operation::Max => (range.inf().below(own.sup()) | !own.is(Regularity::Defined), own.sup() - range.inf()),
        Operation::Branch(_) if number == 0 => ((arms[0] & arms[1]) | !own.is(Regularity::Defined), range.wid()),
        Operation::Branch(_) => (arms[number - 1], width),
        Operation::Either(_) => (Mask::splat(number == 0), width),
        _ => (Mask::ALL, width),
    }
}
