//! Runs one search on all ranks of an MPI job. Without `mpirun` it runs on this machine alone.
//!
//! `cargo build --release --example run_on_a_cluster --features mpi`, then
//! `mpirun -n 4 target/release/examples/run_on_a_cluster`.

#[path = "shared/rana.rs"]
mod problem;

use problem::rana;

fn main() -> Result<(), gopt::Error> {
    let cluster = gopt::Cluster::join()?;
    let solution = cluster.solve(gopt::minimize(rana::<4>::objective(), [const { -128.0..=128.0 }; 4]))?;
    if cluster.rank() == 0 {
        println!("{solution}\nboxes of each thread: {:?}", solution.stats().boxes_by_thread);
    }
    Ok(())
}
