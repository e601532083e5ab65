//! Each kind of mark, right and wrong.

use crate::functions::*;
use crate::sampling::{Unmarked, check_kernels, is_about};
use gopt::{BaseError, BaseKind, Error, Generalised, Interval, Objective, Operands, Status, minimize, objective};

#[objective]
fn linear(x: [f64; 2], #[data] rows: &[[f64; 2]]) -> f64 {
    #[base(linear)]
    let total: f64 = rows.iter().map(|row| row[0] * x[0] + row[1] * x[1]).sum();
    total
}

#[objective]
fn chosen_product(x: [f64; 3], #[data] places: &[usize]) -> f64 {
    #[base(multilinear)]
    let product: f64 = places.iter().map(|&place| x[place] - 1.0).product();
    product
}

#[objective]
fn chosen_waves(x: [f64; 2], #[data] places: &[usize]) -> f64 {
    #[base(univariate)]
    let waves: f64 = places.iter().enumerate().map(|(k, &place)| ((k + 1) as f64 * x[place]).sin()).sum();
    waves
}

#[objective]
fn monotone(x: f64, y: f64) -> f64 {
    #[base(monotone)]
    let share = x / (x + y) + (x.sqrt() - y).max(-1.0);
    share
}

/// Its form does not show that it is convex, but its Hessian does.
#[objective]
fn convex(x: f64, y: f64) -> f64 {
    #[base(convex)]
    let bowl = x * x - x * y + y * y + x.powi(3) / 6.0 - x;
    bowl
}

/// Its Hessian is singular, but its form shows that it is concave.
#[objective]
fn concave(x: f64, y: f64) -> f64 {
    #[base(concave)]
    let ridge = (x + y).ln() - (x + y) / 2.0 - (x + y - 2.0).powi(4);
    ridge
}

#[objective]
fn soft_maximum(x: f64, y: f64) -> f64 {
    #[base(convex)]
    let soft = ((x - y).exp() + (y - x).exp()).ln();
    soft
}

#[objective]
fn not_convex(x: f64, y: f64, #[data] which: usize) -> f64 {
    let all = [(x * x - 1.0).powi(2), (x * x).sqrt().sqrt(), x * y, x.powi(3), 1.0 / x, (x * x).min(y), (-x * x).exp()];
    #[base(convex)]
    let chosen = all[which];
    chosen
}

/// The range of `t - t^2` for `t` in `[0, 1]`, or with a `slip`, less than that.
fn parabola_range(operands: &Operands) -> Interval {
    let (t, slip) = (operands[0], operands[1]);
    let at = |t: f64| Interval::point(t) * (Interval::point(1.0) - t);
    let ends = at(t.inf()).hull(at(t.sup()));
    if t.contains(0.5) { ends.hull(Interval::point(0.25) - slip) } else { ends }
}

#[objective]
fn own(x: f64, y: f64, #[data] slip: f64) -> f64 {
    let t = x * y;
    #[base(enclosure = parabola_range(t, slip))]
    let parabola = t - t * t;
    parabola
}

/// The formula for the slope of `dip` has no value below 0. `parabola` has an operand that it does not depend on.
#[objective]
fn dip_or_parabola(x: f64, slip: f64, #[data] dips: bool) -> f64 {
    if dips {
        #[base(monotone)]
        let dip = x.max(0.0).sqrt() - x;
        dip
    } else {
        #[base(enclosure = parabola_range(x, slip))]
        let parabola = x - x * x;
        parabola.exp()
    }
}

fn refusal<const N: usize>(objective: impl Objective<N>, domain: [std::ops::RangeInclusive<f64>; N]) -> BaseKind {
    match minimize(objective, domain).solve() {
        Err(Error::Base(BaseError::Unproved { kind, .. })) => kind,
        other => panic!("not refused: {other:?}"),
    }
}

fn range<const N: usize>(objective: impl Objective<N>, sides: [[f64; 2]; N]) -> Interval {
    objective.natural_on(sides.map(|[inf, sup]| Interval::new(inf, sup))).range()
}

#[test]
fn each_mark_gives_the_range() {
    assert!(is_about(range(linear::objective(&[[1.0, 2.0], [-3.0, -1.0]]), [[0.0, 1.0]; 2]), -2.0, 1.0));
    assert!(is_about(range(phylogeny::objective(&SIGNS[1..2]), [[0.0, 1.0]; 5]), 0.0, 2.0));
    let waves = range(chosen_waves::objective(&[1, 1]), [[0.0, 1.0], [0.0, 6.0]]);
    assert!(is_about(waves, -1.760_172_593_046_087, 1.760_172_593_046_087), "{waves}");
    assert!(is_about(range(monotone::objective(), [[1.0, 4.0], [1.0, 3.0]]), -0.75, 1.8));
    let least = 4.25_f64.sqrt() - 1.5;
    assert!(is_about(range(convex::objective(), [[0.0, 2.0]; 2]), convex(least, least / 2.0), 4.0));
    assert!(is_about(range(concave::objective(), [[0.5, 1.5]; 2]), -1.5, 2_f64.ln() - 1.0));
    assert!(is_about(range(soft_maximum::objective(), [[0.0, 1.0], [0.0, 0.5]]), 2_f64.ln(), soft_maximum(1.0, 0.0)));
    assert!(is_about(range(own::objective(0.0), [[0.0, 1.0]; 2]), 0.0, 0.25));
}

#[test]
fn marked_bases_are_true_and_tighter() {
    let counts = [
        check_kernels(marked_peaks::objective(), |[x, y]| peaks(x, y), peaks::DOMAIN),
        check_kernels(
            monotone::objective(),
            |[x, y]| if x < 0.0 { f64::NAN } else { monotone(x, y) },
            [0.5..=4.0, 0.5..=3.0],
        ),
        check_kernels(convex::objective(), |[x, y]| convex(x, y), [-1.0..=2.0, -2.0..=2.0]),
        check_kernels(concave::objective(), |[x, y]| concave(x, y), [0.1..=2.0, 0.1..=2.0]),
    ];
    assert!(counts.iter().all(|[value, ..]| *value > 100), "{counts:?}");
}

#[test]
fn multilinear_marks_tighten_the_derivatives_of_phylogeny() {
    let (marked, sides) = (phylogeny::objective(&SIGNS), [Interval::new(0.25, 0.75); 5]);
    let (value, gradient, hessian) = marked.hessian_on(sides).unwrap();
    let natural = Unmarked(&marked).hessian_on(sides).unwrap();
    assert!(value.range().wid() < 0.5 * natural.0.range().wid());
    for i in 0..5 {
        assert!(gradient[i].wid() < 0.5 * natural.1[i].wid());
        assert!((0..=i).all(|j| hessian[(i, j)].wid() < 0.5 * natural.2[(i, j)].wid()));
    }
}

#[test]
fn a_marked_function_is_solved() {
    let solution = minimize(concave::objective(), [0.5..=1.5, 0.5..=1.5]).solve().unwrap();
    assert!(solution.status() == Status::Optimal && solution.value().contains(-1.5));
    let solution = minimize(chosen_product::objective(&[0, 2]), [const { -1.0..=2.0 }; 3]).solve().unwrap();
    assert!(solution.status() == Status::Optimal && solution.value().contains(-2.0));
}

#[test]
fn a_wrong_mark_is_refused() {
    assert_eq!(refusal(chosen_product::objective(&[0, 2, 0]), [const { 0.0..=2.0 }; 3]), BaseKind::Multilinear);
    assert_eq!(refusal(chosen_waves::objective(&[0, 1]), [0.0..=2.0, 0.0..=2.0]), BaseKind::Univariate);
    // It has a pole on the first domain, and is undefined on a part of the second.
    assert_eq!(refusal(monotone::objective(), [1.0..=4.0, -2.0..=3.0]), BaseKind::Monotone);
    assert_eq!(refusal(monotone::objective(), [-0.1..=4.0, 1.0..=3.0]), BaseKind::Monotone);
    // It falls and then rises along the first variable.
    assert_eq!(refusal(monotone::objective(), [1.0..=400.0, -0.9..=-0.8]), BaseKind::Monotone);
    assert_eq!(refusal(convex::objective(), [-1.6..=2.0, -2.0..=2.0]), BaseKind::Convex);
    assert_eq!(refusal(concave::objective(), [-1.0..=2.0, 0.0..=2.0]), BaseKind::Concave);
    for which in 0..7 {
        assert_eq!(refusal(not_convex::objective(which), [-1.0..=2.0, -1.0..=2.0]), BaseKind::Convex);
    }
    // On a box of the user's own, it is left out.
    assert!(range(not_convex::objective(6), [[-1.0, 2.0]; 2]).contains(1.0));
}

#[test]
fn a_slope_counts_also_where_its_formula_has_no_value() {
    let dip = dip_or_parabola::objective(true);
    assert_eq!(refusal(&dip, [-0.0625..=0.0625, 0.0..=0.0]), BaseKind::Monotone);
    assert!(is_about(range(&dip, [[0.0, 0.0625], [0.0, 0.0]]), 0.0, 0.1875));
}

#[test]
fn a_mark_that_is_not_read_and_a_spare_operand_do_no_harm() {
    let search = minimize(dip_or_parabola::objective(false), [0.0..=1.0, 0.0..=0.0]).find_bases(true);
    assert!(search.solve().unwrap().value().contains(1.0));
}

#[test]
fn sampling_finds_a_false_enclosure() {
    let test = |slip| Generalised::marked(own::objective(slip), [0.0..=1.0, 0.0..=1.0]).unwrap().test_enclosures(2000);
    assert_eq!(test(0.0), Ok(()));
    assert!(matches!(test(0.01), Err(BaseError::Missed { name: "parabola", .. })));
}
