//! Shows the progress of a search in the terminal.

#[path = "shared/rana.rs"]
mod problem;

use problem::rana;

fn main() -> Result<(), gopt::Error> {
    let solver = gopt::minimize(rana::<4>::objective(), [const { -128.0..=128.0 }; 4]);
    println!("{}", solver.observe(gopt::progress_bar()).solve()?);
    Ok(())
}
