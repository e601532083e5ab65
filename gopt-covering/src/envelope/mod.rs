//! Envelopes of paraboloids, for smooth functions of a few variables that are expensive to evaluate.
//!
//! Each sample's value and gradient, with a bound on the second derivatives, put a paraboloid over the function. The
//! next sample is taken where the least of them is highest. The method is Breiman and Cutler's, and the forms with
//! Hessians are Baritompa and Cutler's.
//!
//! [`maximize`] and [`minimize`] derive the bound from an objective and prove their answer. [`maximize_with`] and
//! [`minimize_with`] take a closure and your own bound.

mod boundary;
mod builder;
mod curvature;
mod derive;
mod graph;
mod paraboloid;
mod polytope;
mod search;
mod surface;
#[cfg(test)]
mod tests;

pub use builder::{Envelope, maximize, maximize_with, minimize, minimize_with};
pub use curvature::{Curvature, Form};
