//! Saves a search twice a second. Kill the program and run it again: it goes on from the last save.

#[path = "shared/rana.rs"]
mod problem;

use problem::rana;
use std::time::Duration;

fn main() -> Result<(), gopt::Error> {
    let file = std::env::temp_dir().join("rana.gopt");
    let solution = gopt::minimize(rana::<4>::objective(), [const { -128.0..=128.0 }; 4])
        .resume_if_saved(&file)
        .save_to(&file, Duration::from_millis(500))
        .solve()?;
    println!("{solution}\nDelete {} to start afresh.", file.display());
    Ok(())
}
