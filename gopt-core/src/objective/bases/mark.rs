//! What `#[base(..)]` says about a part of a function, and how that can be wrong.

use super::Operands;
use crate::interval::Interval;
use std::fmt;

/// How the range of a base subexpression is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BaseKind {
    /// A constant plus multiples of the variables: from its collected coefficients.
    Linear,
    /// Linear in each variable while the others are fixed: from the vertices.
    Multilinear,
    /// A function of one variable: from the ends and the stationary points.
    Univariate,
    /// Rising or falling in each variable: from two vertices.
    Monotone,
    /// Convex: from the vertices and a tangent plane at the least point.
    Convex,
    /// Concave: from the vertices and a tangent plane at the greatest point.
    Concave,
    /// From the user's own function, which is trusted.
    Enclosure,
}

impl fmt::Display for BaseKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

/// One `#[base(..)]` of the source.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// The name that the `let` gives.
    pub name: &'static str,
    /// What is claimed.
    pub kind: BaseKind,
    /// The function of a mark of the kind [`BaseKind::Enclosure`].
    pub enclosure: Option<fn(&Operands) -> Interval>,
}

/// A mark on a cell, with the cells that its own enclosure reads.
#[derive(Clone, Debug)]
pub(crate) struct Marked {
    pub mark: Mark,
    pub cell: u32,
    pub operands: Vec<u32>,
}

/// Why base subexpressions cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BaseError {
    /// The claim of a mark is false, or could not be proved on the domain.
    #[error(
        "`{name}` is marked as {kind}, which could not be proved on the domain; remove the mark or shrink the domain"
    )]
    #[non_exhaustive]
    Unproved {
        /// The marked name.
        name: &'static str,
        /// What the mark claims.
        kind: BaseKind,
    },
    /// A side of the domain holds no real number.
    #[error("the bounds of variable {variable} hold no real number")]
    #[non_exhaustive]
    EmptyDomain {
        /// The place of the variable in the box, from 0.
        variable: usize,
    },
    /// Sampling found a value that a user's own enclosure misses.
    #[error(
        "the enclosure of `{name}` is {enclosure} for the operands {operands:?}, but at {point:?} it is in {value}"
    )]
    #[non_exhaustive]
    Missed {
        /// The marked name.
        name: &'static str,
        /// What the function was given.
        operands: Vec<Interval>,
        /// What it returned.
        enclosure: Interval,
        /// The variables at the sample.
        point: Vec<f64>,
        /// The value there.
        value: Interval,
    },
}
