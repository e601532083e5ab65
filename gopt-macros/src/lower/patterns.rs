//! Local variables, the patterns that declare them, and assignment.

use super::Lowering;
use super::operators::Operator;
use super::value::Value;
use crate::parse::{Form, IntegerType, peel};
use proc_macro2::Ident;
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Error, Expr, Pat, Result};

/// A name, and the macro expansion that it comes from.
struct Name {
    text: String,
    expansion: String,
}

impl Name {
    /// Stable Rust cannot compare the hygiene of two names, but prints it first when a span is debugged.
    fn of(ident: &Ident) -> Self {
        let (text, span) = (syn::ext::IdentExt::unraw(ident).to_string(), format!("{:?}", ident.span()));
        Self { text, expansion: span.split(' ').next().filter(|first| first.starts_with('#')).unwrap_or("").to_owned() }
    }
}

/// The variables of the function or closure that is running, oldest first.
#[derive(Clone)]
pub struct Scope<'a> {
    names: Vec<Option<Rc<Name>>>,
    pub values: Vec<Value<'a>>,
    /// How many variables belong to the code around a closure.
    captured: usize,
}

impl<'a> Scope<'a> {
    /// The hidden variable that says whether the function has returned.
    pub const RETURNED: usize = 0;
    /// The hidden variable that says what it has returned.
    pub const RESULT: usize = 1;

    pub fn new() -> Self {
        Self { names: vec![None; 2], values: vec![Value::Bool(false), Value::Never], captured: 0 }
    }

    /// The scope in which a closure that is made here starts.
    pub fn captured(&self) -> Self {
        let mut scope = Self { captured: self.values.len(), ..self.clone() };
        scope.values[..2].clone_from_slice(&Self::new().values);
        scope
    }

    pub fn declare(&mut self, name: &Ident, value: Value<'a>) {
        self.names.push(Some(Name::of(name).into()));
        self.values.push(value);
    }

    /// Declares a variable without a name, and returns its number.
    pub fn declare_hidden(&mut self, value: Value<'a>) -> usize {
        self.names.push(None);
        self.values.push(value);
        self.values.len() - 1
    }

    pub fn truncate(&mut self, length: usize) {
        self.names.truncate(length);
        self.values.truncate(length);
    }

    /// The newest variable of that name, from the same macro expansion if there is one. A closure must be from the
    /// same, or it could be taken for a function of its name.
    pub fn find(&self, path: &syn::ExprPath) -> Option<usize> {
        let wanted = Name::of(path.path.get_ident().filter(|_| path.qself.is_none())?);
        let newest = |is_strict: bool| {
            let fits = |name: &Name| name.text == wanted.text && (!is_strict || name.expansion == wanted.expansion);
            self.names.iter().rposition(|name| name.as_deref().is_some_and(fits))
        };
        newest(true).or_else(|| newest(false).filter(|&found| !matches!(self.values[found], Value::Function(_))))
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn bind(&mut self, pattern: &'a Pat, value: Value<'a>) -> Result<()> {
        match pattern {
            Pat::Wild(_) => {}
            Pat::Ident(name) if name.by_ref.is_some() && name.mutability.is_some() => {
                return Err(Error::new_spanned(name, super::expressions::MUTABLE_REFERENCE));
            }
            Pat::Ident(name) => {
                self.scope.declare(&name.ident, value.clone());
                if let Some((_, inner)) = name.subpat.as_ref().filter(|(_, inner)| !matches!(**inner, Pat::Rest(_))) {
                    self.bind(inner, value)?;
                }
            }
            Pat::Paren(inner) => self.bind(&inner.pat, value)?,
            Pat::Reference(inner) => self.bind(&inner.pat, value)?,
            Pat::Type(typed) => {
                let value = match (Form::of(&typed.ty)?, value) {
                    (Form::Integer(of), Value::Integer(value, _)) => Value::Integer(value, of),
                    (Form::Integer(of), value @ Value::Dynamic(..)) => {
                        self.binary(Operator::Like, &value, &Value::Integer(0, of))?
                    }
                    (_, value) => value,
                };
                self.bind(&typed.pat, value)?;
            }
            Pat::Tuple(syn::PatTuple { elems, .. }) | Pat::TupleStruct(syn::PatTupleStruct { elems, .. }) => {
                let named = elems.len() - usize::from(matches!(elems.last(), Some(Pat::Rest(_))));
                for (index, field) in elems.iter().take(named).enumerate() {
                    let value = self.field(&value, &syn::Member::from(index))?;
                    self.bind(field, value)?;
                }
            }
            Pat::Struct(fields) => {
                for field in &fields.fields {
                    let value = self.field(&value, &field.member)?;
                    self.bind(&field.pat, value)?;
                }
            }
            Pat::Slice(slice) => self.bind_elements(slice, &value)?,
            _ => {
                return Err(Error::new_spanned(pattern, "this pattern is not supported; name each part, or write `_`"));
            }
        }
        Ok(())
    }

    fn bind_elements(&mut self, slice: &'a syn::PatSlice, list: &Value<'a>) -> Result<()> {
        self.at = slice.bracket_token.span.join();
        let is_rest = |pattern: &Pat| match pattern {
            Pat::Ident(name) => name.subpat.as_ref().is_some_and(|(_, inner)| matches!(**inner, Pat::Rest(_))),
            _ => matches!(pattern, Pat::Rest(_)),
        };
        let rest = slice.elems.iter().position(is_rest).unwrap_or(usize::MAX);
        let from_end = |this: &mut Self, index: usize| {
            let length = this.length(list)?;
            this.binary(Operator::Sub, &length, &Value::index(slice.elems.len() - index))
        };
        for (index, pattern) in slice.elems.iter().enumerate().filter(|(_, of)| !matches!(of, Pat::Rest(_))) {
            let start = if index > rest { from_end(self, index)? } else { Value::index(index) };
            let value = if index == rest {
                let end = from_end(self, index + 1)?;
                self.slice(list, &start, &end, "the array")?
            } else {
                self.element(list, &start, "the array")?
            };
            self.bind(pattern, value)?;
        }
        Ok(())
    }

    /// `target = value`.
    pub(super) fn assign(&mut self, target: &'a Expr, value: Value<'a>) -> Result<()> {
        let (list, index) = match peel(target) {
            Expr::Infer(_) => return Ok(()),
            Expr::Path(path) => {
                let Some(variable) = self.scope.find(path).filter(|&found| found >= self.scope.captured) else {
                    let message = "only a local variable of this function or closure can change; \
                                   to accumulate, use `fold` or a `for` loop";
                    return Err(Error::new_spanned(path, message));
                };
                self.scope.values[variable] = value;
                return Ok(());
            }
            Expr::Tuple(tuple) => {
                return tuple.elems.iter().enumerate().try_for_each(|(index, target)| {
                    let part = self.field(&value, &syn::Member::from(index))?;
                    self.assign(target, part)
                });
            }
            Expr::Array(array) => {
                return array.elems.iter().enumerate().try_for_each(|(index, target)| {
                    let part = self.element(&value, &Value::index(index), "the array")?;
                    self.assign(target, part)
                });
            }
            Expr::Index(indexed) => (&*indexed.expr, self.subscript(&indexed.index)?),
            Expr::Field(syn::ExprField { base, member: syn::Member::Unnamed(field), .. }) => {
                (&**base, Value::Integer(field.index.into(), IntegerType::Inferred))
            }
            _ => return Err(Error::new_spanned(target, "assign to a local variable or to one of its elements")),
        };
        let old = self.expression(list)?;
        self.at = target.span();
        let new = self.store(&old, &index, value, &super::lists::name(list))?;
        self.assign(list, new)
    }
}
