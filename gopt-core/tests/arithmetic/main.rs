//! Seeded property tests of the interval arithmetic, on every instruction set that this machine has.

mod branches;
mod exact;
mod operations;
mod printing;
mod properties;
#[cfg(feature = "inari")]
mod reference;
mod reverse;
mod samples;
