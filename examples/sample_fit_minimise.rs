//! Minimises a function that can only be sampled: sample it, fit a surrogate, minimise that, and sample again there.
//!
//! Each minimum of the surrogate is proved. Whether it is the minimum of the sampled function is not.

use gopt::surrogate::{Basis, halton, interpolate};

/// Stands for a simulation that takes hours. It is Branin's function, whose minimum is 0.397887.
fn simulate([x, y]: [f64; 2]) -> f64 {
    use std::f64::consts::PI;
    (y - 5.1 * x * x / (4.0 * PI * PI) + 5.0 * x / PI - 6.0).powi(2) + 10.0 * (1.0 - 0.125 / PI) * x.cos() + 10.0
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let domain = [-5.0..=10.0, 0.0..=15.0];
    let mut points = halton(domain.clone(), 30);
    let mut values: Vec<f64> = points.iter().copied().map(simulate).collect();
    for _ in 0..20 {
        let surrogate = interpolate(&points, &values).basis(Basis::Cubic).fit()?;
        let answer = gopt::balls::minimize(&surrogate, domain.clone()).tolerance(1e-6).solve()?;
        let point = answer.point().ok_or("the surrogate has no value")?;
        let value = simulate(point);
        println!("{} samples: predicted {:.4} at {point:.4?}, found {value:.4}", points.len(), answer.value());
        if (value - answer.value().mid()).abs() < 1e-3 {
            break;
        }
        points.push(point);
        values.push(value);
    }
    Ok(())
}
