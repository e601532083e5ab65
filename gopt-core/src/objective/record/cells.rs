//! Operations on quantities that may depend on the variables. Where none does, they are evaluated at once.

use super::{Recorder, Value, either};
use crate::interval::{Arithmetic, Enclosure};
use crate::objective::plan::Cell;
use crate::objective::{Arguments, Mark, Piece, Shape};

/// A piece as the recorder needs it.
#[derive(Clone, Copy)]
struct Numbered {
    number: u32,
    shape: &'static Shape,
    value: fn(&Arguments<'_, Enclosure>, &mut [Enclosure]),
}

impl Numbered {
    fn new<P: Piece>(number: u32) -> Self {
        Self { number, shape: P::SHAPE, value: P::value::<Enclosure> }
    }
}

impl Recorder<'_> {
    pub(super) fn cell(&mut self, value: Value) -> Result<Cell, Value> {
        match value {
            Value::Cell(cell) => Ok(cell),
            _ => self.enclosure(value).map(|constant| self.builder.constant(constant)),
        }
    }

    /// The piece `P`, which has this number, applied to `inputs`.
    #[inline(never)]
    pub fn apply<P: Piece>(&mut self, number: u32, inputs: &[Value], parameters: &[Value]) -> Value {
        either(self.apply_numbered(Numbered::new::<P>(number), inputs, parameters))
    }

    fn apply_numbered(&mut self, piece: Numbered, inputs: &[Value], parameters: &[Value]) -> Result<Value, Value> {
        let parameters = &parameters.iter().map(|&value| self.enclosure(value)).collect::<Result<Vec<_>, _>>()?;
        if inputs.iter().any(|input| matches!(input, Value::Cell(_))) {
            let inputs = inputs.iter().map(|&input| self.cell(input)).collect::<Result<Vec<_>, _>>()?;
            return Ok(Value::Cell(self.builder.apply(piece.number, piece.shape, &inputs, parameters)));
        }
        let cells = &inputs.iter().map(|&input| self.enclosure(input)).collect::<Result<Vec<_>, _>>()?;
        let (inputs, mut out) = (&(0..inputs.len() as u32).collect::<Vec<_>>(), [Enclosure::UNDEFINED]);
        (piece.value)(&Arguments { cells, inputs, parameters }, &mut out);
        Ok(Value::Real(out[0].into_constant()))
    }

    /// `value` as a base subexpression. The user's own enclosure reads `operands`, an array element by element.
    pub fn mark(&mut self, value: Value, mark: Mark, operands: &[Value]) -> Value {
        let Value::Cell(cell) = value else { return either(self.enclosure(value).map(Value::Real)) };
        let (mut pending, mut cells): (Vec<Value>, _) = (operands.iter().rev().copied().collect(), Vec::new());
        while let Some(operand) = pending.pop() {
            let read = match operand {
                Value::List(_) => self.items(operand).map(|items| pending.extend(items.iter().rev())),
                _ => self.cell(operand).map(|cell| cells.push(cell)),
            };
            if let Err(fault) = read {
                return fault;
            }
        }
        Value::Cell(self.builder.mark(cell, mark, &cells))
    }

    /// `a + b`.
    pub fn add(&mut self, a: Value, b: Value) -> Value {
        if !matches!((a, b), (Value::Cell(_), _) | (_, Value::Cell(_))) {
            return self.binary(|a, b| a + b, a, b);
        }
        either(self.cell(a).and_then(|a| self.cell(b).map(|b| Value::Cell(self.builder.add(a, b)))))
    }

    /// `-a`, for an integer too.
    pub fn negate(&mut self, a: Value) -> Value {
        match a {
            Value::Cell(cell) => Value::Cell(self.builder.negate(cell)),
            Value::Integer(integer) => self.operate(super::Operator::Sub, Value::integer(0, integer.of), a, "`-`"),
            _ => self.unary(|a| -a, a),
        }
    }

    /// `a * factor`, for a factor that depends on no variable.
    pub fn scale(&mut self, a: Value, factor: Value) -> Value {
        match a {
            Value::Cell(cell) => either(self.enclosure(factor).map(|by| Value::Cell(self.builder.scale(cell, by)))),
            _ => self.binary(Arithmetic::scale, a, factor),
        }
    }

    /// Whether `condition` may have the value `outcome`. Rounding can leave both open, even for data.
    pub fn may_be(&self, condition: Value, outcome: bool) -> bool {
        !matches!(condition, Value::Fault(_)) && condition != Value::truth(!outcome)
    }

    /// `if condition { then } else { otherwise }`. The piece `P` selects between its last two inputs by the first.
    #[inline(never)]
    pub fn join<P: Piece>(&mut self, number: u32, condition: Value, then: Value, otherwise: Value) -> Value {
        either(self.join_by(Numbered::new::<P>(number), condition, then, otherwise))
    }

    fn join_by(&mut self, select: Numbered, condition: Value, then: Value, otherwise: Value) -> Result<Value, Value> {
        match (then, otherwise) {
            _ if matches!(condition, Value::Fault(_)) => Err(condition),
            _ if !self.may_be(condition, false) => Ok(then),
            _ if !self.may_be(condition, true) => Ok(otherwise),
            // That arm has returned from the function, so this value is not read after it.
            (Value::Nothing, only) | (only, Value::Nothing) if condition != Value::Nothing => Ok(only),
            (Value::Fault(_), _) => Err(then),
            (_, Value::Fault(_)) => Err(otherwise),
            (Value::Cell(_) | Value::List(_), _) if then == otherwise => Ok(then),
            (Value::Integer(a), Value::Integer(b)) if a.value == b.value => Ok(then),
            (Value::List(_), Value::List(_)) => {
                let (mut items, others) = (self.items(then)?.clone(), self.items(otherwise)?.clone());
                if items.len() != others.len() {
                    return Err(self.undecided("a length"));
                }
                for (item, other) in items.iter_mut().zip(others).filter(|(item, other)| !is_same(**item, *other)) {
                    *item = either(self.join_by(select, condition, *item, other));
                }
                Ok(self.new_list(items))
            }
            (Value::Integer(a), Value::Integer(b)) if a.of.max(b.of) != super::IntegerType::Neutral => {
                Err(self.undecided("an integer"))
            }
            _ => self.apply_numbered(select, &[condition, then, otherwise], &[]),
        }
    }

    fn undecided(&mut self, what: &str) -> Value {
        self.invalid(format!("{what} depends on a condition that the data alone does not decide, beyond rounding"))
    }
}

/// Whether two values are certainly one quantity. Equal bounds do not make equal numbers unless they meet.
fn is_same(a: Value, b: Value) -> bool {
    a == b && !matches!(a, Value::Real(number) if number.range().inf() != number.range().sup())
}
