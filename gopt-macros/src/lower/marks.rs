//! `#[base(..)]`: refusing a claim that the source shows to be false, and recording the mark.
//!
//! Data can decide which variables a loop or an index reads. So the library checks every claim again, on the plan.

use super::Lowering;
use super::kind::Kind;
use super::value::Value;
use crate::graph::{Binary, Graph, Id, Node, Unary};
use crate::parse::Mark;
use crate::residual::Slot;
use quote::{format_ident, quote, quote_spanned};
use std::collections::{BTreeSet, HashMap};
use syn::{Error, Pat, Result};

/// Where the value of a slot comes from, as far as a mark needs to know.
pub enum Origin {
    /// A parameter that holds variables, or an element of one. It is `fixed` if every index is a known number.
    Variable {
        fixed: bool,
    },
    Node(Id),
    /// The result of a loop, from what it starts with and what its body gives; or a marked value, from itself.
    Slots(Vec<Slot>),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Degree {
    #[default]
    Constant,
    Linear,
    Multilinear,
    Other,
}

/// What a quantity is at least. What the macro cannot follow counts as a constant.
#[derive(Clone, Default)]
struct Form {
    degree: Degree,
    variables: BTreeSet<Slot>,
}

impl Form {
    fn join(mut self, other: Self) -> Self {
        self.variables.extend(other.variables);
        Self { degree: self.degree.max(other.degree), ..self }
    }
}

/// Finds forms without recursion along the graph, which may be deep.
struct Analysis<'a> {
    graph: &'a Graph,
    origins: &'a HashMap<Slot, Origin>,
    known: HashMap<Id, Form>,
}

impl Analysis<'_> {
    fn slot(&mut self, slot: Slot) -> Form {
        match self.origins.get(&slot) {
            Some(Origin::Variable { .. }) => Form { degree: Degree::Linear, variables: [slot].into() },
            Some(&Origin::Node(id)) => self.node(id),
            Some(Origin::Slots(slots)) => slots.iter().map(|&slot| self.slot(slot)).fold(Form::default(), Form::join),
            None => Form::default(),
        }
    }

    fn node(&mut self, root: Id) -> Form {
        for id in self.graph.reachable([root]) {
            if !self.known.contains_key(&id) {
                let form = self.form(self.graph[id]);
                self.known.insert(id, form);
            }
        }
        self.known[&root].clone()
    }

    fn form(&mut self, node: Node) -> Form {
        let operands: Vec<Form> = node.operands().iter().map(|operand| self.known[operand].clone()).collect();
        let is_constant = |place: usize| operands[place].degree == Degree::Constant;
        let least = match node {
            Node::Input(slot) => return self.slot(Slot(slot)),
            // Data choose the arm.
            Node::Select(..) if is_constant(0) => return Form::default(),
            _ if (0..operands.len()).all(is_constant) => Degree::Constant,
            Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => Degree::Linear,
            Node::Binary(Binary::Mul | Binary::Div, ..) if is_constant(1) => Degree::Linear,
            Node::Binary(Binary::Mul, ..) if is_constant(0) => Degree::Linear,
            Node::Binary(Binary::Mul, ..) if operands[0].variables.is_disjoint(&operands[1].variables) => {
                Degree::Multilinear
            }
            _ => Degree::Other,
        };
        operands.into_iter().fold(Form { degree: least, ..Form::default() }, Form::join)
    }
}

impl<'a> Lowering<'a> {
    /// Notes that `element` was read from `list`, at a known index or not.
    pub(super) fn note_element(&mut self, list: Slot, element: Slot, is_known: bool) {
        if let Some(&Origin::Variable { fixed }) = self.origins.get(&list) {
            self.origins.insert(element, Origin::Variable { fixed: fixed && is_known });
        }
    }

    /// The value of a `let`, with the marks that stand on it.
    pub(super) fn marked(&mut self, local: &syn::Local, mut value: Value<'a>) -> Result<Value<'a>> {
        for mark in local.attrs.iter().filter_map(Mark::parse) {
            let mark = mark?;
            let pattern = if let Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
            let (Pat::Ident(name), Kind::Real { .. } | Kind::Unknown { .. }) = (pattern, self.kind(&value)) else {
                return Err(Error::new_spanned(pattern, "a base is one named number: `let name = expression;`"));
            };
            let (name, slot) = (name.ident.to_string(), self.slot(&value)?);
            self.check(&mark, &name, slot)?;
            let (mut operands, mut function) = (vec![value.clone()], quote!(::core::option::Option::None));
            if let Some((path, names)) = &mark.enclosure {
                function = quote_spanned!(mark.kind.span()=> ::core::option::Option::Some(#path));
                operands.extend(names.iter().map(|name| self.path(name)).collect::<Result<Vec<_>>>()?);
            }
            let word = mark.kind.to_string();
            let kind = format_ident!("{}{}", word[..1].to_uppercase(), &word[1..]);
            let described = quote!(__gopt::Mark { name: #name, kind: __gopt::BaseKind::#kind, enclosure: #function });
            let operands: Vec<_> = operands.iter().collect();
            value = self.compute(self.kind(&value), &operands, |slots| {
                let (value, rest) = (slots[0], &slots[1..]);
                quote!(mark(#value, #described, &[#(#rest),*]))
            })?;
            let marked = self.slot(&value)?;
            self.origins.insert(marked, Origin::Slots(vec![slot]));
        }
        Ok(value)
    }

    fn check(&self, mark: &Mark, name: &str, slot: Slot) -> Result<()> {
        let form = Analysis { graph: &self.arithmetic.graph, origins: &self.origins, known: HashMap::new() }.slot(slot);
        let is_fixed = |slot: &&Slot| matches!(self.origins[*slot], Origin::Variable { fixed: true });
        let fault = match (mark.kind.to_string().as_str(), form.degree) {
            ("linear", Degree::Multilinear) => "it multiplies variables; mark it `multilinear`",
            ("linear" | "multilinear", Degree::Other) => {
                "it multiplies a variable by itself, divides by one or applies a function to one"
            }
            ("univariate", _) if form.variables.iter().filter(is_fixed).count() > 1 => "it reads several variables",
            _ => return Ok(()),
        };
        Err(Error::new(mark.kind.span(), format!("`{name}` is not {}: {fault}", mark.kind)))
    }
}
