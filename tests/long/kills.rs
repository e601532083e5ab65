//! Searches that are killed at random moments and resumed from their saves.

use crate::child::{PATIENCE, command, scratch, wait};
use crate::problems::*;
use gopt::{Checkpoint, Solution};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs, process, thread};

const FINENESS: f64 = 120.0;

/// Kills a process of each job soon after that job has saved, and lets the last one finish.
fn kill_and_resume(name: &str, jobs: &[Option<usize>]) {
    let (directory, mut rng) = (scratch(name), fastrand::Rng::with_seed(3));
    let file = directory.join("search");
    let saved = || file.exists().then(|| Checkpoint::<2>::load(&file).unwrap().stats().boxes);
    for (round, &ranks) in jobs.iter().enumerate() {
        let (before, last, started) = (saved(), round + 1 == jobs.len(), Instant::now());
        let mut job = command("kills::victim", ranks);
        job.env("GOPT_DIRECTORY", &directory).env("GOPT_THREADS", rng.usize(1..4).to_string());
        job.envs(ranks.map(|_| ("GOPT_CLUSTER", "1"))).envs((!last).then_some(("GOPT_SLOW", "1")));
        let mut job = if last { &mut job } else { job.stderr(process::Stdio::null()) }.spawn().unwrap();
        if !last {
            while saved() == before {
                assert!(started.elapsed() < PATIENCE && job.try_wait().unwrap().is_none(), "no save was made");
                thread::sleep(Duration::from_millis(5));
            }
            thread::sleep(Duration::from_micros(rng.u64(..40_000)));
            let victim = fs::read_to_string(directory.join(rng.usize(..ranks.unwrap_or(1)).to_string())).unwrap();
            assert!(Command::new("sh").args(["-c", "kill -9 $0", &victim]).status().unwrap().success());
        }
        assert_eq!(wait(&mut job).success(), last);
        assert!(saved() > before);
    }
    assert_closed(&Solution::load(directory.join("solution")).unwrap());
}

#[test]
#[cfg(unix)]
fn a_killed_process_resumes() {
    kill_and_resume("killed", &[None; 8]);
}

#[test]
#[cfg(all(unix, feature = "mpi"))]
fn a_job_with_a_killed_rank_resumes_on_any_number_of_ranks() {
    kill_and_resume("killed-rank", &[Some(2), Some(4), None, Some(3), Some(2)]);
}

fn sign_in(directory: &Path, rank: usize) {
    fs::write(directory.join(rank.to_string()), process::id().to_string()).unwrap();
}

#[test]
#[ignore = "run by the tests above"]
fn victim() {
    let Some(directory) = env::var_os("GOPT_DIRECTORY").map(PathBuf::from) else { return };
    let slow = env::var_os("GOPT_SLOW").is_some();
    // A job that is to be killed must not finish first.
    let objective = Spied(Wells { fineness: FINENESS }, || thread::sleep(Duration::from_micros(200 * u64::from(slow))));
    let (file, threads) = (directory.join("search"), env::var("GOPT_THREADS").unwrap().parse().unwrap());
    let every = Duration::from_millis(if slow { 2 } else { 100 });
    let solver = gopt::minimize(objective, DOMAIN).threads(threads).resume_if_saved(&file).save_to(&file, every);
    #[cfg(feature = "mpi")]
    if env::var_os("GOPT_CLUSTER").is_some() {
        let cluster = gopt::Cluster::join().unwrap();
        sign_in(&directory, cluster.rank());
        let solution = cluster.solve(solver).unwrap();
        if cluster.rank() == 0 {
            solution.save(directory.join("solution")).unwrap();
        }
        return;
    }
    sign_in(&directory, 0);
    solver.solve().unwrap().save(directory.join("solution")).unwrap();
}
