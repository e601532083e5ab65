//! Polynomials.

use gopt::objective;

/// Rosenbrock's curved valley.
#[objective]
pub fn rosenbrock<const N: usize>(x: [f64; N]) -> f64 {
    x.windows(2).map(|pair| 100.0 * (pair[1] - pair[0].powi(2)).powi(2) + (pair[0] - 1.0).powi(2)).sum()
}

/// Goldstein and Price's function, whose natural inclusion is very wide.
#[objective]
pub fn goldstein_price(x: f64, y: f64) -> f64 {
    let first = 19.0 - 14.0 * x + 3.0 * x * x - 14.0 * y + 6.0 * x * y + 3.0 * y * y;
    let second = 18.0 - 32.0 * x + 12.0 * x * x + 48.0 * y - 36.0 * x * y + 27.0 * y * y;
    (1.0 + (x + y + 1.0).powi(2) * first) * (30.0 + (2.0 * x - 3.0 * y).powi(2) * second)
}

/// Schwefel's problem 3.2.
#[objective]
pub fn schwefel(x: [f64; 3]) -> f64 {
    x.iter().skip(1).map(|xi| (x[0] - xi.powi(2)).powi(2) + (xi - 1.0).powi(2)).sum()
}

/// The six-hump camel.
#[objective]
pub fn camel_6(x: f64, y: f64) -> f64 {
    (4.0 - 2.1 * x.powi(2) + x.powi(4) / 3.0) * x.powi(2) + x * y + (4.0 * y.powi(2) - 4.0) * y.powi(2)
}

/// The three-hump camel.
#[objective]
pub fn camel_3(x: f64, y: f64) -> f64 {
    2.0 * x.powi(2) - 1.05 * x.powi(4) + x.powi(6) / 6.0 + x * y + y.powi(2)
}

/// Levy's first problem.
#[objective]
pub fn levy1(x: f64) -> f64 {
    x.powi(6) - 15.0 * x.powi(4) + 27.0 * x.powi(2) + 250.0
}

/// The sum of the squared partial sums: convex, with a dense Hessian.
#[objective]
pub fn quadratic<const N: usize>(x: [f64; N]) -> f64 {
    let mut partial = 0.0;
    let mut total = 0.0;
    for xi in x {
        partial += xi;
        total += partial * partial;
    }
    total
}

/// Beale's function.
#[objective]
pub fn beale(x: f64, y: f64) -> f64 {
    (1.5 - x + x * y).powi(2) + (2.25 - x + x * y.powi(2)).powi(2) + (2.625 - x + x * y.powi(3)).powi(2)
}

/// Booth's quadratic.
#[objective]
pub fn booth(x: f64, y: f64) -> f64 {
    (x + 2.0 * y - 7.0).powi(2) + (2.0 * x + y - 5.0).powi(2)
}

/// Powell's function, whose Hessian is singular at the minimiser.
#[objective]
pub fn powell(x: [f64; 4]) -> f64 {
    let [a, b, c, d] = x;
    (a + 10.0 * b).powi(2) + 5.0 * (c - d).powi(2) + (b - 2.0 * c).powi(4) + 10.0 * (a - d).powi(4)
}

/// Matyas's nearly singular quadratic.
#[objective]
pub fn matyas(x: f64, y: f64) -> f64 {
    0.26 * (x * x + y * y) - 0.48 * x * y
}

/// A bowl that is flat to ninth order.
#[objective]
pub fn tenth_powers<const N: usize>(x: [f64; N]) -> f64 {
    x.iter().map(|xi| xi.powi(10)).sum()
}

/// The likelihood of a tree of four species: a product of six multilinear factors.
#[objective]
pub fn phylogeny(x: [f64; 5]) -> f64 {
    let [a, b, c, d, e] = x;
    let (ab, cd, abcd) = (a * b, c * d, a * b * c * d);
    let (ace, bce, ade, bde) = (a * c * e, b * c * e, a * d * e, b * d * e);
    (1.0 + ab + cd + ace + bce + ade + bde + abcd)
        * (1.0 - ab - cd - ace + bce + ade - bde + abcd)
        * (1.0 - ab + cd - ace + bce - ade + bde - abcd)
        * (1.0 - ab + cd + ace - bce + ade - bde - abcd)
        * (1.0 + ab - cd - ace - bce + ade + bde - abcd)
        * (1.0 + ab - cd + ace + bce - ade - bde - abcd)
}

/// Colville's function.
#[objective]
pub fn colville(x: [f64; 4]) -> f64 {
    let [a, b, c, d] = x;
    100.0 * (a * a - b).powi(2)
        + (a - 1.0).powi(2)
        + (c - 1.0).powi(2)
        + 90.0 * (c * c - d).powi(2)
        + 10.1 * ((b - 1.0).powi(2) + (d - 1.0).powi(2))
        + 19.8 * (b - 1.0) * (d - 1.0)
}

/// Neumaier's tridiagonal quadratic.
#[objective]
pub fn trid<const N: usize>(x: [f64; N]) -> f64 {
    let squares: f64 = x.iter().map(|xi| (xi - 1.0).powi(2)).sum();
    let neighbours: f64 = x.windows(2).map(|pair| pair[1] * pair[0]).sum();
    squares - neighbours
}
