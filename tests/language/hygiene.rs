//! Generated code works wherever the function stands, and whatever the user's names are.

use crate::check::agrees;
use gopt::{Objective, objective};

macro_rules! shifted {
    ($(#[$attribute:meta])* $name:ident($x:ident: $type:ty) = $body:expr, $by:literal) => {
        $(#[$attribute])*
        #[objective(domain = [-$by..=$by])]
        fn $name($x: $type) -> $type {
            // This `x` is not the caller's.
            let x = $by;
            x * $body + $x
        }
    };
}
shifted!(
    /// With a doc comment.
    from_macro(x: f64) = x + x.sin(), 2.5
);

macro_rules! with_body {
    ($name:ident, $x:ident, $body:block) => {
        #[objective]
        fn $name($x: f64) -> f64 $body
    };
}
with_body!(from_block, x, { x * x });

#[test]
fn inside_macro_rules() {
    agrees(from_macro::objective(), |[x]| from_macro(x));
    agrees(from_block::objective(), |[x]| from_block(x));
    assert_eq!(from_macro::DOMAIN, [-2.5..=2.5]);
}

macro_rules! with_sums {
    ($sum:expr, $count:expr, $callee:ident) => {
        #[objective(domain = [-$sum..=$sum; 4])]
        fn from_sums(x: [f64; 2 * $count]) -> f64 {
            const TWICE: f64 = 2.0 * $sum;
            #[base(linear)]
            let scaled = x[3] * $sum;
            // This closure is not the caller's function.
            let from_block = |v: f64| v * TWICE;
            from_block($callee(scaled))
        }
    };
}
with_sums!(1.0 + 2.0, 1 + 1, from_block);

#[test]
fn the_arguments_of_a_macro_keep_their_meaning() {
    assert_eq!([from_sums([1.0; 4]), from_sums::objective().value_at(&[1.0; 4])], [54.0; 2]);
    assert_eq!(from_sums::DOMAIN[0], -3.0..=3.0);
}

#[test]
fn a_plain_function_is_not_taken_for_the_annotated_one_that_it_shadows() {
    fn from_block(x: f64) -> f64 {
        x + 1.0
    }
    #[objective]
    fn caller(x: f64) -> f64 {
        from_block(x)
    }
    assert!(caller::objective().check().unwrap_err().to_string().contains("`from_block` that has no `#[objective]`"));
}

#[test]
fn inside_a_function_body() {
    const LOCAL: f64 = 3.0;
    #[objective]
    fn inner(x: f64) -> f64 {
        LOCAL * x.cos()
    }
    #[objective]
    fn outer(x: f64) -> f64 {
        #[objective]
        fn innermost(x: f64) -> f64 {
            x.powi(3)
        }
        inner(x) * innermost(x)
    }
    agrees(outer::objective(), |[x]| outer(x));
}

#[allow(dead_code, non_camel_case_types, non_upper_case_globals)]
#[no_implicit_prelude]
mod clashing {
    use ::gopt::objective;

    struct Option;
    struct Some;
    struct Result;
    struct Value;
    struct usize;
    struct u32;
    mod core {}
    mod gopt {}
    const DOMAIN: f64 = 0.5;
    const PIECES: f64 = 1.5;
    const __gopt: f64 = 2.5;

    #[objective]
    fn record(__v0: f64) -> f64 {
        __v0.sin() * __gopt
    }

    #[objective(domain = [-DOMAIN..=DOMAIN, 0.0..=1.0])]
    pub fn r#loop(
        __slot0: f64,
        __out: f64,
        #[data] __recorder: f64,
        #[data] __generics: [f64; 2],
        #[data] __builder: bool,
    ) -> f64 {
        let (__term, __first, r#in) = (__slot0 * __recorder, __generics[1], __out);
        let __arguments = if __builder { record(__term) } else { PIECES };
        __arguments * __first + r#in * DOMAIN
    }

    #[objective]
    pub fn objective<const A: ::core::primitive::usize, const __V: bool>(objective: [f64; A]) -> f64 {
        if __V { objective[0] * objective[A - 1] } else { 0.0 }
    }
}

#[test]
fn with_names_that_generated_code_uses() {
    agrees(clashing::r#loop::objective(1.5, [2.0, 3.0], true), |[x, y]| clashing::r#loop(x, y, 1.5, [2.0, 3.0], true));
    agrees(clashing::objective::<2, true>::objective(), clashing::objective::<2, true>);
}
