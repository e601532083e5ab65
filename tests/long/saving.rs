use crate::child::scratch;
use crate::problems::*;
use gopt::{Checkpoint, Error, FileFault, Solution, Solver, Status};
use std::fs;
use std::time::Duration;

/// Written by the first release. Never replace these files: add those of a new version beside them.
const SEARCH_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/long/fixtures/search-1.gopt");
const SOLUTION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/long/fixtures/solution-1.gopt");

fn problem_of_fixtures() -> Solver<'static, 2> {
    gopt::minimize(compiled::objective(&[1.0, 0.25]), DOMAIN).subject_to(radius::objective(), ..=2.0)
}

fn fault<T: std::fmt::Debug>(result: Result<T, Error>) -> FileFault {
    match result {
        Err(Error::File { fault, .. }) => fault,
        other => panic!("{other:?}"),
    }
}

#[test]
fn files_of_version_1_still_open() {
    let checkpoint = Checkpoint::load(SEARCH_1).unwrap();
    assert_eq!(checkpoint.stats().boxes, 29);
    assert_closed(&problem_of_fixtures().resume(checkpoint).solve().unwrap());
    let solution = Solution::load(SOLUTION_1).unwrap();
    assert_true(&solution, Status::BoxLimit);
    assert_eq!(solution, serde_json::from_str(include_str!("fixtures/solution-1.json")).unwrap());
}

#[test]
fn solutions_keep_their_bits() {
    let file = scratch("solutions").join("solution");
    let solvers = [
        wells(3.0),
        endless().box_limit(0),
        gopt::maximize(radius::objective(), DOMAIN),
        wells(1.0).subject_to(radius::objective(), ..=-1.0),
        problem_of_fixtures().subject_to(radius::objective(), 0.7..=0.7).box_limit(10_000),
    ];
    for solution in solvers.map(|solver| solver.solve().unwrap()) {
        solution.save(&file).unwrap();
        assert_eq!(Solution::load(&file).unwrap(), solution);
        let text = serde_json::to_string(&solution).unwrap();
        assert_eq!(serde_json::from_str::<Solution<2>>(&text).unwrap(), solution);
        let newer = serde_json::from_str::<Solution<2>>(&text.replace("\"version\":1", "\"version\":2"));
        assert!(newer.unwrap_err().to_string().contains("version 2"));
    }
}

#[test]
fn checkpoints_keep_their_boxes() {
    let file = scratch("checkpoints").join("search");
    let (_, checkpoint) = endless().threads(3).box_limit(150_000).solve_resumable().unwrap();
    checkpoint.save(&file).unwrap();
    let sorted = |checkpoint: &Checkpoint<2>| {
        let bits = |sides: [gopt::Interval; 2]| sides.map(|side| [side.inf().to_bits(), side.sup().to_bits()]);
        let mut boxes: Vec<_> = checkpoint.boxes().map(bits).collect();
        boxes.sort_unstable();
        (boxes, checkpoint.point(), checkpoint.stats().clone())
    };
    assert!(sorted(&Checkpoint::load(&file).unwrap()) == sorted(&checkpoint));
    let small = Checkpoint::load(SEARCH_1).unwrap();
    assert_eq!(sorted(&serde_json::from_str(&serde_json::to_string(&small).unwrap()).unwrap()), sorted(&small));
}

#[test]
fn every_damage_is_refused_with_its_cause() {
    let (file, whole) = (scratch("damage").join("search"), fs::read(SEARCH_1).unwrap());
    let refusal = |bytes: &[u8]| {
        fs::write(&file, bytes).unwrap();
        fault(problem_of_fixtures().resume_if_saved(&file).solve())
    };
    for place in 0..whole.len() {
        assert_eq!(refusal(&whole[..place]), FileFault::CutShort);
        let mut bytes = whole.clone();
        bytes[place] ^= 1 << (place % 8);
        assert_eq!(refusal(&bytes), if place < 8 { FileFault::NotASave } else { FileFault::Corrupt });
    }
    assert_eq!(refusal(&[&whole[..], b"\n"].concat()), FileFault::Corrupt);
    let newer = [&whole[..8], &2_u32.to_le_bytes(), &(!2_u32).to_le_bytes()].concat();
    assert!(matches!(refusal(&newer), FileFault::Newer { version: 2, .. }));
    assert!(matches!(fault(Checkpoint::<3>::load(SEARCH_1)), FileFault::Dimension { found: 2, .. }));
    assert!(matches!(fault(Solution::<3>::load(SOLUTION_1)), FileFault::Dimension { found: 2, .. }));
    assert!(matches!(fault(Checkpoint::<2>::load(SOLUTION_1)), FileFault::Contents { found: "solution", .. }));
}

#[test]
fn a_search_is_saved_on_request_and_at_its_end() {
    let file = scratch("request").join("search");
    let solver = gopt::minimize(Wells { fineness: 1e9 }, DOMAIN).threads(3).save_to(&file, Duration::MAX);
    let solver = solver.observe(|progress| match Checkpoint::load(&file) {
        Ok(checkpoint) => {
            assert_tiled(&checkpoint);
            progress.cancel();
        }
        Err(_) if progress.boxes() > 50_000 => progress.save(),
        Err(_) => {}
    });
    let solution = solver.solve().unwrap();
    assert_true(&solution, Status::Cancelled);
    assert_eq!(Checkpoint::<2>::load(&file).unwrap().stats(), solution.stats());
}

#[test]
fn a_file_that_cannot_be_written_loses_no_result() {
    let directory = scratch("unwritable");
    for file in [directory.join("missing/search"), directory.clone()] {
        assert!(matches!(fault(endless().save_to(file, Duration::MAX).solve()), FileFault::Io { .. }));
    }
    let objective = Spied(Wells { fineness: 3.0 }, || fs::remove_dir(&directory).unwrap_or_default());
    let solution = gopt::minimize(objective, DOMAIN).save_to(directory.join("search"), Duration::ZERO).solve().unwrap();
    assert_closed(&solution);
    assert!(solution.to_string().contains(solution.save_failure().unwrap()));
}
