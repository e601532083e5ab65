//! The attribute `#[base(..)]` on a `let`.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, ExprPath, Path, Result, Token};

const USAGE: &str = "write `#[base(kind)]`, where the kind is `linear`, `multilinear`, `univariate`, `monotone`, \
                     `convex`, `concave` or `enclosure = function(names)`";

pub struct Mark {
    /// The word that names the kind, in lower case.
    pub kind: Ident,
    /// The user's own function, and the names that it reads.
    pub enclosure: Option<(Path, Vec<ExprPath>)>,
}

impl Mark {
    /// `None` for any other attribute.
    pub fn parse(attribute: &Attribute) -> Option<Result<Self>> {
        let parser = |input: syn::parse::ParseStream<'_>| {
            let kind: Ident = input.parse()?;
            let enclosure = match kind.to_string().as_str() {
                "linear" | "multilinear" | "univariate" | "monotone" | "convex" | "concave" => None,
                "enclosure" => {
                    input.parse::<Token![=]>()?;
                    let (function, names): (Path, _);
                    function = input.parse()?;
                    syn::parenthesized!(names in input);
                    Some((function, Punctuated::<_, Token![,]>::parse_terminated(&names)?.into_iter().collect()))
                }
                _ => return Err(Error::new(kind.span(), USAGE)),
            };
            Ok(Self { kind, enclosure })
        };
        let parsed = || attribute.parse_args_with(parser).map_err(|error| Error::new(error.span(), USAGE));
        attribute.path().is_ident("base").then(parsed)
    }
}

/// The body without its marks, which Rust does not know. A mark that is not on a `let` stays, for Rust to refuse.
pub fn without_marks(body: &Group) -> Group {
    let is = |token: Option<&TokenTree>, word: &str| matches!(token, Some(TokenTree::Ident(name)) if name == word);
    let tokens: Vec<TokenTree> = body.stream().into_iter().collect();
    let (mut kept, mut rest) = (TokenStream::new(), &tokens[..]);
    while let Some(first) = rest.first() {
        if let Some(attribute) = attribute(rest)
            && is(attribute.stream().into_iter().next().as_ref(), "base")
            && is(rest.chunks(2).find(|pair| self::attribute(pair).is_none()).map(|pair| &pair[0]), "let")
        {
            // A name that only an enclosure reads is not unused.
            let names = last_group(attribute).as_ref().and_then(last_group).map(|names| names.stream());
            kept.extend(names.map(|names| quote::quote!(let _ = ((), #names);)));
            rest = &rest[2..];
            continue;
        }
        kept.extend([match first {
            TokenTree::Group(group) if has_marks(group) => without_marks(group).into(),
            other => other.clone(),
        }]);
        rest = &rest[1..];
    }
    let mut group = Group::new(body.delimiter(), kept);
    group.set_span(body.span());
    group
}

/// Whether the word `base` starts a bracket somewhere.
pub fn has_marks(group: &Group) -> bool {
    group.stream().into_iter().enumerate().any(|(place, token)| match token {
        TokenTree::Group(inner) => has_marks(&inner),
        TokenTree::Ident(name) => place == 0 && group.delimiter() == Delimiter::Bracket && name == "base",
        _ => false,
    })
}

/// The bracket of the attribute that the tokens start with.
fn attribute(tokens: &[TokenTree]) -> Option<&Group> {
    match tokens {
        [TokenTree::Punct(hash), TokenTree::Group(bracket), ..] if hash.as_char() == '#' => Some(bracket),
        _ => None,
    }
}

fn last_group(group: &Group) -> Option<Group> {
    match group.stream().into_iter().last() {
        Some(TokenTree::Group(last)) => Some(last),
        _ => None,
    }
}
