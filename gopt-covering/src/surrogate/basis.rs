//! The radial functions and the polynomial tails.

/// A function of the weighted distance `r` from a sample. The weights take the place of a shape parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// The cubic spline `r^3`.
    #[default]
    Cubic,
    /// The thin-plate spline `r^2 ln r`, whose second derivatives are unbounded at the samples.
    ThinPlate,
    /// `sqrt(1 + r^2)`.
    Multiquadric,
    /// `1 / sqrt(1 + r^2)`.
    InverseMultiquadric,
    /// `exp(-r^2)`.
    Gaussian,
}

/// The polynomial that is added to the radial functions. The fit reproduces such polynomials exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Tail {
    /// No polynomial.
    None,
    /// A constant.
    Constant,
    /// A constant and a slope in each variable.
    Linear,
}

impl Tail {
    /// How many coefficients it has.
    pub(super) fn terms(self, variables: usize) -> usize {
        match self {
            Self::None => 0,
            Self::Constant => 1,
            Self::Linear => 1 + variables,
        }
    }
}

impl Basis {
    /// The least tail with which distinct points in general position have a unique fit.
    pub(super) fn least_tail(self) -> Tail {
        match self {
            Self::Cubic | Self::ThinPlate => Tail::Linear,
            Self::Multiquadric => Tail::Constant,
            Self::InverseMultiquadric | Self::Gaussian => Tail::None,
        }
    }

    /// The function at `square = r^2` and its derivative by `square`, in floating point.
    pub(super) fn at(self, square: f64) -> (f64, f64) {
        match self {
            Self::Cubic => (square * square.sqrt(), 1.5 * square.sqrt()),
            Self::ThinPlate if square == 0.0 => (0.0, 0.0),
            Self::ThinPlate => (0.5 * square * square.ln(), 0.5 * (square.ln() + 1.0)),
            Self::Multiquadric => ((1.0 + square).sqrt(), 0.5 / (1.0 + square).sqrt()),
            Self::InverseMultiquadric => {
                let value = (1.0 + square).sqrt().recip();
                (value, -0.5 * value.powi(3))
            }
            Self::Gaussian => ((-square).exp(), -(-square).exp()),
        }
    }
}
