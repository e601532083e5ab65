//! Conversions to and from inari's types.

use crate::interval::{Enclosure, Interval, Regularity};
use inari::{DecInterval, Decoration};

impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        Self::new(x.inf(), x.sup())
    }
}

impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        Self::try_from((x.inf(), x.sup())).unwrap_or(Self::EMPTY)
    }
}

/// No decoration claims smoothness, so the result is at best [`Regularity::Continuous`]; for a variable, convert the
/// bare interval. An ill-formed interval proves nothing, and becomes the whole line with [`Regularity::Unknown`].
impl From<DecInterval> for Enclosure {
    fn from(x: DecInterval) -> Self {
        let regularity = match x.decoration() {
            Decoration::Com | Decoration::Dac => Regularity::Continuous,
            Decoration::Def => Regularity::Defined,
            Decoration::Trv | Decoration::Ill => Regularity::Unknown,
        };
        Self::new(x.interval().map_or(Interval::ENTIRE, Interval::from), regularity)
    }
}

/// The decoration is at best `Dac`, since `Com` would claim that the box was bounded.
impl From<Enclosure> for DecInterval {
    fn from(x: Enclosure) -> Self {
        let decoration = match x.regularity() {
            Regularity::Smooth | Regularity::Continuous => Decoration::Dac,
            Regularity::Defined => Decoration::Def,
            Regularity::Unknown | Regularity::Undefined => Decoration::Trv,
        };
        Self::set_dec(x.range().into(), decoration)
    }
}
