//! Constraints: deciding them on boxes, narrowing and bounding with them, and proving points feasible.

mod allowed;
mod feasibility;
mod inactive;
mod system;

pub(crate) use allowed::Allowed;
pub(crate) use feasibility::Feasibility;
pub(crate) use inactive::Inactive;
pub(crate) use system::{Block, Constraints};
