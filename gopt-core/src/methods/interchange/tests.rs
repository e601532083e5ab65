//! Symmetric problems whose minimisers are known.

use crate::interval::Interval;
use crate::kernels::tests::postfix::plan;
use crate::search::Status;
use crate::solver::dynamic::maximize;

/// Six points in a square of side 6 are farthest apart in three rows of two (Graham), at the root of 13.
#[test]
fn every_copy_of_an_optimiser_is_reported() {
    [1, 3].into_iter().for_each(six_points_apart);
}

fn six_points_apart(threads: usize) {
    let pairs = (0..6).flat_map(|i| (0..i).map(move |j| [2 * i, 2 * j]));
    let squares = pairs.map(|[i, j]| format!("x{i} x{j} - sqr x{} x{} - sqr + ", i + 1, j + 1));
    let least = plan(&squares.reduce(|least, square| least + &square + "min ").unwrap(), 12);
    let solution = maximize(least, vec![0.0..=6.0; 12]).threads(threads).box_limit(60_000).solve().unwrap();
    assert_eq!(solution.status(), Status::Optimal);
    assert!(solution.value().contains(13.0));
    let mut points = [[0.0, 0.0], [0.0, 4.0], [3.0, 2.0], [3.0, 6.0], [6.0, 0.0], [6.0, 4.0]];
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        rng.shuffle(&mut points);
        points = points.map(|[x, y]| [6.0 - y, x]);
        let holds = |sides: &[Interval]| sides.iter().zip(points.as_flattened()).all(|(side, &x)| side.contains(x));
        assert!(solution.regions().iter().any(|region| holds(region.bounds())), "{points:?} is lost");
    }
}
