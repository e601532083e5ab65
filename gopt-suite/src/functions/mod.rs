//! The problems of the catalogue as Rust functions: the same expressions, with no cleverer reformulation.

pub mod constrained;
pub mod edge_cases;
pub mod fits;
pub mod nonsmooth;
pub mod polynomials;
pub mod unrolled;
pub mod waves;
pub mod wells;
