//! The constant `DOMAIN`.

use crate::parse::{Domain, Side};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

/// The array of ranges, and statements that make the compiler check those whose bounds are not literals.
pub fn emit(domain: &Domain) -> (TokenStream, TokenStream) {
    let (array, checked) = match domain {
        Domain::Sides(bracket, sides) => {
            let ranges = sides.iter().map(range);
            (quote_spanned!(bracket.span.join()=> [#(#ranges),*]), sides.iter().map(side_check).collect())
        }
        Domain::Repeated(bracket, repeated) => {
            let (side, length) = (range(&repeated.0), &repeated.1);
            (quote_spanned!(bracket.span.join()=> [const { #side }; #length]), side_check(&repeated.0))
        }
        Domain::Named(named) => (quote!(#named), check(&quote!(&#named), named.span())),
    };
    (array, checked)
}

fn range(side: &Side) -> TokenStream {
    match side {
        Side::Named(named) => quote!(#named),
        Side::Bounds(range) => {
            let low = range.start.as_ref().map_or(quote!(::core::primitive::f64::NEG_INFINITY), |low| quote!(#low));
            let high = range.end.as_ref().map_or(quote!(::core::primitive::f64::INFINITY), |high| quote!(#high));
            quote!(::core::ops::RangeInclusive::<::core::primitive::f64>::new(#low, #high))
        }
    }
}

fn side_check(side: &Side) -> TokenStream {
    let (range, span) = match side {
        Side::Named(named) => (range(side), named.span()),
        Side::Bounds(bounds) => (range(side), bounds.limits.span()),
    };
    check(&quote!(&[#range]), span)
}

fn check(ranges: &TokenStream, span: proc_macro2::Span) -> TokenStream {
    let condition = quote!(__gopt::are_ordered(#ranges));
    quote_spanned!(span=> ::core::assert!(#condition, "a range of the domain is reversed or NaN; write `low..=high`");)
}
