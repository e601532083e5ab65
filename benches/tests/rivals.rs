//! The comparison is fair only if every contender computes the same thing.

use gopt::Interval;
use gopt_benches::cases::{Visitor, visit_all};
use gopt_benches::{Case, Entry, Kernel, entries, sample_boxes};

struct Check;

/// On points, every part is narrow and meets that of the generated kernel.
fn agree(name: &str, all: &[Entry]) {
    for entry in all {
        let generated = all.iter().find(|other| other.kernel == entry.kernel).expect("it comes first");
        for (theirs, ours) in entry.samples.iter().zip(&generated.samples) {
            for (a, b) in theirs.main.iter().zip(&ours.main).chain(theirs.others.iter().zip(&ours.others)) {
                let close = !a.intersect(*b).is_empty() && a.wid() < 1e-7 * a.mid().abs().max(1.0);
                assert!(close, "{name}, {:?} by {:?}: {a} against {b}", entry.kernel, entry.contender);
            }
        }
    }
}

fn check<const N: usize, C: Case<N>>(case: &C) {
    let (objective, boxes) = (case.objective(), sample_boxes(&C::DOMAIN));
    let points: Vec<_> = boxes.iter().map(|sides| sides.map(|side| Interval::point(side.mid()))).collect();
    agree(C::NAME, &entries(case, &objective, &points));

    // At a point a slope is a derivative, so slopes are also held against a difference quotient across a box.
    for entry in entries(case, &objective, &boxes).iter().filter(|entry| entry.kernel == Kernel::Slopes) {
        for (sides, sample) in boxes.iter().zip(&entry.samples) {
            for (i, slope) in sample.main.iter().enumerate() {
                let corner = sides.map(Interval::sup);
                let mut centre = corner;
                centre[i] = sides[i].mid();
                let quotient = (case.plain(&corner) - case.plain(&centre)) / (corner[i] - centre[i]);
                let slack = 1e-7 * quotient.abs().max(1.0);
                let holds = slope.inf() - slack <= quotient && quotient <= slope.sup() + slack;
                assert!(holds, "{} by {:?}: {slope} misses {quotient}", C::NAME, entry.contender);
            }
        }
    }
}

impl Visitor for Check {
    fn visit<const N: usize>(&mut self, case: impl Case<N>) {
        check(&case);
    }
}

#[test]
fn every_contender_computes_the_same() {
    visit_all(&mut Check);
}
