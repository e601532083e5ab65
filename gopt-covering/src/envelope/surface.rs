//! The envelope itself: the least of the samples' paraboloids, with its vertices in a heap by height.

use super::graph::{Cut, Facet, Graph};
use super::paraboloid::{Sample, Shape};
use crate::numbers::Ranked;
use gopt_core::interval::Interval;
use std::collections::BinaryHeap;

pub struct Surface {
    pub graph: Graph,
    pub shape: Shape,
    /// By the number of their facet.
    paraboloids: Vec<Sample>,
    /// Of each vertex, in floating point.
    heights: Vec<f64>,
    /// Every vertex as its `tie`, and dead ones until they come to the top.
    heap: BinaryHeap<Ranked<()>>,
}

impl Surface {
    /// The paraboloid of the first sample over the corners of the domain.
    pub fn new(graph: Graph, shape: Shape, first: &Sample) -> Self {
        let (paraboloids, corners) = (vec![shape.paraboloid(first)], graph.vertices().collect());
        let mut surface = Self { graph, shape, paraboloids, heights: vec![], heap: BinaryHeap::new() };
        surface.lift(corners);
        surface
    }

    /// Puts vertices on the newest paraboloid.
    fn lift(&mut self, vertices: Vec<usize>) {
        let newest = &self.paraboloids[self.paraboloids.len() - 1];
        for vertex in vertices {
            let position = self.graph.position(vertex);
            let height = newest.terms(&self.shape.matrix, |i| position[i].mid()).iter().sum::<f64>().min(f64::MAX);
            self.heights.resize(self.heights.len().max(vertex + 1), 0.0);
            self.heights[vertex] = height;
            self.heap.push(Ranked { key: height, tie: vertex as u32, item: () });
        }
        if self.heap.len() > 2 * self.graph.count() {
            let entry = |vertex: usize| Ranked { key: self.heights[vertex], tie: vertex as u32, item: () };
            self.heap = self.graph.vertices().map(entry).collect();
        }
    }

    /// The highest vertex and its height.
    pub fn top(&mut self) -> (usize, f64) {
        loop {
            let &Ranked { key, tie, .. } = self.heap.peek().expect("the corners of the domain are always vertices");
            if self.graph.has(tie as usize) && self.heights[tie as usize] == key {
                return (tie as usize, key);
            }
            self.heap.pop();
        }
    }

    /// The vertices that the paraboloid of a sample kills. They are connected (Theorem 3.3), so the search starts
    /// from `seed` if one is known. A vertex within rounding error of the paraboloid is tied with it, and lives.
    pub fn cut(&mut self, sample: &Sample, seed: Option<usize>) -> Cut {
        let paraboloid = self.shape.paraboloid(sample);
        let seeds = seed.map_or_else(|| self.graph.vertices().collect(), |seed| vec![seed]);
        self.graph.cut(seeds, |vertex, position: &[Interval]| {
            let terms = paraboloid.terms(&self.shape.matrix, |i| position[i].mid());
            let noise = 8.0 * f64::EPSILON * terms.iter().map(|term| term.abs()).sum::<f64>();
            self.heights[vertex] - terms.iter().sum::<f64>() - noise
        })
    }

    /// Adds the paraboloid that made the cut, unless that needs more than `room` vertices.
    pub fn lower(&mut self, sample: &Sample, cut: &Cut, room: usize) -> bool {
        let Some(born) = self.graph.apply(cut, Facet::Sample(self.paraboloids.len() as u32), room) else {
            return false;
        };
        self.paraboloids.push(self.shape.paraboloid(sample));
        self.lift(born);
        true
    }

    /// A proved upper bound on the envelope. Every point of the domain lies in the convex hull of some cell (see
    /// `graph`), where that cell's paraboloid, being convex, is at most its greatest value at the cell's vertices.
    pub fn certify(&self) -> f64 {
        let mut bound = f64::NEG_INFINITY;
        for vertex in self.graph.vertices() {
            for sample in self.graph.samples(vertex) {
                bound = bound.max(self.paraboloids[sample].bound(&self.shape.matrix, self.graph.position(vertex)));
            }
        }
        bound
    }
}
