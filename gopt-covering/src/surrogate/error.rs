//! Why samples could not be interpolated.

/// A fault in the samples or the settings of a fit. Samples are numbered from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is not one value for each point.
    #[error("there are {points} points but {values} values")]
    #[non_exhaustive]
    Lengths {
        /// How many points there are.
        points: usize,
        /// How many values there are.
        values: usize,
    },
    /// There are too few points for the tail, or to choose weights.
    #[error("there are {points} points, but this fit needs at least {needed}")]
    #[non_exhaustive]
    TooFewPoints {
        /// How many there are.
        points: usize,
        /// How many are needed.
        needed: usize,
    },
    /// A coordinate or a value is NaN or infinite.
    #[error("the point or value of sample {sample} is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The number of the sample.
        sample: usize,
    },
    /// Two samples have the same point.
    #[error("samples {first} and {second} have the same point")]
    #[non_exhaustive]
    Duplicate {
        /// The earlier sample.
        first: usize,
        /// The later sample.
        second: usize,
    },
    /// A given weight is not positive and finite.
    #[error("the weight of variable {variable} must be positive and finite")]
    #[non_exhaustive]
    Weight {
        /// The place of the variable, from 0.
        variable: usize,
    },
    /// The basis needs a tail of higher degree to have a unique fit.
    #[error("the splines need a linear tail, and the multiquadric at least a constant one")]
    Tail,
    /// The linear system is singular in `f64`.
    #[error("the system is singular: points nearly coincide or lie in one plane, or the weights are too small")]
    Singular,
}
