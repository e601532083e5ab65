//! Loops. A short one of known length unrolls into the graph; any other stays a loop of the residual code.

use super::Lowering;
use super::kind::Kind;
use super::value::{Elements, Value};
use crate::residual::{Carried, Statement};
use std::collections::BTreeMap;
use syn::Result;

/// The most operations that a loop may unroll to: about one piece.
const MOST_UNROLLED: usize = 130;
/// The most iterations that are unrolled, however little they do.
const MOST_ITERATIONS: usize = 32;

type Body<'f, 'a> = &'f dyn Fn(&mut Lowering<'a>, Value<'a>) -> Result<()>;

impl<'a> Lowering<'a> {
    /// Runs `body` on each element. It acts by assigning to the variables of the scope.
    pub(super) fn for_each(&mut self, elements: &Elements<'a>, body: Body<'_, 'a>) -> Result<()> {
        let Some(length) = &elements.length else {
            return self.refuse("this range has no end; give it one, or `zip` it with something that ends");
        };
        let at = self.at;
        let iteration = |this: &mut Self, position: Value<'a>| {
            let variables = this.scope.values.len();
            this.unless_returned(&|this| {
                let element = this.nested(|this| (elements.at)(this, &position))?;
                this.at = at;
                body(this, element).map(|()| Value::Never)
            })?;
            this.scope.truncate(variables);
            this.at = at;
            Ok(())
        };
        match length.as_index() {
            Some(length) if length <= MOST_ITERATIONS && self.unroll(length, &iteration)? => Ok(()),
            _ => self.residual_loop(length, &iteration),
        }
    }

    /// The value of `step` applied in turn to `initial` and each element.
    pub(super) fn fold(
        &mut self,
        elements: &Elements<'a>,
        initial: Value<'a>,
        step: &dyn Fn(&mut Self, Value<'a>, Value<'a>) -> Result<Value<'a>>,
    ) -> Result<Value<'a>> {
        let total = self.scope.declare_hidden(initial);
        self.for_each(elements, &|this, element| {
            this.scope.values[total] = step(this, this.scope.values[total].clone(), element)?;
            Ok(())
        })?;
        let value = self.scope.values[total].clone();
        self.scope.truncate(total);
        Ok(value)
    }

    /// Runs every iteration, or none if that would make too much code.
    fn unroll(&mut self, length: usize, body: Body<'_, 'a>) -> Result<bool> {
        let (checkpoint, before, size) = (self.checkpoint(), self.scope.values.clone(), self.size);
        for position in 0..length {
            body(self, Value::index(position))?;
            if position + 1 < length && (self.size - size) * length > MOST_UNROLLED * (position + 1) {
                self.roll_back(&checkpoint);
                self.scope.values = before;
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs the body once on an unknown iteration, again and again until the kinds of the carried variables hold.
    fn residual_loop(&mut self, length: &Value<'a>, body: Body<'_, 'a>) -> Result<()> {
        let length = self.slot(length)?;
        let (checkpoint, before) = (self.checkpoint(), self.scope.values.clone());
        let mut kinds: BTreeMap<usize, Kind> = BTreeMap::new();
        let (counter, currents) = loop {
            self.open(true);
            let (counter, mut currents) = (self.new_slot(), Vec::new());
            for (&variable, kind) in &kinds {
                currents.push(self.new_slot());
                self.scope.values[variable] = Value::Dynamic(currents[currents.len() - 1], kind.clone());
            }
            body(self, Value::Dynamic(counter, Kind::Integer))?;
            let mut found = kinds.clone();
            for (variable, (old, new)) in before.iter().zip(&self.scope.values).enumerate() {
                if old != new {
                    let kind = found.entry(variable).or_insert_with(|| self.kind(old));
                    *kind = kind.join(&self.kind(new));
                }
            }
            if found == kinds {
                break (counter, currents);
            }
            kinds = found;
            self.roll_back(&checkpoint);
            self.scope.values.clone_from(&before);
        };

        let after = std::mem::replace(&mut self.scope.values, before);
        let nexts = kinds.keys().map(|&variable| self.slot(&after[variable])).collect::<Result<Vec<_>>>()?;
        let body = self.close().into_statements();
        let mut carried = Vec::new();
        for (((variable, kind), current), next) in kinds.into_iter().zip(currents).zip(nexts) {
            let last = self.new_slot();
            let initial = std::mem::replace(&mut self.scope.values[variable], Value::Dynamic(last, kind));
            let initial = self.slot(&initial)?;
            self.origins.insert(last, super::marks::Origin::Slots(vec![initial, next]));
            carried.push(Carried { initial, current, next, last });
        }
        self.size += 8;
        self.push(Statement::Loop { length, counter, body, carried });
        Ok(())
    }
}
