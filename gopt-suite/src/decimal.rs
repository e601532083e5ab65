//! Decimal text, compared with `f64` exactly.

use bigdecimal::{BigDecimal, ParseBigDecimalError};
use gopt::Interval;
use std::fmt;
use std::str::FromStr;

/// A real number with finitely many decimal digits.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Decimal(BigDecimal);

impl Decimal {
    /// The exact value of a float; `None` unless it is finite.
    pub fn of(value: f64) -> Option<Self> {
        BigDecimal::try_from(value).ok().map(Self)
    }

    /// The nearest `f64`.
    pub fn nearest(&self) -> f64 {
        self.0.to_scientific_notation().parse().expect("scientific notation is a float")
    }

    /// Whether this is the value of an `f64`.
    pub fn is_float(&self) -> bool {
        Self::of(self.nearest()).as_ref() == Some(self)
    }

    /// Whether the interval holds this number.
    pub fn is_in(&self, interval: Interval) -> bool {
        meets(interval, &self.0, &self.0)
    }

    /// Whether the interval comes within `|self| / 10^digits` of this number.
    pub fn is_near(&self, interval: Interval, digits: i64) -> bool {
        let slack = self.0.abs() * BigDecimal::new(1.into(), digits);
        meets(interval, &(&self.0 - &slack), &(&self.0 + &slack))
    }
}

/// Whether the interval meets `low..=high`. Only an infinite bound fails to convert, and it excludes nothing.
fn meets(interval: Interval, low: &BigDecimal, high: &BigDecimal) -> bool {
    !interval.is_empty()
        && Decimal::of(interval.inf()).is_none_or(|inf| inf.0 <= *high)
        && Decimal::of(interval.sup()).is_none_or(|sup| *low <= sup.0)
}

impl FromStr for Decimal {
    type Err = ParseBigDecimalError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
