//! Random terms on random trees against high precision, and whole searches along long chains.

use super::tree::Tree;
use super::*;
use crate::interval::{InstructionSet, Interval, dispatch};
use crate::kernels::tests::exact::real;
use crate::kernels::tests::postfix;
use crate::kernels::tests::random::{oracle, plan_of, random_member, random_nodes, random_side, round_number};
use crate::kernels::{Function, Negated, Plan};
use crate::search::{LaneEngine, Limits, Outcome, Search, Status};
use crate::solver::dynamic::minimize;
use crate::steps::constraints::Constraints;
use crate::steps::{Incumbent, Integers, Stats, Stop, Tolerance};
use crate::structure::Structure;
use fastrand::Rng;
use gopt_graph::{Binary, Graph, Id, Node, Unary};

const N: usize = 6;
const TOLERANCE: Tolerance = Tolerance { absolute: 1e-7, relative: 0.0, x: f64::INFINITY, level: None };

/// Each variable shares a term with one or two earlier ones. The terms are added, subtracted and scaled in any order,
/// and half of the sums go through a further function.
fn random_tree(rng: &mut Rng) -> Plan {
    plan_of::<N>(|graph, x| {
        let mut terms = Vec::new();
        for i in 1..N {
            let mut reads = Vec::from_iter((0..rng.usize(2..4) / 2 + rng.usize(..4) / 3).map(|_| x[rng.usize(..i)]));
            reads.push(graph.insert(Node::Binary(*rng.choice(&[Binary::Sub, Binary::Mul]).unwrap(), reads[0], x[i])));
            terms.push(random_nodes(rng, graph, &reads, 0));
            terms.push(graph.insert(Node::Unary(Unary::Sin, reads[reads.len() - 1])));
        }
        while terms.len() > 1 {
            let [a, b] = [(); 2].map(|()| terms.swap_remove(rng.usize(..terms.len())));
            let sum = graph.insert(Node::Binary([Binary::Add, Binary::Sub][rng.usize(..2)], a, b));
            let factor = graph.exact(round_number(rng));
            terms.push(match rng.usize(..8) {
                0 => graph.insert(Node::Binary(Binary::Mul, factor, sum)),
                1 => graph.insert(Node::Binary(Binary::Div, sum, factor)),
                2 => graph.insert(Node::Binary(Binary::Add, sum, a)),
                _ => sum,
            });
        }
        let outer = rng.choice([Unary::Sqrt, Unary::Atan, Unary::Abs, Unary::Neg, Unary::Neg, Unary::Neg]).unwrap();
        vec![graph.insert(Node::Unary(outer, terms[0]))]
    })
}

#[test]
fn every_point_below_the_best_value_keeps_rows_whose_marginals_are_below_it() {
    dispatch!(InstructionSet::fastest(), A => marginals_hold::<A>()).unwrap();
}

fn marginals_hold<A: Lanes>() {
    let (mut rng, mut checked, mut dropped) = (Rng::with_seed(1), 0, 0);
    // It is defined nowhere, so no offer lowers the best value.
    let nowhere = plan_of::<N>(|graph, _| vec![graph.constant(gopt_graph::Constant::UNDEFINED)]);
    for _ in 0..150 {
        let (plan, is_negated) = (random_tree(&mut rng), rng.bool());
        let integers = &Integers::new((0..N).map(|_| rng.usize(..8) == 0));
        let domain = &Vec::from_iter((0..N).map(|i| match rng.usize(..30) {
            _ if integers.has(i) => Interval::new(-2.0, 3.0),
            0 => Interval::new(round_number(&mut rng), f64::INFINITY),
            _ => random_side(&mut rng),
        }));
        let sample = |_| {
            let near = |side: &Interval| side.intersect(Interval::new(-9.0, 9.0));
            let mut point = Vec::from_iter(domain.iter().map(|side| random_member(&mut rng, near(side))));
            integers.fix(&mut point, domain);
            let value = oracle(&plan.expression, &Vec::from_iter(point.iter().copied().map(real)))?.pop()??;
            Some((point, if is_negated { value.unary(Unary::Neg)? } else { value }))
        };
        let samples = Vec::from_iter((0..12).filter_map(sample));
        let Some((some, _)) = samples.first() else { continue };

        let (negated, constraints, stop) = (Negated(&plan), &Constraints::none(), &Stop::new(None, None));
        let (objective, structure): (&dyn Function<A>, _) =
            (if is_negated { &negated } else { &plan }, &Structure::of(&plan));
        let problem = Problem { integers, ..Problem::new(objective, constraints, domain, structure, stop) };
        let Some(mut tree) = Tree::new(&problem, None) else { continue };
        let best =
            objective.natural(&Vec::from_iter(some.iter().map(|&x| A::exact(x)))).lane(0).range().sup().min(1e30);
        let (incumbent, problem) = (&mut Incumbent::new(TOLERANCE), &Problem { objective: &nowhere, ..problem });
        incumbent.improve(best, some.iter().copied());
        let context = &mut Context { problem, incumbent, stats: &mut Stats::default() };
        for _ in 0..12 {
            let lower = tree.bound(context).unwrap();
            for (point, value) in &samples {
                let bound = tree.marginal_at::<A>(point).max(lower);
                if *value <= real(best) {
                    assert!(
                        bound == f64::NEG_INFINITY || (bound.is_finite() && real(bound) <= *value),
                        "{bound} at {point:?}"
                    );
                    checked += usize::from(bound.is_finite());
                }
                dropped += usize::from(bound == f64::INFINITY);
            }
            if tree.refine(1 << 18, 2, context) != Some(true) {
                break;
            }
        }
    }
    assert!(checked > 1000 && dropped > 300, "{checked} bounds were checked and {dropped} points dropped");
}

fn solve<A: Lanes>(plan: &Plan, domain: &[Interval], boxes: u64) -> Outcome {
    let (constraints, structure, stop) = (&Constraints::<A>::none(), &Structure::of(plan), &Stop::new(None, None));
    let (problem, method) = (&Problem::new(plan, constraints, domain, structure, stop), Method::Automatic);
    let steps = Chain::before(Chain::new(problem, method, &[], 1 << 30), method.interval_steps(problem, &[]));
    let (engine, limits) = (&mut LaneEngine::new(problem, steps, true), Limits { boxes, memory: 1 << 24 });
    let mut search = Search::new((domain, Integers::NONE), method.rules(), TOLERANCE, limits, stop);
    search.start(engine, &[domain]);
    let limit = search.run(engine);
    search.sharpen(engine);
    search.outcome(engine, limit).unwrap()
}

/// `-a b + (a^4 + b^4) / 4`, whose least value is -1/2, where `a = b` is 1 or -1.
fn bond(graph: &mut Graph, a: Id, b: Id) -> Id {
    let [first, second, product] =
        [Node::Powi(a, 4), Node::Powi(b, 4), Node::Binary(Binary::Mul, a, b)].map(|node| graph.insert(node));
    let (sum, four) = (graph.insert(Node::Binary(Binary::Add, first, second)), graph.exact(4.0));
    let quarter = graph.insert(Node::Binary(Binary::Div, sum, four));
    graph.insert(Node::Binary(Binary::Sub, quarter, product))
}

#[test]
fn chains_trees_and_pairs_of_them_close_with_every_minimiser() {
    dispatch!(InstructionSet::fastest(), A => shapes_close::<A>()).unwrap();
}

fn shapes_close<A: Lanes>() {
    const LENGTH: usize = 20;
    let shapes: [fn(usize) -> Option<usize>; 3] = [|i| Some(i - 1), |i| Some((i - 1) / 3), |i| i.checked_sub(2)];
    for (shape, parts, is_inverted) in [(0, 1, false), (1, 1, false), (2, 2, false), (2, 2, true)] {
        let earlier = shapes[shape];
        let plan = plan_of::<LENGTH>(|graph, x| {
            let bonds = Vec::from_iter((1..LENGTH).filter_map(|i| Some(bond(graph, x[earlier(i)?], x[i]))));
            let sum = bonds.into_iter().reduce(|a, b| graph.insert(Node::Binary(Binary::Add, a, b))).unwrap();
            // `-90 / (sum + 19)` is -9 where the sum is.
            let (shift, scale) = (graph.exact(19.0), graph.exact(-90.0));
            let shifted = graph.insert(Node::Binary(Binary::Add, sum, shift));
            vec![if is_inverted { graph.insert(Node::Binary(Binary::Div, scale, shifted)) } else { sum }]
        });
        let Outcome { status, value, regions, .. } = solve::<A>(&plan, &[Interval::new(-2.0, 3.0); LENGTH], 50_000);
        assert_eq!((status, regions.len()), (Status::Optimal, 1 << parts), "{value}");
        assert!(value.contains(-0.5 * (LENGTH - parts) as f64), "{value}");
        for signs in 0..1 << parts {
            let holds =
                |(i, side): (usize, &Interval)| side.contains(if signs >> (i % parts) & 1 == 1 { 1.0 } else { -1.0 });
            assert!(regions.iter().any(|region| region.0.iter().enumerate().all(holds)));
        }
    }
}

/// Rana's function has tables that are long enough to be shared out. Vanaret and others (2014) give the minimum.
#[test]
fn threads_that_share_the_tables_prove_the_published_minimum() {
    let link = |i: usize| {
        let [u, v] = ["+", "-"].map(|sign| format!("x{} x{i} {sign} 1 + abs sqrt", i + 1));
        format!("x{i} {u} cos * {v} sin * x{} 1 + {u} sin * {v} cos * + ", i + 1)
    };
    let rana = (0..4).map(link).reduce(|sum, link| sum + &link + "+ ").unwrap();
    let solver = minimize(postfix::plan(&rana, 5), vec![-512.0..=512.0; 5]);
    let solution = solver.threads(3).tolerance(1e-9).solve().unwrap();
    assert_eq!((solution.status(), solution.regions().len()), (Status::Optimal, 1), "{solution}");
    assert!((solution.value().mid() + 2_046.832_065_7).abs() < 1e-5, "{solution}");
}
