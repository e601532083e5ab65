//! The covering, the lattices and the cubic model against independent computations.

use super::cubic::Model;
use super::grid::{Grid, half_width};
use super::lattice::Lattice;
use crate::numbers::{dot, thin};
use crate::spectrum::symmetric;
use fastrand::Rng;
use gopt_core::interval::Interval;

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

#[test]
fn the_balls_cover_the_box_however_they_are_split() {
    let mut rng = Rng::with_seed(2);
    for n in 1..=6 {
        let (mut grid, mut balls, mut made) = (Grid::new(n), vec![(vec![0.0; n], 0)], vec![]);
        // Follow points, corners and faces among them, and split a ball that holds each.
        let mut points: Vec<Vec<f64>> = vec![];
        for _ in 0..300 {
            points.push((0..n).map(|_| (2.4 * rng.f64() - 1.2).clamp(-1.0, 1.0)).collect());
        }
        let holds = |(centre, level): &(Vec<f64>, u32), point: &[f64]| {
            centre.iter().zip(point).all(|(c, x)| (c - x).abs() <= half_width(*level))
        };
        for point in points[..20].iter().cycle().take(100) {
            let place = balls.iter().position(|ball| holds(ball, point)).expect("a cube holds the point");
            let (centre, level) = balls.swap_remove(place);
            let children: Vec<_> = grid.children(&centre, level).into_iter().map(|child| (child, level + 1)).collect();
            made.extend(children.clone());
            balls.extend(children);
        }
        for point in &points {
            let (centre, level) = balls.iter().find(|ball| holds(ball, point)).expect("a cube holds the point");
            assert!(distance(centre, point) <= (n as f64).sqrt() * half_width(*level) * (1.0 + 1e-15));
        }
        made.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(made.windows(2).all(|pair| pair[0] != pair[1]), "a ball was made twice in {n} dimensions");
    }
}

#[test]
fn the_lattices_have_the_kissing_numbers_and_no_overlap() {
    for (n, kissing) in (1..).zip([2, 6, 12, 24, 40, 72, 126, 240, 272]) {
        let directions = Lattice::new(n).directions;
        assert_eq!(directions.len(), kissing);
        for (i, a) in directions.iter().enumerate() {
            assert!(a.len() == n && (dot(a, a) - 1.0).abs() < 1e-14);
            assert!(directions[..i].iter().all(|b| distance(a, b) > 1.0 - 1e-14));
        }
    }
}

#[test]
fn the_cubic_bound_is_true_and_attained() {
    let mut rng = Rng::with_seed(3);
    let (mut inside, mut on_sphere) = (0, 0);
    for case in 0..3000 {
        let n = rng.usize(1..=5);
        let (lift, slope) = ([0.0, 1.5, 4.0][case % 3], [1.0, 0.1, 1e-9, 0.0][case % 4]);
        let (cubic, radius) = ([0.0, 0.01, 0.3, 1.0, 5.0][case % 5], 0.1 + 2.0 * rng.f64());
        let mut random = || 2.0 * rng.f64() - 1.0;
        let mut gradient: Vec<f64> = (0..n).map(|_| slope * random()).collect();
        let mut hessian = symmetric(n, |i, j| random() + if i == j { lift } else { 0.0 });
        if case % 7 == 0 {
            // The hard case: the gradient has no part along the least eigenvector.
            (0..n).for_each(|i| hessian[(i, 0)] = 0.0);
            (gradient[0], hessian[(0, 0)]) = (0.0, -6.0);
        }
        let model = |d: &[f64]| {
            let curved: f64 =
                (0..n * n).map(|entry| hessian[(entry / n, entry % n)] * d[entry / n] * d[entry % n]).sum();
            dot(&gradient, d) + 0.5 * curved - cubic * dot(d, d).powf(1.5)
        };
        let minimum =
            Model::new(&thin(&gradient), &hessian.map(|&x| Interval::point(x)), cubic, radius).unwrap().minimum();
        let (length, value) = (dot(&minimum.step, &minimum.step).sqrt(), model(&minimum.step));
        assert!(length <= radius * (1.0 + 1e-9), "case {case}");
        *if length < 0.999 * radius { &mut inside } else { &mut on_sphere } += 1;
        let slack = 2e-3 * (value.abs() + cubic * radius.powi(3)) + 1e-6;
        assert!((value - slack..=value + 1e-8).contains(&minimum.bound), "case {case}: {} for {value}", minimum.bound);
        for _ in 0..200 {
            let direction: Vec<f64> = (0..n).map(|_| random()).collect();
            let factor = radius * (1.5 * random()).abs().min(1.0) / dot(&direction, &direction).sqrt();
            let other = model(&direction.iter().map(|x| x * factor).collect::<Vec<_>>());
            assert!(other >= minimum.bound - 1e-13 && other >= value - 1e-6, "case {case}");
        }
    }
    assert!(inside > 300 && on_sphere > 300);
}
