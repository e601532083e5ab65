//! The methods of numbers and vectors, and what to suggest for the others.

use super::Lowering;
use super::iterators;
use super::kind::Kind;
use super::operators::Operator;
use super::value::Value;
use crate::graph::{Binary, Constant, Node, Unary};
use quote::quote;
use std::f64::consts::PI;
use syn::Result;

/// The methods that are neither in the tables of the graph nor those of iterators.
const OTHERS: &[&str] = &[
    "powi",
    "pow",
    "mul_add",
    "clamp",
    "sin_cos",
    "log",
    "to_radians",
    "to_degrees",
    "dot",
    "norm",
    "norm_squared",
    "clone",
    "as_slice",
];

/// How to write some methods that are not supported.
const ADVICE: &[(&[&str], &str)] = &[
    (&["round", "round_ties_even"], "the nearest supported is `floor`: write `(x + 0.5).floor()`"),
    (&["sqr", "square", "squared"], "the nearest supported is `powi`: write `x.powi(2)`"),
    (&["log1p"], "the nearest supported is `ln_1p`"),
    (&["trunc"], "the nearest supported is `floor`: write `x.signum() * x.abs().floor()`"),
    (&["fract", "rem_euclid", "div_euclid"], "the nearest supported is `floor`: write `x - m * (x / m).floor()`"),
    (&["copysign"], "the nearest supported is `signum`: write `x.abs() * y.signum()`"),
    (&["filter", "filter_map"], "the nearest supported is `map`: write `.map(|x| if keep { x } else { 0.0 })`"),
    (&["reduce", "min_by", "max_by", "any", "all", "count"], "the nearest supported is `fold`"),
    (&["for_each", "flat_map", "flatten", "chain", "scan"], "write a `for` loop"),
    (&["iter_mut", "push", "swap", "fill"], "assign to the elements of an array by index"),
    (&["get", "first", "last", "next", "nth", "unwrap"], "read the element by its index"),
    (&["into"], "write `as f64`"),
    (&["is_nan", "is_finite", "is_infinite"], "every number of an objective is finite; clean the data beforehand"),
];

fn unary(name: &str) -> Option<Unary> {
    Unary::ALL
        .iter()
        .copied()
        .find(|function| !matches!(function, Unary::Neg | Unary::Sqr) && function.method() == name)
}

fn binary(name: &str) -> Option<Binary> {
    let functions = [Binary::Powf, Binary::Hypot, Binary::Atan2, Binary::Min, Binary::Max];
    functions.into_iter().find(|function| function.method() == name)
}

fn supported() -> impl Iterator<Item = &'static str> {
    let functions = Unary::ALL.iter().map(|function| function.method()).chain(Binary::ALL.iter().map(|of| of.method()));
    let functions = functions.filter(|name| unary(name).is_some() || binary(name).is_some());
    functions.chain(OTHERS.iter().chain(iterators::METHODS).copied())
}

impl<'a> Lowering<'a> {
    /// Refuses a method that the language lacks.
    pub(super) fn check_method(&self, name: &str) -> Result<()> {
        if supported().any(|known| known == name) {
            return Ok(());
        }
        let advice = ADVICE.iter().find(|(names, _)| names.contains(&name)).map(|&(_, advice)| advice.to_owned());
        let nearest = || supported().min_by_key(|known| strsim::damerau_levenshtein(known, name)).unwrap_or_default();
        let advice = advice.unwrap_or_else(|| format!("the nearest supported is `{}`", nearest()));
        self.refuse(format!("the method `{name}` is not supported in an objective; {advice}"))
    }

    pub(super) fn method(&mut self, name: &str, a: &Value<'a>, arguments: &[Value<'a>]) -> Result<Value<'a>> {
        self.check_method(name)?;
        let value = if iterators::METHODS.contains(&name) {
            self.iterator_method(name, a, arguments)?
        } else {
            self.number_method(name, a, arguments)?
        };
        value.map_or_else(
            || match name {
                "min" | "max" => {
                    self.refuse("write `.fold(f64::INFINITY, f64::min)` or `.fold(f64::NEG_INFINITY, f64::max)`")
                }
                _ => self.refuse(format!("`{name}` is not supported with {} arguments", arguments.len())),
            },
            Ok,
        )
    }

    fn number_method(&mut self, name: &str, a: &Value<'a>, arguments: &[Value<'a>]) -> Result<Option<Value<'a>>> {
        Ok(Some(match (name, arguments, unary(name), binary(name)) {
            ("clone" | "as_slice", [], ..) => a.clone(),
            ("min", [b], ..) => self.binary(Operator::Min, a, b)?,
            ("max", [b], ..) => self.binary(Operator::Max, a, b)?,
            ("pow", [b], ..) => self.binary(Operator::Pow, a, b)?,
            (_, [], Some(function), _) => self.unary(function, a)?,
            (_, [b], _, Some(function)) => self.real_binary(function, a, b)?,
            ("powi", [Value::Integer(2, _)], ..) => self.unary(Unary::Sqr, a)?,
            ("powi", [exponent], ..) => {
                let exponent = self.cast_to_real(exponent)?;
                self.real_binary(Binary::Powf, a, &exponent)?
            }
            ("mul_add", [b, c], ..) => {
                let product = self.real_binary(Binary::Mul, a, b)?;
                self.real_binary(Binary::Add, &product, c)?
            }
            ("clamp", [low, high], ..) => self.clamp([a, low, high])?,
            ("sin_cos", [], ..) => Value::List([self.unary(Unary::Sin, a)?, self.unary(Unary::Cos, a)?].into()),
            ("log", [base], ..) => {
                let (a, base) = (self.unary(Unary::Ln, a)?, self.unary(Unary::Ln, base)?);
                self.real_binary(Binary::Div, &a, &base)?
            }
            ("to_radians" | "to_degrees", [], ..) => {
                let (pi, half_turn) = (self.number(Constant::near(PI), "pi".into()), Value::Real(self.exact(180.0)));
                let degree = self.real_binary(Binary::Div, &pi, &half_turn)?;
                self.real_binary(if name == "to_radians" { Binary::Mul } else { Binary::Div }, a, &degree)?
            }
            ("dot", [b], ..) => self.dot(a, b)?,
            ("norm_squared", [], ..) => self.dot(a, a)?,
            ("norm", [], ..) => self.dot(a, a).and_then(|square| self.unary(Unary::Sqrt, &square))?,
            _ => return Ok(None),
        }))
    }

    fn clamp(&mut self, operands: [&Value<'a>; 3]) -> Result<Value<'a>> {
        let kind = operands.iter().fold(Kind::Never, |kind, operand| kind.join(&self.kind(operand)));
        if !kind.is_active() {
            return self.compute(kind, &operands, |slots| quote!(clamp(#(#slots),*)));
        }
        let [value, low, high] = operands.map(|operand| self.real(operand));
        Ok(self.value_of(Node::Clamp(value?, low?, high?)))
    }

    fn dot(&mut self, a: &Value<'a>, b: &Value<'a>) -> Result<Value<'a>> {
        let products = self.pairwise(Operator::Mul, a, b)?;
        self.reduce(Operator::Add, &products)
    }
}
