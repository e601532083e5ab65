//! A reverse operation keeps every point that can give the result.

use crate::operations::{LaneOperation, apply, run};
use crate::samples::{Case, cases, member};
use fastrand::Rng;
use gopt_core::interval::{Arithmetic, Enclosure, InstructionSet, Interval, Lanes, reverse};

/// The reverse of the named operation, on the operands `[x, y, result]`.
struct Reverse(&'static str);

macro_rules! reverses {
    (|$result:ident, $y:ident| $($name:literal => $function:ident($($argument:expr),*),)*) => {
        const NAMES: &[&str] = &[$($name),*];

        impl LaneOperation for Reverse {
            fn apply<A: Lanes>(&self, [x, $y, $result]: [A; 3]) -> A {
                match self.0 {
                    $($name => reverse::$function($($argument,)* x),)*
                    name => panic!("no reverse of {name}"),
                }
            }
        }
    };
}

reverses! { |result, y|
    "x.abs()" => abs(result),
    "x * y" => mul(result, y),
    "x.sqr()" => sqr(result),
    "x.sqrt()" => sqrt(result),
    "x.powi(0)" => powi(result, 0),
    "x.powi(1)" => powi(result, 1),
    "x.powi(3)" => powi(result, 3),
    "x.powi(4)" => powi(result, 4),
    "x.powi(6)" => powi(result, 6),
    "x.powi(-2)" => powi(result, -2),
    "x.powi(-3)" => powi(result, -3),
    "x.powi(i32::MIN)" => powi(result, i32::MIN),
    "x.powf(y)" => powf(result, y),
    "x.min(y)" => min(result, y),
    "x.max(y)" => max(result, y),
    "x.hypot(y)" => hypot(result, y),
    "x.floor()" => floor(result),
    "x.ceil()" => ceil(result),
    "x.tan()" => opaque(result),
}

#[test]
fn no_consistent_point_is_lost() {
    let random = &mut Rng::with_seed(8);
    for &name in NAMES {
        let (points, cases): (Vec<f64>, Vec<Case>) = cases(8, 800)
            .into_iter()
            .filter_map(|case| {
                let [x, y, other] = case.map(Enclosure::bare);
                let point = [x, y, other].map(|x| member(x.range(), random));
                let value = Some(apply(name, point.map(Enclosure::point)).range()).filter(|value| !value.is_empty())?;
                Some((point[0], [x, y, if random.bool() { value } else { value.hull(other.range()) }.into()]))
            })
            .unzip();
        for set in InstructionSet::available() {
            for ((kept, case), &point) in run(set, Reverse(name), &cases).into_iter().zip(&cases).zip(&points) {
                let fits = kept.range().contains(point) && kept.range().subset(case[0].range());
                assert!(fits, "{name} on {set:?} keeps {kept} of {case:?}, which should hold {point:e}");
            }
        }
    }
}

#[test]
fn inconsistent_points_are_dropped() {
    for (name, case, expected) in [
        ("x * y", [[-9.0, 9.0], [2.0, 4.0], [4.0, 8.0]], [1.0, 4.0]),
        ("x * y", [[-0.5, 9.0], [-2.0, 4.0], [4.0, 8.0]], [1.0, 9.0]),
        ("x.sqr()", [[-1.0, 9.0], [0.0, 0.0], [4.0, 9.0]], [2.0, 3.0]),
        ("x.powi(3)", [[-9.0, 9.0], [0.0, 0.0], [-8.0, 27.0]], [-2.0, 3.0]),
        ("x.powi(-2)", [[-9.0, 0.0], [0.0, 0.0], [0.25, 4.0]], [-2.0, -0.5]),
        ("x.powf(y)", [[-9.0, 9.0], [1.5, 1.5], [1.0, 8.0]], [1.0, 4.0]),
        ("x.min(y)", [[-9.0, 9.0], [5.0, 6.0], [1.0, 2.0]], [1.0, 2.0]),
        ("x.hypot(y)", [[0.0, 9.0], [4.0, 4.0], [5.0, 5.0]], [3.0, 3.0]),
    ] {
        let kept = run(InstructionSet::fastest(), Reverse(name), &[case.map(|[a, b]| Interval::new(a, b).into())])[0];
        assert!(kept.range().subset(Interval::new(expected[0] - 1e-14, expected[1] + 1e-14)), "{name} keeps {kept}");
    }
}
