//! Decimal text that is rounded outward: read as exact real numbers, printed bounds contain the interval.

use super::{Enclosure, Interval};
use std::fmt::{self, Alignment, Formatter, Write};

/// No `f64` has more significant decimal digits than this.
const ALL_DIGITS: usize = 767;
/// This many tell any two `f64` apart.
const ENOUGH_DIGITS: i32 = 17;

/// One bound, which prints rounded away from its interval.
///
/// `{:.3}` and `{:.3e}` fix the decimals, as for `f64`. Without a precision it takes the fewest digits that identify the
/// `f64`, and `{}` changes to an exponent for very small and very large values.
#[derive(Clone, Copy, Debug)]
struct Bound {
    value: f64,
    upward: bool,
}

impl Bound {
    /// Prints as a number that is at most `value`.
    pub fn lower(value: f64) -> Self {
        Self { value, upward: false }
    }

    /// Prints as a number that is at least `value`.
    pub fn upper(value: f64) -> Self {
        Self { upward: true, ..Self::lower(value) }
    }

    fn text(self, formatter: &Formatter<'_>, scientific: bool) -> String {
        let Self { value, upward } = self;
        let plus = if formatter.sign_plus() { "+" } else { "" };
        if !value.is_finite() {
            return format!("{}{value}", if value > 0.0 { plus } else { "" });
        }
        let exact = Decimal::new(value.abs());
        let cut = |last: i32| exact.rounded(last, upward == (value > 0.0));
        let (size, text);
        if let Some(decimals) = formatter.precision() {
            size = cut(if scientific { exact.first } else { 0 } - decimals as i32);
            text = if scientific { size.scientific(decimals) } else { size.fixed(decimals) };
        } else {
            let candidates = (1..ENOUGH_DIGITS).map(|digits| cut(exact.first + 1 - digits));
            let shortest = { candidates }.find(|size| size.scientific(0).parse() == Ok(value.abs()));
            size = shortest.unwrap_or_else(|| cut(exact.first + 1 - ENOUGH_DIGITS));
            text = if scientific || !(-5..16).contains(&size.first) { size.scientific(0) } else { size.fixed(0) };
        }
        format!("{}{text}", if value < 0.0 && !size.digits.is_empty() { "-" } else { plus })
    }
}

/// A decimal number that is not negative.
struct Decimal {
    /// Invariant: neither the first nor the last is 0. So 0 has none.
    digits: Vec<u8>,
    /// The power of ten that the first digit counts; 0 if there is none.
    first: i32,
}

impl Decimal {
    /// The exact value of a finite `f64`.
    fn new(size: f64) -> Self {
        let text = format!("{size:.ALL_DIGITS$e}");
        let (mantissa, exponent) = text.split_once('e').expect("a finite number has an exponent");
        let digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
        Self::trimmed(digits, exponent.parse().expect("the exponent is a whole number"))
    }

    fn trimmed(mut digits: Vec<u8>, first: i32) -> Self {
        while digits.pop_if(|digit| *digit == 0).is_some() {}
        Self { first: if digits.is_empty() { 0 } else { first }, digits }
    }

    /// The next multiple of `10^last`, upward or downward.
    fn rounded(&self, last: i32, upward: bool) -> Self {
        let kept = (self.first + 1 - last).clamp(0, self.digits.len() as i32) as usize;
        let mut digits = self.digits[..kept].to_vec();
        if upward && kept < self.digits.len() {
            while digits.pop_if(|digit| *digit == 9).is_some() {}
            match digits.last_mut() {
                Some(digit) => *digit += 1,
                None => return Self { digits: vec![1], first: last.max(self.first + 1) },
            }
        }
        Self::trimmed(digits, self.first)
    }

    /// Every digit, with the point after the place of `10^unit` and with at least this many decimals.
    fn with_point(&self, unit: i32, decimals: usize) -> String {
        let last = (self.first + 1 - self.digits.len() as i32).min(unit - decimals as i32);
        let mut text = String::new();
        for place in (last..=self.first.max(unit)).rev() {
            text.extend((place == unit - 1).then_some('.'));
            let digit = usize::try_from(self.first - place).ok().and_then(|index| self.digits.get(index));
            text.push(char::from(b'0' + digit.unwrap_or(&0)));
        }
        text
    }

    fn fixed(&self, decimals: usize) -> String {
        self.with_point(0, decimals)
    }

    fn scientific(&self, decimals: usize) -> String {
        format!("{}e{}", self.with_point(self.first, decimals), self.first)
    }
}

/// Fills to the width, aligned to the right by default as numbers are. `Formatter::pad` would cut at the precision.
fn pad(formatter: &mut Formatter<'_>, text: &str) -> fmt::Result {
    let spare = formatter.width().unwrap_or(0).saturating_sub(text.len());
    let before = match formatter.align() {
        Some(Alignment::Left) => 0,
        Some(Alignment::Center) => spare / 2,
        Some(Alignment::Right) | None => spare,
    };
    let fill = formatter.fill();
    (0..before).try_for_each(|_| formatter.write_char(fill))?;
    formatter.write_str(text)?;
    (before..spare).try_for_each(|_| formatter.write_char(fill))
}

impl Interval {
    fn text(self, formatter: &Formatter<'_>, scientific: bool) -> String {
        if self.is_empty() {
            return "[empty]".into();
        }
        let [inf, sup] =
            [Bound::lower(self.inf()), Bound::upper(self.sup())].map(|end| end.text(formatter, scientific));
        format!("[{inf}, {sup}]")
    }
}

impl Enclosure {
    fn text(self, formatter: &Formatter<'_>, scientific: bool) -> String {
        format!("{} {:?}", self.range().text(formatter, scientific), self.regularity())
    }
}

macro_rules! formats {
    ($($format:ident for $($type:ty),+ => $scientific:expr;)*) => {$($(
        impl fmt::$format for $type {
            fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
                pad(formatter, &self.text(formatter, $scientific))
            }
        }
    )+)*};
}
formats! {
    Display for Bound, Interval, Enclosure => false;
    LowerExp for Bound, Interval, Enclosure => true;
    Debug for Interval, Enclosure => false;
}
