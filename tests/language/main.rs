//! The language of `#[objective]`: every kernel of each function is held against the function itself.

mod accepted;
mod check;
