//! Encloses a product of six linear factors on a simplex with ever larger base subexpressions, then minimises it.
//!
//! The function, the simplex and the three sets of bases are an example of Stephens' thesis.

use gopt::{Arithmetic, Enclosure, Generalised, Interval, Objective, Operands, Simplex, SimplexError, objective};
use std::error::Error;

/// Written plainly. The linear factors are found.
#[objective]
pub fn factors(x: f64, y: f64, z: f64) -> f64 {
    (x - y + z)
        * (2.0 * x + 2.0 * y + z)
        * (x + 2.0 * y + 2.0 * z)
        * (2.0 * x + y + 2.0 * z)
        * (x + y - z)
        * (x - y - z)
}

/// The same, with an enclosure of our own for the first four factors.
#[objective]
pub fn grouped(x: f64, y: f64, z: f64) -> f64 {
    let positive = [x - y + z, 2.0 * x + 2.0 * y + z, x + 2.0 * y + 2.0 * z, 2.0 * x + y + 2.0 * z];
    #[base(enclosure = positive_product(positive))]
    let product = positive[0] * positive[1] * positive[2] * positive[3];
    product * (x + y - z) * (x - y - z)
}

/// The range of a product of positive linear factors on a simplex. Elsewhere it says nothing.
fn positive_product(operands: &Operands) -> Interval {
    let is_positive = operands.ranges().iter().all(|factor| factor.inf() > 0.0);
    let Some(vertices) = operands.vertices().filter(|_| is_positive) else { return Interval::ENTIRE };
    let product = |factors: &[Interval]| factors.iter().fold(Interval::point(1.0), |product, &factor| product * factor);

    // The logarithm of the product is concave, so it is least at a vertex.
    let least = vertices.iter().map(|vertex| product(vertex).inf()).fold(f64::INFINITY, f64::min);

    // For any positive `y`, the geometric mean of `factor / y` is at most their arithmetic mean, which is linear and so
    // is greatest at a vertex. Plain `f64` may choose `y`, and the factors at the maximiser are the best choice.
    let (count, y) = (operands.ranges().len(), near_maximiser(vertices));
    let mean = |vertex: &Vec<Interval>| {
        vertex.iter().zip(&y).fold(Interval::point(0.0), |sum, (&factor, &y)| sum + factor / y) / count as f64
    };
    let means = vertices.iter().map(mean).fold(Interval::EMPTY, Interval::hull);
    Interval::new(least, (Enclosure::from(means).powi(count as i32).range() * product(&y)).sup())
}

/// The factors where their product is about greatest, by multiplicative updates of the barycentric coordinates.
fn near_maximiser(vertices: &[Vec<Interval>]) -> Vec<Interval> {
    let (count, mut shares) = (vertices[0].len(), vec![1.0 / vertices.len() as f64; vertices.len()]);
    let factors = |shares: &[f64]| -> Vec<f64> {
        (0..count).map(|k| vertices.iter().zip(shares).map(|(vertex, share)| share * vertex[k].mid()).sum()).collect()
    };
    for _ in 0..300 {
        let y = factors(&shares);
        for (share, vertex) in shares.iter_mut().zip(vertices) {
            *share *= vertex.iter().zip(&y).map(|(factor, y)| factor.mid() / y).sum::<f64>() / count as f64;
        }
    }
    factors(&shares).into_iter().map(Interval::point).collect()
}

/// The domain.
pub fn simplex() -> Result<Simplex<3>, SimplexError> {
    Simplex::new([[1.0, -1.0, 1.0], [1.0, -2.0, 3.0], [3.0, 1.0, -1.0], [1.0, 1.0, 1.0]])
}

/// The enclosures with the variables as bases, with the linear factors, and with our own.
pub fn enclosures() -> Result<[Interval; 3], Box<dyn Error>> {
    let simplex = simplex()?;
    let domain = simplex.bounds().map(|side| side.inf()..=side.sup());
    let own = Generalised::new(grouped::objective(), domain.clone())?;
    own.test_enclosures(1000)?;
    Ok([
        factors::objective().natural_on(simplex.bounds()).range(),
        Generalised::new(factors::objective(), domain)?.natural_on_simplex(&simplex).range(),
        own.natural_on_simplex(&simplex).range(),
    ])
}

fn main() -> Result<(), Box<dyn Error>> {
    for (bases, enclosure) in ["the variables", "the linear factors", "our own"].iter().zip(enclosures()?) {
        println!("{bases:>18}: {enclosure:.1}");
    }
    println!("{}", gopt::minimize_on_simplices(factors::objective(), [simplex()?]).solve()?);
    Ok(())
}
