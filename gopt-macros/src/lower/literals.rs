//! Literals, and arithmetic on them where it is exact.

use super::Lowering;
use super::value::Value;
use crate::graph::{Binary, Constant, Node};
use crate::parse::{IntegerType, SINGLE_PRECISION};
use crate::residual::constant_code;
use proc_macro2::TokenStream;
use quote::quote;
use std::cmp::Ordering;
use syn::{Lit, Result};

/// A decimal that is not negative, as `0.digits * 10^exponent` without zeros at either end. Ordered by value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Decimal {
    exponent: i64,
    digits: String,
}

impl Decimal {
    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = [whole, fraction].concat();
        let significant = all.trim_start_matches('0');
        let exponent = i64::from(exponent.parse::<i32>().ok()?) + significant.len() as i64 - fraction.len() as i64;
        let exponent = if significant.is_empty() { i64::MIN } else { exponent };
        Some(Self { exponent, digits: significant.trim_end_matches('0').to_owned() })
    }
}

/// The tightest bounds on a decimal and its nearest `f64`; `None` if one is not finite.
fn enclose(text: &str) -> Option<Constant> {
    if let Some(magnitude) = text.strip_prefix('-') {
        return enclose(magnitude).map(|constant| Constant::between(-constant.sup(), -constant.inf()));
    }
    let nearest = text.parse::<f64>().ok().filter(|nearest| nearest.is_finite())?;
    // An `f64` has at most 767 significant digits, so this prints it exactly.
    Some(match Decimal::parse(text)?.cmp(&Decimal::parse(&format!("{nearest:.767e}"))?) {
        Ordering::Equal => Constant::exact(nearest),
        Ordering::Less => Constant::between(nearest.next_down(), nearest),
        Ordering::Greater => Constant::between(nearest, nearest.next_up()),
    })
}

/// The result of an operation on constants, if `f64` gives it without rounding.
pub fn exactly(function: Binary, a: f64, b: f64) -> Option<f64> {
    // In this range nothing underflows, so the tests below find the whole rounding error.
    let is_moderate = |value: f64| value == 0.0 || (1e-100..1e100).contains(&value.abs());
    let (result, is_exact) = match function {
        Binary::Add => (a + b, (a + b) - a == b && (a + b) - b == a),
        Binary::Sub => return exactly(Binary::Add, a, -b),
        Binary::Mul => (a * b, a.mul_add(b, -(a * b)) == 0.0),
        Binary::Div => (a / b, (a / b).mul_add(b, -a) == 0.0),
        _ => return None,
    };
    (is_exact && is_moderate(a) && is_moderate(b)).then_some(result)
}

impl<'a> Lowering<'a> {
    pub(super) fn literal(&mut self, literal: &Lit) -> Result<Value<'a>> {
        self.at = literal.span();
        match (literal, literal.suffix()) {
            (_, "f32") => self.refuse(SINGLE_PRECISION),
            (Lit::Bool(literal), _) => Ok(Value::Bool(literal.value)),
            (Lit::Float(literal), "" | "f64") => self.decimal(literal.base10_digits()),
            (Lit::Int(literal), "f64") => self.decimal(literal.base10_digits()),
            (Lit::Int(literal), "") => Ok(Value::Integer(literal.base10_parse()?, IntegerType::Inferred)),
            (Lit::Int(literal), suffix) => match IntegerType::named(suffix) {
                Some(of) => Ok(Value::Integer(literal.base10_parse()?, of)),
                None => self.refuse("integers have at most 64 bits; write `i64` or `u64`"),
            },
            _ => self.refuse("only `f64`, integer and `bool` literals are supported"),
        }
    }

    pub(super) fn decimal(&mut self, digits: &str) -> Result<Value<'a>> {
        match enclose(digits).filter(|constant| constant.inf().is_finite() && constant.sup().is_finite()) {
            Some(constant) => Ok(self.number(constant, digits.to_owned())),
            None => self.refuse("this number is beyond `f64`; write `f64::MAX` or `f64::INFINITY`"),
        }
    }

    /// The library's `Value` for a literal, as a constant expression.
    pub(super) fn literal_code(&self, value: &Value<'a>) -> Option<TokenStream> {
        match value {
            Value::Integer(value, of) => Some(quote!(__gopt::Value::integer(#value, #of))),
            _ => self.constant(value).map(constant_code),
        }
    }

    /// The constant with these bounds that `spelling` stands for.
    pub(super) fn number(&mut self, constant: Constant, spelling: String) -> Value<'a> {
        let next = self.literals.len() + 1;
        let identity = if constant.value().is_some() { 0 } else { *self.literals.entry(spelling).or_insert(next) };
        self.value_of(Node::Constant(constant.identified(identity)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_gets_the_tightest_bounds() {
        for exact in ["0.0", "0e9", "1.", "0.5", "00120.2500", "1e22", "9007199254740992", "-3.75", "625e-4"] {
            assert_eq!(enclose(exact), exact.parse().ok().map(Constant::exact), "{exact}");
        }
        // The `f64` of 0.1 is above the decimal, and that of 0.3 below.
        assert_eq!(enclose("0.1"), Some(Constant::between(0.1_f64.next_down(), 0.1)));
        assert_eq!(enclose("0.3"), Some(Constant::between(0.3, 0.3_f64.next_up())));
        assert_eq!(enclose("-0.3"), Some(Constant::between((-0.3_f64).next_down(), -0.3)));
        assert_eq!(enclose("0.99999999999999999999"), Some(Constant::between(1.0_f64.next_down(), 1.0)));
        assert_eq!(enclose("1e-400"), Some(Constant::between(0.0, 0.0_f64.next_up())));
        assert_eq!(enclose("1e400"), None);
    }

    #[test]
    fn only_exact_results_are_folded() {
        assert_eq!(exactly(Binary::Div, 3.0, 2.0), Some(1.5));
        assert_eq!(exactly(Binary::Sub, 1.0, 0.25), Some(0.75));
        let tiny = 0.5_f64.powi(600);
        let inexact =
            [(Binary::Div, 1.0, 3.0), (Binary::Div, 0.0, 0.0), (Binary::Div, 1.0, 0.0), (Binary::Add, 1e16, 1.0)];
        for (function, a, b) in inexact.into_iter().chain([(Binary::Mul, tiny, tiny), (Binary::Mul, 0.1, 0.1)]) {
            assert_eq!(exactly(function, a, b), None, "{function:?} {a} {b}");
        }
    }
}
