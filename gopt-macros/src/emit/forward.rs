//! Statements that evaluate nodes, operands first.

use crate::graph::{Binary, Constant, Graph, Id, Node, Unary};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use std::collections::BTreeSet;

/// A local name that no constant or static of the user's is likely to have.
pub fn local(prefix: &str, id: Id) -> Ident {
    Ident::new(&format!("__{prefix}{}", id.index()), Span::mixed_site())
}

pub fn method(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// An expression of type `Enclosure`.
pub fn constant(constant: Constant) -> TokenStream {
    let [inf, sup] = [constant.inf(), constant.sup()].map(|bound| {
        let bits = Literal::u64_suffixed(bound.to_bits());
        quote!(::core::primitive::f64::from_bits(#bits))
    });
    quote!(const { __gopt::Enclosure::bounded(#inf, #sup) })
}

/// The evaluation of some nodes of a graph in the arithmetic `__A`, from `__arguments`.
pub struct Forward<'a> {
    graph: &'a Graph,
    nodes: BTreeSet<Id>,
}

impl<'a> Forward<'a> {
    pub fn new(graph: &'a Graph, roots: impl IntoIterator<Item = Id>) -> Self {
        Self { graph, nodes: graph.reachable(roots).into_iter().collect() }
    }

    /// The rough cost, in interval additions.
    pub fn cost(&self) -> u32 {
        let cost = |&id: &Id| match self.graph[id] {
            Node::Input(_) | Node::Parameter(_) | Node::Constant(_) => 0,
            Node::Unary(function, _) => function.cost(),
            Node::Binary(function, ..) => function.cost(),
            Node::Powi(..) => 8,
            _ => 3,
        };
        self.nodes.iter().map(cost).sum()
    }

    /// A `let` for every node that is not a constant.
    pub fn statements(&self) -> TokenStream {
        self.nodes.iter().map(|&id| self.statement(id)).collect()
    }

    /// A constant or parameter, as an expression of type `Enclosure`.
    pub fn enclosure(&self, id: Id) -> Option<TokenStream> {
        match self.graph[id] {
            Node::Constant(value) => Some(constant(value)),
            Node::Parameter(index) => Some(quote!(__arguments.parameter(#index))),
            _ => None,
        }
    }

    /// An expression for a node, after [`Self::statements`].
    pub fn value(&self, id: Id) -> TokenStream {
        self.enclosure(id)
            .map_or_else(|| local("v", id).into_token_stream(), |enclosure| quote!(__A::constant(#enclosure)))
    }

    /// As [`Self::enclosure`], and also for the exponents of derivatives, which are a parameter plus a constant.
    fn exponent(&self, id: Id) -> Option<TokenStream> {
        match self.graph[id] {
            Node::Binary(Binary::Add, a, b) => self.enclosure(a).zip(self.enclosure(b)).map(|(a, b)| quote!(#a + #b)),
            _ => self.enclosure(id),
        }
    }

    fn statement(&self, id: Id) -> TokenStream {
        if let Node::Unary(Unary::Sin | Unary::Cos, angle) = self.graph[id] {
            let needed = |function| self.graph.find(Node::Unary(function, angle)).filter(|id| self.nodes.contains(id));
            if let (Some(sin), Some(cos)) = (needed(Unary::Sin), needed(Unary::Cos)) {
                let (names, angle) = ([local("v", sin), local("v", cos)], self.value(angle));
                return if id == sin.min(cos) { quote!(let (#(#names),*) = __A::sin_cos(#angle);) } else { quote!() };
            }
        }
        let name = local("v", id);
        self.expression(id).map_or_else(TokenStream::new, |expression| quote!(let #name = #expression;))
    }

    fn expression(&self, id: Id) -> Option<TokenStream> {
        let node = self.graph[id];
        if let Node::Binary(Binary::Mul, a, b) = node {
            for (scaled, factor) in [(a, b), (b, a)] {
                if let (scaled, Some(factor)) = (self.value(scaled), self.enclosure(factor)) {
                    return Some(quote!(__A::scale(#scaled, #factor)));
                }
            }
        }
        if let Node::Binary(Binary::Powf, base, exponent) = node
            && let (base, Some(exponent)) = (self.value(base), self.exponent(exponent))
        {
            return Some(quote!(__gopt::power(#base, #exponent)));
        }
        let operands: Vec<_> = node.operands().into_iter().map(|operand| self.value(operand)).collect();
        let infix = |operator: TokenStream| {
            let (a, b) = (&operands[0], &operands[1]);
            Some(quote!(#a #operator #b))
        };
        let name = match node {
            Node::Parameter(_) | Node::Constant(_) => return None,
            Node::Input(index) => return Some(quote!(__arguments.input(#index))),
            Node::Unary(Unary::Neg, _) => return Some(quote!(-#(#operands)*)),
            Node::Binary(Binary::Add, ..) => return infix(quote!(+)),
            Node::Binary(Binary::Sub, ..) => return infix(quote!(-)),
            Node::Binary(Binary::Mul, ..) => return infix(quote!(*)),
            Node::Binary(Binary::Div, ..) => return infix(quote!(/)),
            Node::Powi(_, exponent) => return Some(quote!(__A::powi(#(#operands)*, #exponent))),
            Node::Not(_) => return Some(quote!(!#(#operands)*)),
            Node::And(..) => return Some(quote!(__gopt::Truth::and(#(#operands),*))),
            Node::Unary(function, _) => function.method(),
            Node::Binary(function, ..) => function.method(),
            Node::Clamp(..) => "clamp",
            Node::Select(..) => "select",
            Node::Blend(..) => "blend",
            Node::Less(..) => "less",
            Node::Equal(..) => "equal",
        };
        let name = method(name);
        Some(quote!(__A::#name(#(#operands),*)))
    }
}
