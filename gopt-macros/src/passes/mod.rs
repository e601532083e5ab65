//! Rewriting and analysis of one piece.
//!
//! No pass computes in rounded `f64`, and none that touches the value drops an operand or widens its domain.

pub mod algebra;
pub mod differentiate;
pub mod rules;
pub mod simplify;
pub mod squares;
pub mod structure;
