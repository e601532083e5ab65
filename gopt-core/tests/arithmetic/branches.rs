//! Comparisons, branches and set operations, against what they mean at points.

use crate::operations::{LaneOperation, run};
use crate::samples::{Case, cases, member};
use fastrand::Rng;
use gopt_core::interval::{Arithmetic, Enclosure, Floats, InstructionSet, Interval, Lanes, Regularity, Sets, Truth};

/// The index of a condition in [`Branch::condition`].
#[derive(Clone, Copy)]
struct Branch(usize);

impl Branch {
    fn condition<A: Arithmetic>(self, [x, y, z]: [A; 3]) -> Truth {
        let (less, equal) = (x.less(y), y.sqrt().equal(z));
        [less, !less, x.equal(y), !x.equal(y), less.and(equal), less.or(equal)][self.0]
    }

    /// Whether the condition holds at a point; `None` where it is undefined.
    fn at(self, [x, y, z]: [f64; 3]) -> Option<bool> {
        let equal = (y >= 0.0).then(|| y.sqrt() == z && z.mul_add(z, -y) == 0.0);
        let (and, or) = if x < y { (equal, Some(true)) } else { (Some(false), equal) };
        [Some(x < y), Some(x >= y), Some(x == y), Some(x != y), and, or][self.0]
    }
}

impl LaneOperation for Branch {
    fn apply<A: Lanes>(&self, [x, y, z]: [A; 3]) -> A {
        A::select(self.condition([x, y, z]), x.sqrt(), z)
    }
}

/// Boxes with small whole ends, which often touch.
fn touching(random: &mut Rng) -> Vec<Case> {
    let mut side = || {
        let start = random.i8(-2..3);
        Interval::new(start.into(), (start + random.i8(0..3)).into()).into()
    };
    (0..4000).map(|_| [side(), side(), side()]).collect()
}

#[test]
fn a_branch_holds_the_arm_that_each_point_takes() {
    let random = &mut Rng::with_seed(6);
    let cases = touching(random);
    for (set, branch) in InstructionSet::available().flat_map(|set| (0..6).map(move |index| (set, Branch(index)))) {
        for (result, case) in run(set, branch, &cases).into_iter().zip(&cases) {
            // An undefined operand of a comparison has bounds that mean nothing, and inari's are not ours.
            if set != InstructionSet::Inari || case[1].range().sup() >= 0.0 {
                assert_eq!(result, Enclosure::select(branch.condition(*case), case[0].sqrt(), case[2]));
            }
            let points = [(); 8].map(|()| case.map(|x| member(x.range(), random)));
            for point in points {
                let value = branch.at(point).map_or(f64::NAN, |then| if then { point[0].sqrt() } else { point[2] });
                let holds = if value.is_nan() {
                    result.regularity() <= Regularity::Unknown
                } else {
                    result.range().contains(value)
                };
                let jumps = branch.at(point) != branch.at(points[0]);
                let beside = point.map(|x| x + 0.01 * (random.f64() - 0.5));
                let jumps_beside = branch.at(beside) != branch.at(point);
                assert!(holds, "condition {} gives {result} on {case:?}, but {value} at {point:?}", branch.0);
                assert!(!jumps || result.regularity() <= Regularity::Defined, "condition {} on {case:?}", branch.0);
                assert!(
                    !jumps_beside || result.regularity() < Regularity::Smooth,
                    "condition {} on {case:?}",
                    branch.0
                );
            }
        }
    }
}

#[test]
fn an_arm_that_is_not_taken_does_not_count() {
    let (x, zero) = (Enclosure::from(Interval::new(-2.0, -1.0)), Enclosure::point(0.0));
    assert_eq!(Enclosure::select(zero.less(x), x.ln(), x), x);
    assert_eq!(Enclosure::select(zero.less(x).and(x.ln().less(x)), zero, x), x);
    assert_eq!(Enclosure::blend(x.less(Enclosure::point(-1.5)), zero, x).range(), Interval::new(-2.0, 0.0));
}

#[derive(Clone, Copy, Debug)]
enum Set {
    Intersect,
    Hull,
    Middle,
    Magnitudes,
    Width,
}

impl LaneOperation for Set {
    fn apply<A: Lanes>(&self, [x, y, _]: [A; 3]) -> A {
        match self {
            Self::Intersect => x.intersect(y),
            Self::Hull => x.hull(y),
            Self::Middle => A::at(x.mid()),
            Self::Magnitudes => A::between(x.mig(), x.mag()),
            Self::Width => A::between(A::Floats::splat(0.0), x.wid()),
        }
    }
}

#[test]
fn lanes_and_intervals_agree_as_sets() {
    let cases = cases(7, 1000);
    for set in InstructionSet::available() {
        for operation in [Set::Intersect, Set::Hull, Set::Middle, Set::Magnitudes, Set::Width] {
            for (result, [x, y, _]) in run(set, operation, &cases).into_iter().zip(&cases) {
                let bounds = x.bare().range();
                assert!(bounds.contains(bounds.mid()) && bounds.mid().is_finite());
                let expected = match operation {
                    Set::Intersect => x.range().intersect(y.range()),
                    Set::Hull => x.range().hull(y.range()),
                    Set::Middle => Interval::point(bounds.mid()),
                    Set::Magnitudes => x.bare().abs().range(),
                    Set::Width => Interval::new(0.0, (bounds - bounds).sup()),
                };
                assert_eq!(result.range(), expected, "{operation:?} on {set:?} for {x} and {y}");
            }
        }
    }
}
