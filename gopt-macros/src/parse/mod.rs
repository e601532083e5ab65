//! From tokens to a checked signature and the arguments of the attribute. The body is read by `lower`.

mod arguments;
mod groups;
mod marks;
mod types;

pub use arguments::{Arguments, Domain, Side};
pub use groups::parenthesised;
pub use marks::{Mark, has_marks, without_marks};
pub use types::{Form, IntegerType, Length, SINGLE_PRECISION, mentions, peel};

use proc_macro2::Ident;
use syn::visit::Visit;
use syn::{ConstParam, Error, FnArg, GenericParam, Pat, Result, ReturnType, Type};

pub const CONDITIONAL: &str = "`#[objective]` cannot see through `cfg`; put it on the whole function";

pub struct Parameter {
    pub pattern: Pat,
    pub ty: Type,
    pub form: Form,
    pub is_data: bool,
}

impl Parameter {
    /// The name that errors use.
    pub fn name(&self) -> Option<&Ident> {
        match &self.pattern {
            Pat::Ident(pattern) => Some(&pattern.ident),
            _ => None,
        }
    }
}

pub struct Signature {
    pub name: Ident,
    pub generics: syn::Generics,
    pub parameters: Vec<Parameter>,
    /// The length of the result, if it is an array.
    pub outputs: Option<Length>,
}

impl Signature {
    pub fn parse(signature: &syn::Signature) -> Result<Self> {
        if let Some(token) = &signature.asyncness {
            return Err(Error::new_spanned(token, "an objective cannot be `async`; remove this"));
        }
        if let Some(GenericParam::Type(generic)) =
            signature.generics.params.iter().find(|generic| matches!(generic, GenericParam::Type(_)))
        {
            let message = "an objective cannot be generic over a type; write `f64` (const generics are supported)";
            return Err(Error::new_spanned(&generic.ident, message));
        }
        let parameters = signature.inputs.iter().map(parameter).collect::<Result<_>>()?;
        let message = "an objective returns `f64`, or `[f64; M]` for several constraints";
        let ReturnType::Type(_, result) = &signature.output else {
            return Err(Error::new_spanned(&signature.ident, message));
        };
        let outputs = match Form::of(result)?.variable_lengths().as_deref() {
            Some([]) => None,
            Some([length]) => Some((*length).clone()),
            _ => return Err(Error::new_spanned(result, message)),
        };
        Ok(Self { name: signature.ident.clone(), generics: signature.generics.clone(), parameters, outputs })
    }

    /// The names that the parameters and const generics declare, each once.
    pub fn names(&self) -> Vec<&Ident> {
        struct Names<'a>(Vec<&'a Ident>);

        impl<'a> Visit<'a> for Names<'a> {
            fn visit_pat_ident(&mut self, pattern: &'a syn::PatIdent) {
                self.0.extend(Some(&pattern.ident).filter(|name| !self.0.contains(name)));
                syn::visit::visit_pat_ident(self, pattern);
            }
        }

        let mut names = Names(self.generics.const_params().map(|generic| &generic.ident).collect());
        self.parameters.iter().for_each(|parameter| names.visit_pat(&parameter.pattern));
        names.0
    }

    /// The lengths of the nested arrays of each parameter that holds variables.
    pub fn variables(&self) -> impl Iterator<Item = Vec<&Length>> {
        let variables = self.parameters.iter().filter(|parameter| !parameter.is_data);
        variables.filter_map(|parameter| parameter.form.variable_lengths())
    }

    /// The number of variables, if literals give it.
    pub fn dimension(&self) -> Option<usize> {
        let count = |lengths: Vec<&Length>| lengths.iter().try_fold(1_usize, |n, of| n.checked_mul(of.literal()?));
        self.variables().try_fold(0_usize, |total, lengths| total.checked_add(count(lengths)?))
    }

    /// Whether a const generic occurs in the type of data that stays a Rust value, so that Rust infers it at a call.
    pub fn is_inferred(&self, generic: &ConstParam) -> bool {
        let mut opaque = self.parameters.iter().filter(|parameter| matches!(parameter.form, Form::Opaque));
        opaque.any(|parameter| mentions(quote::ToTokens::to_token_stream(&parameter.ty), &generic.ident))
    }

    /// Whether the number of variables needs arithmetic on const generics, which no type can spell in stable Rust.
    pub fn has_computed_dimension(&self) -> bool {
        let is_generic = |length: &Length| self.generics.const_params().any(|generic| length.is(&generic.ident));
        self.variables().flatten().any(is_generic)
            && (self.variables().count() > 1 || self.variables().flatten().count() > 1)
    }
}

pub fn is_data(attribute: &syn::Attribute) -> bool {
    attribute.path().is_ident("data")
}

fn parameter(input: &FnArg) -> Result<Parameter> {
    let FnArg::Typed(typed) = input else {
        let message = "an objective cannot be a method; write a free function with `#[data] this: &YourType`";
        return Err(Error::new_spanned(input, message));
    };
    if let Some(attribute) = typed.attrs.iter().find(|attribute| attribute.path().is_ident("cfg")) {
        return Err(Error::new_spanned(attribute, CONDITIONAL));
    }
    let mark = typed.attrs.iter().find(|attribute| is_data(attribute));
    if let Some(mark) = mark.filter(|mark| !matches!(mark.meta, syn::Meta::Path(_))) {
        return Err(Error::new_spanned(mark, "`#[data]` takes no arguments"));
    }
    let form = Form::of(&typed.ty)?;
    if mark.is_none() && form.variable_lengths().is_none() {
        let message = "a variable is `f64`, `[f64; N]`, `&[f64; N]` or `SVector<f64, N>`; \
                       if this parameter is data, put `#[data]` before its name";
        return Err(Error::new_spanned(&typed.ty, message));
    }
    Ok(Parameter { pattern: (*typed.pat).clone(), ty: (*typed.ty).clone(), form, is_data: mark.is_some() })
}
