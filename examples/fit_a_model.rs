//! Fits a saturation curve to measurements, and proves that no other parameters in the box fit better.

use gopt::objective;

#[objective]
fn misfit(p: [f64; 2], #[data] t: &[f64], #[data] y: &[f64]) -> f64 {
    t.iter().zip(y).map(|(t, y)| (y - p[0] * (1.0 - (-p[1] * t).exp())).powi(2)).sum()
}

fn main() -> Result<(), gopt::Error> {
    let t = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0];
    let y = [3.1, 5.6, 7.0, 9.4, 10.5, 11.6];
    let fit = gopt::minimize(misfit::objective(&t, &y), [0.0..=100.0, 0.0..=10.0]).x_tolerance(1e-6).solve()?;
    println!("{fit:.6}");
    Ok(())
}
