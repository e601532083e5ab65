//! A user's own enclosure of a base, and testing it by sampling.

use super::formula::{Degree, Formula, Id, Node};
use super::polynomial::Polynomial;
use super::tape::{Bound, Tape};
use super::{BaseError, Mark};
use crate::interval::{Enclosure, InstructionSet, Interval, Lanes, Regularity, Sets, dispatch};
use std::ops::Index;

/// What the function of `#[base(enclosure = function(a, b, ..))]` is told about `a, b, ..` on one box or simplex.
///
/// `operands[i]` encloses the operand at place `i`. An array takes one place for each element.
#[derive(Clone, Debug, Default)]
pub struct Operands {
    ranges: Vec<Interval>,
    vertices: Vec<Vec<Interval>>,
}

impl Operands {
    /// An enclosure of each operand. None is empty.
    pub fn ranges(&self) -> &[Interval] {
        &self.ranges
    }

    /// On a simplex, if every operand is linear: for each vertex, an enclosure of each operand there. The operands
    /// then take exactly the values in the convex hull of these points.
    pub fn vertices(&self) -> Option<&[Vec<Interval>]> {
        (!self.vertices.is_empty()).then_some(&self.vertices)
    }
}

impl Index<usize> for Operands {
    type Output = Interval;

    fn index(&self, place: usize) -> &Interval {
        &self.ranges[place]
    }
}

#[derive(Debug)]
pub(super) struct Own {
    name: &'static str,
    function: fn(&Operands) -> Interval,
    /// The operands, if all are linear.
    linear: Option<Vec<Polynomial>>,
}

impl Own {
    pub fn new(formula: &Formula, mark: Mark, operands: &[Id]) -> Option<Self> {
        let linear = |&id: &Id| (formula.facts(id).degree <= Degree::Linear).then(|| Polynomial::of(formula, id))?;
        Some(Self { name: mark.name, function: mark.enclosure?, linear: operands.iter().map(linear).collect() })
    }

    /// What the function is given in each lane; `None` where an operand may be undefined.
    fn operands<A: Lanes>(&self, ranges: &[A], vertices: &[Vec<A>]) -> impl Fn(usize) -> Option<Operands> {
        let at = |linear: &[Polynomial], vertex: &[A]| linear.iter().map(|of| of.linear_part(vertex)).collect();
        let vertices: Vec<Vec<A>> =
            self.linear.iter().flat_map(|linear| vertices.iter().map(|vertex| at(linear, vertex))).collect();
        move |lane| {
            let in_lane = |values: &[A]| values.iter().map(|value| value.lane(lane).range()).collect();
            let is_defined = ranges.iter().all(|range| range.is(Regularity::Defined).has(lane));
            is_defined.then(|| Operands {
                ranges: in_lane(ranges),
                vertices: vertices.iter().map(|at| in_lane(at)).collect(),
            })
        }
    }

    /// An empty result, which a NaN gives, is taken to say nothing.
    fn call(&self, operands: &Operands) -> Interval {
        Some((self.function)(operands)).filter(|range| !range.is_empty()).unwrap_or(Interval::ENTIRE)
    }

    pub fn range<A: Lanes>(&self, places: &[usize], values: &[A], vertices: &[Vec<A>]) -> A {
        let ranges: Vec<A> = places.iter().map(|&place| values[place]).collect();
        let operands = self.operands(&ranges, vertices);
        A::from_fn(|lane| operands(lane).map_or(Interval::ENTIRE, |operands| self.call(&operands)).into())
    }
}

/// Compares each own enclosure that `root` reads with values at random points of random boxes and simplices.
pub(super) fn sample(formula: &Formula, root: Id, domain: &[Interval], samples: usize) -> Result<(), BaseError> {
    let mut random = fastrand::Rng::with_seed(1);
    for id in formula.reachable(&[root]) {
        let Node::Bounded(bound, inner) = formula[id] else { continue };
        let Bound::Own(own) = &*formula.bounds[bound].bound else { continue };
        let tapes = (Tape::plain(formula, &formula.bounds[bound].operands), Tape::plain(formula, &[inner]));
        for sample in 0..samples {
            let (vertices, point) = random_simplex(&mut random, domain);
            let sides: Vec<Interval> = (0..domain.len())
                .map(|i| vertices.iter().fold(point[i], |side, vertex| side.hull(vertex[i])))
                .collect();
            let on = |tape: &Tape, sides: &[Interval]| tape.on_boxes(sides.len(), 1, &|_, variable| sides[variable]);
            let (ranges, value) = (on(&tapes.0, &sides), on(&tapes.1, &point)[0].range());
            let vertices = if sample % 2 == 0 { &vertices[..] } else { &[] };
            let Some(operands) = operands_of(own, &ranges, vertices) else { continue };
            let enclosure = own.call(&operands);
            if !value.is_empty() && value.intersect(enclosure).is_empty() {
                let point = point.iter().map(|side| side.mid()).collect();
                return Err(BaseError::Missed { name: own.name, operands: operands.ranges, enclosure, point, value });
            }
        }
    }
    Ok(())
}

fn operands_of(own: &Own, ranges: &[Enclosure], vertices: &[Vec<Interval>]) -> Option<Operands> {
    dispatch!(InstructionSet::Portable, A => {
        let ranges: Vec<A> = ranges.iter().map(|&range| A::from_fn(|_| range)).collect();
        let in_lanes = |vertex: &Vec<Interval>| vertex.iter().map(|&side| A::from_fn(|_| side.into())).collect();
        own.operands(&ranges, &vertices.iter().map(in_lanes).collect::<Vec<_>>())(0)
    })?
}

/// A simplex of any size in the domain, and an enclosure of one of its points, which is often a vertex.
fn random_simplex(random: &mut fastrand::Rng, domain: &[Interval]) -> (Vec<Vec<Interval>>, Vec<Interval>) {
    let size = 0.5_f64.powf(12.0 * random.f64().powi(3));
    let mut near = |side: Interval, centre: f64, size: f64| {
        (centre + size * side.wid().min(1e6) * (random.f64() - 0.5)).clamp(side.inf(), side.sup())
    };
    let centre: Vec<f64> = domain.iter().map(|&side| near(side, side.mid(), 1.0)).collect();
    let mut vertex = |_| domain.iter().zip(&centre).map(|(&side, &at)| near(side, at, 2.0 * size).into()).collect();
    let vertices: Vec<Vec<Interval>> = (0..=domain.len()).map(&mut vertex).collect();
    let mut point = vertices[0].clone();
    for (count, vertex) in vertices.iter().enumerate().skip(1).take(random.usize(..=2 * domain.len())) {
        let share = random.f64().powi(count as i32);
        point.iter_mut().zip(vertex).for_each(|(x, &towards)| *x = *x + (towards - *x) * share);
    }
    (vertices, point)
}
