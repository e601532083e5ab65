//! Enclosures and searches on simplices.

use crate::functions::*;
use crate::sampling::{holds, is_about, random_point};
use fastrand::Rng;
use gopt::{Generalised, Interval, Simplex, SimplexError, Status, objective};
use gopt::{maximize_on_simplices, minimize_on_simplices};
use std::array::from_fn;

#[path = "../../examples/bound_on_a_simplex.rs"]
#[allow(dead_code)]
mod example;

#[objective]
fn distance(x: [f64; 3], #[data] to: &[f64; 3]) -> f64 {
    (0..3).map(|i| (x[i] - to[i]).powi(2)).sum()
}

#[objective]
fn rough(x: f64, y: f64) -> f64 {
    (x - 0.25).abs() + (y - 0.5).sqrt()
}

fn corner<const N: usize>() -> Simplex<N> {
    Simplex::new((0..=N).map(|vertex| from_fn(|i| f64::from(i == vertex)))).unwrap()
}

fn random_member<const N: usize>(rng: &mut Rng, simplex: &Simplex<N>) -> [f64; N] {
    let shares: Vec<f64> = (0..=N).map(|_| rng.f64().powi(4) + 1e-300).collect();
    let total: f64 = shares.iter().sum();
    from_fn(|i| simplex.vertices().iter().zip(&shares).map(|(vertex, share)| vertex[i] * share / total).sum())
}

#[test]
fn the_enclosures_of_the_thesis_are_reproduced() {
    let [variables, linear, own] = example::enclosures().unwrap();
    assert!(is_about(linear, -15120.0, 18900.0), "{linear}");
    assert!(linear.subset(variables) && own.subset(Interval::new(-3981.0, 4976.0)), "{variables} {own}");

    let (mut rng, simplex) = (Rng::with_seed(1), example::simplex().unwrap());
    for [x, y, z] in (0..10_000).map(|_| random_member(&mut rng, &simplex)) {
        assert!(holds(own, example::factors(x, y, z)));
    }
    let domain = simplex.bounds().map(|side| side.inf()..=side.sup());
    assert_eq!(Generalised::new(example::grouped::objective(), domain).unwrap().test_enclosures(2000), Ok(()));
}

#[test]
fn random_triangles_keep_their_best_points() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..60 {
        let vertices: [[f64; 2]; 3] = from_fn(|_| random_point(&mut rng, peaks::DOMAIN.map(Interval::from)));
        let Ok(triangle) = Simplex::new(vertices) else { continue };
        let solution = maximize_on_simplices(peaks::objective(), [triangle.clone()]).solve().unwrap();
        assert_eq!(solution.status(), Status::Optimal, "{vertices:?}");
        let [x, y] = solution.point().unwrap();
        assert!(holds(solution.value(), peaks(x, y)));
        // The point is on the same side of each edge as the third vertex.
        let side = |[a, b]: [[f64; 2]; 2], [x, y]: [f64; 2]| (b[0] - a[0]) * (y - a[1]) - (b[1] - a[1]) * (x - a[0]);
        for first in 0..3 {
            let edge = [vertices[first], vertices[(first + 1) % 3]];
            assert!(side(edge, [x, y]) * side(edge, vertices[(first + 2) % 3]).signum() >= -1e-15);
        }
        for [x, y] in (0..3000).map(|_| random_member(&mut rng, &triangle)) {
            assert!(peaks(x, y) <= solution.value().sup() + 1e-12, "{vertices:?}");
        }
    }
}

#[test]
fn a_union_of_triangles_gives_the_answer_of_its_square() {
    let halves = [[3.0, -3.0], [-3.0, 3.0]].map(|apex| Simplex::new([[-3.0, -3.0], [3.0, 3.0], apex]).unwrap());
    let solution = maximize_on_simplices(peaks::objective(), halves).x_tolerance(1e-6).solve().unwrap();
    assert!(solution.status() == Status::Optimal && solution.value().contains(PEAKS_MAXIMUM), "{solution}");
    assert!(solution.regions().iter().any(|region| region.contains([-0.009_317_581_959_954, 1.581_367_962_939])));
}

#[test]
fn minimisers_inside_and_on_every_kind_of_face_are_found() {
    let third = 1.0 / 3.0;
    let cases = [
        ([0.25, 0.125, 0.5], [0.25, 0.125, 0.5], 0.0),
        ([1.0, 1.0, 1.0], [third; 3], 4.0 / 3.0),
        ([1.0, 1.0, -1.0], [0.5, 0.5, 0.0], 1.5),
        ([3.0, 0.0, 0.0], [1.0, 0.0, 0.0], 4.0),
    ];
    for (to, nearest, least) in cases {
        let solution = minimize_on_simplices(distance::objective(&to), [corner()]).solve().unwrap();
        assert!(solution.status() == Status::Optimal && solution.value().contains(least), "{solution}");
        assert!(solution.regions().iter().any(|region| region.contains(nearest)));
    }
}

#[test]
fn kinks_and_undefined_parts_are_handled() {
    let solution = minimize_on_simplices(rough::objective(), [corner()]).tolerance(1e-3).solve().unwrap();
    assert!(solution.status() == Status::Optimal && solution.value().contains(0.0), "{solution}");
    let below = Simplex::new([[0.0, 0.0], [1.0, 0.0], [0.0, 0.4]]).unwrap();
    assert_eq!(minimize_on_simplices(rough::objective(), [below]).solve().unwrap().status(), Status::Infeasible);
    assert_eq!(minimize_on_simplices(rough::objective(), []).solve().unwrap().status(), Status::Infeasible);
}

#[test]
fn a_stopped_search_is_still_true() {
    let triangle = Simplex::new([[-3.0, -3.0], [0.0, 3.0], [3.0, -3.0]]).unwrap();
    let solver = || maximize_on_simplices(peaks::objective(), [triangle.clone()]);
    let stopped = [
        (solver().box_limit(0), Status::BoxLimit),
        (solver().box_limit(20), Status::BoxLimit),
        (solver().memory_limit(2000), Status::MemoryLimit),
        (solver().time_limit(std::time::Duration::ZERO), Status::TimeLimit),
        (solver().tolerance(0.0).box_limit(1_000_000), Status::ToleranceUnreachable),
    ];
    for (solver, status) in stopped {
        let solution = solver.solve().unwrap();
        assert!(solution.status() == status && solution.value().contains(PEAKS_MAXIMUM), "{solution}");
    }
    let on_face = minimize_on_simplices(distance::objective(&[1.0; 3]), [corner()]).tolerance(0.0).box_limit(100_000);
    assert_eq!(on_face.solve().unwrap().status(), Status::ToleranceUnreachable);
    assert!(solver().tolerance(-1.0).solve().is_err());
}

#[test]
fn bad_vertices_are_refused() {
    assert!(matches!(Simplex::new([[0.0, 0.0], [1.0, 0.0]]), Err(SimplexError::VertexCount { found: 2, .. })));
    assert!(matches!(Simplex::new([[0.0], [f64::NAN]]), Err(SimplexError::NotFinite { vertex: 1, .. })));
    assert_eq!(Simplex::new([[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]]), Err(SimplexError::Flat));
}
