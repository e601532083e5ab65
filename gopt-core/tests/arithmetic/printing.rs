//! Printed bounds, read as exact real numbers, contain the interval.

use crate::samples::interval;
use fastrand::Rng;
use gopt_core::interval::{Enclosure, Interval};
use std::cmp::Ordering;

/// The exact value of a decimal, as a key that sorts in the same order.
fn exact(text: &str) -> (i8, i32, Vec<i8>) {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    if text.ends_with("inf") {
        return (2 * sign, 0, Vec::new());
    }
    let (mantissa, exponent) =
        text.trim_start_matches('-').split_once('e').unwrap_or((text.trim_start_matches('-'), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = format!("{whole}{fraction}");
    let mut digits: Vec<i8> = all.trim_start_matches('0').bytes().map(|digit| sign * (digit - b'0') as i8).collect();
    if digits.is_empty() {
        return (0, 0, digits);
    }
    let place = exponent.parse::<i32>().unwrap() + digits.len() as i32 - fraction.len() as i32;
    digits.resize(1500, 0);
    (sign, i32::from(sign) * place, digits)
}

fn compare(text: &str, value: f64) -> Ordering {
    exact(text).cmp(&exact(&format!("{value:.1074}")))
}

#[test]
fn printed_bounds_are_outward_and_near() {
    let random = &mut Rng::with_seed(9);
    for _ in 0..2000 {
        let (x, decimals) = (interval(random), random.usize(..35));
        let unit = 0.1_f64.powi(decimals as i32);
        for (text, absolute, relative) in [
            (format!("{x}"), 0.0, 0.0),
            (format!("{x:?}"), 0.0, 0.0),
            (format!("{x:e}"), 0.0, 0.0),
            (format!("{x:.decimals$}"), unit, 0.0),
            (format!("{x:.decimals$e}"), 0.0, unit),
        ] {
            let (inf, sup) = text.trim_matches(['[', ']']).split_once(", ").unwrap();
            assert!(compare(inf, x.inf()).is_le() && compare(sup, x.sup()).is_ge(), "{text} for {:e}", x.inf());
            for (printed, bound) in [(inf, x.inf()), (sup, x.sup())] {
                let (read, slack) = (printed.parse::<f64>().unwrap(), absolute + (relative + 3e-16) * bound.abs());
                assert!(read.is_infinite() || (read - bound).abs() <= 1.001 * slack + 5e-324, "{text} for {bound:e}");
            }
        }
    }
}

#[test]
fn formats_read_as_those_of_numbers() {
    let x = Interval::new(-0.0004, 9.9996);
    assert_eq!(format!("{x:.0} {x:.3} {x:+.1e}"), "[-1, 10] [-0.001, 10.000] [-4.1e-4, +1.0e1]");
    assert_eq!(format!("{:.2}", Interval::new(-0.002, -0.001)), "[-0.01, 0.00]");
    assert_eq!(format!("{x:10.0}|{x:<10.0}|{x:*^11.0}"), "  [-1, 10]|[-1, 10]  |*[-1, 10]**");
    assert_eq!(Interval::point(0.1).to_string(), "[0.1, 0.10000000000000001]");
    assert_eq!(Interval::new(1e-300, 1e300).to_string(), "[1e-300, 1.0000000000000001e300]");
    assert_eq!(format!("{} {}", Interval::EMPTY, Interval::ENTIRE), "[empty] [-inf, inf]");
    assert_eq!(format!("{:.1}", Enclosure::from(Interval::new(0.0, 1200.0))), "[0.0, 1200.0] Smooth");
}
