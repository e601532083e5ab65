//! The type of one piece, with all its kernels.

use super::forward::Forward;
use super::narrow;
use crate::graph::{Id, Node, Piece};
use crate::passes::differentiate::differentiate;
use crate::passes::simplify::simplify;
use crate::passes::{squares, structure};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Runs the passes on `piece` and declares `struct #name` with its implementation of the `Piece` trait.
pub fn emit(name: &Ident, piece: &Piece) -> TokenStream {
    let mut piece = simplify(piece);
    let narrow = narrow::body(&piece);
    let (squares, residuals) = residuals(piece.clone());
    let operations = super::slopes::operations(&piece);
    let derivatives = differentiate(&mut piece);

    let value = vec![piece.root];
    let gradient = [value.clone(), derivatives.first].concat();
    let hessian = [gradient.clone(), derivatives.second.values().copied().collect()].concat();
    let [(value, value_cost), (gradient, gradient_cost), (hessian, hessian_cost)] =
        [value, gradient, hessian].map(|outputs| body(&piece, &outputs));

    let required = structure::required(&piece);
    let required = (0..piece.inputs).map(|i| piece.graph.find(Node::Input(i)).is_some_and(|id| required.contains(&id)));
    let groups = structure::groups(&piece).into_iter().map(|group| group as u8);
    let second = derivatives.second.keys().map(|&(a, b)| (a as u8, b as u8)).map(|(a, b)| quote!((#a, #b)));
    let signature = quote!((__arguments: &__gopt::Arguments<'_, __A>, __out: &mut [__A]));
    quote! {
        struct #name;

        impl __gopt::Piece for #name {
            const SHAPE: &'static __gopt::Shape = &__gopt::Shape {
                required: &[#(#required),*],
                groups: &[#(#groups),*],
                second: &[#(#second),*],
                squares: #squares,
                cost: [#value_cost, #gradient_cost, #hessian_cost],
                operations: #operations,
            };

            fn value<__A: __gopt::Arithmetic> #signature { __A::vectorize(#[inline(always)] || { #value }); }

            fn gradient<__A: __gopt::Arithmetic> #signature { __A::vectorize(#[inline(always)] || { #gradient }); }

            fn hessian<__A: __gopt::Arithmetic> #signature { __A::vectorize(#[inline(always)] || { #hessian }); }

            fn residuals<__A: __gopt::Arithmetic> #signature { __A::vectorize(#[inline(always)] || { #residuals }); }

            fn narrow<__A: __gopt::Lanes> #signature { __A::vectorize(#[inline(always)] || { #narrow }); }
        }
    }
}

/// How many squares the piece is the sum of, and the body of `Piece::residuals`.
fn residuals(mut piece: Piece) -> (usize, TokenStream) {
    let (roots, mut outputs) = (squares::residuals(&mut piece), Vec::new());
    for &root in &roots {
        piece.root = root;
        outputs.push(root);
        outputs.extend(differentiate(&mut piece).first);
    }
    (roots.len(), body(&piece, &outputs).0)
}

/// Statements that write `outputs` to `__out`, and their cost.
fn body(piece: &Piece, outputs: &[Id]) -> (TokenStream, u32) {
    let forward = Forward::new(&piece.graph, outputs.iter().copied());
    let (statements, count) = (forward.statements(), outputs.len());
    let (places, values) = (0..count, outputs.iter().map(|&output| forward.value(output)));
    let body = quote! {
        let __out = &mut __out[..#count];
        #statements
        #(__out[#places] = #values;)*
    };
    (body, forward.cost())
}
