//! The arguments of the attribute: `domain = [..]` and `crate = path`.

use super::{Signature, peel};
use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::parse::Parser;
use syn::{Error, Expr, ExprRange, Lit, RangeLimits, Result, UnOp};

#[derive(Default)]
pub struct Arguments {
    pub domain: Option<Domain>,
    pub library: Option<syn::Path>,
}

/// The range of one variable.
pub enum Side {
    /// A range that is written out. A missing bound is infinite.
    Bounds(ExprRange),
    /// Another constant expression.
    Named(Expr),
}

pub enum Domain {
    Sides(syn::token::Bracket, Vec<Side>),
    Repeated(syn::token::Bracket, Box<(Side, Expr)>),
    Named(Box<Expr>),
}

impl Arguments {
    pub fn parse(tokens: TokenStream) -> Result<Self> {
        let mut arguments = Self::default();
        let parser = syn::meta::parser(|meta| {
            if meta.path.is_ident("domain") && arguments.domain.is_none() {
                arguments.domain = Some(Domain::parse(&meta.value()?.parse()?)?);
            } else if meta.path.is_ident("crate") && arguments.library.is_none() {
                arguments.library = Some(meta.value()?.call(syn::Path::parse_mod_style)?);
            } else {
                return Err(meta.error("expected `domain = [low..=high, ..]` or `crate = path`, each at most once"));
            }
            Ok(())
        });
        parser.parse2(tokens)?;
        Ok(arguments)
    }
}

impl Domain {
    fn parse(expression: &Expr) -> Result<Self> {
        Ok(match peel(expression) {
            Expr::Array(array) => {
                Self::Sides(array.bracket_token, array.elems.iter().map(Side::parse).collect::<Result<_>>()?)
            }
            Expr::Repeat(repeat) => {
                Self::Repeated(repeat.bracket_token, Box::new((Side::parse(&repeat.expr)?, (*repeat.len).clone())))
            }
            Expr::Range(range) => {
                return Err(Error::new_spanned(range, "the domain has a range for each variable: `[low..=high; N]`"));
            }
            other => Self::Named(Box::new(other.clone())),
        })
    }

    /// Refuses a domain that is seen not to have a range for each variable.
    pub fn check_length(&self, signature: &Signature) -> Result<()> {
        if signature.has_computed_dimension() {
            let message = "this function cannot have a `domain`, as Rust cannot add or multiply const generics in a \
                           type; give the box to `minimize`, or take the variables as one array";
            return Err(Error::new(signature.name.span(), message));
        }
        let Some(dimension) = signature.dimension() else { return Ok(()) };
        let (bracket, length) = match self {
            Self::Sides(bracket, sides) => (bracket, Some(sides.len() as f64)),
            Self::Repeated(bracket, repeated) => (bracket, number(&repeated.1)),
            Self::Named(_) => return Ok(()),
        };
        match length.filter(|&length| length != dimension as f64) {
            Some(length) => Err(Error::new(
                bracket.span.join(),
                format!("the domain needs one range for each variable: {dimension}, not {length}"),
            )),
            None => Ok(()),
        }
    }
}

impl Side {
    fn parse(expression: &Expr) -> Result<Self> {
        let Expr::Range(range) = peel(expression) else { return Ok(Self::Named(expression.clone())) };
        if matches!(range.limits, RangeLimits::HalfOpen(_)) && range.end.is_some() {
            return Err(Error::new_spanned(range.limits, "a domain includes its bounds; write `..=`"));
        }
        let [low, high] = [&range.start, &range.end].map(|bound| bound.as_deref().and_then(number));
        for (bound, value) in [(&range.start, low), (&range.end, high)] {
            if let Some(value) = value.filter(|_| bound.as_deref().is_some_and(is_integer)) {
                return Err(Error::new_spanned(bound, format!("a bound is an `f64`; write `{value:?}`")));
            }
            if value.is_some_and(f64::is_nan) {
                return Err(Error::new_spanned(bound, "a bound cannot be NaN; for no bound, write `f64::INFINITY`"));
            }
        }
        if low.zip(high).is_some_and(|(low, high)| low > high) {
            let [low, high] =
                [&range.start, &range.end].map(|bound| bound.to_token_stream().to_string().replace(' ', ""));
            return Err(Error::new_spanned(range, format!("this range is reversed; write `{high}..={low}`")));
        }
        Ok(Self::Bounds(range.clone()))
    }
}

fn is_integer(expression: &Expr) -> bool {
    match peel(expression) {
        Expr::Unary(unary) => is_integer(&unary.expr),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(literal), .. }) => literal.suffix().is_empty(),
        _ => false,
    }
}

/// The value of a literal or of `f64::NAN`. The compiler checks the other bounds.
fn number(expression: &Expr) -> Option<f64> {
    match peel(expression) {
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => number(&unary.expr).map(|value| -value),
        Expr::Lit(syn::ExprLit { lit: Lit::Float(literal), .. }) => literal.base10_parse().ok(),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(literal), .. }) => literal.base10_parse().ok(),
        Expr::Path(path) => {
            let mut names = path.path.segments.iter().rev();
            (names.next()?.ident == "NAN" && names.next()?.ident == "f64").then_some(f64::NAN)
        }
        _ => None,
    }
}
