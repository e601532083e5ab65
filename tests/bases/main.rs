//! Base subexpressions, simplices and bounding Hessians, through the public interface.

mod found;
mod functions;
mod hessians;
mod marks;
mod sampling;
mod simplices;
