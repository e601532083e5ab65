//! Branch and bound on overlapping balls with a cubic lower bound, after Fowkes, Gould and Farmer.
//!
//! On each ball, the function is at least its second-order Taylor polynomial less a multiple of the cubed distance
//! from the centre, and the global minimum of that model is cheap to find. [`Balls::solve`] proves its answer;
//! [`Balls::guess`] packs the balls in a lattice with holes, and only looks for a good point.

mod bound;
mod builder;
mod cubic;
mod grid;
mod incumbent;
mod lattice;
mod search;
#[cfg(test)]
mod tests;

pub use bound::Bound;
pub use builder::{Balls, Guess, maximize, minimize};
