use crate::problems::*;
use gopt::{Choice, Error, Method, Mismatch, Status, objective};

#[test]
fn a_search_goes_on_piece_by_piece_with_any_settings() {
    let mut rng = fastrand::Rng::with_seed(2);
    let (mut solution, mut checkpoint) = wells(60.0).box_limit(0).solve_resumable().unwrap();
    while solution.status() != Status::Optimal {
        assert_true(&solution, Status::BoxLimit);
        let (before, limit) = (solution.stats().boxes, rng.u64(8..30_000));
        let solver = wells(60.0).choice(rng.choice([Choice::Hybrid, Choice::OldestFirst]).unwrap());
        let solver = solver.threads(rng.usize(1..5)).box_limit(limit).resume(checkpoint);
        (solution, checkpoint) = solver.solve_resumable().unwrap();
        assert!((before + 1..=before + limit).contains(&solution.stats().boxes));
    }
    assert_closed(&solution);
    assert!(solution.stats().boxes < wells(60.0).solve().unwrap().stats().boxes * 3 / 2);
}

#[test]
fn a_finished_search_goes_on_to_a_tighter_tolerance() {
    let (rough, checkpoint) = wells(60.0).tolerance(0.5).method(Method::IchidaFujii).solve_resumable().unwrap();
    assert_true(&rough, Status::Optimal);
    assert!(rough.value().wid() > 1e-3);
    let fine = wells(60.0).x_tolerance(1e-6).resume(checkpoint).solve().unwrap();
    assert_closed(&fine);
    assert!(fine.stats().boxes - rough.stats().boxes < rough.stats().boxes / 2);
    assert!(fine.regions().iter().flat_map(|region| region.bounds()).all(|side| side.wid() < 1e-5));
}

#[test]
fn constrained_searches_go_on_too() {
    let problem = || gopt::minimize(compiled::objective(&[1.0, 0.25]), DOMAIN);
    let on_circle = || problem().subject_to(radius::objective(), 1.0625..=1.0625);
    let (_, checkpoint) = on_circle().tolerance(1e-3).solve_resumable().unwrap();
    assert_true(&on_circle().box_limit(1_000_000).resume(checkpoint).solve().unwrap(), Status::Optimal);

    let on_wider_circle = || problem().subject_to(radius::objective(), 1.7..=1.7);
    let (first, checkpoint) = on_wider_circle().solve_resumable().unwrap();
    let again = on_wider_circle().box_limit(0).resume(checkpoint).solve().unwrap();
    assert!(again.feasible_box().is_some() && (again.value().sup() - first.value().sup()).abs() < 1e-8, "{again}");

    let nowhere = || problem().subject_to(radius::objective(), 100.0..);
    let (_, checkpoint) = nowhere().solve_resumable().unwrap();
    assert_eq!(nowhere().resume(checkpoint).solve().unwrap().status(), Status::Infeasible);
}

#[test]
fn a_starting_point_is_verified() {
    let solution = endless().start_from([0.0, 0.0]).start_from(MINIMISERS[0]).box_limit(0).solve().unwrap();
    assert_eq!(solution.point(), Some(MINIMISERS[0]));
    assert!((1.0..1.0 + 1e-12).contains(&solution.value().sup()));

    let excluded = endless().subject_to(radius::objective(), ..=0.5).start_from(MINIMISERS[0]);
    assert_eq!(excluded.box_limit(0).solve().unwrap().point(), None);
    for y in [3.0, f64::NAN] {
        assert!(matches!(endless().start_from([0.0, y]).solve(), Err(Error::Start { variable: 1, .. })));
    }
}

#[objective]
fn outer(x: f64, y: f64) -> f64 {
    radius(x, y)
}

/// Functions of the same source as those above, but for a pit in `radius` that no probe will hit.
mod edited {
    #[gopt::objective]
    fn radius(x: f64, y: f64) -> f64 {
        x * x + y * y - (-1e20 * (x - 0.5).powi(2)).exp()
    }

    #[gopt::objective]
    pub fn outer(x: f64, y: f64) -> f64 {
        radius(x, y)
    }
}

/// As `problems::radius`, in another layout.
#[objective]
#[rustfmt::skip]
fn renamed(x: f64, y: f64,) -> f64 {
    // A comment.
    x*x
        + y*y
}

#[test]
fn a_checkpoint_of_another_problem_is_refused() {
    let check = |saved: gopt::Solver<'_, 2>, present: gopt::Solver<'_, 2>, expected: Option<Mismatch>| {
        let (_, checkpoint) = saved.box_limit(20).solve_resumable().unwrap();
        assert_eq!(present.box_limit(20).resume(checkpoint).solve().err(), expected.map(Error::Mismatch));
    };
    let with = |centre: [f64; 2]| gopt::minimize(compiled::objective(&centre), DOMAIN);
    let plain = || with([1.0, 0.25]);
    check(plain(), wells(1.0), None);
    check(plain(), with([1.0, 0.25_f64.next_up()]), Some(Mismatch::Data));
    check(plain(), with([0.25, 1.0]), Some(Mismatch::Data));
    check(wells(1.0), with([1.0, 0.250_001]), Some(Mismatch::Objective));
    check(plain(), gopt::maximize(compiled::objective(&[1.0, 0.25]), DOMAIN), Some(Mismatch::Sense));
    check(wells(1.0), gopt::minimize(Wells { fineness: 1.0 }, [-2.0..=2.1, -2.0..=2.3]), Some(Mismatch::Domain));
    let edited = gopt::minimize(edited::outer::objective(), DOMAIN);
    check(gopt::minimize(outer::objective(), DOMAIN), edited, Some(Mismatch::Objective));

    let inside = || plain().subject_to(radius::objective(), ..=2.0);
    check(inside(), plain().subject_to(renamed::objective(), ..=2.0), None);
    check(inside(), plain(), Some(Mismatch::Constraints));
    check(inside(), plain().subject_to(radius::objective(), ..2.0), Some(Mismatch::Constraints));
    check(inside(), plain().subject_to(edited::outer::objective(), ..=2.0), Some(Mismatch::Constraints));
}
