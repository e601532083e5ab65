//! Eight lanes in one AVX-512 register, with the rounding direction embedded in each instruction.

use super::{Floats, LANES, Mask, operators};
use std::arch::x86_64::*;

/// Invariant: code is run on this type only after `InstructionSet::Avx512` was found to be available.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(__m512d);

const UP: i32 = _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC;
const DOWN: i32 = _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC;

macro_rules! avx512 {
    ($call:expr) => {
        // SAFETY: the call needs only AVX-512, which is present by the invariant of `Avx512`.
        unsafe { $call }
    };
}

operators!(Avx512, |a, b|
    Add::add => Self(avx512!(_mm512_add_pd(a.0, b.0))),
    Sub::sub => Self(avx512!(_mm512_sub_pd(a.0, b.0))),
    Mul::mul => Self(avx512!(_mm512_mul_pd(a.0, b.0))),
    Div::div => Self(avx512!(_mm512_div_pd(a.0, b.0))),
    - => Self(avx512!(_mm512_xor_pd(a.0, _mm512_set1_pd(-0.0))))
);

#[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,bmi1,popcnt")]
#[inline]
fn inlined<R>(work: impl FnOnce() -> R) -> R {
    work()
}

/// A method and not a function, for the reasons given at [`Floats::vectorize`].
trait Outlined<R>: FnOnce() -> R + Sized {
    /// # Safety
    /// The processor must have the instruction set.
    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,bmi1,popcnt")]
    #[inline(never)]
    // SAFETY: no linker gives this name a meaning, and the section holds only code.
    #[cfg_attr(target_os = "linux", unsafe(link_section = "gopt_avx512"))]
    unsafe fn outlined(self) -> R {
        self()
    }
}

impl<R, F: FnOnce() -> R> Outlined<R> for F {}

trait OutlinedOn<P, Q, S, T, R>: FnOnce(P, Q, S, T) -> R + Sized {
    /// # Safety
    /// The processor must have the instruction set.
    #[target_feature(enable = "avx512f,avx512dq,avx512vl,avx512bw,bmi1,popcnt")]
    #[inline(never)]
    // SAFETY: no linker gives this name a meaning, and the section holds only code.
    #[cfg_attr(target_os = "linux", unsafe(link_section = "gopt_avx512"))]
    unsafe fn outlined_on(self, p: P, q: Q, s: S, t: T) -> R {
        self(p, q, s, t)
    }
}

impl<P, Q, S, T, R, F: FnOnce(P, Q, S, T) -> R> OutlinedOn<P, Q, S, T, R> for F {}

/// Methods that are one instruction on `self` and the other operands.
macro_rules! instructions {
    ($($method:ident($($other:ident),*) => $instruction:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, $($other: Self),*) -> Self {
            Self(avx512!($instruction(self.0, $($other.0),*)))
        }
    )*};
}

/// Methods that are one instruction on the bits of `self`.
macro_rules! on_bits {
    ($bits:ident; $($method:ident($other:ident: $type:ty) => $body:expr;)*) => {$(
        #[inline(always)]
        fn $method(self, $other: $type) -> Self {
            let $bits = avx512!(_mm512_castpd_si512(self.0));
            Self(avx512!(_mm512_castsi512_pd($body)))
        }
    )*};
}

impl Floats for Avx512 {
    #[inline(always)]
    fn vectorize<R>(work: impl FnOnce() -> R) -> R {
        avx512!(work.outlined())
    }

    #[inline(always)]
    fn vectorize_on<P, Q, S, T, R>(p: P, q: Q, s: S, t: T, work: impl FnOnce(P, Q, S, T) -> R) -> R {
        avx512!(work.outlined_on(p, q, s, t))
    }

    #[inline(always)]
    fn operation<R>(work: impl FnOnce() -> R) -> R {
        avx512!(inlined(work))
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self(avx512!(_mm512_set1_pd(value)))
    }

    #[inline(always)]
    fn from_array(values: [f64; LANES]) -> Self {
        // SAFETY: both types are 64 bytes, and any bits are valid for each.
        Self(unsafe { std::mem::transmute::<[f64; LANES], __m512d>(values) })
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        // SAFETY: both types are 64 bytes, and any bits are valid for each.
        unsafe { std::mem::transmute::<__m512d, [f64; LANES]>(self.0) }
    }

    instructions! {
        mul_add(factor, term) => _mm512_fmadd_pd;
        sqrt() => _mm512_sqrt_pd;
        abs() => _mm512_abs_pd;
        floor() => _mm512_roundscale_pd::<DOWN>;
        lesser(other) => _mm512_min_pd;
        greater(other) => _mm512_max_pd;
        add_up(other) => _mm512_add_round_pd::<UP>;
        add_down(other) => _mm512_add_round_pd::<DOWN>;
        sub_up(other) => _mm512_sub_round_pd::<UP>;
        sub_down(other) => _mm512_sub_round_pd::<DOWN>;
        mul_up(other) => _mm512_mul_round_pd::<UP>;
        mul_down(other) => _mm512_mul_round_pd::<DOWN>;
        div_up(divisor) => _mm512_div_round_pd::<UP>;
        div_down(divisor) => _mm512_div_round_pd::<DOWN>;
        sqrt_up() => _mm512_sqrt_round_pd::<UP>;
        sqrt_down() => _mm512_sqrt_round_pd::<DOWN>;
        scale_up(exponent) => _mm512_scalef_round_pd::<UP>;
        scale_down(exponent) => _mm512_scalef_round_pd::<DOWN>;
    }

    on_bits! { bits;
        add_bits(other: Self) => _mm512_add_epi64(bits, _mm512_castpd_si512(other.0));
        sub_bits(other: Self) => _mm512_sub_epi64(bits, _mm512_castpd_si512(other.0));
        shift_left(places: u32) => _mm512_sllv_epi64(bits, _mm512_set1_epi64(places.into()));
        shift_right(places: u32) => _mm512_srlv_epi64(bits, _mm512_set1_epi64(places.into()));
    }

    #[inline(always)]
    fn look_up(self, table: &[f64; 16]) -> Self {
        let halves = table.as_chunks::<LANES>().0;
        let (low, high) = (Self::from_array(halves[0]), Self::from_array(halves[1]));
        Self(avx512!(_mm512_permutex2var_pd(low.0, _mm512_castpd_si512(self.0), high.0)))
    }

    #[inline(always)]
    fn below(self, other: Self) -> Mask {
        Mask(avx512!(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        Mask(avx512!(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Mask {
        Mask(avx512!(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(self.0, other.0)))
    }

    #[inline(always)]
    fn select(lanes: Mask, then: Self, otherwise: Self) -> Self {
        Self(avx512!(_mm512_mask_blend_pd(lanes.0, otherwise.0, then.0)))
    }

    #[inline(always)]
    fn nan_to_zero(self) -> Self {
        // The table has four bits for each class of input: 8 writes +0.0 for both kinds of NaN, 0 keeps the value.
        Self(avx512!(_mm512_fixupimm_pd::<0>(self.0, self.0, _mm512_set1_epi64(0x88))))
    }
}
