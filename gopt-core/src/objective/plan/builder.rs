//! Recording a plan: the interface that generated code calls while it runs the loops of a function.

use crate::interval::Enclosure;
use crate::objective::Shape;
use crate::objective::bases::{Mark, Marked};
use crate::objective::digest::Digest;
use std::ops::Range;

/// A real quantity that may depend on the variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub(super) u32);

/// How a cell came about. It refers only to earlier cells.
#[derive(Clone, Debug)]
pub(super) enum Record {
    Variable,
    Constant(Enclosure),
    Apply { piece: u32, shape: &'static Shape, inputs: Range<usize>, parameters: Range<usize> },
    Add(Cell, Cell),
    Negate(Cell),
    Scale(Cell, Enclosure),
}

/// Records operations on cells. Chains of additions later become flat sums, and unused cells are dropped.
#[derive(Debug)]
pub struct Builder {
    pub(super) variables: usize,
    pub(super) records: Vec<Record>,
    pub(super) inputs: Vec<u32>,
    pub(super) parameters: Vec<Enclosure>,
    pub(super) marks: Vec<Marked>,
    pub(crate) digest: Digest,
}

impl Builder {
    pub(crate) fn new(variables: usize) -> Self {
        let mut records = Vec::with_capacity(variables + 16);
        records.resize(variables, Record::Variable);
        Self {
            variables,
            records,
            inputs: Vec::new(),
            parameters: Vec::new(),
            marks: Vec::new(),
            digest: Digest::default(),
        }
    }

    pub(crate) fn variables<const N: usize>() -> [Cell; N] {
        std::array::from_fn(|variable| Cell(variable as u32))
    }

    fn record(&mut self, record: Record) -> Cell {
        self.records.push(record);
        Cell(self.records.len() as u32 - 1)
    }

    /// How many cells have been recorded.
    pub fn cells(&self) -> usize {
        self.records.len()
    }

    /// A quantity that depends on no variable.
    pub fn constant(&mut self, value: Enclosure) -> Cell {
        self.record(Record::Constant(value.into_constant()))
    }

    /// The piece with this number in the outermost [`Program`](crate::objective::Program), applied to `inputs`.
    pub fn apply(&mut self, piece: u32, shape: &'static Shape, inputs: &[Cell], parameters: &[Enclosure]) -> Cell {
        let (first_input, first_parameter) = (self.inputs.len(), self.parameters.len());
        self.inputs.extend(inputs.iter().map(|cell| cell.0));
        self.parameters.extend(parameters.iter().map(|parameter| parameter.into_constant()));
        let (inputs, parameters) = (first_input..self.inputs.len(), first_parameter..self.parameters.len());
        self.record(Record::Apply { piece, shape, inputs, parameters })
    }

    /// `a + b`.
    pub fn add(&mut self, a: Cell, b: Cell) -> Cell {
        self.record(Record::Add(a, b))
    }

    /// `a - b`.
    pub fn subtract(&mut self, a: Cell, b: Cell) -> Cell {
        let negated = self.negate(b);
        self.add(a, negated)
    }

    /// `a` as a base subexpression, in a cell of its own that comes after the `operands` of its enclosure.
    pub fn mark(&mut self, a: Cell, mark: Mark, operands: &[Cell]) -> Cell {
        let zero = self.constant(Enclosure::point(0.0));
        let cell = self.add(a, zero);
        self.marks.push(Marked { mark, cell: cell.0, operands: operands.iter().map(|cell| cell.0).collect() });
        cell
    }

    /// `-a`.
    pub fn negate(&mut self, a: Cell) -> Cell {
        self.record(Record::Negate(a))
    }

    /// `a * factor`, for a factor that depends on no variable.
    pub fn scale(&mut self, a: Cell, factor: Enclosure) -> Cell {
        self.record(Record::Scale(a, factor.into_constant()))
    }
}
