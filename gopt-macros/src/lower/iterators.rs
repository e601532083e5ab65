//! Iterators. Closures have no effects, so an iterator is its length and a function from a position to an element.

use super::Lowering;
use super::kind::Kind;
use super::operators::Operator;
use super::value::{Elements, Shared, Value};
use crate::parse::{Form, IntegerType};
use syn::Result;

pub const METHODS: &[&str] = &[
    "iter",
    "into_iter",
    "copied",
    "cloned",
    "map",
    "zip",
    "enumerate",
    "skip",
    "take",
    "rev",
    "step_by",
    "windows",
    "chunks_exact",
    "sum",
    "product",
    "fold",
    "collect",
    "len",
    "is_empty",
];

type Sequence<'a> = Shared<Elements<'a>>;

fn sequence<'a>(
    length: Option<Value<'a>>,
    at: impl Fn(&mut Lowering<'a>, &Value<'a>) -> Result<Value<'a>> + 'a,
) -> Sequence<'a> {
    Shared::new(Elements { length, at: Box::new(at) })
}

impl<'a> Lowering<'a> {
    /// `start..end`, `start..=end` or `start..`.
    pub(super) fn range(&mut self, start: Value<'a>, end: Option<Value<'a>>, is_closed: bool) -> Result<Value<'a>> {
        if [Some(&start), end.as_ref()].into_iter().flatten().any(|bound| matches!(self.kind(bound), Kind::Real { .. }))
        {
            return self.refuse("a range runs over integers; compare real numbers with `<=` and `&&`");
        }
        let (start, length) = match end {
            None => (start, None),
            Some(end) => {
                let count = if is_closed { Operator::CountClosed } else { Operator::Count };
                (self.binary(Operator::Like, &start, &end)?, Some(self.binary(count, &end, &start)?))
            }
        };
        Ok(Value::Iterator(sequence(length, move |this, position| this.binary(Operator::Add, &start, position))))
    }

    pub(super) fn elements(&mut self, value: &Value<'a>) -> Result<Sequence<'a>> {
        if let Value::Iterator(elements) = value {
            return Ok(elements.clone());
        }
        let (length, list) = (self.length(value)?, value.clone());
        Ok(sequence(Some(length), move |this, position| this.element(&list, position, "the array")))
    }

    fn finite(&self, elements: &Sequence<'a>) -> Result<Value<'a>> {
        elements.length.clone().map_or_else(|| self.refuse("this range has no end; give it one"), Ok)
    }

    fn shorter(&mut self, a: Option<&Value<'a>>, b: Option<&Value<'a>>) -> Result<Option<Value<'a>>> {
        match (a, b) {
            (Some(a), Some(b)) if a != b => self.binary(Operator::Min, a, b).map(Some),
            _ => Ok(a.or(b).cloned()),
        }
    }

    /// The list of the elements.
    pub(super) fn collect(&mut self, elements: &Sequence<'a>) -> Result<Value<'a>> {
        self.tabulate(&self.finite(elements)?, &|this, position| (elements.at)(this, &position))
    }

    fn tabulate(
        &mut self,
        length: &Value<'a>,
        element: &dyn Fn(&mut Self, Value<'a>) -> Result<Value<'a>>,
    ) -> Result<Value<'a>> {
        let empty = self.repeat(&Value::Never, length)?;
        self.fold(
            &sequence(Some(length.clone()), |_, position| Ok(position.clone())),
            empty,
            &|this, list, position| {
                let value = element(this, position.clone())?;
                this.store(&list, &position, value, "the array")
            },
        )
    }

    pub(super) fn map_list(
        &mut self,
        list: &Value<'a>,
        function: &dyn Fn(&mut Self, Value<'a>) -> Result<Value<'a>>,
    ) -> Result<Value<'a>> {
        let length = self.length(list)?;
        self.tabulate(&length, &|this, position| {
            let element = this.element(list, &position, "the array")?;
            function(this, element)
        })
    }

    /// `operator` on each pair of elements of two vectors. If one is shorter, reading it fails.
    pub(super) fn pairwise(&mut self, operator: Operator, a: &Value<'a>, b: &Value<'a>) -> Result<Sequence<'a>> {
        let (first, second, lists) = (self.length(a)?, self.length(b)?, [a.clone(), b.clone()]);
        let length = if first == second { first } else { self.binary(Operator::Max, &first, &second)? };
        Ok(sequence(Some(length), move |this, position| {
            let [a, b] = [&lists[0], &lists[1]].map(|list| this.element(list, position, "the vector"));
            this.binary(operator, &a?, &b?)
        }))
    }

    /// The sum for `Add`, and the product for `Mul`.
    pub(super) fn reduce(&mut self, operator: Operator, elements: &Sequence<'a>) -> Result<Value<'a>> {
        let neutral = Value::Integer((operator == Operator::Mul).into(), IntegerType::Neutral);
        self.fold(elements, neutral, &|this, total, element| this.binary(operator, &total, &element))
    }

    /// One of [`METHODS`]; `None` if it does not take these arguments.
    pub(super) fn iterator_method(
        &mut self,
        name: &str,
        of: &Value<'a>,
        arguments: &[Value<'a>],
    ) -> Result<Option<Value<'a>>> {
        let is_iterator = matches!(of, Value::Iterator(_));
        let elements = self.elements(of)?;
        Ok(Some(match (name, arguments) {
            ("map", [function]) if !is_iterator => {
                self.map_list(of, &|this, element| this.invoke(function, vec![element]))?
            }
            ("sum", []) => self.reduce(Operator::Add, &elements)?,
            ("product", []) => self.reduce(Operator::Mul, &elements)?,
            ("fold", [initial, step]) => {
                self.fold(&elements, initial.clone(), &|this, total, element| this.invoke(step, vec![total, element]))?
            }
            ("collect", []) => self.collect(&elements)?,
            ("len", []) if is_iterator => {
                let length = self.finite(&elements)?;
                self.cast(&length, &Form::Integer(IntegerType::Usize))?
            }
            ("len", []) => self.finite(&elements)?,
            ("is_empty", []) => {
                let length = self.finite(&elements)?;
                self.binary(Operator::Equal, &length, &Value::index(0))?
            }
            ("windows" | "chunks_exact", [size]) => Value::Iterator(self.windows(of, size, name == "windows")?),
            _ => return Ok(self.adapter(name, elements, arguments)?.map(Value::Iterator)),
        }))
    }

    fn adapter(&mut self, name: &str, inner: Sequence<'a>, arguments: &[Value<'a>]) -> Result<Option<Sequence<'a>>> {
        let length = inner.length.clone();
        let get = move |this: &mut Self, position: &Value<'a>| this.nested(|this| (inner.at)(this, position));
        Ok(Some(match (name, arguments.to_vec().pop(), arguments.len()) {
            ("iter" | "into_iter" | "copied" | "cloned", None, _) => sequence(length, get),
            ("map", Some(function), 1) => sequence(length, move |this, position| {
                let element = get(this, position)?;
                this.invoke(&function, vec![element])
            }),
            ("zip", Some(other), 1) => {
                let other = self.elements(&other)?;
                sequence(self.shorter(length.as_ref(), other.length.as_ref())?, move |this, position| {
                    Ok(Value::List([get(this, position)?, this.nested(|this| (other.at)(this, position))?].into()))
                })
            }
            ("enumerate", None, _) => sequence(length, move |this, position| {
                let index = this.binary(Operator::Like, position, &Value::Integer(0, IntegerType::Usize))?;
                Ok(Value::List([index, get(this, position)?].into()))
            }),
            ("take", Some(count), 1) => sequence(self.shorter(length.as_ref(), Some(&count))?, get),
            ("skip", Some(count), 1) => {
                let length = length.map(|length| self.binary(Operator::Count, &length, &count)).transpose()?;
                let count = self.binary(Operator::Count, &count, &Value::index(0))?;
                sequence(length, move |this, position| {
                    this.binary(Operator::Add, position, &count).and_then(|at| get(this, &at))
                })
            }
            ("step_by", Some(step), 1) => {
                let step = self.binary(Operator::Count, &step, &Value::index(0))?;
                let length = length.map(|length| self.strides(&length, &Value::index(1), &step)).transpose()?;
                sequence(length, move |this, position| {
                    this.binary(Operator::Mul, position, &step).and_then(|at| get(this, &at))
                })
            }
            ("rev", None, _) => {
                let Some(length) = length else { return self.refuse("this range has no end; give it one") };
                let last = self.binary(Operator::Count, &length, &Value::index(1))?;
                sequence(Some(length), move |this, position| {
                    this.binary(Operator::Sub, &last, position).and_then(|at| get(this, &at))
                })
            }
            _ => return Ok(None),
        }))
    }

    /// How many windows of this size, `step` apart, fit into `length` elements.
    fn strides(&mut self, length: &Value<'a>, size: &Value<'a>, step: &Value<'a>) -> Result<Value<'a>> {
        let length = self.binary(Operator::Count, length, &Value::index(0))?;
        let padded = self.binary(Operator::Add, &length, step)?;
        let room = self.binary(Operator::Count, &padded, size)?;
        self.binary(Operator::Div, &room, step)
    }

    fn windows(&mut self, list: &Value<'a>, size: &Value<'a>, overlap: bool) -> Result<Sequence<'a>> {
        // Dividing the size by itself makes a size of 0 fail, as it does in Rust.
        let size = self.binary(Operator::Count, size, &Value::index(0))?;
        let step = if overlap { self.binary(Operator::Div, &size, &size)? } else { size.clone() };
        let (length, list) = (self.length(list)?, list.clone());
        Ok(sequence(Some(self.strides(&length, &size, &step)?), move |this, position| {
            let start =
                if step == Value::index(1) { position.clone() } else { this.binary(Operator::Mul, position, &step)? };
            if let Some(size) = size.as_index() {
                return this.window(&list, &start, size, "the array");
            }
            let end = this.binary(Operator::Add, &start, &size)?;
            this.slice(&list, &start, &end, "the array")
        }))
    }
}
