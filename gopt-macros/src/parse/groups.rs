//! The invisible brackets around an argument of `macro_rules!`.
//!
//! The compiler ignores them in tokens that a procedural macro has taken apart, so `2.0 * $sum` would come back as
//! `2.0 * a + b`. Whatever is copied from the source into the output must pass through [`parenthesised`].

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};
use syn::Expr;

/// The tokens with parentheses in place of the invisible brackets around an operator.
pub fn parenthesised(tokens: TokenStream) -> TokenStream {
    let rebuilt = |token| {
        let TokenTree::Group(old) = token else { return token };
        let (delimiter, span) = if old.delimiter() == Delimiter::None && has_operator(old.stream()) {
            // Lints then know that the parentheses are not the user's.
            (Delimiter::Parenthesis, Span::call_site().located_at(old.span()))
        } else {
            (old.delimiter(), old.span())
        };
        let mut group = Group::new(delimiter, parenthesised(old.stream()));
        group.set_span(span);
        group.into()
    };
    tokens.into_iter().map(rebuilt).collect()
}

fn has_operator(tokens: TokenStream) -> bool {
    matches!(
        syn::parse2(tokens),
        Ok(Expr::Binary(_) | Expr::Unary(_) | Expr::Cast(_) | Expr::Range(_) | Expr::Closure(_))
    )
}
