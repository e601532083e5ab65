//! The operations of a piece, as the macro lists them, and the rule that each one takes.

use super::curves::{self, Curve};
use super::{SlopeTuple, algebra, jumps, kinks, plane};
use crate::interval::{Enclosure, Lanes};

macro_rules! unary {
    ($($variant:ident $method:ident),*) => {
        /// A function of one operand.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs)]
        pub enum Unary {
            $($variant,)*
        }

        impl Unary {
            #[inline(never)]
            pub(super) fn value<A: Lanes>(self, u: A) -> A {
                on_lanes!(match self {
                    $(Self::$variant => u.$method(),)*
                })
            }
        }
    };
}

unary!(
    Neg neg, Sqr sqr, Recip recip, Sqrt sqrt, Cbrt cbrt, Exp exp, Exp2 exp2, ExpM1 exp_m1, Ln ln, Log2 log2,
    Log10 log10, Ln1p ln_1p, Sin sin, Cos cos, Tan tan, Asin asin, Acos acos, Atan atan, Sinh sinh, Cosh cosh,
    Tanh tanh, Asinh asinh, Acosh acosh, Atanh atanh, Abs abs, Signum signum, Floor floor, Ceil ceil
);

impl Unary {
    /// The tuple of the function of `u`, whose range and centre value are `w`.
    #[inline(never)]
    pub(super) fn tuple<A: Lanes>(self, u: &SlopeTuple<A>, w: [A; 2], second: bool) -> SlopeTuple<A> {
        on_lanes!({
            let operand = [u.range, u.centre_value];
            let outer = match self {
                Self::Neg => return u.negated(),
                Self::Sqr => curves::square(operand, w),
                Self::Recip => curves::reciprocal(w),
                Self::Sqrt => curves::square_root(w),
                Self::Sin | Self::Cos => curves::wave(self, operand, w, second),
                Self::Abs => kinks::magnitude(operand, w, second),
                Self::Signum | Self::Floor | Self::Ceil => jumps::staircase(self, u.centre_value, w),
                _ => Curve::Named(self).tuple(operand, w, second),
            };
            algebra::chain(&outer, u, second)
        })
    }
}

/// A function of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Powf,
    Hypot,
    Atan2,
    Min,
    Max,
}

/// One step of a piece. An operand is the place of an earlier step, and the last step gives the result.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Operation {
    Input(usize),
    Parameter(usize),
    Constant(Enclosure),
    Unary(Unary, u32),
    Binary(Binary, u32, u32),
    Powi(u32, i32),
    Clamp(u32, u32, u32),
    Select(u32, u32, u32),
    Less(u32, u32),
    Equal(u32, u32),
    And(u32, u32),
    Not(u32),
}

impl Operation {
    /// The places of the operands, with the last one repeated to make three. `None` for a step that has none.
    #[inline(always)]
    pub(crate) fn operands(self) -> Option<[usize; 3]> {
        let (a, b, c) = match self {
            Self::Input(_) | Self::Parameter(_) | Self::Constant(_) => return None,
            Self::Unary(_, a) | Self::Powi(a, _) | Self::Not(a) => (a, a, a),
            Self::Binary(_, a, b) | Self::Less(a, b) | Self::Equal(a, b) | Self::And(a, b) => (a, b, b),
            Self::Clamp(a, b, c) | Self::Select(a, b, c) => (a, b, c),
        };
        Some([a as usize, b as usize, c as usize])
    }

    /// The natural inclusion of a step that has operands.
    #[inline(never)]
    pub(crate) fn value<A: Lanes>(&self, u: &A, v: &A, third: &A) -> A {
        on_lanes!({
            let (u, v) = (*u, *v);
            match *self {
                Self::Unary(function, _) => function.value(u),
                Self::Binary(Binary::Add, ..) => u + v,
                Self::Binary(Binary::Sub, ..) => u - v,
                Self::Binary(Binary::Mul, ..) => u * v,
                Self::Binary(Binary::Div, ..) => u / v,
                Self::Binary(Binary::Powf, ..) => u.powf(v),
                Self::Binary(Binary::Hypot, ..) => u.hypot(v),
                Self::Binary(Binary::Atan2, ..) => u.atan2(v),
                Self::Binary(Binary::Min, ..) => u.min(v),
                Self::Binary(Binary::Max, ..) => u.max(v),
                Self::Powi(_, exponent) => u.powi(exponent),
                Self::Clamp(..) => u.clamp(v, *third),
                Self::Select(..) => A::select(jumps::truth(u), v, *third),
                Self::Less(..) => jumps::indicator(u.less(v)),
                Self::Equal(..) => jumps::indicator(u.equal(v)),
                Self::And(..) => jumps::indicator(jumps::truth(u).and(jumps::truth(v))),
                Self::Not(_) => jumps::indicator(!jumps::truth(u)),
                Self::Input(_) | Self::Parameter(_) | Self::Constant(_) => u,
            }
        })
    }

    /// The tuple of a step that has operands, given its `range`. `varies` says which of the first two operands depend
    /// on the component.
    #[inline(always)]
    pub(crate) fn tuple<A: Lanes>(
        &self,
        [u, v, third]: [&SlopeTuple<A>; 3],
        varies: [bool; 2],
        range: A,
        second: bool,
    ) -> SlopeTuple<A> {
        let w = [range, self.value(&u.centre_value, &v.centre_value, &third.centre_value)];
        match *self {
            Self::Unary(function, _) => function.tuple(u, w, second),
            Self::Binary(Binary::Add, ..) => u.plus(v).with_values(w),
            Self::Binary(Binary::Sub, ..) => u.plus(&v.negated()).with_values(w),
            Self::Binary(Binary::Mul, ..) if !varies[0] => algebra::scaled(v, u.range, w, second),
            Self::Binary(Binary::Mul, ..) if !varies[1] => algebra::scaled(u, v.range, w, second),
            Self::Binary(Binary::Mul, ..) => algebra::product(u, v, w, second),
            Self::Binary(Binary::Div, ..) => algebra::quotient(u, v, w, second),
            Self::Binary(Binary::Powf, ..) => plane::power(u, v, w, second),
            Self::Binary(Binary::Hypot, ..) => plane::length(u, v, w, second),
            Self::Binary(Binary::Atan2, ..) => plane::angle(u, v, w, second),
            Self::Binary(Binary::Min, ..) => kinks::lesser(u, v, w, second),
            Self::Binary(Binary::Max, ..) => kinks::greater(u, v, w, second),
            Self::Powi(_, exponent) => plane::power(u, &SlopeTuple::constant(A::exact(exponent.into())), w, second),
            Self::Clamp(..) => {
                let raised = [u.range.max(v.range), u.centre_value.max(v.centre_value)];
                kinks::lesser(&kinks::greater(u, v, raised, second), third, w, second)
            }
            Self::Select(..) => jumps::branch([u, v, third], w),
            Self::Less(..) | Self::Equal(..) => jumps::comparison(matches!(self, Self::Less(..)), u, v, w),
            Self::And(..) => jumps::both(u, v, w),
            Self::Not(_) => u.negated().with_values(w),
            Self::Input(_) | Self::Parameter(_) | Self::Constant(_) => *u,
        }
    }
}
