//! The `3^n` overlapping balls of half the radius that replace a ball, in coordinates that make the box `[-1, 1]^n`.
//!
//! They do not cover their parent above two dimensions, but their inscribed cubes cover its inscribed cube. So each
//! ball answers for its cube alone, and the first cube is the box. A ball of level `k` has a cube of half-width
//! `2^-k` around a multiple of `2^(1 - k)`: all these numbers are exact.

use std::collections::HashSet;

/// The last level whose centres are exact.
pub const DEEPEST: u32 = 52;

/// Which balls have been split. Neighbours share children, and each is to be made once.
pub struct Grid {
    dimension: usize,
    split: HashSet<Box<[u64]>>,
}

pub fn half_width(level: u32) -> f64 {
    1.0 / (1_u64 << level) as f64
}

impl Grid {
    pub fn new(dimension: usize) -> Self {
        Self { dimension, split: HashSet::new() }
    }

    pub fn bytes(&self) -> usize {
        self.split.len() * (8 * self.dimension + 56)
    }

    /// The centres of the children whose cubes reach into the box, but for those that a neighbour has made.
    pub fn children(&mut self, centre: &[f64], level: u32) -> Vec<Vec<f64>> {
        // The digits of an index in base 3 say whether each coordinate stays, rises or falls.
        let moved = |mut index: usize, step: f64| {
            centre.iter().map(move |x| {
                let digit = index % 3;
                index /= 3;
                x + [0.0, step, -step][digit]
            })
        };
        let (count, step) = (3_usize.pow(self.dimension as u32), half_width(level));
        let mut key = Vec::new();
        let mut is_split = |index: usize| {
            key.clear();
            key.extend(moved(index, 2.0 * step).map(f64::to_bits).chain([u64::from(level)]));
            self.split.contains(&key[..])
        };
        let mut made: Vec<bool> = (0..count).map(&mut is_split).collect();
        // A child's parents lie in its own direction, or level with this ball, in each coordinate.
        for place in (0..self.dimension as u32).map(|i| 3_usize.pow(i)) {
            for index in 0..count {
                made[index] |= made[index - index / place % 3 * place];
            }
        }
        self.split.insert(moved(0, 0.0).map(f64::to_bits).chain([u64::from(level)]).collect());
        let fresh = (0..count).filter(|&index| !made[index] && moved(index, step).all(|x| x.abs() <= 1.0));
        fresh.map(|index| moved(index, step).collect()).collect()
    }
}
