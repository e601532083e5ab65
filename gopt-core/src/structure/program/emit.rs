//! From a rewritten graph to instructions. Linear nodes merge into sums, and chains of `max` or `min` into one.

use super::forms::{Alternative, ENTROPY, Form, Rewritten};
use super::{Curve, Instruction, MOST_OPERATIONS, Operation, Test};
use crate::interval::{Arithmetic, Enclosure};
use gopt_graph::{Arrange, Binary, Id, Node, Shape, Unary};
use std::cmp::Reverse;
use std::collections::HashMap;

/// A longer sum is computed in parts, so that few results wait for it.
const MOST_TERMS: usize = 8;

/// A constant plus multiples of the results at some places.
#[derive(Clone)]
struct Linear {
    constant: Enclosure,
    terms: Vec<(Enclosure, usize)>,
}

impl Linear {
    fn of(place: usize) -> Self {
        Self { constant: Enclosure::point(0.0), terms: vec![(Enclosure::point(1.0), place)] }
    }

    fn times(mut self, factor: Enclosure) -> Self {
        self.terms.iter_mut().for_each(|(weight, _)| *weight = *weight * factor);
        Self { constant: self.constant * factor, ..self }
    }

    fn signed(self, is_negated: bool) -> Self {
        if is_negated { self.times(Enclosure::point(-1.0)) } else { self }
    }

    /// A term whose weight cancels stays, and with it its domain.
    fn plus(mut self, other: Self) -> Self {
        for (weight, place) in other.terms {
            match self.terms.iter_mut().find(|(_, known)| *known == place) {
                Some((known, _)) => *known = *known + weight,
                None => self.terms.push((weight, place)),
            }
        }
        Self { constant: self.constant + other.constant, ..self }
    }
}

/// Appends the instructions of a function, whose outputs get the numbers from `first`.
pub(super) fn emit(function: &Rewritten, negated: bool, first: usize, list: &mut Vec<Instruction>) -> Option<()> {
    let graph = function.graph.graph();
    let needed = |id: Id| {
        let mark = if let Node::Marked(mark, _) = graph[id] { function.forms.get(mark as usize) } else { None };
        let more = mark.map(|form| match form {
            Form::LogSum(other) => vec![*other],
            Form::Either(form) if form.near.is_empty() => {
                form.guards.iter().map(|of| of.0).chain([form.value]).collect()
            }
            Form::Either(form) => form.near.clone(),
        });
        graph[id].operands().chain(more.into_iter().flatten())
    };
    let order = graph.depth_first(&function.outputs, needed);
    let (mut users, mut last_user) = (vec![0_u32; graph.nodes().len()], vec![None; graph.nodes().len()]);
    function.outputs.iter().for_each(|output| users[output.index()] += 1);
    for &id in &order {
        for operand in needed(id) {
            (users[operand.index()], last_user[operand.index()]) = (users[operand.index()] + 1, Some(graph[id]));
        }
    }
    let mut emitter = Emitter { function, list, values: HashMap::new(), tests: HashMap::new() };
    let mut outputs: Vec<(Id, usize)> = function.outputs.iter().copied().zip(first..).collect();
    let mut turns = vec![0; graph.nodes().len()];
    order.iter().enumerate().for_each(|(turn, id)| turns[id.index()] = turn);
    outputs.arrange_by_key(|&(output, number)| Reverse((turns[output.index()], number)));
    for id in order {
        // The links of a chain are read by its end.
        let is_link = matches!((graph[id], last_user[id.index()]), (
            Node::Binary(own @ (Binary::Min | Binary::Max), ..), Some(Node::Binary(user, ..))) if own == user);
        if !(graph[id].is_condition() || is_link && users[id.index()] == 1) {
            emitter.node(id)?;
            if users[id.index()] > 1 && emitter.values[&id].terms.len() > 1 {
                emitter.place_of(id);
            }
        }
        while let Some((_, number)) = outputs.pop_if(|&mut (output, _)| output == id) {
            let place = emitter.place(emitter.values[&id].clone().signed(negated));
            emitter.push(Operation::Output(number), vec![place]);
        }
    }
    Some(())
}

struct Emitter<'a> {
    function: &'a Rewritten,
    list: &'a mut Vec<Instruction>,
    values: HashMap<Id, Linear>,
    /// The place of the difference in each comparison.
    tests: HashMap<Id, usize>,
}

impl Emitter<'_> {
    fn push(&mut self, operation: Operation, operands: Vec<usize>) -> usize {
        self.list.push(Instruction { operation, operands, register: 0 });
        self.list.len() - 1
    }

    fn place(&mut self, value: Linear) -> usize {
        match value.terms[..] {
            [(weight, place)] if [weight, value.constant] == [1.0, 0.0].map(Enclosure::point) => place,
            _ => {
                let (weights, places) = value.terms.into_iter().unzip();
                self.push(Operation::Sum(value.constant, weights), places)
            }
        }
    }

    /// A constant stays one for its later users.
    fn place_of(&mut self, id: Id) -> usize {
        let place = self.place(self.values[&id].clone());
        if !self.values[&id].terms.is_empty() {
            self.values.insert(id, Linear::of(place));
        }
        place
    }

    fn apply(&mut self, operation: Operation, operands: &[Id]) -> Linear {
        let operands = operands.iter().map(|&operand| self.place_of(operand)).collect();
        Linear::of(self.push(operation, operands))
    }

    fn node(&mut self, id: Id) -> Option<()> {
        let graph = &self.function.graph;
        let of = |id: Id| self.values[&id].clone();
        let value = match graph[id] {
            Node::Input(variable) => self.apply(Operation::Variable(variable as usize), &[]),
            Node::Constant(_) => Linear { constant: graph.constant(id)?, terms: Vec::new() },
            Node::Unary(Unary::Neg, a) => of(a).signed(true),
            Node::Binary(sum @ (Binary::Add | Binary::Sub), a, b) => of(a).plus(of(b).signed(sum == Binary::Sub)),
            Node::Binary(Binary::Mul, a, b) => match (graph.constant(a), graph.constant(b)) {
                (Some(factor), _) => of(b).times(factor),
                (_, Some(factor)) => of(a).times(factor),
                _ => self.apply(Operation::Product, &[a, b]),
            },
            Node::Binary(function @ (Binary::Min | Binary::Max), ..) => self.extreme(id, function == Binary::Min),
            Node::Binary(function, a, b) => match graph.constant(b).filter(|_| function == Binary::Powf) {
                Some(exponent) => self.apply(Operation::Curve(Curve::Power(exponent)), &[a]),
                None => self.apply(Operation::Surface(function), &[a, b]),
            },
            Node::Powi(a, power) => self.apply(Operation::Curve(Curve::Power(Enclosure::exact(power.into()))), &[a]),
            Node::Unary(Unary::Sqr, a) => match graph[a] {
                // The root stays for its domain.
                Node::Unary(Unary::Sqrt, square) => of(square).plus(of(a).times(Enclosure::point(0.0))),
                _ => self.apply(Operation::Product, &[a, a]),
            },
            Node::Unary(Unary::Abs, a) => self.apply(Operation::Abs, &[a]),
            Node::Unary(steps, a) if matches!(steps.shape(), Shape::Steps(_)) => {
                self.apply(Operation::Steps(steps), &[a])
            }
            Node::Unary(function, a) => self.apply(Operation::Curve(Curve::Named(function)), &[a]),
            Node::Select(condition, a, b) => {
                let arms = [a, b].map(|arm| self.place_of(arm));
                Linear::of(self.branch(condition, arms, 0)?)
            }
            Node::Marked(ENTROPY, a) => self.apply(Operation::Curve(Curve::Entropy), &[a]),
            Node::Marked(mark, a) => match &self.function.forms[mark as usize] {
                Form::LogSum(b) => self.apply(Operation::LogSum, &[a, *b]),
                Form::Either(form) => self.either(a, form)?,
            },
            _ => return None,
        };
        let value = if value.terms.len() >= MOST_TERMS { Linear::of(self.place(value)) } else { value };
        self.values.insert(id, value);
        (self.list.len() <= MOST_OPERATIONS).then_some(())
    }

    /// The end of a chain of `max`, or of `min`, which is `-max` of the negatives.
    fn extreme(&mut self, end: Id, is_min: bool) -> Linear {
        let (mut arms, mut pending) = (Vec::new(), vec![end]);
        while let Some(id) = pending.pop() {
            match self.values.get(&id) {
                Some(value) => arms.push(self.place(value.clone().signed(is_min))),
                None => pending.extend(self.function.graph[id].operands()),
            }
        }
        Linear::of(self.push(Operation::Max, arms)).signed(is_min)
    }

    /// Branches on one comparison at a time.
    fn branch(&mut self, condition: Id, [then, otherwise]: [usize; 2], depth: u32) -> Option<usize> {
        (depth < 200 && self.list.len() <= MOST_OPERATIONS).then_some(())?;
        let (test, a, b) = match self.function.graph[condition] {
            Node::Not(inner) => return self.branch(inner, [otherwise, then], depth + 1),
            Node::And(first, second) => {
                let inner = self.branch(second, [then, otherwise], depth + 1)?;
                return self.branch(first, [inner, otherwise], depth + 1);
            }
            Node::Less(a, b) => (Test::Negative, a, b),
            Node::Equal(a, b) => (Test::Zero, a, b),
            _ => return None,
        };
        if !self.tests.contains_key(&condition) {
            let place = self.place(self.values[&a].clone().plus(self.values[&b].clone().signed(true)));
            self.tests.insert(condition, place);
        }
        Some(self.push(Operation::Branch(test), vec![self.tests[&condition], then, otherwise]))
    }

    /// What only an alternative needs may be skipped, so nothing after it may read those results.
    fn either(&mut self, original: Id, form: &Alternative) -> Option<Linear> {
        let graph = self.function.graph.graph();
        let (guards, needs): (Vec<Id>, _) = form.guards.iter().copied().unzip();
        let operands = [&[original, form.value][..], &guards].concat();
        let Some(&near) = form.near.first() else { return Some(self.apply(Operation::Either(needs), &operands)) };
        let unknown = |id: Id| graph[id].operands().take(if self.values.contains_key(&id) { 0 } else { 3 });
        let all = graph.reachable_by(&operands[1..], unknown);
        let (shared, own): (Vec<Id>, Vec<Id>) = all.into_iter().partition(|id| self.values.contains_key(id));
        for id in shared.into_iter().chain([original]).filter(|&id| graph.as_constant(id).is_none()) {
            self.place_of(id);
        }
        let near = self.place_of(near);
        let start = self.push(Operation::Near(0), vec![near]);
        own.iter().try_for_each(|&id| self.node(id))?;
        let value = self.apply(Operation::Either(needs), &operands);
        self.list[start].operation = Operation::Near(self.list.len() - 1);
        own.iter().for_each(|id| drop(self.values.remove(id)));
        Some(value)
    }
}
