//! Integers of any of Rust's types, with the overflow of that type as a failure.

use super::Value;
use std::fmt;

/// The type of an [`Integer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IntegerType {
    /// The 0 or 1 that starts a sum or product, which may turn out to be real.
    Neutral,
    /// That of a literal without a suffix. It takes the type of the other operand.
    Inferred,
    /// Signed, with this many bits.
    Signed(u32),
    /// Unsigned, with this many bits.
    Unsigned(u32),
}

impl IntegerType {
    /// `usize`.
    pub const USIZE: Self = Self::Unsigned(usize::BITS);
    /// `isize`.
    pub const ISIZE: Self = Self::Signed(isize::BITS);

    pub(super) fn bounds(self) -> (i128, i128) {
        match self {
            Self::Signed(bits) => (-1 << (bits - 1), (1 << (bits - 1)) - 1),
            Self::Unsigned(bits) => (0, (1 << bits) - 1),
            Self::Neutral | Self::Inferred => (i128::MIN, i128::MAX),
        }
    }

    /// `value as` this type.
    pub(super) fn wrap(self, value: i128) -> i128 {
        match self {
            Self::Signed(bits) => value << (128 - bits) >> (128 - bits),
            Self::Unsigned(_) => value & self.bounds().1,
            Self::Neutral | Self::Inferred => value,
        }
    }
}

/// An integer with its type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Integer {
    pub(super) value: i128,
    pub(super) of: IntegerType,
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::integer(value as i128, IntegerType::USIZE)
    }
}

/// An operation whose operands may be integers or real numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the operator or method of that name")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
    Pow,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    Equal,
    /// How many integers the range `b..a` has.
    Count,
    /// How many integers the range `b..=a` has.
    CountClosed,
    /// `a`, with the type of `b` if it has none.
    Like,
}

impl Integer {
    /// The result, or `None` where Rust would panic or drop bits.
    pub(super) fn apply(self, operator: Operator, other: Self) -> Option<Value> {
        let (a, b) = (self.value, other.value);
        let mut of = self.of.max(other.of);
        if matches!(operator, Operator::Pow | Operator::Shl | Operator::Shr) {
            of = self.of.max(IntegerType::Inferred);
        }
        let value = match operator {
            Operator::Less => return Some(Value::truth(a < b)),
            Operator::Equal => return Some(Value::truth(a == b)),
            Operator::Count => return Some(Value::integer(a.checked_sub(b)?.max(0), IntegerType::Inferred)),
            Operator::CountClosed => return Self { value: a.checked_add(1)?, of }.apply(Operator::Count, other),
            Operator::Like => a,
            Operator::Add => a.checked_add(b)?,
            Operator::Sub => a.checked_sub(b)?,
            Operator::Mul => a.checked_mul(b)?,
            // Real and integer division differ, and nothing says which is meant.
            Operator::Div if of == IntegerType::Neutral && a.checked_rem(b)? != 0 => return None,
            Operator::Div => a.checked_div(b)?,
            Operator::Rem => a.checked_rem(b)?,
            Operator::Min => a.min(b),
            Operator::Max => a.max(b),
            Operator::Pow => a.checked_pow(b.try_into().ok()?)?,
            Operator::Shl => {
                // A literal may be an `i32`, which would silently lose the high bits.
                let shifted = a.checked_mul(2_i128.checked_pow(b.try_into().ok()?)?)?;
                (of != IntegerType::Inferred || i32::try_from(shifted).is_ok()).then_some(shifted)?
            }
            Operator::Shr => a.checked_shr(b.try_into().ok()?)?,
            Operator::BitAnd => a & b,
            Operator::BitOr => a | b,
            Operator::BitXor => a ^ b,
        };
        let (least, most) = of.bounds();
        (least..=most).contains(&value).then_some(Value::integer(value, of))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(formatter)
    }
}
