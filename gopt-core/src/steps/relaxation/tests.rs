//! Seeded tests on random graphs, against the enclosure of each graph at single points.

use super::bounder::{Bounder, Setting};
use super::cuts::Side;
use super::growth::Common;
use super::programme::{Hint, Programme};
use super::ranges::Ranges;
use crate::interval::{Enclosure, Interval, Regularity, apply};
use crate::kernels::Expression;
use crate::kernels::tests::postfix::plan;
use crate::steps::{Cancel, Incumbent, Integers, Stop, Tolerance};
use crate::structure::lifted::{Bend, Curve, Statement};
use fastrand::Rng;
use gopt_graph::{Binary, Graph, Id, Node, Unary};

const N: usize = 3;

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn random_side(rng: &mut Rng) -> Interval {
    let low = pick(rng, &[-3.0, -1.0, 0.0, 0.0, 0.25, 0.25, 1.0, 1.0, -1e8, f64::NEG_INFINITY]);
    Interval::new(low, pick(rng, &[0.0, 1.0, 1.0, 2.0, 2.0, 5.0, 5.0, 1e8, f64::INFINITY]).max(low + 1.0))
}

fn random_member(rng: &mut Rng, side: Interval) -> f64 {
    let (low, high) = (side.inf().max(-20.0), side.sup().min(20.0));
    let inner = low + (high - low) * rng.f64();
    pick(rng, &[low, high, inner.round(), inner, inner, inner]).clamp(low, high)
}

fn random_node(rng: &mut Rng, graph: &mut Graph, depth: u32) -> Id {
    if depth == 0 {
        return graph.insert(Node::Input(rng.u32(..N as u32)));
    }
    let (a, shallower) = (random_node(rng, graph, depth - 1), rng.u32(..depth));
    let b = random_node(rng, graph, shallower);
    let number = graph.exact(pick(rng, &[-2.0, -0.5, 0.3, 0.5, 1.0, 1.5, 3.0]));
    let common = [Unary::Ln, Unary::Exp, Unary::Abs, Unary::Sqr, Unary::Sqrt, Unary::Neg];
    let node = match rng.usize(..18) {
        0..=2 => Node::Binary(pick(rng, &[Binary::Add, Binary::Sub]), a, b),
        3..=5 => Node::Binary(Binary::Mul, a, b),
        6 => Node::Binary(pick(rng, Binary::ALL), a, b),
        7 | 8 => {
            Node::Binary(pick(rng, &[Binary::Add, Binary::Mul, Binary::Div, Binary::Powf, Binary::Powf]), a, number)
        }
        9 => Node::Powi(a, rng.i32(-3..=4)),
        10 => Node::Unary(pick(rng, Unary::ALL), a),
        11 | 12 => Node::Unary(pick(rng, &common), a),
        13 => Node::Binary(Binary::Mul, a, graph.insert(Node::Unary(pick(rng, &common), a))),
        14 => Node::Select(graph.insert(Node::Less(a, number)), b, graph.insert(Node::Unary(Unary::Ln, a))),
        15 | 16 => {
            let norm = (Unary::Sqr, Unary::Sqrt);
            let (inner, outer) = pick(rng, &[norm, norm, (Unary::Exp, Unary::Ln), (Unary::Exp, Unary::Ln1p)]);
            let [a, b] = [a, b].map(|operand| graph.insert(Node::Unary(inner, operand)));
            let scaled = graph.insert(Node::Binary(Binary::Mul, a, number));
            Node::Unary(outer, graph.insert(Node::Binary(Binary::Add, scaled, pick(rng, &[b, b, number]))))
        }
        _ => Node::Binary(Binary::Div, a, b),
    };
    graph.insert(node)
}

/// A sum of terms that are linear, quadratic or anything.
fn random_function(rng: &mut Rng) -> Expression {
    let (mut graph, kind) = (Graph::default(), rng.usize(..5));
    let mut sum = graph.exact(0.0);
    for _ in 0..if kind == 1 { 9 } else { 3 } {
        let [a, b] = [0; 2].map(|depth| random_node(rng, &mut graph, depth));
        let (term, weight) = match kind {
            0 => (a, rng.f64() * 4.0 - 2.0),
            1 => (graph.insert(Node::Binary(Binary::Mul, a, b)), rng.f64() * 4.0 - if a == b { 0.0 } else { 2.0 }),
            _ => (random_node(rng, &mut graph, kind as u32 - 1), rng.f64() * 4.0 - 2.0),
        };
        let weight = graph.exact(weight);
        let term = graph.insert(Node::Binary(Binary::Mul, weight, term));
        sum = graph.insert(Node::Binary(Binary::Add, sum, term));
    }
    Expression::new(graph, N, vec![sum])
}

/// `None` unless the function is proved to be defined at the point.
fn value_at(function: &Expression, point: &[f64]) -> Option<Interval> {
    let (graph, mut values) = (&function.graph, Vec::<Enclosure>::new());
    let constant = |id: Id| graph.as_constant(id).map(Enclosure::from);
    for (index, &node) in graph.nodes().iter().enumerate() {
        values.push(match node {
            Node::Input(variable) => Enclosure::point(point[variable as usize]),
            _ => constant(Id(index as u32)).unwrap_or_else(|| apply::node(node, |id| &values[id.index()], constant)),
        });
    }
    let value = values[function.outputs[0].index()];
    (value.regularity() >= Regularity::Defined && value.range().wid().is_finite()).then(|| value.range())
}

fn grown(statement: &Statement<'_>, integers: &Integers, best: (f64, &[f64]), steps: usize) -> Option<Common> {
    let mut incumbent = Incumbent::new(Tolerance { absolute: 1e-9, relative: 0.0, x: f64::INFINITY, level: None });
    incumbent.improve(best.0, best.1.iter().copied());
    let common = Common::new(statement.lift()?, usize::MAX);
    let (mut bounder, stop) = (Bounder::new(common.lifted.clone()), &Stop::new(None, None));
    (0..steps).for_each(|_| _ = common.grow(&mut bounder, Setting { incumbent: &incumbent, integers, stop }));
    Some(common)
}

/// Curves that bend both ways are the most costly to cut.
#[test]
fn few_cuts_are_made_after_a_cancellation() {
    let waves = plan(&(2..400).fold("x0 sin".to_owned(), |sum, k| format!("{sum} x0 {k} * sin +")), 1);
    let domain = &[Interval::new(0.5, 3.0)];
    let statement = Statement { domain, objective: &waves.expression, negated: false, constraints: Vec::new() };
    let (cancel, lifted) = (Cancel::new(), statement.lift().unwrap());
    let work = || {
        let (mut programme, stop) = (Programme::default(), &Stop::new(None, Some(cancel.clone())));
        let mut ranges = Ranges::new(lifted.ranges.clone(), Integers::NONE);
        ranges.propagate(&lifted, 1).unwrap();
        programme.build(&lifted, &ranges.of, &Hint::none(&lifted), None, stop);
        programme.separate(&lifted, &ranges.of, true, stop);
        programme.work()
    };
    let whole = work();
    cancel.cancel();
    assert!(work() < whole / 10, "{} of {whole}", work());
}

#[test]
fn the_tree_keeps_and_bounds_every_good_point() {
    let (mut kept, mut discarded) = (0, 0);
    for seed in 0..1_500 {
        let rng = &mut Rng::with_seed(seed);
        let integers = Integers::new((0..N).map(|_| rng.usize(..6) == 0));
        let domain = integers.tightened(&[(); N].map(|()| random_side(rng)));
        let mut points: Vec<Vec<f64>> =
            (0..60).map(|_| domain.iter().map(|&side| random_member(rng, side)).collect()).collect();
        points.iter_mut().for_each(|point| _ = integers.fix(point, &domain));
        let (objective, negated) = (random_function(rng), rng.bool());
        let value = |point: &[f64]| value_at(&objective, point).map(|value| if negated { -value } else { value });
        let Some(anchor) = points.iter().find(|point| value(point).is_some()) else { continue };

        let functions: Vec<Expression> = (0..rng.usize(..3)).map(|_| random_function(rng)).collect();
        let rooms = [0.0, 1.0, f64::INFINITY, f64::INFINITY];
        let constraints = functions.iter().filter_map(|function| {
            Some((function, vec![value_at(function, anchor)? + Interval::new(-pick(rng, &rooms), pick(rng, &rooms))]))
        });
        let statement =
            Statement { domain: &domain, objective: &objective, negated, constraints: constraints.collect() };
        let best = if seed % 4 == 0 { f64::INFINITY } else { value(anchor).unwrap().sup() };
        let common = grown(&statement, &integers, (best, anchor), 12).unwrap_or_else(|| panic!("seed {seed}"));

        for point in &points {
            let holds = |(function, range): &(&Expression, Vec<Interval>)| {
                value_at(function, point).is_some_and(|value| value.subset(range[0]))
            };
            let mut sides: Vec<Interval> = point.iter().map(|&x| Interval::new(x - rng.f64().powi(9), x)).collect();
            let bound = common.tree().look_up(&mut sides, best, &mut Vec::new());
            let stays = bound.is_some() && sides.iter().zip(point).all(|(side, &x)| side.contains(x));
            if let Some(value) =
                value(point).filter(|value| value.sup() <= best && statement.constraints.iter().all(holds))
            {
                assert!(stays && bound <= Some(value.sup()), "seed {seed}: {bound:?} at {point:?} for {value:?}");
                kept += 1;
            }
            discarded += usize::from(!stays);
        }
    }
    assert!(kept > 10_000 && discarded > 10_000, "{kept} points were good, and {discarded} were discarded");
}

/// Adding exponents rounds, and may leave 0 or 1 as an end of their bounds.
#[test]
fn a_line_above_a_power_holds_for_every_exponent_within_its_bounds() {
    for exponent in [Interval::new(-0.5, 0.0), Interval::new(0.5, 1.0)] {
        let side = Side { curve: Curve::Power(exponent), range: Interval::new(0.0, 1.0), sign: -1.0 };
        let line = match side.bend() {
            Bend::Convex => side.tangent(0.0),
            Bend::Concave => side.secant(),
            Bend::Unknown => side.support(0.25, &mut 0),
        };
        let value = 0.25_f64.powf(exponent.inf());
        assert!(line.is_none_or(|line| -value >= line.slope * 0.25 + line.offset - 1e-9), "{exponent}");
    }
}

#[test]
fn lines_stay_on_their_side_of_each_curve() {
    let powers = [-3.0, -2.0, -1.0, -0.5, 0.3, 1.5, 2.0, 3.0, 4.0].map(|exponent| Curve::Power(exponent.into()));
    let unary = Unary::ALL.iter().map(|&function| Curve::Unary(function));
    let (rng, mut lines) = (&mut Rng::with_seed(1), 0);
    for curve in unary.chain(powers).chain([Curve::Entropy, Curve::SignedPower(1.8.into())]) {
        for _ in 0..100 {
            let (whole, sign) = (random_side(rng), pick(rng, &[1.0, -1.0]));
            let part = Interval::point(random_member(rng, whole)).hull(random_member(rng, whole).into());
            let side = Side { curve, range: pick(rng, &[whole, part]), sign };
            let line = match side.bend() {
                Bend::Convex => side.tangent(random_member(rng, side.range)),
                Bend::Concave => side.secant(),
                Bend::Unknown => side.support(random_member(rng, side.range), &mut 0),
            };
            lines += usize::from(line.is_some());
            for u in (0..30).map(|_| random_member(rng, side.range)) {
                let value = curve.value(u.into());
                let height = value * sign - Interval::point(u) * line.map_or(0.0, |line| line.slope);
                let is_above = line.is_none_or(|line| height.sup() >= line.offset);
                let is_kept = curve.preimage(side.range, value).contains(u);
                assert!(value.is_empty() || (is_above && is_kept), "{curve:?} on {:?} at {u}", side.range);
            }
        }
    }
    assert!(lines > 2_000, "only {lines} lines");
}

/// The distances from 1, 2, 7 and the next variable are least where each variable is the median.
#[test]
fn one_programme_closes_a_convex_problem() {
    let mut graph = Graph::default();
    let mut sum = graph.exact(0.0);
    for (variable, place) in (0..N as u32).flat_map(|variable| [1.0, 2.0, 7.0].map(|place| (variable, place))) {
        let [x, y] = [variable, (variable + 1) % N as u32].map(|variable| graph.insert(Node::Input(variable)));
        let place = graph.exact(place);
        for other in [place, y] {
            let difference = graph.insert(Node::Binary(Binary::Sub, x, other));
            let distance = graph.insert(Node::Unary(Unary::Abs, difference));
            sum = graph.insert(Node::Binary(Binary::Add, sum, distance));
        }
    }
    let (objective, domain) = (&Expression::new(graph, N, vec![sum]), &[Interval::new(-100.0, 100.0); N]);
    let statement = Statement { domain, objective, negated: false, constraints: Vec::new() };
    let lower = grown(&statement, Integers::NONE, (30.0, &[0.0; N]), 1).unwrap().tree().lower();
    assert!((18.0 - 1e-9..=18.0).contains(&lower), "{lower}");
}

/// No variable occurs alone, so propagation bounds none. The first two residuals add up to minus the third plus 1.
#[test]
fn free_variables_are_confined_together() {
    let mut graph = Graph::default();
    let mut sum = graph.exact(0.0);
    for row in [[1.0, 3.0, 7.0, 2.0], [5.0, -1.0, 3.0, 4.0], [-6.0, -2.0, -10.0, -5.0], [3.0, 7.0, -1.0, 9.0]] {
        let mut residual = graph.exact(row[N]);
        for (variable, &weight) in row[..N].iter().enumerate() {
            let product = Node::Binary(Binary::Mul, graph.exact(weight), graph.insert(Node::Input(variable as u32)));
            let product = graph.insert(product);
            residual = graph.insert(Node::Binary(Binary::Add, residual, product));
        }
        let distance = graph.insert(Node::Unary(Unary::Abs, residual));
        sum = graph.insert(Node::Binary(Binary::Add, sum, distance));
    }
    let (objective, domain) = (&Expression::new(graph, N, vec![sum]), &[Interval::ENTIRE; N]);
    let statement = Statement { domain, objective, negated: false, constraints: Vec::new() };
    let lower = grown(&statement, Integers::NONE, (20.0, &[0.0; N]), 2).unwrap().tree().lower();
    assert!((1.0 - 1e-9..=1.0).contains(&lower), "{lower}");
}

#[test]
fn an_exponent_beyond_the_whole_ones_keeps_negative_bases() {
    let mut graph = Graph::default();
    let x = graph.insert(Node::Input(0));
    let power = (0..40).fold(x, |base, _| graph.insert(Node::Binary(Binary::Mul, base, base)));
    let sum = graph.insert(Node::Binary(Binary::Add, power, x));
    let (objective, domain) = (&Expression::new(graph, N, vec![sum]), &[Interval::new(-1.0, 1.0); N]);
    let statement = Statement { domain, objective, negated: false, constraints: Vec::new() };
    assert!(grown(&statement, Integers::NONE, (0.0, &[0.0; N]), 1).unwrap().tree().lower() < -0.99);
}

/// The sum of the square roots is least at 1 if the product may not be less. It is convex only in logarithms.
#[test]
fn one_programme_closes_a_geometric_one() {
    let function = |unary: Unary, binary: Binary| {
        let mut graph = Graph::default();
        let terms = [0, 1, 2].map(|variable| graph.insert(Node::Input(variable)));
        let terms = terms.map(|variable| graph.insert(Node::Unary(unary, variable)));
        let output = terms.into_iter().reduce(|a, b| graph.insert(Node::Binary(binary, a, b))).unwrap();
        Expression::new(graph, N, vec![output])
    };
    let (objective, row) = (&function(Unary::Sqrt, Binary::Add), &function(Unary::Recip, Binary::Mul));
    let (domain, constraints) = (&[Interval::new(0.01, 100.0); N], vec![(row, vec![Interval::new(0.0, 1.0)])]);
    let statement = Statement { domain, objective, negated: false, constraints };
    let lower = grown(&statement, Integers::NONE, (3.0, &[1.0; N]), 1).unwrap().tree().lower();
    assert!((3.0 - 1e-9..=3.0).contains(&lower), "{lower}");
}
