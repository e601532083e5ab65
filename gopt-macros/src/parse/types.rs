//! What the spelling of a type says about its values.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, Expr, GenericArgument, Lit, PathArguments, Result, Type};

pub const SINGLE_PRECISION: &str = "`f32` is not supported: every number of an objective is an `f64`; write `f64`";

/// One of Rust's integer types of up to 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IntegerType {
    /// The 0 or 1 that starts a sum or product, which may turn out to be real.
    Neutral,
    /// That of a literal without a suffix.
    Inferred,
    Signed(u32),
    Unsigned(u32),
    Isize,
    Usize,
}

impl IntegerType {
    pub fn named(name: &str) -> Option<Self> {
        match name.split_at_checked(1)? {
            ("i", "size") => Some(Self::Isize),
            ("u", "size") => Some(Self::Usize),
            ("i", bits @ ("8" | "16" | "32" | "64")) => bits.parse().ok().map(Self::Signed),
            ("u", bits @ ("8" | "16" | "32" | "64")) => bits.parse().ok().map(Self::Unsigned),
            _ => None,
        }
    }

    /// Whether the type holds `value` on every target with pointers of 32 bits or more.
    pub fn holds(self, value: i128) -> bool {
        match self {
            Self::Neutral | Self::Inferred => true,
            Self::Signed(bits) => (-1 << (bits - 1)..1 << (bits - 1)).contains(&value),
            Self::Unsigned(bits) => (0..1 << bits).contains(&value),
            Self::Isize => Self::Signed(32).holds(value),
            Self::Usize => Self::Unsigned(32).holds(value),
        }
    }
}

impl ToTokens for IntegerType {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let name = match self {
            Self::Neutral => quote!(Neutral),
            Self::Inferred => quote!(Inferred),
            Self::Signed(bits) => quote!(Signed(#bits)),
            Self::Unsigned(bits) => quote!(Unsigned(#bits)),
            Self::Isize => quote!(ISIZE),
            Self::Usize => quote!(USIZE),
        };
        tokens.extend(quote!(__gopt::IntegerType::#name));
    }
}

/// The length in an array type: a constant expression.
#[derive(Clone)]
pub struct Length(Expr);

impl Length {
    pub fn literal(&self) -> Option<usize> {
        match peel(&self.0) {
            Expr::Lit(syn::ExprLit { lit: Lit::Int(literal), .. }) => literal.base10_parse().ok(),
            _ => None,
        }
    }

    /// Whether it is just this name.
    pub fn is(&self, name: &Ident) -> bool {
        matches!(peel(&self.0), Expr::Path(path) if path.path.is_ident(name))
    }
}

impl ToTokens for Length {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        peel(&self.0).to_tokens(tokens);
    }
}

/// An expression without the parentheses around it, or the invisible ones of a macro's argument.
pub fn peel(mut expression: &Expr) -> &Expr {
    while let Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Group(syn::ExprGroup { expr, .. }) = expression {
        expression = expr;
    }
    expression
}

/// A type with its references removed.
pub enum Form {
    Real,
    Integer(IntegerType),
    Bool,
    /// An array or nalgebra vector, or without a length a slice or `Vec`.
    List(Option<Length>, Box<Form>),
    Tuple(Vec<Form>),
    /// A struct or an alias, or anything that holds one.
    Opaque,
}

impl Form {
    pub fn of(ty: &Type) -> Result<Self> {
        Ok(match ty {
            Type::Reference(reference) if reference.mutability.is_some() => {
                return Err(Error::new_spanned(ty, "an objective cannot change its arguments; remove `mut`"));
            }
            Type::ImplTrait(_) => return Err(Error::new_spanned(ty, "name the type itself, such as `&[f64]`")),
            Type::Reference(reference) => Self::of(&reference.elem)?,
            Type::Paren(inner) => Self::of(&inner.elem)?,
            Type::Group(inner) => Self::of(&inner.elem)?,
            Type::Array(array) => Self::list(Some(array.len.clone()), &array.elem)?,
            Type::Slice(slice) => Self::list(None, &slice.elem)?,
            Type::Tuple(tuple) => {
                let fields = tuple.elems.iter().map(Self::of).collect::<Result<Vec<_>>>()?;
                if fields.iter().any(|field| matches!(field, Self::Opaque)) {
                    Self::Opaque
                } else {
                    Self::Tuple(fields)
                }
            }
            Type::Path(path) => path.path.segments.last().map_or(Ok(Self::Opaque), Self::named)?,
            _ => Self::Opaque,
        })
    }

    fn list(length: Option<Expr>, element: &Type) -> Result<Self> {
        Ok(match Self::of(element)? {
            Self::Opaque => Self::Opaque,
            element => Self::List(length.map(Length), Box::new(element)),
        })
    }

    fn named(segment: &syn::PathSegment) -> Result<Self> {
        let arguments: Vec<_> = match &segment.arguments {
            PathArguments::AngleBracketed(arguments) => arguments.args.iter().collect(),
            _ => Vec::new(),
        };
        let name = segment.ident.to_string();
        let short_vector = name.strip_prefix("Vector").and_then(|length| length.parse::<usize>().ok());
        match (name.as_str(), arguments.as_slice(), short_vector) {
            ("f32", [], _) => Err(Error::new_spanned(segment, SINGLE_PRECISION)),
            ("f64", [], _) => Ok(Self::Real),
            ("bool", [], _) => Ok(Self::Bool),
            (_, [], _) => Ok(IntegerType::named(&name).map_or(Self::Opaque, Self::Integer)),
            ("Vec", [GenericArgument::Type(element)], _) => Self::list(None, element),
            ("SVector", [GenericArgument::Type(element), length], _) => {
                let length = match syn::parse2(length.to_token_stream())? {
                    Expr::Block(block) if block.block.stmts.len() == 1 => {
                        syn::parse2(block.block.stmts[0].to_token_stream())?
                    }
                    length => length,
                };
                Self::list(Some(length), element)
            }
            (_, [GenericArgument::Type(element)], Some(length)) => {
                Self::list(Some(syn::parse_quote!(#length)), element)
            }
            _ => Ok(Self::Opaque),
        }
    }

    /// How many arrays are around the first one whose length is `generic`.
    pub fn depth_of(&self, generic: &Ident) -> Option<usize> {
        match self {
            Self::List(Some(length), _) if length.is(generic) => Some(0),
            Self::List(_, element) => Some(element.depth_of(generic)? + 1),
            _ => None,
        }
    }

    /// The lengths of the nested arrays, outermost first, if this type can hold variables.
    pub fn variable_lengths(&self) -> Option<Vec<&Length>> {
        match self {
            Self::Real => Some(Vec::new()),
            Self::List(Some(length), element) => Some([vec![length], element.variable_lengths()?].concat()),
            _ => None,
        }
    }
}

pub fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}
