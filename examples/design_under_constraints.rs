//! The can of one litre that takes the least metal and still fits a shelf.

use gopt::objective;
use std::f64::consts::PI;

/// Lengths are in centimetres. The ends are twice as thick as the wall.
#[objective(domain = [1.0..=20.0, 1.0..=40.0])]
fn metal(radius: f64, height: f64) -> f64 {
    2.0 * PI * radius * (height + 2.0 * radius)
}

#[objective]
fn volume(radius: f64, height: f64) -> f64 {
    PI * radius * radius * height
}

/// Constraints that share a function are returned as an array.
#[objective]
fn size(radius: f64, height: f64) -> [f64; 2] {
    [2.0 * radius, height]
}

fn main() -> Result<(), gopt::Error> {
    let solution = gopt::minimize(metal::objective(), metal::DOMAIN)
        .subject_to(volume::objective(), 1000.0..=1000.0)
        .subject_to_each(size::objective(), [..=12.0, ..=15.0])
        .solve()?;
    println!("{solution}");

    // No pair of `f64` values gives exactly one litre, so the proof is a box around a pair that does.
    if let Some([radius, height]) = solution.feasible_box() {
        println!("\nMake it {:.3} cm in radius and {:.3} cm high.", radius.mid(), height.mid());
    }
    Ok(())
}
