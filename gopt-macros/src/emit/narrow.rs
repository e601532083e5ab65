//! The backward pass of a piece.
//!
//! After the forward pass, each node in turn, users first, narrows its operands by its reverse operation. That is
//! valid for a node that is defined wherever the piece is, so the pass stops at branches.

use super::forward::{Forward, local, method};
use crate::graph::{Binary, Id, Node, Piece, Unary};
use crate::passes::structure;
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::BTreeSet;

/// The body of `Piece::narrow`.
pub fn body(piece: &Piece) -> TokenStream {
    let (graph, forward) = (&piece.graph, Forward::new(&piece.graph, [piece.root]));
    let varying = structure::varying(graph, [piece.root]);
    let (statements, root, value) = (forward.statements(), local("v", piece.root), forward.value(piece.root));
    let mut body = quote! {
        #statements
        let #root = __A::intersect(#value, __out[0]);
    };
    let mut narrowed = BTreeSet::from([piece.root]);
    // Emptiness flows from users to operands, so it all arrives at the nodes that narrow nothing further.
    let mut result = quote!(#root);
    for id in structure::required(piece).into_iter().rev() {
        if !narrowed.contains(&id) {
            continue;
        }
        let operands = graph[id].operands();
        let values: Vec<_> = operands.iter().map(|&operand| forward.value(operand)).collect();
        let mut is_end = true;
        for (place, &operand) in operands.iter().enumerate().filter(|(_, operand)| varying[operand.index()]) {
            if let Some(expression) = reverse(graph[id], id, place, &values) {
                let name = local("v", operand);
                body.extend(quote!(let #name = #expression;));
                narrowed.insert(operand);
                is_end = false;
            }
        }
        if is_end && id != piece.root {
            let name = local("v", id);
            result = quote!(__gopt::reverse::opaque(#name, #result));
        }
    }
    let inputs = (0..piece.inputs).map(|index| {
        let narrowed = graph.find(Node::Input(index)).filter(|id| narrowed.contains(id));
        let (value, place) = (narrowed.map_or(quote!(__arguments.input(#index)), |id| forward.value(id)), index + 1);
        quote!(__out[#place] = #value;)
    });
    quote!(#body __out[0] = #result; #(#inputs)*)
}

/// The part of the operand at `place` that agrees with the node; `None` if that is not worth computing.
fn reverse(node: Node, id: Id, place: usize, operands: &[TokenStream]) -> Option<TokenStream> {
    let (w, x) = (local("v", id), &operands[place]);
    let within = |allowed: TokenStream| quote!(__A::intersect(#x, #allowed));
    let call = |name: &str, extra: TokenStream| {
        let name = method(name);
        quote!(__gopt::reverse::#name(#w, #extra #x))
    };
    Some(match node {
        Node::Powi(_, exponent) => call("powi", quote!(#exponent,)),
        Node::Unary(function, _) => match function {
            Unary::Sqr | Unary::Sqrt | Unary::Abs | Unary::Floor | Unary::Ceil => call(function.method(), quote!()),
            Unary::Neg => within(quote!(-#w)),
            Unary::Cbrt => within(quote!(__A::powi(#w, 3))),
            Unary::Cosh => quote!(__gopt::reverse::abs(__A::acosh(#w), #x)),
            Unary::Log10 => within(quote!(__A::powf(__A::exact(10.0), #w))),
            _ => {
                let inverse = method(inverse(function)?.method());
                within(quote!(__A::#inverse(#w)))
            }
        },
        Node::Binary(function, ..) => {
            let other = &operands[1 - place];
            match (function, place) {
                (Binary::Add, _) => within(quote!(#w - #other)),
                (Binary::Sub, 0) => within(quote!(#w + #other)),
                (Binary::Sub, _) => within(quote!(#other - #w)),
                (Binary::Div, 0) => within(quote!(#w * #other)),
                (Binary::Div, _) => quote!(__gopt::reverse::mul(#other, #w, #x)),
                (Binary::Mul | Binary::Min | Binary::Max | Binary::Hypot, _) | (Binary::Powf, 0) => {
                    call(function.method(), quote!(#other,))
                }
                (Binary::Powf | Binary::Atan2, _) => return None,
            }
        }
        _ => return None,
    })
}

/// A function `g` with `g(f(x)) = x` wherever `f` is defined.
fn inverse(function: Unary) -> Option<Unary> {
    Some(match function {
        Unary::Recip => Unary::Recip,
        Unary::Exp => Unary::Ln,
        Unary::Exp2 => Unary::Log2,
        Unary::ExpM1 => Unary::Ln1p,
        Unary::Ln => Unary::Exp,
        Unary::Log2 => Unary::Exp2,
        Unary::Ln1p => Unary::ExpM1,
        Unary::Asin => Unary::Sin,
        Unary::Acos => Unary::Cos,
        Unary::Atan => Unary::Tan,
        Unary::Sinh => Unary::Asinh,
        Unary::Tanh => Unary::Atanh,
        Unary::Asinh => Unary::Sinh,
        Unary::Acosh => Unary::Cosh,
        Unary::Atanh => Unary::Tanh,
        _ => return None,
    })
}
