//! The vertices of an envelope and the edges between them (Breiman and Cutler, sections 3 and 4).
//!
//! Each vertex lies on `n + 1` facets, which are walls of the domain or paraboloids of samples. Leaving one facet
//! leads along an edge to a neighbour; at a corner of the domain, leaving its one paraboloid leads nowhere. A new
//! facet kills some vertices, and a vertex is born on each edge from a dead one to one that lives.
//!
//! **Ties.** A vertex that lies on the new facet lives, as if the facet were moved away by a hair. Several vertices
//! may then share a place, but each keeps exactly `n + 1` facets.
//!
//! **Why rounding cannot open a hole.** Call the vertices on one paraboloid its cell. Whichever vertices are declared
//! dead and wherever on their edges the new ones are put, the convex hulls of the cells cover the domain. Suppose
//! that an interior point `x` is in no hull. Give each paraboloid a direction `u` with `u . (v - x) > 0` for all `v` in
//! its cell, and each wall its outward normal, which does the same because vertices lie on or beyond their walls.
//! The directions of one vertex then span a simplex that misses 0. But these simplices form a chain modulo 2 whose
//! boundary is that of the box's normals, since an update only swaps a part for the cone over that part's boundary.
//! That boundary winds once around 0, so some simplex holds 0: a contradiction. (A corner that a wall cuts off stays
//! in the chain with the wall in place of its paraboloid, and lies beyond that wall.)

use gopt_core::interval::{Floats, Interval};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facet {
    Wall(u32),
    Sample(u32),
}

/// The other end of an edge, and the slot of the edge there.
#[derive(Clone, Copy)]
struct Link {
    vertex: u32,
    slot: u32,
}

const NOWHERE: Link = Link { vertex: u32::MAX, slot: 0 };

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unused,
    Untouched,
    /// Examined in this update, with how far the new facet cuts below it: dead if that is positive.
    Depth(f64),
}

pub struct Graph {
    n: usize,
    /// `n` for each vertex. Invariant: they enclose a point of the box that lies on or beyond each of its walls.
    positions: Vec<Interval>,
    /// `n + 1` slots for each vertex.
    facets: Vec<Facet>,
    /// In each slot, the edge that leaves the facet of that slot.
    links: Vec<Link>,
    states: Vec<State>,
    unused: Vec<usize>,
}

/// The vertices that a new facet kills, and their living neighbours.
pub struct Cut {
    pub dead: Vec<usize>,
    examined: Vec<(usize, f64)>,
}

impl Graph {
    /// The memory that a vertex needs, with its height and its share of the heap.
    pub fn bytes(n: usize) -> usize {
        n * size_of::<Interval>() + (n + 1) * size_of::<(Facet, Link)>() + size_of::<State>() + 48
    }

    /// The corners of a bounded box, all on the paraboloid of sample 0. Its walls are numbered below `2 n`.
    pub fn new(domain: &[Interval]) -> Self {
        let n = domain.len();
        let states = vec![State::Untouched; 1 << n];
        let mut graph = Self { n, positions: vec![], facets: vec![], links: vec![], states, unused: vec![] };
        for corner in 0..1_u32 << n {
            for (i, side) in (0..).zip(domain) {
                let upper = corner >> i & 1;
                graph.positions.push(Interval::point(if upper == 1 { side.sup() } else { side.inf() }));
                graph.facets.push(Facet::Wall(2 * i + upper));
                graph.links.push(Link { vertex: corner ^ 1 << i, slot: i });
            }
            graph.facets.push(Facet::Sample(0));
            graph.links.push(NOWHERE);
        }
        graph
    }

    pub fn count(&self) -> usize {
        self.states.len() - self.unused.len()
    }

    pub fn has(&self, vertex: usize) -> bool {
        self.states[vertex] != State::Unused
    }

    pub fn vertices(&self) -> impl Iterator<Item = usize> {
        (0..self.states.len()).filter(|&vertex| self.has(vertex))
    }

    pub fn position(&self, vertex: usize) -> &[Interval] {
        &self.positions[vertex * self.n..][..self.n]
    }

    /// The samples on whose paraboloids the vertex lies.
    pub fn samples(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.slots(vertex).filter_map(|slot| match self.facets[slot] {
            Facet::Sample(sample) => Some(sample as usize),
            Facet::Wall(_) => None,
        })
    }

    fn slots(&self, vertex: usize) -> std::ops::Range<usize> {
        vertex * (self.n + 1)..(vertex + 1) * (self.n + 1)
    }

    fn is_dead(&self, link: Link) -> bool {
        matches!(self.states.get(link.vertex as usize), Some(&State::Depth(depth)) if depth > 0.0)
    }

    /// Finds the vertices with a positive `depth` that can be reached from `seeds` through such vertices.
    pub fn cut(&mut self, seeds: Vec<usize>, mut depth: impl FnMut(usize, &[Interval]) -> f64) -> Cut {
        let (mut stack, mut cut) = (seeds, Cut { dead: vec![], examined: vec![] });
        while let Some(vertex) = stack.pop() {
            if self.states.get(vertex) == Some(&State::Untouched) {
                let depth = depth(vertex, self.position(vertex)).max(f64::MIN);
                self.states[vertex] = State::Depth(depth);
                cut.examined.push((vertex, depth));
                if depth > 0.0 {
                    cut.dead.push(vertex);
                    stack.extend(self.links[self.slots(vertex)].iter().map(|link| link.vertex as usize));
                }
            }
        }
        cut.examined.iter().for_each(|&(vertex, _)| self.states[vertex] = State::Untouched);
        cut
    }

    /// Replaces the dead vertices by those of `facet`, which it returns; `None` if over `room` vertices would be in
    /// use at once. For a wall, the depths must be lower bounds on a linear function that is 0 on it.
    pub fn apply(&mut self, cut: &Cut, facet: Facet, room: usize) -> Option<Vec<usize>> {
        cut.examined.iter().for_each(|&(vertex, depth)| self.states[vertex] = State::Depth(depth));
        // A paraboloid takes over a dead corner; a wall cuts it off.
        let crosses = |link: Link| match link.vertex {
            u32::MAX => matches!(facet, Facet::Sample(_)),
            _ => !self.is_dead(link),
        };
        let slots = cut.dead.iter().flat_map(|&vertex| self.slots(vertex));
        let edges: Vec<usize> = slots.filter(|&slot| crosses(self.links[slot])).collect();
        let born = (self.count() + edges.len() <= room.min(u32::MAX as usize)).then(|| {
            let born: Vec<usize> = edges.iter().map(|&edge| self.bear(edge, facet)).collect();
            for (&edge, &vertex) in edges.iter().zip(&born) {
                let (parent, own) = (edge / (self.n + 1), edge % (self.n + 1));
                for slot in (0..=self.n).filter(|&slot| slot != own) {
                    self.links[vertex * (self.n + 1) + slot] = self.around(parent, slot, own);
                }
            }
            born
        });
        cut.examined.iter().for_each(|&(vertex, _)| self.states[vertex] = State::Untouched);
        if born.is_some() {
            cut.dead.iter().for_each(|&vertex| self.states[vertex] = State::Unused);
            self.unused.extend(&cut.dead);
        }
        born
    }

    /// Makes the vertex on an edge that leaves a dead one, and links both ends to it. It keeps the dead one's slots.
    fn bear(&mut self, edge: usize, facet: Facet) -> usize {
        let (n, link) = (self.n, self.links[edge]);
        let (parent, slot, other) = (edge / (n + 1), edge % (n + 1), link.vertex as usize);
        let vertex = self.unused.pop().unwrap_or_else(|| {
            self.positions.extend_from_within(..n);
            self.facets.extend_from_within(..=n);
            self.links.extend_from_within(..=n);
            self.states.push(State::Unused);
            self.states.len() - 1
        });
        self.states[vertex] = State::Untouched;
        let (from, to) = (self.slots(parent), self.slots(vertex).start);
        self.positions.copy_within(parent * n..(parent + 1) * n, vertex * n);
        self.facets.copy_within(from, to);
        (self.facets[to + slot], self.links[to + slot]) = (facet, link);
        self.links[edge] = Link { vertex: vertex as u32, slot: slot as u32 };
        if let (State::Depth(dead), Some(&State::Depth(alive))) = (self.states[parent], self.states.get(other)) {
            // Rounded toward the dead end, so beyond a new wall; and so that `1 - share` is exact.
            let share = ((-alive).div_up(dead.add_down(-alive)) / f64::EPSILON).ceil() * f64::EPSILON;
            let share = share.min(1.0);
            for i in 0..n {
                let (a, b) = (self.positions[parent * n + i], self.positions[other * n + i]);
                self.positions[vertex * n + i] = (a * share + b * (1.0 - share)).intersect(a.hull(b));
            }
            self.links[other * (n + 1) + link.slot as usize] = self.links[edge];
        }
        vertex
    }

    /// Walks through dead vertices around the polygon that leaves the facets in two slots, starting `across` one
    /// of them, to the next newborn vertex. Unlike a comparison of facets, this pairs them up whatever the rounding.
    fn around(&self, mut vertex: usize, mut across: usize, mut behind: usize) -> Link {
        loop {
            let start = self.slots(vertex).start;
            let link = self.links[start + across];
            if !self.is_dead(link) {
                return Link { vertex: link.vertex, slot: behind as u32 };
            }
            vertex = link.vertex as usize;
            let kept = self.facets[self.slots(vertex)].iter().position(|&facet| facet == self.facets[start + behind]);
            (across, behind) = (kept.expect("the ends of an edge share its facets"), link.slot as usize);
        }
    }
}
