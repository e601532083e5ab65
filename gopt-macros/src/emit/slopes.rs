//! The table of a piece's operations, from which the library computes slope tuples.

use super::forward::{constant, method};
use crate::graph::{Id, Node, Piece};
use proc_macro2::TokenStream;
use quote::quote;

/// An expression of type `&[Operation]`: the nodes of the value, operands first, so that the root is the last.
pub fn operations(piece: &Piece) -> TokenStream {
    let nodes = piece.graph.reachable([piece.root]);
    let place = |operand: Id| nodes.partition_point(|&id| id < operand) as u32;
    let operations = nodes.iter().map(|&id| {
        let node = piece.graph[id];
        let operands = node.operands().into_iter().map(place);
        let operands = quote!(#(#operands),*);
        match node {
            Node::Input(index) => quote!(Input(#index)),
            Node::Parameter(index) => quote!(Parameter(#index)),
            Node::Constant(value) => {
                let value = constant(value);
                quote!(Constant(#value))
            }
            Node::Unary(function, _) => {
                let function = method(&format!("{function:?}"));
                quote!(Unary(__gopt::slopes::Unary::#function, #operands))
            }
            Node::Binary(function, ..) => {
                let function = method(&format!("{function:?}"));
                quote!(Binary(__gopt::slopes::Binary::#function, #operands))
            }
            Node::Powi(_, exponent) => quote!(Powi(#operands, #exponent)),
            Node::Clamp(..) => quote!(Clamp(#operands)),
            Node::Select(..) | Node::Blend(..) => quote!(Select(#operands)),
            Node::Less(..) => quote!(Less(#operands)),
            Node::Equal(..) => quote!(Equal(#operands)),
            Node::And(..) => quote!(And(#operands)),
            Node::Not(_) => quote!(Not(#operands)),
        }
    });
    quote!(&[#(__gopt::slopes::Operation::#operations),*])
}
