//! What an expression evaluates to while the macro runs.

use super::Lowering;
use super::kind::Kind;
use super::patterns::Scope;
use crate::graph::{Constant, Id, Node};
use crate::parse::IntegerType;
use crate::residual::Slot;
use quote::quote;
use std::ops::Deref;
use std::rc::Rc;
use syn::Result;

#[derive(Clone, PartialEq)]
pub enum Value<'a> {
    /// `()`, a variable before its first assignment, or what code gives that has returned.
    Never,
    Integer(i128, IntegerType),
    Bool(bool),
    /// A constant, or an operation that may depend on the variables.
    Real(Id),
    /// A condition that may depend on the variables.
    Condition(Id),
    /// An array or tuple whose elements are known one by one.
    List(Rc<[Value<'a>]>),
    /// What is known only when the residual code runs. The slot holds the library's `Value`.
    Dynamic(Slot, Kind),
    Place(Shared<Place>),
    Function(Shared<Function<'a>>),
    Iterator(Shared<Elements<'a>>),
}

/// A constant, a static or a part of the data, of a type that the macro does not know. It has not been read yet.
pub struct Place {
    /// Holds a Rust reference.
    pub slot: Slot,
    /// The name for errors, with `[]` for each of `indices`.
    pub name: String,
    pub indices: Vec<Slot>,
    /// Whether it is a whole constant or static, and so may be one of `std::f64::consts`.
    pub is_named: bool,
}

impl Place {
    pub fn root<'a>(slot: Slot, name: String, is_named: bool) -> Value<'a> {
        Value::Place(Shared::new(Self { slot, name, indices: Vec::new(), is_named }))
    }

    /// A field, element or slice of this place.
    pub fn part<'a>(&self, slot: Slot, suffix: &str, index: Option<Slot>) -> Value<'a> {
        let indices = self.indices.iter().copied().chain(index).collect();
        Value::Place(Shared::new(Self { slot, name: format!("{}{suffix}", self.name), indices, is_named: false }))
    }
}

pub enum Function<'a> {
    /// A closure cannot assign to what it captures, so it keeps a copy of its scope.
    Closure(&'a syn::ExprClosure, Scope<'a>),
    Path(&'a syn::ExprPath),
}

pub type Element<'a> = Box<dyn Fn(&mut Lowering<'a>, &Value<'a>) -> Result<Value<'a>> + 'a>;

/// An iterator, as a function from a position to the element there.
pub struct Elements<'a> {
    /// `None` if it never ends.
    pub length: Option<Value<'a>>,
    pub at: Element<'a>,
}

/// A shared value that equals only itself.
pub struct Shared<T>(Rc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl Value<'_> {
    pub fn index(index: usize) -> Self {
        Self::Integer(index as i128, IntegerType::Inferred)
    }

    /// The value of an integer that is known and not negative.
    pub fn as_index(&self) -> Option<usize> {
        match *self {
            Self::Integer(value, _) => value.try_into().ok(),
            _ => None,
        }
    }
}

/// Conversions between the forms of a value.
impl<'a> Lowering<'a> {
    pub(super) fn kind(&self, value: &Value<'a>) -> Kind {
        match value {
            Value::Never => Kind::Never,
            Value::Integer(_, IntegerType::Neutral) | Value::Place(_) | Value::Function(_) | Value::Iterator(_) => {
                Kind::Unknown { active: false }
            }
            Value::Integer(..) => Kind::Integer,
            Value::Bool(_) => Kind::Condition { active: false },
            Value::Condition(_) => Kind::Condition { active: true },
            Value::Real(_) => Kind::Real { active: self.constant(value).is_none() },
            Value::List(items) => Kind::Tuple(items.iter().map(|item| self.kind(item)).collect()),
            Value::Dynamic(_, kind) => kind.clone(),
        }
    }

    /// Whether the value may depend on the variables.
    pub(super) fn is_active(&self, value: &Value<'a>) -> bool {
        self.kind(value).is_active()
    }

    pub(super) fn constant(&self, value: &Value<'a>) -> Option<Constant> {
        match *value {
            Value::Real(id) => match self.arithmetic.graph[id] {
                Node::Constant(constant) => Some(constant),
                _ => None,
            },
            Value::Integer(value, IntegerType::Neutral) if value.abs() < 1 << 53 => Some(Constant::exact(value as f64)),
            _ => None,
        }
    }

    pub(super) fn insert(&mut self, node: Node) -> Id {
        self.size += usize::from(!matches!(node, Node::Input(_) | Node::Parameter(_) | Node::Constant(_)));
        self.arithmetic.insert(node)
    }

    pub(super) fn exact(&mut self, value: f64) -> Id {
        self.insert(Node::Constant(Constant::exact(value)))
    }

    /// The value of a node.
    pub(super) fn value_of(&mut self, node: Node) -> Value<'a> {
        let id = self.insert(node);
        match self.arithmetic.graph[id] {
            Node::Input(slot) => Value::Dynamic(Slot(slot), Kind::Real { active: true }),
            Node::Parameter(slot) => Value::Dynamic(Slot(slot), Kind::Real { active: false }),
            node if node.is_condition() => Value::Condition(id),
            _ => Value::Real(id),
        }
    }

    fn leaf(&mut self, value: &Value<'a>) -> Result<Id> {
        let Slot(slot) = self.slot(value)?;
        Ok(self.insert(if self.is_active(value) { Node::Input(slot) } else { Node::Parameter(slot) }))
    }

    /// The node of a real number.
    pub(super) fn real(&mut self, value: &Value<'a>) -> Result<Id> {
        match (value, self.constant(value), self.kind(value)) {
            (Value::Real(id), ..) => Ok(*id),
            (_, Some(constant), _) => Ok(self.insert(Node::Constant(constant))),
            (.., Kind::Integer) => self.refuse("this needs an `f64`, not an integer; write `2.0` or `i as f64`"),
            (.., Kind::Condition { .. }) => self.refuse("this needs an `f64`; write `if c { 1.0 } else { 0.0 }`"),
            (.., Kind::List(..) | Kind::Tuple(_)) => {
                self.refuse("this needs an `f64`; work on the elements one by one")
            }
            _ => self.leaf(value),
        }
    }

    /// The node of a number that is 1 where a condition holds and 0 where it fails.
    pub(super) fn indicator(&mut self, value: &Value<'a>) -> Result<Id> {
        match *value {
            Value::Bool(holds) => Ok(self.exact(holds.into())),
            Value::Condition(id) => {
                let (one, zero) = (self.exact(1.0), self.exact(0.0));
                Ok(self.insert(Node::Select(id, one, zero)))
            }
            _ => self.leaf(value),
        }
    }

    /// The condition that an indicator is 1.
    pub(super) fn indicates(&mut self, indicator: Id) -> Id {
        let half = self.exact(0.5);
        self.insert(Node::Less(half, indicator))
    }

    /// The node of a condition.
    pub(super) fn condition(&mut self, value: &Value<'a>) -> Result<Id> {
        match *value {
            Value::Condition(id) => Ok(id),
            _ => self.indicator(value).map(|indicator| self.indicates(indicator)),
        }
    }

    /// A slot that holds the value as the library's `Value`.
    pub(super) fn slot(&mut self, value: &Value<'a>) -> Result<Slot> {
        Ok(match value {
            Value::Dynamic(slot, _) => *slot,
            Value::Never => self.define(quote!(__gopt::Value::Nothing), &[]),
            Value::Integer(value, of) => self.define(quote!(__gopt::Value::integer(#value, #of)), &[]),
            Value::Real(id) => self.demand(*id),
            Value::Bool(_) | Value::Condition(_) => self.indicator(value).map(|id| self.demand(id))?,
            // A table of literals is one constant, however long it is.
            Value::List(items) => match items.iter().map(|item| self.literal_code(item)).collect::<Option<Vec<_>>>() {
                Some(items) => self.define(quote!(__recorder.list(&const { [#(#items),*] })), &[]),
                None => self.record(&items.iter().collect::<Vec<_>>(), |slots| quote!(list(&[#(#slots),*])))?,
            },
            Value::Place(place) => {
                let Place { slot, name, indices, is_named } = &**place;
                let read = if *is_named {
                    quote!(__recorder.read_named(#slot, #name))
                } else {
                    quote!(__recorder.read(#slot, #name, &[#(#indices),*]))
                };
                self.define(read, &[&[*slot], indices.as_slice()].concat())
            }
            Value::Function(_) | Value::Iterator(_) => {
                return self.refuse("a closure or iterator cannot be stored or chosen here; use it where it is made");
            }
        })
    }
}
