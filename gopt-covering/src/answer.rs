//! What a covering method found.

use gopt_core::interval::Interval;
use gopt_core::search::Status;
use std::array::from_fn;
use std::fmt::{self, Display, Formatter};
use std::marker::PhantomData;
use std::time::Duration;

/// Marks an [`Answer`] that is a proof, rounding included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proved {}

/// Marks an [`Answer`] that holds only if the values, gradients and curvature that you supplied are right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assumed {}

/// How much work a covering method did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// The samples of an envelope, or the balls that were bounded.
    pub evaluations: u64,
    /// The vertices of the final envelope.
    pub vertices: usize,
    /// The boxes on which an envelope enclosed the objective, to derive its curvature and to bound the boundary.
    pub boxes: u64,
    /// The time that the search took.
    pub elapsed: Duration,
}

/// An answer without its dimension.
pub(crate) struct Outcome {
    pub status: Status,
    pub value: Interval,
    pub point: Option<Vec<f64>>,
    pub work: Work,
}

/// Bounds on the global optimum. `Grounds` is [`Proved`] or [`Assumed`].
#[derive(Clone, Debug, PartialEq)]
pub struct Answer<const N: usize, Grounds> {
    status: Status,
    maximum: bool,
    value: Interval,
    point: Option<[f64; N]>,
    work: Work,
    grounds: PhantomData<Grounds>,
}

impl<const N: usize, Grounds> Answer<N, Grounds> {
    pub(crate) fn new(Outcome { status, value, point, work }: Outcome, maximum: bool) -> Self {
        Self { status, maximum, value, point: point.map(|point| from_fn(|i| point[i])), work, grounds: PhantomData }
    }

    /// Why the search stopped. The bounds hold whatever the status.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Holds the optimum over the admissible points. Empty if there is none.
    pub fn value(&self) -> Interval {
        self.value
    }

    /// The best admissible point that was found, if any.
    pub fn point(&self) -> Option<[f64; N]> {
        self.point
    }

    /// How much work was done.
    pub fn work(&self) -> &Work {
        &self.work
    }

    fn report(&self, formatter: &mut Formatter<'_>, grounds: &str) -> fmt::Result {
        writeln!(formatter, "status:  {}{grounds}", self.status)?;
        if self.status != Status::Infeasible {
            formatter.write_str(if self.maximum { "maximum: in " } else { "minimum: in " })?;
            self.value.fmt(formatter)?;
            writeln!(formatter)?;
        }
        if let Some(point) = self.point {
            writeln!(formatter, "point:   {point:?}")?;
        }
        write!(formatter, "work:    {} evaluations in {:.2?}", self.work.evaluations, self.work.elapsed)
    }
}

impl<const N: usize> Display for Answer<N, Proved> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.report(formatter, "")
    }
}

impl<const N: usize> Display for Answer<N, Assumed> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.report(formatter, " (not proved: it rests on the given function and curvature)")
    }
}
