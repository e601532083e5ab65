//! Bases as text.

use super::BaseKind;
use super::formula::{Formula, Id, Node};
use super::tape::{Bound, Tape};
use crate::objective::slopes::{Binary, Unary};
use std::fmt;

/// A longer expression is cut short.
const MOST_NODES: usize = 60;

/// A base subexpression that was marked or found. It prints as its kind and its expression, in the variables `x0, x1, ..`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Base {
    kind: BaseKind,
    marked: bool,
    variables: Vec<usize>,
    expression: String,
}

impl Base {
    /// How its range is found.
    pub fn kind(&self) -> BaseKind {
        self.kind
    }

    /// Whether `#[base(..)]` asked for it.
    pub fn is_marked(&self) -> bool {
        self.marked
    }

    /// The places in the box of the variables that it depends on, in rising order.
    pub fn variables(&self) -> &[usize] {
        &self.variables
    }
}

impl fmt::Display for Base {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} {}: {}", if self.marked { "marked" } else { "found" }, self.kind, self.expression)
    }
}

pub(super) fn list(formula: &Formula, tape: &Tape) -> Vec<Base> {
    let bases = tape.entries.iter().filter_map(|entry| {
        let (base, marked) = (entry.base.as_ref()?, matches!(entry.node, Node::Exact(_) | Node::Bounded(..)));
        (marked || !matches!(*base.bound, Bound::OnSimplex(_))).then(|| Base {
            kind: base.kind,
            marked,
            variables: formula.facts(entry.id).variables.list(),
            expression: text(formula, entry.id, 0, &mut { MOST_NODES }),
        })
    });
    bases.collect()
}

/// The node as an operand of something that binds as tightly as `outer`: 1 is a sum, 2 a product and 3 a power.
fn text(formula: &Formula, id: Id, outer: u8, room: &mut usize) -> String {
    let Some(left) = room.checked_sub(1) else { return "..".into() };
    *room = left;
    let mut of = |id: Id, outer: u8| text(formula, id, outer, room);
    let (binds, text) = match formula[id] {
        Node::Exact(a) | Node::Bounded(_, a) => return of(a, outer),
        Node::Variable(variable) => (4, format!("x{variable}")),
        Node::Constant(..) => {
            (2, format!("{}", formula[id].constant().map_or(0.0, |value| value.range().mid()) as f32))
        }
        Node::Unary(Unary::Neg, a) => (2, format!("-{}", of(a, 2))),
        Node::Unary(Unary::Sqr, a) => (3, format!("{}^2", of(a, 4))),
        Node::Powi(a, exponent) => (3, format!("{}^{exponent}", of(a, 4))),
        Node::Unary(function, a) => (4, format!("{function:?}({})", of(a, 0)).to_lowercase()),
        Node::Binary(Binary::Add, a, b) => (1, format!("{} + {}", of(a, 1), of(b, 1)).replace("+ -", "- ")),
        Node::Binary(Binary::Sub, a, b) => (1, format!("{} - {}", of(a, 1), of(b, 2))),
        Node::Binary(Binary::Mul, a, b) => (2, format!("{} * {}", of(a, 2), of(b, 2))),
        Node::Binary(Binary::Div, a, b) => (2, format!("{} / {}", of(a, 2), of(b, 3))),
        Node::Binary(function, a, b) => (4, format!("{function:?}({}, {})", of(a, 0), of(b, 0)).to_lowercase()),
        Node::Less(a, b) => (0, format!("{} < {}", of(a, 1), of(b, 1))),
        Node::Equal(a, b) => (0, format!("{} == {}", of(a, 1), of(b, 1))),
        Node::Select(condition, a, b) | Node::Blend(condition, a, b) => {
            (4, format!("if({}, {}, {})", of(condition, 0), of(a, 0), of(b, 0)))
        }
    };
    if binds < outer { format!("({text})") } else { text }
}
