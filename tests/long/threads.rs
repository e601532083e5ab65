use crate::problems::*;
use gopt::{Cancel, Choice, Method, Status};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

#[test]
fn any_number_of_threads_gives_the_answer_with_few_extra_boxes() {
    for choice in [Choice::Hybrid, Choice::BestFirst, Choice::OldestFirst] {
        let serial = wells(60.0).choice(choice).threads(1).solve().unwrap();
        assert_closed(&serial);
        assert!(serial.stats().boxes_by_thread.is_empty());
        for threads in [2, 3, 8, 1000] {
            let solution = wells(60.0).choice(choice).threads(threads).solve().unwrap();
            assert_closed(&solution);
            assert!(solution.stats().boxes < 2 * serial.stats().boxes, "{solution}");
            assert!(solution.stats().boxes_by_thread.len() <= threads);
        }
    }
}

#[test]
fn threads_lose_no_box_and_share_the_box_limit() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut helped = false;
    for _ in 0..20 {
        let (threads, limit) = (rng.usize(2..9), rng.u64(1..150_000));
        let solver = endless().threads(threads).box_limit(limit).observe(|_| {});
        let (solution, checkpoint) = solver.solve_resumable().unwrap();
        assert_true(&solution, Status::BoxLimit);
        assert!((limit.saturating_sub(2)..=limit).contains(&solution.stats().boxes), "{limit}: {solution}");
        assert_tiled(&checkpoint);
        helped |= solution.stats().boxes_by_thread.iter().skip(1).any(|&boxes| boxes > 0);
    }
    assert!(helped);
}

#[test]
fn one_thread_is_repeatable_even_when_it_is_watched() {
    let plain = wells(80.0).threads(1).solve().unwrap();
    let watched = wells(80.0).threads(1).observe(|_| {}).solve().unwrap();
    let counts = |solution: &gopt::Solution<2>| (solution.stats().boxes, solution.stats().value_evaluations);
    assert_eq!((plain.value(), plain.point(), plain.regions()), (watched.value(), watched.point(), watched.regions()));
    assert_eq!(counts(&plain), counts(&watched));
}

#[test]
fn many_searches_run_at_once() {
    thread::scope(|scope| {
        for solver in (0..8).map(|_| wells(40.0).threads(3)) {
            scope.spawn(|| assert_closed(&solver.solve().unwrap()));
        }
    });
}

#[test]
fn a_panic_in_a_bound_reaches_the_caller() {
    let caller = thread::current().id();
    for on_caller in [false, true] {
        let helped = AtomicU64::new(0);
        let objective = Spied(Wells { fineness: 1e9 }, || {
            let is_caller = thread::current().id() == caller;
            if helped.fetch_add(u64::from(!is_caller), Ordering::Relaxed) > 10 && is_caller == on_caller {
                std::panic::resume_unwind(Box::new(42_u8));
            }
        });
        let panic = catch_unwind(AssertUnwindSafe(|| gopt::minimize(objective, DOMAIN).threads(4).solve()));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&42_u8));
    }
}

#[test]
fn a_panic_in_an_observer_reaches_the_caller() {
    let solver = endless().threads(4).observe(|progress| assert!(progress.boxes() < 50_000, "on purpose"));
    assert_eq!(catch_unwind(AssertUnwindSafe(|| solver.solve())).unwrap_err().downcast_ref(), Some(&"on purpose"));
}

#[test]
fn observers_see_true_and_shrinking_bounds() {
    let mut seen = Vec::new();
    let observer = |progress: &gopt::Progress| seen.push((progress.value(), progress.boxes(), progress.status()));
    let solution = gopt::minimize(Wells { fineness: 100.0 }, DOMAIN).threads(4).observe(observer).solve().unwrap();
    assert!(seen.len() > 1 && seen.iter().all(|(value, ..)| value.contains(1.0)));
    assert!(seen.is_sorted_by(|a, b| b.0.subset(a.0) && a.1 <= b.1 && a.2.is_none()));
    assert_eq!(seen.last(), Some(&(solution.value(), solution.stats().boxes, Some(Status::Optimal))));

    let mut last = None;
    let solver = gopt::maximize(radius::objective(), DOMAIN).observe(|progress| last = Some(progress.value()));
    assert_eq!(Some(solver.solve().unwrap().value()), last);
}

#[test]
fn a_search_stops_truly_when_told() {
    for threads in [1, 4] {
        let cancel = Cancel::new();
        thread::scope(|scope| {
            let search = scope.spawn(|| endless().threads(threads).cancel_on(&cancel).solve_resumable().unwrap());
            thread::sleep(Duration::from_millis(30));
            cancel.cancel();
            let (solution, checkpoint) = search.join().unwrap();
            assert_true(&solution, Status::Cancelled);
            assert_tiled(&checkpoint);
        });
        for method in [Method::Automatic, Method::Hansen] {
            assert_true(&wells(1.0).method(method).cancel_on(&cancel).solve().unwrap(), Status::Cancelled);
        }
        let solver = endless().threads(threads).observe(|progress| {
            if progress.boxes() > 700_000 {
                progress.cancel();
            }
        });
        assert_true(&solver.solve().unwrap(), Status::Cancelled);
        for limit in [0, 20].map(Duration::from_millis) {
            assert_true(&endless().threads(threads).time_limit(limit).solve().unwrap(), Status::TimeLimit);
        }
    }
}
