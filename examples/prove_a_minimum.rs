//! Proves the minimum of problem 4 of Trefethen's SIAM 100-digit challenge.

use gopt::objective;

#[objective(domain = [-1.0..=1.0, -1.0..=1.0])]
fn challenge(x: f64, y: f64) -> f64 {
    (50.0 * x).sin().exp() + (60.0 * y.exp()).sin() + (70.0 * x.sin()).sin() + (80.0 * y).sin().sin()
        - (10.0 * (x + y)).sin()
        + (x * x + y * y) / 4.0
}

fn main() -> Result<(), gopt::Error> {
    let solution = gopt::minimize(challenge::objective(), challenge::DOMAIN).tolerance(1e-12).solve()?;
    println!("{solution}");
    Ok(())
}
