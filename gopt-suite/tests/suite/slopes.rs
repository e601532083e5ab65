//! The problems with kinks, and the methods of Ratz and Schnurr on them.

use crate::{limited, solved};
use gopt::{Method, Status};
use gopt_suite::{Settings, problem};

#[test]
fn each_minimiser_along_a_kink_gets_its_own_region() {
    let (problem, answer) = (problem("sine-recip-abs"), solved("sine-recip-abs", &limited(10_000)));
    assert_eq!((answer.status, answer.regions.len()), (Status::Optimal, 15));
    for region in &answer.regions {
        assert_eq!(problem.optimisers.iter().filter(|optimiser| problem.covers(region, optimiser)).count(), 1);
    }
}

#[test]
fn pruning_closes_problems_with_kinks() {
    for name in ["levy-abs-2", "sine-recip-abs", "powell-abs", "levy-abs-9", "needle-min", "centre-tie"] {
        for method in [Method::Ratz, Method::Schnurr] {
            let answer = solved(name, &Settings { method: Some(method), ..limited(100_000) });
            assert_eq!(answer.status, Status::Optimal, "{name} by {method:?}");
            let used = [answer.stats.first_order_tuples > 0, answer.stats.second_order_tuples > 0];
            assert_eq!(used, [method == Method::Ratz, method == Method::Schnurr], "{name}");
        }
    }
}
