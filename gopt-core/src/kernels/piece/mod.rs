//! Pieces: small functions of a few inputs and parameters, with kernels that loop over a run of terms.
//!
//! The macro compiles some (`compiled`), two are built in (`linear`), and the rest are `interpreted`.

mod compiled;
mod interpreted;
mod linear;
mod slopes;
mod table;
mod tape;

pub use compiled::{Kernels, Piece};
pub(crate) use linear::{PLAIN, WEIGHTED, linear_slopes};
pub use slopes::{Program, SlopeKernel, Slopes};
pub(crate) use table::Table;
pub use table::{Sums, Term};

use crate::interval::{Arithmetic, DefaultMode, Enclosure, Lanes};
use gopt_graph::{Body, Outline, Pattern};
use interpreted::Interpreted;
use std::sync::OnceLock;

/// A piece of a plan. All its runs share it.
#[derive(Debug)]
pub(crate) struct Shared {
    source: Source,
    body: OnceLock<Body>,
}

#[derive(Debug)]
enum Source {
    Compiled(&'static Piece),
    Interpreted(Box<Interpreted>),
}

impl Shared {
    pub fn compiled(piece: &'static Piece) -> Self {
        Self { source: Source::Compiled(piece), body: OnceLock::new() }
    }

    pub fn interpreted(pattern: Pattern) -> Self {
        Self { source: Source::Interpreted(Box::new(Interpreted::new(pattern))), body: OnceLock::new() }
    }

    #[inline(always)]
    pub fn as_compiled(&self) -> Option<&'static Piece> {
        if let Source::Compiled(piece) = self.source { Some(piece) } else { None }
    }

    #[inline(always)]
    pub fn pattern(&self) -> &Pattern {
        match &self.source {
            Source::Compiled(piece) => piece.pattern,
            Source::Interpreted(piece) => &piece.pattern,
        }
    }

    /// The simplified function.
    #[inline]
    pub fn body(&self) -> &Body {
        self.body.get_or_init(|| DefaultMode::run(|| Body::new(self.pattern())))
    }

    #[inline(always)]
    pub fn outline(&self) -> &Outline {
        match &self.source {
            Source::Compiled(piece) => piece.outline,
            Source::Interpreted(piece) => piece.outline(self.body()),
        }
    }

    /// The sum of the terms. Writes each to `each`, unless that is empty.
    #[inline(always)]
    pub fn values<A: Arithmetic>(&self, table: &Table, cells: &[A], each: &mut [A]) -> A {
        match &self.source {
            Source::Compiled(piece) => (piece.entries().value)(table, &const { Enclosure::point(0.0) }, cells, each),
            Source::Interpreted(piece) => piece.values(self.body(), table, cells, each),
        }
    }

    /// The sum of the terms. Adds their derivatives up to the first or `second` order to `sums`.
    #[inline(always)]
    pub fn derivatives<A: Arithmetic>(&self, second: bool, table: &Table, cells: &[A], sums: &mut Sums<'_, A>) -> A {
        match &self.source {
            Source::Compiled(piece) if second => {
                (piece.lane_entries().hessian)(table, cells, sums.first, (None, sums.second))
            }
            Source::Compiled(piece) => (piece.entries().gradient)(table, cells, sums.first, (None, sums.second)),
            Source::Interpreted(piece) => piece.derivatives(self.body(), second, table, cells, sums),
        }
    }

    /// As [`Kernels::narrow`].
    #[inline(always)]
    pub fn narrow<A: Lanes>(&self, term: &Term<'_, A>, out: &mut [A]) {
        match &self.source {
            Source::Compiled(piece) => (piece.lane_entries().narrow)(term, out),
            Source::Interpreted(piece) => piece.narrow(self.body(), term, out),
        }
    }
}
