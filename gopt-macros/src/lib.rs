//! The `#[objective]` compiler behind `gopt`. Depend on `gopt`, which re-exports and documents it.
//!
//! The stages: parse, lower to a graph, cut the graph into pieces, run the passes on each, emit.

mod emit;
mod graph;
mod passes;
