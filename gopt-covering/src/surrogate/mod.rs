//! Radial basis surrogates: cheap functions through the samples of an expensive one (Fowkes, Gould and Farmer, 6).
//!
//! Choose points with [`halton`], evaluate your function there, and [`interpolate`]. The [`Surrogate`] is an objective
//! for every method. What they prove is about the surrogate, not about the function that was sampled.

mod basis;
mod builder;
mod error;
mod kernels;
mod points;
mod profile;
mod system;
mod weights;

pub use basis::{Basis, Tail};
pub use builder::{Interpolation, Surrogate, Weights, interpolate};
pub use error::Error;
pub use points::halton;
pub(crate) use points::halton_point;
