//! What the macro generates: kernels for stretches of straight-line arithmetic.

use super::slopes::Operation;
use crate::interval::{Arithmetic, Enclosure, Lanes};

/// What one application of a piece reads.
#[derive(Clone, Copy)]
pub struct Arguments<'a, A> {
    pub(crate) cells: &'a [A],
    pub(crate) inputs: &'a [u32],
    pub(crate) parameters: &'a [Enclosure],
}

impl<A: Copy> Arguments<'_, A> {
    /// A quantity that depends on the variables. Two inputs may be the same cell.
    #[inline(always)]
    pub fn input(&self, index: usize) -> A {
        self.cells[self.inputs[index] as usize]
    }

    /// A quantity that depends on constants and data alone, computed when the plan was made.
    #[inline(always)]
    pub fn parameter(&self, index: usize) -> Enclosure {
        self.parameters[index]
    }
}

/// What the macro knows about the structure of a piece.
#[derive(Debug)]
pub struct Shape {
    /// For each input, whether the piece is undefined wherever the input is. False if only branch arms read it.
    pub required: &'static [bool],
    /// For each input, a label. The piece is a sum of functions that each read the inputs of one label.
    pub groups: &'static [u8],
    /// The pairs of inputs `(a, b)`, with `a >= b`, whose second derivative is not identically zero.
    pub second: &'static [(u8, u8)],
    /// How many residuals the piece is the sum of the squares of; 0 if it has no such form.
    pub squares: usize,
    /// The rough cost of the value, gradient and Hessian kernels, in interval additions.
    pub cost: [u32; 3],
    /// The steps of the value, for the slope tuples and the base subexpressions. There is at least one.
    pub operations: &'static [Operation],
}

/// A function of a few inputs and parameters, without loops. Each kernel writes the value to `out[0]`.
pub trait Piece {
    /// The structure of the piece.
    const SHAPE: &'static Shape;

    /// The natural inclusion.
    fn value<A: Arithmetic>(arguments: &Arguments<'_, A>, out: &mut [A]);

    /// After the value, the derivative by each input.
    fn gradient<A: Arithmetic>(arguments: &Arguments<'_, A>, out: &mut [A]);

    /// After those of [`Self::gradient`], the second derivatives that [`Shape::second`] lists.
    fn hessian<A: Arithmetic>(arguments: &Arguments<'_, A>, out: &mut [A]);

    /// For each of the [`Shape::squares`] residuals, its value and then its derivative by each input.
    fn residuals<A: Arithmetic>(arguments: &Arguments<'_, A>, out: &mut [A]);

    /// Reads a range from `out[0]` and writes the part of the value that lies in it. After that, for each required
    /// input, a part that keeps every point where the piece is defined with a value in the range.
    fn narrow<A: Lanes>(arguments: &Arguments<'_, A>, out: &mut [A]);
}

/// Picks something from a piece, usually one kernel. A kernel that nothing picks is never optimised.
pub trait Visit {
    /// What is picked.
    type Output;

    /// Picks it from `P`.
    fn visit<P: Piece>() -> Self::Output;
}

/// An annotated function: its own pieces and those of the functions that it calls, numbered from 0.
pub trait Program {
    /// How many pieces there are.
    const PIECES: u32;

    /// Visits the piece with this number, which is below [`Self::PIECES`].
    fn visit<V: Visit>(piece: u32) -> V::Output;
}
