//! Constrained problems: equalities, planted optima and edge cases. The published ones are in `gopt-suite`.

mod edges;
mod equalities;
mod planted;
mod shapes;
