//! Elements, fields and slices of arrays, tuples and data.

use super::Lowering;
use super::kind::Kind;
use super::operators::Operator;
use super::value::{Place, Value};
use crate::parse::{IntegerType, peel};
use quote::{ToTokens, quote};
use syn::{Expr, Member, Result};

/// The longest array whose elements are followed one by one when it is made by repeating or slicing.
const MOST_LISTED: usize = 32;

/// What errors call the array that this expression gives.
pub fn name(list: &Expr) -> String {
    match peel(list) {
        Expr::Path(path) => path.to_token_stream().to_string().replace(' ', ""),
        Expr::Index(indexed) => format!("{}[_]", name(&indexed.expr)),
        Expr::Field(field) => format!("{}.{}", name(&field.base), field.member.to_token_stream()),
        Expr::Reference(syn::ExprReference { expr, .. }) | Expr::Unary(syn::ExprUnary { expr, .. }) => name(expr),
        _ => "the array".to_owned(),
    }
}

impl<'a> Lowering<'a> {
    fn known_length(&self, list: &Value<'a>) -> Option<usize> {
        match list {
            Value::List(items) => Some(items.len()),
            _ => self.kind(list).length(),
        }
    }

    pub(super) fn length(&mut self, list: &Value<'a>) -> Result<Value<'a>> {
        match (list, self.known_length(list)) {
            (_, Some(length)) => Ok(Value::Integer(length as i128, IntegerType::Usize)),
            (Value::Place(place), _) => {
                let slot = place.slot;
                let length = self.define(quote!(__gopt::Value::from(#slot.gopt_elements().len())), &[slot]);
                Ok(Value::Dynamic(length, Kind::Integer))
            }
            _ => self.compute(Kind::Integer, &[list], |slots| quote!(length(#(#slots)*))),
        }
    }

    /// Refuses an index that is known to be out of range.
    pub(super) fn check_index(&self, list: &Value<'a>, index: &Value<'a>, name: &str) -> Result<()> {
        match (index, self.known_length(list)) {
            (Value::Integer(index, _), Some(length)) if !(0..length as i128).contains(index) => self
                .refuse(format!("index {index} is out of range: `{name}` has length {length}, and indices start at 0")),
            _ => Ok(()),
        }
    }

    fn check_access(&self, list: &Value<'a>, index: &Value<'a>, name: &str) -> Result<()> {
        if !matches!(self.kind(index), Kind::Integer | Kind::Never | Kind::Unknown { .. }) {
            return self.refuse("an index is one integer");
        }
        // Inside a residual branch or loop the access may never happen.
        if self.level().depth == 0 { self.check_index(list, index, name) } else { Ok(()) }
    }

    pub(super) fn element(&mut self, list: &Value<'a>, index: &Value<'a>, name: &str) -> Result<Value<'a>> {
        self.check_access(list, index, name)?;
        match (list, index.as_index()) {
            (Value::List(items), Some(index)) if index < items.len() => Ok(items[index].clone()),
            (Value::Place(place), _) => {
                let (Place { slot, name, indices, .. }, index) = (&**place, self.slot(index)?);
                let code = quote!(__recorder.index(#slot.gopt_elements(), #index, #name, &[#(#indices),*])?);
                Ok(place.part(self.define_here(code), "[]", Some(index)))
            }
            (_, known) => {
                // Every read of one element must be one slot, whatever the type and spelling of the index.
                let index = known.map_or(index.clone(), Value::index);
                let slots = [self.slot(list)?, self.slot(&index)?];
                let element = self.define_element(slots, name);
                self.note_element(slots[0], element, known.is_some());
                Ok(Value::Dynamic(element, self.kind(list).element(known)))
            }
        }
    }

    pub(super) fn field(&mut self, base: &Value<'a>, member: &Member) -> Result<Value<'a>> {
        let index = match (base, member) {
            (Value::Place(place), _) => {
                let (slot, suffix) = (place.slot, format!(".{}", member.to_token_stream()));
                return Ok(place.part(self.define(quote!(&#slot.#member), &[slot]), &suffix, None));
            }
            (_, Member::Unnamed(field)) => Some(field.index as usize),
            (_, Member::Named(field)) => ["x", "y", "z", "w", "a", "b"].iter().position(|axis| field == axis),
        };
        match index {
            Some(index) => self.element(base, &Value::index(index), "the tuple"),
            None => self.refuse("fields are read only from a struct that is `#[data]`, a constant or a static"),
        }
    }

    /// `list[start..end]`.
    pub(super) fn slice(
        &mut self,
        list: &Value<'a>,
        start: &Value<'a>,
        end: &Value<'a>,
        name: &str,
    ) -> Result<Value<'a>> {
        if let Value::Place(place) = list {
            let (Place { slot, name, indices, .. }, ends) = (&**place, [self.slot(start)?, self.slot(end)?]);
            let code = quote!(__recorder.part(#slot.gopt_elements(), [#(#ends),*], #name, &[#(#indices),*])?);
            return Ok(place.part(self.define_here(code), "[..]", None));
        }
        let count = start.as_index().zip(end.as_index()).and_then(|(start, end)| end.checked_sub(start));
        if let Some(count @ 1..=MOST_LISTED) = count {
            return self.window(list, start, count, name);
        }
        let kind = Kind::List(count, self.kind(list).element(None).into());
        self.compute(kind, &[list, start, end], |slots| quote!(slice(#(#slots,)* #name)))
    }

    /// `list[start..][..count]`.
    pub(super) fn window(
        &mut self,
        list: &Value<'a>,
        start: &Value<'a>,
        count: usize,
        name: &str,
    ) -> Result<Value<'a>> {
        if count > MOST_LISTED || matches!(list, Value::Place(_)) {
            let end = self.binary(Operator::Add, start, &Value::index(count))?;
            return self.slice(list, start, &end, name);
        }
        let element = |offset| {
            let index = self.binary(Operator::Add, start, &Value::index(offset))?;
            self.element(list, &index, name)
        };
        (0..count).map(element).collect::<Result<_>>().map(Value::List)
    }

    /// The list after `list[index] = value`.
    pub(super) fn store(
        &mut self,
        list: &Value<'a>,
        index: &Value<'a>,
        value: Value<'a>,
        name: &str,
    ) -> Result<Value<'a>> {
        self.check_access(list, index, name)?;
        match (list, index.as_index()) {
            (Value::List(items), Some(index)) if index < items.len() => {
                let mut items = items.to_vec();
                items[index] = value;
                Ok(Value::List(items.into()))
            }
            (_, known) => {
                let kind = self.kind(list).with(known, &self.kind(&value));
                self.compute(kind, &[list, index, &value], |slots| quote!(store(#(#slots,)* #name)))
            }
        }
    }

    /// `[item; length]`.
    pub(super) fn repeat(&mut self, item: &Value<'a>, length: &Value<'a>) -> Result<Value<'a>> {
        match length.as_index() {
            Some(length @ ..=MOST_LISTED) => Ok(Value::List(vec![item.clone(); length].into())),
            known => {
                let kind = Kind::List(known, self.kind(item).into());
                self.compute(kind, &[item, length], |slots| quote!(repeat(#(#slots),*)))
            }
        }
    }

    /// The sum or difference of two vectors, or a vector times or over a number.
    pub(super) fn vector_operator(&mut self, operator: Operator, a: &Value<'a>, b: &Value<'a>) -> Result<Value<'a>> {
        match (operator, self.kind(a).is_list(), self.kind(b).is_list()) {
            (Operator::Add | Operator::Sub, ..) => {
                let results = self.pairwise(operator, a, b)?;
                self.collect(&results)
            }
            (Operator::Mul | Operator::Div, true, false) => self.map_list(a, &|this, a| this.binary(operator, &a, b)),
            (Operator::Mul, false, true) => self.map_list(b, &|this, b| this.binary(operator, a, &b)),
            _ => self.refuse("this operator is not supported for arrays or vectors; use `dot`, or their elements"),
        }
    }
}
