//! Models, and the step that uses them, against high precision.

use super::TaylorModels;
use super::model::{Basis, span};
use super::sweep::{Inputs, Sweep};
use crate::interval::{Enclosure, Floats, InstructionSet, Interval, LANES, Lanes, Mask, Sets, dispatch};
use crate::kernels::Erased;
use crate::kernels::tests::exact::{Real, real};
use crate::kernels::tests::random::{Function, N, Sides, random_member, random_nodes, random_side, round_number};
use crate::steps::constraints::{Allowed, Constraints};
use crate::steps::{Batch, Context, Incumbent, Problem, Stats, Step, Stop, Tolerance};
use crate::structure::Structure;
use crate::structure::program::Program;
use fastrand::Rng;
use gopt_graph::{Binary, Graph, Id, Node, Unary};
use std::array::from_fn;

const DOMAIN: Sides = [Interval::new(-16.0, 16.0); N];

/// Builds a formula in reverse Polish notation, of the nodes `a`, `b` and `c`.
fn formula(graph: &mut Graph, text: &str, [a, b, c]: [Id; 3]) -> Id {
    let mut stack = Vec::new();
    for word in text.split(' ') {
        let unary = Unary::ALL.iter().find(|function| function.method() == word);
        let id = match (word, unary, Binary::ALL.iter().find(|function| function.method() == word)) {
            ("a", ..) => a,
            ("b", ..) => b,
            ("c", ..) => c,
            (_, Some(&function), _) => graph.insert(Node::Unary(function, stack.pop().unwrap())),
            (_, _, Some(&function)) => {
                let (v, u) = (stack.pop().unwrap(), stack.pop().unwrap());
                graph.insert(Node::Binary(function, u, v))
            }
            _ => graph.exact(word.parse().unwrap()),
        };
        stack.push(id);
    }
    stack[0]
}

/// Each is bounded near `a = 0`, for `b` and `c` around 1.
const REMOVABLE: [&str; 20] = [
    "a a ln mul",
    "a neg a log2 mul",
    "a sqr b mul a log10 mul",
    "a b a a c add div ln add mul",
    "a b a div ln mul",
    "a a powf",
    "a sin a div",
    "b a sin mul a div",
    "a b mul sin sqr a sqr div",
    "1 a cos sub a sqr div",
    "a sin a a cos mul sub a 3 powf div",
    "1 a b mul add ln a div",
    "1 1 a div add 1 a b mul c div add ln mul",
    "b a powf 1 sub a div",
    "b a powf a div 1 a div sub",
    "1 a b mul add -1 a div powf",
    "a a exp 1 sub div",
    "1 a tanh div 1 a div sub",
    "a 1 add ln a 1 add 1 sub div",
    "a b add c mul exp b c mul exp sub a b add b sub div",
];

/// Each is unbounded near `a = 0`, and looks like one of those.
const POLES: [&str; 5] =
    ["a cos a div", "a sin a sqr div", "a exp b sub a div", "a abs sin a div a div", "b a ln mul a sqrt div"];

/// Logarithms that move inward.
const LOGARITHMS: [&str; 4] = [
    "a exp b exp add ln",
    "a 8 mul exp ln_1p",
    "a sqr neg exp c sqr mul b exp 3 div add ln",
    "1 a exp 1 add b exp sqr mul div ln",
];

/// A function over every operation, or one around a singularity.
fn random_function(rng: &mut Rng) -> Function {
    Function::of(|graph, variables| {
        if rng.usize(..3) > 0 {
            return random_nodes(rng, graph, &variables, 2);
        }
        let inner = variables.map(|x| if rng.usize(..4) == 0 { random_nodes(rng, graph, &variables, 0) } else { x });
        let text = rng.choice([&REMOVABLE[..], &POLES, &LOGARITHMS].concat()).unwrap();
        let singular = formula(graph, text, inner);
        if rng.bool() { singular } else { random_nodes(rng, graph, &[variables[0], variables[1], singular], 0) }
    })
}

fn lanes_of<A: Lanes>(boxes: &[Sides; LANES]) -> Vec<A> {
    (0..N).map(|i| A::from_fn(|lane| Enclosure::from(boxes[lane][i]))).collect()
}

fn program_of(function: &Function) -> Program {
    Program::new(&[(&function.0.plan.expression, false)], &DOMAIN, &|| false).unwrap()
}

fn swept<A: Lanes>(program: &Program, x: &[A], is_quadratic: bool) -> Sweep<A> {
    let mut sweep = Sweep::new(program, Basis { variables: N, is_quadratic }, 0);
    sweep
        .run(&Inputs { program, x, allowed: &[], keeps_ranges: false, stop: &Stop::new(None, None) }, Mask::ALL, &[])
        .unwrap();
    sweep
}

/// Checks some points of a lane, and returns how many of them tested a polynomial.
fn check_model<A: Lanes>(rng: &mut Rng) -> usize {
    let (function, boxes) = (random_function(rng), from_fn(|_| from_fn(|_| random_side(rng))));
    let (x, lane, is_quadratic) = (lanes_of::<A>(&boxes), rng.usize(..LANES), rng.usize(..4) > 0);
    let model = swept(&program_of(&function), &x, is_quadratic).objective;
    let number = |numbers: A::Floats| numbers.to_array()[lane];
    let points = (0..5).map(|_| boxes[lane].map(|side| random_member(rng, side)));
    let defined = points.filter_map(|point| Some((point, function.at(point)?)));
    let checked = defined.inspect(|(point, value)| {
        let z: [Real; N] = from_fn(|i| match span(x[i]).map(number) {
            [_, 0.0] => real(0.0),
            [middle, radius] => &(&real(point[i]) - &real(middle)) / &real(radius),
        });
        let pairs = (0..N).flat_map(|i| (0..=i).map(move |j| (i, j))).filter(|_| is_quadratic);
        let monomials: Vec<Real> = z.iter().cloned().chain(pairs.map(|(i, j)| &z[i] * &z[j])).collect();
        let (one, symbolic) = (real(1.0), number(model.symbolic));
        let mut terms = vec![(model.offset.lane(lane).range(), &one), (Interval::new(-symbolic, symbolic), &one)];
        terms.extend(monomials.iter().enumerate().map(|(k, of)| (Interval::point(number(model.term(k))), of)));
        let holds = value.is_in(&terms) && value.is_in(&[(model.range.lane(lane).range(), &one)]);
        assert!(holds, "{point:?} of {:?} for {:?}", boxes[lane], function.nodes());
    });
    checked.count() * usize::from(number(model.size()) > 0.0)
}

#[test]
fn a_model_holds_its_function() {
    let (mut rng, sets): (_, Vec<_>) = (Rng::with_seed(41), InstructionSet::available().collect());
    let check = |round: usize| dispatch!(sets[round % sets.len()], A => check_model::<A>(&mut rng)).unwrap();
    let checked: usize = (0..4000).map(check).sum();
    assert!(checked > 4000, "only {checked} points met a polynomial");
}

/// Runs the step on a function under up to two constraints. Returns how many points it cut, and had to keep.
fn check_step<A: Lanes>(rng: &mut Rng) -> [usize; 2] {
    let (function, boxes) = (random_function(rng), from_fn(|_| from_fn(|_| random_side(rng))));
    let lane = rng.usize(..LANES);
    let points: [_; 10] = from_fn(|_| boxes[lane].map(|side| random_member(rng, side)));
    let near =
        |function: &Function| crate::kernels::Objective::natural_on(function, points[0].map(Interval::point)).range();
    let rows: Vec<(Erased<Function, N>, Allowed)> = (0..rng.usize(..5).saturating_sub(2))
        .map(|_| {
            let row = random_function(rng);
            let value = if near(&row).wid().is_finite() { near(&row) } else { Interval::point(round_number(rng)) };
            let ends = [[value.inf(), f64::INFINITY], [f64::NEG_INFINITY, value.sup()], [value.inf(), value.sup()]];
            let [lower, upper] = ends[rng.usize(..3)];
            (Erased(row), Allowed { lower, upper, strict: [false; 2] })
        })
        .collect();
    let mut constraints = Constraints::none();
    rows.iter().for_each(|(row, allowed)| constraints.push(row, &[*allowed]));
    let (objective, structure, stop) = (Erased(&function), Structure::unknown(N), Stop::new(None, None));
    let problem = Problem::<A>::new(&objective, &constraints, &DOMAIN, &structure, &stop);
    let mut incumbent = Incumbent::new(Tolerance { absolute: 0.0, relative: 0.0, x: f64::INFINITY, level: None });
    let best = if near(&function).is_empty() || rng.bool() { f64::INFINITY } else { near(&function).sup() };
    incumbent.improve(best, [0.0; N]);
    let mut batch = Batch::new(&problem);
    batch.x = lanes_of(&boxes);
    batch.reset(if rng.bool() { Mask::ALL } else { Mask::only(lane) }, A::entire().inf());
    // The points that the step offers are left aside, so that it is held to the best value that it started with.
    let mut models = TaylorModels::new(&problem).unwrap();
    let outcome = models.cases.bound(&problem, &batch.x, batch.alive, [best; 2]).unwrap();
    models
        .apply(&mut batch, &mut Context { problem: &problem, incumbent: &mut incumbent, stats: &mut Stats::default() });

    let (mut counts, one) = ([0; 2], real(1.0));
    for point in points {
        let admits = |(row, allowed): &(Erased<Function, N>, Allowed)| {
            let range = [(Interval::new(allowed.lower, allowed.upper), &one)];
            row.0.at(point).is_some_and(|value| value.is_in(&range))
        };
        let is_below = |value: &Real, level: f64| level == f64::INFINITY || *value <= real(level);
        let stays = batch.alive.has(lane) && (0..N).all(|i| batch.x[i].lane(lane).range().contains(point[i]));
        match function.at(point).filter(|value| is_below(value, best) && rows.iter().all(admits)) {
            Some(value) => {
                let above = [(Interval::new(outcome.lower.to_array()[lane], f64::INFINITY), &one)];
                let holds =
                    outcome.alive.has(lane) && value.is_in(&above) && (stays || !is_below(&value, incumbent.value));
                assert!(holds, "lost {point:?} of {:?} for {:?}", boxes[lane], function.nodes());
                counts[1] += 1;
            }
            None => counts[0] += usize::from(!stays),
        }
    }
    counts
}

#[test]
fn no_admissible_point_as_good_as_the_best_value_is_lost() {
    let (mut rng, sets): (_, Vec<_>) = (Rng::with_seed(42), InstructionSet::available().collect());
    let check = |round: usize| dispatch!(sets[round % sets.len()], A => check_step::<A>(&mut rng)).unwrap();
    let [cut, kept] = (0..2500).map(check).fold([0; 2], |[a, b], [c, d]| [a + c, b + d]);
    assert!(cut > 3000 && kept > 3000, "the step cut {cut} points and had to keep {kept}");
}

#[test]
fn a_removable_singularity_is_enclosed_closely_and_a_pole_is_not() {
    let widths = |text: &str| {
        let function = Function::of(|graph, variables| formula(graph, text, variables));
        let sides = [Interval::new(-1e-6, 2e-6), Interval::new(1.25, 1.250_001), Interval::new(0.75, 0.750_001)];
        let sides = if text == "a a powf" { [Interval::new(0.0, 2e-6), sides[1], sides[2]] } else { sides };
        dispatch!(InstructionSet::fastest(), A => {
            swept(&program_of(&function), &lanes_of::<A>(&[sides; LANES]), true).objective.range.lane(0).range().wid()
        })
    };
    let wide: Vec<_> = REMOVABLE.into_iter().filter(|text| widths(text).unwrap() > 1e-3).collect();
    assert_eq!(wide, [""; 0]);
    assert!(POLES.into_iter().all(|text| widths(text) == Some(f64::INFINITY)));
}
