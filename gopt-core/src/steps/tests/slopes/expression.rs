//! Random plans over every operation, and their values in high precision.

use super::exact::{Real, real};
use super::{N, Point};
use crate::interval::{Enclosure, LANES, Lanes};
use crate::objective::plan::{Builder, Weight};
use crate::objective::slopes::{Binary, Memory, Operation, Request, Unary};
use crate::objective::{Objective, Plan, Shape, SlopeTuple};
use fastrand::Rng;

pub const UNARY: [Unary; 28] = {
    use Unary::*;
    [
        Neg, Sqr, Recip, Sqrt, Cbrt, Exp, Exp2, ExpM1, Ln, Log2, Log10, Ln1p, Sin, Cos, Tan, Asin, Acos, Atan, Sinh,
        Cosh, Tanh, Asinh, Acosh, Atanh, Abs, Signum, Floor, Ceil,
    ]
};

const BINARY: [Binary; 12] = {
    use Binary::*;
    [Add, Sub, Sub, Mul, Mul, Mul, Div, Powf, Hypot, Atan2, Min, Max]
};

/// A multiple of 1/4, so that ends, centres and kinks often meet.
pub fn round_number(rng: &mut Rng) -> f64 {
    f64::from(rng.i32(-8..=8)) / 4.0
}

/// A function given by a plan alone.
#[derive(Debug)]
pub struct Expression(Plan);

fn shape(operations: Vec<Operation>) -> &'static Shape {
    let operations = operations.leak();
    Box::leak(Box::new(Shape {
        required: &[false; 2],
        groups: &[0; 2],
        second: &[],
        squares: 0,
        cost: [0; 3],
        operations,
    }))
}

/// A piece of two inputs and a parameter.
fn random_piece(rng: &mut Rng) -> &'static Shape {
    let constant = Operation::Constant(Enclosure::point(round_number(rng)));
    let mut steps = vec![constant, Operation::Parameter(0), Operation::Input(1), Operation::Input(0)];
    let mut numbers = vec![0, 1, 2, 2, 3];
    for _ in 0..rng.usize(1..4) {
        let mut operands =
            [numbers[numbers.len() - 1], 0, 0, 0].map(|last| last.max(numbers[rng.usize(..numbers.len())]));
        operands[..2].rotate_left(rng.usize(..2));
        let ([a, b, c, d], next) = (operands, steps.len() as u32);
        match rng.usize(..20) {
            0..=6 => steps.push(Operation::Unary(UNARY[rng.usize(..UNARY.len())], a.max(b))),
            7 => steps.push(Operation::Unary(Unary::Abs, a.max(b))),
            8..=14 => steps.push(Operation::Binary(BINARY[rng.usize(..BINARY.len())], a, b)),
            15 => steps.push(Operation::Powi(a.max(b), rng.i32(-3..7))),
            16 => steps.push(Operation::Clamp(a, b, c)),
            17 => steps.extend([Operation::Less(a, b), Operation::Select(next, c, d)]),
            18 => steps.extend([Operation::Equal(c, d), Operation::Not(next), Operation::Select(next + 1, a, b)]),
            _ => steps.extend([
                Operation::Less(c, d),
                Operation::Less(a, b),
                Operation::And(next, next + 1),
                Operation::Select(next + 2, b, c),
            ]),
        }
        numbers.push(steps.len() as u32 - 1);
    }
    shape(steps)
}

impl Expression {
    /// Weighted sums of random pieces, of which later ones read earlier ones.
    pub fn random(rng: &mut Rng) -> Self {
        let (mut builder, mut cells) = (Builder::new(N), Builder::variables::<N>().to_vec());
        for _ in 0..rng.usize(1..4) {
            let inputs = [cells[cells.len() - 1 - rng.usize(..2)], cells[rng.usize(..cells.len())]];
            let mut cell = builder.apply(0, random_piece(rng), &inputs, &[Enclosure::point(round_number(rng))]);
            if rng.bool() {
                let other = builder.scale(cells[rng.usize(..cells.len())], Enclosure::point(round_number(rng)));
                cell = builder.subtract(cell, other);
            }
            cells.push(cell);
        }
        Self(builder.finish(&cells[cells.len() - 1..]))
    }

    /// The operations on the first two variables, which are the steps 0 and 1.
    pub fn of(operations: &[Operation]) -> Self {
        let mut builder = Builder::new(N);
        let piece = shape([&[Operation::Input(0), Operation::Input(1)], operations].concat());
        let cell = builder.apply(0, piece, &Builder::variables::<2>(), &[]);
        Self(builder.finish(&[cell]))
    }

    /// The value at a point. The outer `None` means that it is too large or too small for the oracle.
    pub fn oracle(&self, point: &[Real]) -> Option<Option<Real>> {
        let (plan, number) = (&self.0, |value: Enclosure| real(value.range().inf()));
        let mut cells: Vec<Option<Real>> = point.iter().cloned().map(Some).collect();
        for node in &plan.nodes {
            let mut sum = Some(number(node.constant));
            for term in plan.terms_of(node) {
                let mut steps: Vec<Option<Real>> = Vec::new();
                for &operation in term.piece.map_or(&[Operation::Input(0)][..], |(_, shape)| shape.operations) {
                    let value = match operation {
                        Operation::Input(input) => cells[plan.inputs_of(term)[input] as usize].clone(),
                        Operation::Parameter(index) => Some(number(plan.parameters[term.parameters.start + index])),
                        Operation::Constant(value) => Some(number(value)),
                        _ => apply(operation, operation.operands()?.map(|place| steps[place].as_ref())),
                    };
                    value.as_ref().is_none_or(Real::is_moderate).then_some(())?;
                    steps.push(value);
                }
                let weight = match term.weight {
                    Weight::Times(factor) => number(factor),
                    sign => real(sign.apply(1.0)),
                };
                sum = sum.zip(steps.pop()?).map(|(sum, value)| &sum + &(&weight * &value));
            }
            cells.push(sum);
        }
        cells.pop()
    }

    /// The value at a point, if there is one and the oracle can give it.
    pub fn at(&self, point: Point) -> Option<Real> {
        self.oracle(&point.map(real)).flatten()
    }
}

/// A condition is 1 or 0.
fn apply(operation: Operation, [u, v, third]: [Option<&Real>; 3]) -> Option<Real> {
    let (u, truth) = (u?, |holds: bool| Some(real(f64::from(holds))));
    match operation {
        Operation::Unary(function, _) => u.unary(function),
        Operation::Binary(function, ..) => u.binary(function, v?),
        Operation::Powi(_, exponent) => u.powi(exponent),
        Operation::Clamp(..) => (v? <= third?).then(|| u.binary(Binary::Max, v?)?.binary(Binary::Min, third?))?,
        Operation::Select(..) => if u.is_zero() { third } else { v }.cloned(),
        Operation::Less(..) => truth(u < v?),
        Operation::Equal(..) => truth(u == v?),
        Operation::And(..) => truth(!u.is_zero() && !v?.is_zero()),
        _ => truth(u.is_zero()),
    }
}

impl Objective<N> for Expression {
    fn natural<A: Lanes>(&self, x: &[A; N]) -> A {
        let request = Request { components: [0; LANES], centre: x[0], second: false, advance: false };
        Memory::new().tuple(&self.0, x, &request).range
    }

    fn slope_tuple<A: Lanes>(&self, x: &[A; N], request: &Request<A>, memory: &mut Memory<A>) -> Option<SlopeTuple<A>> {
        Some(memory.tuple(&self.0, x, request))
    }
}
