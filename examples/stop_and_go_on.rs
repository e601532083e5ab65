//! Cancels a search from an observer, looks at the answer so far, and goes on to a tighter tolerance.

use gopt::{Method, objective};

#[objective(domain = [-3.0..=3.0, -2.0..=2.0])]
fn camel(x: f64, y: f64) -> f64 {
    (4.0 - 2.1 * x * x + x.powi(4) / 3.0) * x * x + x * y + (4.0 * y * y - 4.0) * y * y
}

fn main() -> Result<(), gopt::Error> {
    // This method would take very long to reach the default tolerance.
    let (so_far, checkpoint) = gopt::minimize(camel::objective(), camel::DOMAIN)
        .method(Method::IchidaFujii)
        .start_from([0.1, -0.7])
        .observe(|progress| {
            println!("{progress:.4}");
            if progress.gap() < 0.01 {
                progress.cancel();
            }
        })
        .solve_resumable()?;
    println!("{so_far:.4}\n");

    let solution = gopt::minimize(camel::objective(), camel::DOMAIN).tolerance(1e-12).resume(checkpoint).solve()?;
    println!("{solution}");
    Ok(())
}
